// Between the broad and the narrow phase on a CPU. Most candidates of a group are out of each
// seer's range, so a rule that meets them all wastes most of its lanes. A sieve deals to each lane
// only the candidates that its own seer may see.
#pragma once

#include <throng/space/detail/search.hpp>

namespace throng::detail {

/// For points in a round range. It lets through all pairs that pass the exact test, and few others.
template <class Real, int N>
class Sieve {
 public:
  static constexpr int lanes = CpuTraits::lanes, most_rounds = 32, piece = 4;

  /// A candidate for each lane. A lane without one gets NaN for a position.
  struct Round {
    Index rows[lanes];
    Real positions[N][lanes];
  };

  /// For the group from `first` on. A lane's limit is its range squared, or negative if it does not
  /// look.
  void start(const Partition<Real>& partition, Index first, const Real* limits, bool wraps);
  /// Takes the next candidates from the search and returns their number, which is 0 at the end.
  int load(Search<Real, N, CpuTraits>& search, const Partition<Real>& partition);
  /// Deals some of them, and returns the number of rounds, which is 0 at the end.
  int deal();

  /// The same for a kernel that meets pairs once, and so has lists of very different lengths. A
  /// seer gets only later ones of its own group, and its list is cut into pieces. Each lane takes
  /// any.
  int load_pieces(Search<Real, N, CpuTraits>& search, const Partition<Real>& partition);
  /// Returns the number of batches. Each is a round of seers, and then `piece` rounds of
  /// candidates.
  int deal_pieces();

  const Round& round(int i) const { return rounds_[i]; }

 private:
  static constexpr int room = CpuTraits::candidates + 2 * lanes;

  /// From the first seer, to the nearest image if the group wraps.
  Real centred(Real position, int axis) const;
  int take(Search<Real, N, CpuTraits>& search, const Partition<Real>& partition);
  /// Lists those that may be in a lane's range and are also(place), and returns how many.
  template <class Also>
  int list_near(int lane, int count, Index* places, const Also& also) const;

  alignas(64) Round rounds_[most_rounds];
  alignas(64) Real positions_[N][room], squares_[room];
  /// The candidates once more, each with its row in one piece, and then one that is nobody. For
  /// pieces, the seers follow.
  alignas(64) RowAndPoint<Real> points_[room];
  /// For each lane, the places of those that may be in range.
  alignas(64) Index places_[lanes * (room + lanes)];
  /// For each piece, the place of its seer.
  alignas(64) Index owners_[lanes * room / piece];
  /// Around the first seer: -2 times each seer, and its limit less its square.
  alignas(64) Real seers_[N][lanes], limits_[lanes];
  Real centre_[N], periods_[N];
  Index first_;
  /// The rounds or batches that have been dealt, and all.
  int dealt_, in_all_;
};

}  // namespace throng::detail
