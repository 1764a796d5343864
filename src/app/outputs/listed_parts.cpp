#include "listed_parts.hpp"

#include <throng/core/detail/warning.hpp>
#include <throng/io/csv.hpp>

#include "files.hpp"
#include "io/maps/write_map.hpp"

#include <fmt/ranges.h>

#include <filesystem>

namespace throng::detail {
namespace {

/// The only one, or that with the longest name that is in the file's; else `otherwise`, unless that
/// is `none`.
template <class Part, class Name>
const Part& part_for_file(const std::vector<Part>& parts, Name Part::*name, const std::string& path,
                          std::string_view kind, Index otherwise = none) {
  if (parts.empty())
    throw InputError(
        fmt::format("{}: this model lists no {} in its state, so it has none to save", path, kind));
  const std::string stem = std::filesystem::path(path).stem();
  const Part* best = nullptr;
  std::vector<std::string> names;
  for (const Part& part : parts) {
    const std::string& own = names.emplace_back(part.*name);
    if (stem.find(own) != std::string::npos &&
        (best == nullptr || own.size() > (best->*name).size()))
      best = &part;
  }
  if (best != nullptr) return *best;
  if (parts.size() == 1 || otherwise != none) return parts[max(otherwise, 0)];
  throw InputError(fmt::format("{}: put the name of the {} into the file's name: {}", path, kind,
                               fmt::join(names, " or ")));
}

std::vector<ListedField> fields_for_file(const Session& session, const std::string& path) {
  const State state = session.state();
  const bool takes_all = extension_of(path) == ".vti";
  const std::vector<ListedField> all = state.fields();
  const std::vector<StateArray> arrays = state.arrays();
  const std::string stem = std::filesystem::path(path).stem();
  const auto is_named = [&](const auto& part) { return stem.find(part.name) != std::string::npos; };
  const auto is_among = [](const std::vector<ListedField>& some, const StateArray& array) {
    return std::any_of(some.begin(), some.end(),
                       [&](auto& each) { return each.name == array.name; });
  };
  for (const StateArray& array : arrays) {
    if (array.cells_in_row > 0 && !is_among(all, array) &&
        (all.empty() ||
         (!takes_all && is_named(array) && std::none_of(all.begin(), all.end(), is_named))))
      throw InputError(fmt::format(
          "{}: the field '{}' holds structs, and a map holds numbers; copy the member that you "
          "need into a field of its own",
          path, array.name));
  }
  const ListedField& named =
      part_for_file(all, &ListedField::name, path, "field", takes_all ? 0 : none);
  std::vector<ListedField> fields;
  std::copy_if(all.begin(), all.end(), std::back_inserter(fields), [&](const ListedField& field) {
    return takes_all ? field.lattice.width() == named.lattice.width() &&
                           field.lattice.height() == named.lattice.height()
                     : &field == &named;
  });
  for (const StateArray& array : arrays) {
    if (!takes_all || array.cells_in_row == 0 || is_among(fields, array)) continue;
    warn(fmt::format("a .vti leaves out the field '{}', which {}", array.name,
                     is_among(all, array)
                         ? "has another size; put its name into the name of a second file"
                         : "holds structs; copy the members that you need into fields of numbers"));
  }
  return fields;
}

std::function<Table()> links_for_file(const Session& session, const std::string& path) {
  const State state = session.state();
  return part_for_file(state.graphs(), &std::pair<std::string, std::function<Table()>>::first, path,
                       "DynamicGraph")
      .second;
}

}  // namespace

bool is_field_file(const std::string& path) {
  const std::string extension = extension_of(path);
  return extension == ".asc" || extension == ".npy" || extension == ".vti";
}

void save_fields(const Session& session, const std::string& path) {
  std::vector<std::pair<std::string, MapFile>> maps;
  for (const ListedField& field : fields_for_file(session, path)) {
    const std::optional<MapGrid>& grid = session.grid();
    const bool is_on_map = grid && grid->lattice().width() == field.lattice.width() &&
                           grid->lattice().height() == field.lattice.height();
    maps.emplace_back(
        field.name,
        to_map(*field.cells, field.lattice,
               is_on_map ? *grid : MapGrid(field.lattice, 1, session.origin().value_or(Vec2d{}))));
  }
  if (!session.ranks().is_first()) return;
  extension_of(path) == ".vti" ? write_vti(path, maps) : write_map(path, maps[0].second);
}

void save_links(const Session& session, const std::string& path) {
  write_csv(path, links_for_file(session, path)());
}

void check_can_save_fields(const Session& session, const std::string& path) {
  fields_for_file(session, path);
}

void check_can_save_links(const Session& session, const std::string& path) {
  links_for_file(session, path);
}

}  // namespace throng::detail
