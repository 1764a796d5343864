#pragma once

#include <sys/types.h>

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace throng::detail {

/// Tasks in processes of their own, so that one which crashes harms no other. Those that are still
/// running when this ends are killed.
class Workers {
 public:
  struct Outcome {
    std::int64_t task;
    /// What it returned, unless a signal ended it.
    std::string text;
    int signal;
  };

  Workers() = default;
  ~Workers();
  Workers(const Workers&) = delete;
  Workers& operator=(const Workers&) = delete;

  std::size_t running() const { return children_.size(); }
  void start(std::int64_t task, const std::function<std::string()>& work);
  /// Waits a moment for one to end.
  std::optional<Outcome> wait(int milliseconds);

 private:
  struct Child {
    pid_t process;
    int pipe;
    Outcome outcome;
  };

  std::vector<Child> children_;
};

}  // namespace throng::detail
