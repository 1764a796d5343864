// Walkers on a torus who slow down in company, and so gather in crowds.
#include <throng/throng.hpp>

namespace walkers {
using namespace throng;

struct Walker {
  Vec2f pos, v;
  Index company = 0;
  THRONG_AGENT(pos, v, company)
};

// A rule is a function that runs for every agent, on any back end. A pass gives it its first
// arguments, and rule<function>(...) the others.
THRONG_FUNCTION void scatter(Walker& me, Step& step, float width) {
  me.pos = {step.uniform(0.F, width), step.uniform(0.F, width)};
}

THRONG_FUNCTION bool is_company(const Walker& /*me*/, const Walker& /*other*/) { return true; }

THRONG_FUNCTION void note_company(Walker& me, Index others) { me.company = others; }

THRONG_FUNCTION void walk(Walker& me, Step& step, Vec2f periods, float caution) {
  me.v = normalised(me.v + Vec2f{step.uniform(-0.3F, 0.3F), step.uniform(-0.3F, 0.3F)});
  me.pos = wrap(me.pos + me.v * math::exp(-caution * me.company), periods);
}

// Each becomes a flag. An adjustable one also gets a slider under --view.
struct Parameters {
  Index agents = 10000;
  float width = 150, caution = 0.3F;

  void declare(Flags& flags) {
    flags.number("agents", agents, 0, max_index, "Walkers");
    flags.number("width", width, 1, 1e6, "Side of the torus");
    flags.number("caution", caution, 0, 10, "How much company slows one down").adjustable(0, 1);
  }
};

struct Walkers : ModelWith<Parameters> {
  static constexpr About about{"walkers", "Walkers who slow down in company", 300};

  Population<Walker>& walkers = population<Walker>("agents");
  Space<Vec2f> ground{simulation, {given.width, given.width}};

  explicit Walkers(const Setup& setup) : ModelWith(setup) {
    populate(walkers, given.agents, rule<scatter>(given.width));
  }

  void step() override {
    // Counts the neighbours for which the first function is true, and hands that to the second.
    see(walkers, ground, Sphere{2.F}, rule<is_company>().then<note_company>());
    act(walkers, rule<walk>(ground.periods(), given.caution));
  }

  std::vector<Figure> figures() const override {
    return {{"mean_company", mean(walkers, &Walker::company)}};
  }
};

}  // namespace walkers

int main(int argc, char** argv) { return throng::run<walkers::Walkers>(argc, argv); }
