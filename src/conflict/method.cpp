#include <throng/conflict/method.hpp>

#include <throng/core/error.hpp>

#include <fmt/format.h>

namespace throng {

std::string_view name_of(Method method) {
  for (const auto& [name, named] : method_names) {
    if (named == method) return name;
  }
  return "unknown";
}

namespace detail {

Priority choose_priority(Priority asked, const Problem& problem) {
  if (asked == Priority::model && !problem.has_priorities) {
    throw InputError("Priority::model needs claims with a priority(claimant) function");
  }
  if (asked != Priority::automatic) return asked;
  return problem.has_priorities ? Priority::model : Priority::random;
}

Method choose_method(Method asked, Priority priority, const Problem& problem) {
  if (problem.claimants < 0 || problem.resources < 0 || problem.resources == max_index) {
    throw InputError(fmt::format("cannot match {} claimants to {} resources; both must be 0 to {}",
                                 problem.claimants, problem.resources, max_index - 1));
  }
  if (asked == Method::automatic) {
    // With capacities, sampling is uniform over slots, which is not what the claims ask for.
    const bool can_sample =
        problem.uniform && priority == Priority::random && !problem.has_capacities;
    return can_sample ? Method::sampling : Method::push;
  }
  if (asked == Method::sampling && !problem.uniform) {
    throw InputError(
        "resolver 'sampling' needs a uniform global choice, and cannot serve local movement or "
        "ranked choices; use 'push'");
  }
  const bool ignores_priority =
      asked == Method::sampling || asked == Method::postponed || asked == Method::first_come;
  if (ignores_priority && priority != Priority::random) {
    throw InputError(
        fmt::format("resolver '{}' does not follow priorities; use random priority, or 'push'",
                    name_of(asked)));
  }
  if (problem.uniform && (asked == Method::pull || asked == Method::rounds_pull)) {
    limit_pull(asked, static_cast<double>(problem.claimants) * problem.resources);
  }
  return asked;
}

void limit_pull(Method method, double pairs) {
  constexpr double limit = 0x1p42;
  if (pairs <= limit) return;
  throw InputError(fmt::format(
      "resolver '{}' has every resource scan every claimant that could want it: {:.1e} pairs a "
      "round here, over the limit of {:.1e}, and a run could take hours; '{}' gives the same "
      "result in linear time",
      name_of(method), pairs, limit,
      name_of(method == Method::pull ? Method::push : Method::rounds_push)));
}

}  // namespace detail
}  // namespace throng
