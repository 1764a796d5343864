#pragma once

#include <throng/agents/detail/columns.hpp>

namespace throng {
namespace detail {

/// One edge of the access graph, as a dry run finds it.
struct StateAccess {
  enum Kind : Index { senses_agent, senses_resource, updates_resource };
  Kind kind;
  Index agent, target;
};

/// Counts accesses, and keeps as many as it has room for.
struct AccessLog {
  View<StateAccess> entries;
  View<std::uint64_t> count;

  THRONG_FUNCTION void note(StateAccess access) const {
    const std::uint64_t at = Kokkos::atomic_fetch_add(&count(0), std::uint64_t{1});
    if (at < entries.size()) entries(at) = access;
  }
};

/// The resource of a pass that has none.
struct NoResource {};

}  // namespace detail

/// All that an agent can sense in an Updater's pass. It hands out copies, so a rule cannot write
/// what it senses.
template <class A, class Resource = detail::NoResource>
class Sensed {
 public:
  /// An Updater makes one for each agent.
  THRONG_FUNCTION Sensed(const detail::Columns<A>& agents, const Resource* resources, Index row,
                         const detail::AccessLog* log)
      : agents_(agents), resources_(resources), row_(row), log_(log) {}

  /// The row of the agent that senses.
  THRONG_FUNCTION Index row() const { return row_; }

  /// A copy of the agent in a row.
  THRONG_FUNCTION Agent<A> operator[](Index row) const {
    if (log_ != nullptr) log_->note({detail::StateAccess::senses_agent, row_, row});
    return agents_.load(row);
  }

  /// A copy of a resource's state.
  THRONG_FUNCTION Resource resource(Index number) const {
    if (log_ != nullptr) log_->note({detail::StateAccess::senses_resource, row_, number});
    return resources_[number];
  }

 private:
  const detail::Columns<A>& agents_;
  const Resource* resources_;
  Index row_;
  const detail::AccessLog* log_;
};

}  // namespace throng
