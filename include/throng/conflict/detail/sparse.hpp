// Claims with wanted(), restated so that there are no more resources than claimants.
#pragma once

#include <throng/conflict/claims.hpp>
#include <throng/core/key_index.hpp>

namespace throng::detail {

/// Equal keys all get the place of the first of them. The key 0 stands for nothing.
struct NumberWanted {
  View<const std::uint32_t> wanted;
  View<const Index> claimants;
  View<Index> numbers;

  THRONG_FUNCTION void operator()(Index i) const {
    numbers(claimants(i)) = wanted(i) == 0 ? none : lower_bound(wanted, 0, i, wanted(i));
  }
};

template <class C>
struct NumberedClaims {
  C claims;
  View<const Index> numbers;

  Index claimants() const { return claims.claimants(); }
  Index resources() const { return claims.claimants(); }
  THRONG_FUNCTION Id id(Index claimant) const { return claims.id(claimant); }
  THRONG_FUNCTION Index choice(Index claimant, Index k) const {
    return k == 0 ? numbers(claimant) : none;
  }
  THRONG_FUNCTION auto priority(Index claimant) const requires HasPriorities<C> {
    return claims.priority(claimant);
  }
};

template <class C, class Grant>
struct GrantWanted {
  C claims;
  Grant grant;
  THRONG_FUNCTION void operator()(Index claimant, Index /*number*/) const {
    grant(claimant, claims.wanted(claimant));
  }
};

class SparseResources {
 public:
  explicit SparseResources(const Executor& executor)
      : key_index_(executor), numbers_(executor, "throng::conflict::sparse") {}

  /// Valid until the next call.
  template <class C>
  NumberedClaims<C> number(const C& claims) {
    static_assert(
        !HasCapacities<C> && !requires { claims.available(0); },
        "whatever claims have wanted() can be had exactly once");
    key_index_.sort(claims.claimants(), WantedPlusOne<C>{claims});
    numbers_.resize_with_headroom(claims.claimants());
    for_each(numbers_.executor(), "throng::conflict::sparse", numbers_.size(),
             NumberWanted{key_index_.keys(), key_index_.rows(), numbers_.view()});
    return {claims, numbers_.view()};
  }

 private:
  KeyIndex key_index_;
  Array<Index> numbers_;
};

}  // namespace throng::detail
