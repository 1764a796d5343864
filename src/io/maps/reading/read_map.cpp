#include "read_map.hpp"

#include "io/text/xml_file.hpp"

#include <fmt/ranges.h>

#include <set>

namespace throng {
namespace detail {
namespace {

template <class T>
double binary_number(const char* bytes) {
  T value{};
  std::memcpy(&value, bytes, sizeof(T));
  return static_cast<double>(value);
}

double half_float(const char* bytes) {
  const auto bits = static_cast<int>(binary_number<std::uint16_t>(bytes));
  const int exponent = bits >> 10 & 31, fraction = bits & 1023;
  const double size = exponent == 31
                          ? (fraction == 0 ? HUGE_VAL : NAN)
                          : std::ldexp(fraction + (exponent > 0 ? 1024 : 0), max(exponent, 1) - 25);
  return bits >> 15 != 0 ? -size : size;
}

std::vector<MapLine> lines_of_map(std::string_view text) {
  std::vector<MapLine> lines;
  for (std::uint32_t number = 1; !text.empty(); ++number) {
    const std::string_view line = text.substr(0, text.find('\n'));
    if (!line.empty()) lines.push_back({line, number});
    text.remove_prefix(min(text.size(), line.size() + 1));
  }
  return lines;
}

/// Whether a line has cells with delimiters between them, and not a letter for each.
bool is_delimited(std::string_view line, const MapLegend& legend) {
  const auto words = words_of(line, " ");
  const auto is_number = [](std::string_view word) {
    return parse_number<double>(word).has_value();
  };
  if (words.size() > 1 && std::all_of(words.begin(), words.end(), is_number)) return true;
  const std::string_view cells = trimmed(line);
  return std::any_of(cells.begin(), cells.end(), [&](char letter) {
    return std::string_view(",;\t ").find(letter) != std::string_view::npos &&
           entry_for(legend, letter) == nullptr;
  });
}

void check_against_legend(const MapFile& map, const MapLegend& legend) {
  std::set<double> known;
  for (const LegendEntry& entry : legend) known.insert(entry.value);
  for (Index cell = 0; !known.empty() && cell < std::ssize(map.values); ++cell) {
    if (!std::isnan(map.values[cell]) && known.count(map.values[cell]) == 0)
      throw InputError(fmt::format("{}: {} is no kind of cell; those are {}", map.where(cell),
                                   map.values[cell], fmt::join(known, ", ")));
  }
}

}  // namespace

InputError map_error(const MapFile& map, std::uint32_t line, std::string_view cause) {
  return InputError{line > 0 ? fmt::format("{}, line {}: {}", map.file, line, cause)
                             : fmt::format("{}: {}", map.file, cause)};
}

void set_map_size(MapFile& map, std::int64_t width, std::int64_t height, std::uint32_t line) {
  if (width < 1 || height < 1 || width > MapFile::most_cells / height)
    throw map_error(
        map, line,
        fmt::format("the map has {} x {} cells, and must have from 1 to the limit of {}", width,
                    height, MapFile::most_cells));
  map.width = static_cast<Index>(width);
  map.height = static_cast<Index>(height);
}

void turn_north_up(MapFile& map) {
  const auto row = [&](Index y) { return map.values.begin() + std::int64_t{y} * map.width; };
  for (Index y = 0; y < map.height / 2; ++y)
    std::swap_ranges(row(y), row(y + 1), row(map.height - 1 - y));
  std::reverse(map.lines.begin(), map.lines.end());
  map.north_is_up = true;
}

void set_cell_size(MapFile& map, double across, double up, std::uint32_t line) {
  if (!(across >= 1e-18 && across <= 1e18))
    throw map_error(map, line,
                    fmt::format("the cell size is {}; it must be from 1e-18 to 1e18", across));
  if (!(std::abs(across - up) * map.height < across / 100))
    throw map_error(
        map, line,
        fmt::format(
            "the cells are {} by {}, and must be square; resample the map, as with gdalwarp -tr",
            across, up));
  map.cell_size = across;
}

void mark_no_data(MapFile& map, double value) {
  const double margin = std::abs(value) > 1e30 && std::isfinite(value) ? std::abs(value) * 1e-5 : 0;
  for (double& cell : map.values) {
    if (cell == value || std::abs(cell - value) <= margin) cell = NAN;
  }
}

BinaryReader binary_reader(char kind, std::size_t bytes) {
  if (kind == 'f' && bytes == 2) return half_float;
  BinaryReader reader = nullptr;
  if (std::string_view("biuf").find(kind) == std::string_view::npos) return reader;
  with_number_type(kind == 'f'   ? NumberKind::real
                   : kind == 'i' ? NumberKind::signed_integer
                                 : NumberKind::unsigned_integer,
                   bytes, [&]<class T>(T /*type*/) {
                     reader = sizeof(T) == bytes ? binary_number<T> : nullptr;
                   });
  return reader;
}

const LegendEntry* entry_for(const MapLegend& legend, char letter) {
  const auto entry = std::find_if(legend.begin(), legend.end(),
                                  [&](const LegendEntry& each) { return each.letter == letter; });
  return entry == legend.end() ? nullptr : &*entry;
}

}  // namespace detail

MapFile parse_map(std::string_view text, const MapLegend& legend, const std::string& name) {
  using namespace detail;
  MapFile map{.file = name};
  const std::string decoded = decode_text(std::string(text), name);
  const std::vector<MapLine> all = lines_of_map(decoded);
  std::vector<MapLine> filled;
  std::copy_if(all.begin(), all.end(), std::back_inserter(filled),
               [](const MapLine& line) { return !trimmed(line.text).empty(); });
  if (filled.empty()) throw map_error(map, 0, "it is empty");
  const auto past_comments = std::find_if(filled.begin(), filled.end(), [](const MapLine& line) {
    return !trimmed(line.text).starts_with('#');
  });
  const auto is_named = [lower = lower_case(name)](const std::string& extension) {
    return lower.ends_with(extension) || lower.ends_with(extension + ".gz");
  };
  if (is_named(".asc") || is_esri_header(filled[0].text)) {
    read_esri_grid(map, filled);
  } else if (is_named(".rle") ||
             (past_comments != filled.end() && is_rle_header(past_comments->text))) {
    read_rle(map, {past_comments, filled.end()});
  } else if (legend.empty() || is_named(".csv") || is_named(".tsv") ||
             (is_delimited(filled[0].text, legend) && is_delimited(filled.back().text, legend))) {
    read_matrix(map, filled, legend);
  } else {
    read_letters(map, entry_for(legend, ' ') != nullptr ? all : filled, legend);
  }
  check_against_legend(map, legend);
  return map;
}

MapFile read_map(const std::string& path, const MapLegend& legend) {
  using namespace std::string_view_literals;
  MapFile map{.file = path};
  const std::string bytes = detail::read_bytes(path);
  const std::string_view start = std::string_view(bytes).substr(0, 4);
  if (start == "\x89PNG") {
    detail::read_png_map(map, bytes, legend);
  } else if (start == "\x93NUM") {
    detail::read_npy(map, bytes);
  } else if (start == "II*\0"sv || start == "MM\0*"sv || start == "II+\0"sv || start == "MM\0+"sv) {
    detail::read_geotiff(map);
  } else if (start == "PK\3\4") {
    throw detail::map_error(map, 0,
                            "this is an archive, such as .zip, .npz or .xlsx; unpack it, or save "
                            "one array as .npy or one sheet as .csv");
  } else if (start.starts_with("\xFF\xD8\xFF") || start == "GIF8") {
    throw detail::map_error(map, 0, "this is a JPEG or a GIF; save the picture as a PNG");
  } else {
    return parse_map(bytes, legend, path);
  }
  detail::check_against_legend(map, legend);
  return map;
}

}  // namespace throng
