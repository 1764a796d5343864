#pragma once

#include <throng/app/model.hpp>

namespace throng::detail {

/// The result of a run.
struct Report {
  std::string model, backend;
  int threads;
  std::uint64_t seed;
  std::int64_t steps, agents;
  std::uint64_t state_hash;
  double ms_per_step;
  std::vector<Figure> figures;
};

std::string as_json(const Report& report);
std::string as_summary(const Report& report);

/// A figure's value with all its digits, or `missing` if it is not finite.
std::string value_text(const Figure& figure, std::string_view missing);

}  // namespace throng::detail
