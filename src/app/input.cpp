#include <throng/app/model.hpp>

#include <throng/io/flame.hpp>

#include "app/outputs/files.hpp"
#include "io/tables/table_slices.hpp"

#include <fmt/core.h>

#include <numeric>

namespace throng {

using detail::extension_of;

Table Input::read(const std::vector<WantedColumn>& wanted) const {
  was_read_ = true;
  const std::string unpacked =
      extension_of(path_) == ".gz" ? path_.substr(0, path_.size() - 3) : path_;
  const std::string extension = extension_of(unpacked);
  if (ranks_.several() && (extension == ".xml" || extension == ".json")) {
    throw InputError(
        fmt::format("--load {}: MPI ranks cannot each read a part of a FLAME file; convert it in "
                    "one process, with --steps 0 --save FILE.csv",
                    path_));
  }
  if (extension == ".xml") return read_flame_xml(path_, wanted, type_);
  if (extension == ".json") return read_flame_json(path_, wanted, type_);
  if (extension == ".h5")
    throw InputError(fmt::format("--load {}: a checkpoint goes with --resume", path_));
  // A pipe has no extension.
  if (!extension.empty())
    detail::require_extension("--load", unpacked, {".csv", ".tsv", ".txt", ".xml", ".json"});
  Table table = detail::read_csv(path_, wanted, ranks_);
  if (!ranks_.several()) return table;
  if (table.has("id")) {
    detail::check_ids_across(ranks_, table);
  } else {
    std::vector<Id> ids(table.rows());
    std::iota(ids.begin(), ids.end(), ranks_.place(std::ssize(ids)).first);
    table.add("id", std::move(ids));
  }
  return table;
}

Table Input::read(const std::vector<WantedColumn>& wanted, const Lattice& lattice) const {
  Table table = read(wanted);
  if (!ranks_.several()) return table;
  std::vector<Index> owners = table.get<Index>("y");
  for (Index& each : owners) each = lattice.rank_of_row(clamp(each, 0, lattice.height() - 1));
  return detail::send_rows(ranks_, table, owners);
}

}  // namespace throng
