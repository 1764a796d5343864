#pragma once

#include <throng/conflict/cumulative.hpp>
#include <throng/conflict/resolver.hpp>

namespace throng {

/// The model promises that no two agents update one resource in a step. Checking mode verifies it.
struct Unshared {};

/// The resources of an Updater's pass, and how influences on one are settled: by Unshared, by a
/// Resolver, which lets one agent win, or by a Cumulative, which merges the rule's amount()s.
template <class Resource, class Settler = const Unshared>
struct Resources {
  /// One element for each resource.
  Array<Resource>& states;
  /// A Resolver or a Cumulative; null for Unshared.
  Settler* settler = nullptr;
};
/// Deduces `Resources{states}`.
template <class Resource>
Resources(Array<Resource>&) -> Resources<Resource>;
/// Deduces `Resources{states, &settler}`.
template <class Resource, class Settler>
Resources(Array<Resource>&, Settler*) -> Resources<Resource, Settler>;

namespace detail {

/// Tan's resource update phase, in each of the shapes that a settler asks for.
template <class Resource, class Rule, class I>
struct ResourcePhase {
  View<Resource> states;
  Rule rule;
  View<const Id> ids;
  View<const I> influences;
  View<const Index> targets;

  Index claimants() const { return static_cast<Index>(ids.size()); }
  Index resources() const { return static_cast<Index>(states.size()); }
  THRONG_FUNCTION Id id(Index row) const { return ids(row); }
  THRONG_FUNCTION Index choice(Index row, Index k) const { return k == 0 ? targets(row) : none; }

  THRONG_FUNCTION void operator()(Index row, Index resource) const {
    rule.apply_to(states(resource), influences(row));
  }

  THRONG_FUNCTION void operator()(Index row, Culprit& out_of_range) const {
    const bool exists = targets(row) >= 0 && targets(row) < static_cast<Index>(states.size());
    if (exists) (*this)(row, targets(row));
    out_of_range.blame_if(!exists && targets(row) != none, ids(row));
  }
};

/// An agent's influence as a Cumulative takes it.
template <class P, class T>
struct AmountOfRow {
  P phase;
  THRONG_FUNCTION Influence<T> operator()(Index row) const {
    return {phase.targets(row), static_cast<T>(phase.rule.amount(phase.influences(row)))};
  }
};

/// Applies a Cumulative's total to its resource.
template <class P>
struct ApplyTotal {
  P phase;
  template <class Total>
  THRONG_FUNCTION void operator()(Index resource, Total total) const {
    phase.rule.apply_to(phase.states(resource), total);
  }
};

template <class P>
void settle(const Executor& executor, const P& phase, const Unshared* /*settler*/) {
  const auto culprit =
      reduce<Culprit>(executor, "throng::update::resources", phase.claimants(), phase);
  if (culprit)
    throw Error(fmt::format("agent {} updates a resource that does not exist", culprit.value));
}

template <class P>
void settle(const Executor& /*executor*/, const P& phase, Resolver* resolver) {
  resolver->resolve(phase, phase);
}

template <class P, class T, Merge How>
void settle(const Executor& /*executor*/, const P& phase, Cumulative<T, How>* ledger) {
  if (ledger->resources() != phase.resources())
    throw InputError("the Cumulative of a pass needs as many resources as the pass has");
  ledger->add(phase.claimants(), AmountOfRow<P, T>{phase});
  ledger->apply(ApplyTotal<P>{phase});
}

}  // namespace detail
}  // namespace throng
