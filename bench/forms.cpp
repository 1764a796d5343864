// Each special form of a kernel beside the general one, in the case that it is there for.
#include "measure.hpp"

#include <circles/circles.hpp>
#include <life/life.hpp>
#include <neighbours/neighbours.hpp>
#include <schelling/schelling.hpp>
#include <sugarscape/sugarscape.hpp>

namespace bench {
namespace forms {

using namespace throng;
using throng::detail::Form;
using throng::detail::Forms;

/// The fastest of some passes in each form, taken in turn so that noise hits both alike.
void compare(const std::string& name,
             const std::function<void(
                 Simulation&, const std::function<void(const std::function<void()>&)>&)>& with_pass,
             Form Forms::*form) {
  add("forms/" + name, [=](Counters& counters) {
    Simulation simulation(1);
    double best[2] = {INFINITY, INFINITY};
    with_pass(simulation, [&](const std::function<void()>& pass) {
      for (int round = 0; round < 24; ++round) {
        simulation.executor().launcher().forms.*form = round % 2 == 0 ? Form::always : Form::never;
        best[round % 2] = std::min(best[round % 2], time_pass(simulation, pass));
      }
    });
    counters["other_ms"] = best[1];
    counters["speedup"] = best[1] / best[0];
    return best[0];
  });
}

template <class M>
void compare(const std::string& name, Form Forms::*form, const typename M::Parameters& given,
             void (M::*pass)() = &M::step, Form offers = Form::automatic) {
  compare(
      name,
      [=](Simulation& simulation, const auto& time) {
        simulation.executor().launcher().forms.offers = offers;
        M model({simulation, given});
        time_steps(simulation, model, 2);
        time([&] { (model.*pass)(); });
      },
      form);
}

THRONG_FUNCTION std::uint8_t majority(std::uint8_t /*me*/, Index ayes) { return ayes > 24 ? 1 : 0; }
THRONG_FUNCTION bool is_aye(std::uint8_t /*me*/, std::uint8_t other) { return other == 1; }

}  // namespace forms

void add_forms() {
  using namespace forms;
  using sugarscape::Sugarscape;
  compare<circles::Circles>("once", &Forms::once, {300000});
  compare(
      "sieve",
      [](Simulation& simulation, const auto& time) {
        simulation.executor().launcher().forms.once = Form::never;
        circles::Circles model({simulation, {300000}});
        time([&] { model.step(); });
      },
      &Forms::sieve);
  const auto flying = [](Form kept) {
    return [=] {
      const Executor executor;
      executor.launcher().forms.kept = kept;
      return measure<neighbours::NeighboursIn<3>>({1000000, 3, 75, 1}, 20, executor, 3).ms_per_step;
    };
  };
  add_ratio("forms/kept", 1.3, flying(Form::automatic), flying(Form::never));
  compare<neighbours::NeighboursIn<3>>("scatter", &Forms::scatter, {1000000, 3, 75, 1});
  compare<Sugarscape>("offers", &Forms::offers, {1280, 512, 500000, "G,M,R"});
  compare<Sugarscape>("contest", &Forms::contest, {1280, 512, 150000, "G,M,R"}, &Sugarscape::step,
                      Form::never);
  compare<schelling::Schelling>("owned_ranges", &Forms::owned_ranges,
                                {1024, 0.5, 5, schelling::Movement::local});
  compare<schelling::Schelling>("batches", &Forms::batches, {1024, 0.5});
  compare<life::GameOfLife>("stencil_rows", &Forms::stencil_rows, {2048});
  compare<life::GameOfLife>("unrolled_stencil", &Forms::unrolled_stencil, {2048});
  compare(
      "stencil_blocks",
      [](Simulation& simulation, const auto& time) {
        Field<std::uint8_t> votes(simulation, "votes", Lattice::periodic(2048, 2048));
        time([&] { see(votes, Moore{3}, rule<is_aye>().then<majority>()); });
      },
      &Forms::stencil_blocks);
}

}  // namespace bench
