#include "track_log.hpp"

#include <throng/io/text.hpp>

#include "distributed/files/tables.hpp"
#include "io/tables/csv_cells.hpp"
#include "io/tables/table_text.hpp"
#include "io/text/numbers.hpp"
#include "io/text/text_file.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <fstream>

namespace throng::detail {
namespace {

std::pair<Id, Id> range_of_ids(std::string_view text) {
  const std::size_t mark = text.find_first_of(":-");
  const auto first = parse_number<Id>(trimmed(text.substr(0, mark)));
  const auto last =
      mark == std::string_view::npos ? first : parse_number<Id>(trimmed(text.substr(mark + 1)));
  if (first && last && *first <= *last) return {*first, *last};
  throw InputError(fmt::format("--track-ids has '{}'; it takes ids and ranges such as 3,7,100:199",
                               excerpt(text)));
}

}  // namespace

TrackLog::TrackLog(const Session& session, const Settings& settings)
    : session_(session), settings_(settings) {
  for (const std::string& text : settings.track_ids) ids_.push_back(range_of_ids(text));
  const Table table = session.table();
  if (!table.has("id")) throw InputError("--track needs agents with ids, and this model has none");
  std::string header = "step";
  for (const Table::Column& column : table.columns())
    header += ',' + csv_text(column.name == "step" ? "agent_step" : column.name);
  const bool has_this_step = session.ranks().is_first() && open(header + '\n');
  if (session.ranks().highest(has_this_step ? 1 : 0) == 0) follow();
}

bool TrackLog::open(const std::string& header) {
  const std::string& path = settings_.track;
  std::ifstream old(path, std::ios::binary);
  std::string row;
  std::int64_t last = none;
  if (session_.is_resumed() && std::getline(old, row)) {
    if (row + '\n' != header)
      throw InputError(
          fmt::format("--track {}: that file has other columns, so this run cannot go on with it; "
                      "name a new one",
                      path));
    auto kept = static_cast<off_t>(header.size());
    // A row without its end was being written when the run was killed.
    for (; std::getline(old, row) && !old.eof(); kept += static_cast<off_t>(row.size()) + 1) {
      const auto step = parse_number<std::int64_t>(std::string_view(row).substr(0, row.find(',')));
      if (step > session_.steps_done()) break;
      last = step.value_or(last);
    }
    if (truncate(path.c_str(), kept) != 0)
      throw InputError(fmt::format("cannot write {}: {}", path, std::strerror(errno)));
  } else {
    write_text(path, header);
  }
  file_.reset(std::fopen(path.c_str(), "ab"));
  if (!file_) throw InputError(fmt::format("cannot write {}: {}", path, std::strerror(errno)));
  return last == session_.steps_done();
}

Table TrackLog::followed() const {
  Table table = session_.table();
  if (ids_.empty()) return table;
  const std::vector<double> ids = numbers_in(table, "id");
  std::vector<std::size_t> rows;
  for (std::size_t row = 0; row < ids.size(); ++row) {
    if (std::any_of(ids_.begin(), ids_.end(), [&](const auto& range) {
          return ids[row] >= range.first && ids[row] <= range.second;
        }))
      rows.push_back(row);
  }
  return table.select(rows);
}

void TrackLog::follow() {
  if (session_.steps_done() % settings_.track_every != 0) return;
  const Table own = followed();
  const std::string step = std::to_string(session_.steps_done());
  std::string text;
  gather_slices(own, session_.ranks()).for_each([&](const Table& slice) {
    for (std::size_t row = 0, rows = slice.rows(); row < rows; ++row) {
      text += step;
      for (const Table::Column& column : slice.columns())
        append_number(text += ',', column.values, row);
      text += '\n';
      if (text.size() > 1 << 16) write(std::exchange(text, {}));
    }
  });
  if (file_) write(text);
}

void TrackLog::write(std::string_view text) {
  if (std::fwrite(text.data(), 1, text.size(), file_.get()) != text.size() ||
      std::fflush(file_.get()) != 0)
    throw Error(fmt::format("cannot write {}: {}", settings_.track, std::strerror(errno)));
}

void TrackLog::publish() {
  if (file_ && fsync(fileno(file_.get())) != 0)
    throw Error(fmt::format("cannot write {}: {}", settings_.track, std::strerror(errno)));
}

}  // namespace throng::detail
