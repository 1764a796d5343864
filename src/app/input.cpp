#include <throng/app/model.hpp>

#include "app/outputs/files.hpp"
#include "distributed/files/tables.hpp"
#include "io/tables/given_table.hpp"
#include "io/tables/populations.hpp"
#include "io/text/text_file.hpp"
#include "io/text/xml_file.hpp"
#include "loading.hpp"

#include <fmt/ranges.h>

namespace throng {

bool Input::has_populations() const {
  const std::vector<detail::GivenTable> tables = detail::peek_at_given(path_);
  return !tables.empty() && !tables[0].key.empty();
}

bool Input::has_table() const {
  if (const std::vector<detail::GivenTable> tables = detail::peek_at_given(path_);
      !tables.empty()) {
    const auto has = [&](const char* key) {
      return std::any_of(
          tables[0].columns.begin(), tables[0].columns.end(),
          [&](const auto& column) { return detail::column_key(column.heading) == key; });
    };
    return (has("x") && has("y")) || has("pos");
  }
  const std::string extension =
      detail::extension_of(path_.ends_with(".gz") ? path_.substr(0, path_.size() - 3) : path_);
  if (extension != ".csv" && extension != ".tsv")
    return extension == ".xml" || extension == ".json";
  const std::string text = detail::read_text(path_);
  const std::string_view rows = detail::trimmed(text);
  const std::string header = detail::lower_case(rows.substr(0, rows.find('\n')));
  const auto names = detail::words_of(header, ",;\t \"");
  return std::count(names.begin(), names.end(), "x") > 0 &&
         std::count(names.begin(), names.end(), "y") > 0;
}

void Input::place_on(const MapGrid& grid) const {
  if (!loading_) loading_ = std::make_shared<detail::Loading>(std::vector<std::string>(), "");
  loading_->place_on(grid);
  if (detail::InputRecord* record = detail::input_record())
    record->maps.insert(detail::geometry_of(grid));
}

Table Input::read(const std::vector<WantedColumn>& wanted) const {
  was_read_ = true;
  if (loading_) return loading_->read(path_, type_, wanted, ranks_);
  detail::Loading loading({}, {});
  Table table = loading.read(path_, type_, wanted, ranks_);
  loading.conclude(path_);
  return table;
}

Table Input::read(const std::vector<WantedColumn>& wanted, const AnyLattice& lattice) const {
  return detail::rows_in_band(read(wanted), lattice, ranks_);
}

void Input::load_populations(const State& state) const {
  const auto populations = state.populations();
  std::vector<std::string> names;
  names.reserve(populations.size());
  for (const auto& population : populations) names.push_back(population.first);
  if (!has_populations()) {
    std::vector<WantedColumn> wanted = wanted_columns(state.stores());
    for (Index kind = 0; names.size() > 1 && kind < std::ssize(names); ++kind)
      wanted.back().names.emplace_back(names[kind], kind);
    return assign(state.stores(), read(wanted));
  }
  std::set<std::string> keys;
  for (const detail::GivenTable& table : detail::given_tables(path_)) {
    if (std::count(names.begin(), names.end(), table.key) == 0)
      throw InputError(fmt::format("{}: there is no population '{}'. There are: {}", path_,
                                   detail::excerpt(table.key), fmt::join(names, ", ")));
    keys.insert(table.key);
  }
  std::vector<Table> tables(names.size());
  for (std::size_t kind = 0; kind < names.size(); ++kind) {
    Input one = *this;
    one.type_ = names[kind];
    if (keys.contains(one.type_))
      tables[kind] = one.read(wanted_columns(*populations[kind].second));
  }
  was_read_ = true;
  assign(state.stores(), tables);
}

}  // namespace throng
