#include "sidecars.hpp"

#include "io/text/xml_file.hpp"

#include <filesystem>

namespace throng::detail {
namespace {

/// The first that exists, with its ending in lower or in upper case.
std::string file_beside(const std::string& stem, std::initializer_list<std::string> endings) {
  for (std::string ending : endings) {
    for (int tried = 0; tried < 2; ++tried) {
      if (std::error_code absent; std::filesystem::is_regular_file(stem + ending, absent))
        return stem + ending;
      for (char& letter : ending) letter = static_cast<char>(std::toupper(letter));
    }
  }
  return "";
}

std::array<double, 6> six_numbers(const std::string& path, std::string_view text,
                                  std::string_view separators) {
  const auto words = words_of(text, separators);
  std::array<double, 6> numbers{};
  for (std::size_t i = 0; i < numbers.size(); ++i) {
    std::string word(words.size() == numbers.size() ? trimmed(words[i]) : "");
    std::replace(word.begin(), word.end(), ',', '.');
    numbers[i] = parse_number<double>(word).value_or(NAN);
    if (!std::isfinite(numbers[i]))
      throw InputError(fmt::format(
          "{}: it places the map beside it, and must have six numbers for that; mend or remove it",
          path));
  }
  return numbers;
}

/// Of a coordinate system in well-known text, or in ArcInfo's older form.
std::string unit_in(std::string_view system) {
  const std::string text = lower_case(trimmed(system));
  const auto words = words_of(text, " \t\n");
  if (text.starts_with("geog") || (words.size() > 1 && words[1] == "geographic")) return "degree";
  const std::string last =
      text.substr(text.starts_with("projection") ? 0 : min(text.rfind("unit["), text.size()));
  return last.find("foot") != std::string::npos || last.find("feet") != std::string::npos ? "foot"
                                                                                          : "";
}

}  // namespace

void place_map(RawMap& map, const PixelPlacement& placement) {
  const Vec2d step{placement.along_row.x, placement.along_column.y};
  if (placement.along_row.y != 0 || placement.along_column.x != 0 || step.x < 0)
    throw map_error(map, 0,
                    "its rows do not run from west to east; straighten it, as with gdalwarp");
  set_cell_size(map, step.x, std::abs(step.y));
  map.corner = {placement.first.x, placement.first.y + min(0.0, step.y) * map.height};
  if (!std::isfinite(map.corner.x + map.corner.y))
    throw map_error(map, 0, "its coordinates are damaged");
  if (step.y < 0) turn_north_up(map);
  map.north_is_up = true;
}

Sidecars::Sidecars(const MapFile& map) {
  const std::string name =
      map.file.substr(0, map.file.size() - (lower_case(map.file).ends_with(".gz") ? 3 : 0));
  const std::string extension = lower_case(std::filesystem::path(name).extension().string()),
                    stem = name.substr(0, name.size() - extension.size());
  if (const std::string path = file_beside(stem, {".prj"}); !path.empty())
    unit = unit_in(read_text(path));
  // A map that has its place already is an ESRI grid, to which no world file belongs.
  if (extension.size() > 2 && !map.north_is_up)
    placed_by = file_beside(
        stem, {extension.substr(0, 2) + extension.back() + 'w', extension + 'w', ".wld"});
  if (!placed_by.empty()) {
    const auto [a, d, b, e, x, y] = six_numbers(placed_by, read_text(placed_by), " \t\n");
    // It has the centre of the first pixel.
    placement = {{x - a / 2 - b / 2, y - d / 2 - e / 2}, {a, d}, {b, e}};
  }
  const std::string path = file_beside(name, {".aux.xml"});
  if (path.empty()) return;
  const XmlFile notes(path);
  if (const pugi::xml_node system = notes.root().child("SRS")) unit = unit_in(system.child_value());
  no_data =
      parse_number<double>(trimmed(notes.root().child("PAMRasterBand").child_value("NoDataValue")));
  if (const pugi::xml_node transform = notes.root().child("GeoTransform")) {
    const auto [x, a, b, y, d, e] = six_numbers(path, transform.child_value(), ", \t\n");
    placement = {{x, y}, {a, d}, {b, e}};
    placed_by = path;
  }
}

}  // namespace throng::detail
