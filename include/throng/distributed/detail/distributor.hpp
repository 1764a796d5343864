// Carries records between ranks. Kernels pack and unpack them; the host sees only their numbers.
#pragma once

#include <throng/core/compact.hpp>
#include <throng/core/key_index.hpp>
#include <throng/distributed/seam/ranks.hpp>

namespace throng::detail {

/// Selects the items that pass a route's quick test.
template <class Route>
struct MayGo {
  Route route;
  THRONG_FUNCTION bool operator()(Index item) const { return route.may_go(item); }
};

/// Counts the ranks that each item goes to.
template <class Route>
struct CountDestinations {
  Route route;
  View<const Index> going;
  View<Index> counts;

  THRONG_FUNCTION void operator()(Index i) const {
    Index count = 0;
    route.for_each_rank(going(i), [&](Index /*rank*/) { ++count; });
    counts(i) = count;
  }
};

/// Lists a pair of a rank and an item for each record to send.
template <class Route>
struct ListDestinations {
  Route route;
  View<const Index> going, starts;
  View<std::uint32_t> ranks;
  View<Index> items;

  THRONG_FUNCTION void operator()(Index i) const {
    Index at = starts(i);
    route.for_each_rank(going(i), [&](Index rank) {
      ranks(at) = rank;
      items(at++) = going(i);
    });
  }
};

/// A route on which each item goes to rank_of(item), or with `none` nowhere.
template <class RankOf>
struct Direct {
  RankOf rank_of;

  THRONG_FUNCTION bool may_go(Index item) const { return rank_of(item) != none; }
  template <class Post>
  THRONG_FUNCTION void for_each_rank(Index item, const Post& post) const {
    post(rank_of(item));
  }
};

/// The rank that deals with a key which has no place in the world.
THRONG_FUNCTION Index rank_of_key(std::uint32_t key, int ranks) {
  return static_cast<Index>(std::uint64_t{mix(key)} * ranks >> 32);
}

/// An all-to-all exchange. All ranks plan(), fill the send_buffer() and exchange() together.
/// Records arrive in the order of their senders, and from each in the order of its items.
class Distributor {
 public:
  explicit Distributor(const Executor& executor);

  const Executor& executor() const { return items_.executor(); }

  /// route.may_go(item) is a quick first test, and route.for_each_rank(item, post) then calls
  /// post(rank) for each rank that gets a record of the item.
  template <class Route>
  void plan(Index count, const Route& route) {
    going_.resize_with_headroom(
        selection_.count("throng::distributor::select", count, MayGo<Route>{route}));
    selection_.for_each("throng::distributor::select", MayGo<Route>{route},
                        ListIndices{going_.view()});
    starts_.resize_with_headroom(going_.size());
    for_each(executor(), "throng::distributor::count", going_.size(),
             CountDestinations<Route>{route, going_.view(), starts_.view()});
    items_.resize_with_headroom(exclusive_scan("throng::distributor::scan", starts_));
    ranks_.resize_with_headroom(items_.size());
    for_each(executor(), "throng::distributor::list", going_.size(),
             ListDestinations<Route>{route, going_.view(), starts_.view(), ranks_.view(),
                                     items_.view()});
    announce();
  }

  /// The item of each record to send.
  View<const Index> items() const { return items_.view(); }
  Index leaving() const { return leaving_; }
  Index arriving() const { return arriving_; }

  template <class T>
  View<T> send_buffer() {
    return View<T>(static_cast<T*>(send_buffer(sizeof(T))), leaving_);
  }
  /// Valid until the next delivery.
  template <class T>
  View<const T> exchange() {
    return View<const T>(static_cast<const T*>(exchange()), arriving_);
  }

  /// For records whose size is known only at run time.
  void* send_buffer(std::size_t record_bytes);
  const void* exchange();

  /// The next delivery answers each record of the last, so the answers line up with items().
  void reverse();

 private:
  void announce();

  Selection selection_;
  RadixSort sort_;
  Array<Index> going_, starts_, items_;
  Array<std::uint32_t> ranks_;
  std::unique_ptr<Storage> send_buffer_, receive_buffer_;
  /// Records for and from each rank.
  Array<Index> counts_;
  std::vector<Index> sent_, received_;
  Index leaving_ = 0, arriving_ = 0;
  std::size_t record_bytes_ = 0;
  /// For an MPI that cannot reach the GPU's memory.
  std::vector<char> staged_out_, staged_in_;
};

}  // namespace throng::detail
