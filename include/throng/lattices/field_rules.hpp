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
  THRONG_FUNCTION T term(T me, T other) const {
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
template <class T, int N, class Shape, class IsWall>
struct DiffuseAmongWalls {
  using Site = Vec<Index, N>;

  LatticeOf<N> lattice;
  View<const T> level;
  IsWall is_wall;
  DiffuseAndDecay<T> flow;

  THRONG_FUNCTION T operator()(Index cell) const {
    const Site site = lattice.site(cell);
    const T me = level(cell);
    T inflow{};
    for_each_adjacent<Shape, N>(site.y, [&](int /*row*/, Site offset) THRONG_DETAIL_INLINED_LAMBDA {
      const auto at = [&](Site way) {
        const Index next = lattice.neighbour(site, way);
        return next == none ? cell : next;
      };
      const Index other = at(offset);
      const T term = flow.term(me, level(other));
      // Nothing slips between walls that touch at a corner: a way along the axes must be open.
      bool is_pinched = !is_hexagon<Shape> && dot(offset, offset) > 1;
      unroll<N * N>([&](int way) {
        const int first = way / N, second = way % N;
        const auto only = [&](int one, int two) {
          return make_vec<N>(
              [&](int axis) { return axis == one || axis == two ? offset[axis] : 0; });
        };
        if (offset[first] == 0 || offset[second] == 0 || first == second) return;
        is_pinched = is_pinched && (is_wall(at(only(first, first))) ||
                                    (dot(offset, offset) == 3 && is_wall(at(only(first, second)))));
      });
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
template <class T, int N>
CellsEqual<T> cells_equal(const Field<T, N>& field, std::type_identity_t<T> value) {
  field.share();
  return {field.view(), value};
}

/// Adds `rate` to each cell, up to the cell's capacity.
template <class T, int N>
void grow_back(Field<T, N>& field, const Field<T, N>& capacity, std::type_identity_t<T> rate) {
  if (field.lattice() != capacity.lattice())
    throw InputError("a field grows back to a capacity on the same lattice");
  if (!(static_cast<double>(rate) >= 0))
    throw InputError("the rate at which a field grows back must be at least 0");
  const detail::ProfiledPass pass(field.executor(), "throng::grow_back",
                                  field.lattice().own_cells());
  field.generate(detail::GrowBack<T>{field.view(), capacity.view(), rate});
}

/// Each cell hands the share `rate`, 0 to 1, of what it holds to the cells beside it; nothing
/// leaves over a bounded edge. The total stays exactly for integers, and up to rounding for floats.
/// `spare` is working memory, and trades places with `field`.
template <class T, int N>
void diffuse(Field<T, N>& field, double rate, Field<T, N>& spare) {
  static_assert(std::is_signed_v<T>, "flows go both ways, so the field needs a signed type");
  if (!(rate >= 0 && rate <= 1)) throw InputError("the rate of diffusion must be from 0 to 1");
  const detail::ProfiledPass pass(field.executor(), "throng::diffuse", field.lattice().own_cells());
  using Rule = detail::Diffuse<T>;
  apply_stencil(field, VonNeumann{1}, Rule{static_cast<typename Rule::Real>(rate / (2 * N))},
                spare);
  std::swap(field, spare);
}

/// The same without a spare, among the cells of VonNeumann{1}, Moore{1} or Hexagon{1}.
/// Nothing enters or leaves a cell for which is_wall(cell) holds. Each cell then loses the share
/// `decay`, 0 to 1. Views taken earlier become invalid.
template <class T, int N, class Shape, class IsWall = detail::NoWalls>
requires std::is_same_v<Shape, Moore> || std::is_same_v<Shape, VonNeumann> ||
    detail::is_hexagon<Shape>
void diffuse(Field<T, N>& field, Shape shape, double rate, double decay = 0,
             const IsWall& is_wall = {}) {
  static_assert(std::is_signed_v<T>, "flows go both ways, so the field needs a signed type");
  if (!(rate >= 0 && rate <= 1 && decay >= 0 && decay <= 1))
    throw InputError("the rates of diffusion and decay must be from 0 to 1");
  if (shape.reach != 1) throw InputError("diffusion goes to Moore{1}, VonNeumann{1} or Hexagon{1}");
  using Real = typename detail::Diffuse<T>::Real;
  const LatticeOf<N>& lattice = field.lattice();
  detail::check_shape(lattice, shape);
  detail::require_reach(lattice, field.executor(), 1);
  const detail::ProfiledPass pass(field.executor(), "throng::diffuse", lattice.own_cells());
  constexpr int neighbours = detail::is_hexagon<Shape>      ? 6
                             : std::is_same_v<Shape, Moore> ? 3 * detail::adjacent_rows<N> - 1
                                                            : 2 * N;
  const detail::DiffuseAndDecay<T> flow{{static_cast<Real>(rate / neighbours)},
                                        static_cast<Real>(1 - decay)};
  if constexpr (std::is_same_v<IsWall, detail::NoWalls>) {
    // On a smaller torus, a stencil would count a cell once that is a neighbour on two sides.
    if (min(min(lattice.width(), lattice.height()), lattice.layers()) > 2)
      return apply_stencil(field, shape, flow);
  }
  field.update(
      detail::DiffuseAmongWalls<T, N, Shape, IsWall>{lattice, field.view(), is_wall, flow});
}

/// The same with VonNeumann{1}.
template <class T, int N, class IsWall = detail::NoWalls>
void diffuse(Field<T, N>& field, double rate, double decay = 0, const IsWall& is_wall = {}) {
  throng::diffuse(field, VonNeumann{1}, rate, decay, is_wall);
}

}  // namespace throng
