#pragma once

#include <throng/agents/detail/gaps.hpp>
#include <throng/core/key_index.hpp>
#include <throng/core/simulation.hpp>
#include <throng/space/lattice.hpp>

#include <optional>

namespace throng::detail {

class MessageRouter;

/// All of a message list that does not depend on the type of its messages.
class MessageList {
 public:
  MessageList(const Simulation& simulation, ColumnStore& store);
  ~MessageList();

  /// Where a pass puts its messages: in a row for each sender, with no_id if it sends none.
  struct Opening {
    Index first_row;
    /// Added to senders' ids, which keeps them apart from those of earlier passes.
    Id id_offset;
  };
  void discard_opened();
  Opening open(const ColumnStore& senders);
  /// Makes the rows opened since discard_opened() part of the list. If a pass fails, they never
  /// are.
  void keep() {
    kept_ = opened_;
    is_open_ = false;
  }

  /// Each leaves exactly this step's messages in the store.
  void settle();
  void forget_order() { order_ = Order::any; }
  void order_by_id();
  /// By key, then by id. The key is the field `to`, or the cell at `pos`.
  Lookup order_by_addressee();
  Lookup order_by_cell(const Lattice& lattice, const std::string& pass);

  /// Each returns a list with the messages that this rank's readers need. With one rank, that is
  /// this one, whatever the arguments.
  MessageList& for_all();
  MessageList& for_keys(const View<const std::uint32_t>& sorted_keys);
  MessageList& for_cells(const Lattice& lattice, Index reach, const std::string& pass);
  /// Where to sort those keys.
  KeyIndex& key_index() { return key_index_; }

  ColumnStore& store() { return store_; }

 private:
  enum class Order { any, id, addressee, cell };
  struct Extent {
    Index rows = 0;
    std::int64_t ids = 0;
    bool has_gaps = false;
  };

  /// Null with one rank.
  MessageRouter* router();
  template <class KeyOf>
  void sort(const KeyOf& key_of, Order order);

  const Simulation& simulation_;
  ColumnStore& store_;
  Gaps gaps_;
  std::unique_ptr<MessageRouter> router_;
  KeyIndex key_index_;
  std::int64_t epoch_ = 0;
  Extent kept_, opened_;
  bool is_open_ = false;
  Order order_ = Order::any;
  std::optional<Lattice> lattice_;
};

}  // namespace throng::detail
