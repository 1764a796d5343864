// Between maps and fields.
#include <throng/io/map_file.hpp>

#include "cell_value.hpp"
#include "io/tables/formats/vtk_file.hpp"
#include "io/text/input_record.hpp"

namespace throng::detail {
namespace {

void widen_row(const MapValues& values, std::size_t first, std::vector<double>& row) {
  with_number_type(values.type.kind, values.type.bytes, [&]<class T>(T /*type*/) {
    for (std::size_t x = 0; x < row.size(); ++x) {
      T value{};
      std::memcpy(&value, static_cast<const char*>(values.data) + (first + x) * sizeof(T),
                  sizeof(T));
      row[x] = static_cast<double>(value);
    }
  });
}

}  // namespace

std::string place_in_map(const MapFile& header, Index cell) {
  const Index y = cell / max(header.width, 1), x = cell - y * header.width;
  const std::string name = header.file.empty() ? "the map" : header.file;
  if (is_given(name)) return fmt::format("{}[{}, {}]", name, y, x);
  if (y < std::ssize(header.lines))
    return fmt::format("{}, line {}, column {}", name, header.lines[y], x + 1);
  return fmt::format("{}, row {}, column {}", name, header.north_is_up ? header.height - y : y + 1,
                     x + 1);
}

void assign_map(UntypedArray& cells, const Lattice& lattice, const MapFile& header,
                const MapValues& values, std::optional<double> no_data,
                std::optional<Vec2i> corner) {
  const Vec2i first = corner.value_or(Vec2i{}),
              spare = Vec2i{lattice.width() - header.width, lattice.height() - header.height};
  const bool fits = corner ? min(first.x, first.y) >= 0 && first.x <= spare.x && first.y <= spare.y
                           : spare == Vec2i{};
  if (!fits || std::cmp_not_equal(values.size, std::int64_t{header.width} * header.height))
    throw InputError(
        fmt::format("{} has {} x {} cells{}, and the field has {} x {}",
                    header.file.empty() ? "the map" : header.file, header.width, header.height,
                    corner ? fmt::format(" from the site {}, {} on", first.x, first.y) : "",
                    lattice.width(), lattice.height()));
  with_number_type(cells.type().kind, cells.type().bytes, [&]<class T>(T /*type*/) {
    std::vector<double> wide(header.width);
    std::vector<T> pending;
    const auto convert = [&](Index y) {
      widen_row(values, std::size_t{1} * y * header.width, wide);
      for (Index x = 0; x < header.width; ++x)
        pending.push_back(cell_value<T>(wide[x], header, y * header.width + x, no_data,
                                        cells.type().kind == NumberKind::boolean));
    };
    // All of them first, and on every rank, so that a bad map changes nothing anywhere.
    for (Index y = 0; y < header.height; ++y, pending.clear()) convert(y);
    Index start = 0;
    const auto flush = [&] {
      if (!pending.empty()) cells.write(start, pending.data(), pending.size());
      pending.clear();
    };
    for (Index row = 0; row < lattice.held(); row += lattice.width()) {
      const Index y = lattice.number_of(row) % lattice.cells() / lattice.width() - first.y;
      if (y < 0 || y >= header.height) continue;
      if (start + std::ssize(pending) != row + first.x || pending.size() > 1 << 18) flush();
      if (pending.empty()) start = row + first.x;
      convert(y);
    }
    flush();
  });
}

MapFile to_map(const UntypedArray& cells, const AnyLattice& lattice, const MapGrid& grid) {
  if (grid.lattice().width() != lattice.width() || grid.lattice().height() != lattice.height())
    throw InputError("a field becomes a map on a grid of its own size");
  MapFile map{
      lattice.width(),   lattice.height() * lattice.depth(), {}, grid.cell_size(), grid.corner(),
      grid.north_is_up()};
  map.unit = grid.is_in_degrees() ? "degree" : "";
  with_number_type(cells.type().kind, cells.type().bytes, [&]<class T>(T /*type*/) {
    std::vector<T> own(lattice.own_cells());
    cells.read(lattice.first_own(), own.data(), lattice.own_cells());
    const std::vector<T> all = cells.executor().ranks().concatenate(own);
    map.values.assign(all.begin(), all.end());
    map.number_type = number_type_of<T>();
  });
  return map;
}

}  // namespace throng::detail
