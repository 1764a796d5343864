#pragma once

#include <throng/agents/detail/columns.hpp>
#include <throng/agents/step.hpp>

namespace throng {
namespace detail {

/// In a kernel: where messages go for which their sender's own rows have no room. Its members are
/// plain, so that it costs nothing in a rule that never uses it.
struct SpillRows {
  /// As in a ColumnBlock.
  char* bytes = nullptr;
  std::int64_t stride = 0;
  /// The messages so far, and the most of one sender. Null for a population.
  std::uint32_t* counts = nullptr;
  std::uint32_t room = 0;
  /// Added to a sender's id for its first such message, and again for each further one.
  Id id_offset = 0, id_stride = 0;

  template <class M>
  THRONG_FUNCTION void add(const M& message, Id sender, std::uint32_t earlier) const {
    const std::uint32_t row = Kokkos::atomic_fetch_add(&counts[0], 1U);
    if (atomic_load(&counts[1]) <= earlier) Kokkos::atomic_fetch_max(&counts[1], earlier + 1);
    if (row < room)
      Columns<M>{{View<char>(bytes, 0), stride}}.store(row, message,
                                                       sender + id_offset + earlier * id_stride);
  }
};

/// What one agent puts out in one pass: room for one of each of `Out`. Flags are not bools, which
/// g++ cannot keep in vector masks.
template <class... Out>
struct OutputValues {
  Index overflowed = 0;

  template <class B>
  THRONG_FUNCTION void put(const B& /*value*/, Id /*id*/) {
    overflowed = 1;
  }
};

/// Room for a First, and then for the rest.
template <class First, class... Rest>
struct OutputValues<First, Rest...> {
  First value{};
  /// How many it has been given. All but the first are spilled.
  std::uint32_t filled = 0;
  SpillRows spill;
  OutputValues<Rest...> rest;

  template <class B>
  THRONG_FUNCTION void put(const B& given, Id id) {
    if constexpr (std::is_base_of_v<First, B>) {
      if (filled == 0) {
        value = given;
        filled = 1;
        return;
      }
      if (!(std::is_base_of_v<Rest, B> || ...) && spill.counts != nullptr) {
        spill.add(static_cast<const First&>(given), id, filled++ - 1);
        return;
      }
    }
    rest.put(given, id);
  }
};

template <class... Out>
struct PassOutputs;

}  // namespace detail

/// A Step in which the agent may also die, give birth and send messages. `Out` are the types of the
/// populations and message lists that follow the rule in the call of the pass, in that order. A
/// population takes one child from each agent; for twins, name it twice. A list takes several
/// messages. All of it takes effect when the pass ends.
template <class... Out>
class Life : public Step {
 public:
  /// Passes make one for each agent.
  THRONG_FUNCTION Life(const detail::PassClock& clock, Id id) : Step(clock, id), id_(id) {}

  /// Removes the agent when the pass ends. Its births and messages of this pass still count.
  THRONG_FUNCTION void die() { dying_ = 1; }

  /// Adds an agent to the population of its type. Newborns get the next ids, in the order of their
  /// parents' ids.
  template <class Child>
  THRONG_FUNCTION void give_birth(const Child& child) {
    static_assert((std::is_base_of_v<Out, Child> || ...), "name the child's type in Life<...>");
    outputs_.put(child, id_);
  }

  /// Adds a message to the list of its type.
  template <class Message>
  THRONG_FUNCTION void send(const Message& message) {
    static_assert((std::is_base_of_v<Out, Message> || ...), "name the message's type in Life<...>");
    outputs_.put(message, id_);
  }

 private:
  template <class...>
  friend struct detail::PassOutputs;

  Id id_;
  Index dying_ = 0;
  detail::OutputValues<Out...> outputs_;
};

}  // namespace throng
