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

template <int N>
struct CloudIn {
  std::vector<std::array<float, N>> points;
  std::size_t kdtree_get_point_count() const { return points.size(); }
  float kdtree_get_pt(std::size_t i, std::size_t axis) const { return points[i][axis]; }
  template <class Box>
  bool kdtree_get_bbox(Box&) const {
    return false;
  }
};

using Cloud = CloudIn<3>;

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

double nanoflann_nearest(int agents, int steps) {
  using Spot = std::array<float, 2>;
  constexpr int with_self = 8;
  std::mt19937 random(1);
  std::uniform_real_distribution<float> place(0, std::sqrt(static_cast<float>(agents)));
  CloudIn<2> cloud{std::vector<Spot>(agents)};
  for (auto& p : cloud.points) p = {place(random), place(random)};
  auto cell = [](const Spot& p) { return std::array{int(p[1] / 2), int(p[0] / 2)}; };
  std::sort(cloud.points.begin(), cloud.points.end(),
            [&](auto& a, auto& b) { return cell(a) < cell(b); });

  using Tree = nanoflann::KDTreeSingleIndexAdaptor<nanoflann::L2_Simple_Adaptor<float, CloudIn<2>>,
                                                   CloudIn<2>, 2>;
  std::vector<Spot> sums(agents);
  double reach = 0;
  const auto start = std::chrono::steady_clock::now();
  for (int step = 0; step < steps; ++step) {
    const Tree tree(2, cloud, {16});
#pragma omp parallel for schedule(dynamic, 1024) reduction(+ : reach)
    for (int i = 0; i < agents; ++i) {
      unsigned found[with_self] = {};
      float squares[with_self] = {};
      tree.knnSearch(cloud.points[i].data(), with_self, found, squares);
      Spot sum{};
      for (const unsigned other : found)
        for (int a = 0; a < 2; ++a) sum[a] += cloud.points[other][a] - cloud.points[i][a];
      sums[i] = sum;
      reach += std::sqrt(squares[with_self - 1]);
    }
  }
  const std::chrono::duration<double, std::milli> took = std::chrono::steady_clock::now() - start;
  return reach > 0 && std::isfinite(sums[0][0]) ? took.count() / steps : NAN;
}

}  // namespace yardsticks
