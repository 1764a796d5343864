#pragma once

#include <throng/core/vec.hpp>

#include <string>

namespace throng {

class Simulation;

/// What the lattices of two and three dimensions have in common: their size, the numbers of their
/// cells, and the part that an MPI rank holds. A layer is a row in two dimensions, and a plane of
/// rows in three.
class AnyLattice {
 public:
  /// 2 or 3.
  THRONG_FUNCTION Index dimensions() const { return dimensions_; }
  /// The cells in a row.
  THRONG_FUNCTION Index width() const { return size_.x; }
  /// The rows in a plane.
  THRONG_FUNCTION Index height() const { return size_.y; }
  /// The number of planes, which is 1 in two dimensions.
  THRONG_FUNCTION Index depth() const { return size_.z; }
  /// The cells along an axis, from 0.
  THRONG_FUNCTION Index size(int axis) const { return size_[axis]; }
  /// The cells of the whole lattice.
  THRONG_FUNCTION Index cells() const { return layer_ * layers_; }
  /// The cells along the last axis.
  THRONG_FUNCTION Index layers() const { return layers_; }
  /// The cells in one layer.
  THRONG_FUNCTION Index layer_cells() const { return layer_; }
  /// Whether it is a torus.
  THRONG_FUNCTION bool is_periodic() const { return periodic_ != 0; }
  /// Whether its cells are hexagons.
  THRONG_FUNCTION bool is_hexagonal() const { return hexagonal_ != 0; }
  /// Whether the cells, the edges and the way in which they are split are the same.
  bool operator==(const AnyLattice&) const = default;
  /// Its size, such as "20 x 30".
  std::string size_in_words() const;

  /// The cell's number on the whole lattice. It is the same on every rank, and without MPI is the
  /// cell itself.
  THRONG_FUNCTION Index number_of(Index cell) const {
    const Index to_end = (layers_ - top_) * layer_;
    return cell - (cell < to_end ? to_end - cells() : to_end);
  }
  /// The inverse of number_of().
  THRONG_FUNCTION Index cell_numbered(Index number) const {
    const Index first = top_ * layer_;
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
  /// The first cell of a layer.
  THRONG_FUNCTION Index start_of_layer(Index layer) const {
    return (layer - top_ + (layer < top_ ? layers_ : 0)) * layer_;
  }
  /// The rank that owns a layer.
  THRONG_FUNCTION Index rank_of_row(Index layer) const {
    return static_cast<Index>(((layer + std::int64_t{1}) * ranks_ - 1) / layers_);
  }

 protected:
  /// Throws InputError past the limits.
  AnyLattice(Vec<std::int64_t, 3> size, Index dimensions, bool periodic);

  /// What split() does.
  void take_slab(Simulation& simulation, Index reach);
  /// What hexagonal() does.
  void shift_odd_rows();

  /// The layer of a cell, and its place in there.
  THRONG_FUNCTION Vec2i place_and_layer(Index cell) const {
    // Exact for every cell, and unlike an integer division it vectorises.
    const auto held = static_cast<Index>((cell + 0.5) * per_layer_);
    const Index layer = held + top_;
    return {cell - held * layer_, layer - (layer >= layers_ ? layers_ : 0)};
  }
  /// The row of a place in a plane.
  THRONG_FUNCTION Index row_of(Index place) const {
    return static_cast<Index>((place + 0.5) * per_width_);
  }

 private:
  Vec3i size_;
  Index dimensions_, layer_ = 0, layers_ = 0;
  double per_layer_ = 0, per_width_ = 0;
  /// Not bools, which g++ cannot mix with vector masks.
  Index periodic_, hexagonal_ = 0;
  /// The layer of cell 0.
  Index top_ = 0;
  Index held_ = 0, first_own_ = 0, end_own_ = 0;
  Index ranks_ = 1, reach_ = max_index;
};

}  // namespace throng
