#pragma once

#include <throng/app/model.hpp>
#include <throng/core/simulation.hpp>

namespace bench {

/// The least that a kernel must do in a step, for each agent, however it is written.
struct KernelNeeds {
  /// The start of its label.
  const char* label;
  /// Bytes read and written, each once; and additions, multiplications and comparisons.
  double bytes, operations = 0;
};

/// A model at a fixed density, in any size.
struct Specimen {
  const char* name;
  std::unique_ptr<throng::Model> (*make)(throng::Simulation& simulation, throng::Index agents);
  /// Models without any appear only in the table of back ends.
  std::vector<KernelNeeds> kernels = {};
};

const std::vector<Specimen>& specimens();

}  // namespace bench
