// Claims for any available resource, restated over the list of available resources.
#pragma once

#include <throng/conflict/claims.hpp>
#include <throng/core/compact.hpp>
#include <throng/core/permutation.hpp>

namespace throng::detail {

/// Selects the resources that can take a claimant.
template <class C>
struct IsAvailable {
  C claims;
  THRONG_FUNCTION bool operator()(Index resource) const {
    return capacity_of(claims, resource) > 0;
  }
};

/// Resources are positions in a list, so no draw is wasted on one that was never free.
template <class C>
struct ListedClaims {
  static constexpr bool endless = true;

  C claims;
  Index listed;
  /// Only for claims with capacities.
  View<const Index> list;
  RandomStream stream;

  Index claimants() const { return claims.claimants(); }
  THRONG_FUNCTION Index resources() const { return listed; }
  THRONG_FUNCTION Id id(Index claimant) const { return claims.id(claimant); }
  THRONG_FUNCTION Index choice(Index claimant, Index k) const {
    return stream.draw(claims.id(claimant), k).below(resources());
  }
  THRONG_FUNCTION Index capacity(Index position) const requires HasCapacities<C> {
    return claims.capacity(list(position));
  }
  THRONG_FUNCTION auto priority(Index claimant) const requires HasPriorities<C> {
    return claims.priority(claimant);
  }
};

/// Turns a place in the list of available resources back into the resource.
template <class Grant>
struct GrantListed {
  Grant grant;
  View<const Index> list;
  THRONG_FUNCTION void operator()(Index claimant, Index position) const {
    grant(claimant, list(position));
  }
  THRONG_FUNCTION void expect(Index claimant) const {
    if constexpr (requires { grant.expect(claimant); }) grant.expect(claimant);
  }
};

/// Yang's sampling and permutation in one: slot s goes to claimant order(s), if there is one.
template <class Grant>
struct Sample {
  Permutation order;
  Index claimants;
  Grant grant;

  template <class Traits>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Chunk chunk) const {
    for (Index begin = chunk.begin, size = 0; begin < chunk.end; begin += size) {
      size = min(Traits::batch, chunk.end - begin);
      Index drawn[Traits::batch];
      for (int i = 0; i < size; ++i) drawn[i] = begin + i;
      order.apply(drawn, size);
      Index taken[Traits::batch];
      const int count = pick(
          0, size, [&](int i) { return drawn[i] < claimants; }, taken);
      if constexpr (Traits::prefetch && requires { grant.expect(0); }) {
        for (int i = 0; i < count; ++i) grant.expect(drawn[taken[i]]);
      }
      for (int i = 0; i < count; ++i) grant(drawn[taken[i]], begin + taken[i]);
    }
  }
};

/// Turns a slot into its resource, where resources have several.
template <class Grant>
struct GrantSlot {
  Grant grant;
  View<const Index> starts;

  THRONG_FUNCTION void operator()(Index claimant, Index slot) const {
    Index resource = 0;
    for (auto above = static_cast<Index>(starts.size()) - 1; above - resource > 1;) {
      const Index middle = resource + (above - resource) / 2;
      (starts(middle) <= slot ? resource : above) = middle;
    }
    grant(claimant, resource);
  }
};

}  // namespace throng::detail
