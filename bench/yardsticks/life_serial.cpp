#include "yardsticks.hpp"

#include <chrono>
#include <cstdint>
#include <random>
#include <vector>

namespace yardsticks {

static void next_row_of_life(const std::uint8_t* up, const std::uint8_t* row,
                             const std::uint8_t* down, std::uint8_t* __restrict out, int size) {
  const auto next = [&](int left, int x, int right) -> std::uint8_t {
    const std::uint8_t around =
        up[left] + up[x] + up[right] + row[left] + row[right] + down[left] + down[x] + down[right];
    return (around | row[x]) == 3 ? 1 : 0;
  };
  out[0] = next(size - 1, 0, 1);
  for (int x = 1; x < size - 1; ++x) out[x] = next(x - 1, x, x + 1);
  out[size - 1] = next(size - 2, size - 1, 0);
}

double life_serial(int size, int steps) {
  const auto start_of = [size](int y) {
    return static_cast<std::size_t>((y + size) % size) * size;
  };
  std::vector<std::uint8_t> now(static_cast<std::size_t>(size) * size), next(now.size());
  std::mt19937 random(1);
  for (std::uint8_t& cell : now) cell = random() % 8 < 3 ? 1 : 0;
  const auto start = std::chrono::steady_clock::now();
  for (int step = 0; step < steps; ++step) {
    for (int y = 0; y < size; ++y)
      next_row_of_life(&now[start_of(y - 1)], &now[start_of(y)], &now[start_of(y + 1)],
                       &next[start_of(y)], size);
    now.swap(next);
    // Nobody reads the result.
    __asm__ volatile("" : : "r"(now.data()) : "memory");
  }
  return std::chrono::duration<double, std::milli>(std::chrono::steady_clock::now() - start)
             .count() /
         steps;
}

}  // namespace yardsticks
