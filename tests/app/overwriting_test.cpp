#include "support/support.hpp"

#include <map>

namespace throng::test {

TEST(Overwriting, NoOutputReplacesAnInput) {
  const Folder folder;
  const std::map<std::string, std::string> inputs = {
      {"hall.csv", "1,1,1,1\n1,0,0,2\n1,1,1,1\n"},
      {"edges.csv", "source,target\n0,1\n1,2\n"},
      {"birds_000010.csv", "x,y\n1,1\n"},
      {"run.toml", "steps = 2\n"},
      {"a.net.xml", R"(<net><edge id="a"><lane speed="10" length="100"/></edge></net>)"},
      {"a.rou.xml", R"(<routes><trip id="t" depart="0" from="a" to="a"/></routes>)"}};
  for (const auto& [name, text] : inputs) folder.write(name, text);
  std::filesystem::create_symlink("hall.csv", folder.path("soft.csv"));
  std::filesystem::create_hard_link(folder.path("hall.csv"), folder.path("hard.csv"));
  folder.run("crowd --map hall.csv --agents 2 --steps 1 --checkpoint c.h5");
  const std::string crowd = "crowd --map hall.csv --agents 2 ",
                    traffic = "traffic --network a.net.xml --routes a.rou.xml ";
  for (const std::string& command : std::vector<std::string>{
           crowd + "--track hall.csv", crowd + "--log ./hall.csv", crowd + "--save soft.csv",
           crowd + "--track hard.csv", crowd + "--replicates 2 --out hall.csv",
           "crowd --sweep map=hall.csv --out hall.csv", "crowd --resume c.h5 --save hall.csv",
           "epidemic --graph edges.csv --save edges.csv",
           "boids --load birds_000010.csv --frames birds.csv",
           "boids --config run.toml --record run.toml", traffic + "--save a.rou.xml",
           traffic + "--trips a.rou.xml", traffic + "--dot a.net.xml"}) {
    const auto result = folder.run(command + " --steps 12");
    EXPECT_EQ(result.status, 2) << command;
    EXPECT_TRUE(contains(result.err, {"an input", "another name"})) << command;
    for (const auto& [name, text] : inputs) ASSERT_EQ(folder.read(name), text) << command;
  }
  EXPECT_EQ(folder.run("boids --load birds_000010.csv --save birds_000010.csv --steps 1").status,
            0);
}

}  // namespace throng::test
