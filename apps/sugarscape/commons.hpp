// Cells that any number of agents may share, as in D'Souza et al. Those on a cell divide its sugar
// equally, and one of them, by lot, also gets what does not divide.
#pragma once

#include "rules.hpp"

namespace sugarscape {

THRONG_FUNCTION Influence<Index> attend(Index row, const Lattice& lattice,
                                        const Rows<const Citizen>& agents) {
  return {lattice.cell(agents[row].pos), 1};
}

/// What each agent on a cell gets, times 16, plus what is left over.
THRONG_FUNCTION void divide(Index cell, std::int64_t agents, View<const std::uint8_t> sugar,
                            View<std::uint8_t> portions) {
  const auto crowd = static_cast<Index>(agents);
  // Exact for so little sugar, and unlike a division of integers it vectorises.
  const auto each =
      static_cast<Index>(static_cast<float>(sugar(cell)) / static_cast<float>(max(crowd, 1)));
  portions(cell) =
      static_cast<std::uint8_t>(crowd > 0 ? 16 * each + sugar(cell) - each * crowd : 0);
}

THRONG_FUNCTION Influence<Id> draw_for_rest(Index row, const Lattice& lattice,
                                            const Rows<const Citizen>& agents,
                                            View<const std::uint8_t> portions, IdShuffle lots) {
  const Index cell = lattice.cell(agents[row].pos);
  if (portions(cell) % 16 == 0) return {};
  return {cell, lots(agents[row].id)};
}

struct Helping {
  Index portion;
  Id winner;
};

THRONG_FUNCTION void harvest(Index cell, Id lot, View<const std::uint8_t> portions,
                             View<std::uint8_t> sugar, View<Helping> helpings) {
  helpings(cell) = {portions(cell), lot};
  sugar(cell) = portions(cell) == 0 ? sugar(cell) : 0;
}

/// The sugar that an agent gathers in this step.
struct Portion {
  Lattice lattice;
  View<const Helping> helpings;
  IdShuffle lots;

  THRONG_FUNCTION Index operator()(const Agent<Citizen>& me) const {
    const Helping& here = helpings(lattice.cell(me.pos));
    const Index portion = here.portion;
    return (portion >> 4) + (here.winner == lots(me.id) ? portion & 15 : 0);
  }
};

THRONG_FUNCTION void eat_portion(Agent<Citizen>& me, const Portion& portion, std::int16_t ageing) {
  digest(me, portion(me), ageing);
}

THRONG_FUNCTION float waste_of_portion(const Agent<Citizen>& me, const Portion& portion) {
  return static_cast<float>(portion(me) + me.metabolism);
}

THRONG_FUNCTION void die_if_spent(const Citizen& me, Life<>& life, Index ageing) {
  if (!survives(me, ageing)) life.die();
}

/// The newcomers of a step split the cells into equal runs, and each lands at random in its own.
/// They are then stored in the order of their cells, which keeps memory accesses together.
THRONG_FUNCTION void arrive_anywhere(Agent<Citizen>& me, Step& step, const Lattice& lattice,
                                     Id first, Index count, Index most_vision, bool rich) {
  grow_up(me, step, most_vision, rich);
  const double share = (static_cast<Index>(me.id - first) + step.uniform<double>()) / count;
  const Index y = min(static_cast<Index>(share * lattice.height()), lattice.height() - 1);
  const auto x = static_cast<Index>((share * lattice.height() - y) * lattice.width());
  me.pos = {min(x, lattice.width() - 1), y};
}

class Commons {
 public:
  Commons(Simulation& simulation, const Lattice& lattice)
      : lattice_(lattice),
        crowds_(simulation, "crowds", lattice),
        lots_(simulation, "lots", lattice),
        portions_(simulation, "portions", lattice),
        helpings_(simulation, "helpings", lattice) {}

  /// Takes all sugar from the cells that have agents, and says who gets it.
  Portion share_out(Population<Citizen>& agents, Field<std::uint8_t>& sugar) {
    const Rows<const Citizen> rows = std::as_const(agents).rows();
    const IdShuffle lots(agents.simulation().next_stream());
    crowds_.add(rows.size(), rule<attend>(lattice_, rows));
    crowds_.apply(rule<divide>(sugar.view(), portions_.view()));
    lots_.add(rows.size(), rule<draw_for_rest>(lattice_, rows, portions_.view(), lots));
    lots_.apply(rule<harvest>(portions_.view(), sugar.view(), helpings_.view()));
    return {lattice_, helpings_.view(), lots};
  }

 private:
  Lattice lattice_;
  Cumulative<Index> crowds_;
  Cumulative<Id, Merge::max> lots_;
  Field<std::uint8_t> portions_;
  Field<Helping> helpings_;
};

}  // namespace sugarscape
