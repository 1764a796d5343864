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

template <int N>
struct Launch {
  float width, speed;
  /// With no clumps, agents are spread evenly.
  Index clumps;
  float clump_size;
  RandomStream centres;

  THRONG_FUNCTION void operator()(Particle<N>& me, Step& step) const {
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
};

template <int N>
struct CountAndSum {
  using V = Vec<float, N>;

  auto reductions() const { return throng::reductions(Count{}, OffsetSum{}); }
  THRONG_FUNCTION auto see(const Particle<N>& /*me*/, const Particle<N>& /*other*/,
                           V /*offset*/) const {
    return terms(true, true);
  }
  THRONG_FUNCTION void apply(Particle<N>& me, Index count, V offsets) const {
    me.count = count;
    me.s = offsets;
  }
};

/// The walls stop only those who are between them; a loaded agent outside flies on.
template <int N>
struct Bounce {
  float width;

  THRONG_FUNCTION void operator()(Particle<N>& me) const {
    const Vec<float, N> from = me.pos;
    const Vec<float, N> to = from + me.v;
    const auto if_bounced = [&](int axis, float bounced, float otherwise) {
      const float at_wall =
          clamp(to[axis], 0.F, just_below(width)) == to[axis] ? otherwise : bounced;
      return clamp(from[axis], 0.F, just_below(width)) == from[axis] ? at_wall : otherwise;
    };
    me.pos = make_vec<N>([&](int axis) {
      const float mirrored = to[axis] < 0 ? -to[axis] : 2 * width - to[axis];
      return if_bounced(axis, clamp(mirrored, 0.F, just_below(width)), to[axis]);
    });
    me.v = make_vec<N>([&](int axis) { return if_bounced(axis, -me.v[axis], me.v[axis]); });
  }
};

template <int N>
struct Drift {
  Vec<float, N> periods;
  THRONG_FUNCTION void operator()(Particle<N>& me) const { me.pos = wrap(me.pos + me.v, periods); }
};

}  // namespace neighbours
