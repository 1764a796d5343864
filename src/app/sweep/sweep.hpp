#pragma once

#include <throng/app/run.hpp>
#include <throng/distributed/cluster.hpp>

#include "app/command_line/command_line.hpp"
#include "runner.hpp"

namespace throng::detail {

/// Runs an ensemble, writes its table, and returns the exit status.
int run_sweep(const Program& program, const Settings& settings, SweepRunner& runner,
              const Cluster& cluster);

}  // namespace throng::detail
