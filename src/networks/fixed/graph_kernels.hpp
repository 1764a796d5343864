// What Throng asks of Kokkos Kernels. Each returns false, having done nothing, in a build without.
#pragma once

#include <throng/core/array.hpp>

#include <vector>

namespace throng::detail {

/// Compressed rows on the host.
struct Crs {
  std::vector<Index> starts, entries;

  Index rows() const { return static_cast<Index>(starts.size()) - 1; }
  std::span<const Index> row(Index i) const {
    return {entries.data() + starts[i], entries.data() + starts[i + 1]};
  }
};

bool kernels_colour(const Crs& graph, std::vector<Index>& colours);
/// y = A x. `ones` becomes A's values.
bool kernels_multiply(const Array<Index>& starts, const Array<Index>& entries, Array<Index>& ones,
                      const Array<Index>& x, Array<Index>& y);

}  // namespace throng::detail
