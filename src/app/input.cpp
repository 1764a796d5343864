#include <throng/app/model.hpp>

#include "distributed/tables.hpp"
#include "loading.hpp"

namespace throng {

Table Input::read(const std::vector<WantedColumn>& wanted) const {
  was_read_ = true;
  if (loading_) return loading_->read(path_, type_, wanted, ranks_);
  detail::Loading loading({}, {});
  Table table = loading.read(path_, type_, wanted, ranks_);
  loading.conclude(path_);
  return table;
}

Table Input::read(const std::vector<WantedColumn>& wanted, const Lattice& lattice) const {
  return detail::rows_in_band(read(wanted), lattice, ranks_);
}

}  // namespace throng
