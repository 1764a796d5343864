// What the host does around a pass of any kind: making room for its births and messages, and
// letting all its effects happen, or none.
#pragma once

#include <throng/messages/messages.hpp>
#include <throng/passes/detail/turns.hpp>

#include <array>

namespace throng::detail {

template <class Target>
struct Output {
  static_assert(sizeof(Target) == 0,
                "what follows the rule of a pass are Populations to give birth into and Messages");
};
template <class B>
struct Output<Population<B>> {
  using Type = B;
};
template <class M>
struct Output<Messages<M>> {
  using Type = M;
};
template <class Target>
using OutputOf = typename Output<Target>::Type;

/// A population, with its `turnover`, or a message list, with its `bag`.
struct Party {
  const Simulation* simulation;
  ColumnStore* store;
  Turnover* turnover;
  Mailbag* bag;
  std::int64_t births = 0;
};

template <class B>
Party party_of(Population<B>& agents) {
  return {&agents.simulation(), &agents.store(), &agents.turnover(), nullptr};
}

template <class M>
Party party_of(Messages<M>& list) {
  return {&list.simulation(), &list.bag().store(), nullptr, &list.bag()};
}

enum class Writing { in_place, to_back };

/// In all of these, the first party is the population that acts, and the others are its targets.
void check_parties(std::span<const Party> parties, const ColumnStore* read,
                   const std::string& pass);
void open_outlets(std::span<const Party> parties, Outlet* outlets);
void commit_pass(std::span<Party> parties, Writing writing, const TurnResult& result,
                 const std::string& pass);

template <class A, class... Targets>
class Pass {
 public:
  /// `read` is the population or list that the agents look at, if any.
  Pass(Population<A>& agents, const std::string& name, const ColumnStore* read, Targets&... targets)
      : agents_(agents), name_(name), parties_{party_of(agents), party_of(targets)...} {
    check_parties(parties_, read, name_);
    agents.go_home();
  }

  Turns<A, OutputOf<Targets>...> open(Writing writing) {
    writing_ = writing;
    Outlets<OutputOf<Targets>...> outlets;
    open_outlets(parties_, outlets.each);
    const Columns<A> results{writing == Writing::to_back ? agents_.store().back()
                                                         : agents_.store().front()};
    return {columns_of(agents_), results, PassClock(agents_.simulation()), outlets};
  }

  void commit(const TurnResult& result) { commit_pass(parties_, writing_, result, name_); }

 private:
  Population<A>& agents_;
  const std::string& name_;
  std::array<Party, 1 + sizeof...(Targets)> parties_;
  Writing writing_ = Writing::to_back;
};

}  // namespace throng::detail
