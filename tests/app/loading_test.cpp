// Agents as other tools save them.
#include <throng/io/csv.hpp>

#include "support/support.hpp"

namespace throng::test {

struct Loaded : Folder {
  Loaded(const std::string& name, const std::string& text, const std::string& flags = "--steps 0") {
    write(name, text);
    result = run("neighbours --dims 2 --json --save out.csv --load " + name + ' ' + flags);
  }

  std::vector<double> column(const std::string& name) const {
    return read_csv(path("out.csv"), {required_column<double>(name)}).get<double>(name);
  }

  Result result;
};

using Numbers = std::vector<double>;

TEST(Loading, OfAWholeRunOnlyTheLastStepIsTaken) {
  for (const char* text :
       {"Step,AgentID,x,y\n1,7,0,0\n1,9,0,0\n2,7,1,2\n2,9,3,4\n",
        "Step,AgentID,pos\n2,9,\"(np.float64(3.0), np.int64(4))\"\n1,7,\"(0, 0)\"\n2,7,[1. 2.]\n",
        "time,id,pos\n0,7,\"(0.0, 0.0)\"\n5,7,\"(1.0, 2.0)\"\n5,9,\"(3.0, 4.0)\"\n"}) {
    const Loaded loaded("a.csv", text);
    EXPECT_TRUE(contains(loaded.result.err, {"only the last"}));
    EXPECT_EQ(std::tuple(loaded.column("id"), loaded.column("x"), loaded.column("y")),
              std::tuple(Numbers{7, 9}, Numbers{1, 3}, Numbers{2, 4}));
  }
  EXPECT_EQ(Loaded("a.csv", "id,x,y,step\n0,1,1,1\n1,2,2,2\n").result.number("agents"), 2);
  EXPECT_EQ(Loaded("a.csv", "tick,x,y\n0,1,1\n1,2,2\n").result.number("agents"), 1);
  EXPECT_EQ(Loaded("a.csv", "tick,x,y\n0,1,1\n1,2,2\n", "--columns tick=").result.number("agents"),
            2);
}

TEST(Loading, NetLogosTablesAndWorldsAreRead) {
  const Loaded table("a.csv", "who,xcor,ycor\n4,-1.5,2\n");
  EXPECT_EQ(std::tuple(table.column("id"), table.column("x"), table.result.err),
            std::tuple(Numbers{4}, Numbers{-1.5}, ""));
  const std::string world = R"x("export-world data (NetLogo 6.4.0)"
"Wolf Sheep.nlogo"

"GLOBALS"
"min-pxcor","x","y"
"-25","5","5"

"TURTLES"
"who","heading","xcor","ycor","shape","breed"
"0","90","1.5","2","""sheep""","{breed sheep}"
"3","45","-7","1.0E-4","""wolf""","{breed wolves}"

"PATCHES"
"pxcor","pycor","pcolor"
"-25","25","55"
)x";
  const Loaded all("a.csv", world);
  EXPECT_EQ(all.column("x"), (Numbers{1.5, -7}));
  EXPECT_TRUE(contains(all.result.err, {"sheep, wolves", "--load-type"}));
  EXPECT_EQ(Loaded("a.csv", world, "--steps 0 --load-type wolves").column("id"), Numbers{3});
  EXPECT_TRUE(
      contains(Loaded("a.csv", world.substr(0, world.find("\"3\""))).result.err, {"cut off"}));
  EXPECT_TRUE(
      contains(Loaded("a.csv", std::string(world).replace(world.find("-7"), 2, "far")).result.err,
               {"line 11", "far"}));
}

TEST(Loading, ColumnsThatMayBeMeantForEachOtherAreNamed) {
  for (
      const auto& [name, text] : std::vector{
          std::pair{"a.csv", "x,y,fx,vy\n1,2,3,4\n"},
          {"a.json",
           R"({"agents": {"A": {"on": [{"_id": 1, "x": 1, "y": 2, "fx": 3, "vy": 4}], "off": null}, "B": null}})"},
          {"a.xml",
           "<states><xagent><name>A</name><x>1</x><y>2</y><fx>3</fx><vy>4</vy></xagent></"
           "states>"}}) {
    EXPECT_TRUE(contains(Loaded(name, text).result.err,
                         {"defaults: vx, count", "Ignored: fx.", "--columns"}));
    const Loaded renamed(name, text, "--steps 0 --columns FX=vx,x=y,y=x");
    EXPECT_EQ(std::tuple(renamed.column("vx"), renamed.column("x"), renamed.result.err),
              std::tuple(Numbers{3}, Numbers{2}, ""));
    EXPECT_TRUE(contains(Loaded(name, text, "--columns vx=fx").result.err, {"has no column 'vx'"}));
    EXPECT_TRUE(
        contains(Loaded(name, text, "--columns fx=wx").result.err, {"reads no column 'wx'"}));
  }
  for (const char* clean :
       {",x,y\n0,1,2\n", "x,y,vx,vy,count,sx,sy,note\n1,2,0,0,0,0,0,hello\n", "x,y\n1,2\n1e9,5\n"})
    EXPECT_EQ(Loaded("a.csv", clean, "--steps 1").result.err, "");
  EXPECT_EQ(Loaded("a.json", R"({"agents": {"A": {"on": [{"x": 1, "y": 2}]}, "B": null}})",
                   "--load-type B")
                .result.number("agents"),
            0);
}

TEST(Loading, MapCoordinatesKeepTheirMetresUnderAnOrigin) {
  const char* pair = "x,y,vx,vy\n612345.25,4987654.2,0,0.1\n612345.25,4987655.5,0,0.1\n";
  EXPECT_TRUE(contains(Loaded("a.csv", pair, "--radius 1.4").result.err,
                       {"a.csv: a float", "the range is 1.4", "--origin"}));
  for (const std::string origin : {"auto", "612000,4987600"}) {
    const Loaded shifted(
        "a.csv", pair,
        "--radius 1.4 --steps 10 --checkpoint c.h5 --record r.toml --origin " + origin);
    EXPECT_EQ(std::pair(shifted.result.number("mean_neighbours"), shifted.result.err),
              std::pair(1.0, std::string()));
    EXPECT_EQ(shifted.run("neighbours --config r.toml --json").json("state_hash"),
              shifted.result.json("state_hash"));
    shifted.run("neighbours --resume c.h5 --steps 50 --save out.csv");
    EXPECT_NEAR(shifted.column("y")[0], 4987659.2, 1e-3);
    EXPECT_EQ(shifted.column("x")[1], 612345.25);
  }
  EXPECT_TRUE(contains(Loaded("a.csv", pair, "--origin 5").result.err, {"X,Y"}));
}

}  // namespace throng::test
