#include <throng/distributed/seam/global_order.hpp>

#include <throng/distributed/seam/distributor.hpp>

namespace throng::detail {

/// Equal keys travel as one record.
struct KeyRun {
  std::uint32_t key;
  Index length;
};

struct KeyRange {
  std::uint32_t low = UINT32_MAX, high = 0;

  THRONG_FUNCTION void join(const KeyRange& other) {
    low = min(low, other.low);
    high = max(high, other.high);
  }
};

struct FindKeyRange {
  View<const std::uint32_t> keys;
  THRONG_FUNCTION void operator()(Index i, KeyRange& range) const {
    range.join({keys(i), keys(i)});
  }
};

struct CounterOfRun {
  View<const std::uint32_t> keys;
  KeyRange range;
  int ranks;

  THRONG_FUNCTION Index operator()(Index i) const {
    if (i > 0 && keys(i - 1) == keys(i)) return none;
    return static_cast<Index>(std::int64_t{keys(i) - range.low} * ranks /
                              (std::int64_t{range.high - range.low} + 1));
  }
};

struct PackKeyRuns {
  View<const std::uint32_t> keys;
  View<const Index> starts;
  View<KeyRun> runs;

  THRONG_FUNCTION void operator()(Index run) const {
    const auto end = run + 1U < starts.size() ? starts(run + 1) : static_cast<Index>(keys.size());
    runs(run) = {keys(starts(run)), end - starts(run)};
  }
};

struct KeyOfRun {
  View<const KeyRun> runs;
  THRONG_FUNCTION std::uint32_t operator()(Index run) const { return runs(run).key; }
};

struct LengthInOrder {
  View<const KeyRun> runs;
  View<const Index> order;
  THRONG_FUNCTION Index operator()(Index i) const { return runs(order(i)).length; }
};

struct AnswerWithPlace {
  View<const Index> order, places;
  Index before;
  View<Index> answers;
  THRONG_FUNCTION void operator()(Index i) const { answers(order(i)) = before + places(i); }
};

struct PlaceWithinRun {
  View<const Index> starts, answers;

  THRONG_FUNCTION Index operator()(Index i) const {
    const View<const std::uint32_t> sorted(reinterpret_cast<const std::uint32_t*>(starts.data()),
                                           starts.size());
    const Index run = lower_bound(sorted, 0, static_cast<Index>(starts.size()), i + 1) - 1;
    return answers(run) + i - starts(run);
  }
};

struct Ranking::State {
  explicit State(const Executor& executor)
      : courier(executor), by_key(executor), places(executor, "throng::ranking::places") {}

  Courier courier;
  Directory by_key;
  Array<Index> places;
};

Ranking::Ranking(Executor executor) : executor_(std::move(executor)) {}
Ranking::~Ranking() = default;

Standings Ranking::of(const View<const std::uint32_t>& sorted) {
  const Ranks& ranks = executor_.ranks();
  const auto size = static_cast<Index>(sorted.size());
  if (!ranks.several()) return {{}, size};
  if (!state_) state_ = std::make_unique<State>(executor_);
  auto& [courier, by_key, places] = *state_;

  const KeyRange range =
      ranks.join(reduce<KeyRange>(executor_, "throng::ranking::range", size, FindKeyRange{sorted}));
  if (range.low > range.high) return {};
  courier.address(size, Direct<CounterOfRun>{{sorted, range, ranks.count}});
  for_each(executor_, "throng::ranking::pack", courier.leaving(),
           PackKeyRuns{sorted, courier.items(), courier.outbox<KeyRun>()});
  const View<const KeyRun> runs = courier.deliver<KeyRun>();

  by_key.sort(courier.arriving(), KeyOfRun{runs});
  places.resize_with_headroom(courier.arriving());
  places.generate(LengthInOrder{runs, by_key.rows()});
  const Share counted = ranks.place(exclusive_scan("throng::ranking::scan", places));
  courier.turn_round();
  for_each(executor_, "throng::ranking::answer", places.size(),
           AnswerWithPlace{by_key.rows(), places.view(), static_cast<Index>(counted.first),
                           courier.outbox<Index>()});
  const View<const Index> answers = courier.deliver<Index>();

  places.resize_with_headroom(size);
  places.generate(PlaceWithinRun{courier.items(), answers});
  return {places.view(), counted.size};
}

}  // namespace throng::detail
