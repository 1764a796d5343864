#include <throng/lattices/cell_step.hpp>

namespace throng::detail {

std::string field_label(const Executor& executor, const std::string& name,
                        const AnyLattice& lattice) {
  require_reach(lattice, executor, 0);
  return "throng::field::" + name;
}

std::uint64_t hash_of_field(const UntypedArray& values, const AnyLattice& lattice) {
  const Tally<std::uint64_t> own{values.hash(lattice.first_own(), lattice.own_cells(),
                                             lattice.number_of(lattice.first_own()))};
  return values.executor().ranks().join(own).value;
}

void check_cell_count(std::size_t values, const AnyLattice& lattice) {
  if (values != static_cast<std::size_t>(lattice.held()))
    throw InputError("a field takes exactly one value for each cell of its lattice");
}

PassClock clock_for_cells(Simulation* simulation, bool takes_step, const std::string& pass) {
  if (!takes_step) return {{}, 0};
  if (simulation != nullptr) return PassClock(*simulation);
  throw InputError(fmt::format(
      "pass {}: a CellStep needs a field that was made from the Simulation, not from an Executor",
      pass));
}

}  // namespace throng::detail
