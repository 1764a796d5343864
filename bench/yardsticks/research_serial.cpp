#include "split_mix.hpp"
#include "yardsticks.hpp"

#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>
#include <cstdint>

namespace yardsticks {
namespace {

struct Triple {
  float x = 0, y = 0, z = 0;

  Triple operator+(Triple other) const { return {x + other.x, y + other.y, z + other.z}; }
  Triple operator-(Triple other) const { return {x - other.x, y - other.y, z - other.z}; }
  Triple operator*(float factor) const { return {x * factor, y * factor, z * factor}; }
  float dot(Triple other) const { return x * other.x + y * other.y + z * other.z; }
};

Triple triple_of(int x, int y, int z) {
  return {static_cast<float>(x), static_cast<float>(y), static_cast<float>(z)};
}

/// After two steps that are not timed. `result` keeps the work from being dropped.
template <class Step>
double ms_for_each(int steps, const void* result, const Step& step) {
  step();
  step();
  const auto start = std::chrono::steady_clock::now();
  for (int i = 0; i < steps; ++i) step();
  __asm__ volatile("" : : "r"(result) : "memory");
  return std::chrono::duration<double, std::milli>(std::chrono::steady_clock::now() - start)
             .count() /
         steps;
}

/// Sorts particles into cells as wide as the range, and meets each pair of neighbouring cells once.
template <class Particle>
class CellList {
 public:
  CellList(Triple extent, float range)
      : range_(range),
        nx_(count(extent.x)),
        ny_(count(extent.y)),
        nz_(count(extent.z)),
        starts_(static_cast<std::size_t>(nx_) * ny_ * nz_ + 2) {}

  void sort(std::vector<Particle>& all) {
    std::fill(starts_.begin(), starts_.end(), 0);
    sorted_.resize(all.size());
    for (const Particle& each : all) ++starts_[cell(each.pos) + 2];
    for (std::size_t i = 2; i < starts_.size(); ++i) starts_[i] += starts_[i - 1];
    for (const Particle& each : all) sorted_[starts_[cell(each.pos) + 1]++] = each;
    all.swap(sorted_);
  }

  /// Calls meet(j) for the later candidates of the particle i.
  template <class Meet>
  void for_each_later(int i, Triple pos, const Meet& meet) const {
    const int own = cell(pos), plane = nx_ * ny_;
    for (const int row : {0, nx_, plane - nx_, plane, plane + nx_}) {
      for (int j = row == 0 ? i + 1 : starts_[own + row - 1], end = starts_[own + row + 2]; j < end;
           ++j)
        meet(j);
    }
  }

 private:
  int count(float length) const { return static_cast<int>(length / range_) + 3; }
  int cell(Triple pos) const {
    const auto along = [&](float at, int size) {
      return std::clamp(static_cast<int>(at / range_) + 1, 1, size - 2);
    };
    return (along(pos.z, nz_) * ny_ + along(pos.y, ny_)) * nx_ + along(pos.x, nx_);
  }

  float range_;
  int nx_, ny_, nz_;
  std::vector<int> starts_;
  std::vector<Particle> sorted_;
};

/// The outermost voxels keep their value.
void sweep_lines(std::vector<float>& values, const std::vector<float>& pivots, float r, int along,
                 int across, int plane) {
  const int n = static_cast<int>(pivots.size());
  for (int k = 1; k < n - 1; ++k) {
    float* u = &values[static_cast<std::size_t>(k) * plane];
    for (int i = 1; i < n - 1; ++i) {
      for (int j = 1, at = i * along + across; j < n - 1; ++j, at += across)
        u[at] = (u[at] + r * u[at - along]) * pivots[i];
    }
    for (int i = n - 2; i > 0; --i) {
      for (int j = 1, at = i * along + across; j < n - 1; ++j, at += across)
        u[at] += r * pivots[i] * u[at + along];
    }
  }
}

/// With a quick hash for its random numbers, so that both loops vectorise.
__attribute__((noinline)) void infect_row(const std::uint8_t* __restrict cells,
                                          const float* __restrict load,
                                          std::uint8_t* __restrict new_cells,
                                          float* __restrict new_load, std::int64_t n,
                                          std::uint32_t key) {
  const std::int64_t plane = n * n;
  std::fill(new_cells, new_cells + n, 0);
  for (const std::int64_t z : {-plane, std::int64_t{0}, plane}) {
    const std::uint8_t *low = cells + z - n, *middle = cells + z, *high = cells + z + n;
    for (std::int64_t x = 1; x < n - 1; ++x) {
      new_cells[x] += (low[x - 1] & 1) + (low[x] & 1) + (low[x + 1] & 1) + (middle[x - 1] & 1) +
                      (middle[x] & 1) + (middle[x + 1] & 1) + (high[x - 1] & 1) + (high[x] & 1) +
                      (high[x + 1] & 1);
    }
  }
  for (std::int64_t x = 1; x < n - 1; ++x) {
    std::uint32_t bits = (static_cast<std::uint32_t>(x) + key) * 0x85EBCA6BU;
    bits = (bits ^ bits >> 15) * 0xC2B2AE35U;
    const float roll =
        static_cast<float>(static_cast<std::int32_t>((bits ^ bits >> 13) >> 8)) * 0x1p-24F;
    const int me = cells[x];
    const auto healthy = static_cast<float>(1 - ((me + 1) >> 1)),
               infected = static_cast<float>(me & 1);
    const float risk =
        healthy * (0.002F * static_cast<float>(new_cells[x]) + 0.01F * load[x]) + 0.1F * infected;
    new_cells[x] = static_cast<std::uint8_t>(me + (roll < risk ? 1 : 0));
    const float around =
        load[x - 1] + load[x + 1] + load[x - n] + load[x + n] + load[x - plane] + load[x + plane];
    new_load[x] = 0.3F * load[x] + 0.1F * around + infected;
  }
}

}  // namespace

double tumour_serial(float radius, float margin, int steps) {
  struct Cell {
    Triple pos;
    float radius, crowding;
  };
  struct Force {
    Triple velocity;
    float crowding = 0;
  };
  constexpr float voxel = 20, r = 1e5F * 0.01F / (voxel * voxel);
  const auto n = static_cast<int>(std::ceil(2 * (radius + margin) / voxel)),
             most = static_cast<int>(radius / 10.6F);
  const Triple box = triple_of(n, n, n) * voxel;
  SplitMix random;
  std::vector<Cell> cells;
  for (int z = -most; z <= most; ++z) {
    for (int y = -most; y <= most; ++y) {
      for (int x = -most + ((most + y + z) & 1); x <= most; x += 2) {
        const Triple at = triple_of(x, y, z) * 10.6F;
        if (at.dot(at) < radius * radius)
          cells.push_back({at + box * 0.5F, 7 + static_cast<float>(random.below(141)) / 100, 0});
      }
    }
  }
  std::vector<float> oxygen(static_cast<std::size_t>(n) * n * n, 38), kept(oxygen.size()),
      pivots(n);
  for (int i = 1; i < n; ++i) pivots[i] = 1 / (1 + 2 * r - r * r * pivots[i - 1]);
  std::vector<Force> forces;
  CellList<Cell> list(box, 2.5F * 8.41F);
  return ms_for_each(steps, oxygen.data(), [&] {
    std::fill(kept.begin(), kept.end(), 0.F);
    for (const Cell& cell : cells) {
      const Triple at = cell.pos * (1 / voxel);
      kept[(static_cast<int>(at.z) * n + static_cast<int>(at.y)) * n + static_cast<int>(at.x)] +=
          20 * 4.18879F / (voxel * voxel * voxel) * cell.radius * cell.radius * cell.radius;
    }
    for (float& share : kept) share = 1 / (1 + 0.01F * share);
    for (int sub = 0; sub < 10; ++sub) {
      for (std::size_t i = 0; i < oxygen.size(); ++i) oxygen[i] *= kept[i];
      sweep_lines(oxygen, pivots, r, 1, n, n * n);
      sweep_lines(oxygen, pivots, r, n, 1, n * n);
      sweep_lines(oxygen, pivots, r, n * n, 1, n);
    }
    list.sort(cells);
    forces.assign(cells.size(), {});
    for (int i = 0; i < std::ssize(cells); ++i) {
      const Cell me = cells[i];
      Force own = forces[i];
      list.for_each_later(i, me.pos, [&](int j) {
        const Triple offset = cells[j].pos - me.pos;
        const float square = offset.dot(offset), contact = me.radius + cells[j].radius;
        if (square >= 1.5625F * contact * contact) return;
        const float distance = std::max(std::sqrt(square), 1e-5F), apart = distance / contact;
        const float overlap = std::max(1 - apart, 0.F), grip = 1 - 0.8F * apart;
        const Triple push = offset * ((0.4F * grip * grip - 10 * overlap * overlap) / distance);
        own = {own.velocity + push, own.crowding + overlap * overlap};
        forces[j] = {forces[j].velocity - push, forces[j].crowding + overlap * overlap};
      });
      cells[i] = {me.pos + own.velocity * 0.1F, me.radius, own.crowding};
    }
  });
}

double fluid_serial(int across, int steps) {
  struct Drop {
    Triple pos, v;
    float compression, pressure;
  };
  struct Change {
    Triple acceleration;
    float rate = 0;
  };
  const float spacing = 1 / static_cast<float>(across), support = 2.4F * spacing, dt = spacing / 80;
  const float steepness = 66.845F / 13.824F / (support * support), viscosity = support;
  std::vector<Drop> drops;
  for (int i = 0; i < 2 * across * across * across; ++i) {
    const Triple pos = (triple_of(i % across, i / across / across, i / across % across) +
                        Triple{0.5F, 0.5F, 0.5F}) *
                       spacing;
    drops.push_back({pos, {}, (2 - pos.y) / 400, 2 - pos.y});
  }
  const auto on_wall = [&](float distance) {
    const float q = std::clamp(distance / support, 0.F, 1.F), rest = 1 - q;
    return 1.5F / support * rest * rest * rest * rest * rest * (1 + q * (5 + 8 * q));
  };
  std::vector<Change> changes;
  CellList<Drop> list({5, 2.5F, 1}, support);
  return ms_for_each(steps, &drops, [&] {
    list.sort(drops);
    changes.assign(drops.size(), {});
    for (int i = 0; i < std::ssize(drops); ++i) {
      Drop me = drops[i];
      Change own = changes[i];
      list.for_each_later(i, me.pos, [&](int j) {
        const Triple offset = drops[j].pos - me.pos;
        const float square = offset.dot(offset);
        if (square >= support * support) return;
        const float rest = 1 - std::sqrt(square) * (1 / support),
                    slope = steepness * rest * rest * rest;
        const float closing = (me.v - drops[j].v).dot(offset);
        const float friction =
            viscosity * std::max(closing, 0.F) / (square + 0.01F * spacing * spacing);
        const Triple push = offset * ((me.pressure + drops[j].pressure + friction) * slope);
        own = {own.acceleration - push, own.rate + closing * slope};
        changes[j] = {changes[j].acceleration + push, changes[j].rate + closing * slope};
      });
      const Triple walls{on_wall(me.pos.x) - on_wall(5 - me.pos.x), on_wall(me.pos.y),
                         on_wall(me.pos.z) - on_wall(1 - me.pos.z)};
      own.rate -= 2 * me.v.dot(walls);
      me.v = me.v + (own.acceleration + walls * (2 * me.pressure) - Triple{0, 1, 0}) * dt;
      me.pos = me.pos + me.v * dt;
      me.compression += dt * own.rate;
      me.pressure = 400 * std::max(me.compression + dt * own.rate, 0.F);
      drops[i] = me;
    }
  });
}

double springs_serial(int side, int steps) {
  struct Grain {
    Triple pos, v;
  };
  struct Spring {
    int from, to;
    float rest;
  };
  std::vector<Grain> grains;
  std::vector<Spring> springs;
  for (int i = 0; i < side * side * side; ++i) {
    const std::array<int, 3> at{i % side, i / side % side, i / side / side};
    grains.push_back({triple_of(at[0], at[1], at[2]), {0.005F * static_cast<float>(at[0]), 0, 0}});
    for (int k = 14; k < 27; ++k) {
      const Triple way = triple_of(k % 3 - 1, k / 3 % 3 - 1, k / 9 - 1);
      const int x = at[0] + k % 3 - 1, y = at[1] + k / 3 % 3 - 1, z = at[2] + k / 9 - 1;
      if (way.dot(way) < 3 && std::min(x, y) >= 0 && std::max({x, y, z}) < side)
        springs.push_back({i, (z * side + y) * side + x, std::sqrt(way.dot(way))});
    }
  }
  return ms_for_each(steps, grains.data(), [&] {
    std::size_t kept = 0;
    for (const Spring spring : springs) {
      const Triple offset = grains[spring.to].pos - grains[spring.from].pos;
      const float distance = std::sqrt(offset.dot(offset));
      if (distance >= 1.02F * spring.rest) continue;
      springs[kept++] = spring;
      const Triple pull = offset * (0.1F * (1 - spring.rest / distance));
      grains[spring.from].v = grains[spring.from].v + pull;
      grains[spring.to].v = grains[spring.to].v - pull;
    }
    springs.resize(kept);
    for (Grain& grain : grains) grain.pos = grain.pos + grain.v * 0.1F;
  });
}

double infection_serial(int side, int steps) {
  const std::int64_t n = side, plane = n * n;
  std::vector<std::uint8_t> tissue(plane * n), next_tissue(tissue.size());
  std::vector<float> virus(tissue.size()), next_virus(tissue.size());
  SplitMix random;
  for (std::uint8_t& cell : tissue) cell = random.below(100) == 0 ? 1 : 0;
  std::uint32_t day = 0;
  return ms_for_each(steps, &tissue, [&] {
    const std::uint32_t key = ++day * 0x9E3779B9U;
    for (std::int64_t z = 1; z < n - 1; ++z) {
      for (std::int64_t row = z * plane + n; row < (z + 1) * plane - n; row += n)
        infect_row(&tissue[row], &virus[row], &next_tissue[row], &next_virus[row], n,
                   key + static_cast<std::uint32_t>(row));
    }
    tissue.swap(next_tissue);
    virus.swap(next_virus);
  });
}

}  // namespace yardsticks
