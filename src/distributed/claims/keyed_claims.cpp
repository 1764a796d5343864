#include <throng/distributed/detail/keyed_claims.hpp>

namespace throng::detail {

/// A claim on its way to the rank that owns its key.
struct KeyedClaim {
  std::uint64_t strength;
  std::uint64_t key;
};

/// The rank that owns the key of each claim.
struct RankOfClaim {
  View<const std::uint32_t> keys;
  int ranks;
  THRONG_FUNCTION Index operator()(Index i) const {
    return keys(i) == 0 ? none : rank_of_key(keys(i), ranks);
  }
};

/// Packs each claim's strength and key.
struct PackKeyedClaims {
  View<const Index> claimants;
  View<const std::uint32_t> keys;
  View<const std::uint64_t> strengths;
  View<KeyedClaim> claims;
  THRONG_FUNCTION void operator()(Index i) const {
    claims(i) = {strengths(claimants(i)), keys(claimants(i))};
  }
};

/// The key of a claim that has arrived.
struct KeyOfClaim {
  View<const KeyedClaim> claims;
  THRONG_FUNCTION std::uint32_t operator()(Index i) const {
    return static_cast<std::uint32_t>(claims(i).key);
  }
};

/// First raises the best claim for each key; then, given `won`, tells each claim whether it is
/// that.
struct CompareKeyedClaims {
  View<const KeyedClaim> claims;
  View<const std::uint32_t> sorted;
  View<const Index> order;
  View<std::uint64_t> best;
  View<Index> won;

  THRONG_FUNCTION void operator()(Index i) const {
    std::uint64_t* highest = &best(lower_bound(sorted, 0, i, sorted(i)));
    if (won.data() == nullptr) {
      Kokkos::atomic_fetch_max(highest, claims(order(i)).strength);
    } else {
      won(order(i)) = *highest == claims(order(i)).strength ? 1 : 0;
    }
  }
};

KeyedClaimRouter::KeyedClaimRouter(const Executor& executor)
    : keys_(executor, "throng::conflict::keyed::keys"),

      best_(executor, "throng::conflict::keyed::best"),
      by_key_(executor),
      distributor_(executor) {}

View<const Index> KeyedClaimRouter::compare_at_owners(const View<const std::uint64_t>& strengths) {
  const Executor& executor = keys_.executor();
  distributor_.plan(keys_.size(), Direct<RankOfClaim>{{keys_.view(), executor.ranks().count}});
  for_each(executor, "throng::conflict::keyed::seal", distributor_.leaving(),
           PackKeyedClaims{distributor_.items(), keys_.view(), strengths,
                           distributor_.send_buffer<KeyedClaim>()});
  const View<const KeyedClaim> claims = distributor_.exchange<KeyedClaim>();
  by_key_.sort(distributor_.arriving(), KeyOfClaim{claims});
  best_.resize_with_headroom(distributor_.arriving());
  best_.fill(0);
  distributor_.reverse();
  for (const View<Index>& won : {View<Index>(), distributor_.send_buffer<Index>()}) {
    for_each(executor, "throng::conflict::keyed::compare", best_.size(),
             CompareKeyedClaims{claims, by_key_.keys(), by_key_.rows(), best_.view(), won});
  }
  return distributor_.exchange<Index>();
}

}  // namespace throng::detail
