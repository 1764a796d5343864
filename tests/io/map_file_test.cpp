#include "maps.hpp"

#include <png.h>
#include <zlib.h>

namespace throng::test {

TEST(MapFile, TextFormatsAsTheirToolsSaveThem) {
  for (const auto& [text, rows] : std::vector{
           std::pair{"1,2,3\n4,5,6\n", "1 2 3/4 5 6/"},
           {"\xEF\xBB\xBF"
            "1;2,5;\r\n;;\r\n4;5;6\r\n",
            "1 2.5 nan/nan nan nan/4 5 6/"},
           {"# by NumPy\n1.0e+00 2.0e+00\n nan  4\n", "1 2/nan 4/"},
           {",0,1\n0,7,8\n1,9,\n", "7 8/9 nan/"},
           {"\"\",\"V1\",\"V2\"\n\"1\",7,NA\n", "7 nan/"},
           {"\"V1\" \"V2\"\n\"1\" 7 8\n", "7 8/"},
           {"a\tb\nTRUE\tFALSE\n", "1 0/"},
           {"1,2,\n3,4,\n", "1 2/3 4/"},
           {"#N Glider\nx = 3, y = 3, rule = 23/3\nbo$2b\no$3o! the end", "0 1 0/0 0 1/1 1 1/"},

           {"ncols 2\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 0,5\n1,5 2 -9999 4\n",
            "nan 4/1.5 2/"}}) {
    EXPECT_EQ(rows_of(parse_map(text)), rows) << text;
  }
  EXPECT_EQ(parse_map("x=1,y=1,rule=b3/s32:T9,9\no!").rule, "B3/S23");
  EXPECT_EQ(rows_of(parse_map("###  \n#  \n  \n", {{' ', 0}, {'#', 1}})), "1 1 1/1 0 0/");
  for (const char* text :
       {"##E\n#..\n", "\n  ##E  \r\n  #..\r\n\r\n", "#,#,E\n#,.,.\n", "1 1 2\n1 0 0"})
    EXPECT_EQ(rows_of(parse_map(text, room_legend())), "1 1 2/1 0 0/") << text;
}

TEST(MapFile, BadMapsAreRefusedWithFileAndLine) {
  const std::string head = "ncols 3\nnrows 2\nxllcorner 0\nyllcorner 0\n";
  for (const auto& [text, cause] :
       std::vector{std::pair<std::string, const char*>{"###\n#.\n###", "m, line 2: it has 2 cells"},
                   {"###\n\n#?#", "m, line 3: '?' in column 2"},
                   {"0,1\n0,1,1", "m, line 2: it has 3 cells"},
                   {"0,1\n0,7", "m, line 2, column 2: 7 is no kind"},
                   {head + "0 0 0\n0 0 0", "m, line 5: the header lacks cellsize"},
                   {head + "cellsise 1\n0 0 0", "m, line 5: 'cellsise' is no key"},
                   {head + "cellsize 1\n0 0\n0 0 0 0", "m, line 6: it has 2 values"},
                   {head + "cellsize 1\n0 0\n0 0\n0 0", "m, line 6: it has 2 values"},
                   {head + "cellsize 1\n0 0 0\n", "m, line 6: the grid has 1 rows"},
                   {head + "dx 1\ndy 2\n0 0 0\n0 0 0", "must be square"},
                   {"ncols 100000\nnrows 100000\n", "m, line 1: the map has 100000 x 100000 cells"},
                   {"x = 2, y = 1\n3o!", "m, line 2: the pattern leaves"},
                   {"x = 2, y = 1\no", "cut off"},
                   {" \n", "it is empty"}}) {
    EXPECT_TRUE(
        contains(message_of([&, &bad = text] { parse_map(bad, room_legend(), "m"); }), {cause}));
  }
  Field<std::uint8_t> field(quickest_executor(), "f", Lattice::bounded(2, 1));
  EXPECT_TRUE(contains(message_of([&] { assign(field, parse_map("1,256")); }),
                       {"line 1, column 2", "0 to 255"}));
  EXPECT_TRUE(contains(message_of([&] { assign(field, parse_map("NA,2")); }), {"no data"}));
  EXPECT_EQ(sum(field), 0);
}

TEST(MapFile, AFieldComesBackFromEachFormatWithItsCoordinates) {
  const Folder folder;
  const MapFile map = parse_map(
      "ncols 3\nnrows 2\nxllcenter 500005\nyllcenter 4000005\ncellsize 10\nnodata_value -1\n1 0.1 "
      "-9999\n4 -1 6\n");
  EXPECT_EQ(map.corner, (Vec2d{500000, 4000000}));
  EXPECT_EQ(map.values.at(map.grid().cell_at(Vec2d{500029, 4000009} - map.corner)), 6);
  Field<float> field(Executor(), "f", map.grid().lattice());
  assign(field, map, 5.F);
  for (const char* name : {"f.asc", "f.npy", "f.vti"})
    write_map(folder.path(name), to_map(field, map.grid()));
  EXPECT_EQ(folder.read("f.asc"),
            "ncols 3\nnrows 2\nxllcorner 500000\nyllcorner 4000000\ncellsize 10\nNODATA_value "
            "-99999\n1 0.1 -9999\n4 5 6\n");
  EXPECT_EQ(read_map(folder.path("f.npy")).values, (std::vector<double>{4, 5, 6, 1, 0.1F, -9999}));
  EXPECT_TRUE(contains(folder.read("f.vti"), {R"(Origin="500000 4000000 0" Spacing="10 10 10")",
                                              "Float32", folder.read("f.npy").substr(128)}));

  using namespace std::string_view_literals;
  const std::string header = "{'descr': '>i2', 'fortran_order': True, 'shape': (2L, 3L), }\n";
  const std::string npy = fmt::format("{}{:c}{:c}{}{}", "\x93NUMPY\1\0"sv, header.size(), 0, header,
                                      "\0\1\0\2\0\3\1\0\0\5\xFF\xFF"sv);
  EXPECT_EQ(rows_of(read_map(folder.write("b.npy", npy))), "1 3 5/2 256 -1/");
  EXPECT_TRUE(
      contains(message_of([&] { read_map(folder.write("b.npy", npy.substr(0, npy.size() - 1))); }),
               {"cut off"}));
}

TEST(MapFile, PicturesGiveTheirLegendsValuesOrTheirGreyLevels) {
  const Folder folder;
  const auto picture = [&](png_uint_32 format, const void* pixels) {
    png_image image{nullptr, PNG_IMAGE_VERSION, 3, 1, format};
    png_image_write_to_file(&image, folder.path("p.png").c_str(), 0, pixels, 0, nullptr);
    return folder.path("p.png");
  };
  const std::uint8_t colours[] = {0, 255, 0, 255, 9, 9, 9, 255, 255, 255, 255, 0},
                     codes[] = {2, 0, 1};
  const std::uint16_t heights[] = {0, 1234, 65535};
  EXPECT_EQ(rows_of(read_map(picture(PNG_FORMAT_RGBA, colours), room_legend())), "2 1 nan/");
  EXPECT_TRUE(contains(message_of([&] { read_map(folder.path("p.png")); }),
                       {"row 1, column 1", "has colours"}));
  EXPECT_EQ(rows_of(read_map(picture(PNG_FORMAT_GRAY, codes), room_legend())), "2 0 1/");
  EXPECT_EQ(rows_of(read_map(picture(PNG_FORMAT_LINEAR_Y, heights))), "0 1234 65535/");
  const std::string whole = folder.read("p.png");
  EXPECT_TRUE(contains(
      message_of([&] { read_map(folder.write("p.png", whole.substr(0, whole.size() - 20))); }),
      {"cut off"}));
}

TEST(MapFile, LabelsAndEmptyEdgesOfAMatrix) {
  for (const auto& [text, rows, doubt] : std::vector{
           std::tuple{"\t\t\n\t1\t\n\t\t\n", "nan nan nan/nan 1 nan/nan nan nan/", ""},
           {"1\t2\n\t\n", "1 2/nan nan/", ""},
           {"1.5,2,\n3,4,\n", "1.5 2/3 4/", "write NA"},
           {",0,1,2\n1,7,7,8\n0,9,9,9\n", "7 7 8/9 9 9/", ""},
           {",3,4\n8,0.5,1.0\n5,2.0,3.0\n", "0.5 1/2 3/", ""},
           {",0,1,\n0,7,8,\n,,,\n1,9,9,\n", "7 8/9 9/", ""},
           {",12,15\n13,14.5,16\n11,9,9\n", "nan 12 15/13 14.5 16/11 9 9/", ""},
           {"y,0,1\n0,7,8\n1,9,9\n", "7 8/9 9/", ""},
           {",0,1\nnorth,7,8\nsouth,9,9\n", "7 8/9 9/", ""},
           {",10,20,30\n5,1,1,1\n15,0,0,0\n", "nan 10 20 30/5 1 1 1/15 0 0 0/", "header=False"},
           {"0,5\n1,5\n2,5\n3,5\n", "0 5/1 5/2 5/3 5/", "index=False"},
           {",1,1\n1,0,1\n1,1,1\n", "nan 1 1/1 0 1/1 1 1/", ""},
           {",0.3,0.7\n0.2,0.1,0.9\n", "nan 0.3 0.7/0.2 0.1 0.9/", ""},
           {"#### heights\n#N/A,2\n3,4\n", "nan 2/3 4/", ""}}) {
    const std::string warned = warnings_of(
        [&, &from = text, &to = rows] { EXPECT_EQ(rows_of(parse_map(from)), to) << from; });
    EXPECT_TRUE(*doubt == 0 ? testing::AssertionResult(warned.empty()) : contains(warned, {doubt}))
        << text << warned;
  }
  for (const char* text :
       {"#DIV/0!,2\n3,4\n", "#REF!;#NAME?\n3;4\n", "Err:502,Err:503\n3,4\n", "-,-\n3,4\n"})
    EXPECT_TRUE(contains(message_of([&] { parse_map(text); }), {"line 1", "not a number"})) << text;
}

TEST(MapFile, ValuesWithoutDataMayHaveBeenRounded) {
  for (const auto& [no_data, cells, rows] :
       std::vector{std::tuple{"-9999.9", "-9999.900390625 -9999.91", "nan -9999.91/"},
                   {"-9999.900390625", "-9999.9 -9999", "nan -9999/"},
                   {"-2147483647", "-2147483648 -2147483646", "nan -2147483646/"},
                   {"-1.7976931348623157e308", "-3.4028235e38 -1e30", "nan -1e+30/"},
                   {"0", "0 1e-60", "nan 1e-60/"}}) {
    EXPECT_EQ(rows_of(parse_map(fmt::format(
                  "ncols 2\nnrows 1\nxllcorner 0\nyllcorner 0\ncellsize 1\nnodata_value {}\n{}\n",
                  no_data, cells))),
              rows);
  }
  EXPECT_TRUE(contains(
      warnings_of([] {
        EXPECT_EQ(parse_map("ncols 1\nnrows 3\nxllcorner 0\nyllcorner 0\ndx 100\ndy 99\n1\n2\n3\n")
                      .cell_size,
                  100);
      }),
      {"100 by 99", "0.03 cells", "gdalwarp"}));
}

TEST(MapFile, AnyValuesComeBackExactly) {
  Dice dice(3);
  const double values[] = {0, 254, 255, -1, 32767, -32768, 0.5, 0.1, 1e300, -0.0, NAN, INFINITY};
  for (int trial = 0; trial < 200; ++trial) {
    MapFile map{2, 3};
    for (int cell = 0; cell < 6; ++cell)
      map.values.push_back(values[dice.between(0, min(11, cell + trial % 12))]);
    const Folder folder;
    write_map(folder.path("m.npy"), map);
    ASSERT_EQ(rows_of(read_map(folder.path("m.npy"))), rows_of(map));
  }
}

TEST(MapFile, ASmallMapGoesIntoPartOfAField) {
  const Folder folder;
  const MapOf<std::uint8_t> map =
      read_map_as<std::uint8_t>(folder.write("m.csv", "1,NA\n3,4\n"), {}, 9);
  Field<float> field(Executor(), "f", Lattice::bounded(3, 3));
  field.fill(7);
  paste(field, map, {1, 0});
  EXPECT_EQ(field.to_host(), (std::vector<float>{7, 1, 9, 7, 3, 4, 7, 7, 7}));
  EXPECT_TRUE(contains(message_of([&] { paste(field, map, {2, 0}); }), {"2 x 2", "3 x 3"}));
  EXPECT_TRUE(contains(message_of<MapTooLarge>([&] {
                         read_map_as<int>(folder.path("m.csv"), {}, 0, {1, 5});
                       }),
                       {"2 x 2"}));
}

TEST(MapFile, LifePatternsAndTheirWorlds) {
  for (const char* text : {"x = 0, y = 0\nbo$2bo$3o!", "!Name: Glider\n!\n.O\n..O\nOOO\n"})
    EXPECT_EQ(rows_of(parse_map(text)), "0 1 0/0 0 1/1 1 1/") << text;
  EXPECT_EQ(rows_of(parse_map("O\n\n.*\n", {}, "a.cells")), "1 0/0 0/0 1/");
  for (const char* text : {"#r 23/36\nx = 1, y = 1\no!",
                           "x = 1, y = 1, h = 0, rule = B36 / S23\no!", "!Rule: B36/S23\nO"})
    EXPECT_EQ(parse_map(text).rule, "B36/S23") << text;
  EXPECT_TRUE(contains(message_of([] { parse_map("#Life 1.06\n0 1\n1 0\n"); }), {"RLE"}));

  const Folder folder;
  folder.write("t.rle", "x = 4, y = 3, rule = B3/S23:T4,4\n4o2$4o!");
  EXPECT_TRUE(contains(folder.run("life --load t.rle").err, {"T4,4", "--size"}));
  EXPECT_EQ(folder.run("life --load t.rle --size 4 --steps 5 --json").number("agents"), 8);
}

TEST(MapFile, ATinyFileThatPromisesMuchIsRefusedBeforeItTakesMemory) {
  const Folder folder;
  std::string png = encode_png({1, 1, {Colour{}}});
  png.replace(20, 4, std::string("\4\0\0\0", 4));
  const uLong sum = crc32(0, reinterpret_cast<const Bytef*>(&png[12]), 17);
  for (int byte = 0; byte < 4; ++byte) png[29 + byte] = static_cast<char>(sum >> (24 - 8 * byte));
  EXPECT_TRUE(
      contains(message_of([&] { read_map(folder.write("cut.png", png)); }), {"ends too soon"}));
  folder.write("wide.rle", "x = 16000, y = 16000\no!");
  EXPECT_TRUE(contains(folder.run("life --load wide.rle").err, {"16000 x 16000", "--size"}));
  folder.write("dot.rle", "x = 1, y = 1\no!");
  const auto memory = [&](const char* flags) {
    return folder.run(std::string("life --size 3000 --steps 0 --json ") + flags)
        .number("peak_bytes");
  };
  EXPECT_LT(memory("--load dot.rle"), memory("") + 2e7);
}

}  // namespace throng::test
