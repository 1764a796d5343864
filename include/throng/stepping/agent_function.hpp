#pragma once

#include <throng/moves/cell_stock.hpp>
#include <throng/moves/deposit.hpp>
#include <throng/moves/sight.hpp>
#include <throng/neighbours/cell_mates.hpp>
#include <throng/neighbours/cells.hpp>
#include <throng/neighbours/receive.hpp>
#include <throng/neighbours/see.hpp>
#include <throng/neighbours/visit.hpp>
#include <throng/networks/passes.hpp>
#include <throng/passes/act.hpp>
#include <throng/schemes/updater.hpp>
#include <throng/sequential/sequential_pass.hpp>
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

/// An argument of a pass, as a function keeps it: a copy, if there can be one.
template <class Given>
auto hold(Given& given) {
  if constexpr (!std::is_copy_constructible_v<std::remove_const_t<Given>>) {
    return std::ref(given);
  } else {
    static_assert(
        !requires { requires !Given::throng_lasts; },
        "this rule holds a View or agents, which later steps outdate; give a lambda that makes the "
        "rule");
    return given;
  }
}

/// The argument for this step. A function of no arguments is asked for it.
template <class T>
T& current(std::reference_wrapper<T> given) {
  return given;
}
template <class T>
auto current(const T& given) {
  if constexpr (std::is_invocable_v<const T&>) {
    return given();
  } else {
    return given;
  }
}

/// Notes how a function uses an argument, if that is a population, a list, a field or a graph.
template <class T>
void note_use(Footprint& footprint, T& given, Footprint::Use::Kind kind) {
  using Use = Footprint::Use;
  using Plain = std::remove_const_t<T>;
  constexpr bool is_list = requires(Plain & list) { list.untyped().store(); };
  if constexpr (is_list) {
    const ColumnStore& store = const_cast<Plain&>(given).untyped().store();
    footprint.uses.push_back({kind == Use::reads ? kind : Use::sends, &store, store.name()});
  } else if constexpr (std::is_base_of_v<PopulationCore, Plain>) {
    footprint.uses.push_back({kind, &given.store(), given.store().name()});
  } else if constexpr (std::is_base_of_v<Enrolled, Plain> ||
                       std::is_base_of_v<DynamicGraph, Plain>) {
    footprint.uses.push_back(
        {kind == Use::bears ? Use::changes : kind, &given, type_name<Plain>()});
  }
  if constexpr (std::is_base_of_v<Enrolled, Plain> || std::is_base_of_v<DynamicGraph, Plain>) {
    if (kind == Use::reads) return;
    for (const StatePart& part : parts_of(const_cast<Plain&>(given)))
      footprint.changed.push_back(part);
  }
}

template <class T>
inline constexpr bool is_target =
    std::is_base_of_v<Enrolled, T> || std::is_base_of_v<DynamicGraph, T>;
template <class M>
inline constexpr bool is_target<Messages<M>> = true;
template <class T, Merge How>
inline constexpr bool is_target<Cumulative<T, How>> = true;

/// The place of the rule among a pass's arguments: the last that is no target.
template <class... Arguments>
constexpr std::size_t place_of_rule() {
  std::size_t place = 0, found = 0;
  ((found = is_target<std::remove_cvref_t<Arguments>> ? found : place, ++place), ...);
  return found;
}

/// Makes a member for a pass. That is given as a lambda of the population or field, and of the
/// member's arguments.
#define THRONG_DETAIL_PASS(name, traits, ...)                                                \
  template <class... Arguments>                                                              \
  AgentFunction name(Arguments&&... arguments) const {                                       \
    return make<traits>(__VA_ARGS__, std::index_sequence_for<Arguments...>{}, arguments...); \
  }

/// Has a member for each kind of pass, with that pass's arguments but for the population or field.
template <class Taken, bool HasStates>
class FunctionMaker {
  /// What is special about a pass.
  enum Traits { plain = 0, many_streams = 1, changes_all = 2, no_states = 4 };

 public:
  FunctionMaker(std::string name, Taken& taken, Footprint footprint)
      : name_(std::move(name)), taken_(taken), footprint_(std::move(footprint)) {}

  THRONG_DETAIL_PASS(act, plain, [](auto&&... all) { throng::act(all...); })
  THRONG_DETAIL_PASS(see, plain, [](auto&&... all) { throng::see(all...); })
  THRONG_DETAIL_PASS(visit, plain, [](auto&&... all) { throng::visit(all...); })
  THRONG_DETAIL_PASS(receive, plain, [](auto&&... all) { throng::receive(all...); })
  THRONG_DETAIL_PASS(receive_all, plain, [](auto&&... all) { throng::receive_all(all...); })
  THRONG_DETAIL_PASS(receive_near, plain, [](auto&&... all) { throng::receive_near(all...); })
  THRONG_DETAIL_PASS(apply_stencil, plain, [](auto&&... all) { throng::apply_stencil(all...); })
  THRONG_DETAIL_PASS(compete, many_streams, [](auto&&... all) { throng::compete(all...); })
  THRONG_DETAIL_PASS(revise_links, changes_all | no_states,
                     [](auto&&... all) { throng::revise_links(all...); })
  THRONG_DETAIL_PASS(deposit, changes_all | no_states,
                     [](auto&&... all) { throng::deposit(all...); })
  // These first take the object whose member the pass is.
  THRONG_DETAIL_PASS(take, many_streams | changes_all,
                     [](auto& agents, auto& stock, auto&&... all) { stock.take(agents, all...); })
  THRONG_DETAIL_PASS(update, many_streams, [](auto& agents, auto& updater, auto&&... all) {
    updater.update(agents, all...);
  })
  THRONG_DETAIL_PASS(run, many_streams | changes_all,
                     [](auto& agents, auto& turns, auto&&... all) { turns.run(agents, all...); })
  THRONG_DETAIL_PASS(move, many_streams | no_states,
                     [](auto& agents, auto& sight, auto&&... all) { sight.move(agents, all...); })

 private:
  template <int Is, class Pass, std::size_t... I, class... Arguments>
  AgentFunction make(const Pass& pass, std::index_sequence<I...> /*places*/,
                     Arguments&... arguments) const {
    static_assert(!HasStates || (Is & no_states) == 0, "this pass takes agents in any state");
    using Use = Footprint::Use;
    constexpr std::size_t rule = place_of_rule<Arguments...>();
    Footprint footprint = footprint_;
    footprint.has_one_stream = (Is & many_streams) == 0;
    note_use(footprint, taken_, Use::takes);
    (note_use(footprint, arguments,
              (Is & changes_all) != 0             ? Use::changes
              : I < rule || (Is & no_states) != 0 ? Use::reads
                                                  : Use::bears),
     ...);
    return {
        name_, footprint,
        [self = *this, pass, held = std::tuple<decltype(hold(arguments))...>(hold(arguments)...)] {
          pass(self.taken_,
               self.template in_state < HasStates && I == rule > (current(std::get<I>(held)))...);
        }};
  }

  template <bool IsRule, class T>
  decltype(auto) in_state(T&& given) const {
    if constexpr (IsRule) {
      using Rule = std::remove_cvref_t<T>;
      using A = OutputOf<Taken>;
      using State = decltype(A::state);
      check_condition<Rule, A>();
      return InState<Rule, A>{given, static_cast<State>(*footprint_.from),
                              static_cast<State>(*footprint_.to)};
    } else {
      return std::forward<T>(given);
    }
  }

  std::string name_;
  Taken& taken_;
  Footprint footprint_;
};

#undef THRONG_DETAIL_PASS

}  // namespace detail

/// Starts an AgentFunction; go on with the pass, less its first argument:
///
///     agent_function("graze", sheep).act(rule<graze>(), sheep)
///
/// Where a pass is a member, as CellStock::take, Updater::update, SequentialPass::run and
/// Sight::move are, its object comes first.
///
/// In place of a rule or a range, give a lambda that returns one. It is called at every step, and
/// so sees the environment, any variables of the host, as it is then. Rules that hold Views need
/// that too. All other arguments must outlive the Machine.
template <class A>
detail::FunctionMaker<Population<A>, false> agent_function(std::string name,
                                                           Population<A>& agents) {
  return {std::move(name), agents, {}};
}

/// The same for the cells of a field.
template <class T, int N>
detail::FunctionMaker<Field<T, N>, false> agent_function(std::string name, Field<T, N>& cells) {
  return {std::move(name), cells, {}};
}

/// As the first, for the agents whose field `state` is `from` and that meet the rule's condition(),
/// if it has one. They end in state `to`.
template <class A>
detail::FunctionMaker<Population<A>, true> agent_function(std::string name, Population<A>& agents,
                                                          decltype(A::state) from,
                                                          decltype(A::state) to) {
  detail::Footprint footprint;
  footprint.from = static_cast<std::int64_t>(from);
  footprint.to = static_cast<std::int64_t>(to);
  return {std::move(name), agents, footprint};
}

}  // namespace throng
