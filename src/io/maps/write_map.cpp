#include "write_map.hpp"

#include "io/tables/table_text.hpp"
#include "io/text/text_file.hpp"

#include <fmt/format.h>

#include <bit>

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

void write_npy(const std::string& path, const MapFile& map) {
  using namespace std::string_view_literals;
  OutputFile file(path);
  // With its length of 118, the data start at a multiple of 64.
  file.write("\x93NUMPY\x01\x00\x76\x00"sv);
  file.write(fmt::format(
      "{:<117}\n",
      fmt::format("{{'descr': '{}{}', 'fortran_order': False, 'shape': ({}, {}), }}",
                  is_little_endian ? '<' : '>', map.number_type, map.height, map.width)));
  file.write(cells_as_bytes(map));
  file.commit();
}

}  // namespace

void write_vti(const std::string& path, const std::vector<std::pair<std::string, MapFile>>& maps) {
  const MapFile& first = maps.at(0).second;
  std::string arrays, data;
  for (const auto& [name, map] : maps) {
    const std::string bytes = cells_as_bytes(map);
    const char kind = map.number_type[0];
    arrays +=
        fmt::format("<DataArray type=\"{}{}\" Name=\"{}\" format=\"appended\" offset=\"{}\"/>\n",
                    kind == 'f'   ? "Float"
                    : kind == 'i' ? "Int"
                                  : "UInt",
                    8 * (map.number_type[1] - '0'), xml_text(name), data.size());
    const std::uint64_t size = bytes.size();
    data.append(reinterpret_cast<const char*>(&size), sizeof(size)).append(bytes);
  }
  OutputFile file(path);
  file.write(fmt::format(
      "<?xml version=\"1.0\"?>\n<VTKFile type=\"ImageData\" version=\"1.0\" "
      "byte_order=\"{0}Endian\" header_type=\"UInt64\">\n"
      "<ImageData WholeExtent=\"0 {1} 0 {2} 0 0\" Origin=\"{3} {4} 0\" Spacing=\"{5} {5} {5}\">\n"
      "<Piece Extent=\"0 {1} 0 {2} 0 "
      "0\"><CellData>\n{6}</CellData></Piece></ImageData>\n<AppendedData encoding=\"raw\">_",
      is_little_endian ? "Little" : "Big", first.width, first.height, first.corner.x,
      first.corner.y, first.cell_size, arrays));
  file.write(data);
  file.write("\n</AppendedData>\n</VTKFile>\n");
  file.commit();
}

}  // namespace detail

void write_map(const std::string& path, const MapFile& map) {
  if (map.width < 1 || map.height < 1 ||
      std::ssize(map.values) != std::int64_t{map.width} * map.height)
    throw InputError(fmt::format("a map of {} x {} cells cannot have {} values", map.width,
                                 map.height, map.values.size()));
  const std::string name = detail::lower_case(path);
  if (name.ends_with(".asc")) return detail::write_esri_grid(path, map);
  if (name.ends_with(".npy")) return detail::write_npy(path, map);
  if (name.ends_with(".vti")) return detail::write_vti(path, {{"value", map}});
  throw InputError(fmt::format(
      "{}: the extension gives the format of a map, and must be .asc, .npy or .vti", path));
}

}  // namespace throng
