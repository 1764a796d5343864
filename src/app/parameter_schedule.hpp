#pragma once

#include <throng/app/run.hpp>

#include <map>

namespace throng::detail {

/// The model's parameters over a run: those that it began with, and each later change.
class ParameterSchedule {
 public:
  explicit ParameterSchedule(const Program& program) : program_(program) {}

  /// Takes the parameters as they are now for the first ones.
  void note_first();
  const std::map<std::string, std::string>& first() const { return first_; }
  /// Forgets all changes.
  void clear();

  /// Adds STEP:NAME=VALUE. These throw InputError, changing nothing, if a parameter cannot take its
  /// value.
  void add(std::string_view text);
  void add(std::int64_t step, const std::map<std::string, std::string>& values);
  void check_slider(const std::string& name, const std::string& value) const;
  /// Gives the model the changes that are due once `step` steps are done.
  void apply_due(std::int64_t step, Model& model);

  /// Each change as STEP:NAME=VALUE.
  std::vector<std::string> texts() const;

 private:
  struct Change {
    std::int64_t step;
    std::string name, value;
  };

  const Flag& adjustable(const std::string& name) const;

  const Program& program_;
  std::map<std::string, std::string> first_;
  /// By rising step. The first `applied_` of them have taken effect.
  std::vector<Change> changes_;
  std::size_t applied_ = 0;
};

}  // namespace throng::detail
