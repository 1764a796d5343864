// The state that every method but sampling works on: a resource of capacity n has n slots, and a
// slot holds the claim of the strongest claimant so far.
#pragma once

#include <throng/conflict/claims.hpp>
#include <throng/conflict/method.hpp>
#include <throng/core/hash.hpp>
#include <throng/core/random.hpp>
#include <throng/core/scan.hpp>

#include <bit>

namespace throng::detail {

/// A claim in one word, so that one atomic replaces it. From the top: a bit that seals the slot, 32
/// bits of priority, the choice to resume at if displaced, and the claimant plus one.
using Claim = std::uint64_t;
inline constexpr Claim no_claim = 0;
inline constexpr Claim sealed = Claim{1} << 63;

/// Packs and unpacks a Claim, whose fields' widths depend on the number of claimants.
class ClaimFormat {
 public:
  static constexpr int priority_shift = 31;

  explicit ClaimFormat(Index claimants)
      : claimant_bits_(static_cast<int>(std::bit_width(static_cast<std::uint32_t>(claimants)))),
        claimant_mask_((1U << claimant_bits_) - 1),
        last_resume_((1U << (priority_shift - claimant_bits_)) - 1) {}

  THRONG_FUNCTION static Claim issue(std::uint32_t priority, Index claimant) {
    return Claim{priority} << priority_shift | static_cast<std::uint32_t>(claimant + 1);
  }
  THRONG_FUNCTION static std::uint32_t priority(Claim claim) {
    return static_cast<std::uint32_t>(claim >> priority_shift);
  }
  /// `none` for an empty or a blocked slot.
  THRONG_FUNCTION Index claimant(Claim claim) const {
    return static_cast<Index>(static_cast<std::uint32_t>(claim) & claimant_mask_) - 1;
  }
  THRONG_FUNCTION Index resume(Claim claim) const {
    return static_cast<Index>(static_cast<std::uint32_t>(claim) >> claimant_bits_ & last_resume_);
  }
  /// A choice number too large for its bits is rounded down. That costs only time: a slot that
  /// turned a claimant away once will do so again.
  THRONG_FUNCTION Claim resuming_at(Claim claim, Index choice) const {
    return (claim & ~Claim{last_resume_ << claimant_bits_}) |
           min(static_cast<std::uint32_t>(choice), last_resume_) << claimant_bits_;
  }

 private:
  int claimant_bits_;
  std::uint32_t claimant_mask_, last_resume_;
};

/// What a claimant may do to a slot.
enum class Access {
  /// Take it from a weaker claimant, while other threads try the same.
  shared,
  /// The same, where no other thread touches this resource.
  exclusive,
};

/// In a kernel: the slots of all resources, and the claims that hold them.
struct Slots {
  View<Claim> holders;
  /// Where each resource's slots begin; empty if every resource has one, possibly blocked.
  View<const Index> starts;
  /// Each claimant's tie-breaker; empty if priorities cannot tie.
  View<const std::uint32_t> ties;
  ClaimFormat format;
  Index resources;
  /// Added to a claim as it takes a slot: `sealed` under first come, first served.
  Claim stamp = 0;

  THRONG_FUNCTION Index begin(Index resource) const {
    return starts.data() == nullptr ? resource : starts(resource);
  }
  THRONG_FUNCTION Index end(Index resource) const { return begin(resource + 1); }

  /// Orders unsealed claims, with no ties.
  THRONG_FUNCTION std::uint64_t rank(Claim claim) const {
    const Index claimant = format.claimant(claim);
    return std::uint64_t{ClaimFormat::priority(claim)} << 32 |
           (ties.data() == nullptr ? static_cast<std::uint32_t>(claimant) : ties(claimant));
  }

  THRONG_FUNCTION bool stronger(Claim a, Claim b) const {
    if (__builtin_expect((a ^ b) >> ClaimFormat::priority_shift != 0, 1)) return a > b;
    if (format.claimant(a) == none || format.claimant(b) == none) return a > b;
    return rank(a) > rank(b);
  }

  struct Slot {
    Index index;
    Claim claim;
  };

  THRONG_FUNCTION Slot only_slot(Index resource) const {
    return {resource, atomic_load(&holders(resource))};
  }

  /// An empty slot if there is one, else the weakest. Slots only ever get stronger, so if this one
  /// is unchanged when it is replaced, it is still the weakest.
  THRONG_FUNCTION Slot weakest(Index resource, Claim asker) const {
    if (starts.data() == nullptr) return only_slot(resource);
    const Index first = starts(resource);
    const Index last = starts(resource + 1);
    // Starting anywhere finds an empty slot among many in a few probes.
    const std::uint32_t anywhere = mix(static_cast<std::uint32_t>(asker));
    Index slot = first + static_cast<Index>(Draw::scale(anywhere, last - first));
    Slot found{none, sealed};
    for (Index left = last - first; left > 0 && found.claim != no_claim; --left) {
      const Claim holder = atomic_load(&holders(slot));
      if (stronger(found.claim, holder)) found = {slot, holder};
      slot = slot + 1 == last ? first : slot + 1;
    }
    return found;
  }

  /// Returns the claim left without a slot: this one, the one that it displaced, or no_claim.
  /// Without `Several`, every resource is known to have one slot.
  template <Access How, bool Several = true>
  THRONG_FUNCTION Claim offer(Index resource, Claim claim) const {
    for (;;) {
      const Slot slot = Several ? weakest(resource, claim) : only_slot(resource);
      const bool wins = stronger(claim, slot.claim);
      if constexpr (How == Access::exclusive) {
        if (Several && slot.index == none) return claim;
        // Who wins is a coin toss, so this must not become a branch.
        const Claim swap = (claim ^ slot.claim) & -Claim{wins};
        holders(slot.index) = slot.claim ^ swap ^ (stamp & -Claim{wins});
        return claim ^ swap;
      } else if (!wins) {
        return claim;
      } else if (Kokkos::atomic_compare_exchange(&holders(slot.index), slot.claim, claim | stamp) ==
                 slot.claim) {
        return slot.claim;
      }
    }
  }
};

/// Empties the one slot of each resource, or blocks it if the resource is not available.
template <class C>
struct OpenSingleSlots {
  C claims;
  View<Claim> holders;

  THRONG_FUNCTION void operator()(Index resource, Tally<Index>& open) const {
    const Index capacity = capacity_of(claims, resource);
    holders(resource) = capacity > 0 ? no_claim : sealed;
    open.value += capacity;
  }
};

/// Writes how many slots each resource has.
template <class C>
struct CountSlots {
  C claims;
  View<Index> counts;
  Index resources, most;

  THRONG_FUNCTION void operator()(Index resource, Tally<std::int64_t>& slots) const {
    counts(resource) = resource < resources ? min(capacity_of(claims, resource), most) : 0;
    slots.value += counts(resource);
  }
};

/// Owns the slots.
class SlotTable {
 public:
  explicit SlotTable(const Executor& executor);

  void reserve(Index resources) { holders_.reserve(resources); }

  /// Lays out slots for resources with capacities, at most `most` each, and returns their number.
  template <class C>
  Index lay_out(const C& claims, Index most) {
    starts_.resize(claims.resources() + 1);
    const CountSlots<C> count{claims, starts_.view(), claims.resources(), most};
    return place_slots(reduce<Tally<std::int64_t>>(starts_.executor(),
                                                   "throng::conflict::count_slots", starts_.size(),
                                                   count)
                           .value);
  }

  /// Empties all slots and returns how many can be taken.
  template <class C>
  Index open(const C& claims) {
    if constexpr (HasCapacities<C>) {
      holders_.resize(lay_out(claims, claims.claimants()));
      holders_.fill(no_claim);
      return holders_.size();
    } else {
      starts_.resize(0);
      holders_.resize(claims.resources());
      return reduce<Tally<Index>>(holders_.executor(), "throng::conflict::open_slots",
                                  holders_.size(), OpenSingleSlots<C>{claims, holders_.view()})
          .value;
    }
  }

  View<const Index> starts() const { return starts_.view(); }

  /// The caller fills `Slots::ties`, through ties(), if it asks for any.
  Slots slots(Index claimants, Index resources, bool with_ties);
  View<std::uint32_t> ties() { return ties_.view(); }

 private:
  Index place_slots(std::int64_t total);

  Array<Claim> holders_;
  Array<Index> starts_;
  Array<std::uint32_t> ties_;
};

}  // namespace throng::detail
