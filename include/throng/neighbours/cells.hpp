// see() for the cells of a field.
#pragma once

#include <throng/lattices/stencil.hpp>
#include <throng/neighbours/detail/see_rule.hpp>

namespace throng {
namespace detail {

/// The kernel for a rule with reductions. The cells of a piece of a row are its lanes.
template <class Shape, class In, class Out, int N, class Rule, class Totals>
struct SeeCells : CellRule<In, N, Rule> {
  using CellRule<In, N, Rule>::lattice;
  using Site = Vec<Index, N>;

  Shape shape;
  Totals totals;
  View<const In> in;
  View<Out> out;

  template <class Traits>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Chunk chunk, PassResult& result) const {
    const Index end = lattice.first_own() + chunk.end;
    for (Index first = lattice.first_own() + chunk.begin, size = 0; first < end; first += size) {
      size = min(min(Traits::lanes, end - first), lattice.width() - lattice.site(first).x);
      update<Traits::lanes>(first, size, result);
    }
    if constexpr (Traits::lanes == 1) result.sample_counts(chunk.begin);
  }

  template <int L>
  THRONG_FUNCTION void update(Index first, int size, PassResult& result) const {
    alignas(L > 1 ? 64 : 8) typename Totals::template Lanes<L> state;
    typename Totals::template Spare<L> spare;
    totals.template clear<L>(state, spare);
    const Site site = lattice.site(first);
    const Index width = lattice.width();
    int slot = 0;
    for (RowsAround row(lattice, site, shape); row.exists(); row.advance()) {
      const Index start = row.start();
      const Vec2i columns = row.columns();
      for (Index dx = columns.x; dx <= columns.y; ++dx) {
        const Site offset = row.offset(dx);
        if (offset == Site{}) continue;
        const std::int64_t x = std::int64_t{site.x} + dx;
        if (size == L && x >= 0 && x + L <= width) {
          THRONG_DETAIL_VECTORISE_CALL
          for (int lane = 0; lane < L; ++lane) {
            THRONG_DETAIL_CALL(meet<L>(state, lane, true, std::int64_t{first} + lane,
                                       start + x + lane, offset, slot))
          }
        } else {
          for (int lane = 0; lane < L; ++lane) {
            const std::int64_t mine = first + min(lane, size - 1), to = x + lane,
                               lap = to < 0        ? width
                                     : to >= width ? -width
                                                   : 0;
            const bool exists = lane < size && (lap == 0 || lattice.is_periodic());
            meet<L>(state, lane, exists, mine, exists ? start + to + lap : mine, offset, slot);
          }
        }
        if (++slot < totals.template most_terms<L>()) continue;
        totals.template flush<L>(state, slot);
        slot = 0;
      }
    }
    totals.template flush<L>(state, slot);
    const auto id_of = [&](int lane) { return lattice.number_of(first + lane); };
    if (!totals.template examine<L>(state, size, id_of, result.terms)) return;
    THRONG_VECTORISE
    for (int lane = 0; lane < size; ++lane)
      conclude<L>(state, lane, std::int64_t{first} + lane, typename Totals::Each{});
  }

  template <int L>
  THRONG_FUNCTION void meet(typename Totals::template Lanes<L>& state, int lane, bool exists,
                            std::int64_t mine, std::int64_t theirs, const Site& offset,
                            int slot) const {
    const auto number = [&](std::int64_t cell) {
      return static_cast<Id>(lattice.number_of(static_cast<Index>(cell)));
    };
    const Pair<Site> pair{offset, number(theirs), static_cast<Index>(theirs), number(mine), slot};
    decltype(as_tuple(std::declval<TermOfCells<In, N, Rule>>())) given{};
    if (exists)
      given = as_tuple(this->term(mine, theirs, fetch(in(mine)), fetch(in(theirs)), pair.offset));
    totals.template add_terms<L>(state, lane, exists, given, pair, typename Totals::Each{});
  }

  template <int L, int... R>
  THRONG_FUNCTION void conclude(const typename Totals::template Lanes<L>& state, int lane,
                                std::int64_t cell,
                                std::integer_sequence<int, R...> /*reducers*/) const {
    const auto find = [&](Index other) {
      Neighbour<In, N> neighbour{};
      if (other == none) return neighbour;
      if constexpr (IsRecord<In>) {
        static_cast<Agent<In>&>(neighbour) = {in(other), static_cast<Id>(lattice.number_of(other))};
      } else {
        neighbour.value = in(other);
      }
      neighbour.found = true;
      if constexpr (std::is_same_v<decltype(neighbour.offset), Site>)
        neighbour.offset =
            offset_between(lattice, lattice.site(static_cast<Index>(cell)), lattice.site(other));
      return neighbour;
    };
    const auto each = tuple_of(nth<R>(state).total(nth<R>(totals.reducers), lane, find)...);
    put(out(cell), this->apply(cell, fetch(in(cell)), nth<R>(each)...));
  }
};

/// Whether all that a rule asks for is one sum, which a stencil makes much sooner.
template <class Rule>
concept OnlyAdds =
    !Reduces<Rule> || (IsFunctionRule<Rule> && !NamesReductions<Rule> &&
                       !requires(typename Rule::Asking::Returned terms) { terms.first; });

template <class In, int N, class Rule>
using FitOfCells = TermsFit<decltype(reductions_of(std::declval<Rule>())),
                            decltype(as_tuple(std::declval<TermOfCells<In, N, Rule>>())),
                            Vec<Index, N>, Neighbour<In, N>>;

template <class In, int N, class Rule>
constexpr SeeFault fault_of_cell_rule() {
  if constexpr (OnlyAdds<Rule>) {
    return SeeFault::none;
  } else if constexpr (!CellRule<In, N, Rule>::has_term) {
    return SeeFault::arguments;
  } else if constexpr (!FitOfCells<In, N, Rule>::in_number) {
    return SeeFault::number;
  } else if constexpr (!FitOfCells<In, N, Rule>::in_type) {
    return SeeFault::type;
  } else {
    using Fit = FitOfCells<In, N, Rule>;
    constexpr bool without_step = Fit::template apply_takes<Rule, In>;
    return without_step || Fit::template apply_takes<Rule, In, CellStepOf<N>> ? SeeFault::none
                                                                              : SeeFault::apply;
  }
}

template <class Shape, class In, class Out, int N, class Rule>
void see_cells(const Field<In, N>& in, Shape shape, const Rule& rule, const View<Out>& out) {
  static_assert(
      !requires(In other) { rule.sees_only(other); },
      "sees_only() and only<>() are for see() among agents; test the other cell in the rule");
  if constexpr (OnlyAdds<Rule>) {
    launch_stencil(in, shape, rule, out);
  } else {
    using Fit = FitOfCells<In, N, Rule>;
    check_offsets_in<Shape, Fit>();
    Fit::template warn_of_cut_terms<Rule>();
    const std::string& name = type_name<Rule>();
    const ProfiledPass pass(in.executor(), name, in.lattice().own_cells());
    const auto cells = CellRule<In, N, Rule>::for_pass(
        in, shape, rule, Fit::draws || !Fit::template apply_takes<Rule, In>);
    auto totals = totalling<Vec<Index, N>>(reductions_of(rule), name, 0, cells.clock);
    start_reducing_chunks<PassResult>(
        in.executor(), pass_label<Rule>("throng::see::"),
        chunks_of(in.executor(), in.lattice().own_cells()),
        SeeCells<Shape, In, Out, N, Rule, decltype(totals)>{cells, shape, totals, in.view(), out})
        .check(totals.blame(nullptr, name));
  }
}

}  // namespace detail

/// As see() for agents: each cell reduces over the other cells of `shape`, such as a Moore,
/// as they were before the pass. The rule's two functions may end with a CellStep&, and its apply()
/// returns the cell's next value, or changes a `T& me`. One that names no reductions and has one
/// term runs as apply_stencil(). Views taken earlier become invalid.
template <class T, int N, class Shape, class Rule>
void see(Field<T, N>& field, Shape shape, const Rule& rule) {
  if constexpr (detail::is_see_rule<detail::fault_of_cell_rule<T, N, Rule>()>())
    detail::FieldAccess::rewrite(
        field, [&](const View<T>& out) { detail::see_cells(field, shape, rule, out); });
}

/// The same into a second field on the same lattice.
template <class In, int N, class Shape, class Rule, class Out>
void see(const Field<In, N>& in, Shape shape, const Rule& rule, Field<Out, N>& out) {
  detail::check_second_field(in, out);
  if constexpr (detail::is_see_rule<detail::fault_of_cell_rule<In, N, Rule>()>())
    detail::see_cells(in, shape, rule, out.view());
}

}  // namespace throng
