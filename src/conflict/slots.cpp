#include <throng/conflict/detail/slots.hpp>

#include <throng/core/error.hpp>

#include <fmt/core.h>

namespace throng::detail {

Seating::Seating(const Executor& executor)
    : tickets_(executor, "throng::conflict::seats"),
      starts_(executor, "throng::conflict::seat_starts"),
      ties_(executor, "throng::conflict::ties") {}

Index Seating::place_seats(std::int64_t total) {
  if (total > max_index) {
    throw InputError(fmt::format("resolver: the capacities add up to {}, over the limit of {}",
                                 total, max_index));
  }
  return exclusive_scan("throng::conflict::place_seats", starts_);
}

Seats Seating::seats(Index claimants, Index resources, bool with_ties) {
  ties_.resize(with_ties ? claimants : 0);
  return {tickets_.view(), starts_.size() > 0 ? starts() : View<const Index>(),
          with_ties ? std::as_const(ties_).view() : View<const std::uint32_t>(),
          TicketFormat(claimants), resources};
}

}  // namespace throng::detail
