#include "yardsticks.hpp"

#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>
#include <numeric>
#include <random>
#include <vector>

namespace yardsticks {

/// Particles as columns, sorted into cells that are one radius wide, with a margin of empty cells.
class CellListCloud {
 public:
  CellListCloud(int agents, float width)
      : size_(agents), width_(width), side_(static_cast<int>(width) + 3) {
    std::mt19937 random(1);
    std::uniform_real_distribution<float> place(0, width), speed(-0.02F, 0.02F);
    for (int a = 0; a < 3; ++a) {
      for (int i = 0; i < size_; ++i) {
        at_[a].push_back(place(random));
        velocity_[a].push_back(speed(random));
      }
      sum_[a].resize(size_);
    }
  }

  void sort() {
    std::fill(starts_.begin(), starts_.end(), 0);
#pragma omp parallel for
    for (int i = 0; i < size_; ++i) keys_[i] = cell_of(i);
    for (int i = 0; i < size_; ++i) ++starts_[keys_[i] + 2];
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    for (int i = 0; i < size_; ++i) order_[starts_[keys_[i] + 1]++] = i;
    for (auto* columns : {&at_, &velocity_}) {
      for (std::vector<float>& column : *columns) {
#pragma omp parallel for
        for (int i = 0; i < size_; ++i) spare_[i] = column[order_[i]];
        column.swap(spare_);
      }
    }
  }

  /// Three cells along x are one run, and the loop over it has no branch.
  void see() {
    const float *x = at_[0].data(), *y = at_[1].data(), *z = at_[2].data();
#pragma omp parallel for schedule(dynamic, 1024)
    for (int i = 0; i < size_; ++i) {
      float sum_x = 0, sum_y = 0, sum_z = 0;
      int count = -1;
      for (int row = 0, cell = cell_of(i); row < 9; ++row) {
        const int middle = cell + ((row / 3 - 1) * side_ + row % 3 - 1) * side_;
        for (int j = starts_[middle - 1], end = starts_[middle + 2]; j < end; ++j) {
          const float dx = x[j] - x[i], dy = y[j] - y[i], dz = z[j] - z[i];
          const int near = static_cast<int>(dx * dx + dy * dy + dz * dz < 1);
          count += near;
          sum_x += static_cast<float>(near) * dx;
          sum_y += static_cast<float>(near) * dy;
          sum_z += static_cast<float>(near) * dz;
        }
      }
      counts_[i] = count;
      sum_[0][i] = sum_x;
      sum_[1][i] = sum_y;
      sum_[2][i] = sum_z;
    }
  }

  void bounce() {
    for (int a = 0; a < 3; ++a) {
      float *at = at_[a].data(), *velocity = velocity_[a].data();
      const float wall = width_;
#pragma omp parallel for simd
      for (int i = 0; i < size_; ++i) {
        const float to = at[i] + velocity[i];
        at[i] = to < 0 ? -to : to > wall ? 2 * wall - to : to;
        velocity[i] = at[i] == to ? velocity[i] : -velocity[i];
      }
    }
  }

  /// Using the results keeps the compiler from dropping the work.
  bool is_sound() const { return counts_[0] >= 0 && std::isfinite(sum_[0][0]); }

 private:
  int cell_of(int i) const {
    const auto along = [&](int a) { return static_cast<int>(at_[a][i]) + 1; };
    return (along(2) * side_ + along(1)) * side_ + along(0);
  }

  int size_;
  float width_;
  int side_;
  std::array<std::vector<float>, 3> at_, velocity_, sum_;
  std::vector<float> spare_ = std::vector<float>(size_);
  std::vector<int> keys_ = std::vector<int>(size_), order_ = keys_, counts_ = keys_,
                   starts_ = std::vector<int>(side_ * side_ * side_ + 2);
};

double cell_list_pass(int agents, float width, int steps) {
  CellListCloud cloud(agents, width);
  cloud.sort();
  const auto start = std::chrono::steady_clock::now();
  for (int step = 0; step < steps; ++step) {
    cloud.sort();
    cloud.see();
    cloud.bounce();
  }
  const std::chrono::duration<double, std::milli> took = std::chrono::steady_clock::now() - start;
  return cloud.is_sound() ? took.count() / steps : NAN;
}

}  // namespace yardsticks
