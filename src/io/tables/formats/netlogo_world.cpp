#include "netlogo_world.hpp"

#include <throng/core/detail/warning.hpp>
#include <throng/core/error.hpp>

#include "io/tables/csv_cells.hpp"
#include "io/text/text_file.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <set>
#include <utility>

namespace throng::detail {
namespace {

/// "wolves" of "{breed wolves}".
std::string breed_in(std::string_view cell) {
  constexpr std::string_view opening = "{breed ";
  return cell.starts_with(opening)
             ? lower_case(cell.substr(opening.size(), cell.size() - opening.size() - 1))
             : "turtles";
}

/// A spreadsheet pads it with empty cells.
bool is_section_title(const std::vector<std::string_view>& cells) {
  return std::all_of(cells.begin() + 1, cells.end(), [](auto cell) { return cell.empty(); });
}

}  // namespace

bool is_netlogo_world(std::string_view text) {
  return text.substr(0, 40).find("export-world data") != std::string_view::npos;
}

std::string turtles_in(const std::string& path, std::string_view text, const std::string& breed) {
  CsvCells records(text, ',');
  while (records.next() && records.cells()[0] != "TURTLES") continue;
  if (!records.next())
    throw InputError(fmt::format("{} is a NetLogo world without TURTLES; is it cut off?", path));
  const std::size_t breed_column =
      std::find(records.cells().begin(), records.cells().end(), "breed") - records.cells().begin();

  std::string turtles;
  std::set<std::string> breeds;
  std::uint32_t line = 1;
  const auto keep = [&] {
    turtles.append(records.line() - std::exchange(line, records.line()), '\n');
    for (const std::string_view cell : records.cells()) {
      turtles.append("\"").append(cell).append("\",");
      line += std::count(cell.begin(), cell.end(), '\n');
    }
    turtles.pop_back();
  };
  keep();
  while (records.next() && !is_section_title(records.cells())) {
    const std::string own =
        breed_in(breed_column < records.cells().size() ? records.cells()[breed_column] : "");
    breeds.insert(excerpt(own));
    if (breed.empty() || own == lower_case(breed)) keep();
  }
  if (records.cells()[0] != "PATCHES")
    throw InputError(
        fmt::format("{} is a NetLogo world that ends among its turtles; is it cut off?", path));
  if (!breed.empty() && !breeds.empty() && breeds.count(excerpt(lower_case(breed))) == 0)
    throw InputError(fmt::format("{} has the breeds {}; choose one with --load-type", path,
                                 fmt::join(breeds, ", ")));
  if (breed.empty() && breeds.size() > 1)
    warn(fmt::format("{} has the breeds {}, and all are loaded; --load-type takes one", path,
                     fmt::join(breeds, ", ")));
  return turtles;
}

}  // namespace throng::detail
