// METIS has a line with the numbers of vertices and edges, and then one with each vertex's
// neighbours.
#include "graph_lines.hpp"

#include <throng/core/hash.hpp>

#include <numeric>

namespace throng::detail {
namespace {

GraphFile parse_metis(GraphLines& lines) {
  if (!lines.next() || lines.size() > 4)
    throw lines.fault("a METIS graph starts with its numbers of vertices and edges");
  const std::int64_t vertices = lines.whole(0, 1, max_index, "the number of vertices");
  const std::int64_t edges = lines.whole(1, 1, max_index / 2, "the number of edges");
  // Its digits say whether there are sizes, weights of vertices, and weights of edges.
  const std::int64_t format = lines.size() > 2 ? lines.whole(2, 0, 111, "the format") : 0;
  const std::int64_t weights =
      lines.size() > 3 ? lines.whole(3, 0, 1000, "the weights of a vertex") : 1;
  const std::size_t skipped = format / 100 + (format / 10 % 10 != 0 ? weights : 0),
                    stride = format % 10 != 0 ? 2 : 1;

  GraphFile graph;
  std::int64_t vertex = 1;
  std::uint64_t unmatched = 0;
  for (; lines.next(true); ++vertex) {
    if (vertex > vertices && lines.size() > 0)
      throw lines.fault("a METIS graph has one line for each vertex, and this is one more");
    for (std::size_t word = skipped; word < lines.size(); word += stride) {
      const std::int64_t other = lines.whole(word, 1, vertices, "a neighbour");
      if (other == vertex)
        throw lines.fault("a vertex of a METIS graph cannot be its own neighbour");
      const std::uint64_t mark = hash_with(hash_with(0, min(vertex, other)), max(vertex, other));
      unmatched += other > vertex ? mark : -mark;
      if (other > vertex)
        graph.links.push_back({static_cast<Index>(vertex - 1), static_cast<Index>(other - 1)});
    }
  }
  // An editor may have dropped the blank line of a last vertex without neighbours.
  if (vertex < vertices || std::ssize(graph.links) != edges || unmatched != 0)
    throw InputError(
        fmt::format("{}: as a METIS graph it must have {} lines of vertices that list each of {} "
                    "edges twice; is it cut off?",
                    lines.path(), vertices, edges));
  graph.ids.resize(vertices);
  std::iota(graph.ids.begin(), graph.ids.end(), 1);
  return graph;
}

}  // namespace

std::optional<GraphFile> read_metis(std::string_view text, const std::string& path, bool must) {
  try {
    GraphLines lines(text, path);
    return parse_metis(lines);
  } catch (const InputError&) {
    if (must) throw;
    return {};
  }
}

}  // namespace throng::detail
