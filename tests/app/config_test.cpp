#include "app/command_line/config_file.hpp"
#include "support/support.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace throng::test {

std::string entries_of(const std::string& text) {
  std::string all;
  for (const auto& entry : detail::parse_config(text))
    all += fmt::format("{}={};", entry.name, fmt::join(entry.values, "|"));
  return all;
}

TEST(Config, TomlIsReadAsItsSpecificationSays) {
  EXPECT_EQ(entries_of("a = [\n \"x#1\", # note\n 'c:\\n',\n]\nb = []\nc = 1_000\nd = "
                       "\"\\u00E9\\t\\\"\"\ne = false\nf = 0x10\ng = 2.5e-1\n"),
            "a=x#1|c:\\n;b=;c=1000;d=\xC3\xA9\t\";e=false;f=16;g=0.25;");
  for (const auto& [text, cause] : std::vector{std::pair{"a = 1\nb = \"open\n", "line 2"},
                                               {"a = 1\na = 2", "line 2"},
                                               {"[t]\na = 1", "table"},
                                               {"a = [[1]]", "array of arrays"}})
    EXPECT_TRUE(contains(message_of([text = text] { entries_of(text); }), {cause}));
}

TEST(Config, WhatTheFirstReleaseTookOrWroteStillReads) {
  EXPECT_EQ(entries_of("; note\nA = local # caf\xE9\nb = G,M\nc = 'it's \"x\"'\nd = "
                       "18446744073709551615\ne\nf = \"caf\xE9\"\ng = 5:r=2\n"),
            "a=local;b=G|M;c=it's \"x\";d=18446744073709551615;e=true;f=caf\xE9;g=5:r=2;");
}

TEST(Config, AnyTextThatIsRecordedComesBack) {
  Dice dice(1);
  for (int trial = 0; trial < 300; ++trial) {
    std::string text(dice.between(0, 12), ' ');
    for (char& letter : text) letter = static_cast<char>(dice.between(1, 255));
    ASSERT_EQ(detail::parse_config("key = " + detail::toml_string(text)).at(0).values.at(0), text);
  }
}

TEST(Config, ArraysAndSwitchesMustFitTheirFlags) {
  const Folder folder;
  const auto run = [&](const std::string& text) {
    folder.write("c.toml", "steps = 0\n" + text);
    return folder.run("boids --config c.toml --json");
  };
  EXPECT_EQ(
      run("agents = 1_0\npaused = false\nno-undo = false\nsave = []\nset = []").number("agents"),
      10);
  for (const char* text :
       {"agents = 80,000", "agents = [1, 2]", "log = ['a.csv', 'b.csv']", "radius = []"})
    EXPECT_TRUE(contains(run(text).err, {"line 2", "one value"}));
}

}  // namespace throng::test
