// What commonly happens to a field by itself.
#pragma once

#include <throng/lattices/stencil.hpp>

namespace throng {
namespace detail {

/// A cell's level after it has grown.
template <class T>
struct GrowBack {
  View<const T> level, capacity;
  T rate;

  THRONG_FUNCTION T operator()(Index cell) const {
    const T now = level(cell);
    const T most = capacity(cell);
    // Comparing with the room that is left keeps a large rate from overflowing.
    const T grown = rate < most - now ? static_cast<T>(now + rate) : most;
    return now < most ? grown : now;
  }
};

/// The stencil rule of diffusion.
template <class T>
struct Diffuse {
  using Real = std::conditional_t<std::is_floating_point_v<T>, T, double>;
  Real share;

  /// The neighbour computes exactly the opposite flow, so nothing is made or lost on the way.
  THRONG_FUNCTION T term(T me, T other, Vec2i /*offset*/) const {
    return static_cast<T>((static_cast<Real>(other) - static_cast<Real>(me)) * share);
  }
  THRONG_FUNCTION T apply(T me, T inflow) const { return me + inflow; }
};

/// The same with decay.
template <class T>
struct DiffuseAndDecay : Diffuse<T> {
  THRONG_FUNCTION T apply(T me, T inflow) const { return static_cast<T>((me + inflow) * kept); }
  typename Diffuse<T>::Real kept;
};

/// For a lattice without walls.
struct NoWalls {
  THRONG_FUNCTION bool operator()(Index /*cell*/) const { return false; }
};

/// A cell after diffusion among the open cells, and decay.
template <class T, class Shape, class IsWall>
struct DiffuseAmongWalls {
  Lattice lattice;
  View<const T> level;
  IsWall is_wall;
  DiffuseAndDecay<T> flow;

  THRONG_FUNCTION T operator()(Index cell) const {
    const Vec2i site = lattice.site(cell);
    const T me = level(cell);
    T inflow{};
    unroll<9>([&](auto place) {
      constexpr int dx = decltype(place)::value % 3 - 1, dy = decltype(place)::value / 3 - 1;
      if ((dx == 0 && dy == 0) || dx * dx > Shape{1}.reach_in_row(dy)) return;
      const auto at = [&](Index x, Index y) {
        const Index next = lattice.neighbour(site, {x, y});
        return next == none ? cell : next;
      };
      const Index other = at(dx, dy);
      const T term = flow.term(me, level(other), {});
      // Nothing slips between two walls that touch at a corner.
      const bool is_pinched = dx != 0 && dy != 0 && is_wall(at(dx, 0)) && is_wall(at(0, dy));
      inflow += is_wall(other) || is_pinched ? T{} : term;
    });
    return static_cast<T>((is_wall(cell) ? me : me + inflow) * flow.kept);
  }
};

}  // namespace detail

/// In a kernel: whether a cell of a field has one value. cells_equal() makes one.
template <class T>
struct CellsEqual {
  /// The cells.
  View<const T> field;
  /// The value.
  T value;

  /// Whether this cell has it.
  THRONG_FUNCTION bool operator()(Index cell) const { return field(cell) == value; }
};

/// For walls and goals: `cells_equal(ground, Ground::wall)`. Valid as long as the field's view().
template <class T>
CellsEqual<T> cells_equal(const Field<T>& field, std::type_identity_t<T> value) {
  field.share();
  return {field.view(), value};
}

/// Adds `rate` to each cell, up to the cell's capacity.
template <class T>
void grow_back(Field<T>& field, const Field<T>& capacity, std::type_identity_t<T> rate) {
  if (field.lattice() != capacity.lattice())
    throw InputError("a field grows back to a capacity on the same lattice");
  if (!(static_cast<double>(rate) >= 0))
    throw InputError("the rate at which a field grows back must be at least 0");
  const detail::ProfiledPass pass(field.executor(), "throng::grow_back",
                                  field.lattice().own_cells());
  field.generate(detail::GrowBack<T>{field.view(), capacity.view(), rate});
}

/// Each cell hands the share `rate`, 0 to 1, of what it holds to its four neighbours; nothing
/// leaves over a bounded edge. The total stays exactly for integers, and up to rounding for floats.
/// `spare` is working memory, and trades places with `field`.
template <class T>
void diffuse(Field<T>& field, double rate, Field<T>& spare) {
  static_assert(std::is_signed_v<T>, "flows go both ways, so the field needs a signed type");
  if (!(rate >= 0 && rate <= 1)) throw InputError("the rate of diffusion must be from 0 to 1");
  const detail::ProfiledPass pass(field.executor(), "throng::diffuse", field.lattice().own_cells());
  using Rule = detail::Diffuse<T>;
  apply_stencil(field, VonNeumann{1}, Rule{static_cast<typename Rule::Real>(rate / 4)}, spare);
  std::swap(field, spare);
}

/// The same without a spare, among the four cells of VonNeumann{1} or the eight of Moore{1}.
/// Nothing enters or leaves a cell for which is_wall(cell) holds. Each cell then loses the share
/// `decay`, 0 to 1. Views taken earlier become invalid.
template <class T, class Shape, class IsWall = detail::NoWalls>
requires std::is_same_v<Shape, Moore> || std::is_same_v<Shape, VonNeumann>
void diffuse(Field<T>& field, Shape shape, double rate, double decay = 0,
             const IsWall& is_wall = {}) {
  static_assert(std::is_signed_v<T>, "flows go both ways, so the field needs a signed type");
  if (!(rate >= 0 && rate <= 1 && decay >= 0 && decay <= 1))
    throw InputError("the rates of diffusion and decay must be from 0 to 1");
  if (shape.reach != 1) throw InputError("diffusion goes to Moore{1} or VonNeumann{1}");
  using Real = typename detail::Diffuse<T>::Real;
  const Lattice& lattice = field.lattice();
  detail::require_reach(lattice, field.executor(), 1);
  const detail::ProfiledPass pass(field.executor(), "throng::diffuse", lattice.own_cells());
  const detail::DiffuseAndDecay<T> flow{
      {static_cast<Real>(rate / (std::is_same_v<Shape, Moore> ? 8 : 4))},
      static_cast<Real>(1 - decay)};
  if constexpr (std::is_same_v<IsWall, detail::NoWalls>) {
    // On a smaller torus, a stencil would count a cell once that is a neighbour on two sides.
    if (min(lattice.width(), lattice.height()) > 2) return apply_stencil(field, shape, flow);
  }
  field.update(detail::DiffuseAmongWalls<T, Shape, IsWall>{lattice, field.view(), is_wall, flow});
}

/// The same with VonNeumann{1}.
template <class T, class IsWall = detail::NoWalls>
void diffuse(Field<T>& field, double rate, double decay = 0, const IsWall& is_wall = {}) {
  throng::diffuse(field, VonNeumann{1}, rate, decay, is_wall);
}

}  // namespace throng
