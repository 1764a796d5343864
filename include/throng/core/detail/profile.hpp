// Where the time of a step goes, for --profile.
#pragma once

#include <throng/core/executor.hpp>

#include <chrono>
#include <functional>
#include <map>

namespace throng::detail {

/// The time of one rule's passes, or of kernels that belong to none.
struct PassTimes {
  std::string name;
  double seconds = 0;
  /// Over all of its passes: the agents or cells, the pairs that got the exact test, and those that
  /// passed it. They are 0 where nobody counts them.
  std::int64_t elements = 0, candidates = 0, neighbours = 0;
  /// The seconds of each kernel, by label.
  std::map<std::string, double, std::less<>> kernels = {};
};

/// Times kernels through Kokkos Tools, which waits for each.
class Profile {
 public:
  /// Adds the passes and kernels of `work`. Only one Profile of a process may record at a time.
  void record(const Executor& executor, const std::function<void()>& work);
  /// The slowest first.
  std::vector<PassTimes> passes() const;
  /// Of all recorded work, including the host's between passes.
  double seconds() const { return seconds_; }

 private:
  friend class ProfiledPass;
  using Clock = std::chrono::steady_clock;

  PassTimes& named(std::string_view name);
  static void begin_kernel(const char* label, std::uint32_t device, std::uint64_t* id);
  static void end_kernel(std::uint64_t id);

  std::map<std::string, PassTimes, std::less<>> passes_;
  /// The pass that is open, and the one whose kernel is running.
  PassTimes *open_ = nullptr, *running_ = nullptr;
  double* kernel_ = nullptr;
  Clock::time_point opened_, launched_;
  double seconds_ = 0;
};

/// While it lives, kernels count towards a rule. Within another, it does nothing.
class ProfiledPass {
 public:
  ProfiledPass(const Executor& executor, std::string_view rule, Index elements,
               bool counts = true) {
    if (executor.launcher().profile != nullptr && counts)
      open(*executor.launcher().profile, rule, elements);
  }
  ProfiledPass(ProfiledPass&& other) noexcept : profile_(std::exchange(other.profile_, nullptr)) {}
  ~ProfiledPass() {
    if (profile_ != nullptr) close();
  }

  void note_pairs(std::int64_t candidates, std::int64_t neighbours) const;

 private:
  void open(Profile& profile, std::string_view rule, Index elements);
  void close();

  Profile* profile_ = nullptr;
};

}  // namespace throng::detail
