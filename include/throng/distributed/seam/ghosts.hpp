// What a neighbour pass needs in a continuous space that is cut into a subdomain for each rank.
#pragma once

#include <throng/core/executor.hpp>

#include <memory>

namespace throng::detail {

class ColumnStore;
struct ColumnBlock;
struct Query;
template <class Real>
struct Subdomain;
template <class Real>
class Decomposition;

/// Copies of other ranks' agents, which are only there to be seen. Compiled for float and double.
template <class Real>
class Ghosts {
 public:
  explicit Ghosts(const Executor& executor);

  /// Whether there can be any, which takes several ranks.
  bool possible() const { return decomposition_ != nullptr; }

  /// Moves the agents of both populations, which may be one, to the ranks of their subdomains.
  /// Then adds to `seen` the ghosts within the query's range, and returns this rank's subdomain.
  Subdomain<Real> add(const Query& query, ColumnStore& seers, ColumnStore& seen);

  void remove(ColumnStore& seen);

  /// For each ghost of `seen`, gives no_id to its row of `block`, counted from `first_row`.
  void mark_dead(const ColumnStore& seen, const ColumnBlock& block, Index first_row);

 private:
  std::shared_ptr<Decomposition<Real>> decomposition_;
};

}  // namespace throng::detail
