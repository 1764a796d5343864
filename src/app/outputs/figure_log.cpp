#include "figure_log.hpp"

#include <throng/core/detail/warning.hpp>

#include "io/tables/csv_cells.hpp"
#include "io/text/numbers.hpp"
#include "report.hpp"

#include <fmt/format.h>

#include <fstream>

namespace throng::detail {

FigureLog::FigureLog(std::string path, const Session& session)
    : session_(session), path_(std::move(path)), header_("step,agents") {
  for (const Figure& figure : session.model().figures()) header_ += ',' + csv_text(figure.name);
  if (session.ranks().is_first()) open(session.steps_done());
}

void FigureLog::open(std::int64_t kept) {
  file_ = std::make_unique<OutputFile>(path_);
  file_->write(header_ + '\n');
  std::ifstream old(path_);
  std::string row;
  if (kept == 0 || !std::getline(old, row)) return;
  if (row != header_)
    throw InputError(fmt::format(
        "--log {}: that file has other columns, so this run cannot go on with it; name a new one",
        path_));
  std::int64_t last = 0;
  bool is_whole = false;
  // A row without its end is cut off.
  while (std::getline(old, row) && !old.eof()) {
    const std::int64_t step =
        parse_number<std::int64_t>(row.substr(0, row.find(','))).value_or(last);
    is_whole = step >= kept;
    if (step > kept) break;
    file_->write(row + '\n');
    last = step;
  }
  if (!is_whole && kept != INT64_MAX && last > 0)
    warn(
        fmt::format("--log {}: that file is cut short at step {}, and the run goes on from step {}",
                    path_, last, kept));
}

void FigureLog::add_row() {
  const Model& model = session_.model();
  std::string row = fmt::format("{},{}", session_.steps_done(), model.agents());
  for (const Figure& figure : model.figures()) row += ',' + value_text(figure, "");
  if (!session_.ranks().is_first()) return;
  if (!file_) open(INT64_MAX);
  file_->write(row + '\n');
}

void FigureLog::publish() {
  if (const std::unique_ptr<OutputFile> file = std::move(file_)) file->commit();
}

}  // namespace throng::detail
