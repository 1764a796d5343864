#include <throng/lattices/shapes.hpp>

#include <throng/core/error.hpp>

#include <fmt/format.h>

namespace throng {
namespace {

std::string sides_in_words(Vec<std::int64_t, 3> size, Index dimensions) {
  return fmt::format("{} x {}", size.x, size.y) +
         (dimensions == 3 ? fmt::format(" x {}", size.z) : "");
}

}  // namespace

AnyLattice::AnyLattice(Vec<std::int64_t, 3> size, Index dimensions, bool periodic)
    : size_(make_vec<3>([&](int axis) { return static_cast<Index>(size[axis]); })),
      dimensions_(dimensions),
      periodic_(periodic ? 1 : 0) {
  if (min(size.x, min(size.y, size.z)) < 1) {
    throw InputError(fmt::format("a lattice of size {} has no cells; {} sides must be at least 1",
                                 sides_in_words(size, dimensions),
                                 dimensions == 2 ? "both" : "all"));
  }
  // A site plus an offset of one side must fit an Index too.
  constexpr Index max_side = max_index / 2;
  if (max(size.x, max(size.y, size.z)) > max_side || size.x * size.y >= max_index ||
      size.x * size.y * size.z >= max_index) {
    throw InputError(
        fmt::format("a lattice of size {} is too big for 32-bit cell indices: the limit is {} "
                    "cells ({}), and {} along one side",
                    sides_in_words(size, dimensions), max_index - 1,
                    dimensions == 2 ? "46340 x 46340" : "1290 x 1290 x 1290", max_side));
  }
  layer_ = dimensions == 2 ? width() : width() * height();
  layers_ = size_[dimensions - 1];
  per_layer_ = 1.0 / layer_;
  per_width_ = 1.0 / width();
  held_ = end_own_ = cells();
}

std::string AnyLattice::size_in_words() const {
  return sides_in_words({width(), height(), depth()}, dimensions_);
}

void AnyLattice::shift_odd_rows() {
  if (is_periodic() && height() % 2 != 0)
    throw InputError(
        fmt::format("a torus of hexagons needs an even number of rows, not {}", height()));
  hexagonal_ = 1;
}

void detail::check_cells_of_shape(const AnyLattice& lattice, bool is_hexagon) {
  if (is_hexagon == lattice.is_hexagonal()) return;
  throw InputError(is_hexagon ? "a Hexagon is a shape for a lattice that is hexagonal()"
                              : "the shape for a hexagonal lattice is a Hexagon");
}

}  // namespace throng
