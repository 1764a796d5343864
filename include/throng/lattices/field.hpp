#pragma once

#include <throng/core/array.hpp>
#include <throng/core/error.hpp>
#include <throng/distributed/seam/bands.hpp>
#include <throng/distributed/seam/ranks.hpp>
#include <throng/lattices/map_grid.hpp>

namespace throng {
namespace detail {

/// Throws InputError if the ranks cannot share a field on this lattice.
std::string field_label(const Executor& executor, const std::string& name,
                        const AnyLattice& lattice);
std::uint64_t hash_of_field(const UntypedArray& values, const AnyLattice& lattice);
void check_cell_count(std::size_t values, const AnyLattice& lattice);

/// A field's own, which it keeps when it is swapped with a spare that was made without a grid.
struct KeptPlacement : Placement {
  explicit KeptPlacement(const Placement& first) : Placement(first) {}
  KeptPlacement(const KeptPlacement&) = default;
  KeptPlacement& operator=(const KeptPlacement& other) {
    if (this != &other && (other.is_given || other.lattice != lattice)) Placement::operator=(other);
    return *this;
  }
  ~KeptPlacement() = default;
};

/// For the library's functions of whole fields.
struct FieldAccess {
  template <class F, class Write>
  static void rewrite(F& field, const Write& write) {
    field.rewrite(write);
  }
  template <class F>
  static UntypedArray& cells(const F& field) {
    return field.untyped();
  }
  template <class F>
  static Simulation* simulation(const F& field) {
    return field.simulation_;
  }
  template <class F>
  static const Placement& placement(const F& field) {
    return field.placement_;
  }
  template <class F>
  static auto own(const F& field) {
    return field.own();
  }
};

/// Counts the cells whose value passes a test.
template <class T, class Test>
struct CountCellsWhere {
  View<const T> values;
  Test test;
  THRONG_FUNCTION void operator()(Index i, Tally<Index>& count) const {
    count.value += test(fetch(values(i))) ? 1 : 0;
  }
};

}  // namespace detail

/// A value in every cell of a lattice with N dimensions. Cells start as T{}, which for a number is
/// 0.
template <class T, int N = 2>
class Field : public detail::Enrolled {
 public:
  /// `name` labels it in errors and profilers.
  Field(const Executor& executor, const std::string& name, const LatticeOf<N>& lattice)
      : Enrolled(executor),
        lattice_(lattice),
        placement_({lattice}),
        values_(executor, detail::field_label(executor, name, lattice), lattice.held()) {
    if constexpr (std::is_default_constructible_v<T>) fill(T{});
  }
  /// The same, for rules that take a CellStep.
  Field(Simulation& simulation, const std::string& name, const LatticeOf<N>& lattice)
      : Field(simulation.executor(), name, lattice) {
    simulation_ = &simulation;
  }
  /// The same on a grid, whose cell size and corner it then has in files and pictures.
  Field(Simulation& simulation, const std::string& name, const MapGridOf<N>& grid)
      : Field(simulation, name, grid.lattice()) {
    placement_ = detail::KeptPlacement(detail::Placement::of(grid));
  }

  /// As given.
  const LatticeOf<N>& lattice() const { return lattice_; }
  /// Where it lives.
  const Executor& executor() const { return values_.executor(); }
  /// The cells by number, valid until the Executor switches or the field is swapped or updated.
  View<T> view() { return values_.view(); }
  /// The same for reading alone.
  View<const T> view() const { return values_.view(); }

  /// Sets every cell to `value`, in a kernel.
  void fill(const T& value) { values_.fill(value); }

  /// Sets every cell to generator(cell), in a kernel.
  template <class Generator>
  void generate(const Generator& generator) {
    const detail::ProfiledPass pass(executor(), detail::type_name<Generator>(),
                                    lattice_.own_cells());
    detail::for_each(executor(), detail::debug_label<Generator>("throng::field::generate"),
                     lattice_.own_cells(),
                     detail::Generate<T, Generator>{view(), generator, lattice_.first_own()});
  }

  /// Sets every cell to next(cell) at once: what `next` reads through view() is the field as it was
  /// before. The second buffer is the field's own. Views taken earlier become invalid.
  template <class Next>
  void update(const Next& next) {
    const detail::ProfiledPass pass(executor(), detail::type_name<Next>(), lattice_.own_cells());
    share();
    rewrite([&](const View<T>& out) {
      detail::for_each(executor(), detail::debug_label<Next>("throng::field::update"),
                       lattice_.own_cells(),
                       detail::Generate<T, Next>{out, next, lattice_.first_own()});
    });
  }

  /// Copies a value for each of the lattice's held() cells from the host.
  void assign(std::span<const T> values) {
    detail::check_cell_count(values.size(), lattice_);
    values_.assign(values);
  }

  /// A copy of the lattice's held() cells.
  std::vector<T> to_host() const { return values_.to_host(); }

  /// Covers every cell's value and place. A struct must have no padding.
  std::uint64_t state_hash() const requires detail::Hashable<T> {
    return detail::hash_of_field(values_.untyped_, lattice_);
  }

  /// The cells for which test(value) holds.
  template <class Test>
  Index count(const Test& test) const {
    return detail::reduce_over_ranks<detail::Tally<Index>>(
               executor(), "throng::field::count", lattice_.own_cells(),
               detail::CountCellsWhere<T, Test>{own(), test})
        .value;
  }

  /// Under MPI, brings the layers around this rank's own up to date, for a rule that reads them.
  /// Stencils and Sight do that by themselves.
  void share() const { halo_.exchange(executor(), lattice_, values_.view().data(), sizeof(T)); }

 private:
  friend struct detail::FieldAccess;

  detail::StatePart state_part() override { return {.array = &untyped(), .cells = &placement_}; }

  /// Has write(out) fill the second buffer, which then takes the place of the first.
  template <class Write>
  void rewrite(const Write& write) {
    if (!spare_) spare_.emplace(executor(), "throng::field::spare", values_.size());
    write(spare_->view());
    std::swap(values_, *spare_);
  }

  detail::UntypedArray& untyped() const { return values_.untyped_; }

  View<const T> own() const {
    return View<const T>(view().data() + lattice_.first_own(), lattice_.own_cells());
  }

  Simulation* simulation_ = nullptr;
  LatticeOf<N> lattice_;
  detail::KeptPlacement placement_;
  /// Other ranks' rows are only a cache.
  mutable Array<T> values_;
  std::optional<Array<T>> spare_;
  mutable detail::Halo halo_;
};

/// A field on a Lattice3.
template <class T>
using Field3 = Field<T, 3>;

}  // namespace throng
