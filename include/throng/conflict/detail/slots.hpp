// The state that every method but sampling works on: a resource of capacity n has n seats, and a
// seat holds the ticket of the strongest claimant so far.
#pragma once

#include <throng/conflict/claims.hpp>
#include <throng/conflict/method.hpp>
#include <throng/core/hash.hpp>
#include <throng/core/random.hpp>
#include <throng/core/scan.hpp>

#include <bit>

namespace throng::detail {

/// A claim in one word, so that one atomic replaces it. From the top: a bit that seals the seat, 32
/// bits of priority, the choice to resume at if displaced, and the claimant plus one.
using Ticket = std::uint64_t;
inline constexpr Ticket no_ticket = 0;
inline constexpr Ticket sealed = Ticket{1} << 63;

class TicketFormat {
 public:
  static constexpr int priority_shift = 31;

  explicit TicketFormat(Index claimants)
      : claimant_bits_(static_cast<int>(std::bit_width(static_cast<std::uint32_t>(claimants)))),
        claimant_mask_((1U << claimant_bits_) - 1),
        last_resume_((1U << (priority_shift - claimant_bits_)) - 1) {}

  THRONG_FUNCTION static Ticket issue(std::uint32_t priority, Index claimant) {
    return Ticket{priority} << priority_shift | static_cast<std::uint32_t>(claimant + 1);
  }
  THRONG_FUNCTION static std::uint32_t priority(Ticket ticket) {
    return static_cast<std::uint32_t>(ticket >> priority_shift);
  }
  /// `none` for an empty or a blocked seat.
  THRONG_FUNCTION Index claimant(Ticket ticket) const {
    return static_cast<Index>(static_cast<std::uint32_t>(ticket) & claimant_mask_) - 1;
  }
  THRONG_FUNCTION Index resume(Ticket ticket) const {
    return static_cast<Index>(static_cast<std::uint32_t>(ticket) >> claimant_bits_ & last_resume_);
  }
  /// A choice number too large for its bits is rounded down. That costs only time: a seat that
  /// turned a claimant away once will do so again.
  THRONG_FUNCTION Ticket resuming_at(Ticket ticket, Index choice) const {
    return (ticket & ~Ticket{last_resume_ << claimant_bits_}) |
           min(static_cast<std::uint32_t>(choice), last_resume_) << claimant_bits_;
  }

 private:
  int claimant_bits_;
  std::uint32_t claimant_mask_, last_resume_;
};

/// What a claimant may do to a seat.
enum class Access {
  /// Take it from a weaker claimant, while other threads try the same.
  shared,
  /// The same, where no other thread touches this resource.
  exclusive,
};

struct Seats {
  View<Ticket> tickets;
  /// Where each resource's seats begin; empty if every resource has one, possibly blocked.
  View<const Index> starts;
  /// Each claimant's tie-breaker; empty if priorities cannot tie.
  View<const std::uint32_t> ties;
  TicketFormat format;
  Index resources;
  /// Added to a ticket as it takes a seat: `sealed` under first come, first served.
  Ticket stamp = 0;

  THRONG_FUNCTION Index begin(Index resource) const {
    return starts.data() == nullptr ? resource : starts(resource);
  }
  THRONG_FUNCTION Index end(Index resource) const { return begin(resource + 1); }

  /// Orders unsealed tickets, with no ties.
  THRONG_FUNCTION std::uint64_t rank(Ticket ticket) const {
    const Index claimant = format.claimant(ticket);
    return std::uint64_t{TicketFormat::priority(ticket)} << 32 |
           (ties.data() == nullptr ? static_cast<std::uint32_t>(claimant) : ties(claimant));
  }

  THRONG_FUNCTION bool stronger(Ticket a, Ticket b) const {
    if (__builtin_expect((a ^ b) >> TicketFormat::priority_shift != 0, 1)) return a > b;
    if (format.claimant(a) == none || format.claimant(b) == none) return a > b;
    return rank(a) > rank(b);
  }

  struct Seat {
    Index index;
    Ticket ticket;
  };

  THRONG_FUNCTION Seat only_seat(Index resource) const {
    return {resource, atomic_load(&tickets(resource))};
  }

  /// An empty seat if there is one, else the weakest. Seats only ever get stronger, so if this one
  /// is unchanged when it is replaced, it is still the weakest.
  THRONG_FUNCTION Seat weakest(Index resource, Ticket asker) const {
    if (starts.data() == nullptr) return only_seat(resource);
    const Index first = starts(resource);
    const Index last = starts(resource + 1);
    // Starting anywhere finds an empty seat among many in a few probes.
    const std::uint32_t anywhere = mix(static_cast<std::uint32_t>(asker));
    Index seat = first + static_cast<Index>(Draw::scale(anywhere, last - first));
    Seat found{none, sealed};
    for (Index left = last - first; left > 0 && found.ticket != no_ticket; --left) {
      const Ticket holder = atomic_load(&tickets(seat));
      if (stronger(found.ticket, holder)) found = {seat, holder};
      seat = seat + 1 == last ? first : seat + 1;
    }
    return found;
  }

  /// Returns the ticket left without a seat: this one, the one that it displaced, or no_ticket.
  /// Without `Several`, every resource is known to have one seat.
  template <Access How, bool Several = true>
  THRONG_FUNCTION Ticket offer(Index resource, Ticket ticket) const {
    for (;;) {
      const Seat seat = Several ? weakest(resource, ticket) : only_seat(resource);
      const bool wins = stronger(ticket, seat.ticket);
      if constexpr (How == Access::exclusive) {
        if (Several && seat.index == none) return ticket;
        // Who wins is a coin toss, so this must not become a branch.
        const Ticket swap = (ticket ^ seat.ticket) & -Ticket{wins};
        tickets(seat.index) = seat.ticket ^ swap ^ (stamp & -Ticket{wins});
        return ticket ^ swap;
      } else if (!wins) {
        return ticket;
      } else if (Kokkos::atomic_compare_exchange(&tickets(seat.index), seat.ticket,
                                                 ticket | stamp) == seat.ticket) {
        return seat.ticket;
      }
    }
  }
};

template <class C>
struct OpenSingleSeats {
  C claims;
  View<Ticket> tickets;

  THRONG_FUNCTION void operator()(Index resource, Tally<Index>& open) const {
    const Index capacity = capacity_of(claims, resource);
    tickets(resource) = capacity > 0 ? no_ticket : sealed;
    open.value += capacity;
  }
};

template <class C>
struct CountSeats {
  C claims;
  View<Index> counts;
  Index resources, most;

  THRONG_FUNCTION void operator()(Index resource, Tally<std::int64_t>& seats) const {
    counts(resource) = resource < resources ? min(capacity_of(claims, resource), most) : 0;
    seats.value += counts(resource);
  }
};

/// Owns the seats.
class Seating {
 public:
  explicit Seating(const Executor& executor);

  void reserve(Index resources) { tickets_.reserve(resources); }

  /// Lays out seats for resources with capacities, at most `most` each, and returns their number.
  template <class C>
  Index lay_out(const C& claims, Index most) {
    starts_.resize(claims.resources() + 1);
    const CountSeats<C> count{claims, starts_.view(), claims.resources(), most};
    return place_seats(reduce<Tally<std::int64_t>>(starts_.executor(),
                                                   "throng::conflict::count_seats", starts_.size(),
                                                   count)
                           .value);
  }

  /// Empties all seats and returns how many can be taken.
  template <class C>
  Index open(const C& claims) {
    if constexpr (HasCapacities<C>) {
      tickets_.resize(lay_out(claims, claims.claimants()));
      tickets_.fill(no_ticket);
      return tickets_.size();
    } else {
      starts_.resize(0);
      tickets_.resize(claims.resources());
      return reduce<Tally<Index>>(tickets_.executor(), "throng::conflict::open_seats",
                                  tickets_.size(), OpenSingleSeats<C>{claims, tickets_.view()})
          .value;
    }
  }

  View<const Index> starts() const { return starts_.view(); }

  /// The caller fills `Seats::ties`, through ties(), if it asks for any.
  Seats seats(Index claimants, Index resources, bool with_ties);
  View<std::uint32_t> ties() { return ties_.view(); }

 private:
  Index place_seats(std::int64_t total);

  Array<Ticket> tickets_;
  Array<Index> starts_;
  Array<std::uint32_t> ties_;
};

}  // namespace throng::detail
