#include "support/support.hpp"

#include <fstream>
#include <sstream>

namespace throng::test {

/// Runs the generator on one of the tests' models, with `from` replaced by `to` in one of its
/// files.
Folder::Result generate_with(const Folder& folder, const std::string& changed,
                             const std::string& from, const std::string& to) {
  for (const char* name : {"XMLModelFile.xml", "functions.c"}) {
    std::ostringstream bytes;
    bytes << std::ifstream(std::filesystem::path(__FILE__).parent_path() / "models/conditions" /
                           name)
                 .rdbuf();
    std::string text = bytes.str();
    folder.write(name, name == changed ? text.replace(text.find(from), from.size(), to) : text);
  }
  return folder.run("xmml XMLModelFile.xml -o made");
}

TEST(XmmlGenerator, RefusesWhatIsWrongOrNotSupportedWithItsLine) {
  const Folder folder;
  for (const auto& [from, to, cause] : std::vector{
           std::tuple{"<gpu:partitioningNone/>", "<gpu:partitioningGraphEdge/>",
                      "no graph messages"},
           {"<gpu:functionFiles>", "<gpu:graphs/><gpu:functionFiles>", "no static graphs"},
           {"<name>laps</name>", "<name>laps; int evil</name>", "only letters"},
           {"<name>laps</name>", "<name>class</name>", "reserved"},
           {"<name>laps</name>", "<name>id</name>", "second time"},
           {"<type>short</type>", "<type>std::string</type>", "neither"},
           {"(DISTANCE + 0)", "system(x)", "only numbers"},
           {"(DISTANCE + 0)", "1) || (1", "only numbers"},
           {"<operator>*", "<operator>;", "no operator"},
           {"<defaultValue>7", "<defaultValue>7}", "no number"},
           {"functions.c", "functions.c\"&#10;#error", "relative path"},
           {"functions.c", "none.c", "no such file"},
           {"<messageName>call", "<messageName>cry", "no such message"},
           {"<nextState>resting", "<nextState>dead", "no such state"},
           {"<gpu:layerFunction><name>run", "<gpu:layerFunction><name>fly", "no such function"},
           {"</xagents>", "", "not XML"}}) {
    const auto result = generate_with(folder, "XMLModelFile.xml", from, to);
    EXPECT_EQ(result.status, 2) << to;
    EXPECT_TRUE(contains(result.err, {"XMLModelFile.xml, line ", cause}));
  }
  const auto result = generate_with(
      folder, "functions.c", "#define",
      "/* cudaFree\n */ void f() { atomicAdd(\"cudaFree\"); }\n#include <GL/glew.h>\n#define");
  EXPECT_TRUE(contains(
      result.err, {"functions.c, line 4: 'atomicAdd': raw CUDA", "line 5: 'GL/glew.h'", "--view"}));
  EXPECT_FALSE(contains(result.err, {"cudaFree"}));
  EXPECT_EQ(folder.names(), (std::vector<std::string>{"XMLModelFile.xml", "functions.c"}));
}

TEST(XmmlGenerator, AModelsNameStaysText) {
  const Folder folder;
  ASSERT_EQ(
      generate_with(folder, "XMLModelFile.xml", "<name>States", "<name>\"}; evil(); //").status, 0);
  EXPECT_TRUE(contains(folder.read("made/model.hpp"), {"about{\"----evil--"}));
}

}  // namespace throng::test
