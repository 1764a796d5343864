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

struct MailRequest {
  std::uint32_t key;
  Index rank;
};

struct HubOfMessage {
  const std::uint32_t* keys;
  int rank, ranks;

  THRONG_FUNCTION Index operator()(Index row) const {
    const Index hub = hub_of(keys[row], ranks);
    return hub == rank ? none : hub;
  }
};

struct HubOfNewKey {
  View<const std::uint32_t> sorted;
  int ranks;
  THRONG_FUNCTION Index operator()(Index i) const {
    return i > 0 && sorted(i - 1) == sorted(i) ? none : hub_of(sorted(i), ranks);
  }
};

struct WriteMailRequests {
  View<const std::uint32_t> keys;
  View<const Index> items;
  int rank;
  View<MailRequest> requests;
  THRONG_FUNCTION void operator()(Index i) const { requests(i) = {keys(items(i)), rank}; }
};

struct KeyOfMailRequest {
  View<const MailRequest> requests;
  THRONG_FUNCTION std::uint32_t operator()(Index i) const { return requests(i).key; }
};

struct ToThoseWhoAsked {
  const std::uint32_t* keys;
  View<const MailRequest> requests;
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

PostOffice::PostOffice(const Simulation& simulation, ColumnStore& messages)
    : messages_(messages),
      copies_(messages.executor(), messages.name(), messages.columns()),
      inbox_(simulation, copies_),
      migration_(messages.executor()),
      requests_(messages.executor()),
      requested_(messages.executor()) {}

template <class Route>
Mailbag& PostOffice::copy(const Route& route) {
  inbox_.settle();
  inbox_.forget_order();
  copies_.resize(0);
  migration_.courier().address(messages_.size(), route);
  migration_.copy(messages_, copies_);
  return inbox_;
}

Mailbag& PostOffice::copy_to_all() { return copy(ToEveryRank{messages_.executor().ranks().count}); }

Mailbag& PostOffice::copy_to_bands(const Lattice& lattice, Index reach) {
  return copy(ToNearBands{{messages_, lattice}, reach});
}

Mailbag& PostOffice::copy_on_request(const View<const std::uint32_t>& sorted_keys) {
  const Executor& executor = requests_.executor();
  const Ranks& ranks = executor.ranks();
  const auto keys = [&] {
    return messages_.front().column<std::uint32_t>(messages_.find("to")->offset);
  };
  migration_.courier().address(messages_.size(),
                               Direct<HubOfMessage>{{keys(), ranks.rank, ranks.count}});
  migration_.move(messages_);

  requests_.address(static_cast<Index>(sorted_keys.size()),
                    Direct<HubOfNewKey>{{sorted_keys, ranks.count}});
  for_each(executor, "throng::messages::request", requests_.leaving(),
           WriteMailRequests{sorted_keys, requests_.items(), ranks.rank,
                             requests_.outbox<MailRequest>()});
  const View<const MailRequest> requests = requests_.deliver<MailRequest>();
  requested_.sort(requests_.arriving(), KeyOfMailRequest{requests});
  return copy(ToThoseWhoAsked{keys(), requests, requested_.keys(), requested_.rows()});
}

}  // namespace throng::detail
