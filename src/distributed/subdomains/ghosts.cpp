#include <throng/distributed/seam/ghosts.hpp>

#include "subdomains.hpp"

namespace throng::detail {
namespace {

template <class Real>
Bounds bounds_on_all_ranks(const Query& query, const ColumnStore& store) {
  const Ranks& ranks = store.executor().ranks();
  if (ranks.sum(store.size()) == 0) return {};
  return BoundsReader<Real>(query, store)(ranks.join(survey<Real>(query, store).get()));
}

}  // namespace

template <class Real>
Ghosts<Real>::Ghosts(const Executor& executor) {
  if (executor.ranks().several()) decomposition_ = std::make_shared<Decomposition<Real>>(executor);
}

template <class Real>
Subdomain<Real> Ghosts<Real>::add(const Query& query, ColumnStore& seers, ColumnStore& seen) {
  if (!possible()) return {};
  const PassGeometry widest = geometry_of<Real>(query, seers, seen, [&](const ColumnStore& store) {
    return bounds_on_all_ranks<Real>(query, store);
  });
  return decomposition_->share(query, widest.reach, seers, seen);
}

template <class Real>
void Ghosts<Real>::remove(ColumnStore& seen) {
  if (possible()) decomposition_->remove_ghosts(seen);
}

template <class Real>
void Ghosts<Real>::mark_dead(const ColumnStore& seen, const ColumnBlock& block, Index first_row) {
  if (possible()) decomposition_->vacate_ghosts(seen, block, first_row);
}

template class Ghosts<float>;
template class Ghosts<double>;

}  // namespace throng::detail
