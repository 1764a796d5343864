// Passes over the links of a Graph or a DynamicGraph.
#pragma once

#include <throng/neighbours/detail/see_listed.hpp>
#include <throng/networks/graph_with.hpp>

namespace throng {
namespace detail {

/// The agents at the other ends of a vertex's links.
struct ListsOfLinks : PlainLists {
  static constexpr bool has_weights = true;

  LinkLists lists;
  Index first_list;
  bool rows_are_vertices;

  THRONG_FUNCTION Index row_of(Index vertex) const {
    return rows_are_vertices ? vertex : lists.rows(vertex);
  }

  template <class A, class Meet>
  THRONG_FUNCTION void for_each(Index vertex, const A& /*me*/, const Meet& meet) const {
    for (Index i = lists.starts(first_list + vertex), end = lists.starts(first_list + vertex + 1);
         i < end; ++i)
      meet(row_of(lists.links(i).other), lists.links(i).weight);
  }
};

/// The agents on the vertices next to the seer's in a Graph, whose links all weigh 1.
struct ListsOfVertices : PlainLists {
  static constexpr bool has_weights = true;

  Adjacency graph;
  VertexIds vertices;
  /// By vertex; empty if each is its own.
  View<const Index> rows;

  template <class A, class Meet>
  THRONG_FUNCTION void for_each(Index row, const Agent<A>& me, const Meet& meet) const {
    const Index vertex = vertices.vertex_of(me.id, row);
    for (Index i = graph.starts(vertex), end = graph.starts(vertex + 1); i < end; ++i) {
      const Index other = rows.size() == 0 ? graph.neighbours(i) : rows(graph.neighbours(i));
      if (other != none) meet(other, 1.F);
    }
  }
};

template <class A, class Rule, class... Targets>
inline constexpr SeeFault fault_on_links = SeeRuleFor<A, A, ListsOfLinks, Rule, Targets...>::fault;

/// Both halves of a link ask the rule the same question, and so get the same answer.
template <class A, class L, class Rule>
struct ReviseLinks {
  Columns<A> agents;
  LinkLists lists;
  bool directed;
  Rule rule;
  PassClock clock;
  View<HalfLink> revised;
  /// L is void for links without fields.
  View<const std::uint32_t> fields;
  View<std::uint32_t> revised_fields;

  template <class Traits>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Chunk chunk, Culprit& bad_weight) const {
    for (Index list = chunk.begin; list < chunk.end; ++list) {
      const bool comes_in = list >= lists.vertices();
      const Index vertex = comes_in ? list - lists.vertices() : list;
      for (Index i = lists.starts(list); i < lists.starts(list + 1); ++i) {
        HalfLink link = lists.links(i);
        const bool backwards = directed ? comes_in : link.other < vertex;
        const Agent<A> from = agents.load(lists.rows(backwards ? link.other : vertex)),
                       to = agents.load(lists.rows(backwards ? vertex : link.other));
        Step step(clock.for_meeting(to.id), from.id);
        const bool stays = revise(i, from, to, link.weight, step);
        bad_weight.blame_if(stays && !math::is_finite(link.weight), from.id);
        revised(i) = {link.other, stays ? link.weight + 0.F : bit_cast<float>(UINT32_MAX)};
      }
    }
  }

  THRONG_FUNCTION bool revise([[maybe_unused]] Index place, const Agent<A>& from,
                              const Agent<A>& to, float& weight, Step& step) const {
    if constexpr (!std::is_void_v<L>) {
      L& own = fields_at<L>(revised_fields, place) = fields_at<L>(fields, place);
      if constexpr (std::is_invocable_v<const Rule&, const Agent<A>&, const Agent<A>&, float&,
                                        L&> ||
                    std::is_invocable_v<const Rule&, const Agent<A>&, const Agent<A>&, float&, L&,
                                        Step&>) {
        return keeps(step, from, to, weight, own);
      } else {
        return keeps(step, from, to, weight);
      }
    } else {
      return keeps(step, from, to, weight);
    }
  }

  template <class... Arguments>
  THRONG_FUNCTION bool keeps([[maybe_unused]] Step& step, Arguments&... arguments) const {
    if constexpr (std::is_invocable_v<const Rule&, Arguments&...>) {
      return rule(arguments...);
    } else {
      return rule(arguments..., step);
    }
  }
};

template <class L, class A, class Rule>
void revise_links_with(const Population<A>& agents, DynamicGraph& graph, const Rule& rule) {
  graph.check_agents(agents.store());
  LinkStore& store = graph.store();
  const LinkLists lists = store.lists();
  const Executor& executor = agents.simulation().executor();
  const auto bad = reduce_chunks<Culprit>(
      executor, pass_label<Rule>("throng::revise_links::"),
      chunks_of(executor, static_cast<Index>(lists.starts.size()) - 1),
      ReviseLinks<A, L, Rule>{columns_of(agents), lists, store.is_directed(), rule,
                              PassClock(agents.simulation()), store.open_weights(),
                              store.fields().view(), store.open_fields()});
  if (bad)
    throw Error(fmt::format("pass {}: the link from {} has a weight that is NaN or infinite",
                            type_name<Rule>(), bad.value));
  store.keep_weights(!std::is_void_v<L>);
}

}  // namespace detail

/// As see() in a Space, over the agents on the vertices next to the seer's. A vertex whose agent
/// has died is left out, and an agent whose id is no vertex throws InputError. In place of the
/// offset, the rule's see() may take the link's weight, which is 1.
template <class A, class Rule, class... Targets>
void see(Population<A>& agents, const Graph& graph, const Rule& rule, Targets&... targets) {
  const auto index = [&] {
    const View<const Index> rows = graph.rows_of(agents.store());
    return detail::ListsOfVertices{
        {agents.store().front()}, graph.adjacency(), graph.vertex_ids(), rows};
  };
  if constexpr (detail::is_see_rule<detail::fault_on_links<A, Rule, Targets...>>())
    detail::pass_over_lists<false>(agents, agents, index, rule, targets...);
}

/// The same over the agents at the other ends of the seer's links on one `side`, with their
/// weights. The graph itself may be one of the `targets`.
template <class A, class Rule, class... Targets>
void see(Population<A>& agents, const DynamicGraph& graph, LinkSide side, const Rule& rule,
         Targets&... targets) {
  graph.check_agents(agents.store());
  const auto index = [&] {
    const detail::LinkLists lists = graph.store().lists();
    return detail::ListsOfLinks{
        {agents.store().front()}, lists, graph.first_list(side), graph.store().rows_are_vertices()};
  };
  if constexpr (detail::is_see_rule<detail::fault_on_links<A, Rule, Targets...>>())
    detail::pass_over_lists<false>(agents, agents, index, rule, targets...);
}

/// The same over the links that go out, or over all in a graph without directions.
template <class A, class Rule, class... Targets>
requires(!std::is_same_v<Rule, LinkSide>) void see(Population<A>& agents, const DynamicGraph& graph,
                                                   const Rule& rule, Targets&... targets) {
  throng::see(agents, graph, LinkSide::outgoing, rule, targets...);
}

/// Asks a rule about every link, and drops those for which it returns false:
///
///     THRONG_FUNCTION bool operator()(const A& from, const A& to, float& weight) const;
///
/// It may change the weight, and may end with a Step&. Without directions, `from` has the lower id.
/// It is asked twice, and so must do nothing else.
template <class A, class Rule>
void revise_links(const Population<A>& agents, DynamicGraph& graph, const Rule& rule) {
  detail::revise_links_with<void>(agents, graph, rule);
}

/// The same, where the rule may take the link's fields as an `L&` after the weight.
template <class A, class L, class Rule>
void revise_links(const Population<A>& agents, GraphWith<L>& graph, const Rule& rule) {
  detail::revise_links_with<L>(agents, graph, rule);
}

}  // namespace throng
