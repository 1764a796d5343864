// The models whose agents act one after another, against figures from other programs.
#include <throng/io/csv.hpp>

#include "support/support.hpp"

#include <fmt/format.h>

#include <numeric>

namespace throng::test {

TEST(Wealth, CoinsAreConservedAndTheGiniIsThatOfTheSerialLoop) {
  const Folder folder;
  EXPECT_NEAR(folder.run("wealth --threads 1 --json --save a.csv").number("gini"), 0.645, 0.012);
  const auto coins =
      read_csv(folder.path("a.csv"), {required_column<Index>("coins")}).get<Index>("coins");
  EXPECT_EQ(std::accumulate(coins.begin(), coins.end(), 0), 20000);
}

// Means and their standard errors over seeds 0 to 99, from Mesa 3.2.0 on the small cases of the ABM
// frameworks comparison. Its wolves and sheep were driven by their simulator, so that grass grows.
TEST(Comparison, FiguresAgreeWithMesasWithinSamplingError) {
  for (const auto& [command, figure, mesa, error] :
       std::vector{std::tuple{"wolfsheep --rules mesa", "sheep", 105.54, 1.71},
                   {"wolfsheep --rules mesa", "wolves", 7.08, 0.65},
                   {"segregation", "happy", 0.99801, 0.00017},
                   {"flocking", "polarisation", 0.2173, 0.0106}}) {
    const Folder folder;
    ASSERT_EQ(folder.run(fmt::format("{} --replicates 100 --out o.csv", command)).status, 0);
    const auto values =
        read_csv(folder.path("o.csv"), {required_column<double>(figure)}).get<double>(figure);
    ASSERT_EQ(values.size(), 100U);
    // Both means have about that error.
    EXPECT_NEAR(std::accumulate(values.begin(), values.end(), 0.0) / 100, mesa,
                3 * std::sqrt(2) * error)
        << figure;
  }
}

}  // namespace throng::test
