#include <throng/core/detail/warning.hpp>

#include "edge_columns.hpp"
#include "io/text/text_file.hpp"

#include <numeric>
#include <set>
#include <unordered_map>

namespace throng::detail {
namespace {

InputError another_format(const std::string& path, const char* format) {
  return InputError(
      fmt::format("{} looks like {}, which Throng does not read; save it as an edge list, or if it "
                  "is one, give --graph-columns",
                  path, format));
}

/// As many rows as columns of numbers, with or without labels, that no edge list would have.
bool is_dense_matrix(GraphLines lines) {
  const std::int64_t rows = lines.count_rest();
  bool only_bits = true, zero_diagonal = true;
  for (std::int64_t row = 0; lines.next(); ++row) {
    const std::int64_t labels = static_cast<std::int64_t>(lines.size()) - rows;
    if (labels < 0 || labels > 1) return false;
    for (std::int64_t column = 0; column < rows; ++column) {
      const std::optional<double> value = lines.real(labels + column);
      if (!value) return false;
      only_bits = only_bits && (value == 0.0 || value == 1.0);
      zero_diagonal = zero_diagonal && (column != row || value == 0.0);
    }
  }
  return rows >= 3 && (only_bits || zero_diagonal || rows > 8);
}

/// Warns if the second and third columns of the first lines are more alike than the first and
/// second, as after a time or an index.
void check_first_column(GraphLines lines) {
  std::set<std::int64_t> seen[3];
  bool rises = true, counts = true;
  std::int64_t row = 0, last = INT64_MIN, spread = 0;
  for (; row < 100000 && lines.next(); ++row) {
    for (std::size_t word = 0; word < 3; ++word) {
      if (!lines.whole(word)) return;
      seen[word].insert(*lines.whole(word));
    }
    rises = rises && std::exchange(last, *lines.whole(0)) <= *lines.whole(0);
    counts = counts && last == *seen[0].begin() + row;
    spread += lines.whole(1) != last + 1 ? 1 : 0;
  }
  const auto shared = [&](int a, int b) {
    const auto both = std::count_if(seen[a].begin(), seen[a].end(),
                                    [&](auto value) { return seen[b].count(value) > 0; });
    return static_cast<double>(both) / static_cast<double>(max(seen[a].size(), seen[b].size()));
  };
  if (row < 4 || !rises || shared(1, 2) < 0.4 ||
      !(shared(0, 1) < shared(1, 2) / 2 || (counts && spread > row / 2)))
    return;
  warn(
      fmt::format("{}: its first two columns are taken for the vertices, but the first may be a "
                  "time or an index; give --graph-columns 2,3 or 1,2",
                  lines.path()));
}

/// "5 8" or "5 5 8", where eight lines follow, and no vertex is above 5.
bool is_size_line(const GraphLines& first) {
  const std::int64_t vertices = first.whole(0).value_or(-1),
                     edges = first.whole(first.size() - 1).value_or(-1);
  const bool is_square = first.size() == 3 && first.whole(1) == vertices;
  if ((first.size() != 2 && !is_square) || edges < 3 || edges != first.count_rest()) return false;
  std::int64_t highest = 0, lowest = INT64_MAX;
  for (GraphLines lines = first; lines.next();) {
    highest =
        max(highest, max(lines.whole(0).value_or(INT64_MAX), lines.whole(1).value_or(INT64_MAX)));
    lowest = min(lowest, min(lines.whole(0).value_or(0), lines.whole(1).value_or(0)));
  }
  return highest <= vertices &&
         (is_square || edges > vertices || (lowest == 0 && highest == vertices - 1));
}

GraphFile with_named_vertices(GraphLines& lines, const EdgeColumns& columns) {
  GraphFile graph;
  std::unordered_map<std::string, Index> numbers;
  const auto vertex = [&](std::size_t word) {
    if (word >= lines.size() || lines.words()[word].empty())
      throw lines.fault(fmt::format("column {} must name a vertex", word + 1));
    const auto [entry, is_new] =
        numbers.emplace(lines.words()[word], static_cast<Index>(numbers.size()));
    if (is_new) graph.names.push_back(entry->first);
    return entry->second;
  };
  const std::size_t width = lines.size();
  const InputError lone_names = lines.fault(
      "only this edge has names, and the others have numbers; if it is a heading, remove it");
  std::int64_t named = 0;
  do {
    if (lines.badly_quoted())
      throw lines.fault("a quote is not closed on its line, or text follows it");
    if (!columns.is_sure && lines.size() != width &&
        lines.text().find('{') == std::string_view::npos)
      throw lines.fault(
          "its columns differ from the first edge's, as in an adjacency list or in names with "
          "blanks; "
          "save an edge list with commas, or give --graph-columns");
    graph.links.push_back({vertex(columns.ends[0]), vertex(columns.ends[1])});
    named += lines.whole(columns.ends[0]) && lines.whole(columns.ends[1]) ? 0 : 1;
  } while (lines.next());
  if (named == 1 && graph.links.size() > 1) throw InputError(lone_names);
  graph.ids.resize(graph.names.size());
  std::iota(graph.ids.begin(), graph.ids.end(), 0);
  return graph;
}

GraphFile with_numbered_vertices(GraphLines& lines, const EdgeColumns& columns, bool is_bipartite) {
  std::vector<Id> ends;
  std::size_t narrowest = SIZE_MAX, widest = 0;
  Id highest_first = 0;
  do {
    for (const std::size_t word : columns.ends) {
      if (lines.size() == 1 && widest > 2 && !columns.is_sure)
        throw lines.fault(
            "an edge needs two vertices; if this is an adjacency list, save it as an edge list");
      ends.push_back(static_cast<Id>(lines.whole(word, 0, max_id, "a vertex")));
    }
    highest_first = max(highest_first, ends[ends.size() - 2]);
    if (lines.size() > 2 && !lines.whole(lines.size() - 1)) continue;
    narrowest = min(narrowest, lines.size());
    widest = max(widest, lines.size());
  } while (lines.next());
  if (!columns.is_sure && widest > 0 && widest >= narrowest + 2)
    throw another_format(lines.path(), "an adjacency list or a damaged METIS graph");
  for (std::size_t i = 1; is_bipartite && i < ends.size(); i += 2) {
    if (ends[i] == 0 || ends[i] > max_id - highest_first)
      throw InputError(fmt::format(
          "{}: each side of a bipartite list counts from 1, and both may have {} vertices in all",
          lines.path(), max_id));
    ends[i] += highest_first;
  }
  return graph_between(ends);
}

}  // namespace

GraphFile graph_between(const std::vector<Id>& ends) {
  GraphFile graph{ends, {}};
  std::sort(graph.ids.begin(), graph.ids.end());
  graph.ids.erase(std::unique(graph.ids.begin(), graph.ids.end()), graph.ids.end());
  graph.ids.shrink_to_fit();
  const auto vertex = [&](Id id) {
    return static_cast<Index>(std::lower_bound(graph.ids.begin(), graph.ids.end(), id) -
                              graph.ids.begin());
  };
  graph.links.reserve(ends.size() / 2);
  for (std::size_t i = 0; i < ends.size(); i += 2)
    graph.links.push_back({vertex(ends[i]), vertex(ends[i + 1])});
  return graph;
}

GraphFile read_edge_list(std::string_view text, const std::string& path,
                         const std::vector<std::string>& columns) {
  GraphLines lines(text, path);
  // With or without a line of labels.
  if (GraphLines rows = lines;
      columns.empty() && (is_dense_matrix(rows) || (rows.next() && is_dense_matrix(rows))))
    throw another_format(path, "a dense adjacency matrix");
  const EdgeColumns found = find_edge_columns(text, path, columns);
  for (int i = 0; i < found.headings; ++i) {
    lines.next();
    lines.keep_delimiter();
  }
  const std::string banner = lower_case(trimmed(text).substr(0, 20));
  const bool is_konect = banner.starts_with("% bip ") || banner.starts_with("% sym ") ||
                         banner.starts_with("% asym ") || banner.starts_with("% bip\n");
  const bool is_plain = !found.is_sure && !is_konect && found.ends[0] == 0;
  if (is_plain) check_first_column(lines);
  lines.next();
  if (is_plain && is_size_line(lines)) {
    warn(
        fmt::format("{}: '{}' is taken for its numbers of vertices and edges; with --graph-columns "
                    "1,2 it is an edge",
                    path, excerpt(lines.text())));
    lines.next();
  }
  const auto is_name = [&](std::size_t word) {
    return word < lines.size() && !lines.words()[word].empty() && !lines.real(word);
  };
  if (is_name(found.ends[0]) || is_name(found.ends[1])) return with_named_vertices(lines, found);
  return with_numbered_vertices(lines, found, banner.starts_with("% bip") && is_konect);
}

}  // namespace throng::detail
