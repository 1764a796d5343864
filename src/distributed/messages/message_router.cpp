#include <throng/distributed/seam/message_router.hpp>

#include <throng/distributed/seam/bands.hpp>
#include <throng/lattices/detail/sites.hpp>
#include <throng/messages/detail/message_list.hpp>

#include "distributed/copy_routes.hpp"
#include "distributed/migration.hpp"

namespace throng::detail {

/// A rank's request for the messages with one key.
struct KeyRequest {
  std::uint32_t key;
  Index rank;
};

/// The rank that owns a message's key, or `none` if that is this one.
struct RankOfMessage {
  const std::uint32_t* keys;
  int rank, ranks;

  THRONG_FUNCTION Index operator()(Index row) const {
    const Index owner = rank_of_key(keys[row], ranks);
    return owner == rank ? none : owner;
  }
};

/// The rank that owns each distinct key of a sorted list.
struct RankOfNewKey {
  View<const std::uint32_t> sorted;
  int ranks;
  THRONG_FUNCTION Index operator()(Index i) const {
    return i > 0 && sorted(i - 1) == sorted(i) ? none : rank_of_key(sorted(i), ranks);
  }
};

/// Packs a request for each of those keys.
struct WriteKeyRequests {
  View<const std::uint32_t> keys;
  View<const Index> items;
  int rank;
  View<KeyRequest> requests;
  THRONG_FUNCTION void operator()(Index i) const { requests(i) = {keys(items(i)), rank}; }
};

/// The key of a request that has arrived.
struct KeyOfRequest {
  View<const KeyRequest> requests;
  THRONG_FUNCTION std::uint32_t operator()(Index i) const { return requests(i).key; }
};

/// The route of messages to the ranks that have requested their key.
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

/// The copies of other ranks' messages, and the memory that fetches them.
struct MessageRouter::Buffers {
  Buffers(const Simulation& simulation, const ColumnStore& messages)
      : copies(simulation, messages.name(), messages.columns()),
        received(simulation, copies),
        migration(simulation),
        requests(simulation),
        wanted(simulation),
        requested(simulation) {}

  template <class Route>
  MessageList& copy(const ColumnStore& messages, const Route& route) {
    received.settle();
    received.forget_order();
    copies.resize(0);
    migration.distributor().plan(messages.size(), route);
    migration.copy(messages, copies);
    return received;
  }

  ColumnStore copies;
  MessageList received;
  Migration migration;
  Distributor requests;
  KeyIndex wanted, requested;
};

MessageRouter::Buffers* MessageRouter::buffers() {
  if (!list_->store().executor().ranks().several()) return nullptr;
  list_->settle();
  if (!buffers_) buffers_ = std::make_shared<Buffers>(list_->simulation(), list_->store());
  return buffers_.get();
}

KeyIndex* MessageRouter::wanted_keys() {
  return buffers() == nullptr ? nullptr : &buffers_->wanted;
}

MessageList& MessageRouter::for_all() {
  if (buffers() == nullptr) return *list_;
  return buffers_->copy(list_->store(), ToEveryRank{list_->store().executor().ranks().count});
}

MessageList& MessageRouter::for_cells(const AnyLattice& lattice, Index reach,
                                      const std::string& pass) {
  if (buffers() == nullptr) return *list_;
  const ColumnStore& messages = list_->store();
  require_reach(lattice, messages.executor(), 0);
  check_sites(messages, lattice, pass);
  return buffers_->copy(messages, ToNearBands{{messages, lattice}, reach});
}

// Nobody knows where a key's readers are, so their requests and its messages meet at its owner.
MessageList& MessageRouter::fetch_wanted() {
  ColumnStore& messages = list_->store();
  const Executor& executor = list_->simulation();
  const Ranks& ranks = executor.ranks();
  const auto keys = [&] {
    return messages.front().column<std::uint32_t>(messages.find("to")->offset);
  };
  buffers_->migration.distributor().plan(messages.size(),
                                         Direct<RankOfMessage>{{keys(), ranks.rank, ranks.count}});
  buffers_->migration.move(messages);

  Distributor& requests = buffers_->requests;
  const View<const std::uint32_t> wanted = buffers_->wanted.keys();
  requests.plan(static_cast<Index>(wanted.size()), Direct<RankOfNewKey>{{wanted, ranks.count}});
  for_each(
      executor, "throng::messages::request", requests.leaving(),
      WriteKeyRequests{wanted, requests.items(), ranks.rank, requests.send_buffer<KeyRequest>()});
  const View<const KeyRequest> arrived = requests.exchange<KeyRequest>();
  KeyIndex& requested = buffers_->requested;
  requested.sort(requests.arriving(), KeyOfRequest{arrived});
  return buffers_->copy(messages,
                        ToThoseWhoAsked{keys(), arrived, requested.keys(), requested.rows()});
}

}  // namespace throng::detail
