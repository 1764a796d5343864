#pragma once

#include <throng/app/model.hpp>
#include <throng/io/draw.hpp>
#include <throng/io/plot.hpp>
#include <throng/io/population.hpp>

namespace throng {

/// A Model whose state is one population. That leaves step() and figures() to write.
template <class A>
class PopulationModel : public Model {
 public:
  /// Loads the agents from `input` if there is one, else spawns `count` of them with `rule`.
  template <class Rule>
  PopulationModel(Simulation& simulation, const Input& input, std::int64_t count, const Rule& rule)
      : population_(simulation) {
    if (input) {
      assign(population_, input.read(wanted_columns(population_)));
    } else if (!input.resuming()) {
      population_.spawn(count, rule);
    }
  }

  /// The model's agents.
  Population<A>& population() { return population_; }
  /// The model's agents.
  const Population<A>& population() const { return population_; }

  Image picture() const override { return scatter_plot(table()); }
  void list_state(State& state) override { state.add("agents", population_); }

  Window window() const override {
    if constexpr (detail::IsDrawable<A>) {
      return window_of(population_);
    } else {
      return {};
    }
  }

  /// Draws a dot for each agent, if agents have a `pos`.
  void draw([[maybe_unused]] Canvas& canvas) const override {
    if constexpr (detail::IsDrawable<A>) {
      if (!(dot_ > 0)) dot_ = detail::dot_width(window(), population_.size());
      draw_agents(canvas, population_, dot_);
    }
  }

 private:
  Population<A> population_;
  mutable float dot_ = 0;
};

}  // namespace throng
