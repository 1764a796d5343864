// The readers of maps. Each is given a map that has only its `file`, and fills in the rest.
#pragma once

#include <throng/io/map_file.hpp>

#include "io/text/numbers.hpp"
#include "io/text/text_file.hpp"

#include <fmt/format.h>

namespace throng::detail {

/// A line of a text that is not blank.
struct MapLine {
  std::string_view text;
  std::uint32_t number;
};
using MapLines = std::span<const MapLine>;

/// With the file, and the line unless that is 0.
InputError map_error(const MapFile& map, std::uint32_t line, std::string_view cause);

/// Throws InputError unless there are from 1 to MapFile::most_cells.
void set_map_size(MapFile& map, std::int64_t width, std::int64_t height, std::uint32_t line = 0);

/// For a file that starts with its northernmost row.
void turn_north_up(MapFile& map);

/// Throws InputError if they differ by enough to misplace the last row.
void set_cell_size(MapFile& map, double across, double up, std::uint32_t line = 0);

/// Makes those cells NaN. The value may have been printed with too few digits for a float.
void mark_no_data(MapFile& map, double value);

/// A number of NumPy's kinds b, i, u and f in this machine's byte order, or nothing if there is no
/// such type.
using BinaryReader = double (*)(const char*);
BinaryReader binary_reader(char kind, std::size_t bytes);

const LegendEntry* entry_for(const MapLegend& legend, char letter);

bool is_esri_header(std::string_view line);
void read_esri_grid(MapFile& map, MapLines lines);
void read_matrix(MapFile& map, MapLines lines, const MapLegend& legend);
void read_letters(MapFile& map, MapLines lines, const MapLegend& legend);
bool is_rle_header(std::string_view line);
void read_rle(MapFile& map, MapLines lines);
void read_png_map(MapFile& map, std::string_view bytes, const MapLegend& legend);
void read_npy(MapFile& map, std::string_view bytes);
void read_geotiff(MapFile& map);

}  // namespace throng::detail
