// FLAME GPU's lists with discrete partitioning: a message for each cell of a torus, which stays
// until its cell's agent sends another.
#pragma once

#include <throng/core/array.hpp>
#include <throng/core/vec.hpp>
#include <throng/xmml/turn.hpp>

namespace throng::xmml {

/// FLAME GPU ignores the coordinates that a discrete agent gives, if it reads as one.
THRONG_FUNCTION Vec2i centre_of_reading(bool as_discrete, Index x, Index y) {
  if (!as_discrete || turn().width == 0) return {x, y};
  return {static_cast<Index>(block_index().x), static_cast<Index>(block_index().y)};
}

/// One agent's way through the cells around one, row by row and without that one. At a radius of 0
/// it reads just that one.
template <class M, class Stored>
struct BoardReader {
  const Stored* messages = nullptr;
  Index width = 0, radius = 0;
  Vec2i centre = {}, offset = {};
  /// The agent's own. It starts with Stored's numbers.
  M copy = {};

  THRONG_FUNCTION BoardReader reader() const { return *this; }

  THRONG_FUNCTION M* first(Vec2i around) {
    centre = {wrapped(around.x), wrapped(around.y)};
    offset = {-radius, -radius};
    return here();
  }

  THRONG_FUNCTION M* next(M* /*current*/) {
    if (offset == Vec2i{radius, radius}) return nullptr;
    offset = offset.x < radius ? Vec2i{offset.x + 1, offset.y} : Vec2i{-radius, offset.y + 1};
    if (offset == Vec2i{}) offset.x = 1;
    return here();
  }

  THRONG_FUNCTION Index wrapped(Index at) const {
    return at >= 0 && at < width ? at : (at % width + width) % width;
  }
  THRONG_FUNCTION M* here() {
    memcpy(static_cast<void*>(&copy),
           messages + wrapped(centre.y + offset.y) * width + wrapped(centre.x + offset.x),
           sizeof(Stored));
    copy._position = {centre.x, centre.y};
    copy._relative = {offset.x, offset.y};
    return &copy;
  }
};

/// Stored has M's numbers as fields, and M also has `_position` and `_relative`.
template <class Stored, class M>
class Board {
  static_assert(sizeof(Stored) < sizeof(M));

 public:
  Board(const Executor& executor, Index radius)
      : cells_(executor, "throng::xmml::board"), radius_(radius) {}

  /// Clears the board if it had another width.
  void fit(Index width) {
    if (cells_.size() == width * width) return;
    cells_.resize(width * width);
    cells_.fill(Stored{});
  }

  /// By the sender's id.
  Array<Stored>& cells() { return cells_; }

  BoardReader<M, Stored> post() {
    return {cells_.view().data(), static_cast<Index>(std::sqrt(cells_.size())), radius_};
  }

 private:
  Array<Stored> cells_;
  Index radius_;
};

}  // namespace throng::xmml
