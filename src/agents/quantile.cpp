#include <throng/agents/quantile.hpp>

namespace throng::detail {

double quantile_of(KeyFinder& finder, KeySpan span, double q) {
  if (!(q >= 0 && q <= 1)) throw InputError(fmt::format("a quantile is from 0 to 1, not {}", q));
  if (std::isnan(from_ordered<double>(span.low)) || std::isnan(from_ordered<double>(span.high)))
    return NAN;
  const double place = q * (span.count - 1), share = place - std::floor(place);
  const FoundKey found = finder.find(static_cast<Index>(place), span);
  const auto low = from_ordered<double>(found.key);
  if (share == 0 || place < found.below + found.equal - 1) return low;
  const auto high = from_ordered<double>(finder.next_after(found.key));
  return std::isfinite(high - low) ? low + (high - low) * share : low * (1 - share) + high * share;
}

}  // namespace throng::detail
