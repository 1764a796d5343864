#include <throng/messages/detail/message_list.hpp>

#include <throng/agents/detail/row_index.hpp>
#include <throng/core/detail/warning.hpp>
#include <throng/core/error.hpp>
#include <throng/distributed/seam/ranks.hpp>
#include <throng/lattices/detail/sites.hpp>

#include <fmt/format.h>

namespace throng::detail {

MessageList::MessageList(const Simulation& simulation, ColumnStore& store)
    : simulation_(simulation),
      store_(store),
      gaps_(store.executor()),
      key_index_(store.executor()) {}

void MessageList::note_sender(const std::string& pass) {
  if (first_sender_ == nullptr || sender_epoch_ != simulation_.epoch()) {
    first_sender_ = &pass;
    sender_epoch_ = simulation_.epoch();
    was_read_ = false;
  } else if (first_sender_ == &pass && was_read_) {
    warn(fmt::format(
        "pass {} sends {} again after they were read, and the old ones are still there; {}", pass,
        store_.name(),
        simulation_.is_driven() ? "clear() the list between the rounds of a step"
                                : "call simulation.begin_step() at the start of each step, which "
                                  "empties message lists and "
                                  "advances the time, or clear() the list"));
  }
}

void MessageList::discard_opened() {
  // Messages may have moved between ranks.
  if (!std::exchange(is_open_, false)) kept_.rows = store_.size();
  if (std::exchange(epoch_, simulation_.epoch()) != simulation_.epoch()) {
    kept_ = {};
    forget_order();
  }
  store_.resize(kept_.rows);
  opened_ = kept_;
}

MessageList::Opening MessageList::open(const ColumnStore& senders) {
  forget_order();
  // Agents of another rank may have sent more.
  if (opened_.ids > 0) opened_.ids = store_.executor().ranks().highest(opened_.ids);
  const std::int64_t ids = opened_.ids + senders.next_id();
  if (ids - 1 > max_id) {
    throw Error(
        fmt::format("{}: out of ids: the populations that send it in one step have used "
                    "more than {} between them",
                    store_.name(), max_id));
  }
  is_open_ = true;
  store_.resize(std::int64_t{opened_.rows} + senders.size());
  const Extent before = std::exchange(opened_, {store_.size(), ids, true});
  return {before.rows, static_cast<Id>(before.ids)};
}

void MessageList::settle() {
  discard_opened();
  if (!kept_.has_gaps) return;
  gaps_.reserve(store_.capacity());
  gaps_.remove_from(store_);
  kept_ = {store_.size(), kept_.ids, false};
}

void MessageList::clear() {
  discard_opened();
  store_.resize(0);
  kept_ = opened_ = {};
  first_sender_ = nullptr;
  forget_order();
}

template <class KeyOf>
void MessageList::sort(const KeyOf& key_of, Order order) {
  forget_order();
  key_index_.sort(store_.size(), key_of);
  store_.reorder(key_index_.rows());
  if (order != Order::id) key_index_.index();
  order_ = order;
}

void MessageList::order_by_id() {
  settle();
  if (order_ != Order::id) sort(KeyColumn{store_.front(), 0}, Order::id);
}

Lookup MessageList::order_by_addressee(bool then_by_id) {
  settle();
  const Order wanted = then_by_id ? Order::addressee_and_id : Order::addressee;
  if (order_ != wanted && order_ != Order::addressee_and_id) {
    if (then_by_id) order_by_id();
    sort(KeyColumn{store_.front(), store_.find("to")->offset}, wanted);
  }
  return key_index_.lookup();
}

Lookup MessageList::order_by_cell(const AnyLattice& lattice, const std::string& pass) {
  settle();
  if (order_ != Order::cell || lattice_ != lattice) {
    check_sites(store_, lattice, pass);
    order_by_id();
    with_dimensions(lattice, [&](const auto& on) { sort(CellOfRowIn(store_, on), Order::cell); });
    lattice_ = lattice;
  }
  return key_index_.lookup();
}

}  // namespace throng::detail
