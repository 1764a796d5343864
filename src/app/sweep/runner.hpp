#pragma once

#include "plan.hpp"
#include "workers.hpp"

namespace throng::detail {

/// Does the runs of a sweep that fall to this rank, in worker processes if it can.
class SweepRunner {
 public:
  /// A run answers with one line: one of these, then its column names, a tab and its cells; or a
  /// cause.
  static constexpr char succeeded = '+', failed = '-', lacked_memory = '!';

  /// One run. Its `device` is `none` for the CPU, and `any_device` to let Kokkos choose. It
  /// `shares_cores` if other runs use the machine's cores too.
  using Order = Workers::Task;
  static constexpr int any_device = -2;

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
  Workers::Answer run_one(const Order& order);
  [[noreturn]] void serve(int channel);

  const Program& program_;
  Settings& settings_;
  SweepPlan plan_;
  int gpus_ = 0, running_ = 0;
  /// Those of the model, before any run has changed them.
  std::vector<std::string> first_flags_;
  Workers workers_;
  std::optional<Workers::Outcome> done_here_;
  std::optional<Runtime> runtime_;
  /// The process that forks the runs, and the socket to it; or `none`.
  pid_t server_ = none;
  int channel_ = none;
};

}  // namespace throng::detail
