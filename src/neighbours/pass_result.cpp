#include <throng/neighbours/detail/see_rule.hpp>

#include <throng/core/detail/warning.hpp>

#include <fmt/format.h>

namespace throng::detail {

static std::string bound_as_text(const TermBound& bound) {
  if (const auto* narrow = std::get_if<float>(&bound)) return fmt::format("{}", *narrow);
  if (const auto* wide = std::get_if<double>(&bound)) return fmt::format("{}", *wide);
  return {};
}

void examine_terms(const TermFaults& faults, const std::string& pass, const std::string* seers,
                   std::span<const TermBound> bounds) {
  if (faults.bad_term != TermFaults::sound) {
    const std::uint64_t which = faults.bad_term >> 32, seer = faults.bad_term & UINT32_MAX;
    const std::string bound = bound_as_text(bounds[which]);
    const auto size = bit_cast<double>((~faults.bad_size << 5) >> 1);
    throw Error(fmt::format(
        "pass {}: {} has a term for reduction {} that is {}", pass,
        seers != nullptr ? fmt::format("agent {} of {}", seer, *seers)
                         : fmt::format("cell {}", seer),
        which + 1,
        bound.empty() ? std::isinf(size) ? "infinite" : "NaN"
                      : fmt::format("NaN or beyond the bound of {}; the largest is {:.7g} in size. "
                                    "Sum<T>{{}} needs no bound",
                                    bound, size)));
  }
  if (faults.coarse_votes <= 0) return;
  warn(
      fmt::format("pass {}: the bound of {} for reduction {} is so far above the terms that most "
                  "sums have lost "
                  "nearly all their digits; give a tight bound, or none, as in Sum<float>{{}}",
                  pass, bound_as_text(bounds[faults.coarse_sum]), faults.coarse_sum + 1));
}

void blame_claim(const std::string& pass, int reduction, int sign, Id one, Id other) {
  throw Error(fmt::format(
      "pass {}: reduction {} is declared {}, but the terms of agents {} and {} for each other are "
      "not exactly {}",
      pass, reduction, sign > 0 ? "Symmetric" : "Antisymmetric", one, other,
      sign > 0 ? "equal" : "opposite"));
}

void warn_of_cut_term(const std::string& rule, int reduction) {
  warn(fmt::format(
      "pass {}: term {} is a floating-point number, and its reduction cuts it to a whole one; are "
      "the terms in the order of the reductions?",
      rule, reduction));
}

void check_same_simulation(const Simulation& seers, const Simulation& seen) {
  if (&seers != &seen) throw InputError("all that a pass reads must belong to one simulation");
}

void blame_one_sided_drop(const std::string& pass, Id one, Id other) {
  throw Error(
      fmt::format("pass {}: only one end drops the link between {} and {}, and a rule whose "
                  "terms are all symmetric or antisymmetric may be asked at either",
                  pass, one, other));
}

}  // namespace throng::detail
