#include "app/sweep/workers.hpp"

#include "support/support.hpp"

#include <unistd.h>

#include <map>
#include <set>

namespace throng::test {

TEST(Workers, StayForManyTasksAndACrashLosesOnlyItsOwn) {
  using detail::Workers;
  Workers workers([](const Workers::Task& task) {
    if (task.number == 10) raise(SIGKILL);
    if (task.number == 20) _exit(0);
    // One answer is far longer than a socket holds.
    return Workers::Answer{
        std::to_string(getpid()) + std::string(task.number == 5 ? 3000000 : 0, ' '),
        task.number == 30};
  });
  for (int number = 0; number < 40; ++number) workers.start({number, 2});
  std::map<std::int64_t, std::string> failures;
  std::set<std::int64_t> answered;
  std::set<int> processes;
  ASSERT_TRUE(eventually([&] {
    while (const auto outcome = workers.wait(20)) {
      if (outcome->text.empty()) {
        failures[outcome->task] = outcome->cause();
        continue;
      }
      EXPECT_TRUE(answered.insert(outcome->task).second);
      EXPECT_EQ(outcome->text.size() > 3000000, outcome->task == 5);
      processes.insert(std::stoi(outcome->text));
    }
    return workers.running() == 0;
  }));
  EXPECT_EQ(answered.size(), 38U);
  ASSERT_EQ(failures.size(), 2U);
  EXPECT_TRUE(contains(failures[10], {"ended by a signal"}));
  EXPECT_EQ(failures[20], "ended without a result");
  EXPECT_LE(processes.size(), 5U);
}

}  // namespace throng::test
