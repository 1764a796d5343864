// Choosing among the sites around one. A `test`, `score` or `visit` takes a site, and may take its
// offset from the centre too.
#pragma once

#include <throng/lattices/shapes.hpp>

namespace throng {
namespace detail {

template <class Function>
THRONG_FUNCTION auto call_on_site(const Function& function, Vec2i site,
                                  [[maybe_unused]] Vec2i offset) {
  if constexpr (std::is_invocable_v<const Function&, Vec2i>) {
    return function(site);
  } else {
    return function(site, offset);
  }
}

}  // namespace detail

/// Calls visit(site) or visit(site, offset) for the sites of a Moore or VonNeumann shape around
/// `centre`, row by row. `centre` is on the lattice, and is left out. No site comes twice.
template <class Shape, class Visit>
THRONG_FUNCTION void for_each_site(const Lattice& lattice, Vec2i centre, Shape shape,
                                   const Visit& visit) {
  const Index width = lattice.width(), height = lattice.height();
  if (shape.reach == 1 &&
      min(min(centre.x, width - 1 - centre.x), min(centre.y, height - 1 - centre.y)) >= 1) {
    return detail::unroll<9>([&](auto place) THRONG_DETAIL_INLINED_LAMBDA {
      constexpr int dx = decltype(place)::value % 3 - 1, dy = decltype(place)::value / 3 - 1;
      const Vec2i offset{dx, dy};
      if ((dx != 0 || dy != 0) && dx * dx <= Shape{1}.reach_in_row(dy))
        detail::call_on_site(visit, centre + offset, offset);
    });
  }
  const Vec2i rows = detail::offsets_from(lattice, shape.reach, centre.y, height);
  for (Index dy = rows.x; dy <= rows.y; ++dy) {
    const Vec2i columns = detail::offsets_from(lattice, shape.reach_in_row(dy), centre.x, width);
    for (Index dx = columns.x; dx <= columns.y; ++dx) {
      const Vec2i offset{dx, dy};
      if (dx != 0 || dy != 0) detail::call_on_site(visit, lattice.moved(centre, offset), offset);
    }
  }
}

/// Of those sites that pass `test`, the one with the highest `score`, or `centre` if none passes.
/// Scores and ties are as for Random::best(). It takes one draw.
template <class Shape, std::derived_from<Random> Draws, class Score, class Test = detail::Anything>
THRONG_FUNCTION Vec2i best_site(const Lattice& lattice, Vec2i centre, Shape shape, Draws& random,
                                const Score& score, const Test& test = {}) {
  detail::BestSoFar<Vec2i, decltype(detail::call_on_site(score, centre, centre))> best{
      random.draw().bits(), centre};
  throng::for_each_site(lattice, centre, shape, [&](Vec2i site, Vec2i offset) {
    if (detail::call_on_site(test, site, offset))
      best.offer(site, detail::call_on_site(score, site, offset));
  });
  return best.item;
}

/// A random one of those that pass `test`, or `centre` if none does.
template <class Shape, class Test>
THRONG_FUNCTION Vec2i pick_site(const Lattice& lattice, Vec2i centre, Shape shape, Random& random,
                                const Test& test) {
  const detail::Anything all_alike;
  return throng::best_site(lattice, centre, shape, random, all_alike, test);
}

}  // namespace throng
