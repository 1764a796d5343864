#include "measure.hpp"

#include <throng/core/error.hpp>

namespace bench {

std::vector<Case>& cases() {
  static std::vector<Case> all;
  return all;
}

void add(const std::string& name, const std::function<double(Counters&)>& body) {
  cases().push_back({name, body});
}

void add_ratio(const std::string& name, double target, const std::function<double()>& ours,
               const std::function<double()>& other) {
  add("target/" + name, [=](Counters& counters) {
    const double theirs = other();
    const double mine = ours();
    counters["other_ms"] = theirs;
    counters["speedup"] = theirs / mine;
    counters["target"] = target;
    return mine;
  });
}

double run_case(const std::string& name, Counters& counters) {
  for (const Case& each : cases()) {
    if (each.name == name) return each.body(counters);
  }
  throw throng::Error("there is no benchmark " + name);
}

std::vector<int> thread_counts() {
  std::vector<int> counts;
  const int most = threaded_cpu(0).threads();
  for (int threads = 1; threads < most; threads *= 2) counts.push_back(threads);
  counts.push_back(most);
  return counts;
}

throng::Executor threaded_cpu(int threads) {
  const std::vector<std::string> names = throng::Executor::backends();
  const bool skips_gpu = throng::Executor().launcher().gpu && names.size() > 1;
  return throng::Executor(names[skips_gpu ? 1 : 0], threads);
}

}  // namespace bench
