// What a pass needs when it reads agents that may be on other ranks.
#pragma once

#include <throng/lattices/lattice.hpp>

#include <memory>

namespace throng::detail {

class ColumnStore;

/// Copies agents or messages to the ranks that read them. Each function returns those that this
/// rank needs, valid until the next call. With one rank that is the store itself.
class Copies {
 public:
  ColumnStore& of_all(ColumnStore& store);
  /// Those within `reach` rows of this rank's band.
  ColumnStore& near_band(ColumnStore& store, const AnyLattice& lattice, Index reach);

 private:
  struct Buffers;

  template <class Route>
  ColumnStore& copy(ColumnStore& store, const Route& route);

  std::shared_ptr<Buffers> buffers_;
};

}  // namespace throng::detail
