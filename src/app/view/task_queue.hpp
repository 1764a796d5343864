#pragma once

#include "http_server.hpp"

#include <chrono>
#include <condition_variable>
#include <future>
#include <list>
#include <mutex>

namespace throng::detail {

/// Work that the server's threads hand to the one thread that may touch the model.
class TaskQueue {
 public:
  using Clock = std::chrono::steady_clock;

  /// Waits for the answer. `costly` work may be put off.
  Response ask(std::function<Response()> work, bool costly) {
    std::packaged_task<Response()> task(std::move(work));
    std::future<Response> answer = task.get_future();
    {
      const std::scoped_lock lock(mutex_);
      if (closed_) return {503, "the run has ended"};
      waiting_.push_back({std::move(task), costly});
    }
    arrival_.notify_one();
    return answer.get();
  }

  /// Does the next task if there is one by `deadline`. Returns the time that a costly one
  /// took.
  Clock::duration serve(Clock::time_point deadline, bool also_costly) {
    std::unique_lock lock(mutex_);
    const auto next = [&] {
      return std::find_if(waiting_.begin(), waiting_.end(),
                          [&](const Task& each) { return also_costly || !each.costly; });
    };
    if (next() == waiting_.end() && deadline > Clock::now())
      arrival_.wait_until(lock, deadline, [&] { return next() != waiting_.end(); });
    const auto found = next();
    if (found == waiting_.end()) return {};
    Task next_task = std::move(*found);
    waiting_.erase(found);
    lock.unlock();
    const Clock::time_point start = Clock::now();
    next_task.task();
    return next_task.costly ? Clock::now() - start : Clock::duration{};
  }

  /// Lets go of all who wait, now or later.
  void close() {
    const std::scoped_lock lock(mutex_);
    closed_ = true;
    waiting_.clear();
  }

 private:
  struct Task {
    std::packaged_task<Response()> task;
    bool costly;
  };

  std::mutex mutex_;
  std::condition_variable arrival_;
  std::list<Task> waiting_;
  bool closed_ = false;
};

}  // namespace throng::detail
