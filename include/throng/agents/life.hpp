#pragma once

#include <throng/agents/agent.hpp>
#include <throng/agents/step.hpp>

namespace throng {
namespace detail {

/// What one agent puts out in one pass: room for one of each of `Out`. Flags are not bools, which
/// g++ cannot keep in vector masks.
template <class... Out>
struct OutputValues {
  Index overflowed = 0;

  template <class B>
  THRONG_FUNCTION void put(const B& /*value*/) {
    overflowed = 1;
  }
};

/// Room for a First, and then for the rest.
template <class First, class... Rest>
struct OutputValues<First, Rest...> {
  First value{};
  Index filled = 0;
  OutputValues<Rest...> rest;

  template <class B>
  THRONG_FUNCTION void put(const B& given) {
    if constexpr (std::is_base_of_v<First, B>) {
      if (filled == 0) {
        value = given;
        filled = 1;
        return;
      }
    }
    rest.put(given);
  }
};

template <class... Out>
struct PassOutputs;

}  // namespace detail

/// A Step in which the agent may also die, give birth and send messages. `Out` are the types of the
/// populations and message lists that follow the rule in the call of the pass, in that order. Each
/// takes at most one from each agent; for twins, name a population twice. All of it takes effect
/// when the pass ends.
template <class... Out>
class Life : public Step {
 public:
  /// Passes make one for each agent.
  using Step::Step;

  /// Removes the agent when the pass ends. Its births and messages of this pass still count.
  THRONG_FUNCTION void die() { dying_ = 1; }

  /// Adds an agent to the population of its type. Newborns get the next ids, in the order of their
  /// parents' ids.
  template <class Child>
  THRONG_FUNCTION void give_birth(const Child& child) {
    static_assert((std::is_base_of_v<Out, Child> || ...), "name the child's type in Life<...>");
    outputs_.put(child);
  }

  /// Adds a message to the list of its type.
  template <class Message>
  THRONG_FUNCTION void send(const Message& message) {
    static_assert((std::is_base_of_v<Out, Message> || ...), "name the message's type in Life<...>");
    outputs_.put(message);
  }

 private:
  template <class...>
  friend struct detail::PassOutputs;

  Index dying_ = 0;
  detail::OutputValues<Out...> outputs_;
};

}  // namespace throng
