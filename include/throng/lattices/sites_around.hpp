// Choosing among the sites around one. A `test`, `score` or `visit` takes a site, and may take its
// offset from the centre too.
#pragma once

#include <throng/core/detail/misuse.hpp>
#include <throng/lattices/shapes.hpp>

namespace throng {
namespace detail {

template <class Function, class Site>
THRONG_FUNCTION auto call_on_site(const Function& function, Site site,
                                  [[maybe_unused]] Site offset) {
  if constexpr (std::is_invocable_v<const Function&, Site>) {
    return function(site);
  } else {
    return function(site, offset);
  }
}

}  // namespace detail

/// Calls visit(site) or visit(site, offset) for the sites of a shape around `centre`, row by row.
/// `centre` is on the lattice, and is left out. No site comes twice.
template <int N, class Shape, class Visit>
THRONG_FUNCTION void for_each_site(const LatticeOf<N>& lattice, typename LatticeOf<N>::Site centre,
                                   Shape shape, const Visit& visit) {
  using Site = Vec<Index, N>;
  static_assert(N == 2 || !detail::is_hexagon<Shape>, "a Hexagon is a shape of two dimensions");
  if (N == 2 && lattice.is_hexagonal() != detail::is_hexagon<Shape>) [[unlikely]]
    return detail::note_misuse<Visit>(detail::Misuse::shape);
  if (shape.reach == 1 && detail::margin_of(lattice, centre) >= 1) {
    return detail::for_each_adjacent<Shape, N>(
        centre.y, [&](int /*row*/, Site offset) THRONG_DETAIL_INLINED_LAMBDA {
          detail::call_on_site(visit, centre + offset, offset);
        });
  }
  for (detail::RowsAround row(lattice, centre, shape); row.exists(); row.advance()) {
    const Vec2i columns = row.columns_inside();
    for (Index dx = columns.x; dx <= columns.y; ++dx) {
      const Site offset = row.offset(dx);
      if (offset != Site{}) detail::call_on_site(visit, lattice.wrapped(centre + offset), offset);
    }
  }
}

/// Of those sites that pass `test`, the one with the highest `score`, or `centre` if none passes.
/// Scores and ties are as for Random::best(). It takes one draw.
template <int N, class Shape, std::derived_from<Random> Draws, class Score,
          class Test = detail::Anything>
THRONG_FUNCTION Vec<Index, N> best_site(const LatticeOf<N>& lattice,
                                        typename LatticeOf<N>::Site centre, Shape shape,
                                        Draws& random, const Score& score, const Test& test = {}) {
  detail::BestSoFar<Vec<Index, N>, decltype(detail::call_on_site(score, centre, centre))> best{
      random.draw().bits(), centre};
  throng::for_each_site(lattice, centre, shape, [&](Vec<Index, N> site, Vec<Index, N> offset) {
    if (detail::call_on_site(test, site, offset))
      best.offer(site, detail::call_on_site(score, site, offset));
  });
  return best.item;
}

/// A random one of those that pass `test`, or `centre` if none does.
template <int N, class Shape, class Test>
THRONG_FUNCTION Vec<Index, N> pick_site(const LatticeOf<N>& lattice,
                                        typename LatticeOf<N>::Site centre, Shape shape,
                                        Random& random, const Test& test) {
  const detail::Anything all_alike;
  return throng::best_site(lattice, centre, shape, random, all_alike, test);
}

}  // namespace throng
