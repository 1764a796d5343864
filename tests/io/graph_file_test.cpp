#include <throng/io/graph_file.hpp>

#include "support/support.hpp"

#include <set>

namespace throng::test {

std::string graph_in(const std::string& path) {
  const GraphFile graph = read_graph(path);
  std::string text = std::to_string(graph.ids.size());
  for (const auto& [from, to] : graph.links)
    text += fmt::format(" {}-{}", graph.ids[from], graph.ids[to]);
  return text;
}

TEST(GraphFile, EdgeListsReadAlikeHoweverTheyAreSaved) {
  const Folder folder;
  for (const char* text :
       {"# Directed graph\n# FromNodeId\tToNodeId\n7\t4000000000\n3\t7\n",
        "7 4000000000 0.5\r\n\r\n3 7 1", "\xEF\xBB\xBFsource,target\n7,4000000000\n3,7\n",
        "% konect\n\"7\";\"4000000000\"\n 3 ; 7 # last\n"}) {
    EXPECT_EQ(graph_in(folder.write("g.txt", text)), "3 7-4000000000 3-7") << text;
  }
  ASSERT_EQ(std::system(("gzip '" + folder.path("g.txt") + "'").c_str()), 0);
  EXPECT_EQ(graph_in(folder.path("g.txt.gz")), "3 7-4000000000 3-7");
  const std::string cut = folder.write("cut.gz", folder.read("g.txt.gz").substr(0, 40));
  EXPECT_TRUE(contains(message_of([&] { read_graph(cut); }), {"gzip", "cut off"}));
}

TEST(GraphFile, MatrixMarketKeepsLoneVerticesAndDropsZeros) {
  const Folder folder;
  EXPECT_EQ(graph_in(folder.write("g.mtx",
                                  "%%MatrixMarket matrix coordinate real symmetric\n% note\n5 5 "
                                  "3\n2 1 1.5\n3 1 0\n4 2 -1e-3\n")),
            "5 2-1 4-2");
}

TEST(GraphFile, FaultsNameTheLine) {
  const Folder folder;
  const std::string banner = "%%MatrixMarket matrix coordinate pattern general\n";
  for (const auto& [text, cause] :
       std::vector{std::pair<std::string, std::string>{"1 2\n3\n", "line 2"},
                   {"1 2\n3 -4\n", "column 2"},
                   {"# nothing\n", "no edge"},
                   {banner + "2 3 0\n", "square"},
                   {banner + "2 2 2\n1 2\n", "cut off"},
                   {banner + "2 2 1\n0 1\n", "line 3"},
                   {"%%MatrixMarket matrix array real general\n", "coordinate"}}) {
    const std::string path = folder.write("g.txt", text);
    EXPECT_TRUE(contains(message_of([&] { read_graph(path); }), {"g.txt", cause}));
  }
}

/// The graph, and then whatever was said on standard error.
std::string graph_from(const std::string& text, const std::vector<std::string>& columns = {}) {
  const Folder folder;
  testing::internal::CaptureStderr();
  std::string result;
  try {
    const GraphFile graph = read_graph(folder.write("g.txt", text), columns);
    const auto name = [&](Index vertex) {
      return graph.names.empty() ? std::to_string(graph.ids[vertex]) : graph.names[vertex];
    };
    result = std::to_string(graph.ids.size());
    for (const auto& [from, to] : graph.links)
      result += fmt::format(" {}-{}", name(from), name(to));
  } catch (const InputError& error) {
    result = error.what();
  }
  return result + testing::internal::GetCapturedStderr();
}

TEST(GraphFile, TheHeaderSaysWhichColumnsAreTheVertices) {
  for (const char* text :
       {",p1,p2,beta\n0,5,6,1.0\n1,6,1200,1.0\n", "\tFrom\tTo\n0\t5\t6\n1\t6\t1200\n",
        "Time i j\n20 5 6\n40 6 1200\n", "# t i j\n20 5 6\n40 6 1200\n",
        "weight;Target ID;Source ID\n0,5;6;5\n1,5;1200;6\n", "source,target\n5,6\n6,\"1,200\"\n",
        "Contacts in 2020\nday,person1,person2,note\n1,5,6,\"a, b\"\n2,6,1200,\n",
        "\"from\" \"to\"\n\"1\" 5 6\n\"2\" 6 1200\n",
        "\"\",\"V1\",\"V2\"\n\"1\",5,6\n\"2\",6,1200\n", ",0,1\n0,5,6\n1,6,1200\n",
        "time,caller,callee\n1,5,6\n2,6,1200\n", "5 6 {'weight': 1, 'kind': 'a'}\n6 1200 {}\n",
        "5\t6 0,5\n6,1200 # note\n", "Id,Source,Target,Start,End\n0,5,6,1,2\n1,6,1200,3,4\n",
        "source,target\n5,6,\n6,1200,\n"})
    EXPECT_EQ(graph_from(text), "3 5-6 6-1200") << text;
  const std::string vague = "who,whom,where\n1,2,3\n";
  EXPECT_TRUE(contains(graph_from(vague), {"2 1-2", "'who' and 'whom'", "--graph-columns"}));
  EXPECT_EQ(graph_from(vague, {"WHERE", "who"}), "2 3-1");
  EXPECT_EQ(graph_from(vague, {"2", "3"}), "2 2-3");
  EXPECT_TRUE(contains(graph_from(vague, {"who", "why"}), {"who, whom, where"}));
  EXPECT_TRUE(contains(graph_from("20 1 2\n20 2 3\n40 3 1\n60 1 3\n80 2 1\n"),
                       {"may be a time", "--graph-columns 2,3"}));
}

TEST(GraphFile, VerticesMayHaveNames) {
  for (const char* text :
       {"Ann Lee,bo\nbo,cy\n", "source,target\nAnn Lee,bo\nbo,cy\n",
        "\"Ann Lee\" bo 0.5\nbo cy 1\n", "who\twhom\tweight\nAnn Lee\tbo\t1\nbo\tcy\t2\n"})
    EXPECT_EQ(graph_from(text), "3 Ann Lee-bo bo-cy") << text;
  EXPECT_TRUE(contains(graph_from("from,to\n(id),(id)\n1,2\n"), {"line 2", "heading"}));
  EXPECT_TRUE(contains(graph_from("from,to\nbo,\"a\nb,c\"\n"), {"line 2", "quote"}));
  EXPECT_EQ(graph_from("a,b\nb,c\n"), "3 a-b b-c");
  EXPECT_TRUE(contains(graph_from("person,friend\nann,bo\n"),
                       {"is taken for an edge", "--graph-columns person,friend"}));
  EXPECT_EQ(graph_from("person,friend\nann,bo\n", {"person", "friend"}), "2 ann-bo");
  EXPECT_TRUE(contains(graph_from("1,2\n3,x\n"), {"line 2", "column 2"}));
}

TEST(GraphFile, OtherFormatsAreReadOrRefusedByName) {
  EXPECT_EQ(graph_from("% bip unweighted\n% 3 2 2\n1 1\n2 1\n2 2\n"), "4 1-3 2-3 2-4");
  EXPECT_EQ(graph_from("%%MatrixMarket matrix coordinate real general\n% 4 4 2\n2 1 1\n3 2 1\n"),
            "4 2-1 3-2");
  EXPECT_EQ(graph_from("% METIS\n4 2\n2 4\n1\n\n1\n"), "4 1-2 1-4");
  EXPECT_EQ(graph_from("3 2 011\n9 2 5\n9 1 5 3 7\n9 2 7\n"), "3 1-2 2-3");
  EXPECT_TRUE(contains(graph_from("3 4\n1 2\n2 3\n3 1\n1 3\n"),
                       {"3 1-2 2-3 3-1 1-3", "numbers of vertices"}));
  for (const auto& [text, name] : std::vector{std::pair{"0 1 0\n1 0 1\n0 1 0\n", "dense"},
                                              {",a,b,c\na,0,2.5,0\nb,2.5,0,1\nc,0,1,0\n", "dense"},
                                              {"<?xml version='1.0'?>\n<graphml>", "GraphML"},
                                              {"<gexf>", "GEXF"},
                                              {"graph [\n node [ id 1 ]", "GML"},
                                              {"*Vertices 2\n1 a", "Pajek"},
                                              {"digraph G {\n1 -> 2", "DOT"},
                                              {"c x\np edge 2 1\ne 1 2", "DIMACS"},
                                              {"{\"nodes\": []}", "JSON"},
                                              {"0 1 2 3\n1 2\n2 3\n", "adjacency list"}})
    EXPECT_TRUE(contains(graph_from(text), {name}));
}

struct Unlinked {
  Index age = 0;
  THRONG_AGENT(age)
};

TEST(GraphFile, AHeaderAloneIsALayerWithoutLinksAmongAgentsAndNoGraphByItself) {
  const Folder folder;
  Simulation simulation(1);
  Population<Unlinked> people(simulation);
  people.add(std::vector<Unlinked>(3));
  for (const char* text : {"source,target\n", "from;to;weight\r\n\r\n", "p1\tp2"}) {
    const std::string path = folder.write("layer.csv", text);
    const GraphFile layer = read_graph(path, people);
    EXPECT_EQ(layer.ids, (std::vector<Id>{0, 1, 2})) << text;
    EXPECT_TRUE(layer.links.empty()) << text;
    EXPECT_TRUE(contains(message_of([&] { read_graph(path); }), {"no edge"})) << text;
  }
  for (const char* text : {"# nothing\n", "Contacts at school\n"}) {
    const std::string path = folder.write("layer.csv", text);
    EXPECT_TRUE(contains(message_of([&] { read_graph(path, people); }), {"layer.csv"})) << text;
  }
}

TEST(GraphFile, RandomEdgeListsAreTakenForNothingElse) {
  Dice dice(3);
  for (int trial = 0; trial < 200; ++trial) {
    std::string text, links;
    std::set<int> vertices;
    const int highest = dice.between(20, 60);
    for (int edge = dice.between(10, 19); edge > 0; --edge) {
      const int from = dice.between(0, highest), to = dice.between(0, highest);
      text += fmt::format("{} {}{}\n", from, to,
                          trial % 2 == 0 ? "" : fmt::format(" {}", dice.between(1, 30)));
      links += fmt::format(" {}-{}", from, to);
      vertices.insert({from, to});
    }
    ASSERT_EQ(graph_from(text), std::to_string(vertices.size()) + links) << text;
  }
}

}  // namespace throng::test
