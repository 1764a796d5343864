// Yang's non-iterative push: whoever displaces a claimant finds it a new seat.
//
// An atomic costs a CPU more than all the rest of an attempt. So where neighbouring claimants want
// neighbouring resources, each large run of claimants first gets a range of resources to itself,
// its home, and only the few tickets that stray from home go through the atomic kernel. The result
// is the same, since it does not depend on the order of the attempts.
#pragma once

#include <throng/conflict/detail/choices.hpp>

namespace throng::detail {

struct Homes {
  /// Run r's home is the resources from bounds(r) up to bounds(r + 1).
  View<Index> bounds;
  /// Each run's strays, stored from the run's first index on, and their number.
  View<Ticket> strays;
  View<Index> stray_counts;
};

/// Starts each home at its first claimant's first choice, and counts the bounds out of order.
template <class C>
struct FindHomes {
  C claims;
  Chunks runs;
  Index resources;
  View<Index> bounds;

  THRONG_FUNCTION void operator()(Index /*only item*/, Tally<Index>& disordered) const {
    bounds(0) = 0;
    bounds(runs.count()) = resources;
    for (Index run = 1; run < runs.count(); ++run) {
      const Index wish = claims.choice(runs[run].begin, 0);
      bounds(run) = clamp(wish, bounds(run - 1), resources);
      disordered.value += wish < bounds(run - 1) ? 1 : 0;
    }
  }
};

template <class C>
struct PushAtHome {
  ChoiceWalk<C> choices;
  Homes homes;

  template <class Traits>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Chunk run, Culprit& out_of_range) const {
    const Index first = homes.bounds(run.index);
    const auto size = static_cast<std::uint32_t>(homes.bounds(run.index + 1) - first);
    Index strays = 0;
    const auto take_seat = [&](Index resource, Ticket ticket, Index number) {
      if (__builtin_expect(static_cast<std::uint32_t>(resource - first) < size, 1)) {
        return choices.seats.template offer<Access::exclusive, HasCapacities<C>>(resource, ticket);
      }
      homes.strays(run.begin + strays++) = choices.seats.format.resuming_at(ticket, number - 1);
      return no_ticket;
    };
    choices.template walk<Traits>(run, {}, take_seat, out_of_range);
    homes.stray_counts(run.index) = strays;
  }
};

/// For the strays if there are homes, else for everybody.
template <class C>
struct PushAtomically {
  ChoiceWalk<C> choices;
  Homes homes;

  template <class Traits>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Chunk run, Culprit& out_of_range) const {
    if (homes.strays.data() != nullptr) run.end = run.begin + homes.stray_counts(run.index);
    const auto take_seat = [&](Index resource, Ticket ticket, Index /*number*/) {
      return choices.seats.template offer<Access::shared, HasCapacities<C>>(resource, ticket);
    };
    choices.template walk<Traits>(run, homes.strays, take_seat, out_of_range);
  }
};

class Pusher {
 public:
  explicit Pusher(const Executor& executor)
      : bounds_(executor, "throng::conflict::home_bounds"),
        stray_counts_(executor, "throng::conflict::stray_counts"),
        strays_(executor, "throng::conflict::strays") {}

  void reserve(Index claimants, bool uniform) {
    const Place& place = bounds_.executor().place();
    if (place.gpu) return;
    bounds_.reserve(runs_per_thread * place.threads + 1);
    stray_counts_.reserve(runs_per_thread * place.threads);
    if (place.threads > 1 && !uniform) strays_.reserve(claimants);
  }

  /// Returns whoever chose a resource that does not exist.
  template <class C>
  Culprit push(const ChoiceWalk<C>& choices, Index claimants, bool uniform) {
    const Executor& executor = bounds_.executor();
    const int threads = executor.threads();
    Chunks runs = chunks_of(executor, claimants);
    Homes homes;
    Culprit out_of_range;
    if (!executor.place().gpu && (!uniform || threads == 1 || runs.count() == 1)) {
      reserve(0, uniform);
      const Chunks large{claimants,
                         threads == 1
                             ? claimants
                             : max(runs.length, divide_up(claimants, runs_per_thread * threads))};
      bounds_.resize(large.count() + 1);
      const FindHomes<C> find{choices.office.claims, large, choices.seats.resources,
                              bounds_.view()};
      if (reduce<Tally<Index>>(executor, "throng::conflict::push::homes", 1, find).value <=
          large.count() / 4) {
        runs = large;
        strays_.resize(runs.count() > 1 ? claimants : 0);
        stray_counts_.resize(runs.count());
        homes = {bounds_.view(), strays_.view(), stray_counts_.view()};
        out_of_range = reduce_chunks<Culprit>(executor, "throng::conflict::push::at_home", runs,
                                              PushAtHome<C>{choices, homes});
        if (runs.count() == 1) return out_of_range;
      }
    }
    out_of_range.join(reduce_chunks<Culprit>(executor, "throng::conflict::push::claim", runs,
                                             PushAtomically<C>{choices, homes}));
    return out_of_range;
  }

 private:
  /// More runs balance the threads better, and have more borders to stray over.
  static constexpr Index runs_per_thread = 8;

  Array<Index> bounds_, stray_counts_;
  Array<Ticket> strays_;
};

}  // namespace throng::detail
