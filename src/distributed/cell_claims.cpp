#include <throng/distributed/seam/cell_claims.hpp>

#include <throng/core/error.hpp>

namespace throng::detail {

struct CountAsStrong {
  View<const std::uint64_t> strengths;
  std::uint64_t least;
  THRONG_FUNCTION void operator()(Index i, Tally<Index>& count) const {
    count.value += strengths(i) >= least ? 1 : 0;
  }
};

struct FirstToken {
  View<const std::uint64_t> strengths;
  std::uint64_t least;
  THRONG_FUNCTION Arena::Token operator()(Index claimant) const {
    return strengths(claimant) >= least ? Arena::token(claimant, 0) : 0;
  }
};

struct HostOfClaimant {
  Arena arena;
  THRONG_FUNCTION Index operator()(Index claimant) const {
    const Index number = arena.abroad(claimant);
    return number == none ? none : arena.lattice.rank_of_row(number / arena.lattice.width());
  }
};

struct DestinationOfToken {
  Arena arena;
  View<const Arena::Token> tokens;

  THRONG_FUNCTION Index operator()(Index i) const {
    if (tokens(i) == 0) return none;
    const Index who = Arena::contender(tokens(i));
    return who < arena.claimants() ? HostOfClaimant{arena}(who)
                                   : arena.guests(who - arena.claimants()).home;
  }
};

struct SendGuests {
  Arena arena;
  View<const Arena::Token> tokens;
  View<const Index> items;
  int rank;
  View<Guest> outbox;

  THRONG_FUNCTION void operator()(Index i) const {
    const Arena::Token token = tokens(items(i));
    const Index who = Arena::contender(token);
    if (who < arena.claimants()) {
      outbox(i) = {arena.strengths(who), arena.abroad(who), rank, who, Arena::next_choice(token)};
    } else {
      outbox(i) = arena.guests(who - arena.claimants());
      outbox(i).number = none;
    }
  }
};

struct ReceiveGuests {
  Arena arena;
  View<const Guest> inbox;
  Index first;

  THRONG_FUNCTION Arena::Token operator()(Index i) const {
    const Guest guest = inbox(i);
    arena.guests(first + i) = guest;
    if (guest.number != none) return Arena::token(arena.claimants() + first + i, 0);
    arena.abroad(guest.claimant) = none;
    return Arena::token(guest.claimant, guest.next_choice);
  }
};

Contest::Contest(const Executor& executor)
    : seats_(executor, "throng::conflict::contest::seats"),
      tokens_(executor, "throng::conflict::contest::tokens"),
      strengths_(executor, "throng::conflict::contest::strengths"),
      guests_(executor, "throng::conflict::contest::guests"),
      abroad_(executor, "throng::conflict::contest::abroad"),
      courier_(executor) {}

Arena Contest::arena(const Lattice& lattice) {
  return {lattice, seats_.view(), strengths_.view(), guests_.view(), abroad_.view()};
}

Index Contest::prepare(const Lattice& lattice, Index resources) {
  require_reach(lattice, executor(), 0);
  if (resources != lattice.cells())
    executor().ranks().require_one("claims on anything but the cells of their lattice");
  seats_.resize(lattice.own_cells());
  guests_.resize(0);
  abroad_.resize_with_headroom(strengths_.size());
  abroad_.fill(none);
  return static_cast<Index>(executor().ranks().sum(strengths_.size()));
}

std::uint64_t Contest::strength_of_last(Index count) const {
  std::uint64_t least = 0;
  for (std::uint64_t bit = 1ULL << 63; bit != 0; bit >>= 1) {
    const CountAsStrong as_strong{strengths_.view(), least | bit};
    if (reduce_over_ranks<Tally<Index>>(executor(), "throng::conflict::contest::select",
                                        strengths_.size(), as_strong)
            .value >= count)
      least |= bit;
  }
  return least;
}

void Contest::admit(std::uint64_t least_strength) {
  tokens_.resize_with_headroom(strengths_.size());
  tokens_.generate(FirstToken{strengths_.view(), least_strength});
}

Index Contest::travel(const Lattice& lattice) {
  const Ranks& ranks = executor().ranks();
  courier_.address(tokens_.size(), Direct<DestinationOfToken>{{arena(lattice), tokens_.view()}});
  const std::int64_t travelling = ranks.sum(courier_.leaving());
  if (travelling == 0) return 0;
  for_each(executor(), "throng::conflict::contest::send", courier_.leaving(),
           SendGuests{arena(lattice), tokens_.view(), courier_.items(), ranks.rank,
                      courier_.outbox<Guest>()});
  const View<const Guest> inbox = courier_.deliver<Guest>();
  const Index first = guests_.size();
  if (std::int64_t{first} + courier_.arriving() + strengths_.size() >= max_index)
    throw Error("resolver: more than 2^31 claims have come to one rank");
  guests_.resize_with_headroom(first + courier_.arriving());
  tokens_.resize_with_headroom(courier_.arriving());
  tokens_.generate(ReceiveGuests{arena(lattice), inbox, first});
  return static_cast<Index>(travelling);
}

void Contest::address_winners_abroad(const Lattice& lattice) {
  courier_.address(abroad_.size(), Direct<HostOfClaimant>{{arena(lattice)}});
}

}  // namespace throng::detail
