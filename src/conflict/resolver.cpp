#include <throng/conflict/resolver.hpp>

#include <throng/core/error.hpp>

#include <fmt/format.h>

namespace throng {

void detail::blame_chooser(Culprit out_of_range) {
  if (!out_of_range) return;
  throw Error(
      fmt::format("resolver: the claimant with id {} chose a resource that does not exist; "
                  "choice() returns 0 to resources() - 1, or none",
                  out_of_range.value));
}

void detail::blame_priority(Culprit not_a_number) {
  if (!not_a_number) return;
  throw Error(
      fmt::format("resolver: the priority of the claimant with id {} is NaN", not_a_number.value));
}

Resolver::Resolver(Simulation& simulation, Method method, Priority priority)
    : simulation_(&simulation),
      asked_{method, priority},
      slot_table_(executor()),
      pusher_(executor()),
      rounds_(executor()),
      selection_(executor()),
      list_(executor(), "throng::conflict::available"),
      matches_(executor(), "throng::conflict::matches"),
      sparse_(executor()),
      strengths_(executor(), "throng::conflict::strengths"),
      router_(executor()) {}

Resolver::Plan Resolver::plan(const detail::Problem& problem) const {
  const Priority priority = detail::choose_priority(asked_.priority, problem);
  router_.check(asked_.method, problem);
  return {detail::choose_method(asked_.method, priority, problem), priority, problem.uniform};
}

void Resolver::reserve(Method method, const detail::Problem& problem) {
  if (problem.uniform) {
    (problem.has_capacities ? list_ : rounds_.spare()).reserve(problem.resources);
    selection_.reserve(problem.resources);
  }
  if (method == Method::sampling) return;
  slot_table_.reserve(problem.resources);
  if (method == Method::push || method == Method::first_come) {
    pusher_.reserve(problem.claimants, problem.uniform);
  } else {
    rounds_.reserve(method, problem.claimants, problem.resources);
  }
}

template std::optional<detail::Slots> Resolver::fill_slots(Plan, RandomStream,
                                                           const detail::NumberedClaims&, Outcome&);

}  // namespace throng
