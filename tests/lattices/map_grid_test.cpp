#include <throng/throng.hpp>

#include "support/support.hpp"

namespace throng::test {

std::vector<Index> random_walls(Dice& dice, Index cells) {
  std::vector<Index> ground(cells);
  for (Index& cell : ground) cell = dice.chance(0.3) ? 1 : dice.chance(0.005) ? 2 : 0;
  return ground;
}

TEST(MapGrid, SamplesAPlaneExactly) {
  const MapGrid grid(Lattice::bounded(3, 2), 2);
  const float heights[] = {0, 2, 4, 6, 8, 10};
  const View<const float> plane(heights, 6);
  EXPECT_EQ(grid.sample(plane, Vec2f{2.5F, 1.5F}), 1.5F + 3 * 0.5F);
  EXPECT_EQ(grid.gradient(plane, Vec2f{2.5F, 1.5F}), (Vec2f{1, 3}));
  EXPECT_EQ(grid.cell_at(Vec2f{5.9F, 2}), 5);
  EXPECT_EQ(grid.cell_at(Vec2f{-0.1F, 2}), none);
  EXPECT_EQ(MapGrid(Lattice::periodic(3, 2), 2).cell_at(Vec2f{-0.1F, 2}), 5);
}

TEST(MapGrid, DistancesAreTheShortestAndMovesStayOnTheirSideOfWalls) {
  Dice dice(1);
  for (const Lattice& lattice :
       {Lattice::bounded(41, 30), Lattice::periodic(30, 23), Lattice::bounded(400, 1)}) {
    const std::vector<Index> ground = random_walls(dice, lattice.cells());
    const auto is_wall = [&](Index cell) { return cell == none || ground[cell] == 1; };
    std::vector<double> exact(ground.size());
    std::transform(ground.begin(), ground.end(), exact.begin(),
                   [](Index cell) { return cell == 2 ? 0 : HUGE_VAL; });
    for (bool changed = true; std::exchange(changed, false);) {
      for (Index i = 0; i < 9 * lattice.cells(); ++i) {
        const Vec2i site = lattice.site(i / 9), to{i % 3 - 1, i % 9 / 3 - 1};
        const Index next = lattice.neighbour(site, to);
        if (is_wall(i / 9) || is_wall(next) || is_wall(lattice.neighbour(site, {to.x, 0})) ||
            is_wall(lattice.neighbour(site, {0, to.y})))
          continue;
        const double through = exact[next] + 0.5 * std::hypot(to.x, to.y);
        changed = through < std::exchange(exact[i / 9], min(exact[i / 9], through)) || changed;
      }
    }
    const MapGrid grid(lattice, 0.5);
    std::optional<std::uint64_t> hash;
    for (const Executor& executor : executors(16)) {
      Field<Index> kinds(executor, "kinds", lattice);
      Field<float> distances(executor, "distances", lattice);
      kinds.assign(ground);
      fill_distances(distances, grid, cells_equal(kinds, 2), cells_equal(kinds, 1));
      const std::vector<float> found = distances.to_host();
      for (Index cell = 0; cell < lattice.cells(); ++cell)
        ASSERT_NEAR(min<double>(found[cell], 1e6), min(exact[cell], 1e6), 1e-3);
      EXPECT_EQ(std::exchange(hash, distances.state_hash()).value_or(*hash), *hash);
    }
    for (Index cell = 0; cell < lattice.cells(); ++cell) {
      if (is_wall(cell)) continue;
      const Vec2d step{dice.real(-9, 9), dice.real(-9, 9)};
      const Index end = grid.cell_at(grid.moved(
          grid.centre_of(cell), Vec2f{static_cast<float>(step.x), static_cast<float>(step.y)},
          CellsEqual<Index>{View<const Index>(ground.data(), ground.size()), 1}));
      ASSERT_FALSE(is_wall(end));
      ASSERT_EQ(std::isfinite(exact[end]), std::isfinite(exact[cell]));
    }
  }
}

TEST(Diffusion, StopsAtWallsAndDecays) {
  for (const Executor& executor : executors(2)) {
    const Lattice lattice = Lattice::bounded(5, 1);
    Field<bool> walls(executor, "walls", lattice);
    Field<double> level(executor, "level", lattice);
    assign(walls, parse_map("0 0 1 0 0"));
    level.assign(std::vector<double>{0, 16, 0, 0, 8});
    diffuse(level, 1, 0.5, cells_equal(walls, true));
    EXPECT_EQ(level.to_host(), (std::vector<double>{2, 6, 0, 1, 3}));
    EXPECT_EQ(std::tuple(sum(level), mean(level), minimum(level), maximum(level)),
              std::tuple(12, 2.4, 0, 6));
    EXPECT_EQ(histogram(level, 2, 0, 6), (std::vector{3, 2}));
  }
}

}  // namespace throng::test
