// What a rule for cells knows besides their values, and act() for a field.
#pragma once

#include <throng/agents/step.hpp>
#include <throng/lattices/field.hpp>

namespace throng {

/// One cell's turn in one pass. It is a Step with the cell's own random numbers. In a stencil's
/// term, those belong to the pair of cells.
class CellStep : public Step {
 public:
  /// Passes make one for each cell.
  THRONG_FUNCTION CellStep(const detail::PassClock& clock, const Lattice& lattice, std::int64_t own,
                           std::int64_t other)
      : Step(clock, lattice.number_of(static_cast<Index>(own))),
        site_(lattice.site(static_cast<Index>(own))),
        cell_(own),
        other_(other) {
    detail::note_element(static_cast<Index>(own));
  }

  /// The cell's x and y.
  THRONG_FUNCTION Vec2i site() const { return site_; }
  /// Its place in the View of any field on the same lattice.
  THRONG_FUNCTION std::int64_t cell() const { return cell_; }
  /// In a term, the neighbour's place. Elsewhere it is cell().
  THRONG_FUNCTION std::int64_t other() const { return other_; }

 private:
  Vec2i site_;
  /// With 64 bits, loops over them need no gathers.
  std::int64_t cell_, other_;
};

namespace detail {

/// A pass takes a random stream only if its rule takes a CellStep.
PassClock clock_for_cells(Simulation* simulation, bool takes_step, const std::string& pass);

/// The kernel of act() for a field.
template <class T, class Rule>
struct ActOnCell {
  View<T> cells;
  Lattice lattice;
  PassClock clock;
  Rule rule;

  THRONG_FUNCTION void operator()(Index i) const {
    const std::int64_t cell = std::int64_t{lattice.first_own()} + i;
    T me = fetch(cells(cell));
    CellStep step(clock, lattice, cell, cell);
    call_with_step(rule, step, me);
    put(cells(cell), me);
  }
};

}  // namespace detail

/// Calls rule(me) or rule(me, step) for every cell, where `me` is a T& and `step` a CellStep&.
template <class T, class Rule>
void act(Field<T>& field, const Rule& rule) {
  using namespace detail;
  constexpr bool takes_step = std::is_invocable_v<const Rule&, T&, CellStep&>;
  if constexpr (!takes_step && !std::is_invocable_v<const Rule&, T&>) {
    static_assert(takes_step,
                  "a rule for the cells of a field takes `T& me`, and may take a CellStep&. A "
                  "function goes into rule<function>(), with its further arguments");
  } else {
    check_call_operator<Rule, T, CellStep>();
    const Lattice& lattice = field.lattice();
    const ProfiledPass pass(field.executor(), type_name<Rule>(), lattice.own_cells());
    const PassClock clock =
        clock_for_cells(FieldAccess::simulation(field), takes_step, type_name<Rule>());
    detail::for_each(field.executor(), pass_label<Rule>("throng::act::"), lattice.own_cells(),
                     ActOnCell<T, Rule>{field.view(), lattice, clock, rule});
  }
}

}  // namespace throng
