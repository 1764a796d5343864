#pragma once

#include <throng/sequential/sequential_pass.hpp>

namespace throng::detail {

template <class Turn>
inline constexpr bool is_partner_turn = false;
template <class... Agents>
inline constexpr bool is_partner_turn<PartnerTurn<Agents...>> = true;

/// The inside of a turn, for rules whose reach has been proved before they were compiled.
struct TurnAccess {
  template <class B, class Turn>
  THRONG_FUNCTION static const SlotsOf<B>& slots(const Turn& turn) {
    return turn.template slots<B>();
  }
  template <class B, class Turn>
  THRONG_FUNCTION static const SlotsOf<B>& listed(const Turn& turn) {
    return turn.template listed<B, false>();
  }
  template <class Turn>
  THRONG_FUNCTION static QueuedTurn queued(const Turn& turn) {
    return turn.turn_;
  }
  template <class Turn>
  THRONG_FUNCTION static Habits& habits(Turn& turn) {
    return turn.notes_.habits;
  }
  template <class Turn>
  THRONG_FUNCTION static bool may_give_birth(const Turn& turn) {
    return turn.born_ < turn.context_.most_births;
  }
  /// The pass then throws, and leaves the agents as they were.
  template <class Turn>
  THRONG_FUNCTION static void abandon(Turn& turn) {
    turn.fail(TurnFault::raised);
  }
  template <class B, class Turn>
  THRONG_FUNCTION static Index slot_of(Turn& turn, const Agent<B>& agent) {
    return turn.slot_of(agent);
  }
  template <class B, class Turn, class Position>
  THRONG_FUNCTION static void relocate(Turn& turn, Index slot, const Position& before) {
    turn.template relocate<B>(slot, before);
  }
  /// A child that no look finds.
  template <class B, class Turn>
  THRONG_FUNCTION static Agent<B>* bear_unseen(Turn& turn, B child) {
    const Index slot = turn.slot_for(child);
    turn.template lists<B>().nodes(slot).cell = cell_in(turn.where(), child);
    return &turn.template agent<B>(slot);
  }
  template <class B, class Turn>
  THRONG_FUNCTION static void note_cell(Turn& turn, Agent<B>& unseen) {
    turn.template lists<B>().nodes(turn.slot_of(unseen)).cell = cell_in(turn.where(), unseen);
  }
};

}  // namespace throng::detail
