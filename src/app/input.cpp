#include <throng/app/model.hpp>

#include <throng/io/flame.hpp>

#include "app/outputs/files.hpp"
#include "distributed/tables.hpp"

#include <fmt/format.h>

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
  return detail::read_own_rows(path_, wanted, ranks_);
}

Table Input::read(const std::vector<WantedColumn>& wanted, const Lattice& lattice) const {
  return detail::rows_in_band(read(wanted), lattice, ranks_);
}

}  // namespace throng
