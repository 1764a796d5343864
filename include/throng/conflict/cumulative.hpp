#pragma once

#include <throng/core/array.hpp>
#include <throng/core/compact.hpp>
#include <throng/core/detail/warning.hpp>
#include <throng/core/fixed.hpp>
#include <throng/distributed/seam/bands.hpp>
#include <throng/distributed/seam/ranks.hpp>
#include <throng/lattices/lattice.hpp>

namespace throng {

/// How the influences on one resource are combined.
enum class Merge { sum, min, max };

/// What one agent does to one resource. With `none` as the resource it does nothing.
template <class T>
struct Influence {
  /// From 0, or `none`.
  Index resource = none;
  /// What is merged into the resource's total.
  T amount = 0;
};

namespace detail {

/// Merged influences as integers, on which atomics commute.
template <class T, Merge How>
struct Accumulators {
  static constexpr bool fixed_point = How == Merge::sum && std::is_floating_point_v<T>;
  /// A sum of doubles needs both halves of a WideSum.
  static constexpr int words = fixed_point && sizeof(T) == 8 ? 2 : 1;
  using Word = std::conditional_t<How == Merge::sum, std::uint64_t, BitsOf<T>>;
  using Rounding = FixedPoint<std::conditional_t<fixed_point, T, float>>;

  View<Word> entries;
  Rounding rounding;

  static Word identity() {
    using Limits = std::numeric_limits<T>;
    if constexpr (How == Merge::sum) return 0;
    const T highest = Limits::has_infinity ? Limits::infinity() : Limits::max();
    const T lowest = Limits::has_infinity ? -highest : Limits::lowest();
    return to_ordered(How == Merge::min ? highest : lowest);
  }

  THRONG_FUNCTION bool admits(T amount) const {
    if constexpr (fixed_point) {
      return rounding.admits(amount);
    } else {
      return !is_nan(amount);
    }
  }

  THRONG_FUNCTION void merge(Index resource, T amount) const {
    Word* entry = &entries(resource * words);
    if constexpr (How == Merge::min) {
      if (to_ordered(amount) < atomic_load(entry))
        Kokkos::atomic_fetch_min(entry, to_ordered(amount));
    } else if constexpr (How == Merge::max) {
      if (to_ordered(amount) > atomic_load(entry))
        Kokkos::atomic_fetch_max(entry, to_ordered(amount));
    } else if constexpr (words == 2) {
      WideSum term;
      term.add(rounding.encode(amount));
      Kokkos::atomic_fetch_add(entry, static_cast<Word>(term.high));
      Kokkos::atomic_fetch_add(entry + 1, term.low);
    } else if constexpr (fixed_point) {
      Kokkos::atomic_fetch_add(entry, static_cast<Word>(rounding.encode(amount)));
    } else {
      Kokkos::atomic_fetch_add(entry, static_cast<Word>(amount));
    }
  }

  THRONG_FUNCTION auto total(Index resource) const {
    const Word entry = entries(resource * words);
    if constexpr (How != Merge::sum) {
      return from_ordered<T>(entry);
    } else if constexpr (words == 2) {
      return rounding.decode(
          WideSum{static_cast<std::int64_t>(entry), entries(resource * 2 + 1)}.value());
    } else if constexpr (fixed_point) {
      return rounding.decode(to_double(static_cast<std::int64_t>(entry)));
    } else {
      return static_cast<std::int64_t>(entry);
    }
  }
};

/// What merging reports.
struct Merged {
  Culprit invalid;
  /// All ones if some amount is not 0, and if some is so large that rounding hardly changes it.
  std::uint32_t any = 0, fine = 0;

  THRONG_FUNCTION void join(const Merged& other) {
    invalid.join(other.invalid);
    any |= other.any;
    fine |= other.fine;
  }
  THRONG_FUNCTION bool failed() const { return invalid.failed(); }
  template <class Members>
  THRONG_FUNCTION void members(Members& each) {
    invalid.members(each);
    each.flag(any);
    each.flag(fine);
  }
};

/// Merges each agent's influence into its resource's accumulator.
template <class T, Merge How, class InfluenceOf>
struct MergeInfluences {
  Accumulators<T, How> accumulators;
  InfluenceOf influence_of;
  Index first, end;

  /// A batch at a time, since an atomic cannot overlap its wait for memory with anything else.
  template <class Traits>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Chunk chunk, Merged& merged) const {
    for (Index begin = chunk.begin, size = 0; begin < chunk.end; begin += size) {
      size = min(Traits::batch, chunk.end - begin);
      Index resources[Traits::batch], acting[Traits::batch];
      T amounts[Traits::batch];
      THRONG_DETAIL_VECTORISE_CALL
      for (int i = 0; i < size; ++i) {
        THRONG_DETAIL_CALL(ask(begin + i, resources[i], amounts[i]))
      }
      const int count = pick(
          0, size, [&](int i) { return resources[i] != none; }, acting);
      for (int k = 0; Traits::prefetch && k < count; ++k)
        prefetch_to_write(accumulators.entries.data() +
                          std::int64_t{clamp(resources[acting[k]], first, end)} *
                              accumulators.words);
      for (int k = 0; k < count; ++k) {
        const int i = acting[k];
        const bool valid =
            resources[i] >= first && resources[i] < end && accumulators.admits(amounts[i]);
        merged.invalid.blame_if(!valid, begin + i);
        if constexpr (Accumulators<T, How>::fixed_point) {
          merged.any |= amounts[i] != 0 ? ~0U : 0;
          merged.fine |= math::abs(amounts[i]) >= accumulators.rounding.coarse() ? ~0U : 0;
        }
        if (valid) accumulators.merge(resources[i], amounts[i]);
      }
    }
  }

  THRONG_FUNCTION void ask(Index i, Index& resource, T& amount) const {
    note_element(i);
    const Influence<T> influence = influence_of(i);
    resource = influence.resource;
    amount = influence.amount;
  }
};

/// Hands each resource its total, and clears its accumulator.
template <class T, Merge How, class Update>
struct ApplyTotals {
  Accumulators<T, How> accumulators;
  Update update;
  typename Accumulators<T, How>::Word identity;
  Index first;

  THRONG_FUNCTION void operator()(Index i) const {
    const Index resource = first + i;
    constexpr int words = Accumulators<T, How>::words;
    update(resource, accumulators.total(resource));
    for (int word = 0; word < words; ++word)
      accumulators.entries(resource * words + word) = identity;
  }
};

struct PartOf;

}  // namespace detail

/// The other way to settle conflicts: nobody loses, and all influences on a resource are merged.
/// T is float, double or an integer of up to 32 bits; integer sums come out as 64 bits.
template <class T, Merge How = Merge::sum>
class Cumulative {
  using Accumulators = detail::Accumulators<T, How>;
  static_assert(std::is_floating_point_v<T> || (std::is_integral_v<T> && sizeof(T) <= 4));

 public:
  /// `name` appears in errors. Floating-point sums need `bound`, the most that one influence adds.
  Cumulative(const Executor& executor, std::string name, Index resources, T bound = 0)
      : Cumulative(executor, std::move(name), resources, 0, resources, bound) {
    executor.ranks().require_one("a Cumulative that is not on a lattice");
  }

  /// With a resource for each cell. Under MPI, a rank influences only its own cells.
  Cumulative(const Executor& executor, std::string name, const AnyLattice& lattice, T bound = 0)
      : Cumulative(executor, std::move(name), lattice.held(), lattice.first_own(),
                   lattice.end_own(), bound) {
    detail::require_reach(lattice, executor, 0);
  }

  /// How many there are; on a lattice, the cells that this MPI rank holds.
  Index resources() const { return resources_; }

  /// Merges influence_of(i), an Influence<T>, for every i below `count`. If one is invalid it
  /// throws, and forgets all influences since the last apply().
  template <class InfluenceOf>
  void add(Index count, const InfluenceOf& influence_of) {
    const auto [culprit, any, fine] = detail::reduce_chunks<detail::Merged>(
        entries_.executor(), "throng::cumulative::merge",
        detail::chunks_of(entries_.executor(), count),
        detail::MergeInfluences<T, How, InfluenceOf>{accumulators(), influence_of, first_, end_});
    if (any != 0 && fine == 0 && !culprit) {
      detail::warn(
          fmt::format("{}: the bound of {} is so far above all influences that they lose nearly "
                      "all their digits; give a tight bound",
                      name_, rounding_.bound()));
    }
    if (!culprit) return;
    entries_.fill(Accumulators::identity());
    throw Error(fmt::format("{}: influence {} is on a resource outside {} to {}, or is NaN{}",
                            name_, culprit.value, first_, end_ - 1,
                            Accumulators::fixed_point
                                ? fmt::format(", or is beyond the bound {}", rounding_.bound())
                                : ""));
  }

  /// Calls update(resource, total) for every resource, and starts afresh. Where nobody acted, a sum
  /// is 0, a minimum the highest value of T and a maximum the lowest.
  template <class Update>
  void apply(const Update& update) {
    detail::for_each(entries_.executor(), "throng::cumulative::apply", end_ - first_,
                     detail::ApplyTotals<T, How, Update>{accumulators(), update,
                                                         Accumulators::identity(), first_});
  }

 private:
  friend struct detail::PartOf;

  Cumulative(const Executor& executor, std::string name, Index resources, Index first, Index end,
             T bound)
      : name_(std::move(name)),
        resources_(resources),
        first_(first),
        end_(end),
        entries_(executor, "throng::cumulative::" + name_) {
    if (resources < 0 || resources > max_index / Accumulators::words) {
      throw InputError(
          fmt::format("{}: cannot merge influences on {} resources", name_, resources));
    }
    if constexpr (Accumulators::fixed_point) rounding_ = {bound, name_};
    entries_.resize(resources * Accumulators::words);
    entries_.fill(Accumulators::identity());
  }

  Accumulators accumulators() { return {entries_.view(), rounding_}; }

  std::string name_;
  /// Influences go to the resources [first_, end_).
  Index resources_, first_, end_;
  typename Accumulators::Rounding rounding_;
  Array<typename Accumulators::Word> entries_;
};

}  // namespace throng
