#include <throng/core/detail/enrolled.hpp>

#include <atomic>

namespace throng::detail {

Enrolled::Enrolled(const Executor& executor, bool enrols) {
  if (enrols) enrol(executor);
}

Enrolled::Enrolled(Enrolled&& other) noexcept {
  if (other.home_) enrol(*other.home_);
}

void Enrolled::enrol(const Executor& executor) {
  static std::atomic<std::uint64_t> so_far = 0;
  serial_number_ = ++so_far;
  executor.enrolled().push_back(this);
  home_ = executor;
}

void Enrolled::withdraw() {
  if (home_) std::erase(home_->enrolled(), this);
  home_.reset();
}

}  // namespace throng::detail
