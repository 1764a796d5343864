#include "matrix_labels.hpp"

#include "io/text/numbers.hpp"

#include <vector>

namespace throng::detail {
namespace {

/// What a row or a column has in common with labels.
struct LabelTraits {
  std::size_t size;
  bool are_numbers = true, are_distinct = true, are_digits = true, are_even = true;
  /// By one, up or down; and whether they are 0 to size - 1 in any order.
  bool count = false, are_positions = false;

  explicit LabelTraits(std::span<const std::string_view> cells) : size(cells.size()) {
    std::vector<double> numbers;
    for (const std::string_view cell : cells) {
      numbers.push_back(parse_number<double>(cell).value_or(NAN));
      are_numbers = are_numbers && std::isfinite(numbers.back());
      are_digits = are_digits && cell.find_first_not_of("-0123456789") == std::string_view::npos;
    }
    if (!are_numbers || numbers.empty()) return;
    const double step = size > 1 ? numbers[1] - numbers[0] : 1;
    for (std::size_t i = 1; i < size; ++i)
      are_even = are_even && std::abs(numbers[i] - numbers[i - 1] - step) < std::abs(step) / 1000;
    count = are_digits && are_even && std::abs(step) == 1;
    std::sort(numbers.begin(), numbers.end());
    are_distinct = std::adjacent_find(numbers.begin(), numbers.end()) == numbers.end();
    are_positions = are_digits && are_distinct && numbers[0] == 0 &&
                    numbers.back() + 1 == static_cast<double>(size);
  }
};

}  // namespace

bool counts_from(std::span<const std::string_view> cells, std::size_t first) {
  return std::all_of(cells.begin(), cells.end(),
                     [&](std::string_view cell) { return cell == std::to_string(first++); });
}

Labels are_labels(std::span<const std::string_view> headings,
                  std::span<const std::string_view> row_names, bool has_fractions) {
  const LabelTraits across(headings), down(row_names);
  if (headings.empty() || row_names.empty() || !across.are_numbers || !down.are_numbers)
    return Labels::no;
  for (const std::size_t first : {0, 1}) {
    if (counts_from(headings, first) && counts_from(row_names, first)) return Labels::yes;
  }
  if (!across.are_distinct) return Labels::no;
  const bool is_long = across.size > 2;
  if (across.are_digits && has_fractions && (down.are_digits || across.count) && across.size > 1)
    return Labels::yes;
  // Frames that are joined repeat the names of their rows.
  if (!down.are_distinct) return is_long && counts_from(headings, 0) ? Labels::perhaps : Labels::no;
  if (is_long && across.count && (down.count || (across.are_positions && down.are_digits)))
    return Labels::yes;
  const bool are_coordinates = is_long && across.are_even && down.are_even;
  const bool are_picked = across.are_digits && down.are_digits && (is_long || across.count);
  return are_coordinates || are_picked ? Labels::perhaps : Labels::no;
}

bool is_spreadsheet_error(std::string_view cell) {
  if (cell.starts_with("Err:")) return true;
  const auto is_prose = [](char letter) {
    return letter == ' ' || (letter >= 'a' && letter <= 'z');
  };
  return cell.size() > 2 && cell[0] == '#' && std::none_of(cell.begin(), cell.end(), is_prose) &&
         (cell.ends_with('!') || cell.ends_with('?') || cell.starts_with("#N") ||
          cell.ends_with("##"));
}

}  // namespace throng::detail
