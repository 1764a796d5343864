// The readers of maps. Each is given a map that has only its `file`, and fills in the rest.
#pragma once

#include <throng/io/map_file.hpp>

#include "io/tables/given_table.hpp"
#include "io/text/numbers.hpp"
#include "io/text/text_file.hpp"
#include "map_cells.hpp"

#include <fmt/format.h>

namespace throng::detail {

/// A map that is being read. It has `cells` in place of its `values`.
struct RawMap : MapFile {
  MapCells cells = {};
  /// The largest that the caller takes.
  Vec2i most = {max_index, max_index};
};

/// A line of a text that is not blank.
struct MapLine {
  std::string_view text;
  std::uint32_t number;
};
using MapLines = std::span<const MapLine>;

/// With the file, and the line unless that is 0.
InputError map_error(const MapFile& map, std::uint32_t line, std::string_view cause);

/// Throws InputError unless there are from 1 to MapFile::most_cells.
void set_map_size(RawMap& map, std::int64_t width, std::int64_t height, std::uint32_t line = 0);

/// For a file that starts with its northernmost row.
void turn_north_up(RawMap& map);

/// Warns if they differ by enough to misplace the last row, and throws InputError beyond 2%.
void set_cell_size(RawMap& map, double across, double up, std::uint32_t line = 0);

/// Whether a cell has the value that stands for no data. Either may have been rounded to a float.
bool is_no_data(double cell, double no_data);

/// A letter of the legend, a number, or NaN for a word such as NA.
std::optional<double> value_of_cell(std::string_view word, const MapLegend& legend);

/// A number of NumPy's kinds b, i, u and f in this machine's byte order, or nothing if there is no
/// such type.
using BinaryReader = double (*)(const char*);
BinaryReader binary_reader(char kind, std::size_t bytes);

const LegendEntry* entry_for(const MapLegend& legend, char letter);

bool is_esri_header(std::string_view line);
void read_esri_grid(RawMap& map, MapLines lines);
void read_matrix(RawMap& map, MapLines all, const MapLegend& legend);
void read_letters(RawMap& map, MapLines lines, const MapLegend& legend);
bool is_rle_header(std::string_view line);
void read_rle(RawMap& map, MapLines lines);
/// LifeWiki's plain text, in which blank lines count.
void read_life_cells(RawMap& map, std::string_view text);
void read_given_map(RawMap& map, const GivenTable& given, const MapLegend& legend);
void read_png_map(RawMap& map, std::string_view bytes, const MapLegend& legend);
void read_npy(RawMap& map, std::string_view bytes);
void read_geotiff(RawMap& map, const MapLegend& legend);

}  // namespace throng::detail
