#pragma once

#include <throng/app/model.hpp>
#include <throng/core/detail/profile.hpp>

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
  /// Of the rank that has most: its arrays now, and the peak of its resident memory.
  std::int64_t array_bytes = 0, peak_bytes = 0;
  int ranks = 1;
  /// Of all ranks together, over `loaded_steps`.
  NetworkLoad load{};
  std::int64_t loaded_steps = 1;
  /// Null without --profile.
  const Profile* profile = nullptr;
  std::int64_t profiled_steps = 0;
};

std::string as_json(const Report& report);
std::string as_summary(const Report& report);

/// A figure's value with all its digits, or `missing` if it is not finite.
std::string value_text(const Figure& figure, std::string_view missing);

}  // namespace throng::detail
