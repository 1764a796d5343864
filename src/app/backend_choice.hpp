#pragma once

#include <throng/core/executor.hpp>

#include "app/command_line/command_line.hpp"

namespace throng::detail {

/// Whether the run is meant for a real GPU.
bool wants_device(const Settings& settings);

/// Fits the back end to a machine with so many GPUs. Without any, a run that has named none goes to
/// the CPU, and says so if it `speaks`. Throws InputError if the flags ask for what is not there.
void fit_backend(Settings& settings, int gpus, bool speaks, const char* program);

/// `none` for a run on the CPU, which leaves the GPU alone. Nothing if any GPU will do.
std::optional<Index> device_for(const Settings& settings);

void start_runtime(std::optional<Runtime>& runtime, int threads, std::optional<Index> device);

}  // namespace throng::detail
