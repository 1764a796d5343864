// Schelling's segregation model, as Yang et al. (2018) and Tan et al. (2021) ran it.
#pragma once

#include <throng/throng.hpp>

namespace schelling {

using namespace throng;

/// A cell holds its agent whole, so that a move is one word: id + 1, then the group in one bit.
using Resident = std::uint32_t;
inline constexpr Resident nobody = 0;
inline constexpr Id highest_id = INT32_MAX - 1;

THRONG_FUNCTION Resident resident(Id id, std::uint32_t group) { return (id + 1) << 1 | group; }
THRONG_FUNCTION Id id_of(Resident who) { return (who >> 1) - 1; }
THRONG_FUNCTION std::uint32_t group_of(Resident who) { return who & 1; }

/// Puts agents 0 to `agents` - 1 on random cells, in two equal groups.
THRONG_FUNCTION Resident first_resident(Index cell, const Lattice& lattice,
                                        const Permutation& order, Index agents) {
  const Index id = order(lattice.number_of(cell));
  return id < agents ? resident(id, id % 2) : nobody;
}

THRONG_FUNCTION int is_alike(Resident me, Resident other) {
  return other == nobody ? 0 : static_cast<int>(1 - group_of(me ^ other));
}

THRONG_FUNCTION bool is_unhappy(Resident me, int alike, int threshold) {
  return (me != nobody) & (alike < threshold);
}

/// The unhappy, who have left their cells, claim the free ones.
struct Moves {
  Lattice lattice;
  View<const Resident> city, movers;
  View<const Index> origins;

  Index claimants() const { return static_cast<Index>(movers.size()); }
  Index resources() const { return lattice.cells(); }
  THRONG_FUNCTION Id id(Index mover) const { return id_of(movers(mover)); }
  THRONG_FUNCTION bool available(Index cell) const { return city(cell) == nobody; }
  /// Counts only under --priority position, which shows the bias of Yang's figure 2.
  THRONG_FUNCTION Index priority(Index mover) const { return lattice.number_of(origins(mover)); }
};

struct GlobalMoves : Moves {
  static constexpr bool uniform = true;
};

struct LocalMoves : Moves {
  static constexpr bool endless = true;
  RandomStream stream;

  THRONG_FUNCTION Index choice(Index mover, Index trial) const {
    const Index reach = 1 + 3 * (trial / 10);
    return lattice.random_cell_near(origins(mover), reach, stream.draw(id(mover), trial));
  }
};

}  // namespace schelling
