#include <throng/throng.hpp>

#include "support/support.hpp"

#include <png.h>
#ifndef THRONG_WITHOUT_TIFF
#include <tiffio.h>
#endif

namespace throng::test {

MapLegend room_legend() {
  return {{'.', 0, {255, 255, 255}}, {'#', 1, {0, 0, 0}}, {'E', 2, {0, 255, 0}}};
}

std::string rows_of(const MapFile& map) {
  std::string text;
  for (Index cell = 0; cell < std::ssize(map.values); ++cell)
    text += fmt::format("{}{}", map.values[cell], (cell + 1) % map.width == 0 ? '/' : ' ');
  return text;
}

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

#ifndef THRONG_WITHOUT_TIFF
TEST(MapFile, AGeoTiffKeepsItsPlace) {
  const Folder folder;
  TIFF* file = TIFFOpen(folder.path("g.tif").c_str(), "wb");
  std::string name = "tag";
  const TIFFFieldInfo tags[] = {{33550, -1, -1, TIFF_DOUBLE, FIELD_CUSTOM, 1, 1, name.data()},
                                {33922, -1, -1, TIFF_DOUBLE, FIELD_CUSTOM, 1, 1, name.data()},
                                {42113, -1, -1, TIFF_ASCII, FIELD_CUSTOM, 1, 0, name.data()}};
  TIFFMergeFieldInfo(file, tags, 3);
  for (const auto& [tag, value] : std::vector{std::pair{TIFFTAG_IMAGEWIDTH, 2},
                                              {TIFFTAG_IMAGELENGTH, 3},
                                              {TIFFTAG_BITSPERSAMPLE, 16},
                                              {TIFFTAG_SAMPLEFORMAT, SAMPLEFORMAT_INT},
                                              {TIFFTAG_ROWSPERSTRIP, 2},
                                              {TIFFTAG_COMPRESSION, COMPRESSION_LZW},
                                              {TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK}})
    TIFFSetField(file, tag, value);
  const double scale[] = {30, 30, 0}, tie[] = {0, 0, 0, 1000, 5090, 0};
  TIFFSetField(file, 33550, 3, scale);
  TIFFSetField(file, 33922, 6, tie);
  TIFFSetField(file, 42113, "-7");
  std::int16_t rows[3][2] = {{1, 2}, {-7, -300}, {5, 6}};
  for (int y = 0; y < 3; ++y) TIFFWriteScanline(file, rows[y], y, 0);
  TIFFClose(file);
  const MapFile map = read_map(folder.path("g.tif"));
  EXPECT_EQ(rows_of(map), "5 6/nan -300/1 2/");
  EXPECT_EQ(map.corner, (Vec2d{1000, 5000}));
  EXPECT_EQ(map.cell_size, 30);
}
#endif

}  // namespace throng::test
