#pragma once

#include <throng/core/detail/misuse.hpp>
#include <throng/core/executor.hpp>

#include <cstddef>
#include <memory>
#include <string>

namespace throng::detail {

/// Untyped memory in an Executor's memory space. The host reaches it only by copying.
class Storage {
 public:
  Storage(Executor executor, std::string label);
  ~Storage();
  Storage(const Storage&) = delete;
  Storage& operator=(const Storage&) = delete;

  const Executor& executor() const { return executor_; }
  void* data() const { return block_.data; }
  std::size_t bytes() const { return block_.bytes; }

  /// Replaces the memory, keeping its first `keep` bytes. On OutOfMemory nothing has changed.
  void reallocate(std::size_t bytes, std::size_t keep);
  void read(std::size_t offset, void* to, std::size_t bytes) const;
  void write(std::size_t offset, const void* from, std::size_t bytes);

  /// On a GPU only: sets the first `bytes` to 0, without a kernel.
  void clear(std::size_t bytes);

  /// Moves all of an Executor's memory to the GPU, or off it if `gpu` is empty; or none, if it
  /// fails.
  static void migrate(const Executor& executor, const std::optional<GpuSpace>& gpu);

  struct Block {
    std::shared_ptr<void> owner;
    void* data = nullptr;
    std::size_t bytes = 0;
  };

 private:
  Executor executor_;
  std::string label_;
  Block block_;
};

/// With THRONG_CHECK=mirrors, an Executor's memory can be touched only while one of these lives, so
/// that host code which would crash beside a GPU crashes beside a CPU too.
class MemoryAccess {
 public:
  explicit MemoryAccess(const Executor& executor) : memory_(executor.memory()) {
    if (memory_.guarded) allow(true);
  }
  ~MemoryAccess() {
    if (memory_.guarded) allow(false);
#ifdef THRONG_EMULATE_GPU
    misuse_report() = {};
#endif
  }
  MemoryAccess(const MemoryAccess&) = delete;
  MemoryAccess& operator=(const MemoryAccess&) = delete;

 private:
  void allow(bool allowed) const;
  const Memory& memory_;
};

/// The bytes that an Executor's arrays hold now.
std::size_t allocated_bytes(const Executor& executor);

/// Hands freed memory back to the system.
void return_free_memory();

/// What this process could hold in all: the least of free memory, its cgroup's and its ulimit.
std::size_t host_memory_limit();

}  // namespace throng::detail
