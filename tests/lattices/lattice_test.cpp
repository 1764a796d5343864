#include <throng/lattices/stencil.hpp>

#include <support/support.hpp>

namespace throng::test {
namespace {

/// Tells every neighbour, offset and centre apart.
struct Fingerprint {
  THRONG_FUNCTION std::uint32_t term(std::uint32_t me, std::uint32_t other, Vec2i offset) const {
    return detail::mix(other * 31 + me + static_cast<std::uint32_t>(offset.x * 1009 + offset.y));
  }
  THRONG_FUNCTION std::uint32_t apply(std::uint32_t me, std::uint32_t total) const {
    return total ^ me;
  }
};

/// Looks at every pair of cells.
std::vector<std::uint32_t> stencil_oracle(const Lattice& lattice,
                                          const std::vector<std::uint32_t>& values, Index reach,
                                          bool moore) {
  const auto nearest = [&](Index distance, Index size) {
    return lattice.is_periodic() ? (distance + size + size / 2) % size - size / 2 : distance;
  };
  const Index width = lattice.width();
  std::vector<std::uint32_t> results;
  for (Index me = 0; me < lattice.cells(); ++me) {
    std::uint32_t total = 0;
    for (Index other = 0; other < lattice.cells(); ++other) {
      const Index dx = nearest(other % width - me % width, width);
      const Index dy = nearest(other / width - me / width, lattice.height());
      const Index distance =
          moore ? std::max(std::abs(dx), std::abs(dy)) : std::abs(dx) + std::abs(dy);
      if (other != me && distance <= reach)
        total += Fingerprint{}.term(values[me], values[other], {dx, dy});
    }
    results.push_back(total ^ values[me]);
  }
  return results;
}

struct Tuft {
  bool alive;
  std::uint8_t height;
  std::int16_t age;
};
struct PaddedTuft {
  bool alive;
  std::int16_t height, age;
};
struct TuftOfBits {
  std::uint8_t alive : 1;
  std::uint8_t height : 7;
  std::int16_t age;
};

/// The same rule for any of those.
template <class Cell>
struct Overgrow {
  THRONG_FUNCTION static bool term(Cell me, Cell other, Vec2i /*offset*/) {
    return other.alive && other.height > me.height;
  }
  THRONG_FUNCTION static Cell apply(Cell me, bool shaded) {
    me.alive = shaded ? !me.alive : me.age < 0;
    me.age = static_cast<std::int16_t>(me.age - 300 * me.height);
    return me;
  }
};

template <class Cell>
void expect_overgrowth_like_a_plain_loop(Index reach) {
  constexpr Index width = 150, height = 5;
  Dice dice(reach);
  std::vector<Cell> cells(std::size_t{width} * height);
  for (Cell& cell : cells) {
    cell.alive = dice.chance(0.2);
    cell.height = static_cast<std::uint8_t>(dice.between(0, 100));
    cell.age = static_cast<std::int16_t>(dice.between(-9000, 9000));
  }
  Field<Cell> field(Executor(), "tufts", Lattice::periodic(width, height));
  field.assign(cells);
  apply_stencil(field, Moore{reach}, Overgrow<Cell>{});
  const std::vector<Cell> ours = field.to_host();
  for (Index i = 0; i < width * height; ++i) {
    bool shaded = false;
    for (Index dy = -reach; dy <= reach; ++dy) {
      for (Index dx = -reach; dx <= reach; ++dx)
        shaded |= Overgrow<Cell>::term(
            cells[i], cells[(i / width + dy + height) % height * width + (i + dx + width) % width],
            {});
    }
    const Cell plain = Overgrow<Cell>::apply(cells[i], shaded);
    ASSERT_EQ(std::tuple(+ours[i].alive, +ours[i].height, ours[i].age),
              std::tuple(+plain.alive, +plain.height, plain.age))
        << i;
  }
}

/// Its terms are bits, which the stencil may count in bytes.
struct CountLit {
  THRONG_FUNCTION static int term(bool /*me*/, bool other, Vec2i /*offset*/) {
    return other ? 1 : 0;
  }
  THRONG_FUNCTION static int apply(bool me, int lit) { return me ? lit : -lit; }
};

struct IsLitFromDark {
  THRONG_FUNCTION static bool term(bool me, bool other, Vec2i /*offset*/) { return other && !me; }
  THRONG_FUNCTION static bool apply(bool /*me*/, bool any) { return any; }
};

struct AllButEvery {
  Index period;
  THRONG_FUNCTION bool operator()(Index cell) const { return cell % period != 0; }
};

struct BitAsInt {
  View<const bool> bits;
  THRONG_FUNCTION int operator()(Index cell) const { return bits(cell) ? 1 : 0; }
};

}  // namespace

TEST(Stencil, CountsMoreBoolsThanAByteHolds) {
  constexpr Index width = 100, height = 21;
  const Lattice torus = Lattice::periodic(width, height);
  const Executor executor;
  Field<bool> lights(executor, "lights", torus), dark(executor, "dark", torus);
  Field<int> counts(executor, "counts", torus);
  for (const auto& [reach, period] : std::vector{std::pair{1, 3}, {2, 7}, {8, 9}, {10, 97}}) {
    const AllButEvery is_lit{period};
    lights.generate(is_lit);
    apply_stencil(lights, Moore{reach}, CountLit{}, counts);
    const std::vector<int> ours = counts.to_host();
    apply_stencil(lights, Moore{reach}, IsLitFromDark{}, dark);
    counts.generate(BitAsInt{dark.view()});
    const std::vector<int> any = counts.to_host();
    for (Index i = 0; i < width * height; ++i) {
      int lit = is_lit(i) ? -1 : 0;
      for (Index dy = -reach; dy <= reach; ++dy) {
        for (Index dx = -reach; dx <= reach; ++dx)
          lit +=
              is_lit((i / width + dy + height) % height * width + (i + dx + width) % width) ? 1 : 0;
      }
      ASSERT_EQ(ours[i], is_lit(i) ? lit : -lit) << reach << ", cell " << i;
      ASSERT_EQ(any[i], !is_lit(i) && lit > 0 ? 1 : 0) << reach << ", cell " << i;
    }
  }
}

TEST(Stencil, KeepsEveryFieldOfASmallStruct) {
  for (const Index reach : {1, 2}) {
    expect_overgrowth_like_a_plain_loop<Tuft>(reach);
    expect_overgrowth_like_a_plain_loop<PaddedTuft>(reach);
    expect_overgrowth_like_a_plain_loop<TuftOfBits>(reach);
  }
}

TEST(Stencil, EqualsALookAtEveryPair) {
  for (int seed = 0; seed < 300; ++seed) {
    Dice dice(seed);
    const Index width = seed % 10 == 0 ? dice.between(60, 300) : dice.between(1, 12);
    const Index height = dice.between(1, 7);
    const Lattice lattice =
        dice.chance(0.5) ? Lattice::periodic(width, height) : Lattice::bounded(width, height);
    const Index reach = dice.chance(0.5) ? 1 : dice.between(0, 14);
    std::vector<std::uint32_t> values(lattice.cells());
    for (auto& value : values) value = static_cast<std::uint32_t>(dice.bits());
    const auto moore = stencil_oracle(lattice, values, reach, true);
    const auto von_neumann = stencil_oracle(lattice, values, reach, false);
    for (const Executor& executor : executors(dice.between(0, 9))) {
      Field<std::uint32_t> in(executor, "in", lattice);
      Field<std::uint32_t> out(executor, "out", lattice);
      in.assign(values);
      apply_stencil(in, Moore{reach}, Fingerprint{}, out);
      ASSERT_EQ(out.to_host(), moore) << seed;
      apply_stencil(in, VonNeumann{reach}, Fingerprint{}, out);
      ASSERT_EQ(out.to_host(), von_neumann) << seed;
    }
  }
}

TEST(Stencil, RefusesToWriteWhatItReads) {
  Field<std::uint32_t> field(Executor(), "field", Lattice::periodic(4, 4));
  EXPECT_TRUE(contains(message_of([&] { apply_stencil(field, Moore{}, Fingerprint{}, field); }),
                       {"second field"}));
}

TEST(Lattice, FindsTheSiteOfEveryCellWithoutDividing) {
  Dice dice(1);
  for (int i = 0; i < 100000; ++i) {
    const Index width = dice.between(2, i % 2 == 0 ? 50000 : max_index / 2);
    const Lattice lattice = Lattice::bounded(width, (max_index - 1) / width);
    const Vec2i site{i % 4 < 2 ? 0 : width - 1, dice.between(0, lattice.height() - 1)};
    ASSERT_TRUE(lattice.site(lattice.cell(site)) == site);
  }
}

TEST(Lattice, DrawsNearbyCellsUniformly) {
  const auto counts = [](const Lattice& lattice, Index reach) {
    std::vector<std::int64_t> seen(lattice.cells());
    for (Id id = 0; id < 50000; ++id)
      ++seen[lattice.random_cell_near(0, reach, RandomStream(1).draw(id))];
    std::erase(seen, 0);
    EXPECT_TRUE(evenly_spread(seen));
    return seen.size();
  };
  EXPECT_EQ(counts(Lattice::periodic(9, 9), 1), 9);
  EXPECT_EQ(counts(Lattice::bounded(9, 9), 2), 9);
  EXPECT_EQ(counts(Lattice::periodic(4, 3), 100), 12);
}

}  // namespace throng::test
