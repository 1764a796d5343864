#include "edge_columns.hpp"

#include <throng/core/detail/warning.hpp>

#include "io/tables/column_choice.hpp"
#include "io/text/numbers.hpp"
#include "io/text/text_file.hpp"

#include <fmt/ranges.h>

namespace throng::detail {
namespace {

using Ends = std::array<std::size_t, 2>;
using HeadingTexts = std::vector<std::string>;

/// "Source ID" and "source_id" are one name.
std::string plain_heading(std::string_view heading) {
  std::string key = lower_case(heading);
  std::erase_if(key,
                [](unsigned char letter) { return letter < 128 && std::isalnum(letter) == 0; });
  return key;
}

/// Two headings that differ as source and target do: whole, or at their starts or ends.
std::optional<Ends> paired_headings(HeadingTexts keys) {
  constexpr std::pair<std::string_view, std::string_view> pairs[] = {{"source", "target"},
                                                                     {"from", "to"},
                                                                     {"src", "dst"},
                                                                     {"src", "dest"},
                                                                     {"src", "tgt"},
                                                                     {"src", "trg"},
                                                                     {"source", "destination"},
                                                                     {"source", "dest"},
                                                                     {"origin", "destination"},
                                                                     {"sender", "receiver"},
                                                                     {"sender", "recipient"},
                                                                     {"head", "tail"},
                                                                     {"ego", "alter"},
                                                                     {"infector", "infectee"},
                                                                     {"p1", "p2"},
                                                                     {"i", "j"},
                                                                     {"u", "v"},
                                                                     {"row", "col"},
                                                                     {"node1", "node2"},
                                                                     {"id1", "id2"},
                                                                     {"1", "2"},
                                                                     {"a", "b"},
                                                                     {"startid", "endid"},
                                                                     {"startnode", "endnode"}};
  std::transform(keys.begin(), keys.end(), keys.begin(), plain_heading);
  const auto place_of = [&](const std::string& key) -> std::size_t {
    return std::find(keys.begin(), keys.end(), key) - keys.begin();
  };
  for (const bool whole : {true, false}) {
    for (const auto& [one, other] : pairs) {
      // Numbered columns, such as R's V1, V2 and V3, say nothing.
      const bool is_digit = one == "1";
      for (std::size_t i = 0; i < keys.size(); ++i) {
        const std::string& key = keys[i];
        if ((key == one) != whole || key.size() < one.size() || (is_digit && whole)) continue;
        const std::string stem = key.substr(0, key.size() - one.size());
        std::size_t twin = key.ends_with(one) ? place_of(stem + std::string(other)) : keys.size();
        if (twin == keys.size() && key.starts_with(one))
          twin = place_of(std::string(other) + key.substr(one.size()));
        if (twin < keys.size() && !(is_digit && place_of(stem + '3') < keys.size()))
          return Ends{i, twin};
      }
    }
  }
  return {};
}

bool is_no_vertex(const std::string& heading) {
  const std::string key = plain_heading(heading);
  for (const char* word : {"",      "index", "t",      "time",  "timestamp", "date",     "day",
                           "year",  "step",  "weight", "w",     "beta",      "duration", "count",
                           "value", "type",  "label",  "layer", "edge",      "edgeid"}) {
    if (key == word) return true;
  }
  return key.starts_with("unnamed");
}

bool has_number(const GraphLines& line) {
  for (std::size_t word = 0; word < line.size(); ++word) {
    if (line.real(word)) return true;
  }
  return false;
}

/// What pandas writes for columns without names.
bool counts_columns(const GraphLines& line) {
  for (std::size_t word = 1; word < line.size(); ++word) {
    if (line.whole(word) != static_cast<std::int64_t>(word) - 1) return false;
  }
  return line.size() > 2 && line.words()[0].empty();
}

/// Where vertices have names, only their coming again tells the first edge from a header.
bool comes_again(const GraphLines& line) {
  for (GraphLines later = line; later.next();) {
    if (later.words() == line.words()) continue;
    for (const std::string_view word : line.words()) {
      if (!word.empty() && std::count(later.words().begin(), later.words().end(), word) > 0)
        return true;
    }
  }
  return false;
}

std::optional<Ends> chosen_columns(const std::vector<std::string>& columns,
                                   const HeadingTexts& headings) {
  Ends ends{};
  for (int end = 0; end < 2; ++end) {
    ends[end] = std::find_if(headings.begin(), headings.end(),
                             [&](const std::string& heading) {
                               return column_key(heading) == column_key(columns[end]);
                             }) -
                headings.begin();
    if (const auto number = parse_number<Index>(columns[end]); number > 0) {
      ends[end] = *number - 1;
    } else if (ends[end] == headings.size()) {
      return {};
    }
  }
  return ends;
}

/// Whether `line` stands above the edges. `columns` are the user's.
bool is_heading(const GraphLines& line, const std::vector<std::string>& columns) {
  const HeadingTexts words(line.words().begin(), line.words().end());
  GraphLines below = line;
  const bool has_more = below.next();
  if (counts_columns(line) || (line.size() == 1 && !line.real(0))) return true;
  const bool numbers_follow = below.whole(0) && below.whole(1);
  if (has_number(line)) {
    // A title such as "Contacts in 2020", unless the lines below are like it.
    return !line.real(0) && !line.real(1) &&
           (numbers_follow || (has_more && !has_number(below) && below.size() != line.size()));
  }
  if (!columns.empty() && !parse_number<Index>(columns[0]) && chosen_columns(columns, words))
    return true;
  for (std::size_t word = 0; word < below.size(); ++word) {
    if (below.real(word) && (word > 1 || numbers_follow)) return true;
  }
  if (comes_again(line)) return false;
  if (paired_headings(words) || (has_more && below.size() != line.size())) return true;
  if (columns.empty() && has_more)
    warn(
        fmt::format("{0}: '{1}' is taken for an edge. If it is the header, give --graph-columns "
                    "{2},{3}; if not, --graph-columns 1,2",
                    line.path(), excerpt(line.text()), excerpt(words[0]), excerpt(words[1])));
  return false;
}

}  // namespace

EdgeColumns find_edge_columns(std::string_view text, const std::string& path,
                              const std::vector<std::string>& columns) {
  EdgeColumns found;
  HeadingTexts headings;
  bool is_quoted = false;
  GraphLines line(text, path);
  bool more = line.next();
  const auto is_complete = [&] {
    return paired_headings(headings).has_value() && line.size() >= headings.size();
  };
  for (; more && found.headings < 3 && !is_complete() && is_heading(line, columns);
       more = line.next()) {
    headings.assign(line.words().begin(), line.words().end());
    is_quoted = line.text().starts_with('"');
    ++found.headings;
    line.keep_delimiter();
    // Below a header without a known pair, the edges begin.
    if (GraphLines below = line; headings.size() > 1 && below.next() &&
                                 below.size() == headings.size() &&
                                 !paired_headings({below.words().begin(), below.words().end()})) {
      more = line.next();
      break;
    }
  }
  if (!more && paired_headings(headings)) throw NoEdges(path);
  // Without such a header, the file may have been cut short, or be something else.
  if (!more) throw InputError(NoEdges(path).what());
  // R has no heading for its row names.
  if (is_quoted && line.size() == headings.size() + 1 && line.text().starts_with('"'))
    headings.insert(headings.begin(), "");
  // SNAP and NumPy make the header a comment.
  if (GraphLines comment(line.comment(), path);
      headings.empty() && comment.next() && comment.size() == line.size()) {
    const HeadingTexts words(comment.words().begin(), comment.words().end());
    if (columns.empty() ? paired_headings(words) : chosen_columns(columns, words)) headings = words;
  }

  EdgeColumns chosen =
      choose_edge_columns(path, headings, line.size(), columns,
                          [&](std::size_t word) { return line.whole(word).has_value(); });
  chosen.headings = found.headings;
  return chosen;
}

EdgeColumns choose_edge_columns(const std::string& path, const std::vector<std::string>& headings,
                                std::size_t width, const std::vector<std::string>& columns,
                                const std::function<bool(std::size_t)>& is_whole) {
  const std::string listed = excerpt(fmt::format("{}", fmt::join(headings, ", ")));
  const std::optional<Ends> named =
      columns.empty() ? paired_headings(headings) : chosen_columns(columns, headings);
  if (!named && !columns.empty())
    throw InputError(
        fmt::format("--graph-columns: {} has {}; name two of its columns, or count them from 1",
                    path, headings.empty() ? "no header" : "the header " + listed));
  if (named) return {0, *named, true};

  std::vector<std::size_t> candidates;
  for (std::size_t i = 0; i < headings.size() && headings.size() == width; ++i) {
    if (!is_no_vertex(headings[i]) && (i < 2 || is_whole(i) == is_whole(1)))
      candidates.push_back(i);
  }
  if (candidates.size() < 2) return {};
  if (candidates.size() > 2)
    warn(fmt::format(
        "{}: of the columns {}, '{}' and '{}' are taken for the vertices; --graph-columns says "
        "which they are",
        path, listed, excerpt(headings[candidates[0]]), excerpt(headings[candidates[1]])));
  return {0, {candidates[0], candidates[1]}, candidates.size() == 2};
}

}  // namespace throng::detail
