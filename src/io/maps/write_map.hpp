#pragma once

#include <throng/io/map_file.hpp>

namespace throng::detail {

/// VTK's image data, with one array of cells for each map. They lie on the grid of the first.
void write_vti(const std::string& path, const std::vector<std::pair<std::string, MapFile>>& maps);

}  // namespace throng::detail
