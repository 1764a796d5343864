#pragma once

#include <throng/core/types.hpp>

#include <array>
#include <string_view>
#include <utility>

namespace throng {

/// How conflicts are resolved. The methods of one family give the same result.
enum class Method {
  /// The fastest deterministic method that applies, the same one on every back end.
  automatic,
  // The priority family: claimants are served by falling priority.
  push,
  push_iterative,
  push_list,
  pull,
  // The rounds family: all ask for their first free choice, and a round's winners are final.
  rounds_push,
  rounds_pull,
  /// Rounds, with each conflict settled by a draw.
  postponed,
  /// One random matching; only for uniform claims.
  sampling,
  /// Whoever's thread arrives first. Not deterministic.
  first_come,
};

/// For Flags::choice().
inline constexpr std::array<std::pair<std::string_view, Method>, 10> method_names = {{
    {"auto", Method::automatic},
    {"push", Method::push},
    {"push-iterative", Method::push_iterative},
    {"push-list", Method::push_list},
    {"pull", Method::pull},
    {"rounds-push", Method::rounds_push},
    {"rounds-pull", Method::rounds_pull},
    {"postponed", Method::postponed},
    {"sampling", Method::sampling},
    {"first-come", Method::first_come},
}};

/// The word for it on a command line.
std::string_view name_of(Method method);

/// Who wins a conflict.
enum class Priority {
  /// `model` if the claims have a priority(), else `random`.
  automatic,
  /// A new random order of the ids at every call.
  random,
  /// Static: one random order of the ids for the whole run.
  fixed,
  /// The claims' priority(), with ties broken at random.
  model,
};

/// What a call to a Resolver came to.
struct Outcome {
  /// The claimants that got a resource.
  Index assigned = 0;
  /// Those that got none.
  Index unassigned = 0;
  /// For the iterative methods: how many rounds it took.
  Index rounds = 0;
  /// For the iterative methods: the claimants that had to try again after one round.
  Index first_round_losers = 0;
};

namespace detail {

/// What the choice of a method depends on.
struct Problem {
  Index claimants, resources;
  bool uniform, has_capacities, has_priorities, can_split = false;
};

/// Replace `automatic`, and throw InputError if what was asked for does not apply.
Priority choose_priority(Priority asked, const Problem& problem);
Method choose_method(Method asked, Priority priority, const Problem& problem);

/// Throws InputError if resources would have to look at too many claimants.
void limit_pull(Method method, double pairs);

}  // namespace detail
}  // namespace throng
