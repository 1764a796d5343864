#include "track_log.hpp"

#include <throng/core/detail/warning.hpp>
#include <throng/io/text.hpp>

#include "distributed/files/tables.hpp"
#include "io/tables/csv_cells.hpp"
#include "io/tables/table_text.hpp"
#include "io/text/numbers.hpp"
#include "io/text/text_file.hpp"

#include <fmt/format.h>
#include <unistd.h>
#include <zlib.h>

#include <filesystem>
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
  const bool has_rows = session.ranks().highest(followed().rows() > 0 ? 1 : 0) != 0;
  if (session.ranks().is_first()) open(header + '\n', has_rows);
  follow();
}

void TrackLog::open(const std::string& header, bool has_rows) {
  const std::string& path = settings_.track;
  written_.path = std::filesystem::path(path).lexically_normal();
  note(header);
  std::ifstream old(path, std::ios::binary);
  const bool is_known = session_.is_resumed() && session_.resumed_track().path == written_.path;
  if (session_.is_resumed() && old && (is_known || old.peek() != EOF)) {
    keep_earlier_rows(old, header, has_rows);
    if (truncate(path.c_str(), static_cast<off_t>(written_.bytes)) != 0)
      throw InputError(fmt::format("cannot write {}: {}", path, std::strerror(errno)));
  } else {
    if (is_known && session_.resumed_track().bytes > header.size())
      warn(fmt::format("--track {}: that file is gone, so the new one starts at step {}", path,
                       session_.steps_done()));
    write_text(path, header);
  }
  file_.reset(std::fopen(path.c_str(), "ab"));
  if (!file_) throw InputError(fmt::format("cannot write {}: {}", path, std::strerror(errno)));
  // What a failed write leaves in a buffer would come after the file has been cut back.
  std::setvbuf(file_.get(), nullptr, _IONBF, 0);
}

void TrackLog::keep_earlier_rows(std::istream& old, const std::string& header, bool has_rows) {
  const auto refuse = [&](const std::string& cause) {
    return InputError(fmt::format(
        "--track {}: that file {}, so this run cannot go on with it; restore it, or name a new one",
        settings_.track, cause));
  };
  std::string row;
  if (!std::getline(old, row) || old.eof()) throw refuse("is cut short");
  if (row + '\n' != header) throw refuse("has other columns");
  std::int64_t last = none;
  // A row without its end was being written when the run was killed.
  while (std::getline(old, row) && !old.eof()) {
    last =
        parse_number<std::int64_t>(std::string_view(row).substr(0, row.find(','))).value_or(last);
    if (last >= session_.steps_done()) break;
    note(row += '\n');
  }
  const TrackMark& known = session_.resumed_track();
  const std::int64_t due = session_.steps_done() / settings_.track_every * settings_.track_every;
  if (written_.bytes == known.bytes && written_.checksum == known.checksum) return;
  if (known.path == written_.path)
    throw refuse(written_.bytes < known.bytes ? "is cut short"
                                              : "has changed since the checkpoint");
  if (has_rows && last != none && (last < due || (last < session_.steps_done() && !row.empty())))
    warn(fmt::format(
        "--track {}: that file is cut short at step {}, and the run goes on from step {}",
        settings_.track, last, session_.steps_done()));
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
  before_step_ = written_;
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
  const auto failure = static_cast<int>(session_.ranks().highest(failure_));
  if (failure == 0) return;
  // A resumed run drops the rows of its own step in any case.
  if (file_) std::ignore = ftruncate(fileno(file_.get()), static_cast<off_t>(before_step_.bytes));
  throw Error(fmt::format("cannot write {}: {}", settings_.track, std::strerror(failure)));
}

void TrackLog::note(std::string_view text) {
  written_.bytes += text.size();
  written_.checksum =
      crc32_z(written_.checksum, reinterpret_cast<const Bytef*>(text.data()), text.size());
}

void TrackLog::write(std::string_view text) {
  if (failure_ != 0 || text.empty()) return;
  note(text);
  if (std::fwrite(text.data(), 1, text.size(), file_.get()) != text.size())
    failure_ = max(errno, 1);
}

void TrackLog::publish() {
  if (file_ && fsync(fileno(file_.get())) != 0)
    throw Error(fmt::format("cannot write {}: {}", settings_.track, std::strerror(errno)));
}

}  // namespace throng::detail
