// Loads, stores and atomics, with the checks and the counts that go with them.
#include <algorithm>
#include <cstring>

#include "floats.hpp"
#include "memory.hpp"

namespace simgpu {
namespace {

// Operands: up to four values, then the row that holds the address.
constexpr u32 address_operand = 4;
// Instruction::mode, for a load: whether it is the kind that a spin loop would use.
constexpr u32 polls = 1;

const char* name_of(Space space) {
  constexpr const char* names[] = {"generic", "global",    "constant", "shared",
                                   "local",   "parameter", "parameter"};
  return names[u32(space)];
}

u8* within(std::vector<u8>& memory, u64 offset, u32 bytes) {
  return offset < memory.size() && offset + bytes <= memory.size() ? &memory[offset] : nullptr;
}

[[gnu::always_inline]] inline u8* find(Warp& warp, const Memory& memory, u32 lane, Space space,
                                       u64 address, u32 bytes) {
  switch (space) {
    case Space::Shared: return within(warp.block.shared, u32(address - shared_origin), bytes);
    case Space::Param: return within(warp.launch.parameters, address, bytes);
    case Space::Local:
    case Space::CallParam: return warp.local(lane, address, bytes);
    default: return memory.find(address, bytes);
  }
}

[[noreturn]] void report(Warp& warp, const Instruction& in, u32 lane, Space space, u64 address,
                         u32 bytes, const char* verb) {
  std::string where = "outside the thread's stack";
  if (space == Space::Global || space == Space::Const) {
    where = Memory::instance().describe(address);
  } else if (space == Space::Shared) {
    where = format("offset %d in the block's %zu bytes", i32(address - shared_origin),
                   warp.block.shared.size());
  } else if (space == Space::Param) {
    where = format("in %zu bytes of parameters", warp.launch.parameters.size());
  }
  const bool exists = find(warp, Memory::instance(), lane, space, address, bytes);
  if (exists && (space == Space::Local || space == Space::CallParam)) where = "on the stack";
  warp.fault(in, lane,
             format("%s %s %s of %u bytes at 0x%lx: %s", exists ? "misaligned" : "invalid",
                    name_of(space), verb, bytes, address, where.c_str()));
}

/// One warp instruction's use of memory: where each lane's bytes are.
class Access {
 public:
  enum Kind { Load, Store, Atomic };

  Access(Warp& warp, const Instruction& in, u32 mask, u32 bytes, Kind kind) {
    constexpr const char* verbs[] = {"load", "store", "atomic"};
    const Memory& memory = Memory::instance();
    const u64* base = warp.row(in.operand[address_operand]);
    const Space stated = in.space;
    const u64 offset = in.offset;
    u32 local = 0;
    for (const u32 lane : Lanes{mask}) {
      u64 address = base[lane] + offset;
      Space space = stated;
      if (space == Space::Generic) address -= window(space = space_of(address));
      at[lane] = find(warp, memory, lane, space, address, bytes);
      if (!at[lane] || address & (bytes - 1)) [[unlikely]] {
        report(warp, in, lane, space, address, bytes, verbs[kind]);
      }
      if ((space == Space::Param && kind != Load) || (space == Space::Local && kind == Atomic)) {
        warp.fault(in, lane, format("%s memory allows no %s", name_of(space), verbs[kind]));
      }
      global |= u32{space == Space::Global} << lane;
      local += space == Space::Local;
    }
    warp.counts.local_bytes += local * bytes;
    if (global && settings().counting()) count_global(warp.counts, bytes);
  }

  /// Changes whenever a lane's address or the value there does.
  u64 fingerprint(u32 mask, u32 bytes) const {
    u64 sum = 0;
    for (const u32 lane : Lanes{mask}) {
      u64 value = 0;
      std::memcpy(&value, at[lane], std::min(bytes, 8U));
      sum = ((sum ^ reinterpret_cast<u64>(at[lane])) * 0x9e3779b97f4a7c15) + value;
    }
    return sum;
  }

  u8* at[warp_size];
  u32 global = 0;  ///< the lanes whose address is in global memory

 private:
  void count_global(Counts& counts, u32 bytes) const {
    u64 sectors[warp_size], highest = 0;
    u32 count = 0;
    for (const u32 lane : Lanes{global}) {
      const u64 sector = reinterpret_cast<u64>(at[lane]) / 32;
      if (sector > highest || !std::count(sectors, sectors + count, sector))
        sectors[count++] = sector;
      highest = std::max(highest, sector);
    }
    counts.global_requests += 1;
    counts.global_sectors += count;
    counts.global_bytes += std::popcount(global) * bytes;
  }
};

/// The order in which a warp's lanes write is unspecified, so a seed varies it.
template <class F>
void in_writing_order(u32 mask, F write) {
  if (!settings().seed) {
    for (const u32 lane : Lanes{mask}) write(lane);
    return;
  }
  const u32 twist = random_bits() % warp_size;
  for (u32 i = 0; i < warp_size; ++i) {
    if (mask >> (i ^ twist) & 1) write(i ^ twist);
  }
}

template <class T>
T read(const u8* at) {
  T value;
  std::memcpy(&value, at, sizeof value);
  return value;
}

template <class T>
void write(u8* at, T value) {
  std::memcpy(at, &value, sizeof value);
}

template <class T, u32 count>
void load(Warp& warp, const Instruction& in, u32 mask) {
  const Access access(warp, in, mask, count * sizeof(T), Access::Load);
  if (in.mode == polls) warp.note_poll(access.fingerprint(mask, count * sizeof(T)));
  for (u32 i = 0; i < count; ++i) {
    u64* out = warp.row(in.operand[i]);
    for (const u32 lane : Lanes{mask}) out[lane] = read<T>(access.at[lane] + i * sizeof(T));
  }
}

/// For a parameter or constant at a fixed address.
template <class T, u32 count>
void load_same(Warp& warp, const Instruction& in, u32 mask) {
  const u8* at = locate(warp, in, first_lane(mask), in.space, in.offset, count * sizeof(T), "load");
  for (u32 i = 0; i < count; ++i) {
    const T value = read<T>(at + i * sizeof(T));
    write_row(warp.row(in.operand[i]), mask, [&](u64) { return value; });
  }
}

template <class T, u32 count>
void store(Warp& warp, const Instruction& in, u32 mask) {
  const Access access(warp, in, mask, count * sizeof(T), Access::Store);
  in_writing_order(mask, [&](u32 lane) {
    for (u32 i = 0; i < count; ++i) {
      write(access.at[lane] + i * sizeof(T), T(warp.row(in.operand[i])[lane]));
    }
  });
}

/// In the order of the names in decode_atomic.
enum class Update { Add, Min, Max, Exchange, And, Or, Xor, Increment, Decrement, Swap };

template <class T>
T updated(Update update, T old, T b, T c, bool global) {
  if (update == Update::Exchange) return b;
  if constexpr (std::is_floating_point_v<T>) {
    const u32 mode = global ? flush_bit : 0;
    return finished(mode, flushed(mode, old) + flushed(mode, b));
  } else {
    switch (update) {
      case Update::Add: return old + b;
      case Update::Min: return std::min(old, b);
      case Update::Max: return std::max(old, b);
      case Update::And: return old & b;
      case Update::Or: return old | b;
      case Update::Xor: return old ^ b;
      case Update::Increment: return old >= b ? 0 : old + 1;
      case Update::Decrement: return old == 0 || old > b ? b : old - 1;
      default: return old == b ? c : old;
    }
  }
}

template <class T>
void atomic(Warp& warp, const Instruction& in, u32 mask) {
  const Access access(warp, in, mask, sizeof(T), Access::Atomic);
  warp.counts.atomics += std::popcount(mask);
  bool changed = false;
  in_writing_order(mask, [&](u32 lane) {
    const T old = read<T>(access.at[lane]);
    const T now = updated(Update(in.mode), old, from_bits<T>(warp.row(in.operand[1])[lane]),
                          from_bits<T>(warp.row(in.operand[2])[lane]), access.global >> lane & 1);
    write(access.at[lane], now);
    warp.row(in.operand[0])[lane] = to_bits(old);
    changed |= to_bits(now) != to_bits(old);
  });
  if (!changed && in.operand[0] != discard_row) warp.note_poll(access.fingerprint(mask, sizeof(T)));
}

/// Memory here is sequentially consistent, which satisfies every order and scope.
bool take_ordering(Decoder& d) {
  d.take_one_of({"cta", "gpu", "sys"});
  d.take("weak");
  return d.take_one_of({"volatile", "relaxed", "acquire", "release", "acq_rel", "cv", "cg"}) >= 0;
}

void take_cache_hints(Decoder& d) {
  d.take("nc");
  d.take_one_of({"ca", "cs", "lu", "wb", "wt"});
  d.take_one_of({"L1::evict_normal", "L1::evict_first", "L1::evict_last", "L1::no_allocate"});
  d.take_one_of({"L2::64B", "L2::128B", "L2::256B"});
}

void bind_address(Decoder& d, const Operand& operand) {
  d.require(operand.kind == Operand::Address);
  const Place place = d.place(operand);
  Space space = Space(1 + d.take_one_of({"global", "const", "shared", "local", "param"}));
  if (d.take("shared::cta")) space = Space::Shared;
  if (space == Space::Param && (place.space == Space::CallParam || !d.in_kernel())) {
    space = Space::CallParam;
  }
  d.out.space = space == Space::Generic ? place.space : space;
  d.out.operand[address_operand] = place.row;
  d.out.offset = place.offset;
}

template <class T, u32 count>
Handler transfer_handler(const Instruction& in, bool loads) {
  if (!loads) return store<std::make_unsigned_t<T>, count>;
  const bool same = in.operand[address_operand] == zero_row &&
                    (in.space == Space::Param || in.space == Space::Const);
  return same ? load_same<T, count> : load<T, count>;
}

void decode_transfer(Decoder& d, bool loads) {
  const Type type = d.take_type();
  const u32 count = 1 << (1 + d.take_one_of({"v2", "v4"}));
  d.out.mode = take_ordering(d) ? polls : 0;
  take_cache_hints(d);
  bind_address(d, d.operand(loads));
  const Operand& data = d.operand(!loads);
  const std::vector<Operand> values = data.kind == Operand::List ? data.items : std::vector{data};
  d.require(values.size() == count && d.operands.size() == 2);
  for (u32 i = 0; i < count; ++i) {
    d.out.operand[i] = loads ? d.destination(values[i]) : d.source(values[i], type);
  }
  d.out.run = for_integer_or_byte({type.kind == 's' ? 's' : 'u', type.bits}, [&]<class T>(T) {
    return count == 1   ? transfer_handler<T, 1>(d.out, loads)
           : count == 2 ? transfer_handler<T, 2>(d.out, loads)
                        : transfer_handler<T, 4>(d.out, loads);
  });
}

void decode_atomic(Decoder& d, bool returns) {
  const Type type = d.take_type();
  const int which =
      d.take_one_of({"add", "min", "max", "exch", "and", "or", "xor", "inc", "dec", "cas"});
  const auto update = Update(which);
  d.require(which >= 0 &&
            (type.kind != 'f' || update == Update::Add || update == Update::Exchange));
  take_ordering(d);
  bind_address(d, d.operand(returns));
  d.out.mode = which;
  d.out.operand[0] = returns ? d.destination(d.operand(0)) : discard_row;
  d.out.operand[1] = d.source(d.operand(returns + 1), type);
  if (update == Update::Swap) d.out.operand[2] = d.source(d.operand(returns + 2), type);
  const auto choose = []<class T>(T) -> Handler { return atomic<T>; };
  d.out.run = type.kind == 'f' ? for_float(type, choose) : for_integer(type, choose);
}

}  // namespace

u8* locate(Warp& warp, const Instruction& in, u32 lane, Space space, u64 address, u32 bytes,
           const char* verb) {
  if (space == Space::Generic) address -= window(space = space_of(address));
  u8* const at = find(warp, Memory::instance(), lane, space, address, bytes);
  if (!at || address & (bytes - 1)) report(warp, in, lane, space, address, bytes, verb);
  return at;
}

bool decode_memory(Decoder& d) {
  if (d.opcode == "ld" || d.opcode == "ldu" || d.opcode == "st")
    decode_transfer(d, d.opcode != "st");
  if (d.opcode == "atom" || d.opcode == "red") decode_atomic(d, d.opcode == "atom");
  return d.out.run;
}

}  // namespace simgpu
