#pragma once

#include <throng/conflict/detail/slots.hpp>
#include <throng/conflict/method.hpp>
#include <throng/core/compact.hpp>

namespace throng::detail {

struct Proposals;
struct ProposerLists;

/// The claimants still waiting under an iterative method, and the second half of its round. That
/// half sees only claims, so it is compiled once for all models.
class Rounds {
 public:
  explicit Rounds(const Executor& executor);

  void reserve(Method method, Index claimants, Index resources);

  /// Makes room for all claimants; the caller then fills waiting().
  void begin(Index claimants);
  Index size() const { return waiting_.size(); }
  View<Claim> waiting() { return waiting_.view(); }
  View<Index> targets() { return targets_.view(); }

  /// Offers every waiting claim to its target, and keeps those that are left without a slot.
  void arbitrate(Method method, const Slots& slots, RandomStream draws);

  /// Memory that is free for other uses between the last round and the next begin().
  Array<Index>& spare() { return targets_; }

  /// A rank that exactly `count` of the waiting claims reach.
  std::uint64_t rank_of_last(const Slots& slots, Index count);

 private:
  void offer_through_lists(Method method, const Proposals& round, RandomStream draws);
  void draw_from_lists(const Proposals& round, const ProposerLists& lists, RandomStream draws);
  void keep_losers();
  void pull(Method method, const Proposals& round);

  Array<Claim> waiting_, room_;
  Array<Index> targets_;
  /// The last proposer of each resource in a slice of them.
  Array<Index> heads_;
  Array<Index> room_used_;
  Array<Index> lowest_, highest_;
  Selection selection_;
};

}  // namespace throng::detail
