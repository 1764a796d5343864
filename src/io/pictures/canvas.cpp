#include <throng/io/canvas.hpp>

#include <throng/core/error.hpp>
#include <throng/distributed/seam/ranks.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace throng {

void detail::Raster::draw_on_host(const Mark& mark) const { draw(mark); }

void detail::CanvasCore::choose_backdrop(const Placement& grid) {
  backdrop_ = {grid.from_above()};
  if (grid.lattice.dimensions() == 2) return;
  const double depth = grid.lattice.depth();
  backdrop_.layer = static_cast<Index>(slice_ > 0 ? min(slice_ * depth, depth - 1) : 0);
  backdrop_.low = backdrop_.layer * grid.cell_size;
  backdrop_.high = backdrop_.low + grid.cell_size;
}

void Canvas::begin(Index width, Index height, const Window& window) {
  if (min(width, height) < 1 || max(width, height) > longest_side) {
    throw InputError(fmt::format("a picture is 1 to {} pixels along each side, not {} x {}",
                                 longest_side, width, height));
  }
  const Vec2d size{static_cast<double>(width), static_cast<double>(height)};
  const Vec2d span = window.high - window.low;
  const double scale = min(size.x / span.x, size.y / span.y);
  if (window.empty() || !(scale > 0 && math::is_finite(scale)))
    throw InputError("the window of a picture is empty");
  constexpr Colour night{14, 17, 26};
  backdrop_ = {};
  pixels_.resize(width * height);
  pixels_.fill(detail::pixel_of(night, 0));
  raster_ = {pixels_.view(), width, height, window.low + (span - size / scale) / 2, scale};
}

Image Canvas::image() const {
  const std::vector<std::uint32_t> pixels =
      pixels_.executor().ranks().combine(pixels_.to_host(), max<std::uint32_t>);
  Image image{raster_.width, raster_.height, std::vector<Colour>(pixels.size())};
  std::transform(pixels.begin(), pixels.end(), image.pixels.begin(), [](std::uint32_t pixel) {
    return Colour{static_cast<std::uint8_t>(pixel >> 16), static_cast<std::uint8_t>(pixel >> 8),
                  static_cast<std::uint8_t>(pixel)};
  });
  return image;
}

}  // namespace throng
