// Taking claimants along their choices, which is the inner loop of every method but sampling.
#pragma once

#include <throng/conflict/detail/slots.hpp>
#include <throng/core/compact.hpp>
#include <throng/core/permutation.hpp>

namespace throng::detail {

/// Gives each claimant its claim.
template <class C>
struct ClaimEncoder {
  C claims;
  IdShuffle shuffle;
  Priority priority;

  THRONG_FUNCTION Claim operator()(Index claimant) const {
    std::uint32_t rank = shuffle(claims.id(claimant));
    if constexpr (HasPriorities<C>) {
      if (priority == Priority::model) rank = ordered_priority(claims, claimant);
    }
    return ClaimFormat::issue(rank, claimant);
  }
};

/// The order of claims in a number that means the same on every rank.
template <class C>
struct WriteStrengths {
  ClaimEncoder<C> encoder;
  View<std::uint64_t> strengths;

  THRONG_FUNCTION void operator()(Index claimant, Culprit& not_a_number) const {
    const Id id = encoder.claims.id(claimant);
    if constexpr (HasPriorities<C>)
      not_a_number.blame_if(
          encoder.priority == Priority::model && is_nan(encoder.claims.priority(claimant)), id);
    strengths(claimant) =
        std::uint64_t{ClaimFormat::priority(encoder(claimant))} << 32 | encoder.shuffle(id);
  }
};

template <class C>
void weigh(const ClaimEncoder<C>& encoder, Array<std::uint64_t>& strengths) {
  strengths.resize_with_headroom(encoder.claims.claimants());
  blame_priority(reduce<Culprit>(strengths.executor(), "throng::conflict::weigh", strengths.size(),
                                 WriteStrengths<C>{encoder, strengths.view()}));
}

/// Writes every claimant's first claim.
template <class C>
struct EncodeClaims {
  ClaimEncoder<C> encoder;
  View<Claim> encoded;
  THRONG_FUNCTION void operator()(Index claimant) const { encoded(claimant) = encoder(claimant); }
};

/// Gives each claimant the random number that decides between equal priorities.
template <class C>
struct BreakTies {
  ClaimEncoder<C> encoder;
  View<std::uint32_t> ties;

  THRONG_FUNCTION void operator()(Index claimant, Culprit& not_a_number) const {
    const Id id = encoder.claims.id(claimant);
    not_a_number.blame_if(is_nan(encoder.claims.priority(claimant)), id);
    ties(claimant) = encoder.shuffle(id);
  }
};

/// The claims that a work item is taking along their choices.
template <int Size>
struct ClaimBatch {
  alignas(Size > 1 ? 64 : 8) Claim claims[Size];
  /// What each attempt left without a slot.
  Claim left[Size];
  /// The number of each claim's next choice, which may be more than the claim can hold.
  Index numbers[Size];
  Index targets[Size];
  int size = 0;
};

/// Takes claims along their claimants' choices until each has a slot or runs out.
template <class C>
struct ChoiceWalk {
  ClaimEncoder<C> encoder;
  Slots slots;
  /// Claimants of a lower rank get nothing.
  std::uint64_t lowest_rank;
  Index max_choices;
  /// Whether choices jump about, so that prefetching pays.
  bool scattered;

  /// Takes the claims of `chunk` along their choices: those in `list`, or new ones if it is empty.
  /// attempt(resource, claim, number) returns the claim that has to look further, if any. Choices
  /// are computed for a whole batch with vector instructions, and their slots prefetched.
  template <class Traits, class Attempt>
  THRONG_FUNCTION void walk(Chunk chunk, const View<const Claim>& list, const Attempt& attempt,
                            Culprit& out_of_range) const {
    ClaimBatch<Traits::batch> batch;
    for (Index next = chunk.begin; batch.size > 0 || next < chunk.end;) {
      if constexpr (Traits::batch == 1) {
        // With constant sizes, a GPU keeps the batch in registers.
        if (batch.size == 0) take_up(batch, list, next++, 1);
        batch.size = 1;
      } else {
        const int fresh = min(Traits::batch - batch.size, chunk.end - next);
        take_up(batch, list, next, fresh);
        next += fresh;
      }
      choose(batch, out_of_range);
      if (Traits::prefetch && scattered) {
        for (int i = 0; i < batch.size; ++i)
          prefetch(slots.holders.data() + slots.begin(max(batch.targets[i], 0)));
      }

      // An atomic waits for all earlier stores, so this loop makes as few as it can.
      for (int i = 0, size = batch.size; i < size; ++i) {
        const Index target = batch.targets[i];
        batch.left[i] =
            target == none ? no_claim : attempt(target, batch.claims[i], batch.numbers[i]);
      }
      keep_losers(batch);
    }
  }

 private:
  template <int Size>
  THRONG_FUNCTION void take_up(ClaimBatch<Size>& batch, const View<const Claim>& list, Index first,
                               int count) const {
    Claim* encoded = batch.claims + batch.size;
    Index* numbers = batch.numbers + batch.size;
    if (list.data() == nullptr) {
      THRONG_VECTORISE
      for (int i = 0; i < count; ++i) encoded[i] = encoder(first + i);
    } else {
      for (int i = 0; i < count; ++i) encoded[i] = list(first + i);
    }
    THRONG_VECTORISE
    for (int i = 0; i < count; ++i) numbers[i] = slots.format.resume(encoded[i]);
    for (int i = 0; lowest_rank != 0 && i < count; ++i) {
      if (slots.rank(encoded[i]) < lowest_rank) numbers[i] = max_choices;
    }
    batch.size += count;
  }

  /// Looks up each claim's next choice and moves the claim past it.
  template <int Size>
  THRONG_FUNCTION void choose(ClaimBatch<Size>& batch, Culprit& out_of_range) const {
    // Half as wide as the rest, so that g++ interleaves two vectors, whose long chains of
    // arithmetic then overlap.
    std::uint16_t any_beyond = 0;
    const auto resources = static_cast<std::uint32_t>(slots.resources);
    const int size = batch.size;
    THRONG_VECTORISE
    for (int i = 0; i < size; ++i) {
      const Index number = batch.numbers[i];
      const Index target = encoder.claims.choice(slots.format.claimant(batch.claims[i]),
                                                 number < max_choices ? number : 0);
      batch.targets[i] = number < max_choices ? target : none;
      any_beyond |= static_cast<std::uint32_t>(target) + 1 > resources ? 1 : 0;
      batch.numbers[i] = number + 1;
      batch.claims[i] = slots.format.resuming_at(batch.claims[i], number + 1);
    }
    if (any_beyond == 0) return;
    for (int i = 0; i < size; ++i) {
      if (batch.targets[i] >= none && batch.targets[i] < slots.resources) continue;
      out_of_range.blame_if(true, encoder.claims.id(slots.format.claimant(batch.claims[i])));
      batch.targets[i] = none;
    }
  }

  template <int Size>
  THRONG_FUNCTION void keep_losers(ClaimBatch<Size>& batch) const {
    const int size = batch.size;
    THRONG_VECTORISE
    for (int i = 0; i < size; ++i) {
      const Index own = batch.numbers[i];
      const Index displaced = slots.format.resume(batch.left[i]);
      batch.numbers[i] = batch.left[i] == batch.claims[i] ? own : displaced;
    }
    Index losers[Size];
    const int kept = pick(
        0, size, [&](int i) { return batch.left[i] != no_claim; }, losers);
    for (int i = 0; i < min(kept, Size); ++i) {
      batch.claims[i] = batch.left[losers[i]];
      batch.numbers[i] = batch.numbers[losers[i]];
    }
    batch.size = kept;
  }
};

/// Finds each waiting claimant's first choice that would take it as the slots stand. The proposals
/// of a chunk replace its claims, in the order in which they are found.
template <class C>
struct Propose {
  ChoiceWalk<C> choices;
  View<Claim> waiting;
  View<Index> targets;

  template <class Traits>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Chunk chunk, Culprit& out_of_range) const {
    Index item = chunk.begin;
    const auto propose = [&](Index resource, Claim claim, Index /*number*/) {
      const Slots& slots = choices.slots;
      const bool welcome = slots.stronger(claim, slots.weakest(resource, claim).claim);
      waiting(item) = claim;
      targets(item) = resource;
      item += welcome ? 1 : 0;
      return welcome ? no_claim : claim;
    };
    choices.template walk<Traits>(chunk, waiting, propose, out_of_range);
    for (; item < chunk.end; ++item) {
      waiting(item) = no_claim;
      targets(item) = none;
    }
  }
};

}  // namespace throng::detail
