// The network as a picture, coloured by speed.
#pragma once

#include "roads.hpp"

namespace traffic {

/// A straight piece of a lane, which ends at a `share` of the lane's length.
struct Segment {
  Vec2f from, to;
  Index lane;
  float start_share, end_share;
};

THRONG_FUNCTION Colour colour_of_speed(float share) {
  constexpr Colour standing{235, 60, 70}, slow{250, 200, 70}, flowing{70, 205, 170};
  return share < 0.4F ? blend(standing, slow, share / 0.4F)
                      : blend(slow, flowing, (share - 0.4F) / 0.5F);
}

/// By the speed of the vehicles on it, or if there are none, of all that have passed.
THRONG_FUNCTION Mark lane_mark(Index i, const Roads& roads, const Rows<const Vehicle>& vehicles,
                               View<const Segment> segments, float dt) {
  const Segment& piece = segments(i);
  const LaneEnds& ends = roads.ends(piece.lane);
  const Lane& lane = roads.lanes(piece.lane);
  float speeds = 0, count = 0;
  for (Index row = roads.row_of(ends.tail);
       row != none && vehicles[row].lane == piece.lane && count < 256;
       row = roads.leader_row(vehicles[row], vehicles)) {
    speeds += vehicles[row].speed;
    ++count;
  }
  if (count == 0 && ends.passed == 0) return {piece.from, piece.to, {70, 76, 92}, 3, 1, 1};
  const float seconds =
      static_cast<float>(max<std::int64_t>(ends.exit_steps - ends.entry_steps, 0)) * dt;
  const float speed =
      count > 0 ? speeds / count
                : static_cast<float>(ends.passed) * to_metres(lane.length) / max(seconds, 1e-3F);
  return {piece.from, piece.to, colour_of_speed(speed / lane.speed_limit), 3, 3, 2};
}

THRONG_FUNCTION Mark vehicle_mark(Index row, const Roads& roads,
                                  const Rows<const Vehicle>& vehicles, View<const Segment> segments,
                                  View<const Index> first_segments) {
  const Vehicle me = vehicles[row];
  const float share =
      1 - static_cast<float>(me.to_end) / static_cast<float>(roads.lanes(me.lane).length);
  Index i = first_segments(me.lane);
  if (i == first_segments(me.lane + 1)) return {{}, {}, {}, 0, 0, 0};
  while (i + 1 < first_segments(me.lane + 1) && segments(i).end_share < share) ++i;
  const Segment& piece = segments(i);
  const Vec2f at =
      piece.from + (piece.to - piece.from) * ((share - piece.start_share) /
                                              max(piece.end_share - piece.start_share, 1e-9F));
  return {at, at, {255, 255, 255}, 2.2F, 1, 3};
}

class Map {
 public:
  Map(const Executor& executor, const RoadNetwork& network)
      : segments_(executor, "segments"), first_segments_(executor, "first_segments") {
    std::vector<Segment> segments;
    std::vector<Index> firsts;
    Vec2d low{INFINITY, INFINITY}, high = -low;
    for (const RoadNetwork::Lane& lane : network.lanes) {
      const auto number = static_cast<Index>(firsts.size());
      firsts.push_back(static_cast<Index>(segments.size()));
      // A map has north at the top.
      const auto point = [&](std::size_t i) { return Vec2f{lane.shape[i].x, -lane.shape[i].y}; };
      float whole = 1e-9F, done = 0;
      for (std::size_t i = 1; i < lane.shape.size(); ++i) whole += length(point(i) - point(i - 1));
      for (std::size_t i = 0; i < lane.shape.size(); ++i) {
        low = {min<double>(low.x, point(i).x), min<double>(low.y, point(i).y)};
        high = {max<double>(high.x, point(i).x), max<double>(high.y, point(i).y)};
        if (i == 0) continue;
        const float before = std::exchange(done, done + length(point(i) - point(i - 1)));
        segments.push_back({point(i - 1), point(i), number, before / whole, done / whole});
      }
    }
    firsts.push_back(static_cast<Index>(segments.size()));
    segments_.assign(segments);
    first_segments_.assign(firsts);
    const Vec2d margin = splat<2>(length(high - low) / 50 + 1);
    if (!segments.empty()) window_ = {low - margin, high + margin};
  }

  Window window() const { return window_; }

  void draw(Canvas& canvas, const Roads& roads, const Population<Vehicle>& vehicles,
            float dt) const {
    canvas.marks(segments_.size(), rule<lane_mark>(roads, vehicles.rows(), segments_.view(), dt));
    canvas.marks(vehicles.size(), rule<vehicle_mark>(roads, vehicles.rows(), segments_.view(),
                                                     first_segments_.view()));
  }

 private:
  Array<Segment> segments_;
  Array<Index> first_segments_;
  Window window_;
};

}  // namespace traffic
