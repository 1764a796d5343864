// What a kernel hands to each turn, and gets back from it.
#pragma once

#include <throng/agents/step.hpp>
#include <throng/sequential/detail/lookahead.hpp>
#include <throng/sequential/detail/turn_fault.hpp>

namespace throng::detail {

/// What the turns of a work item leave behind.
struct TurnNotes {
  FirstFault fault;
  Habits habits;
  /// The cell of a turn that comes some time later, if it is worth prefetching for.
  Index upcoming = none;
  /// On a CPU, the thread's number.
  int worker = 0;
};

/// Where a rule writes when it has reached too far.
struct alignas(16) Nowhere {
  unsigned char bytes[128];
};

/// What stands in for a cell of a field that takes a turn.
template <int N>
struct CellVisit {
  Vec<Index, N> pos;
  THRONG_AGENT(pos)
};

template <class A>
inline constexpr bool is_cell_visit =
    std::is_same_v<A, CellVisit<2>> || std::is_same_v<A, CellVisit<3>>;

/// The cell of an agent in a pass, or `none`. Those who stand elsewhere all count as on cell 0.
template <class B, class Where>
THRONG_FUNCTION Index cell_in([[maybe_unused]] const Where& where, [[maybe_unused]] B& agent) {
  if constexpr (IsElsewhere<B, Where>) {
    return 0;
  } else {
    return where.cell_of(agent);
  }
}

/// What all turns of a pass share.
template <class Where, class... Agents>
struct TurnContext {
  Where where;
  AllSlots<Agents...> slots;
  PassClock clock;
  View<const Index> extras;
  Index most_births;
};

}  // namespace throng::detail
