#include <throng/throng.hpp>

#include "support/support.hpp"

#include <map>

namespace throng::test {
namespace around {

/// The other cells within a distance, by looking at all.
std::vector<Index> cells_near(const Lattice& lattice, Vec2i centre, Index reach, bool is_square) {
  std::vector<Index> found;
  for (Index cell = 0; cell < lattice.cells(); ++cell) {
    Vec2i apart = lattice.site(cell) - centre;
    apart = {std::abs(apart.x), std::abs(apart.y)};
    if (lattice.is_periodic())
      apart = {std::min(apart.x, lattice.width() - apart.x),
               std::min(apart.y, lattice.height() - apart.y)};
    const Index distance = is_square ? std::max(apart.x, apart.y) : apart.x + apart.y;
    if (distance > 0 && distance <= reach) found.push_back(cell);
  }
  return found;
}

struct Visit {
  Vec2i site, offset;
  THRONG_AGENT(site, offset)
};

template <class Shape>
THRONG_FUNCTION auto visits_of(const Lattice& lattice, Vec2i centre, Shape shape) {
  BoundedList<Visit, 64> visits;
  for_each_site(lattice, centre, shape, [&](Vec2i site, Vec2i offset) {
    visits.push_back({site, offset});
  });
  return visits;
}

TEST(SitesAround, AreThoseWithinTheShapeAndTheBestWins) {
  Dice dice(1);
  for (Id trial = 0; trial < 3000; ++trial) {
    const Vec2i size{dice.between(1, 8), dice.between(1, 8)},
        centre{dice.between(0, size.x - 1), dice.between(0, size.y - 1)};
    const Lattice lattice =
        dice.chance(0.5) ? Lattice::periodic(size.x, size.y) : Lattice::bounded(size.x, size.y);
    const auto height = [&](Vec2i site) { return (lattice.cell(site) * 7 + trial) % 5; };
    const auto is_open = [&](Vec2i site, Vec2i /*offset*/) {
      return (lattice.cell(site) + trial) % 3 != 0;
    };
    const auto check = [&](auto shape, bool is_square) {
      std::vector<Index> visited;
      for (const Visit& visit : visits_of(lattice, centre, shape)) {
        EXPECT_EQ(lattice.moved(centre, visit.offset), visit.site);
        visited.push_back(lattice.cell(visit.site));
      }
      std::sort(visited.begin(), visited.end());
      ASSERT_EQ(visited, cells_near(lattice, centre, shape.reach, is_square));
      std::erase_if(visited, [&](Index cell) { return !is_open(lattice.site(cell), {}); });
      Random random(RandomStream(1), trial);
      const Vec2i best = best_site(lattice, centre, shape, random, height, is_open);
      ASSERT_EQ(std::count(visited.begin(), visited.end(), lattice.cell(best)),
                visited.empty() ? 0 : 1);
      ASSERT_EQ(best == centre, visited.empty());
      for (const Index cell : visited) ASSERT_LE(height(lattice.site(cell)), height(best));
    };
    check(Moore{dice.between(0, 4)}, true);
    check(VonNeumann{dice.between(0, 4)}, false);
  }
}

TEST(SitesAround, APickIsFair) {
  const Lattice lattice = Lattice::bounded(9, 9);
  for (const auto& [centre, reach, open] :
       {std::tuple{Vec2i{4, 3}, 1, 4}, std::tuple{Vec2i{0, 7}, 3, 9}}) {
    std::map<Index, std::int64_t> seen;
    for (Id id = 0; id < 50000; ++id) {
      Random random(RandomStream(2), id);
      ++seen[lattice.cell(pick_site(lattice, centre, Moore{reach}, random,
                                    [](Vec2i site) { return (site.x + site.y) % 2 == 1; }))];
    }
    std::vector<std::int64_t> counts;
    counts.reserve(seen.size());
    for (const auto& each : seen) counts.push_back(each.second);
    EXPECT_EQ(std::ssize(counts), open);
    EXPECT_TRUE(evenly_spread(counts));
  }
}

/// As NetLogo's manual has it: a cell gives an eighth of its share to each neighbour, and keeps the
/// eighths for which it has none.
std::vector<double> hand_out(const Lattice& lattice, const std::vector<double>& levels,
                             double rate) {
  std::vector<double> next = levels;
  for (Index cell = 0; cell < lattice.cells(); ++cell) {
    for (Index place = 0; place < 9; ++place) {
      const Index other = lattice.neighbour(lattice.site(cell), {place % 3 - 1, place / 3 - 1});
      if (other == none) continue;
      next[cell] -= levels[cell] * rate / 8;
      next[other] += levels[cell] * rate / 8;
    }
  }
  return next;
}

TEST(Diffusion, ToEightNeighboursIsNetLogos) {
  for (const Executor& executor : executors(64)) {
    for (const Lattice& lattice :
         {Lattice::periodic(70, 5), Lattice::bounded(70, 5), Lattice::periodic(2, 6)}) {
      Dice dice(2);
      std::vector<double> levels(lattice.cells());
      for (double& level : levels) level = dice.real(0, 100);
      Field<double> field(executor, "field", lattice);
      field.assign(levels);
      diffuse(field, Moore{1}, 0.6, 0.25);
      const std::vector<double> expected = hand_out(lattice, levels, 0.6), found = field.to_host();
      for (Index cell = 0; cell < lattice.cells(); ++cell)
        ASSERT_NEAR(found[cell], 0.75 * expected[cell], 1e-12);
    }
  }
}

TEST(Diffusion, ToEightNeighboursKeepsItsTotalAndPassesNoDiagonalWall) {
  const Executor executor;
  const Lattice lattice = Lattice::bounded(6, 6);
  std::vector<Index> diagonal(36), levels(36);
  for (Index i = 0; i < 6; ++i) diagonal[lattice.cell({i, i})] = 1;
  levels[lattice.cell({4, 1})] = 1000000;
  Field<Index> walls(executor, "walls", lattice), field(executor, "field", lattice);
  walls.assign(diagonal);
  field.assign(levels);
  for (int step = 0; step < 20; ++step) diffuse(field, Moore{1}, 0.8, 0, cells_equal(walls, 1));
  EXPECT_EQ(sum(field), 1000000);
  levels = field.to_host();
  for (Index cell = 0; cell < 36; ++cell) EXPECT_EQ(levels[cell] > 0, cell % 6 > cell / 6) << cell;
  EXPECT_THROW(diffuse(field, Moore{2}, 0.5), InputError);
}

}  // namespace around
}  // namespace throng::test
