#include <throng/sequential/detail/order_check.hpp>

#include <throng/core/error.hpp>

#include <fmt/format.h>

namespace throng::detail {

TurnOutcome::TurnOutcome(const Executor& executor) {
  for (Enrolled* part : executor.enrolled()) {
    UntypedArray* array = part->state_part().array;
    if (array == nullptr || array->size() == 0) continue;
    std::vector<char> bytes(array->size() * array->type().bytes);
    array->read(0, bytes.data(), array->size());
    arrays_.emplace_back(array, std::move(bytes));
  }
}

void TurnOutcome::restore() const {
  for (const auto& [array, bytes] : arrays_) array->write(0, bytes.data(), array->size());
}

void TurnOutcome::compare(const TurnOutcome& other, const std::string& pass) const {
  const char* what = hashes_ != other.hashes_         ? "the agents"
                     : variables_ != other.variables_ ? "its sums"
                                                      : nullptr;
  for (std::size_t i = 0; i < arrays_.size() && what == nullptr; ++i) {
    // A struct may have padding, whose bytes mean nothing.
    const ElementType& type = arrays_[i].first->type();
    if ((type.is_number || type.is_dense) && arrays_[i].second != other.arrays_[i].second)
      what = "an array or a field";
  }
  if (what == nullptr) return;
  throw Error(fmt::format(
      "pass {}: its turns were taken in two orders that should give the same result, and {} came "
      "out differently. They probably change something through a View. Make that a SharedVariable, "
      "a SharedSum or a SharedField",
      pass, what));
}

}  // namespace throng::detail
