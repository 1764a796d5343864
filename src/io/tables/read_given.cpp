// The wanted columns of a given table.
#include "given_table.hpp"

#include <throng/core/error.hpp>
#include <throng/core/types.hpp>

#include "io/text/numbers.hpp"
#include "wanted_value.hpp"

#include <numeric>
#include <unordered_map>

namespace throng::detail {
namespace {

/// Only reals are rounded.
template <class To, class From>
std::optional<To> converted(From value) {
  using Limits = std::numeric_limits<To>;
  if constexpr (std::is_floating_point_v<To>) {
    const auto real = static_cast<double>(value);
    if (std::isfinite(real) && std::abs(real) > Limits::max()) return {};
  } else if constexpr (std::is_floating_point_v<From>) {
    if (!(value == std::floor(value) && value >= static_cast<double>(Limits::lowest()) &&
          value < static_cast<double>(Limits::max()) + 1))
      return {};
  } else if (!std::in_range<To>(value)) {
    return {};
  }
  return static_cast<To>(value);
}

template <class T>
std::optional<T> value_of_text(const WantedColumn& wanted, const GivenColumn& column,
                               std::string_view text) {
  if (!text.empty()) {
    const std::optional<T> number = parse_number<T>(trimmed(text));
    return number ? number : value_of_word<T>(wanted, trimmed(text));
  }
  if constexpr (std::is_floating_point_v<T>) return NAN;
  // Only a column of ids has this type in a table that Throng has made.
  const bool holds_ids = column.kind == NumberKind::unsigned_integer &&
                         column.bytes == sizeof(Id) && std::is_same_v<T, Id> &&
                         wanted.name != "id" && !wanted.required;
  return wanted.is_reference || holds_ids ? converted<T>(no_id) : std::nullopt;
}

template <class T>
void convert_column(const GivenTable& given, Headings::Source source, const WantedColumn& wanted,
                    std::vector<T>& values) {
  const GivenColumn& column = given.columns[source.position];
  if (source.component < 0 && column.width > 1)
    throw InputError(fmt::format("{}, column '{}': it has {} numbers in each row, and needs one",
                                 given.name, wanted.name, column.width));
  std::vector<std::optional<T>> meanings;
  meanings.reserve(column.words.size());
  for (const std::string_view word : column.words)
    meanings.push_back(value_of_text<T>(wanted, column, word));
  values.resize(given.rows);
  with_number_type(column.kind, column.bytes, [&]<class From>(From /*type*/) {
    for (std::size_t row = 0; row < given.rows; ++row) {
      const std::size_t cell = row * max<std::size_t>(column.width, 1) + max(source.component, 0);
      std::optional<T> value = column.code(cell) >= 0
                                   ? meanings[column.code(cell)]
                                   : converted<T>(GivenColumn::element<From>(column.numbers, cell));
      if (!value && column.text(cell).empty()) value = value_of_text<T>(wanted, column, "");
      if (!value)
        throw InputError(fmt::format("{}, row {}, column '{}': {}", given.name, row, wanted.name,
                                     column.text(cell).empty()
                                         ? "the value is missing"
                                         : why_no_value<T>(wanted, column.text(cell))));
      values[row] = *value;
    }
  });
}

/// The ids of the vertices that a column names, if it names only vertices.
std::optional<std::vector<Id>> ids_by_name(const GivenColumn& column, std::size_t rows) {
  const InputRecord* record = input_record();
  if (record == nullptr || record->vertex_names.empty() || column.width > 0) return {};
  std::unordered_map<std::string_view, Id> numbers;
  for (std::size_t id = 0; id < record->vertex_names.size(); ++id)
    numbers.emplace(record->vertex_names[id], static_cast<Id>(id));
  std::vector<Id> ids(rows);
  for (std::size_t row = 0; row < rows; ++row) {
    const auto found = numbers.find(column.text(row));
    if (found == numbers.end()) return {};
    ids[row] = found->second;
  }
  return ids;
}

/// Rows that have been sorted or picked are no longer in the order of the ids that links name.
void take_ids_from_index(const GivenTable& given, const std::vector<WantedColumn>& wanted,
                         Headings& headings) {
  InputRecord* record = input_record();
  const GivenColumn* index = given.index();
  if (record == nullptr || index == nullptr) return;
  const std::size_t position = index - given.columns.data();
  Headings::Source* id = nullptr;
  bool has_links = record->has_links;
  for (std::size_t i = 0; i < wanted.size(); ++i) {
    if (headings.sources[i].position == position) return;
    if (wanted[i].name == "id") id = &headings.sources[i];
    has_links = has_links || (wanted[i].is_reference && headings.sources[i]);
  }
  if (id == nullptr || *id) return;
  record->has_dropped_index = record->has_dropped_index || !has_links;
  if (!has_links) return;
  for (std::size_t row = 0; row < given.rows; ++row) {
    if (parse_number<Id>(index->text(row))) continue;
    if (ids_by_name(*index, given.rows)) break;
    throw InputError(fmt::format(
        "{}: links refer to its agents by id, and its index has '{}', which is no id; add a column "
        "'id', or if the rows are in the order of the ids, use reset_index(drop=True)",
        given.name, excerpt(index->text(row))));
  }
  *id = {position};
  std::erase(headings.missing, "id");
}

}  // namespace

CsvRows read_given(const GivenTable& given, const std::vector<WantedColumn>& wanted,
                   ColumnChoice* choice) {
  if (given.form == GivenTable::Form::array)
    throw InputError(
        fmt::format("{}: this model reads a table there, and an array has no names for its "
                    "columns; pass a DataFrame, or a dict of arrays",
                    given.name));
  std::vector<std::string_view> names(given.columns.size());
  std::transform(given.columns.begin(), given.columns.end(), names.begin(),
                 std::mem_fn(&GivenColumn::heading));
  const auto has_component = [&](std::size_t column, int component) {
    return std::cmp_less(component, given.columns[column].width);
  };
  Headings headings(names, has_component, wanted, choice);
  take_ids_from_index(given, wanted, headings);
  headings.accept(given.name, wanted, choice);

  CsvRows rows{{}, headings.step_key};
  headings.note_uses(rows.uses);
  for (std::size_t i = 0; i < wanted.size(); ++i) {
    const Headings::Source source = headings.sources[i];
    if (!source) continue;
    Table::Values values = wanted[i].type;
    const bool are_ids = wanted[i].name == "id" && std::holds_alternative<std::vector<Id>>(values);
    if (auto ids =
            are_ids ? ids_by_name(given.columns[source.position], given.rows) : std::nullopt) {
      values = std::move(*ids);
    } else {
      std::visit([&](auto& numbers) { convert_column(given, source, wanted[i], numbers); }, values);
    }
    rows.table.add(wanted[i].name, std::move(values));
  }
  for (std::size_t row = 0; headings.step && row < given.rows; ++row) {
    const GivenColumn& column = given.columns[headings.step.position];
    rows.steps.push_back(column.code(row) < 0 ? column.number(row) : NAN);
  }
  std::vector<std::uint32_t> numbers(given.rows);
  std::iota(numbers.begin(), numbers.end(), 0);
  rows.table.set_origin(given.name, std::move(numbers));
  return rows;
}

}  // namespace throng::detail
