#include <throng/app/model.hpp>

#include <throng/io/flame.hpp>

namespace throng {

// Listing changes nothing; it is not const only because a checkpoint writes through the list.
State detail::state_of(const Model& model) {
  State state;
  const_cast<Model&>(model).list_state(state);
  return state;
}

std::int64_t Model::agents() const { return detail::state_of(*this).agents(); }
std::uint64_t Model::state_hash() const { return detail::state_of(*this).hash(); }
Table Model::table() const { return detail::state_of(*this).table(); }

void Model::save_flame_xml(const std::string& path, const std::string& type,
                           std::int64_t step) const {
  write_flame_xml(path, table(), type, step);
}

}  // namespace throng
