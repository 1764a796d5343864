#include <throng/networks/graph.hpp>

#include <throng/core/compact.hpp>

#include "held_links.hpp"

#include <numeric>

namespace throng {
namespace detail {

/// Adds up the terms of a vertex's neighbours.
struct SumOverRow {
  Adjacency graph;
  View<const Index> terms;
  View<Index> sums;

  THRONG_FUNCTION void operator()(Index vertex) const {
    Index sum = 0;
    for (Index k = 0; k < graph.degree(vertex); ++k) sum += terms(graph.neighbour(vertex, k));
    sums(vertex) = sum;
  }
};

/// The term of the agent on a vertex, or 0.
struct TermOfVertex {
  View<const Index> rows, terms;
  THRONG_FUNCTION Index operator()(Index vertex) const {
    return rows(vertex) == none ? 0 : terms(rows(vertex));
  }
};

/// Counts the terms that are not 0.
struct CountTerms {
  View<const Index> terms;
  THRONG_FUNCTION void operator()(Index vertex, Tally<Index>& count) const {
    count.value += terms(vertex) != 0 ? 1 : 0;
  }
};

/// The product with a sparse vector. Links go both ways, so a row is also a column.
struct SpreadTerms {
  Adjacency graph;
  View<const Index> terms;
  View<Index> sums;

  template <class Traits>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Chunk chunk) const {
    for_each_picked<Traits>(chunk, 0, IsNonZero<Index>{terms}, [&](Traits /*traits*/, Batch batch) {
      for (int i = 0; i < batch.size; ++i) {
        const Index vertex = batch.items[i];
        for (Index k = 0; k < graph.degree(vertex); ++k)
          Kokkos::atomic_fetch_add(&sums(graph.neighbour(vertex, k)), terms(vertex));
      }
    });
  }
};

namespace {

/// nvcc 12 never finishes if Graph::build() has such a lambda itself.
LinkSource source_of(std::span<const Link> links) {
  return [links](const std::function<void(std::span<const Link>)>& take) { take(links); };
}

Crs both_ways(Index vertices, const LinkSource& source) {
  Crs graph{std::vector<Index>(vertices + 1), {}};
  std::int64_t count = 0;
  source([&](std::span<const Link> links) {
    check_link_count(count += std::ssize(links));
    for (const Link link : links) {
      check_link(link, vertices);
      if (link.from == link.to) continue;
      ++graph.starts[link.from];
      ++graph.starts[link.to];
    }
  });
  std::partial_sum(graph.starts.begin(), graph.starts.end(), graph.starts.begin());
  graph.entries.assign(graph.starts.back(), none);
  const auto require = [](bool holds) {
    if (!holds)
      throw InputError(
          "the function that gives a graph's links gave others when it was asked again");
  };
  const auto put = [&](Index vertex, Index other) {
    require(graph.starts[vertex] > 0 && graph.entries[graph.starts[vertex] - 1] == none);
    graph.entries[--graph.starts[vertex]] = other;
  };
  source([&](std::span<const Link> links) {
    count -= std::ssize(links);
    for (const Link link : links) {
      check_link(link, vertices);
      if (link.from == link.to) continue;
      put(link.from, link.to);
      put(link.to, link.from);
    }
  });
  require(count == 0 && std::count(graph.entries.begin(), graph.entries.end(), none) == 0);
  return graph;
}

/// In place, since the lists may be most of a model's memory.
void sort_and_merge(Crs& graph) {
  auto kept = graph.entries.begin();
  for (Index row = 0; row < graph.rows(); ++row) {
    const auto begin = graph.entries.begin() + graph.starts[row];
    const auto end = graph.entries.begin() + graph.starts[row + 1];
    std::sort(begin, end);
    graph.starts[row] = static_cast<Index>(kept - graph.entries.begin());
    for (auto entry = begin, last = std::unique(begin, end); entry != last; ++entry)
      *kept++ = *entry;
  }
  graph.entries.erase(kept, graph.entries.end());
  graph.starts.back() = static_cast<Index>(graph.entries.size());
}

bool goes_first(const Crs& graph, Index a, Index b) {
  return std::pair(graph.row(a).size(), a) > std::pair(graph.row(b).size(), b);
}

/// Kernels' colouring never returns if it needs more than 64 colours.
bool needs_few_colours(const Crs& graph) {
  for (Index vertex = 0; vertex < graph.rows(); ++vertex) {
    const auto row = graph.row(vertex);
    const auto earlier = [&](Index other) { return goes_first(graph, other, vertex); };
    if (std::count_if(row.begin(), row.end(), earlier) >= 64) return false;
  }
  return true;
}

bool is_proper(const Crs& graph, const std::vector<Index>& colours) {
  for (Index vertex = 0; vertex < graph.rows(); ++vertex) {
    const auto row = graph.row(vertex);
    const auto clashes = [&](Index other) { return colours[other] == colours[vertex]; };
    if (colours[vertex] < 0 || std::any_of(row.begin(), row.end(), clashes)) return false;
  }
  return true;
}

void colour_in_turn(const Crs& graph, std::vector<Index>& colours) {
  std::vector<Index> order(graph.rows());
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(), [&](Index a, Index b) { return goes_first(graph, a, b); });
  std::fill(colours.begin(), colours.end(), none);
  std::vector<Index> barred_for(graph.rows(), none);
  for (const Index vertex : order) {
    for (const Index other : graph.row(vertex)) {
      if (colours[other] != none) barred_for[colours[other]] = vertex;
    }
    colours[vertex] = 0;
    while (barred_for[colours[vertex]] == vertex) ++colours[vertex];
  }
}

}  // namespace
}  // namespace detail

Graph::Graph(const Executor& executor, Index vertices)
    : GraphCore(executor, vertices),
      ones_(executor, "throng::graph::ones"),
      terms_(executor, "throng::graph::terms"),
      sums_(executor, "throng::graph::sums") {
  if (vertices < 0 || vertices == max_index)
    throw InputError(fmt::format("a graph has 0 to {} vertices, not {}", max_index - 1, vertices));
}

Graph::Graph(const Executor& executor, Index vertices, std::span<const Link> links)
    : Graph(executor, vertices) {
  build(detail::source_of(links), {});
}

Graph::Graph(const Executor& executor, std::span<const Id> ids, std::span<const Link> links)
    : Graph(executor, static_cast<Index>(min<std::size_t>(ids.size(), max_index))) {
  const auto fall = std::adjacent_find(ids.begin(), ids.end(), std::greater_equal<>());
  if (fall != ids.end())
    throw InputError(fmt::format("the ids of a graph's vertices must rise, and {} follows {}",
                                 fall[1], fall[0]));
  has_given_ids_ = true;
  build(detail::source_of(links), ids);
}

void Graph::generate(const std::function<void(Index, std::vector<Index>&)>& links_of) {
  const detail::Share own = executor().ranks().share_of(all_vertices_);
  build(
      [&](const auto& take) {
        std::vector<Index> others;
        std::vector<Link> links;
        for (auto vertex = static_cast<Index>(own.first); vertex < own.first + own.size; ++vertex) {
          others.clear();
          links_of(vertex, others);
          for (const Index other : others) links.push_back({vertex, other});
          if (links.size() < 4096) continue;
          take(links);
          links.clear();
        }
        take(links);
      },
      {});
}

void Graph::build(const detail::LinkSource& source, std::span<const Id> ids) {
  using namespace detail;
  const Ranks& ranks = executor().ranks();
  const auto id_of = [&](std::int64_t vertex) {
    return vertex >= all_vertices_ ? no_id : ids.empty() ? static_cast<Id>(vertex) : ids[vertex];
  };
  std::vector<Index> numbers;
  Crs graph;
  if (ranks.several()) {
    std::vector<Link> links = links_of_own_vertices(ranks, all_vertices_, source);
    numbers = renumber(links, ranks.share_of(all_vertices_));
    vertices_ = static_cast<Index>(numbers.size());
    graph = both_ways(vertices_, source_of(links));
  } else {
    graph = both_ways(vertices_, source);
  }
  sort_and_merge(graph);
  for (Index vertex = 0; vertex < vertices_; ++vertex)
    highest_degree_ = max(highest_degree_, graph.starts[vertex + 1] - graph.starts[vertex]);
  starts_.assign(graph.starts);
  neighbours_.assign(graph.entries);
  if (!ranks.several()) {
    if (!ids.empty() && ids.back() >= ids.size()) ids_.assign(ids);
    hash_ = starts_.state_hash() + 3 * neighbours_.state_hash();
    halves_ = neighbours_.size();
    return;
  }
  const Share own = ranks.share_of(all_vertices_);
  first_own_ = static_cast<Index>(std::lower_bound(numbers.begin(), numbers.end(), own.first) -
                                  numbers.begin());
  std::tie(hash_, halves_) = hash_of_whole(executor(), graph, first_own_, own, numbers);
  std::vector<Id> held(numbers.size()), firsts;
  std::transform(numbers.begin(), numbers.end(), held.begin(), id_of);
  for (int rank = 1; rank < ranks.count; ++rank)
    firsts.push_back(id_of(Ranks{rank, ranks.count}.share_of(all_vertices_).first));
  ids_.assign(held);
  first_ids_.assign(firsts);
  has_given_ids_ = true;
}

Index Graph::links() const {
  if (halves_ / 2 > max_index)
    throw Error(fmt::format("the graph's {} links are more than links() can return", halves_ / 2));
  return static_cast<Index>(halves_ / 2);
}

Adjacency Graph::adjacency() const {
  require_whole();
  return held_links();
}

std::vector<Index> Graph::colours() const {
  require_whole();
  const detail::Crs graph{starts_.to_host(), neighbours_.to_host()};
  std::vector<Index> colours(vertices());
  const bool coloured = links() > 0 && detail::needs_few_colours(graph) &&
                        detail::kernels_colour(graph, colours) && detail::is_proper(graph, colours);
  if (!coloured) detail::colour_in_turn(graph, colours);
  return colours;
}

void Graph::prepare_sum(const detail::ColumnStore& agents) {
  require_whole();
  terms_.resize(vertices());
  sums_.resize(vertices());
  // It throws, since some of them are on no vertex.
  if (agents.size() > vertices()) seat(agents);
}

View<const Index> Graph::multiply(const detail::ColumnStore& agents, detail::TermsOfRows found) {
  if (found.too_large) {
    throw Error(fmt::format("the term of agent {} is too large: {} of them would not fit 32 bits",
                            found.too_large.value, highest_degree_));
  }
  if (found.misplaced || agents.size() < vertices()) {
    if (const View<const Index> rows = seat(agents); rows.size() > 0) {
      sums_.generate(detail::TermOfVertex{rows, terms_.view()});
      std::swap(sums_, terms_);
    }
  }
  seated_ = &agents;
  const Executor& executor = sums_.executor();
  const auto terms = detail::reduce<detail::Tally<Index>>(
      executor, "throng::graph::count", vertices(), detail::CountTerms{terms_.view()});
  if (terms.value < vertices() / 3) {
    sums_.fill(0);
    detail::for_each_chunk(executor, "throng::graph::spread",
                           detail::chunks_of(executor, vertices()),
                           detail::SpreadTerms{adjacency(), terms_.view(), sums_.view()});
  } else if (links() == 0 ||
             !detail::kernels_multiply(starts_, neighbours_, ones_, terms_, sums_)) {
    detail::for_each(executor, "throng::graph::sum", vertices(),
                     detail::SumOverRow{adjacency(), terms_.view(), sums_.view()});
  }
  return sums_.view();
}

}  // namespace throng
