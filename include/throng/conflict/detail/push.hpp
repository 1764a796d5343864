// Yang's non-iterative push: whoever displaces a claimant finds it a new slot.
//
// An atomic costs a CPU more than all the rest of an attempt. So where neighbouring claimants want
// neighbouring resources, each large run of claimants first gets a range of resources to itself,
// and only the few claims that stray from it go through the atomic kernel. The result
// is the same, since it does not depend on the order of the attempts.
#pragma once

#include <throng/conflict/detail/choices.hpp>

namespace throng::detail {

/// The range of resources that each run of claimants has to itself.
struct OwnedRanges {
  /// Run r owns the resources from bounds(r) up to bounds(r + 1).
  View<Index> bounds;
  /// Each run's strays, stored from the run's first index on, and their number.
  View<Claim> strays;
  View<Index> stray_counts;
};

/// Starts each range at its first claimant's first choice, and counts the bounds out of order.
template <class C>
struct FindOwnedRanges {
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

/// Pushes a run's claims without atomics, and sets aside those that leave its range.
template <class C>
struct PushInOwnRange {
  ChoiceWalk<C> choices;
  OwnedRanges ranges;

  template <class Traits>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Chunk run, Culprit& out_of_range) const {
    const Index first = ranges.bounds(run.index);
    const auto size = static_cast<std::uint32_t>(ranges.bounds(run.index + 1) - first);
    Index strays = 0;
    const auto take_slot = [&](Index resource, Claim claim, Index number) {
      if (__builtin_expect(static_cast<std::uint32_t>(resource - first) < size, 1)) {
        return choices.slots.template offer<Access::exclusive, HasCapacities<C>>(resource, claim);
      }
      ranges.strays(run.begin + strays++) = choices.slots.format.resuming_at(claim, number - 1);
      return no_claim;
    };
    choices.template walk<Traits>(run, {}, take_slot, out_of_range);
    ranges.stray_counts(run.index) = strays;
  }
};

/// For the strays if there are ranges, else for everybody.
template <class C>
struct PushAtomically {
  ChoiceWalk<C> choices;
  /// No more of the OwnedRanges, since nvcc copies a larger kernel's arguments to local memory.
  View<Claim> strays;
  const Index* stray_counts;

  template <class Traits>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Chunk run, Culprit& out_of_range) const {
    if (strays.data() != nullptr) run.end = run.begin + stray_counts[run.index];
    const auto take_slot = [&](Index resource, Claim claim, Index /*number*/) {
      return choices.slots.template offer<Access::shared, HasCapacities<C>>(resource, claim);
    };
    choices.template walk<Traits>(run, strays, take_slot, out_of_range);
  }
};

/// Runs the push method, and owns its working memory.
class Pusher {
 public:
  explicit Pusher(const Executor& executor)
      : bounds_(executor, "throng::conflict::range_bounds"),
        stray_counts_(executor, "throng::conflict::stray_counts"),
        strays_(executor, "throng::conflict::strays") {}

  void reserve(Index claimants, bool uniform) {
    const Executor& executor = bounds_.executor();
    if (executor.launcher().gpu) return;
    bounds_.reserve(runs_per_thread * executor.threads() + 1);
    stray_counts_.reserve(runs_per_thread * executor.threads());
    if (executor.threads() > 1 && !uniform) strays_.reserve(claimants);
  }

  /// Throws Error if a claimant chooses a resource that does not exist.
  template <class C>
  void push(const ChoiceWalk<C>& choices, Index claimants, bool uniform) {
    const Executor& executor = bounds_.executor();
    const int threads = executor.threads();
    Chunks runs = chunks_of(executor, claimants);
    OwnedRanges ranges;
    Culprit out_of_range;
    if (!executor.launcher().gpu && takes(executor.launcher().forms.owned_ranges) &&
        (!uniform || threads == 1 || runs.count() == 1)) {
      reserve(0, uniform);
      const Chunks large{claimants,
                         threads == 1
                             ? claimants
                             : max(runs.length, divide_up(claimants, runs_per_thread * threads))};
      bounds_.resize(large.count() + 1);
      const FindOwnedRanges<C> find{choices.encoder.claims, large, choices.slots.resources,
                                    bounds_.view()};
      if (reduce<Tally<Index>>(executor, "throng::conflict::push::ranges", 1, find).value <=
          large.count() / 4) {
        runs = large;
        strays_.resize(runs.count() > 1 ? claimants : 0);
        stray_counts_.resize(runs.count());
        ranges = {bounds_.view(), strays_.view(), stray_counts_.view()};
        out_of_range = reduce_chunks<Culprit>(executor, "throng::conflict::push::in_own_range",
                                              runs, PushInOwnRange<C>{choices, ranges});
        if (runs.count() == 1) return blame_chooser(out_of_range);
      }
    }
    start_reducing_chunks<Culprit>(
        executor, "throng::conflict::push::claim", runs,
        PushAtomically<C>{choices, ranges.strays, ranges.stray_counts.data()})
        .check([out_of_range](Culprit more) {
          more.join(out_of_range);
          blame_chooser(more);
        });
  }

 private:
  /// More runs balance the threads better, and have more borders to stray over.
  static constexpr Index runs_per_thread = 8;

  Array<Index> bounds_, stray_counts_;
  Array<Claim> strays_;
};

}  // namespace throng::detail
