// Rasters as GIS tools save them.
#include "maps.hpp"

#ifndef THRONG_WITHOUT_TIFF
#include <tiffio.h>
#endif

namespace throng::test {

TEST(Gis, FilesBesideARasterPlaceIt) {
  const Folder folder;
  write_png(folder.path("p.png"), {1, 2, {{0, 255, 0}, {255, 255, 255}}});
  folder.write("p.pgw", "10,0\r\n0\r\n0\r\n-10\r\n1005\r\n2015\r\n");
  MapFile map = read_map(folder.path("p.png"), room_legend());
  EXPECT_EQ(rows_of(map), "0/2/");
  EXPECT_TRUE(map.corner == (Vec2d{1000, 2000}) && map.cell_size == 10 && map.unit.empty());

  folder.write("p.prj", R"(GEOGCS["GCS_WGS_1984",UNIT["Degree",0.0174532925199433]])");
  EXPECT_TRUE(contains(folder.run("crowd --map p.png").err, {"degrees", "gdalwarp"}));
  EXPECT_EQ(folder.run("life --load p.png --steps 1").status, 0);
  folder.write("p.prj", R"(PROJCS["a",GEOGCS["b",UNIT["Degree",0.017]],UNIT["Foot_US",0.3048]])");
  EXPECT_TRUE(contains(folder.run("crowd --map p.png").err, {"feet", "gdalwarp"}));

  folder.write("p.png.aux.xml",
               "<PAMDataset><GeoTransform>5, 2, 0, 9, 0, -2</GeoTransform></PAMDataset>");
  EXPECT_EQ(read_map(folder.path("p.png"), room_legend()).corner, (Vec2d{5, 5}));
  folder.write("p.pgw", "10\n0\n0\n");
  EXPECT_TRUE(
      contains(message_of([&] { read_map(folder.path("p.png")); }), {"p.pgw", "six numbers"}));
}

#ifndef THRONG_WITHOUT_TIFF
/// Writes images of 2 by 3 pixels.
class TiffWriter {
 public:
  explicit TiffWriter(const std::string& path) : file_(TIFFOpen(path.c_str(), "wb"), TIFFClose) {}

  TiffWriter& placed(std::uint16_t model = 1) {
    const TIFFFieldInfo tags[] = {{33550, -1, -1, TIFF_DOUBLE, FIELD_CUSTOM, 1, 1, name_.data()},
                                  {33922, -1, -1, TIFF_DOUBLE, FIELD_CUSTOM, 1, 1, name_.data()},
                                  {34735, -1, -1, TIFF_SHORT, FIELD_CUSTOM, 1, 1, name_.data()},
                                  {42113, -1, -1, TIFF_ASCII, FIELD_CUSTOM, 1, 0, name_.data()}};
    TIFFMergeFieldInfo(file_.get(), tags, 4);
    const double scale[] = {30, 30, 0}, tie[] = {0, 0, 0, 1000, 5090, 0};
    const std::uint16_t keys[] = {1, 1, 0, 1, 1024, 0, 1, model};
    return with(33550, 3, scale).with(33922, 6, tie).with(34735, 8, keys);
  }

  template <class... Values>
  TiffWriter& with(std::uint32_t tag, Values... values) {
    TIFFSetField(file_.get(), tag, values...);
    return *this;
  }

  /// Green, black and white.
  TiffWriter& with_palette() {
    std::vector<std::uint16_t> red(256), green(256);
    green[0] = red[2] = green[2] = 65535;
    return with(TIFFTAG_BITSPERSAMPLE, 8)
        .with(TIFFTAG_COLORMAP, red.data(), green.data(), red.data());
  }

  template <class T = std::uint8_t>
  TiffWriter& image(int bits, int photometric, std::vector<T> rows) {
    with(TIFFTAG_IMAGEWIDTH, 2).with(TIFFTAG_IMAGELENGTH, 3).with(TIFFTAG_BITSPERSAMPLE, bits);
    with(TIFFTAG_ROWSPERSTRIP, 2)
        .with(TIFFTAG_COMPRESSION, COMPRESSION_LZW)
        .with(TIFFTAG_PHOTOMETRIC, photometric);
    with(TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG);
    for (std::uint32_t y = 0; y < 3; ++y)
      TIFFWriteScanline(file_.get(), &rows[y * rows.size() / 3], y, 0);
    TIFFWriteDirectory(file_.get());
    return *this;
  }

 private:
  std::string name_ = "tag";
  std::unique_ptr<TIFF, void (*)(TIFF*)> file_;
};

TEST(Gis, AGeoTiffKeepsItsPlaceAndItsUnit) {
  const Folder folder;
  const std::string path = folder.path("g.tif");
  TiffWriter(path)
      .placed(2)
      .with(42113, "-7")
      .with(TIFFTAG_SAMPLEFORMAT, SAMPLEFORMAT_INT)
      .image<std::int16_t>(16, PHOTOMETRIC_MINISBLACK, {1, 2, -7, -300, 5, 6});
  const MapFile map = read_map(path);
  EXPECT_EQ(rows_of(map), "5 6/nan -300/1 2/");
  EXPECT_TRUE(map.corner == (Vec2d{1000, 5000}) && map.cell_size == 30 && map.unit == "degree");
  Field<float> distances(quickest_executor(), "distances", map.grid().lattice());
  EXPECT_TRUE(contains(message_of([&] {
                         fill_distances(distances, map.grid(), cells_equal(distances, 0.F),
                                        cells_equal(distances, 1.F));
                       }),
                       {"gdalwarp"}));

  folder.write("g.tfw", "1\n0\n0\n-1\n0.5\n2.5\n");
  EXPECT_TRUE(contains(warnings_of([&] { EXPECT_EQ(read_map(path).cell_size, 30); }),
                       {"g.tfw", "ignored"}));
  TiffWriter(path).image(8, PHOTOMETRIC_MINISBLACK, {1, 2, 3, 4, 5, 6});
  EXPECT_EQ(rows_of(read_map(path)), "5 6/3 4/1 2/");
}

TEST(Gis, AMaskHidesCells) {
  const Folder folder;
  const std::string path = folder.path("g.tif");
  const std::uint16_t alpha = EXTRASAMPLE_UNASSALPHA;
  TiffWriter(path)
      .image(8, PHOTOMETRIC_MINISBLACK, {1, 2, 3, 4, 5, 6})
      .with(TIFFTAG_SUBFILETYPE, FILETYPE_MASK)
      .image(1, PHOTOMETRIC_MASK, {0x40, 0xC0, 0x80});
  EXPECT_EQ(rows_of(read_map(path)), "nan 2/3 4/5 nan/");
  TiffWriter(path)
      .with(TIFFTAG_SAMPLESPERPIXEL, 2)
      .with(TIFFTAG_EXTRASAMPLES, 1, &alpha)
      .image(8, PHOTOMETRIC_MINISBLACK, {1, 255, 2, 0, 3, 255, 4, 255, 5, 255, 6, 255});
  EXPECT_EQ(rows_of(read_map(path)), "1 nan/3 4/5 6/");
  TiffWriter(path + ".msk").image(8, PHOTOMETRIC_MINISBLACK, {255, 255, 0, 255, 255, 255});
  EXPECT_EQ(rows_of(read_map(path)), "1 nan/nan 4/5 6/");
}

TEST(Gis, ADrawnTiffGoesByItsColoursAndARasterByItsNumbers) {
  const Folder folder;
  const std::string path = folder.path("g.tif");
  const auto rows = [&] { return rows_of(read_map(path, room_legend())); };
  TiffWriter(path).image(1, PHOTOMETRIC_MINISBLACK, {0x40, 0xC0, 0xC0});
  EXPECT_EQ(rows(), "1 0/0 0/0 0/");
  TiffWriter(path).image(1, PHOTOMETRIC_MINISWHITE, {0x80, 0, 0});
  EXPECT_EQ(rows(), "1 0/0 0/0 0/");
  TiffWriter(path).placed().image(1, PHOTOMETRIC_MINISBLACK, {0x80, 0, 0});
  EXPECT_EQ(rows(), "0 0/0 0/1 0/");
  TiffWriter(path).with_palette().image(8, PHOTOMETRIC_PALETTE, {0, 1, 2, 2, 2, 2});
  EXPECT_EQ(rows(), "2 1/0 0/0 0/");
  EXPECT_EQ(rows_of(read_map(path)), "0 1/2 2/2 2/");
  TiffWriter(path).placed().with_palette().image(8, PHOTOMETRIC_PALETTE, {0, 1, 2, 2, 2, 2});
  EXPECT_TRUE(contains(warnings_of([&] { EXPECT_EQ(rows(), "2 2/2 2/0 1/"); }), {"-expand rgb"}));
}
#endif

}  // namespace throng::test
