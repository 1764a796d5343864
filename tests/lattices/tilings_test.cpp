// Lattices of cubes and of hexagons.
#include "support/tilings.hpp"

#include <set>

namespace throng::test::tilings {

struct WeighByPlace {
  THRONG_FUNCTION Index term(Index me, Index other) const { return other * (me % 3 + 1); }
  THRONG_FUNCTION Index apply(Index /*me*/, Index total) const { return total; }
};

struct CountAndFindMost {
  auto reductions() const { return throng::reductions(Count{}, Max<Index>{}); }
  THRONG_FUNCTION auto see(Index /*me*/, Index other) const { return terms(true, other); }
  THRONG_FUNCTION Index apply(Index /*me*/, Index count, Index most) const {
    return count == 0 ? 0 : 1000 * count + most;
  }
};

TEST(Tilings, StencilsAndReductionsTakeTheCellsWithinReach) {
  for (const Executor& executor : executors(50)) {
    for_each_tiling([&]<int N, class Shape>(const LatticeOf<N>& lattice, Shape shape) {
      const auto sites = sites_of(lattice);
      Dice dice(1);
      std::vector<Index> values(sites.size()), sums(sites.size()), reduced(sites.size());
      for (Index& value : values) value = dice.between(0, 999);
      for (Index i = 0; i < lattice.cells(); ++i) {
        ASSERT_EQ(lattice.cell(sites[i]), i);
        ASSERT_EQ(lattice.site(i), sites[i]);
        Index count = 0, most = 0;
        for (Index j = 0; j < lattice.cells(); ++j) {
          if (i == j || reach_between<Shape>(lattice, sites[i], sites[j]) > shape.reach) continue;
          sums[i] += values[j] * (values[i] % 3 + 1);
          ++count;
          most = max(most, values[j]);
        }
        reduced[i] = 1000 * count + most;
        Index visited = 0;
        for_each_site(lattice, sites[i], shape, [&](Vec<Index, N> site) {
          visited += values[lattice.cell(site)] * (values[i] % 3 + 1);
        });
        ASSERT_EQ(visited, sums[i]);
      }
      Field<Index, N> in(executor, "in", lattice), out(executor, "out", lattice);
      in.assign(values);
      see(in, shape, WeighByPlace{}, out);
      EXPECT_EQ(out.to_host(), sums);
      see(in, shape, CountAndFindMost{}, out);
      EXPECT_EQ(out.to_host(), reduced);
    });
  }
}

template <int N>
struct AddValues {
  auto reductions() const { return Sum<Index>{}; }
  THRONG_FUNCTION Index see(const Walker<N>& /*me*/, const Walker<N>& other) const {
    return other.reach;
  }
  THRONG_FUNCTION void apply(Walker<N>& me, std::int64_t total) const {
    me.value = static_cast<Index>(total);
  }
};

template <int N, class Shape>
struct CountInTurn {
  Shape shape;
  THRONG_FUNCTION void operator()(Walker<N>& me, LatticeTurn<Walker<N>>& turn) const {
    me.value = 0;
    turn.for_each(shape, [&](const Walker<N>& other) { me.value += other.reach; });
  }
};

template <int N>
std::vector<Walker<N>> walkers_on(const LatticeOf<N>& lattice, Index count) {
  Dice dice(2);
  std::vector<Walker<N>> walkers(count);
  for (Walker<N>& each : walkers)
    each = {lattice.site(dice.between(0, lattice.cells() - 1)), 0, dice.between(0, 3)};
  return walkers;
}

TEST(Tilings, AgentsSeeThoseWithinReachAtOnceAndInTurn) {
  for (const Executor& executor : executors(16)) {
    for_each_tiling([&]<int N, class Shape>(const LatticeOf<N>& lattice, Shape shape) {
      Simulation simulation(1, executor);
      Population<Walker<N>> walkers(simulation);
      const auto start = walkers_on(lattice, 60);
      walkers.add(start);
      const auto check = [&] {
        for (const auto& me : walkers.to_host()) {
          Index total = -me.reach;
          for (const auto& other : start)
            total +=
                reach_between<Shape>(lattice, me.pos, other.pos) <= shape.reach ? other.reach : 0;
          ASSERT_EQ(me.value, total);
        }
      };
      see(walkers, lattice, shape, AddValues<N>{});
      check();
      SequentialPass(simulation)
          .run(walkers, LatticeReachOf<N>{lattice, shape.reach}, CountInTurn<N, Shape>{shape});
      check();
    });
  }
}

/// Each turn depends on those before it.
template <int N, class Shape>
struct Jostle {
  SharedField<Index, N> trail;
  THRONG_FUNCTION void operator()(Walker<N>& me, LatticeTurn<Walker<N>>& turn) const {
    const auto from = me.pos, to = turn.random_site(Shape{1});
    me.reach =
        max(me.reach, detail::longest_axis(detail::offset_between(trail.grid.lattice(), from, to)));
    if (turn.is_free(to)) me.pos = to;
    me.value += turn.cell(trail, me.pos)++;
  }
};

THRONG_FUNCTION void copy_a_neighbour(Index& me, CellTurn3<>& turn,
                                      const SharedField3<Index>& cells) {
  me += turn.cell(cells, turn.random_site(VonNeumann{1})) % 7;
}

TEST(Tilings, TurnsSideBySideEqualTheLoop) {
  const auto try_on = []<int N, class Shape>(const LatticeOf<N>& lattice, Shape /*shape*/) {
    std::set<std::uint64_t> hashes;
    for (const Executor& executor : executors()) {
      for (const Sequencing way : {Sequencing::loop, Sequencing::bands, Sequencing::rounds}) {
        Simulation simulation(1, executor);
        Population<Walker<N>> walkers(simulation);
        Field<Index, N> trail(simulation, "trail", lattice);
        const Field<std::uint8_t, N> occupied(simulation, "occupied", lattice);
        Lottery(executor).spawn(walkers, lattice.cells() / 2, occupied, detail::KeepDefaults{});
        SequentialPass turns(simulation);
        turns.use(way);
        for (int step = 0; step < 2; ++step) {
          turns.run(walkers, LatticeReachOf<N>{lattice, 1, true}, Jostle<N, Shape>{trail});
          if constexpr (N == 3) turns.run(trail, CellReach{1}, rule<copy_a_neighbour>(trail));
        }
        EXPECT_EQ(maximum(walkers, &Walker<N>::reach), 1);
        hashes.insert(walkers.state_hash() + trail.state_hash());
      }
    }
    EXPECT_EQ(hashes.size(), 1);
  };
  try_on(Lattice3::periodic(3, 7, 70), Moore{});
  try_on(Lattice::bounded(12, 70).hexagonal(), Hexagon{});
}

THRONG_FUNCTION void hop(Walker<2>& me, LatticeTurn<Walker<2>>& turn) {
  me.pos = turn.random_site(Hexagon{1});
}

TEST(Tilings, ARandomSiteIsAnyOfTheSixAlike) {
  const Lattice lattice = Lattice::periodic(6, 6).hexagonal();
  Simulation simulation(1, quickest_executor());
  for (const Vec2i start : {Vec2i{0, 0}, Vec2i{5, 3}}) {
    Population<Walker<2>> walkers(simulation);
    walkers.add(std::vector<Walker<2>>(3000, {start}));
    SequentialPass(simulation).run(walkers, LatticeReach{lattice, 1}, rule<hop>());
    std::vector<std::int64_t> counts(lattice.cells());
    for (const auto& each : walkers.to_host()) {
      ASSERT_EQ(reach_between<Hexagon>(lattice, start, each.pos), 1);
      ++counts[lattice.cell(each.pos)];
    }
    std::erase(counts, 0);
    EXPECT_EQ(counts.size(), 6);
    EXPECT_TRUE(evenly_spread(counts));
  }
  const Lattice3 box = Lattice3::periodic(5, 5, 5);
  std::vector<std::int64_t> counts(box.cells());
  for (Id i = 0; i < 9000; ++i) ++counts[box.random_cell_near(0, 1, RandomStream(1).draw(i))];
  std::erase(counts, 0);
  EXPECT_EQ(counts.size(), 27);
  EXPECT_TRUE(evenly_spread(counts));
}

TEST(Tilings, SightRanksTheCellsInReachByAppealAndMovesToThem) {
  for (const Executor& executor : {executors(16).front(), quickest_executor()}) {
    for_each_tiling([&]<int N, class Shape>(const LatticeOf<N>& lattice, Shape /*shape*/) {
      if (std::is_same_v<Shape, VonNeumann>) return;
      Simulation simulation(1, executor);
      Population<Walker<N>> walkers(simulation);
      const auto start = walkers_on(lattice, 20);
      const auto sites = sites_of(lattice);
      walkers.add(start);
      std::vector<float> appeals(sites.size());
      for (std::size_t i = 0; i < appeals.size(); ++i)
        appeals[i] = i % 4 == 1 ? -1 : static_cast<float>(i * 7919 % 10007);
      Field<float, N> appeal(simulation, "appeal", lattice);
      appeal.assign(appeals);
      Sight sight(executor, lattice, Sight::Shape::square, 3);
      sight.move_sharing(walkers, &Walker<N>::reach, appeal);
      const auto shared = walkers.to_host();
      for (const auto& me : shared) {
        Index best = lattice.cell(start[me.id].pos);
        for (Index cell = 0; cell < lattice.cells(); ++cell) {
          if (appeals[cell] > appeals[best] &&
              reach_between<Shape>(lattice, start[me.id].pos, sites[cell]) <= me.reach)
            best = cell;
        }
        ASSERT_EQ(me.pos, sites[best]);
      }
      // Whoever wants a cell more than the one that it has got finds it taken.
      Resolver resolver(simulation);
      const Outcome outcome = sight.move(walkers, &Walker<N>::reach, appeal, resolver);
      std::set<Index> taken;
      const auto moved = walkers.to_host();
      for (const auto& me : moved) {
        if (me.pos != shared[me.id].pos) taken.insert(lattice.cell(me.pos));
      }
      EXPECT_EQ(std::ssize(taken), outcome.assigned);
      for (const auto& me : moved) {
        const auto from = shared[me.id].pos;
        ASSERT_LE(reach_between<Shape>(lattice, from, me.pos), me.reach);
        const float got = me.pos == from ? -1 : appeals[lattice.cell(me.pos)];
        for (Index cell = 0; cell < lattice.cells(); ++cell) {
          const Index reach = reach_between<Shape>(lattice, from, sites[cell]);
          ASSERT_TRUE(reach == 0 || reach > me.reach || appeals[cell] <= got ||
                      taken.contains(cell));
        }
      }
    });
  }
}

TEST(Tilings, SightAlongTheAxesHasSixDirections) {
  const auto cells_seen = []<int N>(const LatticeOf<N>& lattice) {
    Simulation simulation(1, quickest_executor());
    Population<Walker<N>> walkers(simulation);
    walkers.add(std::vector<Walker<N>>(100, {splat<N>(3), 0, 3}));
    const Field<float, N> appeal(simulation, "appeal", lattice);
    Resolver resolver(simulation);
    Sight(simulation, lattice, Sight::Shape::axes, 3)
        .move(walkers, &Walker<N>::reach, appeal, resolver);
    std::multiset<long> distances;
    const MapGridOf<N> grid(lattice);
    for (const auto& each : walkers.to_host()) {
      if (each.pos != splat<N>(3))
        distances.insert(
            std::lround(100 * length(grid.centre_at(each.pos) - grid.centre_at(splat<N>(3)))));
    }
    return std::array{distances.size(), distances.count(100), distances.count(200),
                      distances.count(300)};
  };
  const std::array<std::size_t, 4> expected{18, 6, 6, 6};
  EXPECT_EQ(cells_seen(Lattice3::bounded(8, 8, 8)), expected);
  EXPECT_EQ(cells_seen(Lattice::bounded(8, 8).hexagonal()), expected);
}

THRONG_FUNCTION Index look_around(Index me, CellStep3& step, const View<const Index>& cells) {
  return me + 2 * step.value_at(cells, {-1, 0, 0}, 5) + 3 * step.value_at(cells, {0, 1, -1}) +
         7 * step.value_at(cells, {2, 0, 0}) + (step.is_at_edge() ? 1000 : 0) +
         step.site().x * step.site().z;
}

TEST(Tilings, UpdateGivesTheInteriorWhatItGivesTheEdges) {
  for (const Executor& executor : executors(77)) {
    for (const Lattice3& lattice :
         {Lattice3::bounded(41, 5, 6), Lattice3::periodic(41, 3, 2), Lattice3::bounded(3, 3, 3)}) {
      Simulation simulation(1, executor);
      const auto sites = sites_of(lattice);
      std::vector<Index> values(sites.size()), expected;
      for (std::size_t i = 0; i < values.size(); ++i) values[i] = static_cast<Index>(i * i % 101);
      const auto at = [&](Vec3i site, Index outside) {
        for (int axis = 0; axis < 3 && lattice.is_periodic(); ++axis)
          site[axis] = (site[axis] + lattice.size(axis)) % lattice.size(axis);
        const auto found = std::find(sites.begin(), sites.end(), site);
        return found == sites.end() ? outside : values[found - sites.begin()];
      };
      for (const Vec3i site : sites) {
        const bool is_inside = min(at(site - splat<3>(1), -1), at(site + splat<3>(1), -1)) >= 0;
        expected.push_back(at(site, 0) + 2 * at(site + Vec3i{-1, 0, 0}, 5) +
                           3 * at(site + Vec3i{0, 1, -1}, 0) + 7 * at(site + Vec3i{2, 0, 0}, 0) +
                           (is_inside ? 0 : 1000) + site.x * site.z);
      }
      Field3<Index> field(simulation, "field", lattice);
      field.assign(values);
      update(field, rule<look_around>(field));
      EXPECT_EQ(field.to_host(), expected);
      field.assign(values);
      update<2>(field, rule<look_around>(field));
      EXPECT_EQ(field.to_host(), expected);
    }
  }
}

TEST(Tilings, DiffusionKeepsTheTotalAndStopsAtWalls) {
  for_each_tiling([&]<int N, class Shape>(const LatticeOf<N>& lattice, Shape /*shape*/) {
    if (lattice.is_periodic() || lattice.width() < 3) return;
    Field<Index, N> level(quickest_executor(), "level", lattice),
        wall(level.executor(), "wall", lattice);
    std::vector<Index> levels, walls;
    for (const auto site : sites_of(lattice)) {
      levels.push_back(site.x == 0 ? 90000 + site.y : 0);
      walls.push_back(site.x == 2 ? 1 : 0);
    }
    level.assign(levels);
    wall.assign(walls);
    const double total = sum(level);
    for (int step = 0; step < 5; ++step) diffuse(level, Shape{1}, 0.7, 0, cells_equal(wall, 1));
    levels = level.to_host();
    for (Index cell = 0; cell < lattice.cells(); ++cell)
      ASSERT_EQ(levels[cell] > 0, lattice.site(cell).x < 2);
    diffuse(level, Shape{1}, 0.7);
    EXPECT_GT(level.to_host()[2], 0);
    EXPECT_EQ(sum(level), total);
  });
}

template <int N>
struct Mote {
  Vec<double, N> pos;
  Index load = 1;
  THRONG_AGENT(pos, load)
};

TEST(Tilings, AGridFindsTheNearestCentreAndIsExactForAPlane) {
  const auto try_on = []<int N>(const MapGridOf<N>& grid) {
    const auto sites = sites_of(grid.lattice());
    const auto slope = make_vec<N>([](int axis) { return 0.5 - axis; });
    std::vector<double> heights;
    heights.reserve(sites.size());
    for (const auto site : sites) heights.push_back(dot(slope, grid.centre_at(site)));
    const View<const double> field(heights.data(), heights.size());
    Dice dice(3);
    std::vector<Mote<N>> motes(300);
    std::vector<Index> counts(sites.size());
    for (Mote<N>& mote : motes) {
      mote.pos = make_vec<N>([&](int axis) { return dice.real(0, grid.extent()[axis]); });
      const auto nearest = std::min_element(sites.begin(), sites.end(), [&](auto a, auto b) {
        return length(grid.centre_at(a) - mote.pos) < length(grid.centre_at(b) - mote.pos);
      });
      ASSERT_EQ(grid.site_at(mote.pos), *nearest);
      ++counts[nearest - sites.begin()];
      if (detail::margin_of(grid.lattice(), *nearest) < 1) continue;
      EXPECT_NEAR(grid.sample(field, mote.pos), dot(slope, mote.pos), 1e-12);
      EXPECT_NEAR(length(grid.gradient(field, mote.pos) - slope), 0, 1e-12);
    }
    EXPECT_EQ(grid.cell_at(grid.extent()), none);
    EXPECT_EQ(grid.cell_at(splat<N>(-1e-9)), none);
    Simulation simulation;
    Population<Mote<N>> agents(simulation);
    agents.add(motes);
    Field<Index, N> loads(simulation, "loads", grid);
    Cumulative<Index> ledger(simulation, "ledger", grid.lattice());
    deposit(agents, &Mote<N>::load, loads, ledger, grid);
    EXPECT_EQ(loads.to_host(), counts);
  };
  try_on(MapGrid3(Lattice3::bounded(5, 4, 6), 2.5));
  try_on(MapGrid(Lattice::bounded(7, 6).hexagonal(), 2.5));
  const MapGrid torus(Lattice::periodic(4, 6).hexagonal(), 2);
  for (Index cell = 0; cell < 24; ++cell)
    EXPECT_EQ(
        torus.cell_at(torus.centre_at(torus.lattice().site(cell)) + Vec2d{0.9, 0} - torus.extent()),
        cell);
}

THRONG_FUNCTION void stray(Walker<2>& me, Step& step, const Lattice& lattice) {
  me.pos = pick_site(lattice, me.pos, Moore{1}, step, detail::Anything{});
}

TEST(Tilings, WhatDoesNotFitTheCellsIsRefused) {
  EXPECT_TRUE(
      contains(message_of([] { Lattice::periodic(4, 5).hexagonal(); }), {"even number of rows"}));
  EXPECT_TRUE(contains(message_of([] { Lattice3::bounded(4, 5, 0); }), {"4 x 5 x 0 has no cells"}));
  EXPECT_TRUE(contains(message_of([] { Lattice3::bounded(1291, 1291, 1291); }), {"too big"}));
  Simulation simulation;
  const Lattice squares = Lattice::bounded(4, 4), hexagons = squares.hexagonal();
  Field<Index> field(simulation, "field", hexagons);
  EXPECT_TRUE(
      contains(message_of([&] { see(field, Moore{1}, WeighByPlace{}); }), {"is a Hexagon"}));
  Population<Walker<2>> walkers(simulation);
  walkers.add(walkers_on(squares, 3));
  EXPECT_TRUE(contains(message_of([&] { see(walkers, squares, Hexagon{1}, AddValues<2>{}); }),
                       {"hexagonal()"}));
  EXPECT_TRUE(
      contains(message_of<Error>([&] { act(walkers, rule<stray>(hexagons)); }), {"Hexagon"}));
  EXPECT_TRUE(
      contains(message_of<Error>([&] {
                 SequentialPass(simulation).run(walkers, LatticeReach{squares, 1}, rule<hop>());
               }),
               {"Hexagon"}));
  Population<Walker<3>> divers(simulation);
  divers.add(std::vector<Walker<3>>{{{0, 0, 2}}});
  EXPECT_TRUE(contains(
      message_of<Error>([&] { see(divers, Lattice3::bounded(2, 2, 2), Moore{1}, AddValues<3>{}); }),
      {"outside the 2 x 2 x 2 lattice"}));
}

}  // namespace throng::test::tilings
