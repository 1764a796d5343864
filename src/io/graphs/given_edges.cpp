// The edges in a table or an array that a host has handed over.
#include "edge_columns.hpp"
#include "io/text/numbers.hpp"
#include "io/text/text_file.hpp"

#include <unordered_map>

namespace throng::detail {
namespace {

/// The cells of a given table by edge and by place, whichever way it holds them.
class EdgeCells {
 public:
  explicit EdgeCells(const GivenTable& given) : edges_(given.rows) {
    const GivenColumn& first = given.columns[0];
    if (given.form == GivenTable::Form::array && given.rows == 2 && first.width > 3) {
      edges_ = first.width;
      places_ = {{&first, 0, 1}, {&first, edges_, 1}};
      return;
    }
    bool are_counted = true;
    for (const GivenColumn& column : given.columns) {
      if (column.role == GivenColumn::Role::index && column.heading.empty()) continue;
      are_counted =
          are_counted && (column.width > 0 || column.heading == std::to_string(places_.size()));
      for (std::size_t i = 0; i < max<std::size_t>(column.width, 1); ++i) {
        places_.push_back({&column, i, max<std::size_t>(column.width, 1)});
        headings_.emplace_back(column.heading);
      }
    }
    if (are_counted) headings_.clear();
  }

  std::size_t edges() const { return edges_; }
  std::size_t width() const { return places_.size(); }
  /// Empty if the columns have only their numbers.
  const std::vector<std::string>& headings() const { return headings_; }

  std::string text(std::size_t edge, std::size_t place) const {
    const Place& at = places_[place];
    return at.column->text(at.first + edge * at.stride);
  }

  /// NaN if it has none.
  double number(std::size_t edge, std::size_t place) const {
    const Place& at = places_[place];
    const std::size_t cell = at.first + edge * at.stride;
    if (at.column->code(cell) < 0) return at.column->number(cell);
    return parse_number<double>(trimmed(at.column->words[at.column->code(cell)])).value_or(NAN);
  }

  bool looks_like_adjacency() const {
    bool only_bits = true, zero_diagonal = true;
    for (std::size_t row = 0; row < edges_ && edges_ == width(); ++row) {
      zero_diagonal = zero_diagonal && number(row, row) == 0;
      for (std::size_t place = 0; place < edges_ && only_bits; ++place)
        only_bits = number(row, place) == 0 || number(row, place) == 1;
    }
    return edges_ == width() && edges_ >= 3 && (only_bits || zero_diagonal || edges_ > 8);
  }

 private:
  struct Place {
    const GivenColumn* column;
    std::size_t first, stride;
  };

  std::size_t edges_;
  std::vector<Place> places_;
  std::vector<std::string> headings_;
};

std::array<std::size_t, 2> places_of_ends(const GivenTable& given, const EdgeCells& cells,
                                          const std::vector<std::string>& columns) {
  const auto refuse = [&](std::string_view cause) {
    return InputError(fmt::format("{}: {}", given.name, cause));
  };
  if (cells.edges() == 0) throw NoEdges(given.name);
  if (columns.empty() && given.form != GivenTable::Form::links && cells.looks_like_adjacency())
    throw refuse(
        "it looks like an adjacency matrix; pass numpy.argwhere of it, or if its rows are edges, "
        "give --graph-columns");
  if (columns.empty() && cells.headings().empty() && cells.width() > 2 &&
      (cells.width() > 3 || (given.form == GivenTable::Form::array && cells.edges() == 2)))
    throw refuse(fmt::format(
        "it has {} columns; pass a row with two vertices for each edge, or give --graph-columns",
        cells.width()));
  const auto ends =
      choose_edge_columns(given.name, cells.headings(), cells.width(), columns,
                          [&](std::size_t place) {
                            return cells.number(0, place) == std::floor(cells.number(0, place));
                          })
          .ends;
  if (max(ends[0], ends[1]) >= cells.width())
    throw refuse(fmt::format("an edge needs two vertices, and there is no column {}",
                             max(ends[0], ends[1]) + 1));
  return ends;
}

}  // namespace

GraphFile read_given_edges(const GivenTable& given, const std::vector<std::string>& columns) {
  const EdgeCells cells(given);
  const std::array<std::size_t, 2> places = places_of_ends(given, cells, columns);
  std::vector<Id> ends;
  ends.reserve(2 * cells.edges());
  bool are_ids = true;
  for (std::size_t edge = 0; edge < cells.edges(); ++edge) {
    for (const std::size_t place : places) {
      const double number = cells.number(edge, place);
      if (std::isnan(number) ? cells.text(edge, place).empty()
                             : number < 0 || number != std::floor(number))
        throw InputError(fmt::format(
            "{}, row {}: a vertex is a name or a whole number from 0 on, and {}", given.name, edge,
            std::isnan(number) ? "one is missing" : "not " + cells.text(edge, place)));
      are_ids = are_ids && number <= max_id;
      if (are_ids) ends.push_back(static_cast<Id>(number));
    }
  }
  std::vector<std::string> names(given.vertex_names.begin(), given.vertex_names.end());
  if (!are_ids) {
    ends.clear();
    std::unordered_map<std::string, Id> numbers;
    for (std::size_t edge = 0; edge < cells.edges(); ++edge) {
      for (const std::size_t place : places) {
        const auto [entry, is_new] =
            numbers.emplace(cells.text(edge, place), static_cast<Id>(numbers.size()));
        if (is_new) names.push_back(entry->first);
        ends.push_back(entry->second);
      }
    }
  }
  GraphFile graph = graph_between(ends);
  graph.names = std::move(names);
  return graph;
}

}  // namespace throng::detail
