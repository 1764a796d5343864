#include <throng/core/detail/misuse.hpp>

#include <throng/core/detail/bounds_check.hpp>
#include <throng/core/error.hpp>

#include <fmt/format.h>

#include <bit>

namespace throng::detail {

__thread MisuseSet misuses_of_thread{};

void blame_misuses(MisuseSet set, const char* pass) {
  if (set == MisuseSet{}) return;
  // In the order of Misuse.
  constexpr const char* causes[] = {
      "a BoundedList has overflowed; test full() first, or declare a larger capacity",
      "a BoundedList has a length that is negative or beyond its capacity; do not set it yourself",
      "a BoundedList was asked for an item that it does not have",
      "exponential(rate) needs a finite rate above 0",
      "lognormal(mu, sigma) needs a finite mu, and a finite sigma of at least 0",
      "gamma(shape, scale) needs a finite shape and scale above 0",
      "beta(a, b) needs finite a and b above 0",
      "poisson(mean) needs a mean from 0 to 1e15",
      "binomial(n, p) needs an n from 0 to 1e15, and a p from 0 to 1",
      "weighted() needs weights of at least 0, with a finite sum above 0",
      "sample(n, k, into) needs a k from 0 to n, and room for k numbers",
      "a Hexagon is the shape for a hexagonal lattice, and for no other"};
  const char* cause = causes[std::countr_zero(static_cast<std::uint32_t>(set))];
  if (pass == nullptr) throw Error(cause);
  // A kernel's label is "throng::kind::rule", and other errors name only the rule.
  constexpr std::string_view library = "throng::";
  std::string_view name = pass;
  if (const auto kind_end = name.find("::", library.size());
      name.starts_with(library) && kind_end != std::string_view::npos)
    name.remove_prefix(kind_end + 2);
  throw Error(fmt::format("pass {}: {}", name, cause));
}

void note_misuse_on_cpu(MisuseSet set) {
#ifdef THRONG_EMULATE_GPU
  if (misuse_report().words != nullptr) return misuse_report().post(set);
#endif
  const Whereabouts& where = whereabouts();
  if (where.label == nullptr) blame_misuses(set, nullptr);
  // Only a build with --debug knows the agent.
  if (where.noun != nullptr)
    blame_misuses(set, fmt::format("{}, {} {}", where.label, where.noun, where.number).c_str());
  misuses_of_thread = static_cast<MisuseSet>(static_cast<std::uint32_t>(misuses_of_thread) |
                                             static_cast<std::uint32_t>(set));
}

#ifndef THRONG_DETAIL_DEVICE_PASS
MisuseReport& misuse_report() {
  static thread_local MisuseReport of_thread{};
  return of_thread;
}
#endif

bool& misuse_is_possible() {
  static bool is_so = false;
  return is_so;
}

}  // namespace throng::detail
