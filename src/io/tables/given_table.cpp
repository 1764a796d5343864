#include "given_table.hpp"

#include <throng/core/error.hpp>

#include "io/text/numbers.hpp"

#include <fmt/format.h>

namespace throng::detail {
namespace {

/// Takes the lists of given data apart.
class GivenParser {
 public:
  explicit GivenParser(const std::string& name) : name_(name) {}

  std::vector<std::string_view> items(std::string_view list, std::size_t least = 0) const {
    std::vector<std::string_view> found;
    while (!list.empty()) {
      require(list.size() >= 8);
      const auto size = GivenColumn::element<std::uint64_t>(list, 0);
      require(size <= list.size() - 8);
      found.push_back(list.substr(8, size));
      list.remove_prefix(8 + size);
    }
    require(found.size() >= least);
    return found;
  }

  GivenTable table(std::string_view list) const {
    const auto parts = items(list, 4);
    GivenTable made{parts[0].empty() ? name_ : fmt::format("{}['{}']", name_, parts[0]),
                    std::string(parts[0]),
                    choice<GivenTable::Form>(parts[1], {"table", "array", "links"}),
                    count(parts[2]),
                    items(parts[3]),
                    {}};
    for (std::size_t i = 4; i < parts.size(); ++i)
      made.columns.push_back(column(parts[i], made.rows));
    require(!made.columns.empty());
    return made;
  }

 private:
  void require(bool holds) const {
    if (!holds) throw InputError(fmt::format("the data of {} are damaged", name_));
  }

  std::size_t count(std::string_view digits) const {
    const auto number = parse_number<std::uint32_t>(digits);
    require(number.has_value());
    return number.value_or(0);
  }

  template <class E>
  E choice(std::string_view word, std::initializer_list<std::string_view> words) const {
    const auto* found = std::find(words.begin(), words.end(), word);
    require(found != words.end());
    return static_cast<E>(found - words.begin());
  }

  GivenColumn column(std::string_view list, std::size_t rows) const {
    const auto parts = items(list, 6);
    require(parts[2].size() == 2);
    GivenColumn made{parts[0],
                     choice<GivenColumn::Role>(parts[1], {"data", "level", "index"}),
                     choice<NumberKind>(parts[2].substr(0, 1), {"b", "i", "u", "f"}),
                     count(parts[2].substr(1)),
                     count(parts[3]),
                     parts[4],
                     parts[5],
                     {parts.begin() + 6, parts.end()}};
    with_number_type(made.kind, made.bytes,
                     [&](auto type) { require(sizeof(type) == made.bytes); });
    const std::size_t cells = made.numbers.size() / made.bytes;
    require(cells == rows * std::max<std::size_t>(made.width, 1) &&
            (made.codes.empty() || made.codes.size() == 4 * cells));
    for (std::size_t cell = 0; cell < made.codes.size() / 4; ++cell)
      require(made.code(cell) < std::ssize(made.words));
    return made;
  }

  const std::string& name_;
};

}  // namespace

double GivenColumn::number(std::size_t cell) const {
  double value = 0;
  with_number_type(kind, bytes, [&]<class T>(T /*type*/) {
    value = static_cast<double>(element<T>(numbers, cell));
  });
  return value;
}

std::string GivenColumn::text(std::size_t cell) const {
  if (code(cell) >= 0) return std::string(words[code(cell)]);
  std::string digits;
  with_number_type(kind, bytes, [&]<class T>(T /*type*/) {
    const T value = element<T>(numbers, cell);
    if constexpr (std::is_integral_v<T>) {
      digits = std::to_string(value);
    } else if (!std::isnan(value)) {
      digits = value == std::floor(value) && std::abs(value) < 1e20 ? fmt::format("{:.0f}", value)
                                                                    : fmt::format("{}", value);
    }
  });
  return digits;
}

const GivenColumn* GivenTable::index() const {
  const auto found = std::find_if(columns.begin(), columns.end(), [](const GivenColumn& column) {
    return column.role == GivenColumn::Role::index;
  });
  return found == columns.end() ? nullptr : &*found;
}

std::vector<GivenTable> parse_given(const std::string& name, std::string_view bytes) {
  const GivenParser parser(name);
  std::vector<GivenTable> tables;
  for (const std::string_view list : parser.items(bytes, 1)) tables.push_back(parser.table(list));
  return tables;
}

std::vector<GivenTable> peek_at_given(const std::string& name) {
  const InputRecord* record = input_record();
  if (record == nullptr || !record->given.contains(name)) return {};
  return parse_given(name, *record->given.at(name));
}

std::vector<GivenTable> given_tables(const std::string& name) {
  std::vector<GivenTable> tables = peek_at_given(name);
  if (tables.empty()) return tables;
  input_record()->read.insert(name);
  if (tables[0].form == GivenTable::Form::links) input_record()->has_links = true;
  return tables;
}

std::optional<GivenTable> given_table(const std::string& name) {
  std::vector<GivenTable> tables = given_tables(name);
  if (tables.size() > 1)
    throw InputError(
        fmt::format("{} is a dict of tables, and this model reads one table there", name));
  return tables.empty() ? std::nullopt : std::optional(std::move(tables[0]));
}

}  // namespace throng::detail
