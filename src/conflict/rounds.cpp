#include <throng/conflict/detail/rounds.hpp>

#include "round_kernels.hpp"

namespace throng::detail {
namespace {

bool uses_lists(Method method) {
  return method == Method::push_list || method == Method::postponed;
}
bool pulls(Method method) { return method == Method::pull || method == Method::rounds_pull; }

/// Lists are made for an eighth of many resources at a time, which saves their heads' memory.
Index slice_of(Index resources) { return min(resources, max(4096, divide_up(resources, 8))); }

/// Long lists are rare, so their room grows only when they need it.
constexpr Index least_room = 1024;

}  // namespace

Rounds::Rounds(const Executor& executor)
    : waiting_(executor, "throng::conflict::waiting"),
      room_(executor, "throng::conflict::room"),
      targets_(executor, "throng::conflict::targets"),
      heads_(executor, "throng::conflict::list_heads"),
      room_used_(executor, "throng::conflict::room_used", 1),
      lowest_(executor, "throng::conflict::lowest_targets"),
      highest_(executor, "throng::conflict::highest_targets"),
      selection_(executor) {}

void Rounds::reserve(Method method, Index claimants, Index resources) {
  waiting_.reserve(claimants);
  targets_.reserve(claimants + 1);
  if (method == Method::postponed) room_.reserve(least_room);
  selection_.reserve(claimants);
  if (uses_lists(method)) {
    heads_.reserve(slice_of(resources));
  } else if (pulls(method)) {
    lowest_.reserve(divide_up(claimants, TargetRanges::block));
    highest_.reserve(lowest_.capacity());
  }
}

void Rounds::begin(Index claimants) {
  waiting_.resize(claimants);
  targets_.reserve(claimants + 1);
  targets_.resize(claimants);
  // A round that threw may have left lists behind.
  heads_.resize(0);
}

void Rounds::arbitrate(Method method, const Slots& slots, RandomStream draws) {
  const Executor& executor = waiting_.executor();
  const Proposals round{slots, waiting_.view(), targets_.view()};
  if (uses_lists(method)) {
    offer_through_lists(method, round, draws);
  } else if (pulls(method)) {
    pull(method, round);
  } else {
    for_each_chunk(executor, "throng::conflict::offer", chunks_of(executor, size()),
                   OfferAtomically{round});
  }
  if (method == Method::rounds_push || method == Method::rounds_pull) {
    for_each(executor, "throng::conflict::seal", size(), SealSlots{round});
  }
  keep_losers();
}

/// The targets are spent, and their memory holds half of the claims at a time on their way forward.
void Rounds::keep_losers() {
  const Index half = divide_up(size(), 2);
  const View<Claim> spare(reinterpret_cast<Claim*>(targets_.view().data()), half);
  Index kept = 0;
  for (const Index first : {0, half}) {
    const Index count = min(half, size() - first);
    const IsNonZero<Claim> lost{View<const Claim>(waiting().data() + first, count)};
    const Index losers = selection_.count("throng::conflict::count_losers", count, lost);
    selection_.for_each("throng::conflict::keep_losers", lost, KeepLosers{lost.values, spare});
    for_each(waiting_.executor(), "throng::conflict::requeue", losers,
             Requeue{spare, waiting(), kept});
    kept += losers;
  }
  waiting_.resize(kept);
  targets_.resize(kept);
}

void Rounds::offer_through_lists(Method method, const Proposals& round, RandomStream draws) {
  const Executor& executor = waiting_.executor();
  if (heads_.size() == 0) {
    heads_.resize(slice_of(round.slots.resources));
    heads_.fill(none);
  }
  const Chunks proposers = chunks_of(executor, size());
  const Chunks slices{round.slots.resources, heads_.size()};
  for (Index slice = 0; slice < slices.count(); ++slice) {
    const ProposerLists lists{heads_.view(), targets_.view(), slices[slice].begin};
    for_each_chunk(executor, "throng::conflict::link", proposers,
                   ForTargetsInSlice<LinkProposer>{{lists}});
    if (method == Method::push_list) {
      for_each_chunk(executor, "throng::conflict::push_list", proposers,
                     ForTargetsInSlice<OfferFromList>{{round, lists}});
    } else {
      draw_from_lists(round, lists, draws);
    }
  }
}

void Rounds::draw_from_lists(const Proposals& round, const ProposerLists& lists,
                             RandomStream draws) {
  const Executor& executor = waiting_.executor();
  for (Index lacking = least_room; lacking > 0;) {
    room_.resize(max(room_.capacity(), lacking));
    room_used_.fill(0);
    lacking =
        reduce_chunks<Tally<Index>>(
            executor, "throng::conflict::postponed", chunks_of(executor, size()),
            ForTargetsInSlice<DrawFromList>{{round, lists, room_.view(), room_used_.view(), draws}})
            .value;
  }
}

void Rounds::pull(Method method, const Proposals& round) {
  const Executor& executor = waiting_.executor();
  const Chunks blocks{size(), TargetRanges::block};
  lowest_.resize(blocks.count());
  highest_.resize(blocks.count());
  const TargetRanges ranges{lowest_.view(), highest_.view()};
  const auto pairs =
      reduce_chunks<Tally<std::int64_t>>(executor, "throng::conflict::pull::ranges", blocks,
                                         MeasureTargetRanges{round.targets, ranges});
  limit_pull(method, static_cast<double>(pairs.value));
  const Index tile = executor.launcher().gpu ? GpuTraits::pull_tile
                                             : min(executor.launcher().chunk, CpuTraits::pull_tile);
  for_each_chunk(executor, "throng::conflict::pull", {round.slots.resources, tile},
                 PullProposers{round, ranges});
}

std::uint64_t Rounds::rank_of_last(const Slots& slots, Index count) {
  std::uint64_t rank = 0;
  for (int bit = 63; bit >= 0; --bit) {
    const std::uint64_t higher = rank | std::uint64_t{1} << bit;
    const Index above = reduce<Tally<Index>>(waiting_.executor(), "throng::conflict::admit", size(),
                                             CountAtLeast{slots, waiting_.view(), higher})
                            .value;
    if (above == count) return higher;
    if (above > count) rank = higher;
  }
  return rank;
}

}  // namespace throng::detail
