#include "graph_lines.hpp"

#include <numeric>

namespace throng::detail {

GraphFile read_matrix_market(std::string_view text, const std::string& path,
                             const std::string& banner) {
  if (banner.find("coordinate") == std::string::npos)
    throw InputError(fmt::format(
        "{}: this is a dense matrix; a graph must be in Matrix Market's coordinate format", path));
  GraphLines first(text, path);
  const bool has_lines = first.next();
  // The Network Repository makes the line with the size a comment.
  GraphLines comment(first.comment(), path);
  const std::int64_t later = first.count_rest();
  const bool is_commented =
      comment.next() && comment.size() == 3 && comment.whole(0) && comment.whole(1) &&
      comment.whole(2) &&
      !(first.size() == 3 && first.whole(0) == first.whole(1) && first.whole(2) == later) &&
      (first.size() != 3 || comment.whole(2) == later + 1);
  if (!is_commented && (!has_lines || first.size() < 3))
    throw InputError(
        fmt::format("{}: the line with the matrix's rows, columns and entries is missing", path));
  const GraphLines& sizes = is_commented ? comment : first;
  constexpr std::int64_t most_vertices = 500000000;
  const std::int64_t size = sizes.whole(0, 0, most_vertices, "the number of rows");
  if (sizes.whole(1, 0, INT64_MAX, "the number of columns") != size)
    throw first.fault("the matrix of a graph must be square");
  const std::int64_t promised = sizes.whole(2, 0, max_index / 2, "the number of entries");

  const bool has_values =
      banner.find("pattern") == std::string::npos && banner.find("complex") == std::string::npos;
  GraphFile graph;
  std::int64_t entries = 0;
  for (GraphLines lines = is_commented ? GraphLines(text, path) : first; lines.next(); ++entries) {
    const Link link{static_cast<Index>(lines.whole(0, 1, size, "a row") - 1),
                    static_cast<Index>(lines.whole(1, 1, size, "a column") - 1)};
    if (!has_values || lines.size() != 3 || lines.real(2) != 0.0) graph.links.push_back(link);
  }
  if (entries != promised) {
    throw InputError(fmt::format("{}: it has {} entries, but says that it has {}; is it cut off?",
                                 path, entries, promised));
  }
  graph.ids.resize(size);
  std::iota(graph.ids.begin(), graph.ids.end(), 1);
  return graph;
}

}  // namespace throng::detail
