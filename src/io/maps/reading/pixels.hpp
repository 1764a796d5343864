// What the pixels of a PNG or a TIFF stand for.
#pragma once

#include "read_map.hpp"

namespace throng::detail {

/// One pixel, before the legend has given it a meaning.
struct Pixel {
  Colour colour;
  /// Its grey level, or its place in the palette.
  int number;
  bool is_clear;
};

/// A picture of a map's size.
struct Pixels {
  std::function<Pixel(Index cell)> at;
  bool has_palette = false;
  /// Whether its grey levels may be the values of a legend.
  bool may_have_codes = false;
  /// A GIS gives colours only for show, so in a map with coordinates the numbers come first.
  bool prefers_numbers = false;
};

bool has_colours(const MapLegend& legend);

/// Gives each cell the legend's value for its pixel's colour, or else the pixel's number.
void read_pixels(RawMap& map, const Pixels& pixels, const MapLegend& legend);

}  // namespace throng::detail
