// Rules for act() as modellers write them. Each has a `Flat` twin with the same result and no
// branch, which is what a passing knowledge of vectorisers would make of it.
#pragma once

#include <throng/throng.hpp>

namespace bench::rules {

using namespace throng;
using throng::min, throng::max;  // nvcc has others

enum class Health : std::uint8_t { susceptible, exposed, infected, recovered, dead };

struct Person {
  Vec2f pos, v;
  float energy = 0;
  double wealth = 0;
  Index age = 0, kind = 0;
  Health health = Health::susceptible;
  bool awake = false, hungry = false;
  THRONG_AGENT(pos, v, energy, wealth, age, kind, health, awake, hungry)
};

struct Anybody {
  float width;
  THRONG_FUNCTION void operator()(Person& me, Step& step) const {
    me.pos = {step.uniform(0.F, width), step.uniform(0.F, width)};
    me.v = {step.uniform(-2.F, 2.F), step.uniform(-2.F, 2.F)};
    me.energy = step.uniform(0.F, 10.F);
    me.wealth = step.uniform(0., 200.);
    me.age = step.below(90);
    me.kind = step.below(4);
    me.health = static_cast<Health>(step.below(5));
    me.awake = step.chance(0.5F);
    me.hungry = step.chance(0.5F);
  }
};

THRONG_FUNCTION Index code_of(Health health) { return static_cast<Index>(health); }

struct Walls {
  THRONG_FUNCTION void operator()(Person& me) const {
    me.pos += me.v;
    if (me.pos.x < 0 || me.pos.x > 100) me.v.x = -me.v.x;
    if (me.pos.y < 0 || me.pos.y > 100) me.v.y = -me.v.y;
  }
  struct Flat {
    THRONG_FUNCTION void operator()(Person& me) const {
      me.pos += me.v;
      me.v.x = clamp(me.pos.x, 0.F, 100.F) != me.pos.x ? -me.v.x : me.v.x;
      me.v.y = clamp(me.pos.y, 0.F, 100.F) != me.pos.y ? -me.v.y : me.v.y;
    }
  };
};

struct EarlyReturns {
  THRONG_FUNCTION void operator()(Person& me) const {
    if (me.age < 18) return;
    if (me.kind == 2) return;
    me.energy += 0.5F;
    if (me.energy < 10) return;
    me.energy = 0;
  }
  struct Flat {
    THRONG_FUNCTION void operator()(Person& me) const {
      const float fed = me.energy + 0.5F < 10 ? me.energy + 0.5F : 0;
      me.energy = (me.kind == 2 ? 0 : me.age) < 18 ? me.energy : fed;
    }
  };
};

struct Bools {
  THRONG_FUNCTION void operator()(Person& me) const {
    if (me.awake && !me.hungry) me.energy -= 1;
    if (!me.awake) me.energy += 2;
    me.hungry = me.energy < 3;
    me.awake = !me.awake || me.hungry;
  }
  struct Flat {
    THRONG_FUNCTION void operator()(Person& me) const {
      const Index awake = me.awake ? 1 : 0, hungry = me.hungry ? 1 : 0;
      me.energy += static_cast<float>(2 * (1 - awake) - awake * (1 - hungry));
      me.hungry = me.energy < 3;
      me.awake = (me.energy < 3 ? 0 : awake) == 0;
    }
  };
};

struct EnumChain {
  THRONG_FUNCTION void operator()(Person& me) const {
    if (me.health == Health::susceptible) {
      if (me.energy < 5) me.health = Health::exposed;
    } else if (me.health == Health::exposed) {
      me.health = Health::infected;
    } else if (me.health == Health::infected) {
      me.health = me.age > 70 ? Health::dead : Health::recovered;
    } else if (me.health == Health::recovered) {
      me.health = Health::susceptible;
    }
  }
  struct Flat {
    THRONG_FUNCTION void operator()(Person& me) const {
      const Index successors = (me.energy < 5 ? 0x40021 : 0x40020) | (me.age > 70 ? 0x400 : 0x300);
      me.health = static_cast<Health>(successors >> (4 * code_of(me.health)) & 7);
    }
  };
};

struct Switch {
  THRONG_FUNCTION void operator()(Person& me) const {
    switch (me.health) {
      case Health::susceptible: me.energy += 1; break;
      case Health::exposed: me.energy *= 0.5F; break;
      case Health::infected: me.energy -= 2; break;
      case Health::recovered: me.energy = 5; break;
      case Health::dead: break;
    }
  }
  struct Flat {
    THRONG_FUNCTION void operator()(Person& me) const {
      const Index code = code_of(me.health);
      const float early = code == 0 ? me.energy + 1 : me.energy * 0.5F;
      const float late = code == 2 ? me.energy - 2 : 5;
      me.energy = code == 4 ? me.energy : code < 2 ? early : late;
    }
  };
};

struct TaxBrackets {
  THRONG_FUNCTION void operator()(Person& me) const {
    if (me.wealth > 150) {
      me.wealth *= 0.6;
    } else if (me.wealth > 100) {
      me.wealth *= 0.8;
    } else if (me.wealth > 50) {
      me.wealth += 30;
    } else if (me.age > 65) {
      me.wealth += 120;
    } else {
      me.wealth += 70;
    }
  }
  struct Flat {
    THRONG_FUNCTION void operator()(Person& me) const {
      const double grant = me.wealth > 50 ? 30 : me.age > 65 ? 120 : 70;
      me.wealth = me.wealth > 100 ? me.wealth * (me.wealth > 150 ? 0.6 : 0.8) : me.wealth + grant;
    }
  };
};

struct TableInRule {
  float costs[4] = {0.5F, 1, 1.5F, 3};
  THRONG_FUNCTION void operator()(Person& me) const {
    if (me.awake) me.energy -= costs[me.kind];
  }
  struct Flat {
    THRONG_FUNCTION void operator()(Person& me) const {
      const float cost = me.kind == 3 ? 3 : 0.5F * static_cast<float>(me.kind + 1);
      me.energy -= me.awake ? cost : 0;
    }
  };
};

struct TableInView {
  View<const float> by_age;
  THRONG_FUNCTION void operator()(Person& me) const {
    if (me.health == Health::dead) return;
    me.energy += by_age(me.age);
  }
  struct Flat {
    View<const float> by_age;
    THRONG_FUNCTION void operator()(Person& me) const {
      me.energy += by_age(me.age) * static_cast<float>(1 - (code_of(me.health) >> 2));
    }
  };
};

struct Chances {
  THRONG_FUNCTION void operator()(Person& me, Step& step) const {
    if (me.health == Health::infected) {
      if (step.chance(0.3F)) me.health = Health::recovered;
    } else if (me.health == Health::recovered && step.chance(0.2F)) {
      me.health = Health::infected;
    }
  }
  struct Flat {
    THRONG_FUNCTION void operator()(Person& me, Step& step) const {
      const Index code = code_of(me.health);
      const float odds = code == 2 ? 0.3F : code == 3 ? 0.2F : 0;
      me.health = static_cast<Health>(code ^ (step.uniform() < odds ? 1 : 0));
    }
  };
};

struct RandomWalk {
  THRONG_FUNCTION void operator()(Person& me, Step& step) const {
    const Index way = step.below(4);
    if (way == 0) {
      me.pos.x += 1;
    } else if (way == 1) {
      me.pos.x -= 1;
    } else if (way == 2) {
      me.pos.y += 1;
    } else {
      me.pos.y -= 1;
    }
  }
  struct Flat {
    THRONG_FUNCTION void operator()(Person& me, Step& step) const {
      const Index way = step.below(4), sign = 1 - 2 * (way & 1);
      me.pos.x += static_cast<float>(sign * (1 - (way >> 1)));
      me.pos.y += static_cast<float>(sign * (way >> 1));
    }
  };
};

struct Steering {
  THRONG_FUNCTION void operator()(Person& me, Step& step) const {
    if (!me.awake) return;
    const float angle = math::atan2(me.v.y, me.v.x) + 0.2F * step.normal();
    me.v = {math::cos(angle), math::sin(angle)};
  }
  struct Flat {
    THRONG_FUNCTION void operator()(Person& me, Step& step) const {
      const float angle = math::atan2(me.v.y, me.v.x) + 0.2F * step.normal();
      const float x = math::cos(angle), y = math::sin(angle), on = me.awake ? 1 : 0;
      me.v = {on * x + (1 - on) * me.v.x, on * y + (1 - on) * me.v.y};
    }
  };
};

struct Logit {
  THRONG_FUNCTION void operator()(Person& me, Step& step) const {
    const double odds = 1 / (1 + math::exp((100 - me.wealth) / 50));
    if (step.uniform<double>() < odds) {
      me.hungry = false;
      me.wealth -= 20;
    } else {
      me.hungry = true;
      me.wealth += 20;
    }
  }
  struct Flat {
    THRONG_FUNCTION void operator()(Person& me, Step& step) const {
      const double margin = step.uniform<double>() - 1 / (1 + math::exp((100 - me.wealth) / 50));
      me.hungry = margin >= 0;
      me.wealth += math::copysign(20., margin);
    }
  };
};

struct BestOfFour {
  THRONG_FUNCTION void operator()(Person& me, Step& step) const {
    float best = -1;
    for (Index option = 0; option < 4; ++option) {
      const float utility = step.uniform();
      if (utility > best) {
        best = utility;
        me.kind = option;
      }
    }
  }
  struct Flat {
    THRONG_FUNCTION void operator()(Person& me, Step& step) const {
      const float a = step.uniform(), b = step.uniform(), c = step.uniform(), d = step.uniform();
      me.kind = max(c, d) > max(a, b) ? (d > c ? 3 : 2) : (b > a ? 1 : 0);
    }
  };
};

struct Substeps {
  THRONG_FUNCTION void operator()(Person& me) const {
    for (int i = 0; i < 5; ++i) {
      me.energy += 0.1F * me.energy * (1 - me.energy / 16);
      if (me.energy > 10) me.energy -= 9;
    }
  }
  struct Flat {
    THRONG_FUNCTION static float once(float energy) {
      const float grown = energy + 0.1F * energy * (1 - energy / 16);
      return grown - (grown > 10 ? 9.F : 0.F);
    }
    THRONG_FUNCTION void operator()(Person& me) const {
      me.energy = once(once(once(once(once(me.energy)))));
    }
  };
};

}  // namespace bench::rules
