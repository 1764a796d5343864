// How close each main kernel comes to what this machine can do.
#include <throng/core/array.hpp>
#include <throng/core/vec.hpp>

#include "../measure.hpp"
#include "report.hpp"
#include "specimens.hpp"

#include <fmt/format.h>

namespace bench {

struct StreamCopy {
  throng::View<const float> from;
  THRONG_FUNCTION float operator()(throng::Index i) const { return from(i); }
};

/// Independent chains of a multiplication and an addition, which Throng's flags keep from fusing.
struct MultiplyAndAdd {
  static constexpr int chains = 12, rounds = 100, repeats = 2;
  throng::View<float> results;
  float factor;

  template <class Traits>
  THRONG_FUNCTION void operator()(Traits /*traits*/, throng::detail::Chunk chunk) const {
    for (throng::Index first = chunk.begin; first < chunk.end; first += Traits::lanes) {
      float values[chains][Traits::lanes];
      for (int i = 0; i < chains * Traits::lanes; ++i)
        values[i / Traits::lanes][i % Traits::lanes] = static_cast<float>(first + i);
      for (int round = 0; round < rounds; ++round) {
        THRONG_VECTORISE
        for (int lane = 0; lane < Traits::lanes; ++lane) {
          throng::detail::unroll<chains>([&](int c) {
            throng::detail::unroll<repeats>(
                [&](int /*again*/) { values[c][lane] = values[c][lane] * factor + factor; });
          });
        }
      }
      for (int i = 0; i < chains * Traits::lanes; ++i)
        results(first + i % Traits::lanes) += values[i / Traits::lanes][i % Traits::lanes];
    }
  }
};

namespace {

using Seconds = std::chrono::duration<double>;

/// The best of several tries, per second.
double rate_of(throng::Array<float>& results, double each, const std::function<void()>& kernel) {
  double best = 0;
  for (int attempt = 0; attempt < 8; ++attempt) {
    const auto start = std::chrono::steady_clock::now();
    kernel();
    results.executor().fence();
    best = std::max(
        best, each * results.size() / Seconds(std::chrono::steady_clock::now() - start).count());
  }
  return best;
}

}  // namespace

void report_kernels(Page& page, throng::Index agents) {
  const throng::Executor executor;
  double bandwidth = 0, peak = 0;
  {
    throng::Array<float> from(executor, "from", 64 * std::min(agents, 1 << 22)),
        to(executor, "to", from.size());
    from.fill(1);
    bandwidth = rate_of(to, 2 * sizeof(float), [&] { to.generate(StreamCopy{from.view()}); });
    to.resize(from.size() / 1024 * 16);
    peak = rate_of(
        to, 2.0 * MultiplyAndAdd::chains * MultiplyAndAdd::rounds * MultiplyAndAdd::repeats, [&] {
          throng::detail::for_each_chunk(executor, "bench::peak",
                                         throng::detail::chunks_of(executor, to.size()),
                                         MultiplyAndAdd{to.view(), 0.5F});
        });
  }
  page.paragraph(fmt::format(
      "## Kernels\n\nOn {}, a copy of {} MB moves {} GB/s, and floats in registers reach {} "
      "billion "
      "operations a second, without fused ones.\nA kernel's share is the least that it must move "
      "or "
      "compute, over what these rates allow in its time. The larger of the two is shown.",
      executor.backend(), rounded(256e-6 * std::min(agents, 1 << 22)), rounded(bandwidth / 1e9),
      rounded(peak / 1e9)));

  constexpr int steps = 5;
  std::vector<Page::Row> rows = {
      {"model", "kernel", "ms a step", "% of the step", "% of the limit", "limit"}};
  std::vector<Bar> bars;
  for (const Specimen& specimen : specimens()) {
    if (specimen.kernels.empty()) continue;
    throng::Simulation simulation(1, executor);
    const auto model = specimen.make(simulation, agents);
    time_steps(simulation, *model, 2);
    double step_ms = 0;
    throng::detail::Profile profile;
    profile.record(executor, [&] { step_ms = time_steps(simulation, *model, steps); });
    for (const KernelNeeds& kernel : specimen.kernels) {
      double seconds = 0;
      for (const auto& pass : profile.passes()) {
        for (const auto& [label, total] : pass.kernels)
          seconds += label.starts_with(std::string("throng::") + kernel.label) ? total / steps : 0;
      }
      if (seconds == 0)
        throw throng::Error(fmt::format("{} has no kernel {}", specimen.name, kernel.label));
      const double moving = kernel.bytes * agents / bandwidth,
                   computing = kernel.operations * agents / peak;
      const double share = 100 * std::max(moving, computing) / seconds;
      rows.push_back({specimen.name, kernel.label, rounded(1000 * seconds),
                      fmt::format("{:.0f}", 1e5 * seconds / step_ms), fmt::format("{:.0f}", share),
                      moving > computing ? "memory" : "vector"});
      bars.push_back({fmt::format("{}, {}", specimen.name, kernel.label), share});
    }
  }
  page.table(rows);
  page.picture("kernels", as_svg("Per cent of the memory bandwidth or the vector peak", bars));
}

}  // namespace bench
