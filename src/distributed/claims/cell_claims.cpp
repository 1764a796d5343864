#include <throng/distributed/detail/cell_claims.hpp>

#include <throng/core/error.hpp>
#include <throng/distributed/seam/bands.hpp>

namespace throng::detail {

/// Counts the claimants that reach a strength.
struct CountAsStrong {
  View<const std::uint64_t> strengths;
  std::uint64_t least;
  THRONG_FUNCTION void operator()(Index i, Tally<Index>& count) const {
    count.value += strengths(i) >= least ? 1 : 0;
  }
};

/// Each claimant's token at its first choice, or 0 if it is too weak to get anything.
struct FirstToken {
  View<const std::uint64_t> strengths;
  std::uint64_t least;
  THRONG_FUNCTION CellSlots::Token operator()(Index claimant) const {
    return strengths(claimant) >= least ? CellSlots::token(claimant, 0) : 0;
  }
};

/// The rank whose cell a claimant claims, or `none` for an own cell.
struct RankOfClaimedCell {
  CellSlots slots;
  THRONG_FUNCTION Index operator()(Index claimant) const {
    const Index number = slots.remote_cells(claimant);
    return number == none ? none : slots.lattice.rank_of_row(number / slots.lattice.layer_cells());
  }
};

/// The rank that a token travels to.
struct DestinationOfToken {
  CellSlots slots;
  View<const CellSlots::Token> tokens;

  THRONG_FUNCTION Index operator()(Index i) const {
    if (tokens(i) == 0) return none;
    const Index who = CellSlots::contender(tokens(i));
    return who < slots.claimants() ? RankOfClaimedCell{slots}(who)
                                   : slots.remote_claims(who - slots.claimants()).origin;
  }
};

/// Packs the tokens that travel.
struct SendClaims {
  CellSlots slots;
  View<const CellSlots::Token> tokens;
  View<const Index> items;
  int rank;
  View<RemoteClaim> send_buffer;

  THRONG_FUNCTION void operator()(Index i) const {
    const CellSlots::Token token = tokens(items(i));
    const Index who = CellSlots::contender(token);
    if (who < slots.claimants()) {
      send_buffer(i) = {slots.strengths(who), slots.remote_cells(who), rank, who,
                        CellSlots::next_choice(token)};
    } else {
      send_buffer(i) = slots.remote_claims(who - slots.claimants());
      send_buffer(i).number = none;
    }
  }
};

/// Turns the claims that have arrived into tokens.
struct ReceiveClaims {
  CellSlots slots;
  View<const RemoteClaim> received;
  Index first;

  THRONG_FUNCTION CellSlots::Token operator()(Index i) const {
    const RemoteClaim remote = received(i);
    slots.remote_claims(first + i) = remote;
    if (remote.number != none) return CellSlots::token(slots.claimants() + first + i, 0);
    slots.remote_cells(remote.claimant) = none;
    return CellSlots::token(remote.claimant, remote.next_choice);
  }
};

CellClaimRouter::CellClaimRouter(const Executor& executor)
    : slots_(executor, "throng::conflict::cells::slots"),
      tokens_(executor, "throng::conflict::cells::tokens"),

      remote_claims_(executor, "throng::conflict::cells::remote_claims"),
      remote_cells_(executor, "throng::conflict::cells::remote_cells"),
      distributor_(executor) {}

CellSlots CellClaimRouter::slots(const AnyLattice& lattice) {
  return {lattice, slots_.view(), strengths_, remote_claims_.view(), remote_cells_.view()};
}

Index CellClaimRouter::prepare(const AnyLattice& lattice, Index resources) {
  require_reach(lattice, executor(), 0);
  if (resources != lattice.cells())
    executor().ranks().require_one("claims on anything but the cells of their lattice");
  slots_.resize(lattice.own_cells());
  remote_claims_.resize(0);
  remote_cells_.resize_with_headroom(claimants());
  remote_cells_.fill(none);
  return static_cast<Index>(executor().ranks().sum(claimants()));
}

std::uint64_t CellClaimRouter::strength_of_last(Index count) const {
  std::uint64_t least = 0;
  for (std::uint64_t bit = 1ULL << 63; bit != 0; bit >>= 1) {
    const CountAsStrong as_strong{strengths_, least | bit};
    if (reduce_over_ranks<Tally<Index>>(executor(), "throng::conflict::cells::select", claimants(),
                                        as_strong)
            .value >= count)
      least |= bit;
  }
  return least;
}

void CellClaimRouter::admit(std::uint64_t least_strength) {
  tokens_.resize_with_headroom(claimants());
  tokens_.generate(FirstToken{strengths_, least_strength});
}

Index CellClaimRouter::travel(const AnyLattice& lattice) {
  const Ranks& ranks = executor().ranks();
  distributor_.plan(tokens_.size(), Direct<DestinationOfToken>{{slots(lattice), tokens_.view()}});
  const std::int64_t travelling = ranks.sum(distributor_.leaving());
  if (travelling == 0) return 0;
  for_each(executor(), "throng::conflict::cells::send", distributor_.leaving(),
           SendClaims{slots(lattice), tokens_.view(), distributor_.items(), ranks.rank,
                      distributor_.send_buffer<RemoteClaim>()});
  const View<const RemoteClaim> received = distributor_.exchange<RemoteClaim>();
  const Index first = remote_claims_.size();
  if (std::int64_t{first} + distributor_.arriving() + claimants() >= max_index)
    throw Error("resolver: more than 2^31 claims have come to one rank");
  remote_claims_.resize_with_headroom(first + distributor_.arriving());
  tokens_.resize_with_headroom(distributor_.arriving());
  tokens_.generate(ReceiveClaims{slots(lattice), received, first});
  return static_cast<Index>(travelling);
}

void CellClaimRouter::plan_remote_winners(const AnyLattice& lattice) {
  distributor_.plan(remote_cells_.size(), Direct<RankOfClaimedCell>{{slots(lattice)}});
}

}  // namespace throng::detail
