#pragma once

#include <throng/agents/detail/columns.hpp>
#include <throng/core/key_index.hpp>
#include <throng/core/random.hpp>

namespace throng {

/// In a kernel: a copy of a population, for any rule to read. Population::by_id() makes one.
template <class A>
class ById {
 public:
  /// `agents` are in the order of their ids.
  ById(const detail::Columns<A>& agents, detail::Lookup ids)
      : agents_(agents), ids_(std::move(ids)) {}

  /// The agents on all MPI ranks.
  THRONG_FUNCTION Index size() const { return ids_.size(); }
  /// Whether an agent has this id.
  THRONG_FUNCTION bool has(Id id) const { return ids_.find(id) != none; }
  /// The agent with this id. If there is none, it is a new A with the id no_id.
  THRONG_FUNCTION Agent<A> operator[](Id id) const { return nth(ids_.find(id)); }
  /// The agent with the i-th lowest id, from 0. Beyond them all, it has the id no_id.
  THRONG_FUNCTION Agent<A> nth(Index i) const {
    return i >= 0 && i < size() ? agents_.load(i) : Agent<A>{A{}, no_id};
  }
  /// Any of them, each as likely as the others. It takes one draw.
  THRONG_FUNCTION Agent<A> pick(Random& random) const { return nth(random.below(size())); }

 private:
  detail::Columns<A> agents_;
  detail::Lookup ids_;
};

}  // namespace throng
