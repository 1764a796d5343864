// Maps to and from files. docs/maps.md has the formats.
#pragma once

#include <throng/io/image.hpp>
#include <throng/lattices/field.hpp>
#include <throng/lattices/map_grid.hpp>

#include <functional>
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

template <class Value>
struct MapOf;

/// A map of doubles, which hold the cells of any file.
using MapFile = MapOf<double>;

namespace detail {

std::string place_in_map(const MapFile& header, Index cell);

/// A map with other values, and all else the same.
template <class To, class From>
MapOf<To> with_values(const MapOf<From>& map, std::vector<To> values) {
  return {map.width, map.height,      std::move(values), map.cell_size, map.corner, map.north_is_up,
          map.rule,  map.number_type, map.file,          map.lines,     map.world,  map.unit};
}

template <class Value>
auto header_of(const MapOf<Value>& map) {
  return with_values<double>(map, {});
}

}  // namespace detail

/// A map on the host, on its way to or from a file. Its cells are numbers or enums.
template <class Value>
struct MapOf {
  /// The most cells that a file may have.
  static constexpr std::int64_t most_cells = std::int64_t{1} << 28;

  /// The cells in a row.
  Index width = 0;
  /// The number of rows.
  Index height = 0;
  /// Row by row, from y = 0. In a MapFile, NaN where the file has no data.
  std::vector<Value> values = {};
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
  /// The bounded world that an RLE file names, such as T12,12 for a torus; else empty.
  std::string world = {};
  /// "degree" or "foot" if the file's coordinates are in those; else empty.
  std::string unit = {};

  /// A map with one value everywhere, for a program to draw on with fill().
  template <class T>
  static MapOf filled(Vec2i size, T value) {
    return {
        size.x, size.y,
        std::vector<Value>(Lattice::bounded(size.x, size.y).cells(), static_cast<Value>(value))};
  }

  /// A bounded lattice with this map's cell size and corner.
  MapGrid grid() const {
    return {Lattice::bounded(width, height), cell_size, corner, north_is_up, unit == "degree"};
  }

  /// "hall.txt, line 7, column 12", to start an error message with.
  std::string where(Index cell) const {
    return detail::place_in_map(detail::header_of(*this), cell);
  }

  /// Gives a value to a rectangle of cells, as far as it lies inside.
  template <class T>
  MapOf& fill(Vec2i first, Vec2i size, T value) {
    for (Index y = max(first.y, 0); y < min(first.y + size.y, height); ++y) {
      for (Index x = max(first.x, 0); x < min(first.x + size.x, width); ++x)
        values.at(y * width + x) = static_cast<Value>(value);
    }
    return *this;
  }

  /// A copy that has `inside` where this one has `value`, and 0 elsewhere.
  template <class T>
  MapFile mask(T value, double inside = 1) const {
    std::vector<double> marks(values.size());
    for (std::size_t cell = 0; cell < marks.size(); ++cell)
      marks[cell] = values[cell] == static_cast<Value>(value) ? inside : 0;
    return detail::with_values(*this, std::move(marks));
  }

  /// The cells that have a value, in rising order.
  template <class T>
  std::vector<Index> cells_with(T value) const {
    std::vector<Index> cells;
    for (Index cell = 0; cell < std::ssize(values); ++cell) {
      if (values[cell] == static_cast<Value>(value)) cells.push_back(cell);
    }
    return cells;
  }
};

/// Reads a PNG, an ESRI ASCII grid, a matrix in CSV, a text map, NumPy's .npy, a GeoTIFF or a Life
/// pattern, which it tells apart by their contents. Throws InputError with the file and the line.
MapFile read_map(const std::string& path, const MapLegend& legend = {});

/// The same from the text of such a file. `name` stands for it in errors.
MapFile parse_map(std::string_view text, const MapLegend& legend = {},
                  const std::string& name = "the map");

/// Writes .asc, .npy or .vti, by the extension. The file appears whole or not at all.
void write_map(const std::string& path, const MapFile& map);

namespace detail {

/// The values of a MapOf, without their type.
struct MapValues {
  ElementType type;
  const void* data;
  std::size_t size;

  template <class Values>
  explicit MapValues(const Values& values)
      : type(ElementType::of<typename Values::value_type>()),
        data(values.data()),
        size(values.size()) {}
};

/// Without a `corner`, the map must have the size of the lattice.
void assign_map(UntypedArray& cells, const Lattice& lattice, const MapFile& header,
                const MapValues& values, std::optional<double> no_data,
                std::optional<Vec2i> corner);
/// The planes of three dimensions follow each other, as further rows.
MapFile to_map(const UntypedArray& cells, const AnyLattice& lattice, const MapGrid& grid);

/// Reads a map's values into the memory that `room` gives, and returns the rest of it.
MapFile read_map_into(const std::string& path, const MapLegend& legend,
                      std::optional<double> no_data, Vec2i most, ElementType type,
                      const std::function<void*(std::size_t)>& room);

template <class T>
std::optional<double> as_double(const std::optional<T>& value) {
  static_assert(ElementType::of<T>().is_number, "a map goes into a field of numbers or enums");
  return value ? std::optional(static_cast<double>(*value)) : std::nullopt;
}

}  // namespace detail

/// The InputError for a map that is larger than read_map_as() was told to take.
struct MapTooLarge : InputError {
  using InputError::InputError;
};

/// As read_map(), but each cell takes only the memory of a T; those without data get `no_data`. It
/// throws InputError if a value does not fit, and MapTooLarge as soon as it sees that the map is
/// wider or higher than `most`.
template <class T>
MapOf<T> read_map_as(const std::string& path, const MapLegend& legend = {},
                     std::optional<std::type_identity_t<T>> no_data = {},
                     Vec2i most = {max_index, max_index}) {
  static_assert(!std::is_same_v<T, bool>, "take std::uint8_t in place of bool");
  std::vector<T> values;
  const MapFile header =
      detail::read_map_into(path, legend, detail::as_double(no_data), most,
                            detail::ElementType::of<T>(), [&](std::size_t cells) {
                              values.resize(cells);
                              return static_cast<void*>(values.data());
                            });
  return detail::with_values(header, std::move(values));
}

/// Sets a field of numbers or enums from a map of its size; cells without data get `no_data`.
/// Throws InputError, and changes nothing, if a value does not fit, or if `no_data` is needed and
/// not given.
template <class T, class Value = double>
void assign(Field<T>& field, const MapOf<Value>& map,
            std::optional<std::type_identity_t<T>> no_data = {}) {
  detail::assign_map(detail::FieldAccess::cells(field), field.lattice(), detail::header_of(map),
                     detail::MapValues(map.values), detail::as_double(no_data), {});
}

/// The same for a smaller map, whose cell 0 goes to the site `corner`. The other cells stay.
template <class T, class Value>
void paste(Field<T>& field, const MapOf<Value>& map, Vec2i corner,
           std::optional<std::type_identity_t<T>> no_data = {}) {
  detail::assign_map(detail::FieldAccess::cells(field), field.lattice(), detail::header_of(map),
                     detail::MapValues(map.values), detail::as_double(no_data), corner);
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
