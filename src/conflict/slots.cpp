#include <throng/conflict/detail/slots.hpp>

#include <throng/core/error.hpp>

#include <fmt/format.h>

namespace throng::detail {

SlotTable::SlotTable(const Executor& executor)
    : holders_(executor, "throng::conflict::slots"),
      starts_(executor, "throng::conflict::slot_starts"),
      ties_(executor, "throng::conflict::ties") {}

Index SlotTable::place_slots(std::int64_t total) {
  if (total > max_index) {
    throw InputError(fmt::format("resolver: the capacities add up to {}, over the limit of {}",
                                 total, max_index));
  }
  return exclusive_scan("throng::conflict::place_slots", starts_);
}

Slots SlotTable::slots(Index claimants, Index resources, bool with_ties) {
  ties_.resize(with_ties ? claimants : 0);
  return {holders_.view(), starts_.size() > 0 ? starts() : View<const Index>(),
          with_ties ? std::as_const(ties_).view() : View<const std::uint32_t>(),
          ClaimFormat(claimants), resources};
}

}  // namespace throng::detail
