// see() for agents that sit on the cells of a lattice.
#pragma once

#include <throng/lattices/detail/sites.hpp>
#include <throng/lattices/shapes.hpp>
#include <throng/messages/messages.hpp>
#include <throng/neighbours/detail/see_listed.hpp>

namespace throng {
namespace detail {

/// Agents or messages in the order of their cells.
struct SortedByCell : PlainLists {
  Lookup cells;
};

/// Those in the cells around the seer's, row by row.
template <int N, class Shape>
struct ListsOnLattice : SortedByCell {
  using Site = Vec<Index, N>;
  static constexpr bool is_spatial = true;

  LatticeOf<N> lattice;
  Shape shape;
  /// Whether the seers are among them.
  bool alike;

  THRONG_FUNCTION Site offset(Site from, Site to) const {
    return offset_between(lattice, from, to);
  }

  template <class A, class Meet>
  THRONG_FUNCTION void for_each(Index /*row*/, const Agent<A>& me, const Meet& meet) const {
    const Index width = lattice.width();
    for (RowsAround each(lattice, me.pos, shape); each.exists(); each.advance()) {
      const Index start = each.start();
      const Vec2i columns = each.columns();
      if (columns.x > columns.y) continue;
      const auto meet_all = [&](Index from, Index to) {
        for (Index row = cells.first_from(start + from), end = cells.first_from(start + to + 1);
             row < end; ++row) {
          if (!alike || seen.at<Id>(0, row) != me.id) meet(row);
        }
      };
      // A row of the shape is one run of cells, or two where it wraps.
      const std::int64_t from = std::int64_t{me.pos.x} + columns.x,
                         to = std::int64_t{me.pos.x} + columns.y;
      const int wraps = !lattice.is_periodic() ? 0 : from < 0 ? -1 : to >= width ? 1 : 0;
      for (int image = min(wraps, 0); image <= max(wraps, 0); ++image) {
        const std::int64_t shift = std::int64_t{image} * width;
        meet_all(static_cast<Index>(max<std::int64_t>(from - shift, 0)),
                 static_cast<Index>(min<std::int64_t>(to - shift, width - 1)));
      }
    }
  }
};

/// Checks the sites of both populations, and sorts them by cell. Under MPI, the result has copies
/// of all that this rank's seers can reach.
SortedByCell sort_by_cell(PopulationCore& seers, PopulationCore& seen, const AnyLattice& lattice,
                          Index reach, const std::string& pass);

template <class A, class B, int N, class Shape, class Rule, class... Targets>
void see_on_lattice(Population<A>& seers, Population<B>& seen, const LatticeOf<N>& lattice,
                    Shape shape, const Rule& rule, Targets&... targets) {
  check_site_types<N, A, B>();
  check_offsets_in<Shape, typename SeeRuleFor<A, B, ListsOnLattice<N, Shape>, Rule,
                                              Targets...>::template Fit<>>();
  check_shape(lattice, shape);
  const auto index = [&] {
    return ListsOnLattice<N, Shape>{
        sort_by_cell(seers, seen, lattice, shape.reach, type_name<Rule>()), lattice, shape,
        &seers.store() == &seen.store()};
  };
  pass_over_lists<false>(seers, seen, index, rule, targets...);
}

template <class A, class B, class Rule, class... Targets>
inline constexpr SeeFault fault_on_lattice =
    SeeRuleFor<A, B, ListsOnLattice<2, Moore>, Rule, Targets...>::fault;

}  // namespace detail

/// As see() in a Space, for agents whose `pos` is a site. Each sees those of `seen` on its own cell
/// and on the cells of `shape`. The offset has the type of a site. A position off the
/// lattice throws Error.
template <class A, class B, int N, class Shape, class Rule, class... Targets>
void see(Population<A>& seers, Population<B>& seen, const LatticeOf<N>& lattice, Shape shape,
         const Rule& rule, Targets&... targets) {
  if constexpr (detail::is_see_rule<detail::fault_on_lattice<A, B, Rule, Targets...>>())
    detail::see_on_lattice(seers, seen, lattice, shape, rule, targets...);
}

/// The same over the messages of this step. An agent's own message is among them.
template <class A, class M, int N, class Shape, class Rule, class... Targets>
void see(Population<A>& seers, Messages<M>& list, const LatticeOf<N>& lattice, Shape shape,
         const Rule& rule, Targets&... targets) {
  if constexpr (detail::is_see_rule<detail::fault_on_lattice<A, M, Rule, Targets...>>())
    detail::see_on_lattice(seers, list.in_any_order(), lattice, shape, rule, targets...);
}

/// The same within one population. An agent sees the others on its cell, and never itself.
template <class A, int N, class Shape, class Rule, class... Targets>
void see(Population<A>& agents, const LatticeOf<N>& lattice, Shape shape, const Rule& rule,
         Targets&... targets) {
  if constexpr (detail::is_see_rule<detail::fault_on_lattice<A, A, Rule, Targets...>>())
    detail::see_on_lattice(agents, agents, lattice, shape, rule, targets...);
}

}  // namespace throng
