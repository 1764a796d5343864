#pragma once

#include <throng/core/array.hpp>

namespace throng::detail {

/// In a kernel: where each of a rank's sorted keys stands among those of all ranks.
struct GlobalPositions {
  /// Empty with one rank.
  View<const Index> places;
  std::int64_t total = 0;

  THRONG_FUNCTION Index operator()(Index i) const {
    return places.data() == nullptr ? i : places(i);
  }
};

/// Ranks keys across ranks without bringing them together: each rank counts one range of values.
class GlobalOrder {
 public:
  explicit GlobalOrder(Executor executor);
  ~GlobalOrder();

  /// Valid until the next call.
  GlobalPositions of(const View<const std::uint32_t>& sorted);

 private:
  struct State;
  Executor executor_;
  std::unique_ptr<State> state_;
};

}  // namespace throng::detail
