// Claims with wanted(), restated so that there are no more resources than claimants.
#pragma once

#include <throng/conflict/claims.hpp>
#include <throng/core/key_index.hpp>

namespace throng::detail {

/// Claims that have been read into arrays, so that one compiled resolver serves them all.
struct NumberedClaims {
  View<const Index> numbers;
  View<const Id> ids;
  /// As ordered integers. Empty unless the model's priorities count.
  View<const std::uint32_t> priorities;

  Index claimants() const { return static_cast<Index>(numbers.size()); }
  Index resources() const { return claimants(); }
  THRONG_FUNCTION Id id(Index claimant) const { return ids(claimant); }
  THRONG_FUNCTION Index choice(Index claimant, Index k) const {
    return k == 0 ? numbers(claimant) : none;
  }
  THRONG_FUNCTION std::uint32_t priority(Index claimant) const {
    return priorities.data() == nullptr ? 0 : priorities(claimant);
  }
};

/// Reads a claimant's id and priority.
template <class C>
struct ReadClaimant {
  C claims;
  View<Id> ids;
  View<std::uint32_t> priorities;
  Index by_model;

  THRONG_FUNCTION void operator()(Index claimant, [[maybe_unused]] Culprit& not_a_number) const {
    const Id id = claims.id(claimant);
    ids(claimant) = id;
    if constexpr (HasPriorities<C>) {
      not_a_number.blame_if((by_model != 0) & is_nan(claims.priority(claimant)), id);
      priorities(claimant) = ordered_priority(claims, claimant);
    }
  }
};

/// Grants a winner the thing that it named, in place of that thing's number.
template <class C, class Grant>
struct GrantWanted {
  C claims;
  Grant grant;
  THRONG_FUNCTION void operator()(Index claimant, Index /*number*/) const {
    grant(claimant, claims.wanted(claimant));
  }
};

/// Numbers the things that claimants want, and owns the arrays of NumberedClaims.
class SparseResources {
 public:
  explicit SparseResources(const Executor& executor);

  /// Valid until the next call.
  template <class C>
  NumberedClaims number(const C& claims, bool by_model) {
    static_assert(!HasCapacities<C> && !HasAvailability<C>,
                  "whatever claims have wanted() can be had exactly once");
    key_index_.sort(claims.claimants(), WantedPlusOne<C>{claims});
    ids_.resize_with_headroom(claims.claimants());
    priorities_.resize_with_headroom(HasPriorities<C> ? claims.claimants() : 0);
    start_reducing<Culprit>(
        ids_.executor(), "throng::conflict::sparse", ids_.size(),
        ReadClaimant<C>{claims, ids_.view(), priorities_.view(), by_model ? 1 : 0})
        .check(&blame_priority);
    return numbered(by_model);
  }

 private:
  NumberedClaims numbered(bool by_model);

  KeyIndex key_index_;
  Array<Index> numbers_;
  Array<Id> ids_;
  Array<std::uint32_t> priorities_;
};

}  // namespace throng::detail
