// Between maps and fields.
#include <throng/io/map_file.hpp>

#include <fmt/format.h>

namespace throng {

std::string MapFile::where(Index cell) const {
  const Index y = cell / max(width, 1), column = cell - y * width + 1;
  const std::string name = file.empty() ? "the map" : file;
  if (y < std::ssize(lines)) return fmt::format("{}, line {}, column {}", name, lines[y], column);
  return fmt::format("{}, row {}, column {}", name, north_is_up ? height - y : y + 1, column);
}

namespace detail {
namespace {

template <class T>
T cell_from_map(const MapFile& map, Index cell, std::optional<double> no_data, bool is_boolean) {
  if (std::isnan(map.values[cell]) && !no_data)
    throw InputError(fmt::format(
        "{}: the cell has no data, and the model has no value for such cells", map.where(cell)));
  const double value = std::isnan(map.values[cell]) ? no_data.value_or(0) : map.values[cell];
  using Limits = std::numeric_limits<T>;
  const double highest = is_boolean ? 1 : static_cast<double>(Limits::max());
  if (Limits::is_integer ? value == std::floor(value) &&
                               value >= static_cast<double>(Limits::lowest()) && value < highest + 1
                         : !std::isfinite(value) || std::abs(value) <= highest)
    return static_cast<T>(value);
  throw InputError(fmt::format("{}: {} does not fit the field, which holds {}numbers from {} to {}",
                               map.where(cell), value, Limits::is_integer ? "whole " : "",
                               static_cast<double>(Limits::lowest()), highest));
}

}  // namespace

void assign_map(UntypedArray& cells, const Lattice& lattice, const MapFile& map,
                std::optional<double> no_data) {
  if (map.width != lattice.width() || map.height != lattice.height() ||
      std::ssize(map.values) != lattice.cells())
    throw InputError(fmt::format("{} has {} x {} cells, and the field has {} x {}",
                                 map.file.empty() ? "the map" : map.file, map.width, map.height,
                                 lattice.width(), lattice.height()));
  with_number_type(cells.type().kind, cells.type().bytes, [&]<class T>(T /*type*/) {
    // All of them on every rank, so that all refuse the same map.
    std::vector<T> all(lattice.cells()), held(lattice.held());
    for (Index i = 0; i < lattice.cells(); ++i)
      all[i] = cell_from_map<T>(map, i, no_data, cells.type().kind == NumberKind::boolean);
    for (Index cell = 0; cell < lattice.held(); ++cell)
      held[cell] = all[lattice.number_of(cell) % lattice.cells()];
    cells.write(0, held.data(), lattice.held());
  });
}

MapFile to_map(const UntypedArray& cells, const Lattice& lattice, const MapGrid& grid) {
  if (grid.lattice().width() != lattice.width() || grid.lattice().height() != lattice.height())
    throw InputError("a field becomes a map on a grid of its own size");
  MapFile map{lattice.width(),  lattice.height(), {},
              grid.cell_size(), grid.corner(),    grid.north_is_up()};
  with_number_type(cells.type().kind, cells.type().bytes, [&]<class T>(T /*type*/) {
    std::vector<T> own(lattice.own_cells());
    cells.read(lattice.first_own(), own.data(), lattice.own_cells());
    const std::vector<T> all = cells.executor().ranks().concatenate(own);
    map.values.assign(all.begin(), all.end());
    map.number_type = fmt::format("{}{}",
                                  std::is_floating_point_v<T> ? 'f'
                                  : std::is_signed_v<T>       ? 'i'
                                                              : 'u',
                                  sizeof(T));
  });
  return map;
}

}  // namespace detail
}  // namespace throng
