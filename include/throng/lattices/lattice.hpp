#pragma once

#include <throng/core/random.hpp>
#include <throng/core/vec.hpp>

namespace throng {

class Simulation;

/// A rectangle of cells, numbered row by row. A site is a cell's (x, y).
class Lattice {
 public:
  /// A torus. Throws InputError unless there are 1 to 2^31 - 2 cells.
  static Lattice periodic(std::int64_t width, std::int64_t height) { return {width, height, true}; }
  /// A lattice with edges. Throws InputError unless there are 1 to 2^31 - 2 cells.
  static Lattice bounded(std::int64_t width, std::int64_t height) { return {width, height, false}; }

  /// The same lattice, for a model that can run on several MPI ranks. Each rank owns a band of rows
  /// and the agents in them, and its fields hold `reach` more rows on either side. It then counts
  /// cells from the first that it holds, so cells mean nothing to other ranks; see number_of().
  Lattice split(Simulation& simulation, Index reach) const;

  /// The cells in a row.
  THRONG_FUNCTION Index width() const { return width_; }
  /// The number of rows.
  THRONG_FUNCTION Index height() const { return height_; }
  /// The cells of the whole lattice.
  THRONG_FUNCTION Index cells() const { return width_ * height_; }
  /// Whether it is a torus.
  THRONG_FUNCTION bool is_periodic() const { return periodic_ != 0; }
  /// Whether the size, the edges and the way in which they are split are the same.
  bool operator==(const Lattice&) const = default;

  /// Whether a site is inside it.
  THRONG_FUNCTION bool contains(Vec2i site) const {
    return (site.x >= 0) & (site.x < width_) & (site.y >= 0) & (site.y < height_);
  }

  /// The cell at a site inside the lattice.
  THRONG_FUNCTION Index cell(Vec2i site) const {
    return (site.y - top_ + (site.y < top_ ? height_ : 0)) * width_ + site.x;
  }

  /// The site of a cell.
  THRONG_FUNCTION Vec2i site(Index cell) const {
    // Exact for every cell, and unlike an integer division it vectorises.
    const auto row = static_cast<Index>((cell + 0.5) * per_width_);
    const Index y = row + top_;
    return {cell - row * width_, y - (y >= height_ ? height_ : 0)};
  }

  /// y * width + x, which is the same on every rank, and without MPI is the cell itself.
  THRONG_FUNCTION Index number_of(Index cell) const {
    const Index to_end = (height_ - top_) * width_;
    return cell - (cell < to_end ? to_end - cells() : to_end);
  }
  /// The inverse of number_of().
  THRONG_FUNCTION Index cell_numbered(Index number) const {
    const Index first = top_ * width_;
    return number - (number < first ? first - cells() : first);
  }

  /// This rank's fields hold the cells below this number, and it owns some of them.
  THRONG_FUNCTION Index held() const { return held_; }
  /// The first cell that this rank owns.
  THRONG_FUNCTION Index first_own() const { return first_own_; }
  /// The cell after the last that this rank owns.
  THRONG_FUNCTION Index end_own() const { return end_own_; }
  /// How many this rank owns.
  THRONG_FUNCTION Index own_cells() const { return end_own_ - first_own_; }
  /// Whether this rank owns a cell.
  THRONG_FUNCTION bool owns(Index cell) const { return (cell >= first_own_) & (cell < end_own_); }
  /// As given to split().
  Index reach() const { return reach_; }
  /// The rank that owns a row.
  THRONG_FUNCTION Index rank_of_row(Index y) const {
    return static_cast<Index>(((y + std::int64_t{1}) * ranks_ - 1) / height_);
  }

  /// The cell `offset` away, which may be up to one lattice wide; `none` beyond a bounded edge.
  THRONG_FUNCTION Index neighbour(Vec2i site, Vec2i offset) const {
    const Vec2i to = site + offset;
    const Index wrapped = cell({wrap(to.x, width_), wrap(to.y, height_)});
    return is_periodic() || contains(to) ? wrapped : none;
  }

  /// The site `offset` away, likewise; it stops at a bounded edge.
  THRONG_FUNCTION Vec2i moved(Vec2i site, Vec2i offset) const {
    const Vec2i to = site + offset;
    return {is_periodic() ? wrap(to.x, width_) : clamp(to.x, 0, width_ - 1),
            is_periodic() ? wrap(to.y, height_) : clamp(to.y, 0, height_ - 1)};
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
  /// The row of cell 0.
  Index top_ = 0;
  Index held_ = 0, first_own_ = 0, end_own_ = 0;
  Index ranks_ = 1, reach_ = max_index;
};

}  // namespace throng
