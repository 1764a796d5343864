// Life patterns: in run-length encoding, with Golly's letters for further states, and in plain
// text.
#include "io/text/xml_file.hpp"
#include "read_map.hpp"

namespace throng::detail {
namespace {

/// B3/S23 for that, b3/s23, S23/B3 and 23/3.
std::string usual_rule(std::string_view given) {
  std::string rule = lower_case(given);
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

/// What follows a colon is the shape of the world.
void set_rule(RawMap& map, std::string_view text) {
  std::string rule(trimmed(text));
  std::erase_if(rule, [](char letter) { return letter == ' ' || letter == '\t'; });
  const std::size_t colon = min(rule.find(':'), rule.size());
  map.world = rule.substr(min(colon + 1, rule.size()));
  rule.resize(min(colon, rule.find(',')));
  if (!rule.empty()) map.rule = usual_rule(rule);
}

/// For a comment without its mark, such as "Rule: B36/S23".
void note_rule_in_comment(RawMap& map, std::string_view comment) {
  const std::string text = lower_case(trimmed(comment));
  const auto words = words_of(text, " \t:=");
  if (words.size() == 2 && words[0] == "rule" && words[1].find('/') != std::string_view::npos)
    set_rule(map, words[1]);
}

/// The size that it gives, with 0 where it does not know.
Vec<std::int64_t, 2> read_rle_header(RawMap& map, const MapLine& line) {
  const auto words = words_of(trimmed(line.text), " \t,=");
  const bool has_sizes = is_rle_header(line.text) && words.size() >= 4;
  const auto width = has_sizes ? parse_number<std::int64_t>(words[1]) : std::nullopt;
  const auto height = has_sizes ? parse_number<std::int64_t>(words[3]) : std::nullopt;
  if (!width || !height)
    throw map_error(map, line.number, "an RLE pattern starts with a line such as 'x = 3, y = 3'");
  if (const std::size_t key = lower_case(line.text).find("rule"); key != std::string::npos) {
    const std::size_t mark = line.text.find('=', key);
    set_rule(map, line.text.substr(mark == std::string_view::npos ? key + 4 : mark + 1));
  }
  return {*width, *height};
}

/// Calls take(x, y, run, state, line) for each run of cells that are not dead.
template <class Take>
void for_each_run(const MapFile& map, MapLines lines, const Take& take) {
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
      if (state > 0) take(x, y, run, state, line.number);
      x += run;
    }
  }
  throw map_error(map, lines.back().number,
                  "the pattern does not end with '!', so it may be cut off");
}

}  // namespace

bool is_rle_header(std::string_view line) {
  const auto words = words_of(trimmed(line), " \t,=");
  return line.find('=') != std::string_view::npos && words.size() > 2 &&
         lower_case(words[0]) == "x" && lower_case(words[2]) == "y";
}

void read_rle(RawMap& map, MapLines lines) {
  for (; !lines.empty() && trimmed(lines[0].text).starts_with('#'); lines = lines.subspan(1)) {
    const std::string_view comment = trimmed(lines[0].text);
    if (comment.starts_with("#r ")) set_rule(map, comment.substr(3));
  }
  if (lines.empty()) throw map_error(map, 0, "it has only comments");
  const Vec<std::int64_t, 2> given = read_rle_header(map, lines[0]);
  // Search programs write 0 for any size. The pattern is checked whole before it takes memory.
  Vec<std::int64_t, 2> size{given.x == 0 ? 1 : given.x, given.y == 0 ? 1 : given.y};
  set_map_size(map, size.x, size.y, lines[0].number);
  for_each_run(map, lines, [&](auto x, auto y, auto run, int /*state*/, std::uint32_t line) {
    if ((given.x > 0 && x + run > given.x) || (given.y > 0 && y >= given.y))
      throw map_error(
          map, line,
          fmt::format("the pattern leaves the {} x {} cells of its header", given.x, given.y));
    size = {max(size.x, x + run), max(size.y, y + 1)};
  });
  set_map_size(map, size.x, size.y, lines[0].number);
  map.cells.resize(size.x * size.y);
  for_each_run(map, lines, [&](auto x, auto y, auto run, int state, std::uint32_t /*line*/) {
    for (std::int64_t i = 0; i < run; ++i) map.cells.set(y * size.x + x + i, state);
  });
}

void read_life_cells(RawMap& map, std::string_view text) {
  std::vector<std::string_view> rows;
  std::size_t width = 1;
  for (std::uint32_t number = 1; !trimmed(text).empty(); ++number) {
    const std::string_view line = text.substr(0, text.find('\n')), row = trimmed(line);
    text.remove_prefix(min(text.size(), line.size() + 1));
    if (row.starts_with('!')) note_rule_in_comment(map, row.substr(1));
    if (row.starts_with('!') || (row.empty() && rows.empty())) continue;
    if (const std::size_t odd = row.find_first_not_of(".Oo*"); odd != std::string_view::npos)
      throw map_error(map, number,
                      fmt::format("'{}' in column {} is neither a dead cell '.' nor a living 'O'",
                                  excerpt(row.substr(odd, 1)), odd + 1));
    rows.push_back(row);
    map.lines.push_back(number);
    width = max(width, row.size());
  }
  if (rows.empty()) throw map_error(map, 0, "it has only comments");
  set_map_size(map, static_cast<std::int64_t>(width), std::ssize(rows));
  map.cells.resize(width * rows.size());
  for (std::size_t y = 0; y < rows.size(); ++y) {
    for (std::size_t x = 0; x < rows[y].size(); ++x)
      map.cells.set(y * width + x, rows[y][x] == '.' ? 0 : 1);
  }
}

}  // namespace throng::detail
