#include "read_map.hpp"

#include <throng/core/detail/warning.hpp>

#include "io/maps/cell_value.hpp"
#include "io/text/xml_file.hpp"
#include "sidecars.hpp"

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

void check_against_legend(const RawMap& map, const MapLegend& legend) {
  std::set<double> known;
  for (const LegendEntry& entry : legend) known.insert(entry.value);
  if (known.empty()) return;
  double last = NAN;
  map.cells.for_each([&](std::size_t cell, double value) {
    if (std::exchange(last, value) != value && !std::isnan(value) && !known.contains(value))
      throw InputError(fmt::format("{}: {} is no kind of cell; those are {}",
                                   map.where(static_cast<Index>(cell)), value,
                                   fmt::join(known, ", ")));
  });
}

void read_text_map(RawMap& map, std::string bytes, const MapLegend& legend) {
  const std::string decoded = decode_text(std::move(bytes), map.file);
  const std::vector<MapLine> all = lines_of_map(decoded);
  std::vector<MapLine> filled;
  std::copy_if(all.begin(), all.end(), std::back_inserter(filled),
               [](const MapLine& line) { return !trimmed(line.text).empty(); });
  if (filled.empty()) throw map_error(map, 0, "it is empty");
  const auto past_comments = std::find_if(filled.begin(), filled.end(), [](const MapLine& line) {
    return !trimmed(line.text).starts_with('#');
  });
  const auto is_named = [lower = lower_case(map.file)](const std::string& extension) {
    return lower.ends_with(extension) || lower.ends_with(extension + ".gz");
  };
  const std::string_view first = trimmed(filled[0].text);
  if (first.starts_with("#Life 1.0") || first.starts_with("[M2]"))
    throw map_error(map, 0,
                    "this is a pattern in Life 1.05, Life 1.06 or macrocells; save it as RLE");
  if (is_named(".asc") || is_esri_header(first)) {
    read_esri_grid(map, filled);
  } else if (is_named(".rle") ||
             (past_comments != filled.end() && is_rle_header(past_comments->text))) {
    read_rle(map, filled);
  } else if (is_named(".cells") || (first.starts_with('!') && entry_for(legend, '!') == nullptr)) {
    read_life_cells(map, decoded);
  } else if (legend.empty() || is_named(".csv") || is_named(".tsv") ||
             (is_delimited(filled[0].text, legend) && is_delimited(filled.back().text, legend))) {
    read_matrix(map, all, legend);
  } else {
    read_letters(map, entry_for(legend, ' ') != nullptr ? all : filled, legend);
  }
}

void read_map_file(RawMap& map, const MapLegend& legend) {
  using namespace std::string_view_literals;
  std::string bytes = read_bytes(map.file);
  const std::string_view start = std::string_view(bytes).substr(0, 4);
  if (start == "\x89PNG") {
    read_png_map(map, bytes, legend);
  } else if (start == "\x93NUM") {
    read_npy(map, bytes);
  } else if (start == "II*\0"sv || start == "MM\0*"sv || start == "II+\0"sv || start == "MM\0+"sv) {
    std::string().swap(bytes);
    read_geotiff(map, legend);
  } else if (start == "PK\3\4") {
    throw map_error(map, 0,
                    "this is an archive, such as .zip, .npz or .xlsx; unpack it, or save "
                    "one array as .npy or one sheet as .csv");
  } else if (start.starts_with("\xFF\xD8\xFF") || start == "GIF8") {
    throw map_error(map, 0, "this is a JPEG or a GIF; save the picture as a PNG");
  } else {
    read_text_map(map, std::move(bytes), legend);
    if (map.north_is_up) map.unit = Sidecars(map).unit;
  }
}

MapFile with_doubles(RawMap&& map) {
  map.values.resize(map.cells.size());
  map.cells.for_each([&](std::size_t cell, double value) { map.values[cell] = value; });
  return std::move(static_cast<MapFile&>(map));
}

RawMap read_raw_map(const std::string& path, const MapLegend& legend, Vec2i most) {
  RawMap map{{.file = path}, {}, most};
  if (const std::optional<GivenTable> given = given_table(path)) {
    read_given_map(map, *given, legend);
  } else {
    read_map_file(map, legend);
  }
  check_against_legend(map, legend);
  if (InputRecord* record = input_record()) record->maps.insert(geometry_of(map.grid()));
  return map;
}

}  // namespace

InputError map_error(const MapFile& map, std::uint32_t line, std::string_view cause) {
  return InputError{line > 0 ? fmt::format("{}, line {}: {}", map.file, line, cause)
                             : fmt::format("{}: {}", map.file, cause)};
}

void set_map_size(RawMap& map, std::int64_t width, std::int64_t height, std::uint32_t line) {
  if (width < 1 || height < 1 || width > MapFile::most_cells / height)
    throw map_error(
        map, line,
        fmt::format("the map has {} x {} cells, and must have from 1 to the limit of {}", width,
                    height, MapFile::most_cells));
  if (width > map.most.x || height > map.most.y)
    throw MapTooLarge(fmt::format("{} has {} x {} cells, and there is room for {} x {}", map.file,
                                  width, height, map.most.x, map.most.y));
  map.width = static_cast<Index>(width);
  map.height = static_cast<Index>(height);
}

void turn_north_up(RawMap& map) {
  map.cells.reverse_rows(map.width);
  std::reverse(map.lines.begin(), map.lines.end());
  map.north_is_up = true;
}

void set_cell_size(RawMap& map, double across, double up, std::uint32_t line) {
  if (!(across >= 1e-18 && across <= 1e18))
    throw map_error(map, line,
                    fmt::format("the cell size is {}; it must be from 1e-18 to 1e18", across));
  if (!(std::abs(across - up) <= across / 50))
    throw map_error(
        map, line,
        fmt::format(
            "the cells are {} by {}, and must be square; resample the map, as with gdalwarp -tr",
            across, up));
  if (const double shift = std::abs(across - up) * map.height / across; shift >= 0.01)
    warn(fmt::format(
        "{0}: the cells are {1} by {2}, and are taken as squares of {1}, which moves the northern "
        "edge by {3:.2g} cells; gdalwarp -tr makes them square",
        map.file, across, up, shift));
  map.cell_size = across;
}

bool is_no_data(double cell, double no_data) {
  constexpr double largest = std::numeric_limits<float>::max();
  if (cell == no_data) return true;
  if (!std::isfinite(no_data)) return false;
  // The lowest double becomes the lowest float, and that is often printed with six digits.
  if (const double as_float = clamp(no_data, -largest, largest); std::abs(no_data) > 1e30)
    return std::abs(cell - no_data) <= std::abs(no_data) * 1e-5 ||
           std::abs(cell - as_float) <= std::abs(as_float) * 1e-5;
  const auto rounded = static_cast<float>(no_data);
  if (no_data == std::floor(no_data) && std::abs(no_data) <= 0x1p24) return false;
  return cell == rounded || (std::abs(cell) < largest && static_cast<float>(cell) == rounded &&
                             (no_data != std::floor(no_data) || std::abs(no_data) > 0x1p33));
}

std::optional<double> value_of_cell(std::string_view word, const MapLegend& legend) {
  if (const auto number = parse_number<double>(word)) return number;
  if (const LegendEntry* entry = word.size() == 1 ? entry_for(legend, word[0]) : nullptr)
    return entry->value;
  const std::string lower = lower_case(word);
  for (const char* missing : {"", "na", "n/a", "#n/a", "<na>", "null", "none"}) {
    if (lower == missing) return NAN;
  }
  if (lower == "true" || lower == "false") return lower == "true" ? 1 : 0;
  return {};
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

MapFile read_map_into(const std::string& path, const MapLegend& legend,
                      std::optional<double> no_data, Vec2i most, ElementType type,
                      const std::function<void*(std::size_t)>& room) {
  const RawMap map = read_raw_map(path, legend, most);
  with_number_type(type.kind, type.bytes, [&]<class T>(T /*type*/) {
    char* values = static_cast<char*>(room(map.cells.size()));
    map.cells.for_each([&](std::size_t cell, double value) {
      const T narrow =
          cell_value<T>(value, map, static_cast<Index>(cell),
                        std::is_floating_point_v<T> ? no_data.value_or(NAN) : no_data, false);
      std::memcpy(values + cell * sizeof(T), &narrow, sizeof(T));
    });
  });
  return header_of(map);
}

}  // namespace detail

MapFile parse_map(std::string_view text, const MapLegend& legend, const std::string& name) {
  detail::RawMap map{{.file = name}};
  detail::read_text_map(map, std::string(text), legend);
  detail::check_against_legend(map, legend);
  return detail::with_doubles(std::move(map));
}

MapFile read_map(const std::string& path, const MapLegend& legend) {
  return detail::with_doubles(detail::read_raw_map(path, legend, {max_index, max_index}));
}

}  // namespace throng
