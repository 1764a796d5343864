#pragma once

#include <throng/conflict/claims.hpp>
#include <throng/conflict/detail/push.hpp>
#include <throng/conflict/detail/rounds.hpp>
#include <throng/conflict/detail/sparse.hpp>
#include <throng/conflict/detail/uniform.hpp>
#include <throng/conflict/method.hpp>
#include <throng/core/simulation.hpp>
#include <throng/distributed/seam/claim_router.hpp>

namespace throng {

namespace detail {

/// Calls grant(claimant, slot) for every slot that is taken, and counts them.
template <class Grant>
struct Settle {
  Slots slots;
  Grant grant;

  template <class Traits>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Chunk chunk, Tally<Index>& assigned) const {
    const auto holder = [&](Index slot) { return slots.format.claimant(slots.holders(slot)); };
    for_each_picked<Traits>(
        chunk, 0, [&](Index slot) { return holder(slot) != none; },
        [&](Traits /*traits*/, Batch taken) {
          for (int i = 0; i < taken.size; ++i) grant(holder(taken.items[i]), taken.items[i]);
          assigned.value += taken.size;
        });
  }
};

/// The grant that writes down each winner's resource.
struct RecordMatch {
  View<Index> resource_of;
  template <class Resource>
  THRONG_FUNCTION void operator()(Index claimant, Resource resource) const {
    resource_of(claimant) = static_cast<Index>(resource);
  }
};

}  // namespace detail

/// Matches claimants to resources of any kind. It keeps its working memory between calls.
class Resolver {
 public:
  /// Whether the method and the priority suit the claims is checked when they are resolved.
  explicit Resolver(Simulation& simulation, Method method = Method::automatic,
                    Priority priority = Priority::automatic);

  /// Checks that the method suits claims of this type and size, throwing InputError if not, takes
  /// the memory for them, and returns the method that will be used. Optional: it only fails sooner.
  template <Claims C>
  Method prepare(Index claimants, Index resources) {
    const Method method = plan(problem<C>(claimants, resources)).method;
    if (!router_.is_needed()) reserve(method, problem<C>(claimants, resources));
    return method;
  }

  /// Resolves all claims, then calls grant(claimant, resource) in a kernel for each winner.
  template <Claims C, class Grant>
  Outcome resolve(const C& claims, const Grant& grant) {
    detail::check_claims<C>();
    const Plan chosen = plan(problem<C>(claims.claimants(), resources_of(claims)));
    const RandomStream stream = simulation_->next_stream();
    if constexpr (detail::CanSplit<C>) {
      if (router_.is_needed()) {
        weigh(encoder_for(chosen, stream, claims), strengths_);
        return router_.resolve(claims, strengths_.view(), grant);
      }
    }
    if (claims.claimants() == 0) return {};
    if constexpr (detail::WantsOne<C>) {
      return contend(chosen, stream, sparse_.number(claims, chosen.priority == Priority::model),
                     detail::GrantWanted<C, Grant>{claims, grant});
    } else if constexpr (detail::ChoosesUniformly<C>) {
      return resolve_uniform(chosen, stream, claims, grant);
    } else {
      return contend(chosen, stream, claims, grant);
    }
  }

  /// Resolves all claims into each claimant's resource, or `none` for those who get nothing.
  template <Claims C>
  Outcome match(const C& claims, Array<Index>& resource_of) {
    resource_of.resize(max<Index>(0, claims.claimants()));
    resource_of.fill(none);
    return resolve(claims, detail::RecordMatch{resource_of.view()});
  }

  /// The same into memory of the resolver's own, which is valid until its next call.
  template <Claims C>
  View<const Index> match(const C& claims) {
    matches_.resize_with_headroom(max<Index>(0, claims.claimants()));
    match(claims, matches_);
    return matches_.view();
  }

 private:
  friend class Sight;
  template <class>
  friend class CellStock;

  /// The labels under which a call's random stream is split.
  enum Use : std::uint64_t { for_priorities, for_choices, for_draws };

  struct Plan {
    Method method;
    Priority priority;
    bool uniform = false;
  };

  template <class C>
  static detail::Problem problem(Index claimants, Index resources) {
    return {claimants,
            resources,
            detail::ChoosesUniformly<C>,
            detail::HasCapacities<C>,
            detail::HasPriorities<C>,
            detail::CanSplit<C>};
  }

  template <class C>
  static Index resources_of(const C& claims) {
    if constexpr (detail::WantsOne<C>) {
      return claims.claimants();
    } else {
      return claims.resources();
    }
  }

  IdShuffle shuffle_for(Plan chosen, RandomStream stream) const {
    return IdShuffle(chosen.priority == Priority::fixed ? simulation_->timeless_stream()
                                                        : stream.split(for_priorities));
  }

  template <class C>
  detail::ClaimEncoder<C> encoder_for(Plan chosen, RandomStream stream, const C& claims) const {
    return {claims, shuffle_for(chosen, stream), chosen.priority};
  }

  /// A number for each claimant, which is higher for one that would win against another.
  template <class C>
  View<const std::uint64_t> strengths_of(const C& claims) {
    const Plan chosen = plan(problem<C>(claims.claimants(), claims.claimants()));
    weigh(encoder_for(chosen, simulation_->next_stream(), claims), strengths_);
    return strengths_.view();
  }

  Plan plan(const detail::Problem& problem) const;
  void reserve(Method method, const detail::Problem& problem);
  const Executor& executor() const { return simulation_->executor(); }

  template <class C, class Grant>
  auto by_slot(const Grant& grant) const {
    if constexpr (detail::HasCapacities<C>) {
      return detail::GrantSlot<Grant>{grant, slot_table_.starts()};
    } else {
      return grant;
    }
  }

  template <class C, class Grant>
  Outcome sample(const C& claims, const Grant& grant) {
    Index slots = claims.resources();
    if constexpr (detail::HasCapacities<C>) slots = slot_table_.lay_out(claims, max_index);
    const Index claimants = claims.claimants();
    const auto grant_slot = by_slot<C>(grant);
    detail::for_each_chunk(
        executor(), "throng::conflict::sampling", detail::chunks_of(executor(), slots),
        detail::Sample<std::remove_const_t<decltype(grant_slot)>>{
            Permutation(max(slots, claimants), claims.stream), claimants, grant_slot});
    return {min(slots, claimants), max(0, claimants - slots)};
  }

  template <class C, class Grant>
  Outcome resolve_uniform(Plan chosen, RandomStream stream, const C& claims, const Grant& grant) {
    const detail::IsAvailable<C> available{claims};
    const Index count =
        selection_.count("throng::conflict::count_available", claims.resources(), available);
    // Without capacities only the grants need the list, and by then the rounds are over.
    Array<Index>& list = detail::HasCapacities<C> ? list_ : rounds_.spare();
    const auto make_list = [&] {
      list.resize(count);
      selection_.for_each("throng::conflict::list_available", available,
                          detail::ListIndices{list.view()});
    };
    if (detail::HasCapacities<C>) make_list();
    const detail::ListedClaims<C> listed{claims, count, list_.view(), stream.split(for_choices)};
    const bool samples = chosen.method == Method::sampling;
    Outcome outcome;
    const auto slots = samples ? std::nullopt : fill_slots(chosen, stream, listed, outcome);
    if (!detail::HasCapacities<C>) make_list();
    const detail::GrantListed<Grant> grant_listed{grant, list.view()};
    return samples ? sample(listed, grant_listed) : settle(slots, listed, grant_listed, outcome);
  }

  template <class C, class Grant>
  Outcome contend(Plan chosen, RandomStream stream, const C& claims, const Grant& grant) {
    Outcome outcome;
    const auto slots = fill_slots(chosen, stream, claims, outcome);
    return settle(slots, claims, grant, outcome);
  }

  /// Grants the slots that are taken, and counts them into `outcome`.
  template <class C, class Grant>
  Outcome settle(const std::optional<detail::Slots>& slots, const C& claims, const Grant& grant,
                 Outcome outcome) {
    if (slots) {
      const auto grant_slot = by_slot<C>(grant);
      outcome.assigned =
          detail::reduce_chunks<detail::Tally<Index>>(
              executor(), "throng::conflict::settle",
              detail::chunks_of(executor(), static_cast<Index>(slots->holders.size())),
              detail::Settle<std::remove_const_t<decltype(grant_slot)>>{*slots, grant_slot})
              .value;
    }
    outcome.unassigned = claims.claimants() - outcome.assigned;
    return outcome;
  }

  /// Empty if no slot can be taken. It notes its rounds in `outcome`.
  template <class C>
  std::optional<detail::Slots> fill_slots(Plan chosen, RandomStream stream, const C& claims,
                                          Outcome& outcome);

  Simulation* simulation_;
  Plan asked_;
  detail::SlotTable slot_table_;
  detail::Pusher pusher_;
  detail::Rounds rounds_;
  detail::Selection selection_;
  Array<Index> list_, matches_;
  detail::SparseResources sparse_;
  Array<std::uint64_t> strengths_;
  detail::ClaimRouter router_;
};

template <class C>
std::optional<detail::Slots> Resolver::fill_slots(Plan chosen, RandomStream stream, const C& claims,
                                                  Outcome& outcome) {
  using namespace detail;
  const Index claimants = claims.claimants();
  const Index open = slot_table_.open(claims);
  if (open == 0) return {};

  const ClaimEncoder<C> encoder = encoder_for(chosen, stream, claims);
  const bool by_model = chosen.priority == Priority::model;
  Slots slots = slot_table_.slots(claimants, claims.resources(), by_model);
  if (chosen.method == Method::first_come) slots.stamp = sealed;
  if constexpr (HasPriorities<C>) {
    start_reducing<Culprit>(executor(), "throng::conflict::break_ties", by_model ? claimants : 0,
                            BreakTies<C>{encoder, slot_table_.ties()})
        .check(&blame_priority);
  }

  const bool iterative = chosen.method != Method::push && chosen.method != Method::first_come;
  const bool crowded = ChoosesEndlessly<C> && claimants > open;
  if (iterative || crowded) {
    rounds_.begin(claimants);
    for_each(executor(), "throng::conflict::encode_claims", claimants,
             EncodeClaims<C>{encoder, rounds_.waiting()});
  }
  const ChoiceWalk<C> choices{encoder, slots, crowded ? rounds_.rank_of_last(slots, open) : 0,
                              most_choices(slots.resources), chosen.uniform};

  if (!iterative) pusher_.push(choices, claimants, chosen.uniform);
  while (iterative && rounds_.size() > 0) {
    start_reducing_chunks<Culprit>(executor(), "throng::conflict::propose",
                                   chunks_of(executor(), rounds_.size()),
                                   Propose<C>{choices, rounds_.waiting(), rounds_.targets()})
        .check(&blame_chooser);
    rounds_.arbitrate(chosen.method, slots, stream.split(for_draws).split(outcome.rounds));
    if (++outcome.rounds == 1) outcome.first_round_losers = rounds_.size();
  }
  return slots;
}

extern template std::optional<detail::Slots> Resolver::fill_slots(Plan, RandomStream,
                                                                  const detail::NumberedClaims&,
                                                                  Outcome&);

}  // namespace throng
