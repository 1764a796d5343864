#include <throng/io/flame.hpp>

#include "support/support.hpp"

namespace throng::test {

Table read_flame(const Folder& folder, const std::string& text, const std::string& type = "") {
  const std::vector<WantedColumn> wanted = {optional_column<Id>("id"), required_column<float>("x"),
                                            required_column<float>("y"),
                                            optional_column<float>("vx")};
  return text.starts_with('<') ? read_flame_xml(folder.write("0.xml", text), wanted, type)
                               : read_flame_json(folder.write("0.json", text), wanted, type);
}

TEST(Flame, StatesReadAsTheirToolsAndPeopleWriteThem) {
  const Folder folder;
  for (
      const char* text :
      {"<states><itno>0</itno><environment><x>9</x></environment><xagent><name>A</name><id>4</"
       "id><X> 1.5f </X><y>2</y><z>3</z></xagent></states>",
       "<states><xagent><name>B</name><q>1</q></xagent><xagent><name>A</name><state>default</"
       "state><_id>4</_id><position>1.5, 2, 3</position></xagent></states>",
       R"({"config": {"a": [[1]]}, "agents": {"A": {"idle": [], "busy": [{"_id": 4, "x": 1.5, "y": 2, "more": [1, 2]}]}}, "stats": {}})",
       R"({"agents": {"A": {"default": [{"_id": 9, "id": 4, "location": [1.5, 2.0]}]}, "B": {"default": [{}]}}})"}) {
    const Table table = read_flame(folder, text, "A");
    EXPECT_EQ(table.ids(), std::vector<Id>{4}) << text;
    EXPECT_EQ(table.get<float>("x"), std::vector<float>{1.5});
    EXPECT_EQ(table.get<float>("y"), std::vector<float>{2});
    EXPECT_FALSE(table.has("vx"));
  }
}

TEST(Flame, FaultsNameTheLineAndTheVariable) {
  const Folder folder;
  const std::string one = "<states><xagent><name>A</name><x>1</x><y>2</y></xagent>\n";
  for (const auto& [text, cause] : std::vector{
           std::pair<std::string, std::string>{
               one + "<xagent><name>A</name><x>1,5</x></xagent></states>", "line 2, variable 'x'"},
           {one + "<xagent><name>A</name><x>1</x></xagent></states>",
            "line 2: the agent has no variable 'y'"},
           {one + "<xagent><name>B</name></xagent></states>", "A, B; choose one with --load-type"},
           {one + "<xagent>", "cut off"},
           {"<net/>", "<states>"},
           {"", "empty"},
           {"{}", "no \"agents\""},
           {"{\"agents\": [1]}", "laid out"},
           {"{\"agents\": {\"A\": {\"s\": [\n{\"x\": \"far\"}]}}}", "line 2, variable 'x': 'far'"},
           {std::string(1000000, '['), "not JSON"}}) {
    EXPECT_TRUE(contains(message_of([&, &text = text] { read_flame(folder, text); }), {cause}));
  }
}

}  // namespace throng::test
