#include "scene.hpp"

#include <throng/core/detail/warning.hpp>

#include "distributed/files/tables.hpp"
#include "io/maps/write_map.hpp"
#include "io/tables/formats/vtk_file.hpp"
#include "io/tables/origin.hpp"
#include "io/tables/populations.hpp"
#include "io/tables/table_text.hpp"
#include "listed_parts.hpp"

namespace throng::detail {
namespace {

/// Where a field lies among the positions that files have.
Placement in_scene(const Session& session, const ListedField& field) {
  Placement where = placement_in_files(session, field);
  where.corner = as_doubles<3>(session.origin().value_or(Vec2d{}));
  return where;
}

/// Agents that sit on a lattice go to the centres of their cells, if a field shows those.
Vec3d point_of(const ColumnStore& agents, const std::vector<Placement>& grids, Vec3d pos) {
  const Column* x = agents.find("pos");
  if (x == nullptr || x->kind != NumberKind::signed_integer) return pos;
  const Column* end = agents.columns().data() + agents.columns().size();
  const Index dimensions = end - x > 2 && x[2].field == "pos" ? 3 : 2;
  for (const Placement& grid : grids) {
    if (grid.lattice.dimensions() != dimensions) continue;
    with_dimensions(grid.lattice, [&]<int N>(const LatticeOf<N>& /*lattice*/) {
      const auto site =
          make_vec<N>([&](int axis) { return static_cast<Index>(pos[axis] - grid.corner[axis]); });
      pos = grid.corner + as_doubles<3>(grid.grid<N>().centre_at(site));
    });
    break;
  }
  return pos;
}

void write_agents(const Session& session, const std::vector<Placement>& grids,
                  const std::string& path) {
  const Table own = session.table();
  const TableSlices table = gather_slices(own, session.ranks());
  if (!session.ranks().is_first()) return table.for_each({});
  const std::vector<ColumnStore*> stores = session.state().stores();
  const auto point = [&](std::size_t kind, Vec3d pos) {
    return stores.empty() ? pos : point_of(*stores[kind < stores.size() ? kind : 0], grids, pos);
  };
  write_vtk(path, table, point, kind_column(stores));
}

void write_links(const Session& session, const std::vector<Placement>& grids, ColumnStore& agents,
                 const Table& links, const std::string& path) {
  Table ends = to_table(std::vector{&agents});
  if (session.origin()) ends = with_origin_added(ends, *session.origin());
  const std::vector<Id> ids = ends.ids();
  std::vector<double> points(3 * ids.size());
  const std::array along{numbers_in(ends, "x"), numbers_in(ends, "y"), numbers_in(ends, "z")};
  for (std::size_t row = 0; row < ids.size(); ++row) {
    const Vec3d pos =
        point_of(agents, grids,
                 make_vec<3>([&](int axis) { return along[axis].empty() ? 0 : along[axis][row]; }));
    for (int axis = 0; axis < 3; ++axis) points[3 * row + axis] = pos[axis];
  }
  // A fixed graph keeps the links of the dead.
  std::vector<std::int64_t> corners;
  std::vector<std::size_t> shown;
  const std::vector<Id>&sources = links.get<Id>("source"), &targets = links.get<Id>("target");
  for (std::size_t row = 0; row < links.rows(); ++row) {
    const auto from = std::lower_bound(ids.begin(), ids.end(), sources[row]),
               to = std::lower_bound(ids.begin(), ids.end(), targets[row]);
    if (from == ids.end() || to == ids.end() || *from != sources[row] || *to != targets[row])
      continue;
    corners.insert(corners.end(), {from - ids.begin(), to - ids.begin()});
    shown.push_back(row);
  }
  VtkFile file;
  std::string xml = file.add_mesh(points, "Lines", 2, corners) + "<CellData>\n";
  const Table data = links.select(shown);
  for (const Table::Column& column : data.columns())
    std::visit([&](const auto& values) { xml += file.add(column.name, 1, values); }, column.values);
  file.write(path, "PolyData", xml + "</CellData></Piece></PolyData>");
}

bool has_table(const Session& session, const State& state) {
  if (!state.populations().empty() || state.fields().empty()) return true;
  try {
    return session.model().table().has("x");
  } catch (const InputError&) {
    return false;
  }
}

}  // namespace

std::vector<ScenePart> scene_of(const Session& session) {
  const State state = session.state();
  std::vector<Placement> grids;
  std::vector<std::vector<ListedField>> groups;
  const std::vector<ListedField> fields = state.fields();
  for (const ListedField& field : fields) {
    const Placement where = in_scene(session, field);
    const auto alike = std::find_if(grids.begin(), grids.end(), [&](const Placement& grid) {
      return grid.has_cells_of(where);
    });
    const auto group = static_cast<std::size_t>(alike - grids.begin());
    if (alike == grids.end()) grids.push_back(where);
    groups.resize(grids.size());
    groups[group].push_back(field);
  }
  for (const StateArray& array : state.arrays()) {
    const auto is_it = [&](const ListedField& field) { return field.name == array.name; };
    if (array.cells_in_row > 0 && std::none_of(fields.begin(), fields.end(), is_it))
      warn(
          fmt::format("a .pvd leaves out the field '{}', which holds structs; copy the members "
                      "that you need into fields of numbers",
                      array.name));
  }

  std::vector<ScenePart> parts;
  if (has_table(session, state))
    parts.push_back({"agents", "", ".vtp", [&session, grids](const std::string& path) {
                       write_agents(session, grids, path);
                     }});
  for (const ListedLinks& graph : state.drawn_links()) {
    if (graph.agents->find("pos") == nullptr) continue;
    if (session.ranks().several()) {
      warn(fmt::format("on several MPI ranks, a .pvd leaves out the links of '{}'", graph.name));
      continue;
    }
    parts.push_back(
        {graph.name, '_' + graph.name, ".vtp", [&session, grids, graph](const std::string& path) {
           write_links(session, grids, *graph.agents, graph.table(), path);
         }});
  }
  for (std::size_t i = 0; i < groups.size(); ++i) {
    const std::string& name = groups[i][0].name;
    parts.push_back({name, '_' + name, grids[i].lattice.is_hexagonal() ? ".vtp" : ".vti",
                     [&session, group = groups[i], grid = grids[i]](const std::string& path) {
                       const NamedMaps maps = maps_of(group, grid);
                       if (session.ranks().is_first()) write_vtk_cells(path, maps, grid);
                     }});
  }
  return parts;
}

}  // namespace throng::detail
