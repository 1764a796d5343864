// Tay's test of partition structures: agents that count their neighbours and ignore them.
#pragma once

#include <throng/throng.hpp>

namespace neighbours {
using namespace throng;
using throng::min, throng::max;  // nvcc has others

template <int N>
struct Particle {
  Vec<float, N> pos, v;
  Index count = 0;
  /// The sum of the offsets to the neighbours.
  Vec<float, N> s;
  THRONG_AGENT(pos, v, count, s)
};

/// The last float before `width`, which is outside the world.
THRONG_FUNCTION float just_below(float width) { return width * (1 - 0x1p-24F); }

/// With no clumps, agents are spread evenly.
template <int N>
THRONG_FUNCTION void launch(Particle<N>& me, Step& step, float width, float speed, Index clumps,
                            float clump_size, RandomStream centres) {
  me.v = speed * normalised(make_vec<N>([&](int /*axis*/) { return step.normal(); }));
  if (clumps == 0) {
    me.pos = make_vec<N>([&](int /*axis*/) { return step.uniform(0.F, width); });
    return;
  }
  Random centre(centres, step.below(clumps));
  me.pos = make_vec<N>([&](int /*axis*/) {
    return clamp(width * centre.uniform(0.15F, 0.85F) + clump_size * step.normal(), 0.F,
                 just_below(width));
  });
}

template <int N>
THRONG_FUNCTION auto take_in(const Particle<N>& /*me*/, const Particle<N>& /*other*/) {
  return terms(true, true);
}

template <int N>
THRONG_FUNCTION void note(Particle<N>& me, Index count, Vec<float, N> offsets) {
  me.count = count;
  me.s = offsets;
}

/// The walls stop only those who are between them; a loaded agent outside flies on.
template <int N>
THRONG_FUNCTION void bounce(Particle<N>& me, float width) {
  const Vec<float, N> from = me.pos;
  const Vec<float, N> to = from + me.v;
  const auto if_bounced = [&](int axis, float bounced, float otherwise) {
    const float at_wall = clamp(to[axis], 0.F, just_below(width)) == to[axis] ? otherwise : bounced;
    return clamp(from[axis], 0.F, just_below(width)) == from[axis] ? at_wall : otherwise;
  };
  me.pos = make_vec<N>([&](int axis) {
    const float mirrored = to[axis] < 0 ? -to[axis] : 2 * width - to[axis];
    return if_bounced(axis, clamp(mirrored, 0.F, just_below(width)), to[axis]);
  });
  me.v = make_vec<N>([&](int axis) { return if_bounced(axis, -me.v[axis], me.v[axis]); });
}

template <int N>
THRONG_FUNCTION void drift(Particle<N>& me, Vec<float, N> periods) {
  me.pos = wrap(me.pos + me.v, periods);
}

}  // namespace neighbours
