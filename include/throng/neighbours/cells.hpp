// see() for the cells of a field.
#pragma once

#include <throng/lattices/stencil.hpp>
#include <throng/neighbours/detail/see_rule.hpp>

namespace throng {
namespace detail {

/// The kernel for a rule with reductions. The cells of a piece of a row are its lanes.
template <class Shape, class In, class Out, class Rule, class Totals>
struct SeeCells : CellRule<In, Rule> {
  using CellRule<In, Rule>::lattice;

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
    const Vec2i site = lattice.site(first),
                rows = offsets_within(lattice, shape.reach, lattice.height());
    int slot = 0;
    for (Index dy = rows.x; dy <= rows.y; ++dy) {
      const Index row = lattice.neighbour({0, site.y}, {0, dy});
      const Vec2i columns = offsets_within(lattice, shape.reach_in_row(dy), lattice.width());
      for (Index dx = columns.x; row != none && dx <= columns.y; ++dx) {
        if (dx == 0 && dy == 0) continue;
        const std::int64_t x = std::int64_t{site.x} + dx;
        if (size == L && x >= 0 && x + L <= lattice.width()) {
          THRONG_DETAIL_VECTORISE_CALL
          for (int lane = 0; lane < L; ++lane) {
            THRONG_DETAIL_CALL(meet<L>(state, lane, true, std::int64_t{first} + lane,
                                       row + x + lane, dx, dy, slot))
          }
        } else {
          for (int lane = 0; lane < L; ++lane) {
            const Index mine = first + min(lane, size - 1);
            const Index theirs =
                lane < size ? lattice.neighbour({site.x + lane, site.y}, {dx, dy}) : none;
            meet<L>(state, lane, theirs != none, mine, theirs != none ? theirs : mine, dx, dy,
                    slot);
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
                            std::int64_t mine, std::int64_t theirs, Index dx, Index dy,
                            int slot) const {
    const auto number = [&](std::int64_t cell) {
      return static_cast<Id>(lattice.number_of(static_cast<Index>(cell)));
    };
    const Pair<Vec2i> pair{
        {dx, dy}, number(theirs), static_cast<Index>(theirs), number(mine), slot};
    decltype(as_tuple(std::declval<TermOfCells<In, Rule>>())) given{};
    if (exists)
      given = as_tuple(this->term(mine, theirs, fetch(in(mine)), fetch(in(theirs)), pair.offset));
    totals.template add_terms<L>(state, lane, exists, given, pair, typename Totals::Each{});
  }

  template <int L, int... R>
  THRONG_FUNCTION void conclude(const typename Totals::template Lanes<L>& state, int lane,
                                std::int64_t cell,
                                std::integer_sequence<int, R...> /*reducers*/) const {
    const auto find = [&](Index other) {
      Neighbour<In> neighbour{};
      if (other == none) return neighbour;
      if constexpr (IsRecord<In>) {
        static_cast<Agent<In>&>(neighbour) = {in(other), static_cast<Id>(lattice.number_of(other))};
      } else {
        neighbour.value = in(other);
      }
      neighbour.found = true;
      if constexpr (std::is_same_v<decltype(neighbour.offset), Vec2i>)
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

template <class In, class Rule>
using FitOfCells =
    TermsFit<decltype(reductions_of(std::declval<Rule>())),
             decltype(as_tuple(std::declval<TermOfCells<In, Rule>>())), Vec2i, Neighbour<In>>;

template <class In, class Rule>
constexpr SeeFault fault_of_cell_rule() {
  if constexpr (OnlyAdds<Rule>) {
    return SeeFault::none;
  } else if constexpr (!CellRule<In, Rule>::has_term) {
    return SeeFault::arguments;
  } else if constexpr (!FitOfCells<In, Rule>::in_number) {
    return SeeFault::number;
  } else if constexpr (!FitOfCells<In, Rule>::in_type) {
    return SeeFault::type;
  } else {
    using Fit = FitOfCells<In, Rule>;
    constexpr bool without_step = Fit::template apply_takes<Rule, In>;
    return without_step || Fit::template apply_takes<Rule, In, CellStep> ? SeeFault::none
                                                                         : SeeFault::apply;
  }
}

template <class Shape, class In, class Out, class Rule>
void see_cells(const Field<In>& in, Shape shape, const Rule& rule, const View<Out>& out) {
  if constexpr (OnlyAdds<Rule>) {
    launch_stencil(in, shape, rule, out);
  } else {
    using Fit = FitOfCells<In, Rule>;
    Fit::template warn_of_cut_terms<Rule>();
    const std::string& name = type_name<Rule>();
    const ProfiledPass pass(in.executor(), name, in.lattice().own_cells());
    const auto cells = CellRule<In, Rule>::for_pass(
        in, shape.reach, rule, Fit::draws || !Fit::template apply_takes<Rule, In>);
    auto totals = totalling<Vec2i>(reductions_of(rule), name, 0, cells.clock);
    start_reducing_chunks<PassResult>(
        in.executor(), pass_label<Rule>("throng::see::"),
        chunks_of(in.executor(), in.lattice().own_cells()),
        SeeCells<Shape, In, Out, Rule, decltype(totals)>{cells, shape, totals, in.view(), out})
        .check(totals.blame(nullptr, name));
  }
}

}  // namespace detail

/// As see() for agents: each cell reduces over the other cells of `shape`, a Moore or a VonNeumann,
/// as they were before the pass. The rule's two functions may end with a CellStep&, and its apply()
/// returns the cell's next value, or changes a `T& me`. One that names no reductions and has one
/// term runs as apply_stencil(). Views taken earlier become invalid.
template <class T, class Shape, class Rule>
void see(Field<T>& field, Shape shape, const Rule& rule) {
  if constexpr (detail::is_see_rule<detail::fault_of_cell_rule<T, Rule>()>())
    detail::FieldAccess::rewrite(
        field, [&](const View<T>& out) { detail::see_cells(field, shape, rule, out); });
}

/// The same into a second field on the same lattice.
template <class In, class Shape, class Rule, class Out>
void see(const Field<In>& in, Shape shape, const Rule& rule, Field<Out>& out) {
  detail::check_second_field(in, out);
  if constexpr (detail::is_see_rule<detail::fault_of_cell_rule<In, Rule>()>())
    detail::see_cells(in, shape, rule, out.view());
}

}  // namespace throng
