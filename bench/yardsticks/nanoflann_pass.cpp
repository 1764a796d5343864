#include "yardsticks.hpp"

#include <nanoflann.hpp>

#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>
#include <random>
#include <vector>

namespace yardsticks {

using Point = std::array<float, 3>;

struct Cloud {
  std::vector<Point> points;
  std::size_t kdtree_get_point_count() const { return points.size(); }
  float kdtree_get_pt(std::size_t i, std::size_t axis) const { return points[i][axis]; }
  template <class Box>
  bool kdtree_get_bbox(Box&) const {
    return false;
  }
};

struct OffsetSum {
  const Cloud& cloud;
  Point self, sum{};
  long seen = 0;
  float worstDist() const { return 1.F; }
  bool full() const { return true; }
  bool addPoint(float, unsigned other) {
    for (int a = 0; a < 3; ++a) sum[a] += cloud.points[other][a] - self[a];
    ++seen;
    return true;
  }
};

double nanoflann_pass(int agents, float width, int steps) {
  std::mt19937 random(1);
  std::uniform_real_distribution<float> place(0, width);
  Cloud cloud{std::vector<Point>(agents)};
  for (auto& p : cloud.points) p = {place(random), place(random), place(random)};
  auto cell = [](const Point& p) { return std::array{int(p[2]), int(p[1]), int(p[0])}; };
  std::sort(cloud.points.begin(), cloud.points.end(),
            [&](auto& a, auto& b) { return cell(a) < cell(b); });

  using Tree =
      nanoflann::KDTreeSingleIndexAdaptor<nanoflann::L2_Simple_Adaptor<float, Cloud>, Cloud, 3>;
  std::vector<Point> sums(agents);
  long pairs = 0;
  const auto start = std::chrono::steady_clock::now();
  for (int step = 0; step < steps; ++step) {
    const Tree tree(3, cloud, {24});  // the constructor builds the index
    pairs = 0;
#pragma omp parallel for schedule(dynamic, 1024) reduction(+ : pairs)
    for (int i = 0; i < agents; ++i) {
      OffsetSum result{cloud, cloud.points[i]};
      tree.findNeighbors(result, cloud.points[i].data(), {});
      sums[i] = result.sum;
      pairs += result.seen - 1;
    }
  }
  const std::chrono::duration<double, std::milli> took = std::chrono::steady_clock::now() - start;
  // Using the results keeps the compiler from dropping the work.
  return pairs >= 0 && std::isfinite(sums[0][0]) ? took.count() / steps : NAN;
}

}  // namespace yardsticks
