// The cells of a field take their turns as the agents of a population, which stand on them.
#pragma once

#include <throng/sequential/lattice_turn.hpp>

namespace throng::detail {

/// That population. An id is the number of a cell, or of a draw.
class CellVisits {
 public:
  explicit CellVisits(Simulation& simulation);

  /// With `draws`, it takes a random stream. Throws InputError if they are negative, but for
  /// `none`.
  Population<CellVisit>& on(const Lattice& lattice, Index draws);

 private:
  Population<CellVisit> visits_;
  /// That of the last lattice, if each of its cells has had one visit.
  Index width_ = none;
};

/// A rule for cells as one for their visits. `Births` is the room that each needs.
template <class T, class Rule, Index Births>
struct OnOwnCell {
  static constexpr Index births = Births;
  static std::string throng_name() { return type_name<Rule>(); }

  Rule rule;
  SharedField<T> field;

  THRONG_FUNCTION T& cell_of(const CellVisit& visit) const {
    return field.cells(visit.pos.y * field.grid.lattice().width() + visit.pos.x);
  }

  template <class... Others>
  THRONG_FUNCTION void operator()(CellVisit& visit, CellTurn<Others...>& turn) const {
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
template <class T, class Rule, Index Births>
struct OnOwnCellByPriority : OnOwnCell<T, Rule, Births> {
  THRONG_FUNCTION auto priority(const CellVisit& visit) const {
    return this->rule.priority(this->cell_of(visit));
  }
};

}  // namespace throng::detail
