#include "message_router.hpp"

#include <throng/space/detail/sites.hpp>

#include "bands.hpp"

namespace throng::detail {

struct ToEveryRank {
  int ranks;

  THRONG_FUNCTION static bool may_go(Index /*row*/) { return true; }
  template <class Post>
  THRONG_FUNCTION void for_each_rank(Index /*row*/, const Post& post) const {
    for (int rank = 0; rank < ranks; ++rank) post(rank);
  }
};

struct ToNearBands {
  CellOfRow cells;
  Index reach;

  THRONG_FUNCTION static bool may_go(Index /*row*/) { return true; }
  template <class Post>
  THRONG_FUNCTION void for_each_rank(Index row, const Post& post) const {
    for_each_band_near(cells.lattice, cells.site(row).y, reach, post);
  }
};

struct KeyRequest {
  std::uint32_t key;
  Index rank;
};

struct RankOfMessage {
  const std::uint32_t* keys;
  int rank, ranks;

  THRONG_FUNCTION Index operator()(Index row) const {
    const Index owner = rank_of_key(keys[row], ranks);
    return owner == rank ? none : owner;
  }
};

struct RankOfNewKey {
  View<const std::uint32_t> sorted;
  int ranks;
  THRONG_FUNCTION Index operator()(Index i) const {
    return i > 0 && sorted(i - 1) == sorted(i) ? none : rank_of_key(sorted(i), ranks);
  }
};

struct WriteKeyRequests {
  View<const std::uint32_t> keys;
  View<const Index> items;
  int rank;
  View<KeyRequest> requests;
  THRONG_FUNCTION void operator()(Index i) const { requests(i) = {keys(items(i)), rank}; }
};

struct KeyOfRequest {
  View<const KeyRequest> requests;
  THRONG_FUNCTION std::uint32_t operator()(Index i) const { return requests(i).key; }
};

struct ToThoseWhoAsked {
  const std::uint32_t* keys;
  View<const KeyRequest> requests;
  View<const std::uint32_t> sorted;
  View<const Index> order;

  THRONG_FUNCTION static bool may_go(Index /*row*/) { return true; }
  template <class Post>
  THRONG_FUNCTION void for_each_rank(Index row, const Post& post) const {
    const auto size = static_cast<Index>(sorted.size());
    for (Index i = lower_bound(sorted, 0, size, keys[row]); i < size && sorted(i) == keys[row]; ++i)
      post(requests(order(i)).rank);
  }
};

MessageRouter::MessageRouter(const Simulation& simulation, ColumnStore& messages)
    : messages_(messages),
      copies_(messages.executor(), messages.name(), messages.columns()),
      received_(simulation, copies_),
      migration_(messages.executor()),
      requests_(messages.executor()),
      requested_(messages.executor()) {}

template <class Route>
MessageList& MessageRouter::copy(const Route& route) {
  received_.settle();
  received_.forget_order();
  copies_.resize(0);
  migration_.distributor().plan(messages_.size(), route);
  migration_.copy(messages_, copies_);
  return received_;
}

MessageList& MessageRouter::copy_to_all() {
  return copy(ToEveryRank{messages_.executor().ranks().count});
}

MessageList& MessageRouter::copy_to_bands(const Lattice& lattice, Index reach) {
  return copy(ToNearBands{{messages_, lattice}, reach});
}

MessageList& MessageRouter::copy_on_request(const View<const std::uint32_t>& sorted_keys) {
  const Executor& executor = requests_.executor();
  const Ranks& ranks = executor.ranks();
  const auto keys = [&] {
    return messages_.front().column<std::uint32_t>(messages_.find("to")->offset);
  };
  migration_.distributor().plan(messages_.size(),
                                Direct<RankOfMessage>{{keys(), ranks.rank, ranks.count}});
  migration_.move(messages_);

  requests_.plan(static_cast<Index>(sorted_keys.size()),
                 Direct<RankOfNewKey>{{sorted_keys, ranks.count}});
  for_each(executor, "throng::messages::request", requests_.leaving(),
           WriteKeyRequests{sorted_keys, requests_.items(), ranks.rank,
                            requests_.send_buffer<KeyRequest>()});
  const View<const KeyRequest> requests = requests_.exchange<KeyRequest>();
  requested_.sort(requests_.arriving(), KeyOfRequest{requests});
  return copy(ToThoseWhoAsked{keys(), requests, requested_.keys(), requested_.rows()});
}

}  // namespace throng::detail
