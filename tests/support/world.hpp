#pragma once

#include <throng/core/error.hpp>
#include <throng/core/simulation.hpp>

#include <string>
#include <variant>

namespace throng::test {

/// A model with its simulation.
template <class M>
struct World {
  explicit World(const typename M::Parameters& given, const Executor& executor = {},
                 std::uint64_t seed = 1)
      : simulation(seed, executor), model({simulation, given}) {}

  M& run(std::int64_t steps) {
    for (; steps > 0 && !model.finished(); --steps) {
      simulation.begin_step();
      model.step();
    }
    return model;
  }

  double figure(const std::string& name) const {
    for (const auto& each : model.figures()) {
      if (each.name == name)
        return std::visit([](auto value) { return static_cast<double>(value); }, each.value);
    }
    throw Error("the model has no figure " + name);
  }

  Simulation simulation;
  M model;
};

}  // namespace throng::test
