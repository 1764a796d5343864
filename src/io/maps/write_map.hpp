#pragma once

#include <throng/io/map_file.hpp>

namespace throng::detail {

/// The cells of fields on one lattice, by name. In three dimensions the planes follow each other,
/// as if they were further rows.
using NamedMaps = std::vector<std::pair<std::string, MapFile>>;

/// With an array of cells for each map: VTK's image data, or for hexagons its polygons.
void write_vtk_cells(const std::string& path, const NamedMaps& maps, const Placement& where);

/// With `depth` planes, or 0 for two dimensions.
void write_npy(const std::string& path, const MapFile& map, Index depth);

}  // namespace throng::detail
