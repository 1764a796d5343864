#pragma once

#include <throng/core/detail/cpu_needs.hpp>
#include <throng/core/detail/forms.hpp>
#include <throng/core/pacer.hpp>
#include <throng/core/types.hpp>

#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace throng {
namespace detail {

#ifndef THRONG_DETAIL_DEVICE_PASS
/// Once for each source, since each may have flags of its own, and before all other initialisers.
__attribute__((constructor(101))) static void check_cpu_for_this_source() {
  require_cpu_features(THRONG_DETAIL_CPU_NEEDS);
}
#endif

class Enrolled;
class GpuResults;
class Profile;
class Storage;
struct Ranks;
/// The Ranks of a run that is not split.
extern const Ranks single_process;

/// Where and how an Executor's kernels run.
struct Launcher {
  std::string backend;
  int threads = 1;
  /// Set if kernels run on the GPU.
  std::optional<GpuSpace> gpu;
  std::shared_ptr<GpuResults> results;
  /// Elements in one work item of an ordinary kernel.
  Index chunk = 1;
  /// THRONG_CHECK=shuffle.
  bool shuffle = false;
  Forms forms;
  Pacer pacer;
  /// Set while one records.
  Profile* profile = nullptr;
};

/// The blocks of memory that an Executor has handed out.
struct Memory {
  std::vector<Storage*> storages;
  /// THRONG_CHECK=mirrors.
  bool guarded = false;
};

/// The part of an Executor that only the library uses. Its copies share all of it.
class ExecutorCore {
 public:
  Launcher& launcher() const { return shared_->launcher; }
  Memory& memory() const { return shared_->memory; }
  /// The user's populations, fields and arrays, from the oldest on.
  std::vector<Enrolled*>& enrolled() const { return shared_->enrolled; }
  const Ranks& ranks() const { return *shared_->ranks; }
  void split_over(const Ranks& all) const { shared_->ranks = &all; }

 private:
  struct Shared {
    Launcher launcher;
    Memory memory;
    std::vector<Enrolled*> enrolled;
    const Ranks* ranks = &single_process;
  };

  std::shared_ptr<Shared> shared_ = std::make_shared<Shared>();
};

}  // namespace detail

/// Starts Kokkos, quietly, and ends it with its scope. `threads` is the most that any Executor
/// will use; 0 means KOKKOS_NUM_THREADS, OMP_NUM_THREADS or else all usable cores. A program that
/// initialises Kokkos itself needs none.
class Runtime {
 public:
  /// Only one may exist in a program's life. Without a GPU or its driver, it starts the CPU's back
  /// ends alone.
  explicit Runtime(int threads = 0);
  /// On the GPU with this number, or with `none` on no GPU. Throws InputError if there is no such
  /// GPU.
  Runtime(int threads, Index device);
  ~Runtime();

  /// The GPUs of this machine that the build can use. A process that has asked cannot fork for
  /// them.
  static int gpus();

  Runtime(const Runtime&) = delete;
  Runtime& operator=(const Runtime&) = delete;
};

/// Where arrays live and kernels run: a Kokkos back end, chosen at run time. Copies are handles to
/// the same place. One host thread at a time may use it.
class Executor : public detail::ExecutorCore {
 public:
  /// The fastest back end of this build, on all its threads.
  Executor();
  /// One of backends(). `threads` 0 means all that Kokkos was started with.
  explicit Executor(std::string_view backend, int threads = 0);
  /// An instance of Kokkos's default execution space, such as one on your own CUDA stream.
  explicit Executor(const Kokkos::DefaultExecutionSpace& instance);

  /// The back ends of this build, fastest first: for example "cuda", "openmp", "serial". Under a
  /// Runtime without a GPU, the first is left out.
  static std::vector<std::string> backends();

  /// Carries on elsewhere, taking all arrays along. Views taken earlier become invalid.
  void switch_to(std::string_view backend, int threads = 0) const;

  /// One of backends().
  const std::string& backend() const { return launcher().backend; }
  /// The CPU threads that kernels may use, or those that the GPU can hold.
  int threads() const { return launcher().threads; }

  /// Waits for the kernels launched here, and for no others.
  void fence() const;

  /// The instance that the library's kernels run on. A kernel of your own that is launched there
  /// comes after the earlier passes and before the later ones, without a fence. Throws InputError
  /// if a Space cannot reach this executor's memory, as a GPU's cannot after a switch to the CPU.
  template <class Space = Kokkos::DefaultExecutionSpace>
  Space execution_space() const {
    constexpr bool is_gpu = detail::has_device && std::is_same_v<Space, detail::GpuSpace>;
    if (is_gpu != (detail::has_device && launcher().gpu.has_value())) refuse_space(Space::name());
    if constexpr (is_gpu) {
      return *launcher().gpu;
    } else {
      return Space();
    }
  }

 private:
  [[noreturn]] void refuse_space(const char* name) const;
};

}  // namespace throng
