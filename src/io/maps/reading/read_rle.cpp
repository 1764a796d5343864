// The run-length encoding of Life patterns, with Golly's letters for further states.
#include "io/text/xml_file.hpp"
#include "read_map.hpp"

namespace throng::detail {
namespace {

/// B3/S23 for that, b3/s23, S23/B3 and 23/3. What follows a colon is the shape of the world.
std::string usual_rule(std::string_view given) {
  std::string rule = lower_case(given.substr(0, given.find(':')));
  if (rule == "life") return "B3/S23";
  if (rule.find_first_not_of("bs/012345678") != std::string::npos) return std::string(given);
  std::string born, stays;
  std::string* digits = &stays;
  for (const char letter : rule) {
    if (letter == 'b' || letter == 's' || letter == '/') {
      digits = letter == 's' ? &stays : &born;
    } else {
      *digits += letter;
    }
  }
  if (std::count(rule.begin(), rule.end(), '/') > 1) return std::string(given);
  std::sort(born.begin(), born.end());
  std::sort(stays.begin(), stays.end());
  return fmt::format("B{}/S{}", born, stays);
}

void read_rle_header(MapFile& map, const MapLine& line) {
  const auto words = words_of(trimmed(line.text), " \t,=");
  const bool has_sizes = is_rle_header(line.text) && words.size() >= 4;
  const auto width = has_sizes ? parse_number<std::int64_t>(words[1]) : std::nullopt;
  const auto height = has_sizes ? parse_number<std::int64_t>(words[3]) : std::nullopt;
  if (!width || !height)
    throw map_error(map, line.number, "an RLE pattern starts with a line such as 'x = 3, y = 3'");
  // An empty pattern has the size 0.
  set_map_size(map, *width == 0 ? 1 : *width, *height == 0 ? 1 : *height, line.number);
  if (words.size() > 5 && lower_case(words[4]) == "rule") map.rule = usual_rule(words[5]);
}

}  // namespace

bool is_rle_header(std::string_view line) {
  const auto words = words_of(trimmed(line), " \t,=");
  return line.find('=') != std::string_view::npos && words.size() > 2 &&
         lower_case(words[0]) == "x" && lower_case(words[2]) == "y";
}

void read_rle(MapFile& map, MapLines lines) {
  if (lines.empty()) throw map_error(map, 0, "it has only comments");
  read_rle_header(map, lines[0]);
  map.values.resize(std::size_t{1} * map.width * map.height);
  std::int64_t x = 0, y = 0, count = 0;
  for (const MapLine& line : lines.subspan(1)) {
    for (const char letter : trimmed(line.text).starts_with('#') ? "" : trimmed(line.text)) {
      if (letter == '!') return;
      if (letter == ' ' || letter == '\t') continue;
      if (letter >= '0' && letter <= '9') {
        count = min<std::int64_t>(10 * count + (letter - '0'), INT32_MAX);
        continue;
      }
      const std::int64_t run = max<std::int64_t>(1, std::exchange(count, 0));
      if (letter == '$') {
        x = 0;
        y += run;
        continue;
      }
      const int state = letter == 'b' || letter == '.'   ? 0
                        : letter == 'o'                  ? 1
                        : letter >= 'A' && letter <= 'X' ? letter - 'A' + 1
                                                         : none;
      if (state == none)
        throw map_error(map, line.number,
                        fmt::format("'{}' is no cell of an RLE pattern", excerpt({&letter, 1})));
      if (state > 0 && (x + run > map.width || y >= map.height))
        throw map_error(map, line.number,
                        fmt::format("the pattern leaves the {} x {} cells of its header", map.width,
                                    map.height));
      if (state > 0) std::fill_n(map.values.begin() + y * map.width + x, run, state);
      x += run;
    }
  }
  throw map_error(map, lines.back().number,
                  "the pattern does not end with '!', so it may be cut off");
}

}  // namespace throng::detail
