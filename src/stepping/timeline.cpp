#include <throng/stepping/timeline.hpp>

#include <throng/core/error.hpp>

#include <fmt/format.h>

#include <cmath>

namespace throng {

Timeline::Timeline(const Simulation& simulation, double step_length)
    : simulation_(&simulation), step_length_(step_length) {
  if (!(step_length > 0 && std::isfinite(step_length)))
    throw InputError(fmt::format("a step cannot have the length {}", step_length));
}

SubSteps Timeline::every(double time_step) const {
  const double ratio = step_length_ / time_step;
  if (!(time_step > 0 && ratio <= 1e9))
    throw InputError(fmt::format("a step of length {} cannot have sub-steps of length {}",
                                 step_length_, time_step));
  // Lengths such as 0.1 and 0.01 are rounded, and may have been floats.
  const auto snapped = [](double x) {
    return std::abs(x - std::round(x)) <= 1e-6 * x ? std::round(x) : x;
  };
  const auto reached = [&](std::int64_t step) {
    const auto steps = static_cast<double>(step);
    return std::floor(ratio >= 1 ? steps * snapped(ratio) : steps / snapped(1 / ratio));
  };
  const std::int64_t step = simulation_->step();
  return {static_cast<std::int64_t>(reached(step) - reached(step - 1)), time_step};
}

}  // namespace throng
