#include <predprey/predprey.hpp>
#include <sugarscape/sugarscape.hpp>

#include "measure.hpp"
#include "yardsticks/yardsticks.hpp"

namespace bench {
namespace {

using throng::Allocator;
using throng::Index;

struct Microbe {
  throng::Vec3f pos, v;
  float energy = 1;
  THRONG_AGENT(pos, v, energy)
};

/// As many die as divide.
THRONG_FUNCTION void live(Microbe& me, throng::Life<Microbe>& life, float rate) {
  const float fate = life.uniform();
  me.pos += me.v;
  if (fate < rate) life.die();
  if (fate >= 1 - rate) life.give_birth(me);
}

/// A model as it runs under --checkpoint or Machine::run.
template <class M>
class Undoable {
 public:
  using Parameters = typename M::Parameters;

  explicit Undoable(const typename M::Setup& setup)
      : simulation_(setup.simulation), model_(setup), rollback_(simulation_) {
    throng::State state;
    model_.list_state(state);
    rollback_.cover_parts(state.parts());
  }

  void step() {
    // The caller has begun a step, and the Rollback begins it again.
    simulation_.resume_after(simulation_.step() - 1);
    rollback_.step([this] { model_.step(); });
  }

 private:
  throng::Simulation& simulation_;
  M model_;
  throng::Rollback rollback_;
};

template <class M>
void add_undo(const std::string& name, const typename M::Parameters& given) {
  add("undo/" + name, [=](Counters& counters) {
    const Measurement plain = measure<M>(given, 20, {}, 5);
    const Measurement undoable = measure<Undoable<M>>(given, 20, {}, 5);
    counters["other_ms"] = plain.ms_per_step;
    counters["more_megabytes"] = (undoable.bytes - plain.bytes) / 1e6;
    return undoable.ms_per_step;
  });
}

THRONG_FUNCTION void inoculate(Microbe& me) { me.v.x = 1; }

struct Dish {
  Index agents, capacity;
  Allocator allocator;
};

struct Culture : throng::ModelWith<Dish> {
  throng::Population<Microbe>& microbes = population<Microbe>("microbes");

  explicit Culture(const Setup& setup) : ModelWith(setup) {
    microbes.use(given.allocator);
    microbes.reserve(given.capacity);
    microbes.spawn(given.agents, throng::rule<inoculate>());
  }

  void step() override { act(microbes, throng::rule<live>(0.1F), microbes); }
};

}  // namespace

void add_births() {
  add("target/sugarscape/vs_serial", [](Counters& counters) {
    const double serial = yardsticks::sugarscape_serial(2560, 1024, 2000000, 20, 20);
    const Measurement ours =
        measure<sugarscape::Sugarscape>({2560, 1024, 2000000, "G,M,R"}, 20, {}, 20);
    counters["other_ms"] = serial;
    counters["speedup"] = serial / ours.ms_per_step;
    counters["target"] = 3;
    counters["steps_per_second"] = 1000 / ours.ms_per_step;
    counters["paper_steps_per_second"] = 50;
    counters["megabytes"] = ours.bytes / 1e6;
    return ours.ms_per_step;
  });
  const auto world = [](Index count, bool shared, int steps, int warm_up) {
    return [=] {
      sugarscape::Sugarscape::Parameters given{2560, 1024, count, "G,M,R"};
      given.shared = shared;
      return measure<sugarscape::Sugarscape>(given, steps, {}, warm_up).ms_per_step;
    };
  };
  add_ratio("sugarscape/half_vs_full", 1.2, world(1000000, false, 20, 20),
            world(2000000, false, 20, 20));
  add_ratio("sugarscape/shared_vs_exclusive", 2.5, world(2000000, true, 20, 20),
            world(2000000, false, 20, 20));
  for (Index count = 62500; count <= 2000000; count *= 2) {
    for (const bool shared : {false, true}) {
      add(fmt::format("sugarscape/{}/{}_agents", shared ? "shared" : "exclusive", count),
          [run = world(count, shared, 10, 5)](Counters& /*counters*/) { return run(); });
    }
  }
  constexpr Index agents = 10000000;
  add_ratio(
      "births/10M/vs_copy", 1.0 / 4,
      [] {
        return measure<Culture>({agents, agents + agents / 100, Allocator::scan}, 8, {}, 4)
            .ms_per_step;
      },
      [] { return yardsticks::plain_copy(agents * sizeof(throng::Agent<Microbe>), 8); });
  for (const auto& [name, allocator] : throng::allocator_names) {
    for (const int percent : {10, 25, 50, 75, 90, 95}) {
      add(fmt::format("births/{}/{}_percent_full", name, percent),
          [=, allocator = allocator](Counters& /*counters*/) {
            return measure<Culture>({40000 * percent, 4000000, allocator}, 8, {}, 2).ms_per_step;
          });
    }
  }
  add("predprey/1M", [](Counters& /*counters*/) {
    return measure<predprey::PredPrey>({900000, 100000}, 10, {}, 5).ms_per_step;
  });
  add_undo<predprey::PredPrey>("predprey", {900000, 100000});
  add_undo<sugarscape::Sugarscape>("sugarscape", {2560, 1024, 2000000, "G,M,R"});
}

}  // namespace bench
