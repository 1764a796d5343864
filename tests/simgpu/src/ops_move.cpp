// mov, selp, the logic of predicates, address conversions and the special registers.
#include "decoder.hpp"
#include "lanes.hpp"

namespace simgpu {
namespace {

template <class F>
Handler on_predicates(F) {
  return [](Warp& warp, const Instruction& in, u32 mask) {
    const u32 value = F{}(warp.predicate(in.operand[1]), warp.predicate(in.operand[2]));
    warp.set_predicate(in.operand[0], mask, value);
  };
}

bool decode_predicate_logic(Decoder& d) {
  if (d.opcode == "mov") d.out.run = on_predicates([](u32 a, u32) { return a; });
  if (d.opcode == "not") d.out.run = on_predicates([](u32 a, u32) { return ~a; });
  if (d.opcode == "and") d.out.run = on_predicates([](u32 a, u32 b) { return a & b; });
  if (d.opcode == "or") d.out.run = on_predicates([](u32 a, u32 b) { return a | b; });
  if (d.opcode == "xor") d.out.run = on_predicates([](u32 a, u32 b) { return a ^ b; });
  if (!d.out.run) return false;
  d.take_type();
  d.require(d.operands.size() <= 3);
  for (u32 i = 0; i < d.operands.size(); ++i) d.out.operand[i] = d.predicate(d.operands[i]);
  return true;
}

void add_offset(Warp& warp, const Instruction& in, u32 mask) {
  const u64 *source = warp.row(in.operand[1]), offset = in.offset;
  write_row(warp.row(in.operand[0]), mask, [&](u64 lane) { return source[lane] + offset; });
}

/// `mode` is the number of parts and `offset` the bits in each.
void join_registers(Warp& warp, const Instruction& in, u32 mask) {
  u64 whole[warp_size] = {};
  const u64 bits = in.offset, part_mask = (u64{1} << bits) - 1;
  for (u32 i = 0; i < in.mode; ++i) {
    const u64* part = warp.row(in.operand[1 + i]);
    for (u32 lane = 0; lane < warp_size; ++lane)
      whole[lane] |= (part[lane] & part_mask) << i * bits;
  }
  write_row(warp.row(in.operand[0]), mask, [&](u64 lane) { return whole[lane]; });
}

void split_register(Warp& warp, const Instruction& in, u32 mask) {
  const u64 *whole = warp.row(in.operand[0]), bits = in.offset;
  for (u32 i = 0; i < in.mode; ++i) {
    write_row(warp.row(in.operand[1 + i]), mask,
              [&](u64 lane) { return whole[lane] >> i * bits & ((u64{1} << bits) - 1); });
  }
}

/// Time passes only when somebody looks.
void read_clock(Warp& warp, const Instruction& in, u32 mask) {
  static u64 ticks = 0;
  ticks += 100;
  write_row(warp.row(in.operand[0]), mask, [](u64) { return ticks; });
}

void select(Warp& warp, const Instruction& in, u32 mask) {
  const u64 *a = warp.row(in.operand[1]), *b = warp.row(in.operand[2]);
  const u64 choice = warp.predicate(in.operand[3]);
  write_row(warp.row(in.operand[0]), mask, [&](u64 lane) {
    const u64 first = a[lane], second = b[lane];
    return choice >> lane & 1 ? first : second;
  });
}

void is_in_space(Warp& warp, const Instruction& in, u32 mask) {
  const u64* address = warp.row(in.operand[1]);
  warp.set_predicate(in.operand[0], mask,
                     lanes_where([&](u64 lane) { return space_of(address[lane]) == in.space; }));
}

/// The destination becomes the source, which may name a variable, plus `offset`.
void bind_copy(Decoder& d, Type type, i64 offset) {
  const Operand& from = d.operand(1);
  const Place place = from.kind == Operand::Literal ? Place{d.source(from, type)} : d.place(from);
  d.out.run = add_offset;
  d.out.operand[0] = d.destination(d.operand(0));
  d.out.operand[1] = place.row;
  d.out.offset = place.offset + offset;
}

void decode_mov(Decoder& d) {
  const Type type = d.take_type();
  const bool unpacking = d.operand(0).kind == Operand::List;
  const std::string_view name = d.operand(1).name;
  if (unpacking || d.operand(1).kind == Operand::List) {
    const std::vector<Operand>& parts = d.operand(!unpacking).items;
    d.require(parts.size() == 2 || parts.size() == 4);
    d.out.run = unpacking ? split_register : join_registers;
    d.out.mode = parts.size();
    d.out.offset = type.bits / parts.size();
    d.out.operand[0] = unpacking ? d.source(d.operand(1), type) : d.destination(d.operand(0));
    for (u32 i = 0; i < parts.size(); ++i) {
      d.out.operand[1 + i] = unpacking ? d.destination(parts[i]) : d.source(parts[i], {});
    }
  } else if (name == "%clock" || name == "%clock64" || name == "%globaltimer") {
    d.out.run = read_clock;
    d.out.operand[0] = d.destination(d.operand(0));
  } else {
    bind_copy(d, type, 0);
  }
}

Space take_space(Decoder& d) {
  const int which = d.take_one_of({"global", "const", "shared", "local", "param"});
  d.require(which >= 0);
  return Space(u32(Space::Global) + which);
}

template <u32 axis>
decltype(Special::value) geometry_register(std::string_view name) {
  if (name == "%tid")
    return [](const Warp& w, u32 lane) -> u64 { return w.thread_index(lane)[axis]; };
  if (name == "%ntid") return [](const Warp& w, u32) -> u64 { return w.launch.block[axis]; };
  if (name == "%ctaid") return [](const Warp& w, u32) -> u64 { return w.block.index[axis]; };
  if (name == "%nctaid") return [](const Warp& w, u32) -> u64 { return w.launch.grid[axis]; };
  return nullptr;
}

}  // namespace

decltype(Special::value) special_register(std::string_view name) {
  const std::string_view stem = name.substr(0, name.find('.'));
  if (name.ends_with(".x")) return geometry_register<0>(stem);
  if (name.ends_with(".y")) return geometry_register<1>(stem);
  if (name.ends_with(".z")) return geometry_register<2>(stem);
  if (name == "%laneid") return [](const Warp&, u32 lane) -> u64 { return lane; };
  if (name == "%warpid") return [](const Warp& w, u32) -> u64 { return w.index; };
  if (name == "%lanemask_eq") return [](const Warp&, u32 lane) -> u64 { return 1U << lane; };
  if (name == "%lanemask_lt") return [](const Warp&, u32 lane) -> u64 { return ~(~0U << lane); };
  if (name == "%lanemask_le") return [](const Warp&, u32 lane) -> u64 { return ~(~1U << lane); };
  if (name == "%lanemask_gt") return [](const Warp&, u32 lane) -> u64 { return ~1U << lane; };
  if (name == "%lanemask_ge") return [](const Warp&, u32 lane) -> u64 { return ~0U << lane; };
  if (name == "%dynamic_smem_size") {
    return [](const Warp& w, u32) -> u64 { return w.launch.dynamic_shared_bytes; };
  }
  return nullptr;
}

bool decode_move(Decoder& d) {
  if (d.last_type().kind == 'p' && decode_predicate_logic(d)) return true;
  if (d.opcode == "mov") {
    decode_mov(d);
  } else if (d.opcode == "selp") {
    const Type type = d.take_type();
    d.bind(select, {type, type, {'p', 1}});
  } else if (d.opcode == "cvta") {
    const i64 base = window(take_space(d));
    d.require(d.take("u64"));
    bind_copy(d, {'u', 64}, d.take("to") ? -base : base);
  } else if (d.opcode == "isspacep") {
    d.out.run = is_in_space;
    d.out.space = take_space(d);
    d.require(d.out.space != Space::Const);
    d.out.operand[0] = d.predicate(d.operand(0));
    d.out.operand[1] = d.source(d.operand(1), {'u', 64});
  } else {
    return false;
  }
  return true;
}

}  // namespace simgpu
