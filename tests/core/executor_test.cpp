#include <throng/core/array.hpp>

#include <support/support.hpp>

#include <numeric>

namespace throng::test {

struct NoteTurn {
  View<Index> turns, next;
  THRONG_FUNCTION void operator()(Index i) const {
    turns(i) = Kokkos::atomic_fetch_add(&next(0), 1);
  }
};

TEST(Executor, TakesItsArraysAlongWhenItSwitches) {
  const Executor executor;
  const std::vector<Index> values = {3, 1, 4};
  Array<Index> array(executor, "values", values);
  for (const std::string& backend : Executor::backends()) {
    executor.switch_to(backend, 2);
    array.resize(2 * array.size());
    EXPECT_EQ(executor.backend(), backend);
    EXPECT_EQ(array.get(2), 4);
  }
  executor.switch_to(Executor::backends().front());
  array.resize(3);
  EXPECT_EQ(array.to_host(), values);
}

TEST(Executor, RefusesWhatThisBuildCannotDo) {
  EXPECT_TRUE(contains(message_of([] { return Executor("abacus"); }),
                       {"abacus", Executor::backends().front()}));
  struct Page {
    char bytes[1 << 20];
  };
  Array<Page> pages(Executor(), "pages", 1);
  EXPECT_TRUE(contains(message_of<OutOfMemory>([&] { pages.resize(max_index); }),
                       {"memory", "pages", "GB"}));
  EXPECT_EQ(pages.size(), 1);
}

TEST(Checks, AllocationsAreCounted) {
  const Executor executor;
  EXPECT_EQ(traffic_of([&] { return Array<Index>(executor, "one", 100); }).allocations, 1);
}

TEST(Checks, ShuffleRunsEveryItemOnceInAnotherOrder) {
  const Executor executor = quickest_executor();
  executor.launcher().shuffle = true;
  executor.launcher().chunk = 1;
  Array<Index> turns(executor, "turns", 1000);
  Array<Index> next(executor, "next", std::vector<Index>{0});
  detail::for_each(executor, "note", turns.size(), NoteTurn{turns.view(), next.view()});
  std::vector<Index> in_order(1000);
  std::iota(in_order.begin(), in_order.end(), 0);
  const std::vector<Index> taken = turns.to_host();
  EXPECT_NE(taken, in_order);
  EXPECT_TRUE(std::is_permutation(taken.begin(), taken.end(), in_order.begin()));
}

TEST(ChecksDeathTest, MirrorsStopTheHostFromTouchingAnArray) {
  const Executor executor = quickest_executor();
  executor.memory().guarded = true;
  Array<Index> array(executor, "guarded", 10);
  array.fill(7);
  EXPECT_EQ(array.get(9), 7);
  const volatile Index* element = array.view().data();
  EXPECT_DEATH(std::exit(*element == 7 ? 0 : 1), "");
}

}  // namespace throng::test
