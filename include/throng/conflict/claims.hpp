#pragma once

#include <throng/core/detail/rule_checks.hpp>
#include <throng/core/launch.hpp>
#include <throng/lattices/lattice.hpp>

#include <concepts>

namespace throng {
namespace detail {

template <class C>
concept ChoosesUniformly = requires {
  requires C::uniform;
};

template <class C>
concept ListsChoices = requires(const C claims, Index i) {
  { claims.choice(i, i) } -> std::convertible_to<Index>;
};

template <class C>
concept WantsOne = requires(const C claims, Index i) {
  { claims.wanted(i) } -> std::convertible_to<Id>;
};

template <class C>
concept ClaimsCells = std::is_base_of_v<AnyLattice, decltype(C::lattice)>;

template <class C>
concept ChoosesEndlessly = ChoosesUniformly<C> || requires {
  requires C::endless;
};

template <class C>
concept HasCapacities = requires(const C claims, Index i) {
  { claims.capacity(i) } -> std::convertible_to<Index>;
};

template <class C>
concept HasPriorities = requires(const C claims, Index i) {
  claims.priority(i);
};

template <class C>
concept HasAvailability = requires(const C claims, Index i) {
  claims.available(i);
};

template <class C>
void check_claims() {
  THRONG_DETAIL_CHECK_OPTIONAL(C, available, HasAvailability<C>,
                               "bool available(Index resource) const", Index{})
  THRONG_DETAIL_CHECK_OPTIONAL(C, capacity, HasCapacities<C>,
                               "Index capacity(Index resource) const", Index{})
  THRONG_DETAIL_CHECK_OPTIONAL(C, priority, HasPriorities<C>,
                               "float priority(Index claimant) const", Index{})
}

/// How many claimants a resource can take.
template <class C>
THRONG_FUNCTION Index capacity_of(const C& claims, [[maybe_unused]] Index resource) {
  Index capacity = 1;
  if constexpr (HasCapacities<C>) capacity = max<Index>(0, claims.capacity(resource));
  if constexpr (HasAvailability<C>) {
    capacity = claims.available(resource) ? capacity : 0;
  }
  return capacity;
}

/// A claimant's priority() as an integer of the same order.
template <class C>
THRONG_FUNCTION std::uint32_t ordered_priority(const C& claims, Index claimant) {
  static_assert(sizeof(claims.priority(0)) <= 4, "priority() returns a float or a 32-bit integer");
  // Adding zero makes -0 tie with +0.
  return to_ordered(claims.priority(claimant) + 0);
}

/// Whether claims of this type can be resolved across ranks.
template <class C>
concept CanSplit = WantsOne<C> ||(ClaimsCells<C>&& ListsChoices<C> && !HasCapacities<C>);

/// Both throw if there is a culprit.
void blame_chooser(Culprit out_of_range);
void blame_priority(Culprit not_a_number);

/// Ends sequences that would never end. Far beyond where uniform draws have seen every resource.
inline Index most_choices(Index resources) {
  return static_cast<Index>(min<std::int64_t>(max_index - 1, 4096 + std::int64_t{64} * resources));
}

/// The key of what a claimant wants, or 0 for nothing.
template <class C>
struct WantedPlusOne {
  C claims;
  THRONG_FUNCTION std::uint32_t operator()(Index claimant) const {
    return static_cast<Id>(claims.wanted(claimant)) + 1;
  }
};

}  // namespace detail

/// Who wants what. A plain struct that kernels copy; its functions must be pure.
///
///     Index claimants() const;                    // numbered from 0
///     Index resources() const;                    // likewise
///     Id id(Index claimant) const;                // distinct; priorities and draws follow it
///     Index choice(Index claimant, Index k) const;  // the k-th wish, from 0; `none` ends the list
///
/// Instead of `choice`, `static constexpr bool uniform = true` says that every claimant wants any
/// available resource, uniformly at random. Optional:
///
///     bool available(Index resource) const;
///     Index capacity(Index resource) const;       // 1 if absent
///     float priority(Index claimant) const;       // or a 32-bit integer; the highest wins
///     static constexpr bool endless = true;       // choices never end, and reach every resource
///
/// If uniform or endless claimants outnumber the places, those of lowest priority get nothing.
///
/// Instead of `choice` and `resources`, `Id wanted(Index claimant) const` names the one thing that
/// each wants, by an id or any other 32-bit number; no_id or `none` for nothing. Each thing can be
/// had once, and the cost does not depend on how many there are.
///
/// Claims can be split over MPI ranks if they have `wanted`, or if their choices are the cells of a
/// member `lattice` and have no capacity.
template <class C>
concept Claims = requires(const C claims, Index i) {
  { claims.claimants() } -> std::convertible_to<Index>;
  { claims.id(i) } -> std::convertible_to<Id>;
}
&&(detail::WantsOne<C> || requires(const C claims) {
  { claims.resources() } -> std::convertible_to<Index>;
  requires detail::ChoosesUniformly<C>
  != detail::ListsChoices<C>;
});

}  // namespace throng
