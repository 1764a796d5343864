#include <throng/core/compact.hpp>
#include <throng/core/sort.hpp>

#include <support/support.hpp>

#include <numeric>

namespace throng::test {

TEST(Algorithms, ScanAndCompactionEqualTheStandardLibrary) {
  Dice dice(5);
  for (const Index chunk : {3, 0}) {
    for (const Executor& executor : executors(chunk)) {
      for (const Index size : {0, 1, 15, 16, 257, 20000}) {
        std::vector<Index> values(size);
        std::vector<Index> kept;
        for (Index i = 0; i < size; ++i) {
          values[i] = dice.between(0, 2);
          if (values[i] != 0) kept.push_back(i);
        }
        Array<Index> array(executor, "values", values);
        detail::Selection selection(executor);
        const detail::IsNonZero<Index> keep{array.view()};
        Array<Index> list(executor, "list", selection.count("count", size, keep));
        selection.for_each("list", keep, detail::ListIndices{list.view()});
        ASSERT_EQ(list.to_host(), kept);

        ASSERT_EQ(detail::exclusive_scan("scan", array),
                  std::accumulate(values.begin(), values.end(), 0));
        std::vector<Index> sums(size);
        std::exclusive_scan(values.begin(), values.end(), sums.begin(), 0);
        ASSERT_EQ(array.to_host(), sums);
      }
    }
  }
}

TEST(Algorithms, ListsEveryPatternOfSixteenBits) {
  std::array<float, 16> values{};
  std::iota(values.begin(), values.end(), 0.5F);
  for (std::uint32_t bits = 0; bits < 1 << 16; ++bits) {
    ASSERT_EQ(detail::bits_where([&](int i) { return (bits >> i & 1) != 0; }), bits);
    std::array<Index, 16> indices{};
    std::array<float, 16> listed{};
    const int count = detail::list_bits(bits, 100, indices.data());
    detail::list_values(bits, values.data(), listed.data());
    int place = 0;
    for (int i = 0; i < 16; ++i) {
      if ((bits >> i & 1) == 0) continue;
      ASSERT_EQ(std::pair(indices[place], listed[place]), std::pair(100 + i, values[i])) << bits;
      ++place;
    }
    ASSERT_EQ(count, place);
  }
}

TEST(Algorithms, SortsEqualTheStandardLibrary) {
  Dice dice(6);
  for (const Executor& executor : executors()) {
    detail::RadixSort sorter(executor);
    for (const auto& [size, bits] : std::vector{
             std::pair{0, 32}, {2, 1}, {1000, 7}, {999, 23}, {2048, 32}, {2049, 9}, {140000, 32}}) {
      std::vector<std::uint32_t> keys(size);
      for (auto& key : keys) key = static_cast<std::uint32_t>(dice.bits() >> (64 - bits));
      std::vector<Index> order(size);
      std::iota(order.begin(), order.end(), 0);
      Array<std::uint32_t> sorted_keys(executor, "keys", keys);
      Array<Index> sorted_order(executor, "order", order);
      sorter.sort(sorted_keys, sorted_order, bits);
      std::stable_sort(order.begin(), order.end(),
                       [&](Index a, Index b) { return keys[a] < keys[b]; });
      ASSERT_EQ(sorted_order.to_host(), order);
      detail::heap_sort(keys.data(), size, [](std::uint32_t a, std::uint32_t b) { return a < b; });
      ASSERT_EQ(sorted_keys.to_host(), keys);
    }
  }
}

}  // namespace throng::test
