#include <throng/io/csv.hpp>
#include <throng/io/sumo.hpp>

#include "support/support.hpp"

#include <fmt/format.h>

namespace throng::test {

/// `in` leads through a light and a very short edge to `out`, which `side` joins too.
const char* const junction_net = R"(<net>
<edge id=":j" function="internal"><lane id=":j_0" speed="9" length="9"/></edge>
<edge id="in">
  <lane allow="bus" speed="10" length="200" shape="0,3 200,3"/>
  <lane speed="10" length="200" shape="0,0 200,0"/>
  <lane speed="10" length="200" shape="0,-3 200,-3"/>
</edge>
<edge id="stub"><lane speed="10" length="0.2" shape="200,0 200.2,0"/></edge>
<edge id="side"><lane disallow="truck" speed="10" length="100" shape="200,100 200,0"/></edge>
<edge id="out"><lane speed="20" length="100" shape="200,0 300,0"/></edge>
<tlLogic id="j" type="static" offset="0">
  <phase duration="60" state="rr"/><phase duration="57" state="GG"/><phase duration="3" state="yy"/>
</tlLogic>
<connection from="in" to="stub" fromLane="0" toLane="0" tl="j" linkIndex="0"/>
<connection from="in" to="stub" fromLane="1" toLane="0" tl="j" linkIndex="1"/>
<connection from="stub" to="out" fromLane="0" toLane="0" state="M"/>
<connection from="side" to="out" fromLane="0" toLane="0" state="M"/>
<connection from=":j" to="stub" fromLane="0" toLane="0"/>
</net>)";

struct Town : Folder {
  Town() { write("town.net.xml", junction_net); }

  Result drive(const std::string& routes, const std::string& flags = "") const {
    write("a.rou.xml", "<routes>\n" + routes + "</routes>");
    return run(
        "traffic --network town.net.xml --routes a.rou.xml --json --threads 1 --trips trips.csv " +
        flags);
  }
};

TEST(Sumo, VehiclesObeyLightsLimitsAndPermissions) {
  const Town town;
  town.write(
      "types.rou.xml",
      R"(<routes><vType id="slow" maxSpeed="5" sigma="0.5"/><route id="main" edges="in stub out"/></routes>)");
  ASSERT_EQ(std::system(("gzip '" + town.path("types.rou.xml") + "'").c_str()), 0);
  const std::string routes = R"(<vehicle id="=first" route="main" depart="0"/>
    <vehicle id="snail" type="slow" depart="0:03:20"><route edges="side out"/><stop lane="out_0"/></vehicle>)";
  const auto result = town.drive(routes, "--routes types.rou.xml.gz --save map.png");
  EXPECT_EQ(result.number("arrived"), 2);
  EXPECT_TRUE(contains(result.err, {"not modelled", "<stop>", "sigma"}));
  EXPECT_EQ(std::count(result.err.begin(), result.err.end(), '\n'), 1);
  EXPECT_TRUE(
      contains(town.read("trips.csv"), {"vehicle,due,entered,arrived,travel_time\n", "'=first"}));
  const auto times = read_csv(town.path("trips.csv"), {required_column<double>("travel_time")})
                         .get<double>("travel_time");
  EXPECT_NEAR(times.at(0), 60 + std::sqrt(2 * 101 / 2.6), 1.5);
  EXPECT_NEAR(times.at(1), 200.0 / 5, 0.7);
  EXPECT_TRUE(town.read("map.png").starts_with("\x89PNG"));

  town.drive(routes, "--routes types.rou.xml.gz --steps 90 --save now.csv");
  EXPECT_TRUE(contains(town.read("now.csv"), {"\n0,1,19"}));
}

TEST(Sumo, HeavyMergingTrafficAllArrivesUnderEveryScheme) {
  const Town town;
  std::set<std::string> hashes;
  for (const char* scheme : {"ordered", "two-state", "temporary"}) {
    const auto result = town.drive(R"(<vType id="bus" vClass="bus"/>
      <flow id="a" from="in" to="out" number="60" end="100"/>
      <flow id="b" type="bus" from="in" to="out" period="10" end="200"/>
      <flow id="c" from="side" to="out" vehsPerHour="1800" end="200"/>)",
                                   std::string("--check --scheme ") + scheme);
    EXPECT_EQ(result.number("arrived"), 60 + 20 + 100);
    EXPECT_GT(result.number("min_gap"), 0);
    hashes.insert(result.json("state_hash"));
  }
  EXPECT_EQ(hashes.size(), 1U);
}

TEST(Sumo, FlowsAndDistributionsDrawWhatTheySay) {
  const Town town;
  const std::string routes = town.write("a.rou.xml", R"x(<routes>
    <vTypeDistribution id="mix"><vType id="a" probability="3"/><vType id="b" length="9" probability="1"/></vTypeDistribution>
    <routeDistribution id="any"><route edges="side out" probability="0.1"/><route edges="out" probability="0.9"/></routeDistribution>
    <flow id="p" type="mix" route="any" probability="0.2" end="20000"/>
    <flow id="q" type="mix" route="any" period="exp(0.3)" end="20000"/></routes>)x");
  const Demand demand = read_sumo(town.path("town.net.xml"), {routes}, RandomStream(1)).demand;
  double long_ones = 0, from_side = 0;
  for (const Demand::Trip& trip : demand.trips) {
    long_ones += demand.types[trip.type].length == 9 ? 1 : 0;
    from_side += demand.routes[trip.route].edges.size() == 2 ? 1 : 0;
  }
  EXPECT_NEAR(demand.trips.size(), 10000, 400);
  EXPECT_NEAR(long_ones, 2500, 200);
  EXPECT_NEAR(from_side, 1000, 130);
}

TEST(Sumo, FaultsNameTheVehicleAndTheEdge) {
  const Town town;
  const auto along = [](const char* edges, const char* more = "") {
    return fmt::format(
        R"(<vType id="t" vClass="truck"/><vehicle id="v7" depart="0" {}><route edges="{}"/></vehicle>)",
        more, edges);
  };
  for (const auto& [routes, cause] : std::vector{
           std::pair<std::string, std::string>{along("in out"), "from edge 'in' to edge 'out'"},
           {along("in moon"), "no edge 'moon'"},
           {along("side out", "type='t'"), "edge 'side' allows"},
           {along("out", "type='u'"), "type 'u'"},
           {"<trip id='v7' depart='0' from='in' to='out'/>", "duarouter"},
           {"<flow id='v7' from='out' to='in' number='1'/>", "no way"},
           {"<flow id='v7' from='in' to='out' period='0.0001'/>", "limit"},
           {"<vehicle id='v7' depart='soon'><route edges='out'/></vehicle>", "soon"}}) {
    const auto result = town.drive(routes);
    EXPECT_EQ(result.status, 2);
    EXPECT_TRUE(contains(result.err, {"a.rou.xml, line 2", "'v7'", cause}));
  }
  EXPECT_TRUE(contains(town.drive("<vehicle id=").err, {"line 2", "not XML"}));
}

TEST(Sumo, GridlockIsReportedAndEndsTheRun) {
  const Town town;
  town.write(
      "town.net.xml",
      R"(<net><edge id="a"><lane speed="9" length="30"/></edge><edge id="b"><lane speed="9" length="30"/></edge>
    <connection from="a" to="b" fromLane="0" toLane="0"/><connection from="b" to="a" fromLane="0" toLane="0"/></net>)");
  std::string routes;
  for (int i = 0; i < 10; ++i) {
    routes +=
        fmt::format(R"(<vehicle id="{}" depart="0" departPos="{}"><route edges="{}"/></vehicle>)",
                    i, 5.5 + 3 * (i - i % 2), i % 2 == 0 ? "a b a" : "b a b");
  }
  const auto result = town.drive(routes);
  EXPECT_EQ(result.number("gridlocked"), 10);
  EXPECT_LE(result.number("steps"), 1000);
  EXPECT_TRUE(contains(result.err, {"gridlock", "road a", "--teleport"}));
  EXPECT_EQ(result.number("teleports"), 0);

  const auto freed = town.drive(routes, "--teleport 60 --check");
  EXPECT_EQ(std::tuple(freed.number("arrived"), freed.number("gridlocked")), std::tuple(10, 0));
  EXPECT_GT(freed.number("teleports"), 0);
  EXPECT_GT(freed.number("min_gap"), 0);
  EXPECT_EQ(town.drive(routes, "--teleport 60 --steps 100 --checkpoint c.h5").number("teleports"),
            0);
  const auto resumed = town.run("traffic --resume c.h5 --steps 100000 --json");
  EXPECT_EQ(resumed.json("state_hash") + resumed.json("teleports"),
            freed.json("state_hash") + freed.json("teleports"));
}

}  // namespace throng::test
