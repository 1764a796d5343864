// What SUMO's files can say. The expected values are SUMO 1.28's, with sigma and speedDev at 0.
#include <throng/io/csv.hpp>
#include <throng/io/sumo.hpp>

#include "support/support.hpp"

#include <fmt/format.h>

namespace throng::test {

/// `in` forks into a short slow road and a long fast one, which both lead to `out`.
struct Fork : Folder {
  explicit Fork(const std::string& to_slow = "", const std::string& more = "") {
    write("f.net.xml", fmt::format(R"(<net>{}
      <edge id="in"><lane speed="10" length="100"/></edge><edge id="out"><lane speed="10" length="100"/></edge>
      <edge id="slow" type="lane"><lane speed="5" length="1000"/></edge><edge id="fast"><lane speed="50" length="2000"/></edge>
      <connection from="in" to="slow" fromLane="0" toLane="0" state="M" {}/><connection from="in" to="fast" fromLane="0" toLane="0" state="M"/>
      <connection from="slow" to="out" fromLane="0" toLane="0" state="M"/><connection from="fast" to="out" fromLane="0" toLane="0" state="M"/></net>)",
                                   more, to_slow));
  }

  SumoScenario read(const std::string& routes) const {
    write("a.rou.xml", R"(<routes><route id="s" edges="in slow"/><route id="f" edges="in fast"/>)" +
                           routes + "</routes>");
    return read_sumo(path("f.net.xml"), {path("a.rou.xml")}, RandomStream(1));
  }

  std::vector<double> arrivals(const std::string& routes) const {
    read(routes);
    run("traffic --network f.net.xml --routes a.rou.xml --threads 1 --trips t.csv");
    return read_csv(path("t.csv"), {required_column<double>("arrived")}).get<double>("arrived");
  }

  std::string second_edge(const std::string& type) const {
    const SumoScenario made = read(fmt::format(
        R"(<vType id="t" {}/><flow id="a" type="t" from="in" to="out" number="1"/>)", type));
    return made.network.edges[made.demand.routes.at(0).edges.at(1)].name;
  }
};

TEST(SumoFiles, AFlowWithoutAnEndRunsForTheStepsThatAreGiven) {
  const Fork fork;
  const auto run = [&](const std::string& end, const std::string& flags) {
    fork.write(
        "a.rou.xml",
        fmt::format(R"(<routes><flow id="a" from="in" to="out" period="5" end="{}"/></routes>)",
                    end));
    return fork.run("traffic --network f.net.xml --routes a.rou.xml --json " + flags);
  };
  run("400", "--steps 500 --trips ending.csv");
  run("1e9", "--steps 200 --checkpoint c.h5");
  const auto endless = run("1e9", "--resume c.h5 --steps 500 --trips endless.csv");
  EXPECT_GT(endless.number("arrived"), 10);
  EXPECT_EQ(fork.Folder::read("endless.csv"), fork.Folder::read("ending.csv"));
  EXPECT_EQ(run("2147483647", "--steps 500").json("state_hash"), endless.json("state_hash"));
  EXPECT_TRUE(contains(run("1e9", "").err, {"a.rou.xml, line 1", "--steps"}));
}

TEST(SumoFiles, ProbabilitiesHoldInNestedAndReferencedDistributions) {
  const Fork fork;
  for (
      const auto& [definitions, slow, long_ones] : std::vector{
          std::tuple{
              R"(<routeDistribution id="r" routes="s f" probabilities="0.9 0.1"/><vTypeDistribution id="t" vTypes="a b" probabilities="1 3"/>)",
              0.9, 0.25},
          {R"(<routeDistribution id="q" routes="s f" probabilities="1 3"/><routeDistribution id="r"><route refId="q"/><route refId="s"/></routeDistribution>
          <vTypeDistribution id="u" vTypes="a b"/><vTypeDistribution id="t"><vType refId="u"/><vType refId="b" probability="1"/></vTypeDistribution>)",
           0.625, 0.45}}) {
    const Demand demand =
        fork
            .read(fmt::format(
                R"(<vType id="a" length="9" probability="9"/><vType id="b"/>{}<flow id="x" type="t" route="r" number="10000"/>)",
                definitions))
            .demand;
    const auto share = [&](const auto& holds) {
      return static_cast<double>(std::count_if(demand.trips.begin(), demand.trips.end(), holds)) /
             10000;
    };
    EXPECT_NEAR(share([&](const auto& trip) { return demand.routes[trip.route].edges[1] == 2; }),
                slow, 0.02);
    EXPECT_NEAR(share([&](const auto& trip) { return demand.types[trip.type].length == 9; }),
                long_ones, 0.02);
  }
}

TEST(SumoFiles, ClassesGiveTheirDefaults) {
  const Fork fork;
  for (const auto& [type, length, speed] :
       std::vector{std::tuple{R"(vClass="rail")", 135.0, 44.44},
                   {R"(vClass="ship")", 17, 4.12},
                   {R"(vClass="public_transport")", 12, 27.78},
                   {R"(vClass="scooter" maxSpeed="10")", 1.2, 5.56},
                   {R"(vClass="bicycle" maxSpeed="10")", 1.6, 10},
                   {R"(vClass="bicycle" desiredMaxSpeed="20")", 1.6, 13.89},
                   {R"(refId="DEFAULT_RAILTYPE" length="50")", 50, 44.44}}) {
    const Demand demand =
        fork.read(fmt::format(
                      R"(<vType id="t" {}/><vehicle id="v" type="t" route="s" depart="0"/>)", type))
            .demand;
    EXPECT_NEAR(demand.types[demand.trips[0].type].length, length, 0.01) << type;
    EXPECT_NEAR(demand.types[demand.trips[0].type].top_speed, speed, 0.01) << type;
  }
}

TEST(SumoFiles, RoutesAndSpeedsFollowTheVehicle) {
  EXPECT_EQ(Fork().second_edge(""), "fast");
  EXPECT_EQ(Fork().second_edge(R"(maxSpeed="6")"), "slow");
  const Fork banned(R"(allow="public_transport")");
  EXPECT_EQ(banned.second_edge(R"(maxSpeed="6")"), "fast");
  EXPECT_EQ(banned.second_edge(R"(maxSpeed="6" vClass="bus")"), "slow");
  const Fork limited("", R"(<type id="lane"><restriction vClass="truck" speed="25"/></type>)");
  EXPECT_EQ(limited.second_edge(R"(vClass="truck")"), "slow");
  const auto times = limited.arrivals(
      R"(<vType id="t" vClass="truck"/><flow id="a" type="t" from="slow" number="1"/><flow id="b" from="slow" number="1" begin="100"/>)");
  EXPECT_NEAR(times.at(0), 1000.0 / 25, 1);
  EXPECT_NEAR(times.at(1), 100 + 1000.0 / 5, 1);
}

TEST(SumoFiles, SignalsFollowNext) {
  const auto waits_until = [](const char* offset, const char* phases, int depart) {
    const Fork fork(R"(tl="j" linkIndex="0")",
                    fmt::format(R"(<tlLogic id="j" offset="{}">{}</tlLogic>)", offset, phases));
    return fork.arrivals(fmt::format(R"(<vehicle id="v" route="s" depart="{}"/>)", depart)).at(0) -
           1000.0 / 5;
  };
  const char* skipping =
      R"(<phase duration="30" state="r"/><phase duration="30" state="G" next="0"/><phase duration="600" state="r"/>)";
  EXPECT_NEAR(waits_until("begin", skipping, 65), 90, 3);
  // Time 0 lies in the phase that is skipped from then on.
  EXPECT_NEAR(waits_until("10", skipping, 0), 40, 3);
  EXPECT_NEAR(waits_until("-0:01:40", skipping, 0), 590, 3);
  EXPECT_NEAR(
      waits_until(
          "0",
          R"(<phase duration="30" state="r"/><phase duration="30" state="G"/><phase duration="0:01:40" state="r" next="1"/>)",
          200),
      290, 3);
}

TEST(SumoFiles, FlowsIntervalsAndTimesGiveSumosDepartures) {
  const Fork fork;
  for (
      const auto& [routes, count, last] : std::vector{
          std::tuple{R"(<flow id="a" from="in" begin="22:13:20" period="1:00:00"/>)", 24, 162800},
          {R"(<flow id="a" route="s" begin="80000" number="4"/>)", 4, 144800},
          {R"(<interval begin="80000"><flow id="a" route="s" period="3600"/></interval>)", 24,
           162800},
          {R"(<interval begin="10" end="100"><route id="r" edges="in"/><flow id="a" route="r" period="50"/><vehicle id="a" route="r" depart="begin"/></interval>)",
           3, 60}}) {
    const Demand demand = fork.read(routes).demand;
    EXPECT_EQ(std::pair(std::ssize(demand.trips), demand.trips.back().depart),
              (std::pair<std::ptrdiff_t, double>(count, last)))
        << routes;
  }
  // That is after the default of --steps.
  EXPECT_NEAR(fork.arrivals(R"(<flow id="a" from="in" begin="70000" number="1"/>)").at(0), 70010,
              1.5);
}

TEST(SumoFiles, WhatSumoRefusesIsRefusedAndWhatIsIgnoredIsListed) {
  const Fork fork;
  for (const auto& [routes, cause] : std::vector{
           std::pair{R"(<vType id="t"/><vType id="t"/>)", "twice"},
           {R"(<route id="s" edges="in"/>)", "twice"},
           {R"(<vType id="t" vClass="car"/>)", "does not know"},
           {R"(<routeDistribution id="r" routes="s f" probabilities="1"/>)",
            "1 probabilities for 2"},
           {R"(<flow id="a" route="s" number="2"/><vehicle id="a.1" route="s" depart="0"/>)",
            "of a flow"},
           {R"(<vehicle id="a.1" route="s" depart="0"/><flow id="a" route="s" number="2"/>)",
            "one already"}})
    EXPECT_TRUE(contains(message_of([&, routes = routes] { fork.read(routes); }), {cause}));
  EXPECT_TRUE(
      fork.read(
              R"(<vType id="DEFAULT_VEHTYPE" sigma="0" speedDev="0" color="red"><param key="note" value="1"/></vType>)")
          .not_modelled.empty());
  EXPECT_EQ(
      Fork(R"(keepClear="0")")
          .read(
              R"(<vehicle id="v" route="s" depart="0" departPos="9" departSpeed="max"><param key="has.rerouting.device"/></vehicle>)")
          .not_modelled,
      (std::set<std::string>{"departSpeed", "has.rerouting.device", "keepClear"}));
}

}  // namespace throng::test
