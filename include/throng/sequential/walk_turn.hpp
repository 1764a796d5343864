#pragma once

#include <throng/sequential/graph_turn.hpp>

namespace throng {
namespace detail {

/// A WalkReach, as kernels use it. Its cells are the vertices.
struct OnVertices : WithoutPlace {
  VertexIds ids;

  Index lists() const { return ids.count; }
  template <class B>
  THRONG_FUNCTION Index cell_of(B& agent) const {
    static_assert(std::is_integral_v<decltype(B::pos)>,
                  "an agent that walks on a graph has an `Id pos`");
    return ids.vertex_of(static_cast<Id>(agent.pos));
  }
};

template <class G>
OnVertices where_for(const WalkReach<G>& reach, std::span<const Participant> /*populations*/) {
  const AnyGraph graph(reach.graph);
  return {{footprints_on(graph, Footprints::walks, reach.hops)}, graph.ids};
}

}  // namespace detail

/// The turn of an A that walks on a graph, among those of its type and of `Others`. It moves by
/// setting its `pos` to the id of a vertex. It is a Step, and also has what docs/sequential.md
/// lists for every turn. With directions, it goes and looks along the links that go out.
template <class A, class... Others>
class WalkTurn : public detail::AnyTurn<WalkTurn<A, Others...>, detail::OnVertices, A, Others...> {
  using Base = detail::AnyTurn<WalkTurn, detail::OnVertices, A, Others...>;
  using Fault = detail::TurnFault;
  friend Base;

 public:
  /// Passes make one for each agent.
  using Base::Base;

  /// Calls meet(other) for each other B in OnSite{vertex} or NextToVertex{vertex}: by the rising
  /// ids of the vertices, and then of the agents.
  template <class B = A, class Range, class Meet>
  THRONG_FUNCTION void for_each(Range range, const Meet& meet) {
    const detail::SlotsOf<B> all = this->template listed<B, false>();
    for_each_vertex(range, [&](Index vertex) {
      for (Index slot = all.lists.first_on(vertex); slot != none;
           slot = all.lists.after(slot, vertex)) {
        if (!this->template is_me<B>(slot)) meet(all.agents(slot));
      }
    });
  }

  /// Calls visit(vertex) with the id of each vertex next to the agent's, in rising order.
  template <class Visit>
  THRONG_FUNCTION void for_each_site(const Visit& visit) {
    settle();
    for_each_neighbour(vertex_, [&](Index other) { visit(this->where().ids.id_of(other)); });
  }

  /// Of those that pass `test`, the one with the highest `score`, or else the agent's own. Scores
  /// and ties are as for Random::best().
  template <class Score, class Test = detail::Anything>
  THRONG_FUNCTION Id best_site(const Score& score, const Test& test = {}) {
    settle();
    detail::BestSoFar<Id, std::decay_t<std::invoke_result_t<const Score&, Id>>> found{
        this->draw().bits(), this->where().ids.id_of(vertex_)};
    for_each_site([&](Id vertex) {
      if (test(vertex)) found.offer(vertex, score(vertex));
    });
    return found.item;
  }

  /// A random one of those that pass `test`, or else the agent's own.
  template <class Test>
  THRONG_FUNCTION Id pick_site(const Test& test) {
    const detail::Anything all_alike;
    return best_site(all_alike, test);
  }

  /// A random one of them all, or else the agent's own.
  THRONG_FUNCTION Id random_site() {
    settle();
    const Index first = rows().starts(vertex_), degree = rows().starts(vertex_ + 1) - first;
    return this->where().ids.id_of(degree == 0 ? vertex_
                                               : rows().other(first + this->below(degree)));
  }

  /// Whether there is such a vertex, with no agent of any of the pass's populations on it.
  THRONG_FUNCTION bool is_free(Id vertex) {
    Base::needs_all_lists();
    bool is_so = false;
    for_each_vertex(OnSite<Id>{vertex}, [&](Index own) { is_so = this->is_empty(own); });
    return is_so;
  }

  /// Lets the others see the agent at its `pos`. Every other call does that first, and so does the
  /// end of the turn.
  THRONG_FUNCTION void settle() {
    if (this->me().pos == placed_) return;
    this->template relocate<A>(this->turn_.slot, placed_);
    if (!this->template lists<A>().lives(this->turn_.slot)) return;
    placed_ = this->me().pos;
    vertex_ = this->template lists<A>().nodes(this->turn_.slot).cell;
  }

 private:
  THRONG_FUNCTION const detail::LinkRows& rows() const { return this->where().reach.graph; }

  template <class Visit>
  THRONG_FUNCTION void for_each_neighbour(Index vertex, const Visit& visit) const {
    for (Index place = rows().starts(vertex); place < rows().starts(vertex + 1); ++place)
      visit(rows().other(place));
  }

  template <class Site, class Visit>
  THRONG_FUNCTION void for_each_vertex(OnSite<Site> range, const Visit& visit) {
    settle();
    const Index vertex = this->where().ids.vertex_of(static_cast<Id>(range.site));
    if (vertex != none && reaches(vertex, 0)) visit(vertex);
  }

  template <class Visit>
  THRONG_FUNCTION void for_each_vertex(NextToVertex range, const Visit& visit) {
    settle();
    const Index vertex = this->where().ids.vertex_of(range.vertex);
    if (vertex != none && reaches(vertex, 1)) for_each_neighbour(vertex, visit);
  }

  template <class B, class Range, class Visit>
  THRONG_FUNCTION void in_any_order(Range range, const Visit& visit) {
    const detail::SlotLists lists = this->template listed<B>().lists;
    for_each_vertex(range, [&](Index vertex) {
      for (Index slot = lists.heads(vertex); slot != none; slot = lists.nodes(slot).next)
        visit(this->template agent<B>(slot), !this->template is_me<B>(slot));
    });
  }

  /// It is a fault if not.
  THRONG_FUNCTION bool reaches(Index vertex, Index around) {
    const Index left = this->where().reach.reach - around;
    // The nearest are tried first, since a search of several hops is dear.
    for (Index hops = 0; hops <= left; ++hops) {
      if (this->where().is_unlimited() || rows().leads(this->turn_.cell, vertex, hops)) return true;
    }
    this->fail(Fault::beyond_reach);
    return false;
  }

  template <class B>
  THRONG_FUNCTION Index admit(B& agent, Index /*from*/ = none) {
    const Index vertex = this->where().cell_of(agent);
    if (vertex == none) this->fail(Fault::off_lattice);
    return vertex != none && reaches(vertex, 0) ? vertex : none;
  }

  decltype(A::pos) placed_ = this->me().pos;
  Index vertex_ = this->turn_.cell;
};

namespace detail {
template <class... Agents>
WalkTurn<Agents...> turn_for(const OnVertices& where);
}  // namespace detail

}  // namespace throng
