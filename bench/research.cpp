// Models of tissues, fluids, solids and epidemics, beside plain loops on one core.
#include <fluid/fluid.hpp>
#include <outbreak/outbreak.hpp>
#include <tumour/tumour.hpp>

#include "measure.hpp"
#include "yardsticks/yardsticks.hpp"

namespace bench {
namespace research {

using namespace throng;

struct Grain {
  Vec3f pos, v;
  THRONG_AGENT(pos, v)
};

THRONG_FUNCTION void stack_up(Agent<Grain>& me, Index side) {
  const auto i = static_cast<Index>(me.id);
  const Vec3i site{i % side, i / side % side, i / side / side};
  me.pos = make_vec<3>([&](int axis) { return static_cast<float>(site[axis]); });
  me.v.x = 0.005F * me.pos.x;
}

THRONG_FUNCTION bool bind(const Grain& /*from*/, const Grain& /*to*/, Vec3f offset, float& rest) {
  rest = length(offset);
  return true;
}

THRONG_FUNCTION Vec3f pull(const Grain& /*me*/, const Grain& /*other*/, Vec3f offset, float rest,
                           LinkStep& link) {
  const float distance = length(offset);
  if (distance < 1.02F * rest) return offset * (1 - rest / distance);
  link.drop();
  return {};
}

/// A dearer law, which levels off.
THRONG_FUNCTION Vec3f pull_gently(const Grain& /*me*/, const Grain& /*other*/, Vec3f offset,
                                  float rest) {
  const float distance = length(offset), strain = math::log(distance / rest);
  return offset * (strain * math::pow(1 + strain * strain, -0.7F) / distance);
}

THRONG_FUNCTION void yield(Grain& me, Vec3f force) {
  me.v += 0.1F * force;
  me.pos += 0.1F * me.v;
}

/// `given` grains along each side.
template <auto Pull>
struct Springs : ModelWith<Index> {
  Population<Grain>& grains = population<Grain>("grains");
  DynamicGraph& springs = graph("springs", grains);

  explicit Springs(const Setup& setup) : ModelWith(setup) {
    grains.spawn(std::int64_t{given} * given * given, rule<stack_up>(given));
    Space<Vec3f> space(simulation);
    add_links(grains, space, Sphere{1.5F}, springs, rule<bind>());
  }

  void step() override {
    see(grains, springs, rule<Pull>().into(Antisymmetric{Sum<Vec3f>{1}}).template then<yield>());
  }
};

enum class Tissue : std::uint8_t { healthy, infected, dead };

THRONG_FUNCTION void inoculate(Tissue& me, Step& step) {
  me = step.chance(0.01F) ? Tissue::infected : Tissue::healthy;
}
THRONG_FUNCTION bool is_infected(Tissue /*me*/, Tissue other) { return other == Tissue::infected; }

THRONG_FUNCTION Tissue succumb(Tissue me, Index infected, CellStep3& step,
                               const View<const float>& virus) {
  const float catching = 0.002F * static_cast<float>(infected) + 0.01F * virus(step.cell());
  const float risk = me == Tissue::healthy ? catching : me == Tissue::infected ? 0.1F : 0;
  return static_cast<Tissue>(static_cast<int>(me) + (step.chance(risk) ? 1 : 0));
}

THRONG_FUNCTION float load_of(float /*me*/, float other) { return other; }

THRONG_FUNCTION float shed(float me, float around, CellStep3& step,
                           const View<const Tissue>& tissue) {
  return step.is_at_edge()
             ? 0
             : 0.3F * me + 0.1F * around + (tissue(step.cell()) == Tissue::infected ? 1.F : 0.F);
}

/// `given` cells along each side.
struct Infection : ModelWith<Index> {
  Field3<Tissue>& tissue = field<Tissue>("tissue", Lattice3::bounded(given, given, given));
  Field3<float>& virus = field<float>("virus", tissue.lattice());

  explicit Infection(const Setup& setup) : ModelWith(setup) { act(tissue, rule<inoculate>()); }

  void step() override {
    see(tissue, Moore{1}, rule<is_infected>().then<succumb>(virus));
    see(virus, VonNeumann{1}, rule<load_of>().then<shed>(tissue));
  }
};

/// With `threads` 0, on the build's fastest back end.
template <class M>
std::function<double()> on(int threads, const typename M::Parameters& given, int steps,
                           int warm_up = 2) {
  return [=] {
    return measure<M>(given, steps, threads == 0 ? Executor() : threaded_cpu(threads), warm_up)
        .ms_per_step;
  };
}

/// On one thread, with a form asked for and without it.
template <class M>
void add_form(const std::string& name, detail::Form detail::Forms::*form,
              const typename M::Parameters& given, int steps, int warm_up) {
  const auto with = [=](detail::Form choice) {
    return [=] {
      const Executor executor = threaded_cpu(1);
      executor.launcher().forms.*form = choice;
      return measure<M>(given, steps, executor, warm_up).ms_per_step;
    };
  };
  add_ratio("forms/" + name, 1.3, with(detail::Form::always), with(detail::Form::never));
}

}  // namespace research

void add_research() {
  using namespace research;
  using fluid::Fluid, outbreak::Outbreak, tumour::Tumour;
  add_ratio("research/tumour_vs_plain_loop", 2, on<Tumour>(1, {660, 340}, 20),
            [] { return yardsticks::tumour_serial(660, 340, 20); });
  add_ratio("research/fluid_vs_plain_loop", 1.5, on<Fluid>(1, {50}, 20),
            [] { return yardsticks::fluid_serial(50, 20); });
  add_ratio("research/springs_vs_plain_loop", 0.5, on<Springs<pull>>(1, 64, 12, 10),
            [] { return yardsticks::springs_serial(64, 20); });
  add_ratio("research/infection_vs_plain_loop", 1 / 1.6, on<Infection>(1, 128, 30),
            [] { return yardsticks::infection_serial(128, 30); });
  add_ratio("research/tumour_ten_times_the_agents", 1.0 / 13, on<Tumour>(0, {1422, 172}, 5),
            on<Tumour>(0, {660, 80}, 10));
  add_ratio("research/fluid_ten_times_the_agents", 1.0 / 13, on<Fluid>(0, {140}, 5),
            on<Fluid>(0, {65}, 10));
  add_ratio("research/outbreak_ten_times_the_agents", 1.0 / 13, on<Outbreak>(0, {10000000}, 120, 0),
            on<Outbreak>(0, {1000000}, 120, 0));
  add_form<Outbreak>("push", &detail::Forms::push, {}, 120, 0);
  add_form<Springs<pull>>("link_lanes", &detail::Forms::link_lanes, 64, 12, 10);
  add_form<Springs<pull_gently>>("links_once", &detail::Forms::once, 64, 12, 10);
}

}  // namespace bench
