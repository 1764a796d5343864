// The five textbook models, as programs, against plain loops and what is known of them.
#include <throng/io/csv.hpp>
#include <throng/io/map_file.hpp>

#include "support/support.hpp"

#include <fmt/format.h>

namespace throng::test {

std::vector<double> column_in(const Folder& folder, const std::string& file,
                              const std::string& name) {
  return read_csv(folder.path(file), {required_column<double>(name)}).get<double>(name);
}

TEST(Starlings, AStepIsVicseksWithTheNearest) {
  const Folder folder;
  folder.run("starlings --agents 200 --width 10 --steps 0 --save a.csv");
  folder.run("starlings --load a.csv --width 10 --nearest 5 --noise 0 --steps 1 --save b.csv");
  const auto x = column_in(folder, "a.csv", "x"), y = column_in(folder, "a.csv", "y"),
             vx = column_in(folder, "a.csv", "vx"), vy = column_in(folder, "a.csv", "vy");
  const auto reach = column_in(folder, "b.csv", "reach"), new_vx = column_in(folder, "b.csv", "vx");
  ASSERT_EQ(reach.size(), 200U);
  for (int i = 0; i < 200; ++i) {
    std::vector<std::pair<double, int>> all(200);
    for (int j = 0; j < 200; ++j)
      all[j] = {std::hypot(std::remainder(x[j] - x[i], 10), std::remainder(y[j] - y[i], 10)), j};
    std::sort(all.begin(), all.end());
    Vec2d total;
    for (int k = 0; k <= 5; ++k) total += Vec2d{vx[all[k].second], vy[all[k].second]};
    EXPECT_NEAR(reach[i], all[5].first, 1e-5);
    EXPECT_NEAR(new_vx[i], total.x / length(total), 1e-4);
  }
}

TEST(Starlings, OrderComesOnlyAtLowNoise) {
  const Folder folder;
  const std::string run =
      "starlings --agents 400 --width 20 --steps 200 --threads 1 --json --noise ";
  EXPECT_GT(folder.run(run + "0.05").number("polarisation"), 0.9);
  EXPECT_LT(folder.run(run + "0.9").number("polarisation"), 0.2);
}

TEST(Ants, TrailsGoRoundTheWallAndFoodIsConserved) {
  const Folder folder;
  std::string map;
  for (int y = 0; y < 20; ++y)
    map += y == 15 || y == 16 ? "..NN......#......FF...\n"
           : y < 6            ? "......................\n"
                              : "..........#...........\n";
  folder.write("m.txt", map);
  const auto run = folder.run(
      "ants --map m.txt --agents 100 --food 1000 --steps 400 --threads 1 --json --save trail.npy "
      "--track t.csv");
  EXPECT_EQ(run.number("food") + run.number("carried") + run.number("delivered"), 4000);
  EXPECT_GT(run.number("delivered"), 100);
  const std::vector<double> trail = read_map(folder.path("trail.npy")).values;
  EXPECT_GT(trail.at(5 * 22 + 10), 20 * trail.at(19 * 22 + 21));
  EXPECT_GT(trail.at(5 * 22 + 10), 20 * trail.at(0));
  EXPECT_EQ(trail.at(15 * 22 + 10), 0);
  const auto x = column_in(folder, "t.csv", "x"), y = column_in(folder, "t.csv", "y");
  for (std::size_t i = 0; i < x.size(); ++i) ASSERT_FALSE(std::floor(x[i]) == 10 && y[i] >= 6) << i;
}

TEST(Crowd, TheFlowGrowsWithTheDoorAndNobodyPassesAWall) {
  const Folder folder;
  const auto flow = [&](int door) {
    folder.run(
        fmt::format("crowd --agents 900 --steps 200 --threads 1 --log l.csv --track t.csv "
                    "--track-every 5 --door {}",
                    door));
    const auto x = column_in(folder, "t.csv", "x"), y = column_in(folder, "t.csv", "y");
    const int top = 1 + (30 - door) / 2;
    for (std::size_t i = 0; i < x.size(); ++i)
      EXPECT_TRUE(x[i] >= 1 && y[i] >= 1 && y[i] < 31 &&
                  (x[i] < 31 || (y[i] >= top && y[i] < top + door)))
          << x[i] << " " << y[i];
    const auto out = column_in(folder, "l.csv", "evacuated");
    return out.at(199) - out.at(49);
  };
  const double narrow = flow(1), middle = flow(2), wide = flow(3);
  EXPECT_GT(narrow, 10);
  EXPECT_GT(wide, 2 * narrow);
  EXPECT_NEAR((wide - middle) / (middle - narrow), 1, 0.35);
}

TEST(Crowd, MapCoordinatesStayAndAShutRoomIsRefused) {
  const Folder folder;
  folder.write("m.asc",
               "ncols 3\nnrows 2\nxllcorner 5000000\nyllcorner 700\ncellsize 2\n0 0 2\n1 1 1\n");
  folder.write("a.csv", "id,x,y,vx,vy\n0,5000001.125,703,0,0\n");
  EXPECT_EQ(
      folder.run("crowd --map m.asc --load a.csv --steps 0 --save b.csv --checkpoint c.h5").status,
      0);
  EXPECT_EQ(folder.read("b.csv"), folder.read("a.csv"));
  EXPECT_EQ(folder.run("crowd --resume c.h5 --steps 100 --json").number("evacuated"), 1);
  folder.write("a.csv", "x,y\n5000001,703\n5000001,701\n");
  EXPECT_TRUE(
      contains(folder.run("crowd --map m.asc --load a.csv").err, {"a.csv, line 3", "in a wall"}));
  folder.write("shut.txt", "#####\n#.#.E\n#####\n");
  EXPECT_TRUE(contains(folder.run("crowd --map shut.txt").err,
                       {"shut.txt, line 2, column 2", "no way out"}));
}

TEST(Axelrod, LinksOnlyMove) {
  for (const char* seed : {"1", "2", "3"}) {
    EXPECT_EQ(
        Folder()
            .run(std::string(
                     "axelrod --agents 25 --traits 200 --rewiring 1 --steps 300 --json --seed ") +
                 seed)
            .number("links"),
        2 * 5 * 4);
  }
}

TEST(Axelrod, FewTraitsGiveOneCultureAndManyGiveManyThatPartWays) {
  const Folder folder;
  const std::string run = "axelrod --agents 100 --features 3 --steps 4000 --threads 1 --json ";
  EXPECT_GT(folder.run(run + "--traits 2 --features 8 --rewiring 0").number("largest"), 0.9);
  EXPECT_GT(folder.run(run + "--traits 60 --rewiring 0").number("cultures"), 70);
  EXPECT_GT(folder.run(run + "--traits 60 --rewiring 1 --save a.csv --save-links l.csv")
                .number("cultures"),
            2);
  const auto from = column_in(folder, "l.csv", "source"), to = column_in(folder, "l.csv", "target");
  std::vector<int> differing(from.size());
  for (const char* feature : {"culture_0", "culture_1", "culture_2"}) {
    const auto traits = column_in(folder, "a.csv", feature);
    for (std::size_t i = 0; i < from.size(); ++i)
      differing[i] +=
          traits.at(static_cast<Id>(from[i])) != traits.at(static_cast<Id>(to[i])) ? 1 : 0;
  }
  EXPECT_GT(from.size(), 100U);
  EXPECT_GT(std::count(differing.begin(), differing.end(), 0), std::ssize(from) * 9 / 10);
}

TEST(GameOfLife, AGliderMovesOneCellInFourStepsAndComesRound) {
  const Folder folder;
  folder.write("glider.rle", "#N Glider\nx = 3, y = 3, rule = B3/S23\nbob$2bo$3o!\n");
  const std::string run = "life --size 9 --load glider.rle --json --steps ";
  folder.run(run + "4 --save a.csv");
  EXPECT_EQ(folder.read("a.csv"), "id,x,y\n41,5,4\n51,6,5\n58,4,6\n59,5,6\n60,6,6\n");
  EXPECT_EQ(folder.run(run + "36").json("state_hash"), folder.run(run + "0").json("state_hash"));
  folder.write("high.rle", "x = 1, y = 1, rule = B36/S23\no!\n");
  EXPECT_TRUE(contains(folder.run("life --load high.rle").err, {"B36/S23"}));
}

}  // namespace throng::test
