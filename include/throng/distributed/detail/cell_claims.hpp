// Claims on the cells of a split lattice: Tan's decentralised iterative resolver. Within a rank,
// whoever displaces a claimant finds it a new slot. A claim on another rank's cell travels there as
// a RemoteClaim, and comes back when it is turned away or displaced. It ends when nobody travels.
#pragma once

#include <throng/conflict/claims.hpp>
#include <throng/conflict/method.hpp>
#include <throng/distributed/detail/distributor.hpp>

namespace throng::detail {

/// A claim on its way to another rank's cell, or back to the rank that is its origin.
struct RemoteClaim {
  std::uint64_t strength;
  /// The number of the cell, or `none` on the way back.
  Index number;
  Index origin, claimant, next_choice;
};

/// In a kernel: the slots of this rank's cells, and the own and remote claims on them.
struct CellSlots {
  /// A contender plus one, under the choice at which it goes on. Remote claims follow the
  /// claimants.
  using Token = std::uint64_t;
  static constexpr Token blocked = UINT64_MAX;

  AnyLattice lattice;
  /// For each own cell.
  View<Token> slots;
  View<const std::uint64_t> strengths;
  View<RemoteClaim> remote_claims;
  /// For each claimant, the number of the cell that it claims on another rank, or `none`.
  View<Index> remote_cells;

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
    return who < claimants() ? strengths(who) : remote_claims(who - claimants()).strength;
  }

  /// Returns who is left without a slot, or 0.
  THRONG_FUNCTION Token offer(Index cell, Token token) const {
    Token* slot = &slots(cell - lattice.first_own());
    for (;;) {
      const Token holder = atomic_load(slot);
      if (holder == blocked || (holder != 0 && strength(holder) > strength(token))) return token;
      if (Kokkos::atomic_compare_exchange(slot, holder, token) == holder) return holder;
    }
  }
};

/// Empties the slot of each own cell, or blocks it.
template <class C>
struct OpenOwnSlots {
  C claims;
  CellSlots slots;

  THRONG_FUNCTION void operator()(Index i, Tally<Index>& open) const {
    const Index capacity = capacity_of(claims, slots.lattice.first_own() + i);
    slots.slots(i) = capacity > 0 ? 0 : CellSlots::blocked;
    open.value += capacity;
  }
};

/// Replaces each token by the one that has to travel as a result of it, or by 0.
template <class C>
struct Contend {
  C claims;
  CellSlots slots;
  View<CellSlots::Token> tokens;
  Index max_choices;

  THRONG_FUNCTION void operator()(Index i, Culprit& out_of_range) const {
    CellSlots::Token token = tokens(i);
    if (const Index remote = CellSlots::contender(token) - slots.claimants(); remote >= 0)
      token = slots.offer(slots.lattice.cell_numbered(slots.remote_claims(remote).number), token);
    while (token != 0 && CellSlots::contender(token) < slots.claimants()) {
      const Index claimant = CellSlots::contender(token);
      const Index k = CellSlots::next_choice(token);
      const Index cell = k < max_choices ? claims.choice(claimant, k) : none;
      token = CellSlots::token(claimant, k + 1);
      if (cell < 0 || cell >= slots.lattice.cells()) {
        out_of_range.blame_if(cell != none, claims.id(claimant));
        token = 0;
      } else if (slots.lattice.owns(cell)) {
        token = slots.offer(cell, token);
      } else {
        slots.remote_cells(claimant) = slots.lattice.number_of(cell);
        break;
      }
    }
    tokens(i) = token;
  }
};

/// Grants the own cells that own claimants hold.
template <class Grant>
struct GrantOwnCells {
  CellSlots slots;
  Grant grant;

  THRONG_FUNCTION void operator()(Index i, Tally<Index>& taken) const {
    const Index holder = CellSlots::contender(slots.slots(i));
    if (holder != none && holder < slots.claimants()) grant(holder, slots.lattice.first_own() + i);
    taken.value += holder != none ? 1 : 0;
  }
};

/// Grants own claimants the cells that they hold on other ranks.
template <class Grant>
struct GrantRemoteCells {
  CellSlots slots;
  Grant grant;

  THRONG_FUNCTION void operator()(Index claimant) const {
    const Index number = slots.remote_cells(claimant);
    if (number != none) grant(claimant, slots.lattice.cell_numbered(number));
  }
};

/// A grant with carry(claimant) and place(value, cell) takes effect on the rank of the cell.
template <class Grant>
struct Payload {
  decltype(std::declval<Grant>().carry(0)) value;
  Index number;
};

/// Packs what each winner carries to another rank's cell.
template <class Grant>
struct PackPayloads {
  Grant grant;
  View<const Index> winners, remote_cells;
  View<Payload<Grant>> payloads;
  THRONG_FUNCTION void operator()(Index i) const {
    payloads(i) = {grant.carry(winners(i)), remote_cells(winners(i))};
  }
};

/// Places what has arrived into own cells.
template <class Grant>
struct UnpackPayloads {
  Grant grant;
  AnyLattice lattice;
  View<const Payload<Grant>> payloads;
  THRONG_FUNCTION void operator()(Index i) const {
    grant.place(payloads(i).value, lattice.cell_numbered(payloads(i).number));
  }
};

/// Resolves claims on the cells of a split lattice, in rounds of exchanges.
class CellClaimRouter {
 public:
  explicit CellClaimRouter(const Executor& executor);

  template <class C, class Grant>
  Outcome resolve(const C& claims, const View<const std::uint64_t>& strengths, const Grant& grant) {
    const AnyLattice& lattice = claims.lattice;
    strengths_ = strengths;
    const Index claimants = prepare(lattice, claims.resources());
    const Index open =
        reduce_over_ranks<Tally<Index>>(executor(), "throng::conflict::open_slots", slots_.size(),
                                        OpenOwnSlots<C>{claims, slots(lattice)})
            .value;
    if (open == 0 || claimants == 0) return {0, claimants};
    admit(ChoosesEndlessly<C> && claimants > open ? strength_of_last(open) : 0);

    Outcome outcome;
    for (Index travelling = 1; travelling > 0;) {
      blame_chooser(reduce<Culprit>(
          executor(), "throng::conflict::cells::claim", tokens_.size(),
          Contend<C>{claims, slots(lattice), tokens_.view(), most_choices(lattice.cells())}));
      travelling = travel(lattice);
      if (++outcome.rounds == 1) outcome.first_round_losers = travelling;
    }

    outcome.assigned =
        reduce_over_ranks<Tally<Index>>(executor(), "throng::conflict::settle", slots_.size(),
                                        GrantOwnCells<Grant>{slots(lattice), grant})
            .value;
    outcome.unassigned = claimants - outcome.assigned;
    grant_remote_cells(lattice, grant);
    return outcome;
  }

 private:
  template <class Grant>
  void grant_remote_cells(const AnyLattice& lattice, const Grant& grant) {
    if constexpr (requires { grant.carry(0); }) {
      plan_remote_winners(lattice);
      for_each(executor(), "throng::conflict::cells::pack", distributor_.leaving(),
               PackPayloads<Grant>{grant, distributor_.items(), remote_cells_.view(),
                                   distributor_.send_buffer<Payload<Grant>>()});
      for_each(executor(), "throng::conflict::cells::unpack", distributor_.arriving(),
               UnpackPayloads<Grant>{grant, lattice, distributor_.exchange<Payload<Grant>>()});
    } else {
      for_each(executor(), "throng::conflict::settle", remote_cells_.size(),
               GrantRemoteCells<Grant>{slots(lattice), grant});
    }
  }

  const Executor& executor() const { return slots_.executor(); }
  Index claimants() const { return static_cast<Index>(strengths_.size()); }
  CellSlots slots(const AnyLattice& lattice);
  /// Returns the claimants on all ranks.
  Index prepare(const AnyLattice& lattice, Index resources);
  /// A strength that exactly `count` claimants reach.
  std::uint64_t strength_of_last(Index count) const;
  void admit(std::uint64_t least_strength);
  /// Trades the tokens for those that arrive, and returns how many travelled on all ranks.
  Index travel(const AnyLattice& lattice);
  void plan_remote_winners(const AnyLattice& lattice);

  Array<CellSlots::Token> slots_, tokens_;
  /// Those of the claims that are being resolved.
  View<const std::uint64_t> strengths_;
  Array<RemoteClaim> remote_claims_;
  Array<Index> remote_cells_;
  Distributor distributor_;
};

}  // namespace throng::detail
