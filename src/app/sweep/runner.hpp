#pragma once

#include "plan.hpp"
#include "workers.hpp"

namespace throng::detail {

/// Does the runs of a sweep that fall to this rank, each in a process of its own if it can.
class SweepRunner {
 public:
  /// A run answers with one line: one of these, then its column names, a tab and its cells; or a
  /// cause.
  static constexpr char succeeded = '+', failed = '-', lacked_memory = '!';

  /// One run, and where it goes.
  struct Order {
    std::int64_t run;
    int threads;
    /// Whether other runs use the machine's cores too.
    bool shares_cores;
    /// `none` for a run on the CPU, and empty to let Kokkos choose.
    std::optional<Index> device;
  };

  /// Make it before MPI starts, and say whether that is to come: InfiniBand and EFA forbid a fork
  /// after that, so a process that is forked now forks the runs.
  SweepRunner(const Program& program, Settings& settings, bool mpi_follows, bool speaks);
  ~SweepRunner();
  SweepRunner(const SweepRunner&) = delete;
  SweepRunner& operator=(const SweepRunner&) = delete;

  const SweepPlan& plan() const { return plan_; }
  /// Those that runs can be spread over.
  int gpus() const { return gpus_; }
  /// If not, start() does the whole run.
  bool forks() const { return !Kokkos::is_initialized(); }

  int running() const { return running_; }
  void start(const Order& order);
  /// Waits a moment for one to end.
  std::optional<Workers::Outcome> wait(int milliseconds);

 private:
  std::string run_one(const Order& order) const;
  void start_here(const Order& order);
  [[noreturn]] void serve(int channel);

  const Program& program_;
  Settings& settings_;
  SweepPlan plan_;
  int gpus_ = 0, running_ = 0;
  Workers workers_;
  std::optional<Workers::Outcome> done_here_;
  std::optional<Runtime> runtime_;
  /// The process that forks the runs, and the socket to it; or `none`.
  pid_t server_ = none;
  int channel_ = none;
};

}  // namespace throng::detail
