#pragma once

#include <throng/agents/statistics.hpp>

namespace throng {
namespace detail {

/// Writes each agent's row at its number.
template <class Number>
struct NoteRow {
  Number number;
  View<Index> rows;

  THRONG_FUNCTION void operator()(Index row, Culprit& beyond) const {
    const auto at = static_cast<std::uint32_t>(number(row));
    if (at < rows.size()) rows(at) = row;
    beyond.blame_if(at >= rows.size(), min(at, max_id));
  }
};

}  // namespace detail

/// For agents with small, distinct numbers, a field or a functor: sets rows(number) to each one's
/// row, and leaves the other elements alone.
template <class A, class Number>
void note_rows(const Population<A>& agents, const Number& number, Array<Index>& rows) {
  rows.executor().ranks().require_one("a model that finds agents by number");
  auto value = detail::reader(agents, number);
  const auto beyond =
      detail::reduce<detail::Culprit>(rows.executor(), "throng::roster::note", agents.size(),
                                      detail::NoteRow<decltype(value)>{value, rows.view()});
  if (!beyond) return;
  throw Error(fmt::format("an agent of {} has the number {}, but there are only {} places",
                          agents.store().name(), beyond.value, rows.size()));
}

/// In a kernel: the row of the agent with an id, or `none`.
class RowOfId {
 public:
  /// Roster::of() makes one.
  RowOfId(detail::Lookup ids, const View<const Index>& rows) : ids_(std::move(ids)), rows_(rows) {}

  /// The row of the agent with this id, or `none`.
  THRONG_FUNCTION Index operator()(Id id) const {
    const Index at = ids_.find(id);
    return at != none ? rows_(at) : none;
  }

 private:
  detail::Lookup ids_;
  View<const Index> rows_;
};

/// Finds agents by id.
class Roster {
 public:
  /// Throws InputError on several MPI ranks.
  explicit Roster(const Executor& executor) : key_index_(executor) {
    executor.ranks().require_one("a model with a Roster");
  }

  /// Indexes the agents by id. The result is valid until the next call, or the next pass over
  /// `agents`.
  template <class A>
  RowOfId of(const Population<A>& agents) {
    key_index_.sort(agents.size(), detail::KeyColumn{agents.store().front()});
    key_index_.index();
    return {key_index_.lookup(), key_index_.rows()};
  }

 private:
  detail::KeyIndex key_index_;
};

}  // namespace throng
