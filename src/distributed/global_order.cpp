#include <throng/distributed/seam/global_order.hpp>

#include <throng/distributed/detail/distributor.hpp>

namespace throng::detail {

/// Equal keys travel as one record.
struct KeyRun {
  std::uint32_t key;
  Index length;
};

/// The lowest and highest of some keys.
struct KeyRange {
  std::uint32_t low = UINT32_MAX, high = 0;

  THRONG_FUNCTION void join(const KeyRange& other) {
    low = min(low, other.low);
    high = max(high, other.high);
  }
};

/// Reduces keys to their KeyRange.
struct FindKeyRange {
  View<const std::uint32_t> keys;
  THRONG_FUNCTION void operator()(Index i, KeyRange& range) const {
    range.join({keys(i), keys(i)});
  }
};

/// The rank that counts each run of equal keys.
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

/// Packs each run's key and length.
struct PackKeyRuns {
  View<const std::uint32_t> keys;
  View<const Index> starts;
  View<KeyRun> runs;

  THRONG_FUNCTION void operator()(Index run) const {
    const auto end = run + 1U < starts.size() ? starts(run + 1) : static_cast<Index>(keys.size());
    runs(run) = {keys(starts(run)), end - starts(run)};
  }
};

/// The key of a run that has arrived.
struct KeyOfRun {
  View<const KeyRun> runs;
  THRONG_FUNCTION std::uint32_t operator()(Index run) const { return runs(run).key; }
};

/// The lengths of those runs, by rising key.
struct LengthInOrder {
  View<const KeyRun> runs;
  View<const Index> order;
  THRONG_FUNCTION Index operator()(Index i) const { return runs(order(i)).length; }
};

/// Answers each run with the number of keys before it on all ranks.
struct AnswerWithPlace {
  View<const Index> order, places;
  Index before;
  View<Index> answers;
  THRONG_FUNCTION void operator()(Index i) const { answers(order(i)) = before + places(i); }
};

/// Each key's position, from that of its run.
struct PlaceWithinRun {
  View<const Index> starts, answers;

  THRONG_FUNCTION Index operator()(Index i) const {
    const View<const std::uint32_t> sorted(reinterpret_cast<const std::uint32_t*>(starts.data()),
                                           starts.size());
    const Index run = lower_bound(sorted, 0, static_cast<Index>(starts.size()), i + 1) - 1;
    return answers(run) + i - starts(run);
  }
};

/// The working memory of a GlobalOrder on several ranks.
struct GlobalOrder::State {
  explicit State(const Executor& executor)
      : distributor(executor), by_key(executor), places(executor, "throng::global_order::places") {}

  Distributor distributor;
  KeyIndex by_key;
  Array<Index> places;
};

GlobalOrder::GlobalOrder(Executor executor) : executor_(std::move(executor)) {}
GlobalOrder::~GlobalOrder() = default;

GlobalPositions GlobalOrder::of(const View<const std::uint32_t>& sorted) {
  const Ranks& ranks = executor_.ranks();
  const auto size = static_cast<Index>(sorted.size());
  if (!ranks.several()) return {{}, size};
  if (!state_) state_ = std::make_unique<State>(executor_);
  auto& [distributor, by_key, places] = *state_;

  const KeyRange range = ranks.join(
      reduce<KeyRange>(executor_, "throng::global_order::range", size, FindKeyRange{sorted}));
  if (range.low > range.high) return {};
  distributor.plan(size, Direct<CounterOfRun>{{sorted, range, ranks.count}});
  for_each(executor_, "throng::global_order::pack", distributor.leaving(),
           PackKeyRuns{sorted, distributor.items(), distributor.send_buffer<KeyRun>()});
  const View<const KeyRun> runs = distributor.exchange<KeyRun>();

  by_key.sort(distributor.arriving(), KeyOfRun{runs});
  places.resize_with_headroom(distributor.arriving());
  places.generate(LengthInOrder{runs, by_key.rows()});
  const Share counted = ranks.place(exclusive_scan("throng::global_order::scan", places));
  distributor.reverse();
  for_each(executor_, "throng::global_order::answer", places.size(),
           AnswerWithPlace{by_key.rows(), places.view(), static_cast<Index>(counted.first),
                           distributor.send_buffer<Index>()});
  const View<const Index> answers = distributor.exchange<Index>();

  places.resize_with_headroom(size);
  places.generate(PlaceWithinRun{distributor.items(), answers});
  return {places.view(), counted.size};
}

}  // namespace throng::detail
