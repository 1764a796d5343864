// An array, or a table whose columns are those of the map.
#include "read_map.hpp"

namespace throng::detail {

void read_given_map(RawMap& map, const GivenTable& given, const MapLegend& legend) {
  std::vector<const GivenColumn*> columns;
  std::int64_t width = 0;
  for (const GivenColumn& column : given.columns) {
    if (column.role != GivenColumn::Role::data) continue;
    columns.push_back(&column);
    width += max<std::int64_t>(static_cast<std::int64_t>(column.width), 1);
  }
  if (given.form == GivenTable::Form::links ||
      (given.form == GivenTable::Form::table && width != std::ssize(columns)))
    throw map_error(map, 0, "a map is a 2-D array, or a DataFrame with a number in each cell");
  set_map_size(map, width, static_cast<std::int64_t>(given.rows));
  for (std::size_t row = 0; row < given.rows; ++row) {
    for (const GivenColumn* column : columns) {
      const std::size_t cells = max<std::size_t>(column->width, 1);
      for (std::size_t cell = row * cells; cell < (row + 1) * cells; ++cell) {
        const std::optional<double> value =
            column->code(cell) < 0 ? column->number(cell)
                                   : value_of_cell(column->words[column->code(cell)], legend);
        if (!value)
          throw InputError(fmt::format(
              "{}: '{}' is not a number{}", map.where(static_cast<Index>(map.cells.size())),
              excerpt(column->text(cell)), legend.empty() ? "" : " or a letter of the legend"));
        map.cells.push_back(*value);
      }
    }
  }
}

}  // namespace throng::detail
