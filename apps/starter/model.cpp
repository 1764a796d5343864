// Walkers on a torus who slow down in company, and so gather in crowds.
#include <throng/throng.hpp>

namespace walkers {
using namespace throng;

struct Walker {
  Vec2f pos, v;
  Index company = 0;
  THRONG_AGENT(pos, v, company)
};

// A rule is a struct whose functions run for every agent, on any back end.
struct Scatter {
  float width;
  THRONG_FUNCTION void operator()(Walker& me, Step& step) const {
    me.pos = {step.uniform(0.F, width), step.uniform(0.F, width)};
  }
};

struct LookAround {
  auto reductions() const { return Count{}; }
  THRONG_FUNCTION bool see(const Walker& /*me*/, const Walker& /*other*/, Vec2f /*offset*/) const {
    return true;
  }
  THRONG_FUNCTION void apply(Walker& me, Index others) const { me.company = others; }
};

struct Walk {
  Vec2f periods;
  float caution;
  THRONG_FUNCTION void operator()(Walker& me, Step& step) const {
    me.v = normalised(me.v + Vec2f{step.uniform(-0.3F, 0.3F), step.uniform(-0.3F, 0.3F)});
    me.pos = wrap(me.pos + me.v * math::exp(-caution * me.company), periods);
  }
};

class Walkers : public PopulationModel<Walker> {
 public:
  static constexpr About about{"walkers", "Walkers who slow down in company", 300};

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

  Walkers(Simulation& simulation, const Parameters& given, const Input& input = {})
      : PopulationModel(simulation, input, given.agents, Scatter{given.width}),
        ground_(simulation, {given.width, given.width}),
        caution_(given.caution) {}

  void step() override {
    see(population(), ground_, Sphere{2.F}, LookAround{});
    act(population(), Walk{ground_.periods(), caution_});
  }

  void adjust(const Parameters& given) { caution_ = given.caution; }

  std::vector<Figure> figures() const override {
    return {{"mean_company", mean(population(), &Walker::company)}};
  }

 private:
  Space<Vec2f> ground_;
  float caution_;
};

}  // namespace walkers

int main(int argc, char** argv) { return throng::run<walkers::Walkers>(argc, argv); }
