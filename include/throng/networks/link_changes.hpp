// The passes that change and make the links of a DynamicGraph.
#pragma once

#include <throng/neighbours/on_lattice.hpp>
#include <throng/neighbours/see.hpp>
#include <throng/networks/detail/see_links.hpp>
#include <throng/networks/graph_with.hpp>

namespace throng {
namespace detail {

/// Asks about each link from one end, and marks those that change. L is void for links without
/// fields.
template <class A, class L, class Rule>
struct ReviseLinks {
  Columns<A> agents;
  ListsOfLinks<HalfLink> lists;
  bool directed;
  Rule rule;
  PassClock clock;
  LinkRevisions revisions;

  template <class Traits>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Chunk chunk, Culprit& bad_weight) const {
    for (Index vertex = chunk.begin; vertex < chunk.end; ++vertex) {
      const Agent<A> from = agents.load(lists.seer_row(vertex));
      const Index begin = lists.starts(vertex);
      for (Index i = lists.starts(vertex + 1) - 1;
           i >= begin && (directed || lists.other(i) > vertex); --i) {
        const Agent<A> to = agents.load(lists.seen_row(lists.other(i)));
        const float before = lists.weight(i);
        float weight = before;
        bool has_changed = false;
        if (!revise(i, from, to, weight, has_changed)) {
          lists.marks(i) = LinkMark::dropped;
        } else if (has_changed ||
                   bit_cast<std::uint32_t>(weight) != bit_cast<std::uint32_t>(before)) {
          bad_weight.blame_if(!math::is_finite(weight), from.id);
          // Adding zero makes -0 into +0.
          revisions.links(i).weight = weight + 0.F;
          lists.marks(i) = has_changed ? LinkMark::refilled : LinkMark::weighed;
        }
      }
    }
  }

  THRONG_FUNCTION bool revise([[maybe_unused]] Index place, const Agent<A>& from,
                              const Agent<A>& to, float& weight,
                              [[maybe_unused]] bool& has_changed) const {
    const auto offset = offset_along<A>(lists.geometry, from, to);
    using Fields = std::conditional_t<std::is_void_v<L>, Unpacked, L>;
    if constexpr (!std::is_void_v<L> && Judges<Rule, A, float, Fields>) {
      L before = fields_at<L>(revisions.old_fields, place), own = before;
      const bool stays = wants_link(rule, clock, from, to, offset, weight, own);
      for_each_number(before, own, [&](auto& old, auto& number) {
        // As bits, so that a NaN stays the same and a zero may change its sign.
        if constexpr (std::is_floating_point_v<std::remove_reference_t<decltype(old)>>) {
          has_changed |= to_ordered(old) != to_ordered(number);
        } else {
          has_changed |= old != number;
        }
      });
      if (has_changed) fields_at<L>(revisions.fields, place) = own;
      return stays;
    } else {
      return wants_link(rule, clock, from, to, offset, weight);
    }
  }
};

template <class L, class A, class Rule>
void revise_links_with(const Population<A>& agents, DynamicGraph& graph, const Rule& rule) {
  graph.check_agents(agents.store());
  LinkStore& store = graph.store();
  const Executor& executor = agents.simulation().executor();
  const ProfiledPass pass(executor, type_name<Rule>(), agents.store().size());
  const LinkLists all = store.lists();
  const View<const Index> rows = store.rows_are_vertices() ? View<const Index>() : all.rows;
  const ListsOfLinks<HalfLink> lists{all.starts,       {},    all.links,         rows, rows,
                                     graph.geometry(), false, store.open_marks()};
  const auto bad = reduce_chunks<Culprit>(
      executor, pass_label<Rule>("throng::revise_links::"), chunks_of(executor, all.vertices()),
      ReviseLinks<A, L, Rule>{columns_of(agents), lists, store.is_directed(), rule,
                              PassClock(agents.simulation()), store.open_revisions()});
  if (bad)
    throw Error(fmt::format("pass {}: the link from {} has a weight that is NaN or infinite",
                            type_name<Rule>(), bad.value));
  store.keep_marks(lists.marks);
}

/// The rule for see() that notes the links which another rule wants.
template <class A, class Rule>
struct NoteNewLinks {
  static std::string throng_name() { return type_name<Rule>(); }

  Rule rule;
  PassClock clock;
  NewLinks wanted;
  bool directed, meets_both_ways;

  Count reductions() const { return {}; }

  THRONG_FUNCTION bool see(const Agent<A>& me, const Agent<A>& other,
                           const decltype(A::pos)& offset) const {
    const bool turns = !directed && other.id < me.id;
    if (turns && meets_both_ways) return false;
    const Agent<A>&from = turns ? other : me, &to = turns ? me : other;
    float weight = 1;
    if (wants_link(rule, clock, from, to, turns ? -offset : offset, weight))
      wanted.add(LinkEdit::add(from.id, to.id, weight));
    return false;
  }
  THRONG_FUNCTION void apply(A& /*me*/, Index /*count*/) const {}
};

/// meet(noting) runs see(). It is done again if the links had no room.
template <class A, class Rule, class Meet>
void add_links_with(Population<A>& agents, DynamicGraph& graph, const Rule& rule, Vec4d periods,
                    bool meets_both_ways, const Meet& meet) {
  graph.check_agents(agents.store());
  graph.check_periods(periods, type_name<Rule>());
  LinkStore& store = graph.store();
  Simulation& simulation = agents.simulation();
  const PassClock clock(simulation);
  const std::uint64_t passes = simulation.pass_counter();
  store.add_all(type_name<Rule>(), [&](const NewLinks& wanted) {
    simulation.pass_counter() = passes;
    meet(NoteNewLinks<A, Rule>{rule, clock, wanted, store.is_directed(), meets_both_ways});
  });
}

}  // namespace detail

/// Asks a rule once about every link, and drops those for which it returns false:
///
///     THRONG_FUNCTION bool operator()(const A& from, const A& to, float& weight) const;
///
/// It may change the weight, may take the offset before it, and may end with a Step&. Without
/// directions, `from` has the lower id. If no link changes, nothing is copied.
template <class A, class Rule>
void revise_links(const Population<A>& agents, DynamicGraph& graph, const Rule& rule) {
  detail::revise_links_with<void>(agents, graph, rule);
}

/// The same, where the rule may take the link's fields as an `L&` after the weight.
template <class A, class L, class Rule>
void revise_links(const Population<A>& agents, GraphWith<L>& graph, const Rule& rule) {
  detail::revise_links_with<L>(agents, graph, rule);
}

/// Asks such a rule about each pair of agents within `range`, and links those for which it returns
/// true, however many they are. The weight starts as 1, and a link that is there gets the new one.
/// The rule may be asked twice, and so must do nothing else. Throws InputError unless the graph has
/// been given the periods of the space.
template <class A, class V, class Range, class Rule>
void add_links(Population<A>& agents, Space<V>& space, const Range& range, DynamicGraph& graph,
               const Rule& rule) {
  detail::add_links_with(agents, graph, rule, detail::LinkGeometry::widened(space.periods()),
                         std::is_same_v<decltype(detail::pair_test(range, space.periods())),
                                        detail::PairTest<V, true>>,
                         [&](const auto& noting) { throng::see(agents, space, range, noting); });
}

/// The same for agents on a lattice. The periods of a torus are its sides.
template <class A, int N, class Shape, class Rule>
void add_links(Population<A>& agents, const LatticeOf<N>& lattice, Shape shape, DynamicGraph& graph,
               const Rule& rule) {
  const auto sides =
      make_vec<N>([&](int axis) { return lattice.is_periodic() ? lattice.size(axis) : 0; });
  detail::add_links_with(agents, graph, rule, detail::LinkGeometry::widened(sides), true,
                         [&](const auto& noting) { throng::see(agents, lattice, shape, noting); });
}

}  // namespace throng
