// The cells of a field take their turns as the agents of a population, which stand on them.
#pragma once

#include <throng/sequential/detail/slot_store.hpp>
#include <throng/sequential/lattice_turn.hpp>

namespace throng::detail {

/// That population. It has only a size: a visit is an id and a cell, and needs neither a row nor a
/// slot. The id is the number of the cell, or of the draw.
template <int N>
class CellVisits {
 public:
  explicit CellVisits(Simulation& simulation);

  /// With `draws`, it takes a random stream. Throws InputError if they are negative, but for
  /// `none`.
  Population<CellVisit<N>>& on(const AnyLattice& lattice, Index draws);

  /// Does for those what a pass does to fill the slots of agents.
  SlotsOf<CellVisit<N>> fill(SlotStore& slots) const;

 private:
  Population<CellVisit<N>> visits_;
  /// The cells among which it draws, or 0 if each has one visit.
  Index drawn_among_ = 0;
  RandomStream stream_;
};

/// A rule for cells as one for their visits. `Births` is the room that each needs.
template <class T, int N, class Rule, Index Births>
struct OnOwnCell {
  static constexpr Index births = Births;
  static std::string throng_name() { return type_name<Rule>(); }

  Rule rule;
  SharedField<T, N> field;

  THRONG_FUNCTION T& cell_of(const CellVisit<N>& visit) const {
    return field.cells(field.grid.lattice().cell(visit.pos));
  }

  template <class... Others>
  THRONG_FUNCTION void operator()(CellVisit<N>& visit,
                                  LatticeTurn<CellVisit<N>, Others...>& turn) const {
    T& me = turn.cell(field, visit.pos);
    if constexpr (requires { rule.condition(me); }) {
      if (!rule.condition(me)) return;
    }
    rule(me, turn);
  }
};

template <class Rule, class T>
concept HasCellPriority = requires(const Rule& rule, const T& me) {
  rule.priority(me);
};

/// The same for a rule with priority().
template <class T, int N, class Rule, Index Births>
struct OnOwnCellByPriority : OnOwnCell<T, N, Rule, Births> {
  THRONG_FUNCTION auto priority(const CellVisit<N>& visit) const {
    return this->rule.priority(this->cell_of(visit));
  }
};

}  // namespace throng::detail
