#include <throng/distributed/seam/copies.hpp>

#include "copy_routes.hpp"
#include "migration.hpp"

namespace throng::detail {

/// The copies, and the memory that fetches them.
struct Copies::Buffers {
  explicit Buffers(const ColumnStore& store)
      : copies(store.executor(), store.name(), store.columns()), migration(store.executor()) {}

  ColumnStore copies;
  Migration migration;
};

template <class Route>
ColumnStore& Copies::copy(ColumnStore& store, const Route& route) {
  if (!store.executor().ranks().several()) return store;
  if (!buffers_) buffers_ = std::make_shared<Buffers>(store);
  buffers_->copies.resize(0);
  buffers_->migration.distributor().plan(store.size(), route);
  buffers_->migration.copy(store, buffers_->copies);
  return buffers_->copies;
}

ColumnStore& Copies::of_all(ColumnStore& store) {
  return copy(store, ToEveryRank{store.executor().ranks().count});
}

ColumnStore& Copies::near_band(ColumnStore& store, const AnyLattice& lattice, Index reach) {
  return copy(store, ToNearBands{{store, lattice}, reach});
}

}  // namespace throng::detail
