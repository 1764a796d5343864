#include "warp.hpp"

#include <algorithm>
#include <cstring>

#include "lanes.hpp"

namespace simgpu {
namespace {

constexpr int full_patience = 1 << 16;
constexpr int repeated_poll_cost = full_patience / 16;
constexpr u64 idle_turn_limit = 1 << 21;

}  // namespace

/// Registers and stacks. The next warp to start takes the last one given back, still in the cache.
struct Warp::Storage {
  struct alignas(64) Row {
    u64 lanes[warp_size];
  };
  const Kernel* prepared_for = nullptr;
  std::vector<Row> rows;
  std::vector<u32> predicates;
  std::vector<u8> stacks;

  static std::vector<Storage*>& spare() {
    static auto& list = *new std::vector<Storage*>;
    return list;
  }

  void prepare(const Kernel& kernel) {
    if (std::exchange(prepared_for, &kernel) == &kernel) return;
    rows.resize(std::max<u64>(rows.size(), kernel.rows));
    predicates.resize(kernel.predicates / 2);
    stacks.resize(std::max<u64>(stacks.size(), u64{kernel.stack_bytes} * warp_size));
    predicates[always] = ~0U;
    for (const auto& [row, value] : kernel.constants) std::ranges::fill(rows[row].lanes, value);
  }
};

Warp::Warp(Block& owner, u32 number, u32 lanes)
    : block(owner),
      launch(owner.launch),
      kernel(launch.kernel),
      counts(*kernel.counts),
      index(number),
      alive_(~0U >> (warp_size - lanes)) {}

void Warp::start() {
  auto& spare = Storage::spare();
  if (spare.empty()) spare.push_back(new Storage);
  storage_ = spare.back();
  spare.pop_back();
  storage_->prepare(kernel);
  rows_ = storage_->rows[0].lanes;
  predicates_ = storage_->predicates.data();
  stacks_ = storage_->stacks.data();
  for (const Special& special : kernel.specials) {
    for (u32 lane = 0; lane < warp_size; ++lane)
      row(special.row)[lane] = special.value(*this, lane);
  }
  const Routine& entry = kernel.routines[0];
  std::ranges::fill(stack_top_, entry.frame_bytes);
  if (entry.frame_bytes > 0) {
    for (const u32 lane : Lanes{alive_}) fill_with_rubbish(local(lane, 0, 0), entry.frame_bytes);
  }
  patience_ = full_patience;
  if (kernel.routines.size() > 1) frames_.resize(warp_size);
  make_ready(entry.entry, alive_);
}

bool Warp::take_turn() {
  if (finished()) return false;
  if (!storage_) start();
  if (ready_.empty()) return false;
  branches_left_ = settings().seed ? 1 + random_bits() % 16 : INT64_MAX;
  while (!ready_.empty() && branches_left_ > 0) {
    const Path path = ready_.back();
    ready_.pop_back();
    follow(path);
  }
  // Spinning paths stay aside until the others can go no further, even if that takes many turns.
  if (ready_.empty()) {
    for (const Path& path : spinning_) make_ready(path.position, path.mask);
    spinning_.clear();
  }
  if (finished()) Storage::spare().push_back(storage_);
  return true;
}

void Warp::make_ready(u32 position, u32 mask) {
  if (!mask) return;
  auto at = ready_.end();
  while (at != ready_.begin() && at[-1].position < position) --at;
  if (at != ready_.begin() && at[-1].position == position) {
    at[-1].mask |= mask;
  } else {
    ready_.insert(at, {position, mask});
  }
}

/// Runs a path until it splits, waits, ends or catches up with another.
void Warp::follow(Path path) {
  const Instruction* const code = kernel.code.data();
  const u32 mask = path.mask;
  const u32 next_path = ready_.empty() ? ~0U : ready_.back().position;
  u32 position = path.position, on = 0;
  u64 executed = 0;
  const Instruction* stop = nullptr;
  while (position < next_path) {
    const Instruction& in = code[position];
    executed += in.counted;
    on = mask & predicate(in.guard);
    if (!on) {
      ++position;
    } else if (in.flow == Flow::Next) {
      in.run(*this, in, on);
      ++position;
    } else if (in.flow == Flow::Branch && on == mask && in.offset > position) {
      position = in.offset;
    } else {
      stop = &in;
      break;
    }
  }
  counts.instructions += executed;
  counts.lane_instructions += executed * std::popcount(mask);
  --branches_left_;
  if (!stop) return make_ready(position, mask);

  make_ready(position + 1, mask & ~on);
  switch (stop->flow) {
    case Flow::Branch:
      if (stop->offset > position || --patience_ > 0) return make_ready(stop->offset, on);
      if (++launch.idle_turns > idle_turn_limit) {
        fault(*stop, first_lane(on), "no progress: threads spin on memory that nothing changes");
      }
      patience_ = full_patience;
      return spinning_.push_back({u32(stop->offset), on});
    case Flow::Collective:
      for (const u32 lane : Lanes{on}) gathering_at_[lane] = position;
      gathering_ |= on;
      return complete_collectives();
    case Flow::Call:
      for (const u32 lane : Lanes{on}) enter(position, lane);
      return;
    case Flow::Return:
      for (const u32 lane : Lanes{on}) leave(lane);
      return;
    case Flow::Barrier: return join_barrier(position, on);
    default: return end_lanes(on);
  }
}

void Warp::note_poll(u64 fingerprint) {
  if (std::ranges::count(recent_polls_, fingerprint)) {
    patience_ = std::max(0, patience_ - repeated_poll_cost);
  } else {
    recent_polls_[poll_count_++ % std::size(recent_polls_)] = fingerprint;
  }
}

void Warp::end_lanes(u32 mask) {
  alive_ &= ~mask;
  complete_collectives();
  block.end_threads(std::popcount(mask));
}

/// A collective runs once every living lane that it names waits at one of the same kind, which need
/// not be the same instruction.
void Warp::complete_collectives() {
  const auto members_of = [&](u32 lane) { return u32(row(joined_at(lane).operand[5])[lane]); };
  for (u32 open = gathering_; open;) {
    const u32 leader = first_lane(open), members = members_of(leader);
    const Instruction& in = joined_at(leader);
    if (!(members >> leader & 1)) {
      fault(in, leader, format("the thread is not in its own member mask 0x%08x", members));
    }
    u32 present = 0, beside_leader = 0;
    for (const u32 lane : Lanes{open & members}) {
      const Instruction& own = joined_at(lane);
      present |= u32{own.run == in.run && own.mode == in.mode && members_of(lane) == members}
                 << lane;
      beside_leader |= u32{&own == &in} << lane;
    }
    open &= ~present;
    if (present != (members & alive_)) continue;
    in.run(*this, in, present);
    gathering_ &= ~present;
    make_ready(gathering_at_[leader] + 1, present & beside_leader);
    for (const u32 lane : Lanes{present & ~beside_leader}) {
      make_ready(gathering_at_[lane] + 1, 1U << lane);
    }
  }
}

/// Operands: the result, the barrier, the number of threads, and the vote.
void Warp::join_barrier(u32 position, u32 mask) {
  const Instruction& in = kernel.code[position];
  const u32 lane = first_lane(mask), barrier = row(in.operand[1])[lane];
  if (barrier >= 16) fault(in, lane, format("there is no barrier %u", barrier));
  if (BarrierMode(in.mode) == BarrierMode::Arrive) {
    make_ready(position + 1, mask);
  } else {
    at_barrier_.push_back({barrier, {position, mask}});
  }
  block.arrive(barrier, row(in.operand[2])[lane], std::popcount(mask),
               std::popcount(mask & predicate(in.operand[3])));
}

void Warp::leave_barrier(u32 barrier, u32 arrived, u32 votes) {
  for (const auto& [waited_for, path] : at_barrier_) {
    if (waited_for != barrier) continue;
    const Instruction& in = kernel.code[path.position];
    const auto mode = BarrierMode(in.mode);
    if (mode == BarrierMode::Count) {
      write_row(row(in.operand[0]), path.mask, [&](u32) { return votes; });
    } else if (mode != BarrierMode::Sync) {
      const bool result = mode == BarrierMode::All ? votes == arrived : votes > 0;
      set_predicate(in.operand[0], path.mask, -u32{result});
    }
    make_ready(path.position + 1, path.mask);
  }
  std::erase_if(at_barrier_, [&](const auto& waiter) { return waiter.first == barrier; });
}

/// Each routine has rows of its own, so only a recursive call has registers to save.
void Warp::enter(u32 position, u32 lane) {
  const Instruction& in = kernel.code[position];
  const Call& call = kernel.calls[in.offset];
  const u64 target = row(call.target_row)[lane];
  const auto routine = std::ranges::find_if(
      kernel.routines, [&](const Routine& r) { return r.function->address() == target; });
  if (routine == kernel.routines.end() || routine->parameters.size() != call.arguments.size() ||
      routine->results.size() != call.results.size()) {
    fault(in, lane, format("call of 0x%lx, which is no device function of that form", target));
  }
  Frame frame{&*routine, position, stack_top_[lane]};
  stack_top_[lane] += routine->frame_bytes;
  if (stack_top_[lane] > kernel.stack_bytes || frames_[lane].size() > 1024) {
    fault(in, lane, "stack overflow");
  }
  if (std::ranges::count(frames_[lane], frame.routine, &Frame::routine)) {
    for (u32 r = routine->first_row; r < routine->end_row; ++r) frame.saved.push_back(row(r)[lane]);
    for (u32 p = routine->first_predicate; p < routine->end_predicate; p += 2) {
      frame.saved.push_back(predicate(p));
    }
  }
  u8* const stack = local(lane, 0, 0);
  fill_with_rubbish(stack + frame.base, routine->frame_bytes);
  for (u32 i = 0; i < call.arguments.size(); ++i) {
    const Slot from = call.arguments[i], to = routine->parameters[i];
    std::memcpy(stack + frame.base + to.offset, stack + row(call.frame_row)[lane] + from.offset,
                std::min(from.bytes, to.bytes));
  }
  row(routine->frame_row)[lane] = frame.base;
  frames_[lane].push_back(std::move(frame));
  make_ready(routine->entry, 1U << lane);
}

void Warp::leave(u32 lane) {
  const Frame& frame = frames_[lane].back();
  const Routine& routine = *frame.routine;
  const Call& call = kernel.calls[kernel.code[frame.call_position].offset];
  if (!frame.saved.empty()) {
    auto saved = frame.saved.begin();
    for (u32 r = routine.first_row; r < routine.end_row; ++r) row(r)[lane] = *saved++;
    for (u32 p = routine.first_predicate; p < routine.end_predicate; p += 2) {
      set_predicate(p, 1U << lane, *saved++);
    }
  }
  u8* const stack = local(lane, 0, 0);
  for (u32 i = 0; i < call.results.size(); ++i) {
    const Slot from = routine.results[i], to = call.results[i];
    std::memcpy(stack + row(call.frame_row)[lane] + to.offset, stack + frame.base + from.offset,
                std::min(from.bytes, to.bytes));
  }
  stack_top_[lane] = frame.base;
  make_ready(frame.call_position + 1, 1U << lane);
  frames_[lane].pop_back();
}

Triple Warp::thread_index(u32 lane) const {
  const u32 number = index * warp_size + lane, rest = number / launch.block[0];
  return {number % launch.block[0], rest % launch.block[1], rest / launch.block[1]};
}

void Warp::report_wait(const std::string& what) const {
  if (gathering_) fault(joined_at(first_lane(gathering_)), first_lane(gathering_), what);
  for (const auto& [barrier, path] : at_barrier_) {
    fault(kernel.code[path.position], first_lane(path.mask), what);
  }
}

void Warp::fault(const Instruction& in, u32 lane, const std::string& what) const {
  const Triple thread = thread_index(lane);
  fail(format("%s\n  in kernel %s\n  block (%u,%u,%u), thread (%u,%u,%u), at %s:%u", what.c_str(),
              kernel.name.c_str(), block.index[0], block.index[1], block.index[2], thread[0],
              thread[1], thread[2], kernel.module->code.ptx_file.c_str(), in.line));
}

}  // namespace simgpu
