#include <throng/neighbours/see.hpp>

#include <fmt/format.h>

namespace throng::detail {

void blame_term(std::uint64_t bad_term, const std::string& pass, const std::string& seers,
                std::span<const TermBound> bounds) {
  const int which = lowest_bit(static_cast<std::uint32_t>(bad_term));
  const TermBound& bound = bounds[which];
  std::string beyond;
  if (const auto* narrow = std::get_if<float>(&bound)) beyond = fmt::format("{}", *narrow);
  if (const auto* wide = std::get_if<double>(&bound)) beyond = fmt::format("{}", *wide);
  throw Error(fmt::format("pass {}: agent {} of {} has a term for reduction {} that is NaN{}{}",
                          pass, bad_term >> 32, seers, which + 1,
                          beyond.empty() ? "" : " or beyond the bound of ", beyond));
}

}  // namespace throng::detail
