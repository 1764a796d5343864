#pragma once

#include <throng/core/array.hpp>
#include <throng/core/error.hpp>
#include <throng/distributed/seam/bands.hpp>
#include <throng/distributed/seam/ranks.hpp>
#include <throng/space/lattice.hpp>

namespace throng {
namespace detail {

struct StatePart;

template <class T, class Test>
struct CountCellsWhere {
  View<const T> values;
  Test test;
  THRONG_FUNCTION void operator()(Index i, Tally<Index>& count) const {
    count.value += test(values(i)) ? 1 : 0;
  }
};

}  // namespace detail

/// A value in every cell of a lattice. Cells start uninitialised.
template <class T>
class Field {
 public:
  Field(const Executor& executor, const std::string& name, const Lattice& lattice)
      : lattice_(lattice), values_(executor, "throng::field::" + name) {
    detail::require_reach(lattice, executor, 0);
    values_.resize(lattice.held());
  }

  const Lattice& lattice() const { return lattice_; }
  const Executor& executor() const { return values_.executor(); }
  View<T> view() { return values_.view(); }
  View<const T> view() const { return values_.view(); }

  void fill(const T& value) { values_.fill(value); }

  /// Sets every cell to generator(cell), in a kernel.
  template <class Generator>
  void generate(const Generator& generator) {
    detail::for_each(executor(), "throng::field::generate", lattice_.own_cells(),
                     detail::Generate<T, Generator>{view(), generator, lattice_.first_own()});
  }

  /// Copies a value for each of the lattice's held() cells from the host.
  void assign(std::span<const T> values) {
    if (values.size() != static_cast<std::size_t>(lattice_.held())) {
      throw InputError("a field takes exactly one value for each cell of its lattice");
    }
    values_.assign(values);
  }

  std::vector<T> to_host() const { return values_.to_host(); }

  /// Covers every cell's value and place. A struct must have no padding.
  std::uint64_t state_hash() const requires detail::Hashable<T> {
    const detail::HashElements<T> hash{own(), lattice_.number_of(lattice_.first_own())};
    return detail::reduce_over_ranks<detail::Tally<std::uint64_t>>(
               executor(), "throng::field::hash", lattice_.own_cells(), hash)
        .value;
  }

  /// The cells for which test(value) holds.
  template <class Test>
  Index count(const Test& test) const {
    return detail::reduce_over_ranks<detail::Tally<Index>>(
               executor(), "throng::field::count", lattice_.own_cells(),
               detail::CountCellsWhere<T, Test>{own(), test})
        .value;
  }

  /// Under MPI, brings the rows around this rank's own up to date, for a rule that reads them.
  /// Stencils and Sight do that by themselves.
  void share() const { halo_.exchange(executor(), lattice_, values_.view().data(), sizeof(T)); }

 private:
  friend class State;
  friend struct detail::StatePart;

  View<const T> own() const {
    return View<const T>(view().data() + lattice_.first_own(), lattice_.own_cells());
  }

  Lattice lattice_;
  /// Other ranks' rows are only a cache.
  mutable Array<T> values_;
  mutable detail::Halo halo_;
};

}  // namespace throng
