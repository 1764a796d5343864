#pragma once

#include <throng/neighbours/receive.hpp>
#include <throng/neighbours/see.hpp>
#include <throng/neighbours/visit.hpp>
#include <throng/passes/act.hpp>
#include <throng/stepping/machine.hpp>

namespace throng {
namespace detail {

/// A rule that takes only the agents in one state, and leaves them in another.
template <class Rule, class A>
struct InState : Rule {
  static constexpr bool throng_changes_state = true;
  decltype(A::state) throng_from, throng_to;

  THRONG_FUNCTION bool condition(const Agent<A>& me) const {
    return me.state == throng_from && takes_part(static_cast<const Rule&>(*this), me);
  }
};

/// A value, or what a function of no arguments says that it is now.
template <class T>
auto current(const T& given) {
  if constexpr (std::is_invocable_v<const T&>) {
    return given();
  } else {
    return given;
  }
}

/// Has a member for each kind of pass, with that pass's arguments after the population.
template <class A, bool HasStates>
class FunctionMaker {
 public:
  FunctionMaker(std::string name, Population<A>& agents, Footprint footprint)
      : name_(std::move(name)), agents_(agents), footprint_(std::move(footprint)) {}

  template <class Rule, class... Targets>
  AgentFunction act(const Rule& rule, Targets&... targets) const {
    return make(
        nullptr,
        [](auto& agents, const auto& now, auto&... to) { throng::act(agents, now, to...); }, rule,
        targets...);
  }

  template <class Seen, class V, class Range, class Rule, class... Targets>
  AgentFunction see(Seen& seen, Space<V>& space, const Range& range, const Rule& rule,
                    Targets&... targets) const {
    const auto pass = [&seen, &space, range](auto& agents, const auto& now, auto&... to) {
      throng::see(agents, seen, space, current(range), now, to...);
    };
    return make(participant_of(seen).store, pass, rule, targets...);
  }

  template <class Seen, class V, class Range, class Rule, class... Targets>
  AgentFunction visit(Seen& seen, Space<V>& space, const Range& range, const Rule& rule,
                      Targets&... targets) const {
    const auto pass = [&seen, &space, range](auto& agents, const auto& now, auto&... to) {
      throng::visit(agents, seen, space, current(range), now, to...);
    };
    return make(participant_of(seen).store, pass, rule, targets...);
  }

  template <class M, class Rule, class... Targets>
  AgentFunction receive(Messages<M>& list, const Rule& rule, Targets&... targets) const {
    const auto pass = [&list](auto& agents, const auto& now, auto&... to) {
      throng::receive(agents, list, now, to...);
    };
    return make(participant_of(list).store, pass, rule, targets...);
  }

  template <class M, class Rule, class... Targets>
  AgentFunction receive_all(Messages<M>& list, const Rule& rule, Targets&... targets) const {
    const auto pass = [&list](auto& agents, const auto& now, auto&... to) {
      throng::receive_all(agents, list, now, to...);
    };
    return make(participant_of(list).store, pass, rule, targets...);
  }

  template <class M, class Shape, class Rule, class... Targets>
  AgentFunction receive_near(Messages<M>& list, const Lattice& lattice, const Shape& shape,
                             const Rule& rule, Targets&... targets) const {
    const auto pass = [&list, lattice, shape](auto& agents, const auto& now, auto&... to) {
      throng::receive_near(agents, list, lattice, current(shape), now, to...);
    };
    return make(participant_of(list).store, pass, rule, targets...);
  }

 private:
  template <class Launch, class Rule, class... Targets>
  AgentFunction make(const ColumnStore* read, const Launch& launch, const Rule& rule,
                     Targets&... targets) const {
    Footprint footprint = footprint_;
    footprint.agents = &agents_.store();
    footprint.read = read;
    for (const Participant& target : std::initializer_list<Participant>{participant_of(targets)...})
      (target.list != nullptr ? footprint.sent : footprint.born).push_back(target.store);
    return {name_, footprint, [self = *this, launch, rule, &targets...] {
              launch(self.agents_, self.in_state(current(rule)), targets...);
            }};
  }

  template <class Rule>
  auto in_state(const Rule& rule) const {
    if constexpr (HasStates) {
      check_condition<Rule, A>();
      using State = decltype(A::state);
      return InState<Rule, A>{rule, static_cast<State>(*footprint_.from),
                              static_cast<State>(*footprint_.to)};
    } else {
      return rule;
    }
  }

  std::string name_;
  Population<A>& agents_;
  Footprint footprint_;
};

}  // namespace detail

/// Starts an AgentFunction; go on with the pass, less its first argument:
///
///     agent_function("graze", sheep).act(Graze{}, sheep)
///
/// In place of a rule or a range, give a lambda that returns one. It is called at every step, and
/// so sees the environment, any variables of the host, as it is then. Rules that hold Views need
/// that too. All other arguments must outlive the Machine.
template <class A>
detail::FunctionMaker<A, false> agent_function(std::string name, Population<A>& agents) {
  return {std::move(name), agents, {}};
}

/// The same for the agents whose field `state` is `from` and that meet the rule's condition(), if
/// it has one. They end in state `to`.
template <class A>
detail::FunctionMaker<A, true> agent_function(std::string name, Population<A>& agents,
                                              decltype(A::state) from, decltype(A::state) to) {
  detail::Footprint footprint;
  footprint.from = static_cast<std::int64_t>(from);
  footprint.to = static_cast<std::int64_t>(to);
  return {std::move(name), agents, footprint};
}

}  // namespace throng
