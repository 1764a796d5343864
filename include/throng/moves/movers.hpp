#pragma once

#include <throng/core/compact.hpp>
#include <throng/lattices/field.hpp>

namespace throng {
namespace detail {

/// Takes a mover out of its cell.
template <class T>
struct Lift {
  View<T> field;
  View<Index> cells;
  View<T> values;
  T vacant;
  Index first;

  THRONG_FUNCTION void operator()(Index i, Index mover) const {
    const Index cell = first + i;
    cells(mover) = cell;
    values(mover) = field(cell);
    field(cell) = vacant;
  }
};

/// The grant that puts a mover into the cell that it won.
template <class T>
struct Land {
  View<T> field;
  View<const T> values;
  THRONG_FUNCTION void operator()(Index mover, Index cell) const { place(carry(mover), cell); }
  THRONG_FUNCTION T carry(Index mover) const { return values(mover); }
  THRONG_FUNCTION void place(const T& value, Index cell) const { field(cell) = value; }
  THRONG_FUNCTION void expect(Index mover) const { prefetch(values.data() + mover); }
};

}  // namespace detail

/// Occupants of a field that have left their cells and are waiting for new ones. They are numbered
/// in the order of the cells that they left.
template <class T>
class Movers {
 public:
  /// Memory for `expected` movers is taken at once.
  explicit Movers(const Executor& executor, Index expected = 0)
      : cells_(executor, "throng::movers::cells"),
        values_(executor, "throng::movers::values"),
        selection_(executor) {
    cells_.reserve(expected / executor.ranks().count);
    values_.reserve(expected / executor.ranks().count);
  }

  /// Takes the occupant of every cell in which `leaving` is not 0, and leaves `vacant` there.
  template <int N>
  void lift(Field<T, N>& field, const Field<std::uint8_t, N>& leaving, const T& vacant = {}) {
    if (field.lattice() != leaving.lattice()) {
      throw InputError("movers are flagged in a field on the same lattice");
    }
    const Index first = field.lattice().first_own();
    const detail::IsNonZero<std::uint8_t> leaves{
        View<const std::uint8_t>(leaving.view().data() + first, field.lattice().own_cells())};
    cells_.resize(selection_.count("throng::movers::count", field.lattice().own_cells(), leaves));
    values_.resize(cells_.size());
    selection_.for_each(
        "throng::movers::lift", leaves,
        detail::Lift<T>{field.view(), cells_.view(), values_.view(), vacant, first});
  }

  /// The movers on all MPI ranks.
  Index size() const { return static_cast<Index>(cells_.executor().ranks().sum(cells_.size())); }
  /// The cell that each of this rank's movers came from.
  View<const Index> cells() const { return cells_.view(); }
  /// What each of this rank's movers is.
  View<const T> values() const { return values_.view(); }

  /// The grant for Resolver::resolve that puts each mover into the cell that it won.
  template <int N>
  detail::Land<T> landing_in(Field<T, N>& field) const {
    return {field.view(), values()};
  }

 private:
  Array<Index> cells_;
  Array<T> values_;
  detail::Selection selection_;
};

}  // namespace throng
