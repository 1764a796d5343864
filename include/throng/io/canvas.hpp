#pragma once

#include <throng/core/array.hpp>
#include <throng/io/image.hpp>
#include <throng/lattices/map_grid.hpp>

namespace throng {

/// A rectangle of a model's world, with y downwards. It is empty unless `high` is beyond `low`.
struct Window {
  /// The top left corner.
  Vec2d low;
  /// The bottom right corner.
  Vec2d high;

  /// Whether it has no area.
  bool empty() const { return !(high.x > low.x && high.y > low.y); }
};

/// The window that shows all cells of a map, in three dimensions along z.
template <int N>
Window window_of(const MapGridOf<N>& grid) {
  return {{}, {grid.extent().x, grid.extent().y}};
}

/// The same for a lattice.
template <int N>
Window window_of(const LatticeOf<N>& lattice) {
  return throng::window_of(MapGridOf<N>(lattice));
}

/// A line with round ends, or a dot if `to` is `from`.
struct Mark {
  /// One end, in the world's units.
  Vec2f from;
  /// The other end.
  Vec2f to;
  /// It is opaque.
  Colour colour;
  /// In the world's units. It is drawn at least `least_pixels` wide, and at most 48.
  float width = 0;
  /// The width in pixels below which it is never drawn.
  float least_pixels = 1;
  /// From 1 to 254; a higher layer covers a lower one. 0 is not drawn.
  Index layer = 1;
};

/// The colour a `share`, 0 to 1, of the way from `a` to `b`.
THRONG_FUNCTION Colour blend(Colour a, Colour b, float share) {
  const auto mixed = [&](float from, float to) {
    return static_cast<std::uint8_t>(from + (to - from) * (share > 0 ? min(share, 1.F) : 0));
  };
  return {mixed(a.red, b.red), mixed(a.green, b.green), mixed(a.blue, b.blue)};
}

/// A bright colour for each number, which tells most groups apart.
THRONG_FUNCTION Colour colour_of_group(std::uint64_t group) {
  const std::uint64_t bits = (group + 1) * 0x9E3779B97F4A7C15 >> 40 | 0x404040;
  return {static_cast<std::uint8_t>(bits >> 16), static_cast<std::uint8_t>(bits >> 8),
          static_cast<std::uint8_t>(bits)};
}

/// A hue for each direction; pale for none.
THRONG_FUNCTION Colour colour_of_heading(Vec2f heading) {
  const float size = length(heading);
  const Vec2f unit = size > 0 && size < 1e30F ? heading / size : Vec2f{};
  const auto channel = [&](Vec2f axis) {
    return static_cast<std::uint8_t>(165 + 89 * dot(unit, axis));
  };
  return {channel({1, 0}), channel({-0.5F, 0.866F}), channel({-0.5F, -0.866F})};
}

namespace detail {

/// A pixel is its layer, then its colour, so the greatest wins in whatever order they are drawn.
THRONG_FUNCTION std::uint32_t pixel_of(Colour colour, std::uint32_t layer) {
  return layer << 24 | std::uint32_t{colour.red} << 16 | std::uint32_t{colour.green} << 8 |
         colour.blue;
}

/// In a kernel: the pixels of a Canvas, and how marks are drawn into them.
struct Raster {
  View<std::uint32_t> pixels;
  Index width, height;
  Vec2d corner;
  /// Pixels in a unit of the world.
  double scale;

  THRONG_FUNCTION Vec2d to_pixels(Vec2f at) const { return (Vec2d{at.x, at.y} - corner) * scale; }

  THRONG_FUNCTION void put(Index x, Index y, std::uint32_t pixel) const {
    if (x < 0 || y < 0 || x >= width || y >= height) return;
    std::uint32_t* at = &pixels(y * width + x);
    if (atomic_load(at) < pixel) Kokkos::atomic_fetch_max(at, pixel);
  }

  THRONG_FUNCTION void stamp(Vec2d at, double radius, std::uint32_t pixel) const {
    if (!(at.x > -32 && at.y > -32 && at.x < width + 32 && at.y < height + 32)) return;
    const Vec2i centre{static_cast<Index>(at.x + 32) - 32, static_cast<Index>(at.y + 32) - 32};
    const auto reach = static_cast<Index>(radius);
    for (Index y = -reach; y <= reach; ++y) {
      for (Index x = -reach; x <= reach; ++x) {
        if (x * x + y * y <= radius * radius) put(centre.x + x, centre.y + y, pixel);
      }
    }
  }

  /// As draw(), compiled once.
  void draw_on_host(const Mark& mark) const;

  THRONG_FUNCTION void draw(const Mark& mark) const {
    if (mark.layer <= 0) return;
    const double radius = min(24.0, max<double>(mark.least_pixels, mark.width * scale) / 2);
    const std::uint32_t pixel = pixel_of(mark.colour, min(mark.layer, 254) + 1);
    const Vec2d from = to_pixels(mark.from);
    const Vec2d along = to_pixels(mark.to) - from;
    if (mark.from == mark.to) return stamp(from, radius, pixel);
    // Only the part in view is walked, however far one has zoomed in.
    double first = 0, last = 1;
    for (int axis = 0; axis < 2; ++axis) {
      if (along[axis] == 0) continue;
      const double a = (-32 - from[axis]) / along[axis];
      const double b = ((axis == 0 ? width : height) + 32 - from[axis]) / along[axis];
      first = max(first, min(a, b));
      last = min(last, max(a, b));
    }
    const double stamps = length(along) * (last - first) / max(0.7, radius / 3) + 1;
    for (Index i = 0; last >= first && stamps < 1e5 && i <= stamps; ++i)
      stamp(from + along * (first + (last - first) * i / stamps), radius, pixel);
  }
};

/// Draws one mark for each element.
template <class MarkOf>
struct DrawMarks {
  Raster raster;
  MarkOf mark_of;

  template <class Traits>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Chunk chunk) const {
    for (Index i = chunk.begin; i < chunk.end; ++i) {
#ifdef THRONG_DETAIL_DEVICE_PASS
      raster.draw(mark_of(i));
#else
      raster.draw_on_host(mark_of(i));
#endif
    }
  }
};

/// Gives each pixel the colour of the cell under it.
template <class ColourOf>
struct DrawCells {
  Raster raster;
  /// Seen from above.
  MapGrid plane;
  /// The number of the plane's first cell.
  Index first;
  AnyLattice lattice;
  ColourOf colour_of;

  template <class Traits>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Chunk chunk) const {
    const Vec2d end = plane.extent();
    for (Index i = chunk.begin; i < chunk.end; ++i) {
      const Index row = i / raster.width;
      const Vec2d at =
          raster.corner + Vec2d{i - row * raster.width + 0.5, row + 0.5} / raster.scale;
      const Vec2i site = plane.site_at(at);
      if (!(at.x >= 0 && at.y >= 0 && at.x < end.x && at.y < end.y) ||
          !plane.lattice().contains(site))
        continue;
      const Index cell = lattice.cell_numbered(first + site.y * lattice.width() + site.x);
      if (lattice.owns(cell)) raster.pixels(i) = pixel_of(colour_of(cell), 1);
    }
  }
};

/// The cells that a picture shows, which agents are drawn to fit.
struct Backdrop {
  MapGrid plane = Lattice::bounded(1, 1);
  /// Of a field with three dimensions: the plane, and its lowest and highest z.
  Index layer = none;
  double low = -infinity<double>, high = infinity<double>;
};

/// The part of a Canvas that only the library uses.
class CanvasCore {
 public:
  const Backdrop& backdrop() const { return backdrop_; }

  template <class ColourOf>
  void draw_cells(const Placement& grid, const ColourOf& colour_of) {
    choose_backdrop(grid);
    launch(pixels_.size(), DrawCells<ColourOf>{raster_, backdrop_.plane,
                                               max(backdrop_.layer, 0) * grid.lattice.layer_cells(),
                                               grid.lattice, colour_of});
  }

 protected:
  explicit CanvasCore(const Executor& executor) : pixels_(executor, "throng::canvas") {}

  template <class Kernel>
  void launch(Index count, const Kernel& kernel) const {
    for_each_chunk(pixels_.executor(), "throng::canvas::draw", chunks_of(pixels_.executor(), count),
                   kernel);
  }

  Array<std::uint32_t> pixels_;
  Raster raster_{};
  Backdrop backdrop_;
  double slice_ = 0.5;

 private:
  void choose_backdrop(const Placement& grid);
};

}  // namespace detail

/// A picture that kernels draw, so that only its pixels ever reach the host.
class Canvas : public detail::CanvasCore {
 public:
  /// The most pixels along either side.
  static constexpr Index longest_side = 8192;

  /// It has no pixels until begin().
  explicit Canvas(const Executor& executor) : CanvasCore(executor) {}

  /// Starts a picture with all of `window` in its middle. Throws InputError on an empty window.
  void begin(Index width, Index height, const Window& window);

  /// Chooses the plane that cells() shows of a lattice with three dimensions, from 0 for the first
  /// to 1 for the last. It starts in the middle.
  void slice_at(double share) { slice_ = share; }

  /// Colours each cell of a map with colour_of(cell). Call it before marks(). In three dimensions
  /// it shows one plane, and draw_agents() then leaves out the agents of the others.
  template <int N, class ColourOf>
  void cells(const MapGridOf<N>& grid, const ColourOf& colour_of) {
    draw_cells(detail::Placement::of(grid), colour_of);
  }

  /// The same for cells that are 1 wide.
  template <int N, class ColourOf>
  void cells(const LatticeOf<N>& lattice, const ColourOf& colour_of) {
    draw_cells(detail::Placement{lattice}, colour_of);
  }

  /// Draws mark_of(i), a Mark, for every i below `count`.
  template <class MarkOf>
  void marks(Index count, const MarkOf& mark_of) {
    launch(count, detail::DrawMarks<MarkOf>{raster_, mark_of});
  }

  /// Copies the picture to the host. Under MPI it has the marks of all ranks.
  Image image() const;
};

}  // namespace throng
