#include "write_map.hpp"

#include "io/tables/formats/vtk_file.hpp"
#include "io/tables/table_text.hpp"
#include "io/text/text_file.hpp"

#include <fmt/format.h>

#include <bit>
#include <numeric>

namespace throng {
namespace detail {
namespace {

constexpr bool is_little_endian = std::endian::native == std::endian::little;

std::string cells_as_bytes(const MapFile& map) {
  const std::string& type = map.number_type;
  if (std::string_view(" i1 i2 i4 i8 u1 u2 u4 u8 f4 f8 ").find(' ' + type + ' ') ==
          std::string_view::npos ||
      type.size() != 2)
    throw InputError(
        fmt::format("a map cannot be written with numbers of the type '{}'", excerpt(type)));
  std::string bytes;
  with_number_type(
      type[0] == 'f'   ? NumberKind::real
      : type[0] == 'i' ? NumberKind::signed_integer
                       : NumberKind::unsigned_integer,
      type[1] - '0', [&]<class T>(T /*type*/) {
        bytes.resize(map.values.size() * sizeof(T));
        for (std::size_t cell = 0; cell < map.values.size(); ++cell) {
          const double value = map.values[cell];
          using Limits = std::numeric_limits<T>;
          if (Limits::is_integer &&
              !(value == std::floor(value) && value >= static_cast<double>(Limits::lowest()) &&
                value < static_cast<double>(Limits::max()) + 1))
            throw InputError(fmt::format("{}: {} is no number of the type {}",
                                         map.where(static_cast<Index>(cell)), value, type));
          const auto number = static_cast<T>(value);
          std::memcpy(&bytes[cell * sizeof(T)], &number, sizeof(T));
        }
      });
  return bytes;
}

void write_esri_grid(const std::string& path, const MapFile& map) {
  double no_data = -9999;
  while (std::count(map.values.begin(), map.values.end(), no_data) > 0) no_data = 10 * no_data - 9;
  OutputFile file(path);
  file.write(
      fmt::format("ncols {}\nnrows {}\nxllcorner {}\nyllcorner {}\ncellsize {}\nNODATA_value {}\n",
                  map.width, map.height, map.corner.x, map.corner.y, map.cell_size, no_data));
  for (Index y = map.height - 1; y >= 0; --y) {
    std::string row;
    for (const double value :
         std::span(map.values).subspan(std::size_t{1} * y * map.width, map.width)) {
      row += !std::isfinite(value)     ? fmt::format("{} ", no_data)
             : map.number_type == "f4" ? fmt::format("{} ", static_cast<float>(value))
                                       : fmt::format("{} ", value);
    }
    row.back() = '\n';
    file.write(row);
  }
  file.commit();
}

/// Six for each cell.
std::vector<double> corners_of_hexagons(const Placement& where) {
  const MapGrid grid = where.from_above();
  const double radius = 0.5 / hexagon_rise;
  std::vector<double> points;
  for (Index y = 0; y < grid.lattice().height(); ++y) {
    for (Index x = 0; x < grid.lattice().width(); ++x) {
      for (const Vec2d way :
           {Vec2d{0.5, radius / 2}, Vec2d{0, radius}, Vec2d{-0.5, radius / 2},
            Vec2d{-0.5, -radius / 2}, Vec2d{0, -radius}, Vec2d{0.5, -radius / 2}}) {
        const Vec2d corner = grid.corner() + grid.centre_at(Vec2i{x, y}) + way * grid.cell_size();
        points.insert(points.end(), {corner.x, corner.y, 0});
      }
    }
  }
  return points;
}

}  // namespace

void write_npy(const std::string& path, const MapFile& map, Index depth) {
  using namespace std::string_view_literals;
  OutputFile file(path);
  // With its length of 118, the data start at a multiple of 64.
  file.write("\x93NUMPY\x01\x00\x76\x00"sv);
  file.write(fmt::format(
      "{:<117}\n", fmt::format("{{'descr': '{}{}', 'fortran_order': False, 'shape': ({}{}, {}), }}",
                               is_little_endian ? '<' : '>', map.number_type,
                               depth > 0 ? fmt::format("{}, ", depth) : "",
                               map.height / max(depth, 1), map.width)));
  file.write(cells_as_bytes(map));
  file.commit();
}

void write_vtk_cells(const std::string& path, const NamedMaps& maps, const Placement& where) {
  const AnyLattice& lattice = where.lattice;
  VtkFile file;
  std::string xml;
  if (lattice.is_hexagonal()) {
    std::vector<std::int64_t> corners(6 * std::int64_t{lattice.cells()});
    std::iota(corners.begin(), corners.end(), 0);
    xml = file.add_mesh(corners_of_hexagons(where), "Polys", 6, corners);
  } else {
    xml = fmt::format(
        "<ImageData WholeExtent=\"0 {0} 0 {1} 0 {2}\" Origin=\"{3} {4} {5}\" Spacing=\"{6} {6} "
        "{6}\">\n"
        "<Piece Extent=\"0 {0} 0 {1} 0 {2}\">",
        lattice.width(), lattice.height(), lattice.dimensions() == 3 ? lattice.depth() : 0,
        where.corner.x, where.corner.y, where.corner.z, where.cell_size);
  }
  xml += "<CellData>\n";
  for (const auto& [name, map] : maps)
    xml += file.add(name, map.number_type, 1, cells_as_bytes(map));
  const std::string kind = lattice.is_hexagonal() ? "PolyData" : "ImageData";
  file.write(path, kind, xml + "</CellData></Piece></" + kind + '>');
}

}  // namespace detail

void write_map(const std::string& path, const MapFile& map) {
  if (map.width < 1 || map.height < 1 ||
      std::ssize(map.values) != std::int64_t{map.width} * map.height)
    throw InputError(fmt::format("a map of {} x {} cells cannot have {} values", map.width,
                                 map.height, map.values.size()));
  const std::string name = detail::lower_case(path);
  if (name.ends_with(".asc")) return detail::write_esri_grid(path, map);
  if (name.ends_with(".npy")) return detail::write_npy(path, map, 0);
  if (name.ends_with(".vti"))
    return detail::write_vtk_cells(path, {{"value", map}}, detail::Placement::of(map.grid()));
  throw InputError(fmt::format(
      "{}: the extension gives the format of a map, and must be .asc, .npy or .vti", path));
}

}  // namespace throng
