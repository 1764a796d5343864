#pragma once

#include <throng/core/random.hpp>
#include <throng/core/vec.hpp>

namespace throng {

/// A rectangle of cells, numbered row by row. A site is a cell's (x, y).
class Lattice {
 public:
  /// Both throw InputError unless there are 1 to 2^31 - 2 cells.
  static Lattice periodic(std::int64_t width, std::int64_t height) { return {width, height, true}; }
  static Lattice bounded(std::int64_t width, std::int64_t height) { return {width, height, false}; }

  THRONG_FUNCTION Index width() const { return width_; }
  THRONG_FUNCTION Index height() const { return height_; }
  THRONG_FUNCTION Index cells() const { return width_ * height_; }
  THRONG_FUNCTION bool is_periodic() const { return periodic_ != 0; }
  bool operator==(const Lattice&) const = default;

  THRONG_FUNCTION bool contains(Vec2i site) const {
    return (site.x >= 0) & (site.x < width_) & (site.y >= 0) & (site.y < height_);
  }

  /// The cell at a site inside the lattice.
  THRONG_FUNCTION Index cell(Vec2i site) const { return site.y * width_ + site.x; }

  THRONG_FUNCTION Vec2i site(Index cell) const {
    // Exact for every cell, and unlike an integer division it vectorises.
    const auto y = static_cast<Index>((cell + 0.5) * per_width_);
    return {cell - y * width_, y};
  }

  /// The cell `offset` away, which may be up to one lattice wide; `none` beyond a bounded edge.
  THRONG_FUNCTION Index neighbour(Vec2i site, Vec2i offset) const {
    const Vec2i to = site + offset;
    const Index wrapped = cell({wrap(to.x, width_), wrap(to.y, height_)});
    return is_periodic() || contains(to) ? wrapped : none;
  }

  /// A uniformly random cell at most `reach` away along each axis, `centre` included.
  THRONG_FUNCTION Index random_cell_near(Index centre, Index reach, Draw draw) const {
    const Vec2i from = site(centre);
    return cell({near(from.x, reach, width_, draw.high), near(from.y, reach, height_, draw.low)});
  }

 private:
  Lattice(std::int64_t width, std::int64_t height, bool periodic);

  THRONG_FUNCTION static Index wrap(Index at, Index size) {
    return at + (at < 0 ? size : 0) - (at >= size ? size : 0);
  }

  THRONG_FUNCTION Index near(Index from, Index reach, Index size, std::uint32_t bits) const {
    const Index back = min(reach, is_periodic() ? size / 2 : from);
    const Index forth = min(reach, is_periodic() ? (size - 1) / 2 : size - 1 - from);
    return wrap(from - back + static_cast<Index>(Draw::scale(bits, back + forth + 1)), size);
  }

  Index width_, height_;
  double per_width_;
  /// Not a bool, which g++ cannot mix with vector masks.
  Index periodic_;
};

}  // namespace throng
