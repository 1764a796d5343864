#include <throng/io/csv.hpp>
#include <throng/io/flame.hpp>
#include <throng/io/graph_file.hpp>
#include <throng/io/map_file.hpp>
#include <throng/io/sumo.hpp>

#include "support/support.hpp"

#include <cstdlib>

namespace throng::test {

/// Damages `sample` in many ways. Each must be read or refused; anything else fails the test.
/// THRONG_FUZZ_ROUNDS asks for more of them.
void fuzz(const std::string& sample, const std::function<void(const std::string& path)>& read) {
  const char* wanted = std::getenv("THRONG_FUZZ_ROUNDS");
  const int rounds = wanted != nullptr ? std::stoi(wanted) : 1500;
  const std::string pieces[] = {"\"", ",",    ";",   "\n", "<", ">", "{",        "}", "[", "]",
                                "-",  "1e99", "nan", "0",  ":", " ", "\xFF\xFE", "#", "%", "."};
  const Folder folder;
  read(folder.write("sample", sample));
  Dice dice(sample.size());
  int refused = 0;
  for (int round = 0; round < rounds; ++round) {
    std::string text = sample;
    for (int harm = dice.between(1, 3); harm > 0; --harm) {
      const auto somewhere = [&] { return dice.bits() % (text.size() + 1); };
      const std::string piece = dice.chance(0.6)   ? pieces[dice.bits() % std::size(pieces)]
                                : dice.chance(0.7) ? text.substr(somewhere(), dice.between(0, 40))
                                                   : std::string(1, static_cast<char>(dice.bits()));
      text.replace(somewhere(), dice.chance(0.02) ? text.size() : dice.between(0, 3), piece);
    }
    try {
      read(folder.write("sample", text));
    } catch (const InputError&) {
      ++refused;
    }
  }
  EXPECT_GT(refused, rounds / 10);
  EXPECT_LT(refused, rounds);
}

TEST(Fuzz, AgentFiles) {
  const std::vector<WantedColumn> wanted = {optional_column<Id>("id"), required_column<float>("x"),
                                            optional_column<Index>("y")};
  fuzz("title\nid;\"x\";y;note\n1;2,5;3;\"a\"\"b\"\r\n\n# c\n2;1e3;-4;\n",
       [&](const auto& path) { read_csv(path, wanted).ids(); });
  fuzz(
      "<states><xagent><name>A</name><id>1</id><pos>1, "
      "2</pos></xagent>\n<xagent><name>A</name><id>2</id><x>1f</x><y>3</y></xagent></states>",
      [&](const auto& path) { read_flame_xml(path, wanted).ids(); });
  fuzz(
      R"({"stats": {"n": [1]}, "agents": {"A": {"s": [{"_id": 1, "pos": [1.5, 2]}, {"_id": 2, "x": 1, "y": true}]}}})",
      [&](const auto& path) { read_flame_json(path, wanted).ids(); });
}

TEST(Fuzz, Maps) {
  const auto read = [](const std::string& path) {
    const MapFile map = read_map(path);
    ASSERT_EQ(std::ssize(map.values), map.grid().lattice().cells());
  };
  fuzz("ncols 3\nnrows 2\nxllcenter 5\nyllcorner 1\ncellsize 2\nNODATA_value -1\n1 2 3\n4 -1 6\n",
       read);
  fuzz(",0,1\n0,1.5,\n1,2,\"3\"\n", read);
  fuzz("#C a\nx = 3, y = 3, rule = B3/S23\nbob$2bo$3o!\n", read);
  fuzz("####\n#..#\n####\n", [](const auto& path) { read_map(path, {{'.', 0}, {'#', 1}}); });
  const Folder folder;
  write_map(folder.path("a.npy"), MapFile::filled({3, 2}, 7));
  fuzz(folder.read("a.npy"), read);
}

TEST(Fuzz, Graphs) {
  fuzz("# c\nfrom,to\n1 2\n2,30 0.5\n", [](const auto& path) { read_graph(path); });
  fuzz("%%MatrixMarket matrix coordinate real general\n3 3 2\n1 2 1.5\n3 1 0\n",
       [](const auto& path) { read_graph(path); });
}

TEST(Fuzz, SumoFiles) {
  const std::string net =
      R"(<net><edge id="a"><lane speed="9" length="30" allow="bus passenger" shape="0,0 1,1"/></edge>
    <edge id="b"><lane speed="9" length="30"/></edge><tlLogic id="j" offset="1"><phase duration="5" state="Gr"/></tlLogic>
    <connection from="a" to="b" fromLane="0" toLane="0" tl="j" linkIndex="1"/></net>)";
  const std::string routes =
      R"x(<routes><vTypeDistribution id="d"><vType id="t" vClass="bus" length="9"/></vTypeDistribution>
    <route id="r" edges="a b"/><vehicle id="v" route="r" type="d" depart="0:0:1"/><flow id="f" from="a" to="b" end="9" period="exp(2)"/>
    <flow id="g" route="r" number="3" probability="0.5"/></routes>)x";
  const Folder folder;
  fuzz(net, [&, whole = folder.write("r.xml", routes)](const auto& path) {
    read_sumo(path, {whole}, {});
  });
  fuzz(routes,
       [&, whole = folder.write("n.xml", net)](const auto& path) { read_sumo(whole, {path}, {}); });
}

}  // namespace throng::test
