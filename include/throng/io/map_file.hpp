// Maps to and from files. docs/maps.md has the formats.
#pragma once

#include <throng/io/image.hpp>
#include <throng/lattices/field.hpp>
#include <throng/lattices/map_grid.hpp>

#include <optional>

namespace throng {

/// One kind of cell in a map: `{'#', Ground::wall, {0, 0, 0}}`.
struct LegendEntry {
  /// `meaning` is a number or an enum.
  template <class T>
  LegendEntry(char symbol, T meaning) : letter(symbol), value(static_cast<double>(meaning)) {}

  /// The same with a colour, for pictures.
  template <class T>
  LegendEntry(char symbol, T meaning, Colour shade)
      : letter(symbol), value(static_cast<double>(meaning)), colour(shade) {}

  /// What stands for it in a text map.
  char letter;
  /// What the cell gets, and what stands for it in a map of numbers.
  double value;
  /// What stands for it in a picture.
  std::optional<Colour> colour;
};

/// All kinds of cell that a map may have. Without any, it may have any numbers.
using MapLegend = std::vector<LegendEntry>;

/// A map on the host, on its way to or from a file.
struct MapFile {
  /// The most cells that a file may have.
  static constexpr std::int64_t most_cells = std::int64_t{1} << 28;

  /// The cells in a row.
  Index width = 0;
  /// The number of rows.
  Index height = 0;
  /// Row by row, from y = 0. NaN where the file has no data.
  std::vector<double> values = {};
  /// The side of a cell, in the units of the file's coordinates.
  double cell_size = 1;
  /// The outer corner of cell 0, in those coordinates.
  Vec2d corner = {};
  /// Whether the file has coordinates. Then y = 0 is its southernmost row, and else its first.
  bool north_is_up = false;
  /// The rule that an RLE file names, such as B3/S23; else empty.
  std::string rule = {};
  /// NumPy's name of the type in which write_map() keeps the values, such as u1, i4 or f8.
  std::string number_type = "f8";
  /// The file that it came from, or nothing.
  std::string file = {};
  /// The line of that file on which each row starts, if it is text.
  std::vector<std::uint32_t> lines = {};

  /// A map with one value everywhere, for a program to draw on with fill().
  template <class T>
  static MapFile filled(Vec2i size, T value) {
    return {
        size.x, size.y,
        std::vector<double>(Lattice::bounded(size.x, size.y).cells(), static_cast<double>(value))};
  }

  /// A bounded lattice with this map's cell size and corner.
  MapGrid grid() const { return {Lattice::bounded(width, height), cell_size, corner, north_is_up}; }

  /// "hall.txt, line 7, column 12", to start an error message with.
  std::string where(Index cell) const;

  /// Gives a value to a rectangle of cells, as far as it lies inside.
  template <class T>
  MapFile& fill(Vec2i first, Vec2i size, T value) {
    for (Index y = max(first.y, 0); y < min(first.y + size.y, height); ++y) {
      for (Index x = max(first.x, 0); x < min(first.x + size.x, width); ++x)
        values.at(y * width + x) = static_cast<double>(value);
    }
    return *this;
  }

  /// A copy that has `inside` where this one has `value`, and 0 elsewhere.
  template <class T>
  MapFile mask(T value, double inside = 1) const {
    MapFile copy = *this;
    for (double& cell : copy.values) cell = cell == static_cast<double>(value) ? inside : 0;
    return copy;
  }

  /// The cells that have a value, in rising order.
  template <class T>
  std::vector<Index> cells_with(T value) const {
    std::vector<Index> cells;
    for (Index cell = 0; cell < std::ssize(values); ++cell) {
      if (values[cell] == static_cast<double>(value)) cells.push_back(cell);
    }
    return cells;
  }
};

/// Reads a PNG, an ESRI ASCII grid, a matrix in CSV, a text map, NumPy's .npy, a GeoTIFF or an RLE
/// pattern, which it tells apart by their contents. Throws InputError with the file and the line.
MapFile read_map(const std::string& path, const MapLegend& legend = {});

/// The same from the text of such a file. `name` stands for it in errors.
MapFile parse_map(std::string_view text, const MapLegend& legend = {},
                  const std::string& name = "the map");

/// Writes .asc, .npy or .vti, by the extension. The file appears whole or not at all.
void write_map(const std::string& path, const MapFile& map);

namespace detail {

void assign_map(UntypedArray& cells, const Lattice& lattice, const MapFile& map,
                std::optional<double> no_data);
MapFile to_map(const UntypedArray& cells, const Lattice& lattice, const MapGrid& grid);

}  // namespace detail

/// Sets a field of numbers or enums from a map of its size; cells without data get `no_data`.
/// Throws InputError, and changes nothing, if a value does not fit, or if `no_data` is needed and
/// not given.
template <class T>
void assign(Field<T>& field, const MapFile& map,
            std::optional<std::type_identity_t<T>> no_data = {}) {
  static_assert(detail::ElementType::of<T>().is_number,
                "a map goes into a field of numbers or enums");
  detail::assign_map(detail::FieldAccess::cells(field), field.lattice(), map,
                     no_data ? std::optional(static_cast<double>(*no_data)) : std::nullopt);
}

/// A copy of a field of numbers or enums, which lies on `grid`; a Lattice will do. Under MPI all
/// ranks call this, and get all cells.
template <class T>
MapFile to_map(const Field<T>& field, const MapGrid& grid) {
  static_assert(detail::ElementType::of<T>().is_number,
                "a map comes from a field of numbers or enums");
  return detail::to_map(detail::FieldAccess::cells(field), field.lattice(), grid);
}

}  // namespace throng
