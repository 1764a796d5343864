#include <throng/core/random.hpp>
#include <throng/core/vec.hpp>
#include <throng/io/csv.hpp>

#include "support/support.hpp"

#include <fmt/format.h>

#include <map>
#include <set>

namespace throng::test {

/// A generated program, with a 0.xml of its own.
struct Xmml : Folder {
  Xmml(const std::string& name, const std::string& states) : program("xmml-" + name + " ") {
    write("0.xml", "<states><itno>0</itno>" + states + "</states>");
  }

  /// Checks on the way that neither the back end nor a checkpoint changes a bit.
  Result run_for(int steps, const std::string& flags = "") const {
    const std::string start = program + flags + " --load 0.xml --json ";
    Result whole = run(fmt::format(
        "{} --steps {} --threads 2 --save end.csv --save end.xml --save end.png", start, steps));
    run(fmt::format("{} --steps {} --checkpoint half.h5 --backend {}", start, steps / 2,
                    Executor::backends().back()));
    EXPECT_EQ(run(fmt::format("{} --json --resume half.h5 --steps {}", program, steps))
                  .json("state_hash"),
              whole.json("state_hash"));
    return whole;
  }

  std::vector<double> column(const std::string& name) const {
    return read_csv(path("end.csv"), {required_column<double>(name)}).get<double>(name);
  }

  std::string program;
};

TEST(Xmml, SpatialMessagesReachAllWithinTheRadius) {
  Dice dice(1);
  std::vector<Vec3f> dots(1500);
  std::string states = "<environment><REACH>0.9</REACH></environment>";
  for (std::size_t i = 0; i < dots.size(); ++i) {
    dots[i] = {static_cast<float>(dice.real(0, 6)), static_cast<float>(dice.real(0, 5)),
               static_cast<float>(dice.real(0, 2))};
    states +=
        fmt::format("<xagent><name>Dot</name><id>{}</id><position>{}, {}, {}</position></xagent>",
                    i, dots[i].x, dots[i].y, dots[i].z);
  }
  const Xmml model("spatial", states);
  const std::string hash = model.run_for(2, "--spatial radius").json("state_hash");
  EXPECT_EQ(model.run_for(2).json("state_hash"), hash);
  const auto near = model.column("near"), pull_x = model.column("pull_x"),
             pull_y = model.column("pull_y");
  for (std::size_t i = 0; i < dots.size(); ++i) {
    Vec3d expected;
    for (const Vec3f& other : dots) {
      const Vec3f offset = other - dots[i];
      if (&other != &dots[i] && length(offset) < 0.9F)
        expected += Vec3d{2.5 * std::sin(offset.x), std::pow(offset.y, 3), 1} * 2;
    }
    ASSERT_EQ(near[i], expected.z);
    ASSERT_NEAR(pull_x[i], expected.x, 1e-3);
    ASSERT_NEAR(pull_y[i], expected.y, 1e-4);
  }
  for (const char* file : {"end.xml", "end.csv"}) {
    model.run(model.program + "--steps 0 --env-REACH 0.9 --save again.xml --load " + file);
    EXPECT_EQ(model.read("again.xml").substr(25), model.read("end.xml").substr(25)) << file;
  }
}

TEST(Xmml, AGliderCrossesATorusOfDiscreteAgents) {
  const std::set<int> glider = {1, 8 + 2, 16, 16 + 1, 16 + 2};
  std::string states = "<xagent><name>walker</name><x>8</x><y>-8</y></xagent>";
  for (int cell = 0; cell < 20; ++cell)
    states +=
        fmt::format("<xagent><name>cell</name><state>{}</state></xagent>", glider.count(cell));
  const Xmml model("discrete", states);
  model.run_for(28);
  const auto alive = model.column("state");
  // In 28 steps it moves 7 cells right and down, which is 1 left and up.
  for (int cell = 0; cell < 64; ++cell)
    EXPECT_EQ(alive[cell], glider.count((cell / 8 + 1) % 8 * 8 + (cell + 1) % 8)) << cell;
  model.run_for(1);
  EXPECT_EQ(model.column("seen").back(), 0b00001000);
}

TEST(Xmml, StatesConditionsAndOptionalMessagesEqualAnOracle) {
  struct Runner {
    int laps = 0, splits[4] = {7, 7, 7, 7};
    std::uint32_t heard = 0;
    bool resting = false;
  };
  std::vector<Runner> runners(20);
  std::string states = "<environment><WEIGHTS>1,2,3</WEIGHTS></environment>";
  for (int id = 0; id < 20; ++id)
    states += fmt::format("<xagent><name>Runner</name><id>{}</id></xagent>", id);
  int skips = 0, forced = 0, unforced = 0;
  for (int step = 0; step < 21; ++step) {
    std::uint32_t calls = 0;
    for (int id = 0; id < 20; ++id) {
      Runner& me = runners[id];
      if (me.resting) continue;
      me.laps = me.laps % 6 + 1 + id % 3;
      ++me.splits[me.laps % 4];
      if (me.laps < 5) calls = 31 * calls + id + 1;
      me.resting = me.laps >= 6;
    }
    if (std::none_of(runners.begin(), runners.end(), [](const Runner& me) { return me.resting; }))
      continue;
    const bool restarts = calls == 0 || skips == 2;
    forced += restarts && calls != 0 ? 1 : 0;
    unforced += calls == 0 ? 1 : 0;
    skips = restarts ? 0 : skips + 1;
    for (Runner& me : runners) {
      if (me.resting)
        me = {me.laps, {me.splits[0], me.splits[1], me.splits[2], me.splits[3]}, calls, !restarts};
    }
  }
  EXPECT_GT(forced * unforced, 0);
  const Xmml model("conditions", states);
  model.run_for(21);
  const auto ids = model.column("id"), resting = model.column("xstate"),
             heard = model.column("heard"), splits = model.column("splits_2");
  ASSERT_EQ(ids.size(), 20U);
  for (std::size_t row = 0; row < ids.size(); ++row) {
    const Runner& me = runners[static_cast<int>(ids[row])];
    EXPECT_EQ(std::tuple(resting[row], heard[row], splits[row]),
              std::tuple(me.resting ? 1 : 0, me.heard, me.splits[2]));
  }
}

TEST(Xmml, BirthsDeathsAndGeneratedIdsEqualAnOraclePastTheBufferSize) {
  struct Cell {
    Id throng_id, id, mother;
    int gene;
  };
  std::vector<Cell> cells;
  std::string states;
  for (Id i = 0; i < 4; ++i) {
    cells.push_back({i, 10 * i, 0, -1});
    states += fmt::format("<xagent><name>Cell</name><id>{}</id></xagent>", 10 * i);
  }
  std::int64_t spores = 0;
  for (Id step = 1, next = 4, next_generated = 31; step <= 20; ++step) {
    std::vector<Cell> kept, born;
    for (Cell me : cells) {
      Random random(RandomStream(1).split(step).split(0), me.throng_id);
      me.gene += 1 + static_cast<int>(me.id);
      if (random.chance(0.5F)) born.push_back({next++, next_generated++, me.id, -1});
      if (!random.chance(0.2F)) kept.push_back(me);
    }
    cells = kept;
    cells.insert(cells.end(), born.begin(), born.end());
    spores +=
        std::count_if(cells.begin(), cells.end(), [](const Cell& me) { return me.id % 10 == 0; });
  }
  const Xmml model("births", states);
  const auto result = model.run_for(20);
  ASSERT_GT(cells.size(), 50U);
  ASSERT_EQ(result.number("Cell_default"), cells.size());
  EXPECT_EQ(result.number("Spore_dormant"), spores);
  const auto ids = model.column("id"), mothers = model.column("mother"),
             genes = model.column("genes_1");
  for (std::size_t i = 0; i < cells.size(); ++i)
    ASSERT_EQ(std::tuple(ids[i], mothers[i], genes[i]),
              std::tuple(cells[i].id, cells[i].mother, cells[i].gene));
}

TEST(Xmml, RunningOutOfMemorySavesTheLastStep) {
#ifdef __SANITIZE_ADDRESS__
  GTEST_SKIP() << "the sanitizer needs an unlimited address space";
#endif
  std::string states;
  for (int i = 0; i < 1000; ++i) states += "<xagent><name>Cell</name></xagent>";
  const Xmml model("births", states);
  const std::string program = model.program + "--json --threads 1 ";
  // The limit would not count the pages that a check closes, and would refuse to open them again.
  const auto failed = model.run(program + "--load 0.xml --steps 99 --checkpoint c.h5",
                                "unset THRONG_CHECK; ulimit -d 60000;");
  EXPECT_EQ(failed.status, 1);
  const std::string saved = "c.h5 has the state after step ";
  ASSERT_TRUE(contains(failed.err, {"not enough memory", "--no-undo", saved}));
  const int last = std::stoi(failed.err.substr(failed.err.find(saved) + saved.size()));
  const auto hash_later = [&](const char* start) {
    return model.run(fmt::format("{} {} --steps {}", program, start, last + 1)).json("state_hash");
  };
  EXPECT_EQ(hash_later("--resume c.h5"), hash_later("--load 0.xml"));
}

TEST(Xmml, HostFunctionsCreateReduceAndEndTheRun) {
  const Xmml model("host", "<xagent><name>Saver</name><id>10</id><hat>1</hat></xagent>");
  // Savers 10 to 13 gain 0, 1 and 2 times their ids: 4 + 3 * 46 coins pass the limit in step 3.
  const auto result = model.run_for(4);
  EXPECT_TRUE(contains(
      result.err,
      {"3 steps, 4 and 2 savers, ids 15 to 16, 1 with id 12, coins -29, note 2.0", "hat"}));
  EXPECT_TRUE(result.out.starts_with('{'));
  EXPECT_EQ(model.run_for(6, "--env-LIMIT 9999").number("steps"), 6);
}

TEST(Xmml, TakesFlameGpusOwnCommandLine) {
  const Xmml model("host", "<xagent><name>Saver</name><id>-1</id></xagent>");
  ASSERT_EQ(model.run(model.program + "0.xml 2").status, 0);
  EXPECT_EQ(model.names(), (std::vector<std::string>{"0.xml", "1.xml", "2.xml"}));
  EXPECT_TRUE(
      contains(model.read("2.xml"),
               {"<itno>2</itno>", "<GAIN>2,-2</GAIN>",
                "<name>Saver</name>\n<id>1</id>\n<coins>2,0</coins>\n<notes>0.5,1</notes>"}));
  ASSERT_EQ(model.run(model.program + "0.xml 5 0 4").status, 0);
  EXPECT_EQ(model.names(), (std::vector<std::string>{"0.xml", "1.xml", "2.xml", "4.xml", "5.xml"}));
  model.write("bad.xml",
              "<states>\n<xagent><name>Saver</name><coins>1,2,3</coins></xagent></states>");
  EXPECT_TRUE(contains(model.run(model.program + "bad.xml 1").err,
                       {"bad.xml, line 2", "<coins>", "3 numbers"}));
}

TEST(Xmml, FunctionsBehaveAsUnderCuda) {
  std::string states;
  for (int cell = 0; cell < 16; ++cell)
    states += fmt::format("<xagent><name>cell</name><lit>{}</lit></xagent>", cell == 5 ? 1 : 0);
  for (const int x : {0, -2, 0, 3})
    states += fmt::format("<xagent><name>dot</name><x>{}</x></xagent>", x);
  const Xmml model("habits", states);
  const std::string start = model.program + "--load 0.xml --steps 1 ";
  EXPECT_EQ(model.run(start + "--save end.csv").err, "");
  using Values = std::vector<double>;
  const auto of_dots = [&](const char* name) {
    const Values all = model.column(name);
    return Values(all.begin() + 16, all.end());
  };
  // Each cell around the lit one has the key of a number pad that leads to it.
  EXPECT_EQ(model.column("where"), (Values{9, 8, 7, 0, 6, 0, 4, 0, 3, 2, 1, 0, 0, 0, 0, 0, 0, 0}));
  EXPECT_EQ(of_dots("pull"), (Values{5, -5}));
  EXPECT_EQ(of_dots("index"), (Values{0, 1}));
  EXPECT_EQ(of_dots("high"), (Values{INT32_MIN, INT32_MAX}));
  EXPECT_EQ(of_dots("low"), (Values{0, 3}));
  EXPECT_TRUE(
      contains(model.run(start + "--checkpoint c.h5").err, {"cannot hold", "(calls, rounds)"}));

  const std::string on_cpu = start + "--backend " + Executor::backends().back();
  const auto converted = model.run(on_cpu + " --env-DIVISOR 1");
  const auto divided = model.run(on_cpu + " --env-DIVISOR 2");
  EXPECT_EQ(divided.status, 1);
#ifdef __SANITIZE_ADDRESS__
  // UBSan stops at these faults before the processor can report them.
  EXPECT_TRUE(contains(converted.err, {"habits/functions.c:36:", "outside the range"}));
  EXPECT_TRUE(contains(divided.err, {"habits/functions.c:37:", "division by zero"}));
#else
  EXPECT_TRUE(contains(converted.err, {"habits/functions.c, line 36", "clamp"}));
  EXPECT_TRUE(contains(divided.err, {"habits/functions.c, line 37", "divided by zero"}));
#endif
}

}  // namespace throng::test
