#pragma once

#include <throng/app/model.hpp>
#include <throng/io/plot.hpp>
#include <throng/io/population.hpp>

namespace throng {

/// A Model whose state is one population. That leaves step() and figures() to write.
template <AgentType A>
class PopulationModel : public Model {
 public:
  /// Loads the agents from `input` if there is one, else spawns `count` of them with `rule`.
  template <class Rule>
  PopulationModel(Simulation& simulation, const Input& input, std::int64_t count, const Rule& rule)
      : population_(simulation) {
    if (input) {
      assign(population_, input.read(wanted_columns(population_)));
    } else {
      population_.spawn(count, rule);
    }
  }

  Population<A>& population() { return population_; }
  const Population<A>& population() const { return population_; }

  std::int64_t agents() const override { return population_.size(); }
  std::uint64_t state_hash() const override { return population_.state_hash(); }
  Table table() const override { return to_table(population_); }
  Image picture() const override { return scatter_plot(table()); }

 private:
  Population<A> population_;
};

}  // namespace throng
