// Claims given as plain lists, and serial oracles for them.
#pragma once

#include <throng/conflict/resolver.hpp>

#include <support/support.hpp>

#include <numeric>

namespace throng::test {

struct Instance {
  std::vector<Id> ids;
  std::vector<float> priorities;
  std::vector<Index> capacities;
  std::vector<std::vector<Index>> wishes;

  Index claimants() const { return static_cast<Index>(ids.size()); }
  Index resources() const { return static_cast<Index>(capacities.size()); }

  /// Everybody wants the same, in the same order.
  static Instance scramble(Index claimants, const std::vector<Index>& capacities) {
    Instance instance{std::vector<Id>(claimants), std::vector<float>(claimants), capacities, {}};
    std::iota(instance.ids.begin(), instance.ids.end(), 0);
    std::vector<Index> all(capacities.size());
    std::iota(all.begin(), all.end(), 0);
    instance.wishes.assign(claimants, all);
    return instance;
  }

  /// With repeated wishes, empty lists, blocked resources, tied priorities, and in half the cases
  /// wishes that stay near home.
  static Instance random(Dice& dice, int most_claimants, int most_capacity) {
    Instance instance;
    const int claimants = dice.between(0, most_claimants);
    const int resources = dice.between(1, most_claimants);
    const int spread = dice.chance(0.5) ? 3 : resources;
    for (int i = 0; i < resources; ++i) {
      instance.capacities.push_back(dice.chance(0.2) ? 0 : dice.between(1, most_capacity));
    }
    const auto first_id = static_cast<Id>(dice.bits());
    for (int i = 0; i < claimants; ++i) {
      instance.ids.push_back(first_id + 2654435761U * i);
      instance.priorities.push_back(static_cast<float>(dice.between(-3, 3)) *
                                    (dice.chance(0.5) ? 0.5F : -0.5F));
      instance.wishes.emplace_back(dice.between(0, 7));
      const auto home = static_cast<int>(std::int64_t{i} * resources / claimants);
      for (Index& wish : instance.wishes.back())
        wish = (home + dice.between(0, spread)) % resources;
    }
    return instance;
  }
};

struct Lists {
  View<const Id> ids;
  View<const float> priorities;
  View<const Index> capacities, starts, wishes;

  Index claimants() const { return static_cast<Index>(ids.size()); }
  Index resources() const { return static_cast<Index>(capacities.size()); }
  THRONG_FUNCTION Id id(Index claimant) const { return ids(claimant); }
  THRONG_FUNCTION float priority(Index claimant) const { return priorities(claimant); }
  THRONG_FUNCTION bool available(Index resource) const { return capacities(resource) > 0; }
};

struct RankedSingle : Lists {
  THRONG_FUNCTION Index choice(Index claimant, Index k) const {
    return k < starts(claimant + 1) - starts(claimant) ? wishes(starts(claimant) + k) : none;
  }
};

struct Ranked : RankedSingle {
  THRONG_FUNCTION Index capacity(Index resource) const { return capacities(resource); }
};

struct UniformSingle : Lists {
  static constexpr bool uniform = true;
};

struct Uniform : UniformSingle {
  THRONG_FUNCTION Index capacity(Index resource) const { return capacities(resource); }
};

/// An instance where kernels can reach it.
class Uploaded {
 public:
  Uploaded(const Executor& executor, const Instance& instance)
      : ids_(executor, "ids", instance.ids),
        priorities_(executor, "priorities", instance.priorities),
        capacities_(executor, "capacities", instance.capacities),
        starts_(executor, "starts"),
        wishes_(executor, "wishes"),
        matches_(executor, "matches"),
        single_(std::all_of(instance.capacities.begin(), instance.capacities.end(),
                            [](Index n) { return n <= 1; })) {
    std::vector<Index> starts = {0};
    std::vector<Index> wishes;
    for (const auto& list : instance.wishes) {
      wishes.insert(wishes.end(), list.begin(), list.end());
      starts.push_back(static_cast<Index>(wishes.size()));
    }
    starts_.assign(starts);
    wishes_.assign(wishes);
  }

  std::vector<Index> match(Resolver& resolver, bool uniform = false) {
    const Lists lists{ids_.view(), priorities_.view(), capacities_.view(), starts_.view(),
                      wishes_.view()};
    if (uniform) {
      outcome = single_ ? resolver.match(UniformSingle{lists}, matches_)
                        : resolver.match(Uniform{{lists}}, matches_);
    } else {
      outcome = single_ ? resolver.match(RankedSingle{lists}, matches_)
                        : resolver.match(Ranked{{lists}}, matches_);
    }
    return matches_.to_host();
  }

  Outcome outcome;

 private:
  Array<Id> ids_;
  Array<float> priorities_;
  Array<Index> capacities_, starts_, wishes_, matches_;
  bool single_;
};

/// The claimants by falling priority, in the first pass of a new simulation.
inline std::vector<Index> by_priority(const Instance& instance, Priority priority,
                                      std::uint64_t seed) {
  Simulation simulation(seed);
  const IdShuffle shuffle(priority == Priority::fixed ? simulation.timeless_stream()
                                                      : simulation.next_stream().split(0));
  const auto rank = [&](Index i) {
    return std::pair(priority == Priority::model ? instance.priorities[i] : 0,
                     shuffle(instance.ids[i]));
  };
  std::vector<Index> order(instance.claimants());
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(), [&](Index a, Index b) { return rank(a) > rank(b); });
  return order;
}

inline Index first_free(const std::vector<Index>& wishes, const std::vector<Index>& room) {
  const auto wish = std::find_if(wishes.begin(), wishes.end(),
                                 [&](Index resource) { return room[resource] > 0; });
  return wish == wishes.end() ? none : *wish;
}

inline std::vector<Index> priority_oracle(const Instance& instance,
                                          const std::vector<Index>& order) {
  std::vector<Index> room = instance.capacities;
  std::vector<Index> matches(instance.claimants(), none);
  for (const Index claimant : order) {
    matches[claimant] = first_free(instance.wishes[claimant], room);
    if (matches[claimant] != none) --room[matches[claimant]];
  }
  return matches;
}

inline std::vector<Index> rounds_oracle(const Instance& instance, std::vector<Index> waiting) {
  std::vector<Index> room = instance.capacities;
  std::vector<Index> matches(instance.claimants(), none);
  while (!waiting.empty()) {
    const std::vector<Index> room_at_start = room;
    std::vector<Index> losers;
    for (const Index claimant : waiting) {
      const Index wish = first_free(instance.wishes[claimant], room_at_start);
      if (wish == none) continue;
      if (room[wish] == 0) {
        losers.push_back(claimant);
      } else {
        --room[wish];
        matches[claimant] = wish;
      }
    }
    waiting = losers;
  }
  return matches;
}

inline constexpr Method priority_family[] = {Method::push, Method::push_iterative,
                                             Method::push_list, Method::pull};
inline constexpr Method rounds_family[] = {Method::rounds_push, Method::rounds_pull};

}  // namespace throng::test
