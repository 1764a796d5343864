#include <throng/core/detail/warning.hpp>

#include "read_map.hpp"

#include <tiffio.h>

namespace throng::detail {
namespace {

enum GeoTag : std::uint32_t {
  pixel_scale_tag = 33550,
  tie_point_tag = 33922,
  transformation_tag = 34264,
  geo_keys_tag = 34735,
  gdal_metadata_tag = 42112,
  gdal_no_data_tag = 42113
};

/// The first image of a TIFF file.
class TiffImage {
 public:
  explicit TiffImage(MapFile& map) : map_(map), file_(TIFFOpen(map.file.c_str(), "rm"), TIFFClose) {
    if (!file_) throw damaged();
  }

  void read_cells() {
    set_map_size(map_, number<std::uint32_t>(TIFFTAG_IMAGEWIDTH),
                 number<std::uint32_t>(TIFFTAG_IMAGELENGTH));
    if (const int bands = number<std::uint16_t>(TIFFTAG_SAMPLESPERPIXEL); bands != 1)
      throw map_error(
          map_, 0,
          fmt::format("it has {} bands, and a map has one; pick it, as with gdal_translate -b 1",
                      bands));
    const int format = number<std::uint16_t>(TIFFTAG_SAMPLEFORMAT),
              bits = number<std::uint16_t>(TIFFTAG_BITSPERSAMPLE);
    const char kind = format == SAMPLEFORMAT_IEEEFP ? 'f'
                      : format == SAMPLEFORMAT_INT  ? 'i'
                      : format == SAMPLEFORMAT_UINT ? 'u'
                                                    : '?';
    const BinaryReader reader = bits % 8 == 0 ? binary_reader(kind, bits / 8) : nullptr;
    if ((reader == nullptr && (kind != 'u' || bits > 7 || bits < 1)) ||
        number<std::uint16_t>(TIFFTAG_ORIENTATION) != ORIENTATION_TOPLEFT)
      throw map_error(map_, 0,
                      "its numbers are of an unusual type or order; convert it, as with "
                      "gdal_translate -ot Float32");
    if (TIFFIsCODECConfigured(number<std::uint16_t>(TIFFTAG_COMPRESSION)) == 0)
      throw map_error(map_, 0,
                      "this libtiff cannot undo its compression; convert it, as with "
                      "gdal_translate -co COMPRESS=DEFLATE");

    TIFF* file = file_.get();
    const bool is_tiled = TIFFIsTiled(file) != 0;
    const std::int64_t width = map_.width, height = map_.height;
    const std::int64_t across = is_tiled ? number<std::uint32_t>(TIFFTAG_TILEWIDTH) : width;
    const std::int64_t down =
        is_tiled ? number<std::uint32_t>(TIFFTAG_TILELENGTH)
                 : min<std::int64_t>(height, number<std::uint32_t>(TIFFTAG_ROWSPERSTRIP));
    if (across < 1 || down < 1 || across > MapFile::most_cells / down) throw damaged();
    const std::int64_t row_bytes = (across * bits + 7) / 8;
    const std::unique_ptr<char[]> block(new char[row_bytes * down + 1]);
    const auto value_in = [&](const char* row, std::int64_t x) -> double {
      if (reader != nullptr) return reader(row + x * bits / 8);
      int value = 0;
      for (std::int64_t bit = x * bits; bit < (x + 1) * bits; ++bit)
        value = value << 1 | (row[bit / 8] >> (7 - bit % 8) & 1);
      return value;
    };
    std::uint32_t piece = 0;
    for (std::int64_t top = 0; top < height; top += down) {
      const std::int64_t rows = min(down, height - top);
      for (std::int64_t left = 0; left < width; left += across, ++piece) {
        // GDAL leaves out pieces that have no data.
        int failed = 0;
        const bool is_sparse =
            TIFFGetStrileByteCountWithErr(file, piece, &failed) == 0 && failed == 0;
        if (!is_sparse && (is_tiled ? TIFFReadEncodedTile : TIFFReadEncodedStrip)(
                              file, piece, block.get(), row_bytes * down) < row_bytes * rows)
          throw damaged();
        map_.values.resize((top + rows) * width, no_data().value_or(0));
        for (std::int64_t y = 0; y < rows && !is_sparse; ++y) {
          for (std::int64_t x = 0; x < min(across, width - left); ++x)
            map_.values[(top + y) * width + left + x] = value_in(&block[y * row_bytes], x);
        }
      }
    }
    if (const auto value = no_data())
      mark_no_data(map_, kind == 'f' && bits == 32 && std::abs(*value) < 1e38
                             ? static_cast<float>(*value)
                             : *value);
    if (text(gdal_metadata_tag).find("role=\"scale\"") != std::string::npos)
      warn(
          fmt::format("{}: its scale and offset are not applied; gdal_translate -unscale does that",
                      map_.file));
  }

  void read_place() {
    const auto scale = list<double>(pixel_scale_tag, TIFF_DOUBLE),
               tie = list<double>(tie_point_tag, TIFF_DOUBLE),
               matrix = list<double>(transformation_tag, TIFF_DOUBLE);
    if (tie.empty() && matrix.empty()) return;
    const bool by_matrix = matrix.size() == 16;
    if (by_matrix ? matrix[1] != 0 || matrix[4] != 0 : scale.size() < 2 || tie.size() != 6)
      throw map_error(map_, 0,
                      "its rows do not run from west to east; straighten it, as with gdalwarp");
    const Vec2d step = by_matrix ? Vec2d{matrix[0], matrix[5]} : Vec2d{scale[0], -scale[1]};
    Vec2d first = by_matrix ? Vec2d{matrix[3], matrix[7]}
                            : Vec2d{tie[3] - tie[0] * step.x, tie[4] - tie[1] * step.y};
    const auto keys = list<std::uint16_t>(geo_keys_tag, TIFF_SHORT);
    constexpr int raster_type = 1025, pixel_is_point = 2;
    for (std::size_t i = 4; i + 3 < keys.size(); i += 4) {
      if (keys[i] == raster_type && keys[i + 3] == pixel_is_point) first -= step / 2.0;
    }
    set_cell_size(map_, step.x, std::abs(step.y));
    map_.corner = {first.x, first.y + min(0.0, step.y) * map_.height};
    if (!std::isfinite(map_.corner.x + map_.corner.y)) throw damaged();
    if (step.y < 0) turn_north_up(map_);
    map_.north_is_up = true;
  }

 private:
  /// libtiff prints its complaints unless it has no handlers.
  struct Silence {
    TIFFErrorHandler errors = TIFFSetErrorHandler(nullptr),
                     warnings = TIFFSetWarningHandler(nullptr);
    ~Silence() {
      TIFFSetErrorHandler(errors);
      TIFFSetWarningHandler(warnings);
    }
  };

  InputError damaged() const {
    return map_error(map_, 0, "it starts as a TIFF, but is cut off, damaged or gzipped");
  }

  template <class T>
  T number(std::uint32_t tag) const {
    T value{};
    TIFFGetFieldDefaulted(file_.get(), tag, &value);
    return value;
  }

  /// How libtiff passes the length depends on whether it knows the tag.
  template <class T>
  std::span<const T> list(std::uint32_t tag, TIFFDataType type) const {
    const TIFFField* field = TIFFFindField(file_.get(), tag, type);
    T* values = nullptr;
    std::uint32_t count = 0;
    if (field == nullptr) return {};
    if (TIFFFieldPassCount(field) == 0) {
      if (type == TIFF_ASCII && TIFFGetField(file_.get(), tag, &values) != 0)
        count = static_cast<std::uint32_t>(std::strlen(reinterpret_cast<const char*>(values)));
    } else if (TIFFFieldReadCount(field) == TIFF_VARIABLE2) {
      TIFFGetField(file_.get(), tag, &count, &values);
    } else if (std::uint16_t short_count = 0;
               TIFFGetField(file_.get(), tag, &short_count, &values) != 0) {
      count = short_count;
    }
    return {values, values != nullptr ? count : 0};
  }

  std::string text(std::uint32_t tag) const {
    const auto letters = list<char>(tag, TIFF_ASCII);
    return {letters.begin(), std::find(letters.begin(), letters.end(), '\0')};
  }

  std::optional<double> no_data() const {
    return parse_number<double>(trimmed(text(gdal_no_data_tag)));
  }

  Silence silence_;
  MapFile& map_;
  std::unique_ptr<TIFF, void (*)(TIFF*)> file_;
};

}  // namespace

void read_geotiff(MapFile& map) {
  TiffImage image(map);
  image.read_cells();
  image.read_place();
}

}  // namespace throng::detail
