#include <boids/boids.hpp>

#include <support/support.hpp>

#include <fmt/format.h>

#include <map>
#include <numbers>

namespace throng::test {
namespace {

using Rows = std::map<std::string, std::vector<double>>;

/// Runs a program and reads back the state that it saves.
Rows saved_state(const std::string& command, std::initializer_list<const char*> names) {
  const Folder folder;
  EXPECT_EQ(folder.run(command + " --save out.csv").err, "");
  std::vector<WantedColumn> wanted;
  for (const char* name : names) wanted.push_back(required_column<float>(name));
  const Table table = read_csv(folder.path("out.csv"), wanted);
  Rows rows;
  for (const char* name : names)
    rows[name].assign(table.get<float>(name).begin(), table.get<float>(name).end());
  return rows;
}

std::uint64_t fly(int steps,
                  const std::function<void(int, const Executor&, Space<Vec2f>&)>& before_step) {
  Simulation simulation(3);
  Population<boids::Bird> birds(simulation);
  birds.spawn(3000, rule<boids::hatch>(90.F));
  Space<Vec2f> sky(simulation, {90, 90});
  for (int step = 0; step < steps; ++step) {
    before_step(step, simulation.executor(), sky);
    simulation.begin_step();
    for (const float radius : {0.3F, 5.0F, 60.0F}) {
      const auto look =
          rule<boids::notice>().into(Count{}, OffsetSum{}, OffsetSum{}, Sum<Vec2f>{4});
      see(birds, sky, Sphere{radius}, look.then<boids::steer>());
    }
    act(birds, rule<boids::fly>(sky.periods()));
  }
  return birds.state_hash();
}

}  // namespace

TEST(Boids, AStepEqualsAPlainLoop) {
  const std::string command = "boids --agents 600 --width 33.3 --steps ";
  Rows before = saved_state(command + "3", {"x", "y", "vx", "vy"});
  Rows after = saved_state(command + "4", {"x", "y", "vx", "vy"});
  for (std::size_t i = 0; i < 600; ++i) {
    Vec2d steer;
    int neighbours = 0;
    for (std::size_t j = 0; j < 600; ++j) {
      const Vec2d h{std::remainder(before["x"][j] - before["x"][i], 33.3F),
                    std::remainder(before["y"][j] - before["y"][i], 33.3F)};
      if (i == j || length(h) >= 5) continue;
      ++neighbours;
      steer += (length(h) < 1 ? 0.015 : 0.03) * h + 0.05 * Vec2d{before["vx"][j], before["vy"][j]};
    }
    const Vec2d v =
        normalised(Vec2d{before["vx"][i], before["vy"][i]} + steer / std::max(neighbours, 1));
    ASSERT_NEAR(after["vx"][i], v.x, 1e-6);
    ASSERT_NEAR(std::remainder(after["y"][i] - before["y"][i] - v.y, 33.3F), 0, 1e-5);
  }
}

TEST(Boids, AlignOverTime) {
  const auto polarisation = [](const char* steps) {
    return Folder()
        .run(fmt::format("boids --agents 400 --width 30 --json --steps {}", steps))
        .number("polarisation");
  };
  EXPECT_LT(polarisation("0"), 0.15);
  EXPECT_GT(polarisation("400"), 0.7);
}

TEST(Boids, SwitchingAnythingMidRunChangesNoBit) {
  const std::vector<std::string> backends = Executor::backends();
  const auto unchanged =
      fly(10, [](int /*step*/, const Executor& /*executor*/, Space<Vec2f>& /*sky*/) {});
  EXPECT_EQ(unchanged, fly(10, [&](int step, const Executor& executor, Space<Vec2f>& sky) {
              executor.switch_to(backends[step % backends.size()], 1 + step % 7);
              sky.use(structure_names[step % 5].second, step % 3 - 1);
            }));
}

TEST(Boids, SteadyStepsAllocateAndCopyNothing) {
  for (const auto& [name, structure] : structure_names) {
    Simulation simulation;
    boids::Boids model({simulation, {2000, 60, 5, structure}});
    model.step();
    const Traffic traffic = traffic_of([&] {
      for (int step = 0; step < 10; ++step) model.step();
    });
    EXPECT_EQ(traffic.allocations, 0) << name;
    EXPECT_EQ(traffic.copied_bytes, 0) << name;
  }
}

TEST(Circles, AStepEqualsAPlainLoop) {
  const std::string command = "circles --agents 729 --steps ";
  Rows before = saved_state(command + "0", {"x", "y", "z"});
  Rows after = saved_state(command + "1", {"x", "y", "z"});
  const auto at = [](Rows& rows, std::size_t i) {
    return Vec3d{rows["x"][i], rows["y"][i], rows["z"][i]};
  };
  EXPECT_NEAR(*std::max_element(before["x"].begin(), before["x"].end()), 9, 0.1);
  double drift = 0;
  for (std::size_t i = 0; i < 729; ++i) {
    Vec3d force;
    int neighbours = 0;
    for (std::size_t j = 0; j < 729; ++j) {
      const Vec3d h = at(before, j) - at(before, i);
      if (length(h) == 0 || length(h) >= 2) continue;
      ++neighbours;
      force += 0.05 * std::sin(-2 * 3.141 * length(h) / 2) * normalised(h);
    }
    const Vec3d move = force / std::max(neighbours, 1);
    ASSERT_LT(length(at(before, i) + move - at(after, i)), 1e-6);
    drift += length(move) / 729;
  }
  EXPECT_NEAR(Folder().run(command + "1 --json").number("mean_drift"), drift, 1e-7);
}

TEST(Neighbours, TaysTableComesOut) {
  for (const auto& [radius, neighbours] :
       std::vector{std::pair{"50", 9.26}, {"100", 68.6}, {"200", 466.0}}) {
    const auto result = Folder().run(
        std::string(
            "neighbours --agents 10000 --width 1000 --range box --steps 1 --json --radius ") +
        radius);
    EXPECT_NEAR(result.number("mean_neighbours"), neighbours, 0.02 * neighbours);
  }
}

TEST(Neighbours, ATorusHasTheVolumeOfTheRangeInEveryDimension) {
  constexpr double pi = std::numbers::pi;
  const double balls[] = {2, pi, 4 * pi / 3, pi * pi / 2};
  for (int dims = 1; dims <= 4; ++dims) {
    const auto result =
        Folder().run(fmt::format("neighbours --agents 4000 --width 5 --radius 1 --boundary "
                                 "periodic --steps 2 --json --dims {}",
                                 dims));
    const double expected = 3999 * balls[dims - 1] / std::pow(5, dims);
    EXPECT_NEAR(result.number("mean_neighbours"), expected, 0.02 * expected);
  }
}

TEST(Neighbours, CountsThenMovesAndBounces) {
  const Folder folder;
  folder.write("in.csv", "x,y,vx,vy\n0.25,9.5,-1,2\n0.75,9.5,0,0\n1000000,-3,1,0\n");
  folder.run("neighbours --dims 2 --width 10 --radius 1 --steps 1 --load in.csv --save out.csv");
  EXPECT_EQ(folder.read("out.csv"),
            "id,x,y,vx,vy,count,sx,sy\n0,0.75,8.5,1,-2,1,0.5,0\n1,0.75,9.5,0,0,1,-0.5,0\n2,1000001,"
            "-3,1,0,0,0,0\n");
}

TEST(Particles, SaveAndLoadKeepTheHashAndNoAgentsGiveNull) {
  for (const auto& [model, figure] :
       std::vector{std::pair<std::string, std::string>{"boids", "polarisation"},
                   {"circles", "mean_drift"},
                   {"neighbours", "mean_neighbours"}}) {
    const Folder folder;
    const auto unbroken = folder.run(model + " --agents 500 --steps 4 --json");
    folder.run(model + " --agents 500 --steps 2 --save half.csv --save half.png");
    EXPECT_EQ(folder.run(model + " --load half.csv --steps 2 --json").json("state_hash"),
              unbroken.json("state_hash"));
    EXPECT_TRUE(folder.read("half.png").starts_with("\x89PNG"));
    EXPECT_EQ(
        folder.run(model + " --agents 0 --structure tree --json --save none.png").json(figure),
        "null");
  }
}

}  // namespace throng::test
