// Claims on the cells of a split lattice: Tan's decentralised iterative resolver. Within a rank,
// whoever displaces a claimant finds it a new seat. A claim on another rank's cell travels there as
// a guest, and comes back when it is turned away or displaced. It ends when nobody travels.
#pragma once

#include <throng/conflict/detail/choices.hpp>
#include <throng/distributed/seam/distributor.hpp>

namespace throng::detail {

struct Guest {
  std::uint64_t strength;
  /// The number of the cell, or `none` on the way back.
  Index number;
  Index home, claimant, next_choice;
};

struct Arena {
  /// A contender plus one, under the choice at which it goes on. Guests follow the claimants.
  using Token = std::uint64_t;
  static constexpr Token blocked = UINT64_MAX;

  Lattice lattice;
  /// For each own cell.
  View<Token> seats;
  View<const std::uint64_t> strengths;
  View<Guest> guests;
  /// For each claimant, the number of the cell at which it is a guest, or `none`.
  View<Index> abroad;

  THRONG_FUNCTION static Token token(Index contender, Index next_choice) {
    return Token{static_cast<std::uint32_t>(next_choice)} << 32 |
           static_cast<std::uint32_t>(contender + 1);
  }
  THRONG_FUNCTION static Index contender(Token token) {
    return token == blocked ? none : static_cast<Index>(token & UINT32_MAX) - 1;
  }
  THRONG_FUNCTION static Index next_choice(Token token) { return static_cast<Index>(token >> 32); }

  THRONG_FUNCTION Index claimants() const { return static_cast<Index>(strengths.size()); }
  THRONG_FUNCTION std::uint64_t strength(Token token) const {
    const Index who = contender(token);
    return who < claimants() ? strengths(who) : guests(who - claimants()).strength;
  }

  /// Returns who is left without a seat, or 0.
  THRONG_FUNCTION Token offer(Index cell, Token token) const {
    Token* seat = &seats(cell - lattice.first_own());
    for (;;) {
      const Token holder = atomic_load(seat);
      if (holder == blocked || (holder != 0 && strength(holder) > strength(token))) return token;
      if (Kokkos::atomic_compare_exchange(seat, holder, token) == holder) return holder;
    }
  }
};

template <class C>
struct OpenOwnSeats {
  C claims;
  Arena arena;

  THRONG_FUNCTION void operator()(Index i, Tally<Index>& open) const {
    const Index capacity = capacity_of(claims, arena.lattice.first_own() + i);
    arena.seats(i) = capacity > 0 ? 0 : Arena::blocked;
    open.value += capacity;
  }
};

/// Replaces each token by the one that has to travel as a result of it, or by 0.
template <class C>
struct Contend {
  C claims;
  Arena arena;
  View<Arena::Token> tokens;
  Index max_choices;

  THRONG_FUNCTION void operator()(Index i, Culprit& out_of_range) const {
    Arena::Token token = tokens(i);
    if (const Index guest = Arena::contender(token) - arena.claimants(); guest >= 0)
      token = arena.offer(arena.lattice.cell_numbered(arena.guests(guest).number), token);
    while (token != 0 && Arena::contender(token) < arena.claimants()) {
      const Index claimant = Arena::contender(token);
      const Index k = Arena::next_choice(token);
      const Index cell = k < max_choices ? claims.choice(claimant, k) : none;
      token = Arena::token(claimant, k + 1);
      if (cell < 0 || cell >= arena.lattice.cells()) {
        out_of_range.blame_if(cell != none, claims.id(claimant));
        token = 0;
      } else if (arena.lattice.owns(cell)) {
        token = arena.offer(cell, token);
      } else {
        arena.abroad(claimant) = arena.lattice.number_of(cell);
        break;
      }
    }
    tokens(i) = token;
  }
};

template <class Grant>
struct GrantOwnCells {
  Arena arena;
  Grant grant;

  THRONG_FUNCTION void operator()(Index i, Tally<Index>& taken) const {
    const Index holder = Arena::contender(arena.seats(i));
    if (holder != none && holder < arena.claimants()) grant(holder, arena.lattice.first_own() + i);
    taken.value += holder != none ? 1 : 0;
  }
};

template <class Grant>
struct GrantAbroad {
  Arena arena;
  Grant grant;

  THRONG_FUNCTION void operator()(Index claimant) const {
    const Index number = arena.abroad(claimant);
    if (number != none) grant(claimant, arena.lattice.cell_numbered(number));
  }
};

/// A grant with carry(claimant) and place(value, cell) takes effect on the rank of the cell.
template <class Grant>
struct Luggage {
  decltype(std::declval<Grant>().carry(0)) value;
  Index number;
};

template <class Grant>
struct PackLuggage {
  Grant grant;
  View<const Index> winners, abroad;
  View<Luggage<Grant>> luggage;
  THRONG_FUNCTION void operator()(Index i) const {
    luggage(i) = {grant.carry(winners(i)), abroad(winners(i))};
  }
};

template <class Grant>
struct UnpackLuggage {
  Grant grant;
  Lattice lattice;
  View<const Luggage<Grant>> luggage;
  THRONG_FUNCTION void operator()(Index i) const {
    grant.place(luggage(i).value, lattice.cell_numbered(luggage(i).number));
  }
};

class Contest {
 public:
  explicit Contest(const Executor& executor);

  template <class C, class Grant>
  Outcome resolve(const TicketOffice<C>& office, const Grant& grant) {
    const C& claims = office.claims;
    const Lattice& lattice = claims.lattice;
    weigh(office, strengths_);
    const Index claimants = prepare(lattice, claims.resources());
    const Index open =
        reduce_over_ranks<Tally<Index>>(executor(), "throng::conflict::open_seats", seats_.size(),
                                        OpenOwnSeats<C>{claims, arena(lattice)})
            .value;
    if (open == 0 || claimants == 0) return {0, claimants};
    admit(ChoosesEndlessly<C> && claimants > open ? strength_of_last(open) : 0);

    Outcome outcome;
    for (Index travelling = 1; travelling > 0;) {
      blame_chooser(reduce<Culprit>(
          executor(), "throng::conflict::contest::claim", tokens_.size(),
          Contend<C>{claims, arena(lattice), tokens_.view(), most_choices(lattice.cells())}));
      travelling = travel(lattice);
      if (++outcome.rounds == 1) outcome.first_round_losers = travelling;
    }

    outcome.assigned =
        reduce_over_ranks<Tally<Index>>(executor(), "throng::conflict::settle", seats_.size(),
                                        GrantOwnCells<Grant>{arena(lattice), grant})
            .value;
    outcome.unassigned = claimants - outcome.assigned;
    grant_abroad(lattice, grant);
    return outcome;
  }

 private:
  template <class Grant>
  void grant_abroad(const Lattice& lattice, const Grant& grant) {
    if constexpr (requires { grant.carry(0); }) {
      address_winners_abroad(lattice);
      for_each(executor(), "throng::conflict::contest::pack", courier_.leaving(),
               PackLuggage<Grant>{grant, courier_.items(), abroad_.view(),
                                  courier_.outbox<Luggage<Grant>>()});
      for_each(executor(), "throng::conflict::contest::unpack", courier_.arriving(),
               UnpackLuggage<Grant>{grant, lattice, courier_.deliver<Luggage<Grant>>()});
    } else {
      for_each(executor(), "throng::conflict::settle", abroad_.size(),
               GrantAbroad<Grant>{arena(lattice), grant});
    }
  }

  const Executor& executor() const { return seats_.executor(); }
  Arena arena(const Lattice& lattice);
  /// Returns the claimants on all ranks.
  Index prepare(const Lattice& lattice, Index resources);
  /// A strength that exactly `count` claimants reach.
  std::uint64_t strength_of_last(Index count) const;
  void admit(std::uint64_t least_strength);
  /// Trades the tokens for those that arrive, and returns how many travelled on all ranks.
  Index travel(const Lattice& lattice);
  void address_winners_abroad(const Lattice& lattice);

  Array<Arena::Token> seats_, tokens_;
  Array<std::uint64_t> strengths_;
  Array<Guest> guests_;
  Array<Index> abroad_;
  Courier courier_;
};

}  // namespace throng::detail
