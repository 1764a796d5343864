#include <throng/agents/statistics.hpp>

namespace throng::detail {

std::optional<FixedPoint<double>> rounding_for(const Extremes& range) {
  const double largest = max(-range.least(), range.greatest());
  if (!math::is_finite(largest)) return {};
  return FixedPoint<double>(max(largest, 1e-280), "sum");
}

template Extremes extremes(const Executor&, Index, const ReadField<Index>&);
template Extremes extremes(const Executor&, Index, const ReadField<float>&);
template Extremes extremes(const Executor&, Index, const ReadField<double>&);
template double add_up(const Executor&, Index, const ReadField<Index>&);
template double add_up(const Executor&, Index, const ReadField<float>&);
template double add_up(const Executor&, Index, const ReadField<double>&);

}  // namespace throng::detail
