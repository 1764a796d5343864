#pragma once

#include <string>
#include <vector>

namespace throng::detail {

/// Prints "warning: TEXT" on standard error, unless this program, or a sweep's run that shares its
/// memory of warnings, has done so already.
void warn(const std::string& text);

/// Holds back this thread's warnings while it lives, for a host with its own way to give them.
/// It prints those that are not taken.
class HeldWarnings {
 public:
  HeldWarnings();
  ~HeldWarnings();
  HeldWarnings(const HeldWarnings&) = delete;
  HeldWarnings& operator=(const HeldWarnings&) = delete;

  std::vector<std::string> take();

 private:
  std::vector<std::string> texts_;
  std::vector<std::string>* outer_;
};

/// For a rank that has only the same to say as the first.
void mute_warnings();

/// Processes that are forked from now on do not repeat each other's warnings.
void share_warnings_with_children();

}  // namespace throng::detail
