#include "library_turn.hpp"

#include "core/runtime.hpp"
#include "core/threads.hpp"

#ifdef _OPENMP
#include <omp.h>
#endif
#include <pthread.h>

#include <condition_variable>
#include <mutex>
#include <vector>

namespace throng::detail {

namespace {

/// A plain mutex would let a thread that runs slice after slice keep all others waiting.
class TicketLock {
 public:
  void lock() {
    std::unique_lock guard(mutex_);
    const std::uint64_t ticket = issued_++;
    if (served_ == ticket) return;
    guard.unlock();
    const auto wait = [&] {
      std::unique_lock waiting(mutex_);
      changed_.wait(waiting, [&] { return served_ == ticket; });
    };
    LibraryTurn::around_waiting != nullptr ? LibraryTurn::around_waiting(wait) : wait();
  }
  /// Takes the lock if it is free, and else keeps the object for its holder.
  bool lock_or_leave(std::shared_ptr<void>& object) {
    const std::scoped_lock guard(mutex_);
    if (served_ != issued_) left_.push_back(std::move(object));
    return served_ == issued_ && ++issued_ > 0;
  }
  /// For the holder.
  void destroy_what_is_left() {
    std::vector<std::shared_ptr<void>> doomed;
    const std::scoped_lock guard(mutex_);
    doomed.swap(left_);
  }
  void unlock() {
    const std::scoped_lock guard(mutex_);
    ++served_;
    changed_.notify_all();
  }

 private:
  std::mutex mutex_;
  std::condition_variable changed_;
  std::vector<std::shared_ptr<void>> left_;
  std::uint64_t issued_ = 0, served_ = 0;
};

/// Never freed, since a host may drop models after static objects have gone.
TicketLock* library_lock = new TicketLock;

thread_local int turns_held = 0;

void before_fork() {
  if (turns_held == 0) library_lock->lock();
#if _OPENMP >= 201511
  // The child would wait for ever for this thread's team, which a fork does not copy.
  omp_pause_resource_all(omp_pause_soft);
#endif
}

/// Other threads may be in the middle of a step. They get no further turn.
void at_exit() {
  if (turns_held == 0) library_lock->lock();
  stop_kokkos();
}

void start_for_host() {
  if (!Kokkos::is_initialized()) start_kokkos_for_good(at_exit);
  // In the child, the threads that were waiting are gone, and all children would share one core if
  // OpenMP has bound this thread.
  pthread_atfork(
      before_fork,
      [] {
        if (turns_held == 0) library_lock->unlock();
      },
      [] {
        library_lock = new TicketLock;
        if (turns_held > 0) library_lock->lock();
        unbind_this_thread();
      });
}

void begin_turn() {
  turns_held = 1;
#if defined(KOKKOS_ENABLE_OPENMP) && KOKKOS_VERSION < 40000
  // These versions know their OpenMP instance only on the thread that started them.
  static auto* const instance = Kokkos::Impl::t_openmp_instance;
  Kokkos::Impl::t_openmp_instance = instance;
#endif
}

void end_turn() {
  library_lock->destroy_what_is_left();
  turns_held = 0;
  library_lock->unlock();
}

}  // namespace

LibraryTurn::LibraryTurn() {
  if (turns_held > 0) {
    ++turns_held;
    return;
  }
  library_lock->lock();
  try {
    [[maybe_unused]] static const bool started = (start_for_host(), true);
  } catch (...) {
    library_lock->unlock();
    throw;
  }
  begin_turn();
}

void LibraryTurn::discard(std::shared_ptr<void> object) {
  if (turns_held > 0 || !library_lock->lock_or_leave(object)) return object.reset();
  begin_turn();
  object.reset();
  end_turn();
}

LibraryTurn::~LibraryTurn() { turns_held == 1 ? end_turn() : static_cast<void>(--turns_held); }

}  // namespace throng::detail
