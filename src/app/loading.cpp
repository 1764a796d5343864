#include "loading.hpp"

#include "app/outputs/files.hpp"
#include "distributed/files/tables.hpp"
#include "io/tables/formats/agent_records.hpp"
#include "io/tables/given_table.hpp"
#include "io/tables/populations.hpp"
#include "io/text/text_file.hpp"

#include <fmt/format.h>

namespace throng::detail {

Loading::Loading(const std::vector<std::string>& columns, const std::string& origin,
                 std::optional<Executor> executor)
    : executor_(std::move(executor)), choice_(columns), shifts_(!origin.empty()) {
  if (shifts_ && lower_case(trimmed(origin)) != "auto") origin_ = parse_origin(origin);
}

void Loading::place_on(const MapGrid& grid) {
  if (has_read_) throw Error("Input::place_on() must come before Input::read()");
  grid_ = grid;
  // A map without coordinates lies wherever --origin says.
  if (!grid.north_is_up() && grid.corner() == Vec2d{}) {
    if (origin_) grid_.emplace(grid.lattice(), grid.cell_size(), *origin_);
    return;
  }
  if (origin_ && *origin_ != grid.corner())
    throw InputError(
        fmt::format("the origin is {}, and the map's corner is at {}; leave --origin out, and "
                    "resume with the same map",
                    origin_text(origin_), origin_text(grid.corner())));
  shifts_ = grid.corner() != Vec2d{};
  origin_ = shifts_ ? std::optional(grid.corner()) : std::nullopt;
}

Table Loading::read_by_extension(const std::string& path, const std::string& type,
                                 const std::vector<WantedColumn>& wanted, const Ranks& ranks) {
  if (const std::vector<GivenTable> tables = given_tables(path); !tables.empty()) {
    const auto picked = std::find_if(tables.begin(), tables.end(), [&](const GivenTable& table) {
      return table.key == type || tables.size() == 1;
    });
    if (picked == tables.end())
      throw InputError(fmt::format(
          "{} is a dict of tables, and this model reads one table by itself; join them", path));
    return last_step_of(read_given(*picked, wanted, &choice_), choice_, ranks);
  }
  const std::string unpacked = extension_of(path) == ".gz" ? path.substr(0, path.size() - 3) : path;
  const std::string extension = extension_of(unpacked);
  if (ranks.several() && (extension == ".xml" || extension == ".json"))
    refuse_to_share(path, "a FLAME file");
  if (extension == ".xml") return read_flame_xml(path, {path, wanted, type, choice_});
  if (extension == ".json") return read_flame_json(path, {path, wanted, type, choice_});
  if (extension == ".h5")
    throw InputError(fmt::format("--load {}: a checkpoint goes with --resume", path));
  // A pipe has no extension.
  if (!extension.empty())
    require_extension("--load", unpacked, {".csv", ".tsv", ".txt", ".xml", ".json"});
  return read_own_rows(path, wanted, type, choice_, ranks);
}

std::vector<WantedColumn> Loading::with_names(std::vector<WantedColumn> wanted) const {
  if (!executor_) return wanted;
  std::vector<ColumnStore*> stores;
  for (Enrolled* object : executor_->enrolled()) {
    if (ColumnStore* store = object->state_part().agents) stores.push_back(store);
  }
  for (const WantedColumn& own : wanted_columns(stores)) {
    for (WantedColumn& column : wanted) {
      if (column.name == own.name && column.names.empty()) column.names = own.names;
    }
  }
  return wanted;
}

Table Loading::read(const std::string& path, const std::string& type,
                    const std::vector<WantedColumn>& wanted, const Ranks& ranks) {
  has_read_ = true;
  Table table = read_by_extension(
      path, type, with_names(shifts_ ? with_exact_positions(wanted) : wanted), ranks);
  if (shifts_ && !table.has("x") && !table.has("y")) {
    if (!origin_)
      throw InputError(fmt::format("--origin auto: this model reads no x and y from {}", path));
  } else if (shifts_) {
    if (!origin_) origin_ = lower_left_corner(table, ranks);
    table = with_origin_subtracted(table, *origin_, wanted);
  } else {
    check_resolution(table, ranks);
  }
  for (const WantedColumn& column : wanted) {
    if (!table.has(column.name) && std::count(missing_.begin(), missing_.end(), column.name) == 0)
      missing_.push_back(column.name);
  }
  return table;
}

std::optional<Vec2d> Loading::conclude(const std::string& path) const {
  if (!path.empty() && !has_read_ && ((shifts_ && !grid_) || choice_.renames_any()))
    throw InputError(
        fmt::format("this model reads {} by itself, so --columns and --origin cannot apply", path));
  if (shifts_ && !origin_) throw InputError("--origin auto needs --load");
  if (!has_read_) return origin_;
  choice_.check_renames(path);
  choice_.warn_of_misnamed(path, missing_,
                           "--columns OLD=NEW renames a column, and --columns OLD= drops it");
  return origin_;
}

}  // namespace throng::detail
