#include <throng/distributed/seam/keyed_claims.hpp>

namespace throng::detail {

struct SealedBid {
  std::uint64_t strength;
  std::uint64_t key;
};

struct HubOfBid {
  View<const std::uint32_t> keys;
  int ranks;
  THRONG_FUNCTION Index operator()(Index i) const {
    return keys(i) == 0 ? none : hub_of(keys(i), ranks);
  }
};

struct SealBids {
  View<const Index> bidders;
  View<const std::uint32_t> keys;
  View<const std::uint64_t> strengths;
  View<SealedBid> bids;
  THRONG_FUNCTION void operator()(Index i) const {
    bids(i) = {strengths(bidders(i)), keys(bidders(i))};
  }
};

struct KeyOfBid {
  View<const SealedBid> bids;
  THRONG_FUNCTION std::uint32_t operator()(Index i) const {
    return static_cast<std::uint32_t>(bids(i).key);
  }
};

/// First raises the best bid for each key; then, given `won`, tells each bid whether it is that.
struct CompareBids {
  View<const SealedBid> bids;
  View<const std::uint32_t> sorted;
  View<const Index> order;
  View<std::uint64_t> best;
  View<Index> won;

  THRONG_FUNCTION void operator()(Index i) const {
    std::uint64_t* highest = &best(lower_bound(sorted, 0, i, sorted(i)));
    if (won.data() == nullptr) {
      Kokkos::atomic_fetch_max(highest, bids(order(i)).strength);
    } else {
      won(order(i)) = *highest == bids(order(i)).strength ? 1 : 0;
    }
  }
};

Auction::Auction(const Executor& executor)
    : keys_(executor, "throng::conflict::auction::keys"),
      strengths_(executor, "throng::conflict::auction::strengths"),
      best_(executor, "throng::conflict::auction::best"),
      by_key_(executor),
      courier_(executor) {}

View<const Index> Auction::bid() {
  const Executor& executor = keys_.executor();
  courier_.address(keys_.size(), Direct<HubOfBid>{{keys_.view(), executor.ranks().count}});
  for_each(
      executor, "throng::conflict::auction::seal", courier_.leaving(),
      SealBids{courier_.items(), keys_.view(), strengths_.view(), courier_.outbox<SealedBid>()});
  const View<const SealedBid> bids = courier_.deliver<SealedBid>();
  by_key_.sort(courier_.arriving(), KeyOfBid{bids});
  best_.resize_with_headroom(courier_.arriving());
  best_.fill(0);
  courier_.turn_round();
  for (const View<Index>& won : {View<Index>(), courier_.outbox<Index>()}) {
    for_each(executor, "throng::conflict::auction::compare", best_.size(),
             CompareBids{bids, by_key_.keys(), by_key_.rows(), best_.view(), won});
  }
  return courier_.deliver<Index>();
}

}  // namespace throng::detail
