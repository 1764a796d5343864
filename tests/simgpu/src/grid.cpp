// Decides which block and which warp runs next.
#include <algorithm>
#include <list>
#include <numeric>

#include "warp.hpp"

namespace simgpu {
namespace {

/// The numbers below `count`: in order, or shuffled if there is a seed.
template <class T>
std::vector<T> running_order(u64 count) {
  std::vector<T> order(count);
  std::iota(order.begin(), order.end(), T{});
  if (settings().seed) {
    for (u64 i = count; i > 1; --i) std::swap(order[i - 1], order[random_bits() % i]);
  }
  return order;
}

}  // namespace

u32 resident_blocks(const Kernel& kernel, u32 threads_per_block, u32 dynamic_shared_bytes) {
  const u32 threads = round_up(threads_per_block, warp_size);
  const u32 shared = shared_origin + kernel.static_shared_bytes + dynamic_shared_bytes;
  return std::min({limits::blocks_per_multiprocessor, limits::threads_per_multiprocessor / threads,
                   limits::registers / (threads * kernel.registers),
                   limits::shared_bytes_per_multiprocessor / shared});
}

Block::Block(Launch& owner, u64 number)
    : launch(owner),
      index{u32(number % owner.grid[0]), u32(number / owner.grid[0] % owner.grid[1]),
            u32(number / owner.grid[0] / owner.grid[1])},
      shared(owner.kernel.static_shared_bytes + owner.dynamic_shared_bytes),
      alive_(owner.threads_per_block()) {
  fill_with_rubbish(shared.data(), shared.size());
  warps_.reserve(round_up(alive_, warp_size) / warp_size);
  for (u32 first = 0; first < alive_; first += warp_size) {
    warps_.emplace_back(*this, first / warp_size, std::min(warp_size, alive_ - first));
  }
}

void Block::take_turn() {
  bool any_ran = false;
  for (const u32 warp : running_order<u32>(warps_.size())) any_ran |= warps_[warp].take_turn();
  if (any_ran) return;
  for (const Warp& warp : warps_) warp.report_wait("deadlock: the threads waited for never come");
}

void Block::arrive(u32 barrier, u32 expected, u32 threads, u32 votes) {
  barriers_[barrier].expected = expected;
  barriers_[barrier].arrived += threads;
  barriers_[barrier].votes += votes;
  open_if_full(barrier);
}

void Block::end_threads(u32 threads) {
  alive_ -= threads;
  launch.idle_turns = 0;
  for (u32 barrier = 0; barrier < barriers_.size(); ++barrier) open_if_full(barrier);
}

void Block::open_if_full(u32 barrier) {
  const Barrier state = barriers_[barrier];
  if (!state.arrived || state.arrived < (state.expected ? state.expected : alive_)) return;
  barriers_[barrier] = {};
  for (Warp& warp : warps_) warp.leave_barrier(barrier, state.arrived, state.votes);
}

/// One block runs at a time, or a few in turns if there is a seed. Whenever threads spin, another
/// block starts, while the device has room, in case it is the one that they wait for.
void run(Launch& launch) {
  const u64 blocks = u64{launch.grid[0]} * launch.grid[1] * launch.grid[2];
  const std::vector<u64> order = running_order<u64>(settings().seed ? blocks : 0);
  const u32 each =
      resident_blocks(launch.kernel, launch.threads_per_block(), launch.dynamic_shared_bytes);
  const u64 room = std::max<u64>(1, settings().multiprocessors * each);
  const u64 usual = settings().seed ? 4 : 1;
  std::list<Block> resident;
  bool spinning = false;
  for (u64 started = 0; started < blocks || !resident.empty();) {
    const u64 wanted = std::min(room, spinning ? resident.size() + 1 : usual);
    for (; started < blocks && resident.size() < wanted; ++started) {
      resident.emplace_back(launch, order.empty() ? started : order[started]);
    }
    const u64 idle_before = launch.idle_turns;
    for (Block& block : resident) block.take_turn();
    spinning = launch.idle_turns > idle_before;
    resident.remove_if([](const Block& block) { return block.finished(); });
  }
}

}  // namespace simgpu
