#pragma once

#include <throng/agents/detail/gaps.hpp>
#include <throng/core/key_index.hpp>
#include <throng/core/simulation.hpp>
#include <throng/lattices/lattice.hpp>
#include <throng/passes/detail/message_sink.hpp>

#include <optional>

namespace throng::detail {

/// All of a message list that does not depend on the type of its messages.
class MessageList final : public MessageSink {
 public:
  MessageList(const Simulation& simulation, ColumnStore& store);

  void note_sender(const std::string& pass) override;
  void discard_opened() override;
  Opening open(const ColumnStore& senders) override;
  void keep() override {
    kept_ = {store_.size(), opened_.ids, opened_.has_gaps};
    is_open_ = false;
  }

  /// Each leaves exactly this step's messages in the store.
  void settle();
  void clear();
  void note_reader() { was_read_ = true; }
  void forget_order() { order_ = Order::any; }
  void order_by_id();
  /// By key, then by id. The key is the field `to`, or the cell at `pos`.
  Lookup order_by_addressee(bool then_by_id);
  Lookup order_by_cell(const AnyLattice& lattice, const std::string& pass);

  const Simulation& simulation() const { return simulation_; }

  ColumnStore& store() { return store_; }

 private:
  enum class Order { any, id, addressee, addressee_and_id, cell };
  struct Extent {
    Index rows = 0;
    std::int64_t ids = 0;
    bool has_gaps = false;
  };

  std::int64_t* ids_taken() override { return &opened_.ids; }

  template <class KeyOf>
  void sort(const KeyOf& key_of, Order order);

  const Simulation& simulation_;
  ColumnStore& store_;
  Gaps gaps_;

  KeyIndex key_index_;
  std::int64_t epoch_ = 0;
  Extent kept_, opened_;
  /// The pass that sent first in this step, and whether the list has been read since.
  const std::string* first_sender_ = nullptr;
  std::int64_t sender_epoch_ = 0;
  bool was_read_ = false;
  bool is_open_ = false;
  Order order_ = Order::any;
  std::optional<AnyLattice> lattice_;
};

}  // namespace throng::detail
