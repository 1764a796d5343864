// What agents and fields need on a lattice that Lattice::split() has cut into a band for each rank.
#pragma once

#include <throng/core/simulation.hpp>
#include <throng/lattices/lattice.hpp>

#include <memory>

namespace throng::detail {

class ColumnStore;
class Distributor;

/// Whether migrate_to_bands() moves such agents.
bool follows_bands(Simulation& simulation, const ColumnStore& agents);

/// Moves agents whose `pos` is a site to the ranks of their cells.
void migrate_to_bands(Simulation& simulation, ColumnStore& agents);

/// Throws InputError unless every rank holds the rows within `reach` of its own.
void require_reach(const AnyLattice& lattice, const Executor& executor, Index reach);

/// The rows of a field that a rank holds besides its own.
class Halo {
 public:
  /// Copies each rank's own rows to the others that hold them.
  void exchange(const Executor& executor, const AnyLattice& lattice, void* cells,
                std::size_t cell_bytes);

 private:
  std::shared_ptr<Distributor> distributor_;
};

}  // namespace throng::detail
