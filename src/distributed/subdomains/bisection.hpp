// Continuous space cut into a block for each rank, by recursive bisection.
#pragma once

#include <throng/space/detail/search.hpp>

#include <vector>

namespace throng::detail {

using Sampled = Vec<double, max_dims>;

/// The tree for these positions: block r for rank r, and block `ranks` + m for the ranks
/// [first, end) that are divided at m = (first + end) / 2. An open axis has a period of 0.
template <class Real>
std::vector<Subdomain<Real>> bisect(std::vector<Sampled> sample, int ranks, int dims,
                                    const double* periods);

/// In a kernel: the subdomains of all ranks, as bisect() lays them out.
template <class Real>
struct BisectionTree {
  View<const Subdomain<Real>> blocks;
  int ranks;

  THRONG_FUNCTION const Subdomain<Real>& block_of(int first, int end) const {
    return blocks(end - first == 1 ? first : ranks + (first + end) / 2);
  }

  THRONG_FUNCTION int owner(const Points<Real>& points, Index row) const {
    int first = 0;
    for (int end = ranks; end - first > 1;) {
      const int middle = (first + end) / 2;
      (block_of(first, middle).holds(points, row) ? end : first) = middle;
    }
    return first;
  }

  /// Calls visit(rank) where near(block) holds for the rank's block and for all that contain it.
  template <class Near, class Visit>
  THRONG_FUNCTION void for_each_rank(const Near& near, const Visit& visit) const {
    int ends[32] = {ranks};
    for (int first = 0, depth = 0; depth >= 0;) {
      const int end = ends[depth];
      const bool wanted = near(block_of(first, end));
      if (wanted && end - first > 1) {
        ends[++depth] = (first + end) / 2;
        continue;
      }
      if (wanted) visit(first);
      first = end;
      --depth;
    }
  }
};

}  // namespace throng::detail
