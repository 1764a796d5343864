// What GIS tools keep in small files beside a raster.
#pragma once

#include "read_map.hpp"

namespace throng::detail {

/// Where a raster lies.
struct PixelPlacement {
  /// The outer corner of the first pixel, and the way to the next column and to the next row.
  Vec2d first, along_row, along_column;
};

/// Gives a map its coordinates, and turns it north up. Throws InputError if it is rotated.
void place_map(RawMap& map, const PixelPlacement& placement);

/// From a world file such as .tfw, .pgw or .wld, a .prj, and GDAL's .aux.xml.
struct Sidecars {
  /// Throws InputError on one that is damaged.
  explicit Sidecars(const MapFile& map);

  std::optional<PixelPlacement> placement;
  /// The file that has it.
  std::string placed_by;
  std::optional<double> no_data;
  /// As in a MapFile.
  std::string unit;
};

}  // namespace throng::detail
