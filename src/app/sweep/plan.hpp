#pragma once

#include "app/command_line/command_line.hpp"

#include <throng/app/run.hpp>

namespace throng::detail {

/// The runs of an ensemble, numbered with the last --sweep and then the replicate changing fastest.
class SweepPlan {
 public:
  static constexpr std::int64_t most_runs = 10000000;

  /// Throws InputError on a name or a value that no flag takes.
  SweepPlan(const Program& program, Settings& settings);

  std::int64_t runs() const { return runs_; }
  /// Sets the model's flags and the settings to those of a run.
  void apply(std::int64_t run) const;

  /// The first cells of the table, each followed by a comma.
  std::string header() const;
  std::string cells(std::int64_t run) const;
  /// The texts that swept flags take.
  std::vector<std::string> all_values() const;
  /// All that decides the results, on one line.
  const std::string& signature() const { return signature_; }

 private:
  struct Axis {
    const Flag* flag;
    std::vector<std::string> values;
  };

  std::vector<std::string> values_of(std::int64_t run) const;

  Settings& settings_;
  Flags common_;
  std::vector<Axis> axes_;
  std::uint64_t first_seed_;
  std::int64_t runs_;
  std::string signature_;
};

}  // namespace throng::detail
