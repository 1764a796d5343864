#include "io/text/xml_file.hpp"
#include "read_map.hpp"

#include <map>

namespace throng::detail {
namespace {

/// ArcGIS writes decimal commas where the system has them, and Windows has its own NaN.
std::optional<double> esri_number(std::string_view word) {
  if (const auto number = parse_number<double>(word)) return number;
  if (word.ends_with("#QNAN") || word.ends_with("#IND") || word == "NA" || word == "null" ||
      word == "*")
    return NAN;
  std::string pointed(word);
  std::replace(pointed.begin(), pointed.end(), ',', '.');
  return parse_number<double>(pointed);
}

std::vector<std::string_view> esri_words(std::string_view line) {
  return words_of(trimmed(line), " \t");
}

/// The values of the keys, with their lines.
class EsriHeader {
 public:
  /// Takes its lines off the front.
  EsriHeader(const MapFile& map, MapLines& lines) : map_(map) {
    for (; !lines.empty(); lines = lines.subspan(1)) {
      const auto words = esri_words(lines[0].text);
      end_ = lines[0].number;
      if (esri_number(words[0])) break;
      if (!is_esri_header(lines[0].text))
        throw map_error(map, end_,
                        fmt::format("'{}' is no key of an ESRI grid; those are ncols, nrows, "
                                    "xllcorner, yllcorner, cellsize and NODATA_value",
                                    excerpt(words[0])));
      const std::string key = lower_case(words[0]);
      const auto value = words.size() == 2 ? esri_number(words[1]) : std::nullopt;
      if (!value || (key != "nodata_value" && !std::isfinite(*value)))
        throw map_error(map, end_, key + " must be followed by one number");
      if (!entries_.try_emplace(key, *value, end_).second)
        throw map_error(map, end_, key + " is given twice");
    }
  }

  bool has(const std::string& key) const { return entries_.count(key) > 0; }
  std::uint32_t line(const std::string& key) const {
    return has(key) ? entries_.at(key).second : end_;
  }

  double operator[](const std::string& key) const {
    if (!has(key)) throw map_error(map_, end_, "the header lacks " + key);
    return entries_.at(key).first;
  }

  std::int64_t count(const std::string& key) const {
    const double value = (*this)[key];
    if (value != std::floor(value))
      throw map_error(map_, line(key), key + " must be a whole number");
    return static_cast<std::int64_t>(clamp(value, -1e18, 1e18));
  }

  double corner(const std::string& axis) const {
    const std::string centre = axis + (has(axis + "llcentre") ? "llcentre" : "llcenter");
    if (!has(centre)) return (*this)[axis + "llcorner"];
    if (has(axis + "llcorner"))
      throw map_error(map_, line(centre), "the header has both a corner and a centre");
    return (*this)[centre] - map_.cell_size / 2;
  }

 private:
  const MapFile& map_;
  std::map<std::string, std::pair<double, std::uint32_t>> entries_;
  std::uint32_t end_ = 1;
};

}  // namespace

bool is_esri_header(std::string_view line) {
  const auto words = esri_words(line);
  return !words.empty() &&
         std::string_view(
             " ncols nrows xllcorner yllcorner xllcenter yllcenter xllcentre yllcentre cellsize dx "
             "dy nodata_value ")
                 .find(' ' + lower_case(words[0]) + ' ') != std::string_view::npos;
}

void read_esri_grid(RawMap& map, MapLines lines) {
  const std::uint32_t last_line = lines.back().number;
  const EsriHeader header(map, lines);
  const std::int64_t width = header.count("ncols"), height = header.count("nrows");
  set_map_size(map, width, height, header.line("ncols"));
  const bool has_sides = header.has("dx") && !header.has("cellsize");
  const std::string across = has_sides ? "dx" : "cellsize";
  set_cell_size(map, header[across], header[has_sides ? "dy" : across], header.line(across));
  map.corner = {header.corner("x"), header.corner("y")};

  const double no_data = header.has("nodata_value") ? header["nodata_value"] : -9999;
  const MapLine* odd = nullptr;
  bool is_transposed = width != height && min(width, height) > 1;
  for (const MapLine& line : lines) {
    const auto words = esri_words(line.text);
    if (odd == nullptr && std::ssize(words) != width) odd = &line;
    is_transposed = is_transposed && std::ssize(words) == height;
    for (const std::string_view word : words) {
      const std::optional<double> value = esri_number(word);
      if (!value)
        throw map_error(map, line.number, fmt::format("'{}' is not a number", excerpt(word)));
      if (map.cells.size() % width == 0) map.lines.push_back(line.number);
      map.cells.push_back(is_no_data(*value, no_data) ? NAN : *value);
    }
  }
  // Rows may be wrapped in any way, but then the header alone says where they end.
  const bool is_whole = std::cmp_equal(map.cells.size(), width * height);
  if (odd != nullptr && (!is_whole || std::ssize(lines) == height || is_transposed))
    throw map_error(
        map, odd->number,
        fmt::format("it has {} values, and ncols is {}", esri_words(odd->text).size(), width));
  if (!is_whole)
    throw map_error(map, last_line,
                    fmt::format("the grid has {} rows, and nrows is {}", lines.size(), height));
  turn_north_up(map);
}

}  // namespace throng::detail
