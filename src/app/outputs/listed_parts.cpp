#include "listed_parts.hpp"

#include <throng/core/detail/warning.hpp>
#include <throng/io/csv.hpp>

#include "files.hpp"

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
  const AnyLattice& lattice = named.grid.lattice;
  if (extension_of(path) != ".npy" &&
      (lattice.is_hexagonal() || (lattice.dimensions() == 3 && !takes_all)))
    throw InputError(fmt::format("{}: this format cannot hold the {} of the field '{}'; save {}",
                                 path, lattice.is_hexagonal() ? "hexagons" : "three dimensions",
                                 named.name,
                                 lattice.is_hexagonal() ? "a .pvd or a .npy" : "a .vti or a .npy"));
  std::vector<ListedField> fields;
  std::copy_if(all.begin(), all.end(), std::back_inserter(fields), [&](const ListedField& field) {
    return takes_all
               ? placement_in_files(session, field).has_cells_of(placement_in_files(session, named))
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

Placement placement_in_files(const Session& session, const ListedField& field) {
  Placement where = field.grid;
  const std::optional<MapGrid>& map = session.grid();
  if (map && map->lattice().size_in_words() == where.lattice.size_in_words()) {
    where.cell_size = map->cell_size();
    where.corner = as_doubles<3>(map->corner());
  } else if (session.origin() && where.corner == Vec3d{}) {
    where.corner = as_doubles<3>(*session.origin());
  }
  return where;
}

NamedMaps maps_of(const std::vector<ListedField>& fields, const Placement& where) {
  NamedMaps maps;
  for (const ListedField& field : fields)
    maps.emplace_back(field.name, to_map(*field.cells, field.grid.lattice, where.from_above()));
  return maps;
}

void save_fields(const Session& session, const std::string& path) {
  const std::vector<ListedField> fields = fields_for_file(session, path);
  const Placement where = placement_in_files(session, fields[0]);
  const NamedMaps maps = maps_of(fields, where);
  if (!session.ranks().is_first()) return;
  if (extension_of(path) == ".vti") return write_vtk_cells(path, maps, where);
  where.lattice.dimensions() == 3 ? write_npy(path, maps[0].second, where.lattice.depth())
                                  : write_map(path, maps[0].second);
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
