#include "figure_log.hpp"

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
  file_.emplace(path_);
  file_->write(header_ + '\n');
  std::ifstream old(path_);
  std::string row;
  if (kept == 0 || !std::getline(old, row) || row != header_) return;
  while (std::getline(old, row) &&
         parse_number<std::int64_t>(row.substr(0, row.find(','))).value_or(0) <= kept)
    file_->write(row + '\n');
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
  if (file_) file_->commit();
  file_.reset();
}

}  // namespace throng::detail
