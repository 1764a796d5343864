#pragma once

#include <throng/agents/population.hpp>
#include <throng/distributed/seam/message_router.hpp>
#include <throng/messages/detail/message_list.hpp>
#include <throng/passes/detail/pass.hpp>

namespace throng {
namespace detail {

/// The part of Messages that only the library uses.
template <class M>
class MessagesCore {
 public:
  MessageList& untyped() { return *list_; }
  MessageRouter& router() { return router_; }
  const Population<M>& as_they_are() const { return *messages_; }
  Population<M>& in_any_order() {
    list_->settle();
    list_->forget_order();
    list_->note_reader();
    return *messages_;
  }

 protected:
  explicit MessagesCore(Simulation& simulation)
      : messages_(std::make_unique<Population<M>>(simulation)),
        list_(std::make_unique<MessageList>(simulation, messages_->store())),
        router_(*list_) {
    messages_->withdraw();
  }

  std::unique_ptr<Population<M>> messages_;
  std::unique_ptr<MessageList> list_;
  MessageRouter router_;
};

}  // namespace detail

/// The messages of one type that were sent in the current step; each step starts with none. A
/// message is a struct with THRONG_AGENT. Passes send through a Life, and read with see(), visit(),
/// receive(), receive_all() or receive_near().
///
/// As an Agent<M>, a message has its sender's id. If several passes send in one step, each later
/// one adds the next_id() of all earlier senders to it, so that ids stay distinct. So does each
/// further message of one agent in a pass.
template <class M>
class Messages : public detail::MessagesCore<M> {
 public:
  /// An empty list.
  explicit Messages(Simulation& simulation) : detail::MessagesCore<M>(simulation) {}

  /// The simulation that it was made from.
  Simulation& simulation() const { return this->messages_->simulation(); }
  /// The messages sent so far in this step, on all MPI ranks.
  Index size() const { return all().size(); }

  /// Empties the list, for a step that has several rounds of messages.
  void clear() { this->list_->clear(); }

  /// Makes room for so many messages in one pass and on one rank, besides each agent's first.
  /// Without this, there is room for three for each sending agent and 1,024 more, and any agent may
  /// use it.
  void reserve(std::int64_t further) { this->list_->reserve_spill(further); }

  /// The messages as a population, for statistics or to_host(). Ask again after each pass.
  const Population<M>& all() const {
    this->list_->settle();
    return *this->messages_;
  }
};

namespace detail {

/// A message list takes its messages.
template <class M>
struct Output<Messages<M>> {
  using Type = M;
};

template <class M>
Participant participant_of(Messages<M>& list) {
  return {&list.simulation(), &list.untyped().store(), nullptr, &list.untyped()};
}

}  // namespace detail
}  // namespace throng
