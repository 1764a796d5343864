// Calls a stencil's rule with whichever arguments it takes.
#pragma once

#include <throng/lattices/cell_step.hpp>

namespace throng::detail {

template <class Rule, class... Arguments>
concept HasTerm = requires(const Rule& rule) {
  rule.term(std::declval<Arguments>()...);
};

template <class Rule, class... Arguments>
concept GivesTerm = HasTerm<Rule, Arguments...> || requires(const Rule& rule) {
  rule.see(std::declval<Arguments>()...);
};

template <class Rule, class... Arguments>
concept AppliesTo = requires(const Rule& rule) {
  rule.apply(std::declval<Arguments>()...);
};

/// A rule for cells that hold an In.
template <class In, int N, class Rule>
struct CellRule {
  using Site = Vec<Index, N>;
  using CellStep = CellStepOf<N>;

  template <class... More>
  static constexpr bool term_takes = GivesTerm<Rule, const In&, const In&, More...>;
  static constexpr bool term_takes_offset = term_takes<Site> || term_takes<Site, CellStep&>;
  static constexpr bool has_term = term_takes_offset || term_takes<> || term_takes<CellStep&>;
  static constexpr bool term_takes_step = !(term_takes_offset ? term_takes<Site> : term_takes<>);
  template <class... Totals>
  static constexpr bool applies = AppliesTo<Rule, In&, Totals&...>;
  template <class... Totals>
  static constexpr bool applies_with_step = !applies<Totals...> && applies<Totals..., CellStep>;

  LatticeOf<N> lattice;
  Rule rule;
  PassClock clock;

  /// Checks the shape, and brings the layers around this rank's up to date.
  template <class Shape>
  static CellRule for_pass(const Field<In, N>& in, Shape shape, const Rule& given,
                           bool takes_step) {
    if (shape.reach < 0) throw InputError("a stencil's reach cannot be negative");
    check_shape(in.lattice(), shape);
    require_reach(in.lattice(), in.executor(), shape.reach);
    in.share();
    return {in.lattice(), given,
            clock_for_cells(FieldAccess::simulation(in), term_takes_step || takes_step,
                            type_name<Rule>())};
  }

  THRONG_FUNCTION auto term([[maybe_unused]] std::int64_t mine,
                            [[maybe_unused]] std::int64_t theirs, const In& me, const In& other,
                            [[maybe_unused]] Site offset) const {
    if constexpr (term_takes_step) {
      Id side = static_cast<Id>(offset.y) << (N == 2 ? 16 : 11) ^ static_cast<Id>(offset.x);
      if constexpr (N == 3) side ^= static_cast<Id>(offset.z) << 22;
      CellStep step(clock.for_meeting(side), lattice, mine, theirs);
      if constexpr (term_takes_offset) {
        return ask(me, other, offset, step);
      } else {
        return ask(me, other, step);
      }
    } else if constexpr (term_takes_offset) {
      return ask(me, other, offset);
    } else {
      return ask(me, other);
    }
  }

  /// The cell's next value, which the rule returns, or leaves in `me`.
  template <class... Totals>
  THRONG_FUNCTION auto apply(std::int64_t cell, In me, Totals&... totals) const {
    return apply_at(cell, lattice.site(static_cast<Index>(cell)), 0, me, totals...);
  }

  /// The same where the site is at hand. `clear` is as for a CellStep.
  template <class... Totals>
  THRONG_FUNCTION auto apply_at([[maybe_unused]] std::int64_t cell, [[maybe_unused]] Site site,
                                [[maybe_unused]] Index clear, In me, Totals&... totals) const {
    if constexpr (applies_with_step<Totals...>) {
      CellStep step(clock, lattice, cell, cell, site, clear);
      return apply_at(cell, site, clear, me, totals..., step);
    } else if constexpr (std::is_void_v<decltype(rule.apply(me, totals...))>) {
      static_assert(!AppliesTo<Rule, In, Totals&...>,
                    "a cell's apply() returns its next value, or takes it as `T& me`");
      rule.apply(me, totals...);
      return me;
    } else {
      return rule.apply(me, totals...);
    }
  }

 private:
  template <class... Arguments>
  THRONG_FUNCTION auto ask(Arguments&... arguments) const {
    if constexpr (HasTerm<Rule, Arguments&...>) {
      return rule.term(arguments...);
    } else {
      return rule.see(arguments...);
    }
  }
};

template <class In, int N, class Rule>
using TermOfCells = decltype(std::declval<CellRule<In, N, Rule>>().term(0, 0, std::declval<In>(),
                                                                        std::declval<In>(), {}));

/// A stencil adds up in the type of its terms.
template <class Term, class Rule>
struct StencilTotal {
  using Type = Term;
};

/// Whole terms of a function are widened to what its apply() takes, so that bools are counted.
template <std::integral Term, class Rule>
requires std::is_arithmetic_v<std::remove_cvref_t<typename Rule::Applied::template Parameter<1>>>
struct StencilTotal<Term, Rule> {
  using Type = std::common_type_t<Term, typename Rule::Applied::template Parameter<1>>;
};

}  // namespace throng::detail
