// What a rule for cells knows besides their values, and act() and update() for a field.
#pragma once

#include <throng/agents/step.hpp>
#include <throng/lattices/field.hpp>
#include <throng/lattices/shapes.hpp>

namespace throng {

/// One cell's turn in one pass. It is a Step with the cell's own random numbers. In a stencil's
/// term, those belong to the pair of cells. Use it as a CellStep or a CellStep3.
template <int N>
class CellStepOf : public Step {
 public:
  /// The type of a site, and of an offset between two.
  using Site = Vec<Index, N>;

  /// Passes make one for each cell.
  THRONG_FUNCTION CellStepOf(const detail::PassClock& clock, const LatticeOf<N>& lattice,
                             std::int64_t own, std::int64_t other)
      : CellStepOf(clock, lattice, own, other, lattice.site(static_cast<Index>(own)), 0) {}

  /// The same where no bounded edge is within `clear` cells, and no end of the row.
  THRONG_FUNCTION CellStepOf(const detail::PassClock& clock, const LatticeOf<N>& lattice,
                             std::int64_t own, std::int64_t other, Site site, Index clear)
      : Step(clock, lattice.number_of(static_cast<Index>(own))),
        lattice_(&lattice),
        site_(site),
        clear_(clear),
        cell_(own),
        other_(other) {
    detail::note_element(static_cast<Index>(own));
  }

  /// The cell's x and y, and in three dimensions its z.
  THRONG_FUNCTION Site site() const { return site_; }
  /// Its place in the View of any field on the same lattice.
  THRONG_FUNCTION std::int64_t cell() const { return cell_; }
  /// In a term, the neighbour's place. Elsewhere it is cell().
  THRONG_FUNCTION std::int64_t other() const { return other_; }

  /// Whether the cell is one of the outermost of a bounded lattice.
  THRONG_FUNCTION bool is_at_edge() const {
    if (clear_ > 0) return false;
    return detail::margin_of(*lattice_, site_) < (lattice_->is_periodic() ? 0 : 1);
  }

  /// What a field on the same lattice holds `offset` away, or `outside` beyond a bounded edge.
  template <class Cells>
  THRONG_FUNCTION auto value_at(const Cells& field, Site offset,
                                typename Cells::non_const_value_type outside = {}) const {
    if (detail::longest_axis(offset) <= clear_) {
      // Without x, this is the same for a whole row.
      const auto start = [&](Site site) -> std::int64_t {
        site.x = 0;
        return lattice_->cell(lattice_->wrapped(site));
      };
      return detail::fetch(field(cell_ + (start(site_ + offset) - start(site_) + offset.x)));
    }
    const Index cell = lattice_->neighbour(site_, offset);
    return cell == none ? outside : detail::fetch(field(cell));
  }

 private:
  const LatticeOf<N>* lattice_;
  Site site_;
  Index clear_;
  /// With 64 bits, loops over them need no gathers.
  std::int64_t cell_, other_;
};

/// That of a cell of a Lattice.
using CellStep = CellStepOf<2>;
/// That of a cell of a Lattice3.
using CellStep3 = CellStepOf<3>;

namespace detail {

/// A pass takes a random stream only if its rule takes a CellStep.
PassClock clock_for_cells(Simulation* simulation, bool takes_step, const std::string& pass);

/// The kernel of act() for a field.
template <class T, int N, class Rule>
struct ActOnCell {
  View<T> cells;
  LatticeOf<N> lattice;
  PassClock clock;
  Rule rule;

  THRONG_FUNCTION void operator()(Index i) const {
    const std::int64_t cell = std::int64_t{lattice.first_own()} + i;
    T me = fetch(cells(cell));
    CellStepOf<N> step(clock, lattice, cell, cell);
    call_with_step(rule, step, me);
    put(cells(cell), me);
  }
};

template <class T>
inline constexpr Index cells_in_vector = 64 / clamp<Index>(sizeof(T), 1, 4);

/// The kernel of update(). It compiles the rule twice: for the interior, where the tests for the
/// edge fall away, and for the rest.
template <int Reach, class T, int N, class Rule>
struct UpdateCells {
  using Site = Vec<Index, N>;

  View<const T> in;
  View<T> out;
  LatticeOf<N> lattice;
  PassClock clock;
  Rule rule;

  template <class Traits>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Chunk chunk) const {
    const Index end = lattice.first_own() + chunk.end, width = lattice.width();
    for (Index first = lattice.first_own() + chunk.begin, size = 0; first < end; first += size) {
      const Site site = lattice.site(first);
      size = min(end - first, width - site.x);
      Site middle = site;
      middle.x = width / 2;
      const bool has_interior =
          Traits::batch > 1 && (lattice.is_periodic() || margin_of(lattice, middle) >= Reach);
      constexpr Index block = cells_in_vector<T>;
      const Index from = clamp(Reach - site.x, 0, size),
                  inner = clamp(width - Reach - site.x, from, size) - from,
                  count = has_interior && inner >= block ? inner : 0;
      if constexpr (Traits::batch > 1) {
        // Doing some cells twice is cheaper than a scalar remainder.
        for (Index done = 0; done < count; done += block) {
          keep_iterations_apart();
          const std::int64_t start = from + min(done, count - block);
          THRONG_DETAIL_VECTORISE_CALL
          for (int i = 0; i < block; ++i) {
            THRONG_DETAIL_CALL(update_cell<Reach>(first, site, start + i))
          }
        }
      }
      for (Index i = 0; i < size - count; ++i)
        update_cell<0>(first, site, i < from ? i : i + count);
    }
  }

  template <Index Clear>
  THRONG_FUNCTION void update_cell(std::int64_t first, const Site& start, std::int64_t i) const {
    const Site site = make_vec<N>(
        [&](int axis) { return start[axis] + (axis == 0 ? static_cast<Index>(i) : 0); });
    CellStepOf<N> step(clock, lattice, first + i, first + i, site, Clear);
    put(out(first + i), static_cast<T>(rule(fetch(in(first + i)), step)));
  }
};

}  // namespace detail

/// Calls rule(me) or rule(me, step) for every cell, where `me` is a T& and `step` a CellStep&.
template <class T, int N, class Rule>
void act(Field<T, N>& field, const Rule& rule) {
  using namespace detail;
  constexpr bool takes_step = std::is_invocable_v<const Rule&, T&, CellStepOf<N>&>;
  if constexpr (!takes_step && !std::is_invocable_v<const Rule&, T&>) {
    static_assert(takes_step,
                  "a rule for the cells of a field takes `T& me`, and may take a CellStep&, or in "
                  "three dimensions a CellStep3&. A function goes into rule<function>(), with its "
                  "further arguments");
  } else {
    check_call_operator<Rule, T, CellStepOf<N>>();
    const LatticeOf<N>& lattice = field.lattice();
    const ProfiledPass pass(field.executor(), type_name<Rule>(), lattice.own_cells());
    const PassClock clock =
        clock_for_cells(FieldAccess::simulation(field), takes_step, type_name<Rule>());
    detail::for_each(field.executor(), pass_label<Rule>("throng::act::"), lattice.own_cells(),
                     ActOnCell<T, N, Rule>{field.view(), lattice, clock, rule});
  }
}

/// Sets every cell to rule(me, step) at once, so that the rule reads the field as it was before.
/// Away from the edges, the CellStep's is_at_edge() costs nothing, and nor does value_at() test an
/// offset of up to `Reach` along each axis. Views taken earlier become invalid.
template <int Reach = 1, class T, int N, class Rule>
void update(Field<T, N>& field, const Rule& rule) {
  using namespace detail;
  static_assert(Reach >= 1, "the reach of update() is at least 1");
  static_assert(std::is_invocable_r_v<T, const Rule&, T, CellStepOf<N>&>,
                "a rule for update() takes `T me` and a CellStep&, or in three dimensions a "
                "CellStep3&, and returns the cell's next value");
  const LatticeOf<N>& lattice = field.lattice();
  const Executor& executor = field.executor();
  require_reach(lattice, executor, Reach);
  const ProfiledPass pass(executor, type_name<Rule>(), lattice.own_cells());
  const PassClock clock = clock_for_cells(FieldAccess::simulation(field), true, type_name<Rule>());
  FieldAccess::rewrite(field, [&](const View<T>& out) {
    for_each_chunk(executor, pass_label<Rule>("throng::update::"),
                   chunks_of(executor, lattice.own_cells()),
                   UpdateCells<Reach, T, N, Rule>{field.view(), out, lattice, clock, rule});
  });
}

}  // namespace throng
