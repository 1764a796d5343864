#include "split_mix.hpp"
#include "yardsticks.hpp"

#include <chrono>
#include <cmath>
#include <numeric>
#include <vector>

namespace yardsticks {

double wealth_serial(int agents, int size, int steps) {
  struct Trader {
    int x, y, coins, next;  // next on the same cell, or -1
  };
  SplitMix random;
  std::vector<Trader> traders(agents);
  std::vector<int> first(static_cast<std::size_t>(size) * size, -1), order(agents);
  std::iota(order.begin(), order.end(), 0);
  const auto head = [&](int id) -> int& { return first[traders[id].y * size + traders[id].x]; };
  const auto enter = [&](int id) {
    traders[id].next = head(id);
    head(id) = id;
  };
  const auto wrap = [&](int at) { return at < 0 ? at + size : at >= size ? at - size : at; };
  for (int id = 0; id < agents; ++id) {
    traders[id] = {random.below(size), random.below(size), 1, -1};
    enter(id);
  }

  const auto start = std::chrono::steady_clock::now();
  for (int step = 0; step < steps; ++step) {
    for (int i = agents - 1; i > 0; --i) std::swap(order[i], order[random.below(i + 1)]);
    for (const int id : order) {
      Trader& me = traders[id];
      int* link = &head(id);
      while (*link != id) link = &traders[*link].next;
      *link = me.next;
      int way = random.below(8);
      way += way >= 4;
      me.x = wrap(me.x + way % 3 - 1);
      me.y = wrap(me.y + way / 3 - 1);
      enter(id);
      if (me.coins == 0) continue;
      int mate = -1;
      for (int other = me.next, seen = 0; other >= 0; other = traders[other].next) {
        if (random.below(++seen) == 0) mate = other;
      }
      if (mate < 0) continue;
      --me.coins;
      ++traders[mate].coins;
    }
  }
  const std::chrono::duration<double, std::milli> took = std::chrono::steady_clock::now() - start;
  return traders[0].coins >= 0 ? took.count() / steps : NAN;
}

}  // namespace yardsticks
