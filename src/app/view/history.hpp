#pragma once

#include "app/session.hpp"
#include "io/tables/table_text.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace throng::detail {

/// Samples of a model's figures, for the charts. Past a few hundred, every other one is dropped.
class History {
 public:
  void sample(const Session& session) {
    if (!samples_.empty() && samples_.back().step == session.steps_done()) return;
    std::vector<Figure> figures = session.model().figures();
    figures.insert(figures.begin(), {"agents", session.model().agents()});
    Sample now{session.steps_done(), std::to_string(session.steps_done())};
    names_.clear();
    for (const Figure& figure : figures) {
      names_.push_back(json_string(figure.name));
      now.row += ',' + value_text(figure, "null");
    }
    // The newest is always there, but stays only if it is far enough from the one before it.
    if (samples_.size() > 1 && samples_.back().step - samples_[samples_.size() - 2].step < spacing_)
      samples_.pop_back();
    samples_.push_back(std::move(now));
    if (samples_.size() <= most) return;
    for (std::size_t i = 1; 2 * i < samples_.size(); ++i) samples_[i] = std::move(samples_[2 * i]);
    samples_.resize(most / 2 + 1);
    spacing_ = (samples_.back().step - samples_.front().step) / static_cast<std::int64_t>(most / 2);
  }

  /// Members of a JSON object: the figures' names, and rows of the step and their values.
  std::string json() const {
    std::string rows;
    for (const Sample& each : samples_)
      rows += fmt::format("{}[{}]", rows.empty() ? "" : ",", each.row);
    return fmt::format(R"("figures": [{}], "samples": [{}])", fmt::join(names_, ","), rows);
  }

 private:
  static constexpr std::size_t most = 240;

  struct Sample {
    std::int64_t step;
    std::string row;
  };

  std::vector<std::string> names_;
  std::vector<Sample> samples_;
  std::int64_t spacing_ = 1;
};

}  // namespace throng::detail
