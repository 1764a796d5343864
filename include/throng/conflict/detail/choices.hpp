// Taking claimants along their choices, which is the inner loop of every method but sampling.
#pragma once

#include <throng/conflict/detail/slots.hpp>
#include <throng/core/compact.hpp>
#include <throng/core/permutation.hpp>

namespace throng::detail {

/// Both throw if there is a culprit.
void blame_chooser(Culprit out_of_range);
void blame_priority(Culprit not_a_number);

/// Ends sequences that would never end. Far beyond where uniform draws have seen every resource.
inline Index most_choices(Index resources) {
  return static_cast<Index>(min<std::int64_t>(max_index - 1, 4096 + std::int64_t{64} * resources));
}

/// Gives each claimant its ticket.
template <class C>
struct TicketOffice {
  C claims;
  IdShuffle shuffle;
  Priority priority;

  THRONG_FUNCTION Ticket operator()(Index claimant) const {
    std::uint32_t rank = shuffle(claims.id(claimant));
    if constexpr (HasPriorities<C>) {
      static_assert(sizeof(claims.priority(0)) <= 4,
                    "priority() returns a float or a 32-bit integer");
      // Adding zero makes -0 tie with +0.
      if (priority == Priority::model) rank = to_ordered(claims.priority(claimant) + 0);
    }
    return TicketFormat::issue(rank, claimant);
  }
};

/// The order of tickets in a number that means the same on every rank.
template <class C>
struct WriteStrengths {
  TicketOffice<C> office;
  View<std::uint64_t> strengths;

  THRONG_FUNCTION void operator()(Index claimant, Culprit& not_a_number) const {
    const Id id = office.claims.id(claimant);
    if constexpr (HasPriorities<C>)
      not_a_number.blame_if(
          office.priority == Priority::model && is_nan(office.claims.priority(claimant)), id);
    strengths(claimant) =
        std::uint64_t{TicketFormat::priority(office(claimant))} << 32 | office.shuffle(id);
  }
};

template <class C>
void weigh(const TicketOffice<C>& office, Array<std::uint64_t>& strengths) {
  strengths.resize_with_headroom(office.claims.claimants());
  blame_priority(reduce<Culprit>(strengths.executor(), "throng::conflict::weigh", strengths.size(),
                                 WriteStrengths<C>{office, strengths.view()}));
}

template <class C>
struct IssueTickets {
  TicketOffice<C> office;
  View<Ticket> tickets;
  THRONG_FUNCTION void operator()(Index claimant) const { tickets(claimant) = office(claimant); }
};

template <class C>
struct BreakTies {
  TicketOffice<C> office;
  View<std::uint32_t> ties;

  THRONG_FUNCTION void operator()(Index claimant, Culprit& not_a_number) const {
    const Id id = office.claims.id(claimant);
    not_a_number.blame_if(is_nan(office.claims.priority(claimant)), id);
    ties(claimant) = office.shuffle(id);
  }
};

/// The tickets that a work item has in hand.
template <int Size>
struct Hand {
  alignas(Size > 1 ? 64 : 8) Ticket tickets[Size];
  /// What each attempt left without a seat.
  Ticket left[Size];
  /// The number of each ticket's next choice, which may be more than the ticket can hold.
  Index numbers[Size];
  Index targets[Size];
  int size = 0;
};

template <class C>
struct ChoiceWalk {
  TicketOffice<C> office;
  Seats seats;
  /// Claimants of a lower rank get nothing.
  std::uint64_t lowest_rank;
  Index max_choices;
  /// Whether choices jump about, so that prefetching pays.
  bool scattered;

  /// Takes the tickets of `chunk` along their choices: those in `list`, or new ones if it is empty.
  /// attempt(resource, ticket, number) returns the ticket that has to look further, if any. Choices
  /// are computed for a whole hand with vector instructions, and their seats prefetched.
  template <class Traits, class Attempt>
  THRONG_FUNCTION void walk(Chunk chunk, const View<const Ticket>& list, const Attempt& attempt,
                            Culprit& out_of_range) const {
    Hand<Traits::batch> hand;
    for (Index next = chunk.begin; hand.size > 0 || next < chunk.end;) {
      const int fresh = min(Traits::batch - hand.size, chunk.end - next);
      take_up(hand, list, next, fresh);
      next += fresh;
      choose(hand, out_of_range);
      if (Traits::prefetch && scattered) {
        for (int i = 0; i < hand.size; ++i)
          prefetch(seats.tickets.data() + seats.begin(max(hand.targets[i], 0)));
      }
      // An atomic waits for all earlier stores, so this loop makes as few as it can.
      for (int i = 0, size = hand.size; i < size; ++i) {
        const Index target = hand.targets[i];
        hand.left[i] =
            target == none ? no_ticket : attempt(target, hand.tickets[i], hand.numbers[i]);
      }
      keep_unseated(hand);
    }
  }

 private:
  template <int Size>
  THRONG_FUNCTION void take_up(Hand<Size>& hand, const View<const Ticket>& list, Index first,
                               int count) const {
    Ticket* tickets = hand.tickets + hand.size;
    Index* numbers = hand.numbers + hand.size;
    if (list.data() == nullptr) {
      THRONG_VECTORISE
      for (int i = 0; i < count; ++i) tickets[i] = office(first + i);
    } else {
      for (int i = 0; i < count; ++i) tickets[i] = list(first + i);
    }
    THRONG_VECTORISE
    for (int i = 0; i < count; ++i) numbers[i] = seats.format.resume(tickets[i]);
    for (int i = 0; lowest_rank != 0 && i < count; ++i) {
      if (seats.rank(tickets[i]) < lowest_rank) numbers[i] = max_choices;
    }
    hand.size += count;
  }

  /// Looks up each ticket's next choice and moves the ticket past it.
  template <int Size>
  THRONG_FUNCTION void choose(Hand<Size>& hand, Culprit& out_of_range) const {
    std::uint32_t highest = 0;
    const int size = hand.size;
    THRONG_VECTORISE
    for (int i = 0; i < size; ++i) {
      const Index number = hand.numbers[i];
      const Index target = office.claims.choice(seats.format.claimant(hand.tickets[i]),
                                                number < max_choices ? number : 0);
      hand.targets[i] = number < max_choices ? target : none;
      highest = max(highest, static_cast<std::uint32_t>(target) + 1);
      hand.numbers[i] = number + 1;
      hand.tickets[i] = seats.format.resuming_at(hand.tickets[i], number + 1);
    }
    if (highest <= static_cast<std::uint32_t>(seats.resources)) return;
    for (int i = 0; i < size; ++i) {
      if (hand.targets[i] >= none && hand.targets[i] < seats.resources) continue;
      out_of_range.blame_if(true, office.claims.id(seats.format.claimant(hand.tickets[i])));
      hand.targets[i] = none;
    }
  }

  template <int Size>
  THRONG_FUNCTION void keep_unseated(Hand<Size>& hand) const {
    const int size = hand.size;
    THRONG_VECTORISE
    for (int i = 0; i < size; ++i) {
      const Index own = hand.numbers[i];
      const Index displaced = seats.format.resume(hand.left[i]);
      hand.numbers[i] = hand.left[i] == hand.tickets[i] ? own : displaced;
    }
    Index unseated[Size];
    const int kept = pick(
        0, size, [&](int i) { return hand.left[i] != no_ticket; }, unseated);
    for (int i = 0; i < kept; ++i) {
      hand.tickets[i] = hand.left[unseated[i]];
      hand.numbers[i] = hand.numbers[unseated[i]];
    }
    hand.size = kept;
  }
};

/// Finds each waiting claimant's first choice that would take it as the seats stand. The proposals
/// of a chunk replace its tickets, in the order in which they are found.
template <class C>
struct Propose {
  ChoiceWalk<C> choices;
  View<Ticket> waiting;
  View<Index> targets;

  template <class Traits>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Chunk chunk, Culprit& out_of_range) const {
    Index item = chunk.begin;
    const auto propose = [&](Index resource, Ticket ticket, Index /*number*/) {
      const Seats& seats = choices.seats;
      const bool welcome = seats.stronger(ticket, seats.weakest(resource, ticket).ticket);
      waiting(item) = ticket;
      targets(item) = resource;
      item += welcome ? 1 : 0;
      return welcome ? no_ticket : ticket;
    };
    choices.template walk<Traits>(chunk, waiting, propose, out_of_range);
    for (; item < chunk.end; ++item) {
      waiting(item) = no_ticket;
      targets(item) = none;
    }
  }
};

}  // namespace throng::detail
