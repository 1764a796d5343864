// The functions and draws of translated rules, for rules that Python itself runs. This header needs
// no Kokkos.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <utility>

namespace throng::detail {

/// A result, and the number of its py::Cause if it has failed, or else 0.
using Outcome = std::pair<double, int>;

/// One of those in python/functions.hpp, by its name.
Outcome call_function(const std::string& name, double x, double y);

/// As a py::Total of floats or of doubles adds finite terms.
double total_of(std::span<const double> terms, bool are_floats);

/// The draws of one id in one stream of a step.
class HostDraws {
 public:
  HostDraws(std::uint64_t seed, std::int64_t step, std::uint64_t stream, std::uint32_t id);

  std::uint64_t bits();
  /// One of those in python/draws.hpp, by its name.
  Outcome variate(const std::string& name, double a, double b);

 private:
  std::uint64_t key_;
  std::uint32_t id_, drawn_ = 0;
};

}  // namespace throng::detail
