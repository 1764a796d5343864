#include <throng/io/csv.hpp>

#include <support/support.hpp>

namespace throng::test {
namespace {

Table read_sample(const std::string& bytes) {
  const Folder folder;
  return read_csv(
      folder.write("sample.csv", bytes),
      {optional_column<Id>("id"), required_column<float>("x"), required_column<Index>("n")});
}

std::string widened(const std::string& ascii, int width, bool big_endian) {
  std::string bytes;
  for (const char letter : ascii) {
    bytes.append(width, '\0');
    bytes[bytes.size() - (big_endian ? 1 : width)] = letter;
  }
  return bytes;
}

}  // namespace

TEST(Csv, TablesAsPeopleSaveThemReadLikeCleanOnes) {
  const std::string clean = "id,x,n\n7,1.5,-2\n3,-0.25,1000\n";
  const std::vector<std::string> files = {
      clean,
      "\xEF\xBB\xBF" + clean,
      "\xFF\xFE" + widened(clean, 2, false),
      "\xFE\xFF" + widened(clean, 2, true),
      widened(clean, 2, false),
      std::string("\xFF\xFE\0\0", 4) + widened(clean, 4, false),
      "id,x,n\r\n7,1.5,-2\r\n3,-0.25,1000",
      "id,x,n\r7,1.5,-2\r3,-0.25,1000\r\x1A",
      "sep=;\nid;x;n\n7;1,5;-2\n3;-0,25;1000\n",
      "id\tx\tn\n7\t1,5\t-2\n3\t-0,25\t1000\n",
      "\"id\",\"x\",\"n\"\n\"7\",\"1,5\",\"-2\"\n\"3\",\"-0,25\",\"1000\"\n",
      "N , Note, X ,ID\n-2,\"a, \"\"b\"\"\nc\", +1.5 ,7\n1e3,caf\xE9,-.25,3.0\n",
      "Run 4: x, and so on\n\n,,\nid,x,n,,\n\n7,1.5,-2,,\n,,,,\n3,-0.25,1000\n\n",
      "id,x,n\n7,1.5,-2\n# checked\n3,\u22120.25,1000\xC2\xA0\n",
      "# id x n\n7.0e+00  1.5 -2\n  3 -0.25 1000 \n",
      ",id,x,n\n0,7,1.5,-2\n,id,x,n\n1,3,-0.25,1000\n",
  };
  for (const std::string& bytes : files) {
    SCOPED_TRACE(bytes);
    const Table table = read_sample(bytes);
    EXPECT_EQ(table.ids(), (std::vector<Id>{7, 3}));
    EXPECT_EQ(table.get<float>("x"), (std::vector<float>{1.5, -0.25}));
    EXPECT_EQ(table.get<Index>("n"), (std::vector<Index>{-2, 1000}));
  }
}

TEST(Csv, NumbersRowsThatHaveNoId) {
  EXPECT_EQ(read_sample("x,n\n1,1\n2,2\n").ids(), (std::vector<Id>{0, 1}));
  EXPECT_EQ(read_sample("x,n\n").rows(), 0);
}

TEST(Csv, NamesWhatIsWrongAndWhere) {
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"", "empty"},
      {" \n\n", "empty"},
      {"id,x\n1,2\n", "no column 'n'"},
      {"1,2,3\n", "no column 'x'"},
      {"x,n,X\n1,2,3\n", "'x' twice"},
      {"x,n\n1,2\n\nabc,2\n", "line 4, column 'x': 'abc'"},
      {"x,n\n1,2.5\n", "line 2, column 'n': '2.5' is not a whole number"},
      {"x,n\n1,99999999999\n", "line 2, column 'n'"},
      {"x,n\n1e60,1\n", "line 2, column 'x'"},
      {"x,n\n#N/A,1\n", "line 2, column 'x'"},
      {"id,x,n\n-1,1,1\n", "line 2, column 'id'"},
      {"x,n\n1\n", "line 2, column 'n': the value is missing"},
      {"x,n\n1,5,2\n", "line 2, column 3"},
      {"x,n\n\"1,2\n", "line 2: a quote"},
      {"x,n\n1,\"1,000\"\n", "thousands"},
      {"x;n\n1;1.000\n", "thousands"},
      {"x;n\n1,5;1.000\n", "one decimal mark"},
      {"id,x,n\n4,1,1\n2,1,1\n4,1,1\n", "line 4, column 'id': duplicate id 4"},
      {std::string("PK\3\4\0\0\0", 7), "not a text file"},
      {std::string("\xFF\xFEx\0,", 5), "cut off"},
  };
  for (const auto& each : cases) {
    EXPECT_TRUE(
        contains(message_of([&] { read_sample(each.first).ids(); }), {"sample.csv", each.second}));
  }
}

TEST(Csv, AnyBytesGiveATableOrAnInputError) {
  Dice dice(9);
  const std::string alphabet = ",;\t\"\n\r .-e#019xn\xFF\xE2";
  int read = 0;
  for (int i = 0; i < 3000; ++i) {
    std::string bytes = "id,x,n\n7,1.5,-2\n3,\"0.25\",10\n";
    for (int edits = dice.between(1, 4); edits > 0; --edits) {
      bytes[dice.bits() % bytes.size()] = alphabet[dice.bits() % alphabet.size()];
    }
    read += message_of([&] { read_sample(bytes); }) == "nothing was thrown" ? 1 : 0;
  }
  EXPECT_GT(read, 100);
  EXPECT_LT(read, 2900);
}

TEST(Csv, NumbersRoundTrip) {
  Dice dice(10);
  std::vector<float> floats = {7.038531e-26F, 1e-45F, -0.0F};
  std::vector<double> doubles = {5e-324, 1.234, 1e300};
  while (floats.size() < 20000) {
    floats.push_back(
        detail::bit_cast<float>(static_cast<std::uint32_t>(dice.bits()) & ~(1U << 23)));
    doubles.push_back(detail::bit_cast<double>(dice.bits() & ~(1ULL << 52)));
  }
  Table table;
  table.add("f", floats);
  table.add("d", doubles);
  const Folder folder;
  write_csv(folder.path("t.csv"), table);
  const Table back =
      read_csv(folder.path("t.csv"), {required_column<float>("f"), required_column<double>("d")});
  EXPECT_EQ(back.get<float>("f"), floats);
  EXPECT_EQ(back.get<double>("d"), doubles);
  EXPECT_TRUE(std::signbit(back.get<float>("f")[2]));
}

TEST(Csv, ShortDecimalsAreRoundedAsTheCLibraryDoes) {
  Dice dice(11);
  // The doubles nearest to the first two lie halfway between floats, though they do not.
  std::vector<std::string> numbers = {
      ".38932104408741", ".71986523270607", "16777217", "-0", "5.", ".5"};
  while (numbers.size() < 20000) {
    std::string digits = std::to_string(dice.bits()).substr(0, dice.between(1, 17));
    numbers.push_back(digits.insert(dice.bits() % digits.size(), "."));
  }
  std::string text = "f,d\n";
  for (const std::string& number : numbers) text.append(number + ",").append(number + "\n");
  const Folder folder;
  const Table table = read_csv(folder.write("t.csv", text),
                               {required_column<float>("f"), required_column<double>("d")});
  for (std::size_t i = 0; i < numbers.size(); ++i) {
    ASSERT_EQ(table.get<float>("f")[i], std::strtof(numbers[i].c_str(), nullptr)) << numbers[i];
    ASSERT_EQ(table.get<double>("d")[i], std::strtod(numbers[i].c_str(), nullptr)) << numbers[i];
  }
}

TEST(Csv, ALargeTableKeepsItsOrderLinesAndFirstFault) {
  constexpr Index rows = 300000;
  std::string middle;
  for (Index row = 0; row < rows; ++row) middle += "12," + std::to_string(row) + "\n";
  const Table table = read_sample("x,n\n" + middle);
  ASSERT_EQ(table.rows(), rows);
  const auto& numbers = table.get<Index>("n");
  for (Index row = 0; row < rows; ++row) {
    ASSERT_EQ(numbers[row], row);
    ASSERT_EQ(table.lines()[row], row + 2);
  }
  const auto fault = [&](const std::string& first, const std::string& last) {
    return message_of([&] { read_sample("x,n\n" + first + middle + last); });
  };
  EXPECT_TRUE(contains(fault("\n", "b,1"), {"line 300003, column 'x': 'b'"}));
  EXPECT_TRUE(contains(fault("a,1\n", "b,1"), {"line 2, column 'x': 'a'"}));
  std::replace(middle.begin(), middle.end(), ',', ';');
  EXPECT_TRUE(contains(message_of([&] { read_sample("x;n\n1,5;1\n" + middle + "1.5;1"); }),
                       {"line 2", "line 300003", "one decimal mark"}));
}

TEST(Csv, NamesStayTextInASpreadsheet) {
  Table table;
  table.add("=1+1", std::vector<Index>{1});
  table.add("a,\"b\"", std::vector<Index>{2});
  const Folder folder;
  write_csv(folder.path("t.csv"), table);
  EXPECT_EQ(folder.read("t.csv"), "\"'=1+1\",\"a,\"\"b\"\"\"\n1,2\n");
}

}  // namespace throng::test
