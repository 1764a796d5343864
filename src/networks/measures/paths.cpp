// Distances spread backwards from the goals, and only vertices that have just come nearer pass them
// on. Rounding a sum is monotonic, so the lengths end the same in any order.
#include "search_memory.hpp"

namespace throng {
namespace detail {

/// The vertices that are to pass on their distances in one round.
struct NextFront {
  View<Index> vertices, counter, rounds;
  Index round;

  THRONG_FUNCTION void add(Index vertex) const {
    if (Kokkos::atomic_exchange(&rounds(vertex), round) != round)
      vertices(Kokkos::atomic_fetch_add(&counter(0), 1)) = vertex;
  }
};

/// Gives each goal the distance 0. Distances are compared by their bits, for hops and lengths
/// alike.
struct StartAtGoals {
  View<const Id> goals;
  VertexIds ids;
  View<std::uint32_t> distances;
  NextFront front;

  template <class Traits>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Chunk chunk, Culprit& stray) const {
    for (Index i = chunk.begin; i < chunk.end; ++i) {
      const Index vertex = ids.vertex_of(goals(i));
      stray.blame_if(vertex == none, min(goals(i), max_id));
      if (vertex == none) continue;
      atomic_store(&distances(vertex), 0U);
      front.add(vertex);
    }
  }
};

/// The id that has a rank.
struct IdOfRank {
  ShortlistView list;
  THRONG_FUNCTION Id operator()(Index rank) const { return list.id(rank); }
};

/// Offers the distances of a front to the vertices whose links lead there.
struct PassOnDistances {
  LinkRows rows;
  VertexIds ids;
  Index first_incoming;
  bool weighs;
  View<const Index> front;
  View<std::uint32_t> distances;
  NextFront next;

  template <class Traits>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Chunk chunk, Culprit& bad_weight) const {
    for (Index i = chunk.begin; i < chunk.end; ++i) {
      const Index list = first_incoming + front(i);
      const std::uint32_t own = atomic_load(&distances(front(i)));
      for (Index place = rows.starts(list); place < rows.starts(list + 1); ++place) {
        const Index other = rows.other(place);
        std::uint32_t offer = own + 1;
        if (weighs) {
          bad_weight.blame_if(!(rows.weight(place) > 0), ids.id_of(other));
          offer =
              bit_cast<std::uint32_t>(one_link_further(bit_cast<float>(own), rows.weight(place)));
        }
        if (offer < atomic_load(&distances(other)) &&
            offer < Kokkos::atomic_fetch_min(&distances(other), offer))
          next.add(other);
      }
    }
  }
};

/// A bit for each of 64 goals, at the vertex that it is.
struct GoalBits {
  Index first, goals, vertices;

  THRONG_FUNCTION std::uint64_t operator()(Index vertex) const {
    // Goal g is the vertex g * vertices / goals.
    const std::int64_t goal = (std::int64_t{vertex} * goals + vertices - 1) / vertices;
    const bool counts = goal * vertices / goals == vertex && goal >= first && goal - first < 64;
    return counts ? std::uint64_t{1} << (goal - first) : 0;
  }
};

/// One hop of 64 searches at once. It counts the pairs that it joins.
struct ReachOneHopMore {
  LinkRows rows;
  View<const std::uint64_t> reached;
  View<std::uint64_t> next;

  THRONG_FUNCTION void operator()(Index vertex, Tally<std::int64_t>& joined) const {
    std::uint64_t all = reached(vertex);
    for (Index i = rows.starts(vertex), end = ~all == 0 ? i : rows.starts(vertex + 1); i < end; ++i)
      all |= reached(rows.other(i));
    next(vertex) = all;
    const std::uint64_t fresh = all ^ reached(vertex);
    joined.value += count_bits(static_cast<std::uint32_t>(fresh)) +
                    count_bits(static_cast<std::uint32_t>(fresh >> 32));
  }
};

namespace {

template <class T>
void spread_over_links(Array<T>& distances, T unreached, const AnyGraph& graph,
                       const Goals& goals) {
  const Index vertices = graph.ids.count;
  const ProfiledPass pass(graph.executor, "throng::fill_distances", vertices);
  SearchMemory& memory = SearchMemory::of(graph);
  if (goals.listed) {
    memory.goals.resize_with_headroom(goals.listed->size());
    memory.goals.generate(IdOfRank{*goals.listed});
  } else {
    memory.goals.assign(goals.on_host);
  }
  for (Array<Index>* each : {&memory.marks, &memory.front, &memory.next_front})
    each->resize_with_headroom(vertices);
  memory.marks.fill(none);
  distances.resize_with_headroom(vertices);
  distances.fill(unreached);
  const View<std::uint32_t> bits(reinterpret_cast<std::uint32_t*>(distances.view().data()),
                                 vertices);
  Index round = 0;
  const auto next_front = [&] {
    std::swap(memory.front, memory.next_front);
    memory.counter.fill(0);
    return NextFront{memory.next_front.view(), memory.counter.view(), memory.marks.view(), round++};
  };
  if (const auto stray = reduce_chunks<Culprit>(
          graph.executor, "throng::paths::start", chunks_of(graph.executor, memory.goals.size()),
          StartAtGoals{memory.goals.view(), graph.ids, bits, next_front()}))
    throw InputError(fmt::format("the goal {} is no vertex of the graph", stray.value));
  Culprit bad_weight;
  while (const Index size = memory.counter.get(0)) {
    const NextFront next = next_front();
    bad_weight.join(reduce_chunks<Culprit>(
        graph.executor, "throng::paths::spread", chunks_of(graph.executor, size),
        PassOnDistances{graph.rows, graph.ids, graph.first_incoming, std::is_floating_point_v<T>,
                        memory.front.view(), bits, next}));
  }
  if (bad_weight)
    throw InputError(fmt::format(
        "a link from {} has a weight that is not above 0, and so is no length", bad_weight.value));
}

}  // namespace
}  // namespace detail

void fill_distances(Array<Index>& hops, const detail::AnyGraph& graph, const detail::Goals& goals) {
  detail::spread_over_links(hops, none, graph, goals);
}

void fill_distances(Array<float>& lengths, const detail::AnyGraph& graph,
                    const detail::Goals& goals) {
  detail::spread_over_links(lengths, HUGE_VALF, graph, goals);
}

double mean_path_length(const detail::AnyGraph& graph, Index goals) {
  using namespace detail;
  if (goals < 1)
    throw InputError(fmt::format("a mean path length needs at least 1 goal, not {}", goals));
  const Index vertices = graph.ids.count;
  const ProfiledPass pass(graph.executor, "throng::mean_path_length", vertices);
  Array<std::uint64_t>&reached = SearchMemory::of(graph).reached,
  &next = SearchMemory::of(graph).next_reached;
  reached.resize_with_headroom(vertices);
  next.resize_with_headroom(vertices);
  goals = min(goals, vertices);
  double pairs = 0, all_hops = 0;
  for (Index batch = 0; batch < divide_up(goals, 64); ++batch) {
    reached.generate(GoalBits{64 * batch, goals, vertices});
    for (Index hops = 1;; ++hops) {
      const auto joined = static_cast<double>(
          reduce<Tally<std::int64_t>>(graph.executor, "throng::paths::hop", vertices,
                                      ReachOneHopMore{graph.rows, reached.view(), next.view()})
              .value);
      if (joined == 0) break;
      std::swap(reached, next);
      pairs += joined;
      all_hops += hops * joined;
    }
  }
  return pairs > 0 ? all_hops / pairs : NAN;
}

}  // namespace throng
