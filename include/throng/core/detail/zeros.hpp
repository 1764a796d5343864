#pragma once

#include <throng/core/array.hpp>

namespace throng::detail {

/// Memory that kernels leave full of zeros again. If they fail, it is cleared before its next use.
template <class T>
class Zeros {
 public:
  Zeros(const Executor& executor, const char* label) : values_(executor, label) {}

  View<T> lend(Index size) {
    if (size > std::exchange(clean_, 0)) {
      values_.resize(0);
      values_.resize_with_headroom(size);
      values_.fill(T{});
    }
    return view_of(values_.view().data(), size);
  }
  void give_back() { clean_ = values_.size(); }

 private:
  Array<T> values_;
  /// How many of them are known to be zeros.
  Index clean_ = 0;
};

}  // namespace throng::detail
