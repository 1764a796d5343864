#pragma once

#include <throng/agents/detail/columns.hpp>

namespace throng {

/// A population as a kernel reaches it by row, for a resolver's claims and grants. Which agent is
/// in which row is the library's choice, so let no result depend on it.
template <class A>
class Rows {
  using Fields = std::remove_const_t<A>;

 public:
  /// Population::rows() makes one.
  Rows(const detail::Columns<Fields>& columns, Index size) : columns_(columns), size_(size) {}

  /// The agents of this MPI rank.
  THRONG_FUNCTION Index size() const { return size_; }
  /// A copy of the agent in a row from 0 to size() - 1.
  THRONG_FUNCTION Agent<Fields> operator[](Index row) const { return columns_.load(row); }
  /// Replaces the fields of the agent in a row. Its id stays.
  THRONG_FUNCTION void set(Index row, const A& agent) const {
    static_assert(!std::is_const_v<A>, "these rows are of a const population");
    Fields stored = columns_.load(row), before, after = agent;
    detail::note_before(before, stored);
    columns_.update(row, before, after);
  }

 private:
  detail::Columns<Fields> columns_;
  Index size_;
};

}  // namespace throng
