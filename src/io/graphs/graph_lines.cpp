#include "graph_lines.hpp"

#include "io/text/numbers.hpp"
#include "io/text/text_file.hpp"

namespace throng::detail {
namespace {

bool starts_comment(std::string_view text) {
  return text.starts_with('#') || text.starts_with('%');
}

/// Two numbers with blanks between or after them, whatever notes or decimal commas follow. Returns
/// where the second ends, or 0.
std::size_t end_of_loose_pair(std::string_view line) {
  const auto skip = [&](std::size_t from, const char* letters) {
    return min(line.find_first_not_of(letters, from), line.size());
  };
  const std::size_t first = skip(0, " \t"), gap = skip(first, "0123456789"),
                    second = skip(gap, " \t,;"), end = skip(second, "0123456789");
  if (gap == first || second == gap || end == second) return 0;
  const std::string_view between = line.substr(gap, second - gap), rest = line.substr(end);
  if (between.find_first_of(",;") == std::string_view::npos) return end;
  const bool blank_follows = rest.starts_with(' ') || rest.starts_with('\t');
  return blank_follows && between.size() == 1 && rest.find(between) == std::string_view::npos ? end
                                                                                              : 0;
}

/// A space stands for any blanks.
char delimiter_in(std::string_view line) {
  std::string outside_quotes;
  bool quoted = false;
  // NetworkX puts an edge's attributes between braces.
  for (const char letter : line.substr(0, line.find('{'))) {
    quoted = quoted != (letter == '"');
    if (!quoted && (letter == '\t' || letter == ';' || letter == ',' || letter == '|'))
      outside_quotes += letter;
  }
  for (const char delimiter : {';', '\t', ',', '|'}) {
    if (outside_quotes.find(delimiter) != std::string::npos) return delimiter;
  }
  return ' ';
}

}  // namespace

bool GraphLines::next(bool stops_at_blanks) {
  for (words_.clear(); words_.empty() && !rest_.empty();) {
    line_ = rest_.substr(0, rest_.find('\n'));
    rest_.remove_prefix(min(rest_.size(), line_.size() + 1));
    ++number_;
    if (const std::string_view content = trimmed(line_); starts_comment(content)) {
      comment_ = content.substr(min(content.find_first_not_of("#% \t"), content.size()));
      continue;
    }
    split(line_);
    if (stops_at_blanks) return true;
  }
  return !words_.empty();
}

void GraphLines::split(std::string_view line) {
  const std::size_t loose_end = end_of_loose_pair(line);
  const bool has_loose_weight =
      loose_end > 0 && delimiter_ != '\t' && parse_number<double>(trimmed(line.substr(loose_end)));
  const bool is_fixed = delimiter_ != 0 && delimiter_ != ' ' &&
                        line.find(delimiter_) != std::string_view::npos && !has_loose_weight;
  if (line.find('"') == std::string_view::npos &&
      line.find_first_of("#%") != std::string_view::npos) {
    for (const char* mark : {" #", "\t#", " %", "\t%"})
      line = line.substr(0, is_fixed ? line.size() : line.find(mark));
  }
  const std::size_t pair_end = is_fixed ? 0 : end_of_loose_pair(line);
  const char delimiter = is_fixed ? delimiter_ : pair_end > 0 ? ' ' : delimiter_in(trimmed(line));
  if (delimiter == ' ' && line.find_first_of("\t,;") != std::string_view::npos) {
    with_spaces_ = line;
    for (std::size_t i = 0; i < line.size(); ++i) {
      if (line[i] == '\t' || (pair_end > 0 && i <= pair_end && (line[i] == ',' || line[i] == ';')))
        with_spaces_[i] = ' ';
    }
    line = with_spaces_;
  }
  cells_.restart(line, delimiter);
  if (!cells_.next()) return;
  for (const std::string_view cell : cells_.cells()) {
    if (starts_comment(cell) && !words_.empty() && line.find('"') == std::string_view::npos &&
        !is_fixed)
      break;
    // Tabs may only line the cells up, but pandas leaves the first heading empty.
    const bool is_padding = cell.empty() && !is_fixed &&
                            (delimiter == ' ' ? line.find("\"\"") == std::string_view::npos
                                              : delimiter == '\t' && !words_.empty());
    if (!is_padding) words_.push_back(cell);
  }
  while (!words_.empty() && words_.back().empty()) words_.pop_back();
}

std::optional<double> GraphLines::real(std::size_t word) const {
  if (const auto number = whole(word)) return static_cast<double>(*number);
  return word < size() ? parse_number<double>(words_[word]) : std::nullopt;
}

std::optional<std::int64_t> GraphLines::whole(std::size_t word) const {
  if (word >= size()) return {};
  const std::string_view text = words_[word];
  if (const auto number = parse_number<std::int64_t>(text)) return number;
  std::string digits;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (((text.size() - i) % 4 == 0) != (text[i] == ',') || text[0] < '1') return {};
    if (text[i] != ',') digits += text[i];
  }
  return parse_number<std::int64_t>(digits);
}

std::int64_t GraphLines::whole(std::size_t word, std::int64_t low, std::int64_t high,
                               const char* what) const {
  if (const auto value = whole(word); value && *value >= low && *value <= high) return *value;
  throw fault(
      fmt::format("column {} must be {}, a whole number from {} to {}", word + 1, what, low, high));
}

InputError GraphLines::fault(const std::string& cause) const {
  return InputError(fmt::format("{}, line {} ('{}'): {}", *path_, number_, excerpt(line_), cause));
}

std::int64_t GraphLines::count_rest() const {
  std::int64_t count = 0;
  for (std::string_view rest = rest_; !rest.empty();) {
    const std::string_view line = rest.substr(0, rest.find('\n'));
    rest.remove_prefix(min(rest.size(), line.size() + 1));
    count += trimmed(line).empty() || starts_comment(trimmed(line)) ? 0 : 1;
  }
  return count;
}

}  // namespace throng::detail
