#include <throng/core/detail/warning.hpp>

#include "pixels.hpp"
#include "sidecars.hpp"
#include "tiff_file.hpp"

#include <filesystem>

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

enum GeoKey {
  model_type_key = 1024,
  raster_type_key = 1025,
  geographic_system_key = 2048,
  projected_system_key = 3072,
  linear_unit_key = 3076
};

/// 0 if the file lacks it.
int geo_key(const TiffFile& file, GeoKey key) {
  const auto keys = file.list<std::uint16_t>(geo_keys_tag, TIFF_SHORT);
  for (std::size_t i = 4; i + 3 < keys.size(); i += 4) {
    if (keys[i] == key) return keys[i + 3];
  }
  return 0;
}

std::string unit_of(const TiffFile& file, const Sidecars& beside) {
  constexpr int geographic = 2, first_foot = 9002, last_foot = 9005;
  const int model = geo_key(file, model_type_key), unit = geo_key(file, linear_unit_key);
  if (model == geographic || (model == 0 && geo_key(file, geographic_system_key) != 0 &&
                              geo_key(file, projected_system_key) == 0))
    return "degree";
  return unit >= first_foot && unit <= last_foot ? "foot" : model == 0 ? beside.unit : "";
}

std::optional<PixelPlacement> own_placement(const MapFile& map, const TiffFile& file) {
  const auto scale = file.list<double>(pixel_scale_tag, TIFF_DOUBLE),
             tie = file.list<double>(tie_point_tag, TIFF_DOUBLE),
             matrix = file.list<double>(transformation_tag, TIFF_DOUBLE);
  if (tie.empty() && matrix.empty()) return {};
  if (matrix.size() != 16 && (scale.size() < 2 || tie.size() != 6))
    throw map_error(map, 0,
                    "its rows do not run from west to east; straighten it, as with gdalwarp");
  PixelPlacement found =
      matrix.size() == 16
          ? PixelPlacement{{matrix[3], matrix[7]}, {matrix[0], matrix[4]}, {matrix[1], matrix[5]}}
          : PixelPlacement{{tie[3] - tie[0] * scale[0], tie[4] + tie[1] * scale[1]},
                           {scale[0], 0},
                           {0, -scale[1]}};
  constexpr int pixel_is_point = 2;
  if (geo_key(file, raster_type_key) == pixel_is_point)
    found.first -= (found.along_row + found.along_column) / 2.0;
  return found;
}

/// The file's own comes first, as it does for most tools.
std::optional<PixelPlacement> placement_of(const MapFile& map, const TiffFile& file,
                                           const Sidecars& beside) {
  const std::optional<PixelPlacement> own = own_placement(map, file);
  if (!own || !beside.placement) return own ? own : beside.placement;
  const PixelPlacement& other = *beside.placement;
  if (length(own->first - other.first) + length(own->along_row - other.along_row) * map.width >
      length(own->along_row) / 10)
    warn(
        fmt::format("{} has coordinates of its own, so those in {} are ignored; gdal_edit -unsetgt "
                    "removes its own",
                    map.file, beside.placed_by));
  return own;
}

/// For each band that hides cells, its samples: they are 0 where there are no data. GDAL keeps a
/// mask as a further image, or in a file beside.
std::vector<MapCells> masks_of(const MapFile& map, const TiffFile& image) {
  std::vector<MapCells> masks;
  if (image.has_alpha()) masks.push_back(image.band(image.bands() - 1));
  const auto fits = [&](const TiffFile& file) {
    return file.width() == map.width && file.height() == map.height;
  };
  for (TiffFile file(map, map.file); file.next_image();) {
    if (file.number<std::uint32_t>(TIFFTAG_SUBFILETYPE) != FILETYPE_MASK || !fits(file)) continue;
    masks.push_back(file.band(0));
    return masks;
  }
  if (std::error_code absent; std::filesystem::exists(map.file + ".msk", absent)) {
    const MapFile named{.file = map.file + ".msk"};
    const TiffFile file(named, named.file);
    if (!fits(file)) throw map_error(named, 0, "this mask has another size than the map beside it");
    masks.push_back(file.band(0));
  }
  return masks;
}

/// Replaces the numbers of the first band by what the legend has for the pixels' colours.
void read_colours(RawMap& map, const TiffFile& file, const MapLegend& legend, bool is_rgb,
                  bool is_placed) {
  const MapCells first = std::exchange(map.cells, {}), green = is_rgb ? file.band(1) : MapCells(),
                 blue = is_rgb ? file.band(2) : MapCells();
  const std::vector<Colour> palette = file.palette();
  const int most = (1 << file.bits()) - 1;
  const bool zero_is_white =
      file.number<std::uint16_t>(TIFFTAG_PHOTOMETRIC) == PHOTOMETRIC_MINISWHITE;
  const auto byte = [&](double sample) {
    const int level = (static_cast<int>(sample) * 255 + most / 2) / most;
    return static_cast<std::uint8_t>(zero_is_white ? 255 - level : level);
  };
  const auto pixel_at = [&](Index cell) {
    const double sample = first[cell];
    if (std::isnan(sample)) return Pixel{{}, 0, true};
    const auto number = static_cast<int>(sample);
    if (!palette.empty()) return Pixel{palette[number], number, false};
    return Pixel{
        {byte(sample), byte(is_rgb ? green[cell] : sample), byte(is_rgb ? blue[cell] : sample)},
        number,
        false};
  };
  // Without a palette, only one bit is surely black and white, and not the codes 0 and 1.
  const bool prefers_numbers = !is_rgb && (is_placed || (palette.empty() && file.bits() > 1));
  read_pixels(map, {pixel_at, !palette.empty(), false, prefers_numbers}, legend);
}

}  // namespace

void read_geotiff(RawMap& map, const MapLegend& legend) {
  const TiffFile file(map, map.file);
  const Sidecars beside(map);
  set_map_size(map, file.width(), file.height());
  const std::optional<PixelPlacement> placement = placement_of(map, file, beside);
  const int bands = file.bands() - (file.has_alpha() ? 1 : 0);
  const bool may_be_picture = has_colours(legend) && file.kind() == 'u' && file.bits() <= 8;
  const bool is_rgb = may_be_picture && bands == 3 &&
                      file.number<std::uint16_t>(TIFFTAG_PHOTOMETRIC) == PHOTOMETRIC_RGB;
  if (bands != 1 && !is_rgb)
    throw map_error(
        map, 0,
        fmt::format("it has {} bands, and a map has one; pick it, as with gdal_translate -b 1",
                    file.bands()));

  std::optional<double> no_data = parse_number<double>(trimmed(file.text(gdal_no_data_tag)));
  if (!no_data) no_data = beside.no_data;
  const bool is_real = file.kind() == 'f';
  map.cells = file.band(0, no_data.value_or(0), [&](double value) {
    return no_data && !is_rgb && (is_real ? is_no_data(value, *no_data) : value == *no_data)
               ? NAN
               : value;
  });
  for (const MapCells& mask : masks_of(map, file)) {
    mask.for_each([&](std::size_t cell, double shown) {
      if (shown == 0) map.cells.set(cell, NAN);
    });
  }
  // Other grey levels in a raster with coordinates are measurements, and no drawing.
  if (may_be_picture && (is_rgb || !placement || !file.palette().empty()))
    read_colours(map, file, legend, is_rgb, placement.has_value());
  if (file.text(gdal_metadata_tag).find("role=\"scale\"") != std::string::npos)
    warn(fmt::format("{}: its scale and offset are not applied; gdal_translate -unscale does that",
                     map.file));
  if (!placement) return;
  place_map(map, *placement);
  map.unit = unit_of(file, beside);
}

}  // namespace throng::detail
