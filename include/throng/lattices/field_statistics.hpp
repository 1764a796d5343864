// Statistics of a field of numbers, as those of a population: on all ranks, and to the same bits
// everywhere.
#pragma once

#include <throng/agents/statistics.hpp>
#include <throng/lattices/field.hpp>

namespace throng {
namespace detail {

/// A cell as a number.
template <class T>
struct NumberInCell {
  View<const T> cells;

  THRONG_FUNCTION double operator()(Index cell) const { return static_cast<double>(cells(cell)); }
};

/// The test for one value.
template <class T>
struct Equals {
  T wanted;
  THRONG_FUNCTION bool operator()(const T& value) const { return value == wanted; }
};

template <class T, int N>
NumberInCell<T> numbers_of(const Field<T, N>& field) {
  return {FieldAccess::own(field)};
}

}  // namespace detail

/// The cells that have this value.
template <class T, int N>
Index count(const Field<T, N>& field, std::type_identity_t<T> wanted) {
  return field.count(detail::Equals<T>{wanted});
}

/// The sum of all cells. Whole numbers below 2^51 add exactly.
template <class T, int N>
double sum(const Field<T, N>& field) {
  return detail::add_up(field.executor(), field.lattice().own_cells(), detail::numbers_of(field));
}

/// That over the number of cells.
template <class T, int N>
double mean(const Field<T, N>& field) {
  return throng::sum(field) / field.lattice().cells();
}

/// The lowest value of any cell; NaN if one is NaN.
template <class T, int N>
double minimum(const Field<T, N>& field) {
  return detail::extremes(field.executor(), field.lattice().own_cells(), detail::numbers_of(field))
      .least();
}

/// The highest value of any cell; NaN if one is NaN.
template <class T, int N>
double maximum(const Field<T, N>& field) {
  return detail::extremes(field.executor(), field.lattice().own_cells(), detail::numbers_of(field))
      .greatest();
}

/// Counts cells in `bins` equal bins from `low` to `high`. The last includes `high`; values outside
/// are left out.
template <class T, int N>
std::vector<Index> histogram(const Field<T, N>& field, Index bins, double low, double high) {
  return detail::count_in_bins(field.executor(), field.lattice().own_cells(),
                               detail::numbers_of(field), bins, low, high);
}

}  // namespace throng
