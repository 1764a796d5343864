#pragma once

#include "graph_lines.hpp"

#include <array>
#include <functional>

namespace throng::detail {

/// A table of edges that has no rows. It is a graph only where agents supply the vertices.
struct NoEdges : InputError {
  explicit NoEdges(const std::string& path) : InputError(path + ": there is no edge in it") {}
};

/// Where an edge list has its edges.
struct EdgeColumns {
  /// The lines of title and header. If there are any, the last settles the delimiter.
  int headings = 0;
  std::array<std::size_t, 2> ends = {0, 1};
  /// Whether the user or the header has said so; if not, they are merely the first two.
  bool is_sure = false;
};

/// `columns` are as for read_graph(). Throws InputError if the file has no edge, or lacks one of
/// them.
EdgeColumns find_edge_columns(std::string_view text, const std::string& path,
                              const std::vector<std::string>& columns);

/// The same among so many columns, which may have no headings.
EdgeColumns choose_edge_columns(const std::string& path, const std::vector<std::string>& headings,
                                std::size_t width, const std::vector<std::string>& columns,
                                const std::function<bool(std::size_t)>& is_whole);

}  // namespace throng::detail
