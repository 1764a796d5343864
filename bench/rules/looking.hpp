// Rules for see() and for stencils as modellers write them, each with a `Flat` twin.
#pragma once

#include "acting.hpp"

namespace bench::rules {

struct CountTheIll {
  static auto reductions() { return Count{}; }
  THRONG_FUNCTION static bool see(const Person& me, const Person& other, Vec2f /*offset*/) {
    if (!other.awake || me.hungry) return false;
    return other.health == Health::infected;
  }
  THRONG_FUNCTION static void apply(Person& me, Index ill) { me.age = ill; }
  struct Flat {
    static auto reductions() { return Count{}; }
    THRONG_FUNCTION static Index see(const Person& me, const Person& other, Vec2f /*offset*/) {
      return (code_of(other.health) == 2 ? 1 : 0) * (other.awake ? 1 : 0) * (me.hungry ? 0 : 1);
    }
    THRONG_FUNCTION static void apply(Person& me, Index ill) { me.age = ill; }
  };
};

struct Zones {
  static auto reductions() { return Sum<Vec2f>{4}; }
  THRONG_FUNCTION static Vec2f see(const Person& me, const Person& other, Vec2f offset) {
    const float distance = length(offset);
    if (distance == 0) return {};
    if (distance < 0.3F) return offset / -distance;
    if (other.kind != me.kind) return {};
    if (distance < 0.7F) return other.v;
    return offset / distance;
  }
  THRONG_FUNCTION static void apply(Person& me, Vec2f pull) { me.v = normalised(me.v + pull); }
  struct Flat {
    static auto reductions() { return Sum<Vec2f>{4}; }
    THRONG_FUNCTION static Vec2f see(const Person& me, const Person& other, Vec2f offset) {
      const float distance = length(offset), alike = other.kind == me.kind ? 1 : 0;
      const Vec2f unit = offset / max(distance, 1e-30F);
      const float along = distance < 0.3F ? -1 : distance < 0.7F ? 0 : alike;
      return along * unit + (alike - alike * along * along) * other.v;
    }
    THRONG_FUNCTION static void apply(Person& me, Vec2f pull) { me.v = normalised(me.v + pull); }
  };
};

struct Contagion {
  static auto reductions() { return Count{}; }
  THRONG_FUNCTION static bool see(const Person& /*me*/, const Person& other, Vec2f offset,
                                  Step& step) {
    return other.health == Health::infected && step.chance(math::exp(-length(offset)));
  }
  THRONG_FUNCTION static void apply(Person& me, Index doses) { me.age = doses; }
  struct Flat {
    static auto reductions() { return Count{}; }
    THRONG_FUNCTION static bool see(const Person& /*me*/, const Person& other, Vec2f offset,
                                    Step& step) {
      const float ill = code_of(other.health) == 2 ? 1 : 0;
      return step.uniform() < ill * math::exp(-length(offset));
    }
    THRONG_FUNCTION static void apply(Person& me, Index doses) { me.age = doses; }
  };
};

/// What a stencil's rule starts on.
template <class Rule>
struct Speckle {
  RandomStream stream;
  THRONG_FUNCTION auto operator()(Index cell) const {
    return Rule::cell(stream.draw(cell).below(3));
  }
};

struct Majority {
  static constexpr Index reach = 2;
  THRONG_FUNCTION static bool cell(Index lot) { return lot > 0; }
  THRONG_FUNCTION static int term(bool /*me*/, bool other, Vec2i /*offset*/) {
    return other ? 1 : 0;
  }
  THRONG_FUNCTION static bool apply(bool me, int votes) {
    if (votes == 15 || votes == 16) return !me;
    return votes < 15;
  }
  struct Flat {
    using Byte = std::uint8_t;
    THRONG_FUNCTION static Byte cell(Index lot) { return lot > 0 ? 1 : 0; }
    THRONG_FUNCTION static Byte term(Byte /*me*/, Byte other, Vec2i /*offset*/) { return other; }
    THRONG_FUNCTION static Byte apply(Byte me, Byte votes) { return votes + 2 * me < 17 ? 1 : 0; }
  };
};

struct Excitable {
  static constexpr Index reach = 1;
  THRONG_FUNCTION static Health cell(Index lot) { return static_cast<Health>(lot); }
  THRONG_FUNCTION static bool term(Health /*me*/, Health other, Vec2i /*offset*/) {
    return other == Health::exposed;
  }
  THRONG_FUNCTION static Health apply(Health me, bool any) {
    if (me == Health::exposed) return Health::infected;
    if (me == Health::infected) return Health::susceptible;
    return any ? Health::exposed : me;
  }
  struct Flat {
    using Byte = std::uint8_t;
    THRONG_FUNCTION static Byte cell(Index lot) { return static_cast<Byte>(lot); }
    THRONG_FUNCTION static Byte term(Byte /*me*/, Byte other, Vec2i /*offset*/) {
      return other & 1;
    }
    THRONG_FUNCTION static Byte apply(Byte me, Byte count) {
      return me == 0 && count > 0 ? 1 : 2 * (me & 1);
    }
  };
};

struct Plot {
  bool burning;
  std::uint8_t moisture;
  std::int16_t fuel;
};

struct Wildfire {
  static constexpr Index reach = 1;
  THRONG_FUNCTION static Plot cell(Index lot) {
    return {lot == 0, static_cast<std::uint8_t>(lot), 999};
  }
  THRONG_FUNCTION static int term(Plot /*me*/, Plot other, Vec2i /*offset*/) {
    return other.burning ? 1 : 0;
  }
  THRONG_FUNCTION static Plot apply(Plot me, int fires) {
    if (me.burning) {
      --me.fuel;
      me.burning = false;
    } else if (fires > me.moisture) {
      me.burning = true;
    }
    return me;
  }
  /// The same fields, packed by hand.
  struct Flat {
    THRONG_FUNCTION static Index cell(Index lot) {
      return (lot == 0 ? 1 : 0) | lot << 8 | 999 << 16;
    }
    THRONG_FUNCTION static Index term(Index /*me*/, Index other, Vec2i /*offset*/) {
      return other & 1;
    }
    THRONG_FUNCTION static Index apply(Index me, Index fires) {
      return me + ((me & 1) != 0 ? -0x10001 : fires > (me >> 8 & 255) ? 1 : 0);
    }
  };
};

}  // namespace bench::rules
