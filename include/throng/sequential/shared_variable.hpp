// Variables on the host that the turns of a SequentialPass use. A rule holds one of these handles
// by value, or is a function that is given the variable itself. If the pass fails, the variable
// stays as it was.
#pragma once

#include <throng/sequential/detail/shared_state.hpp>

namespace throng {
namespace detail {

template <class Turn, class Where, class A, class... Others>
class AnyTurn;

}  // namespace detail

/// A number or a plain struct that turns read and change, through turn.shared(). Each turn sees
/// what all earlier ones have done, so the pass runs on one thread.
template <class T>
class SharedVariable {
  static_assert(std::is_trivially_copyable_v<T> && !std::is_const_v<T>,
                "a shared variable is a number or a plain struct. To only read one, take a copy");

 public:
  /// `value` must outlive the pass.
  SharedVariable(T& value) : value_(&value) {}  // NOLINT(google-explicit-constructor)
  /// Copying it is how a pass finds it.
  THRONG_FUNCTION SharedVariable(const SharedVariable& other)
      : value_(other.value_), copy_(other.copy_) {
#ifndef THRONG_DETAIL_DEVICE_PASS
    if (detail::sharing_now != nullptr)
      copy_ = static_cast<T*>(detail::sharing_now->variable(value_, sizeof(T)));
#endif
  }
  /// It then stands for what the other stands for.
  SharedVariable& operator=(const SharedVariable&) = default;

 private:
  template <class, class, class, class...>
  friend class detail::AnyTurn;

  T *value_, *copy_ = nullptr;
};

/// A number that turns only add to, through turn.add(), so that the pass stays parallel. The terms
/// are added exactly, and the total is rounded once. The pass throws Error if a term is NaN or
/// infinite, or if the total does not fit a T.
template <class T>
class SharedSum {
  static_assert(std::is_arithmetic_v<T> && !std::is_same_v<T, bool> && !std::is_const_v<T> &&
                    sizeof(T) <= 8,
                "a shared sum is an integer, a float or a double");

 public:
  /// `total` must outlive the pass, which adds to what it holds.
  SharedSum(T& total) : total_(&total) {}  // NOLINT(google-explicit-constructor)
  /// Copying it is how a pass finds it.
  THRONG_FUNCTION SharedSum(const SharedSum& other) : total_(other.total_), words_(other.words_) {
#ifndef THRONG_DETAIL_DEVICE_PASS
    if (detail::sharing_now != nullptr)
      words_ = detail::sharing_now->sum(total_, detail::ElementType::of<T>());
#endif
  }
  /// It then stands for what the other stands for.
  SharedSum& operator=(const SharedSum&) = default;

 private:
  template <class, class, class, class...>
  friend class detail::AnyTurn;

  T* total_;
  detail::SumWordsAt words_;
};

namespace detail {
template <class T>
inline constexpr bool refers_to<SharedVariable<T>, T> = true;
template <class T>
inline constexpr bool refers_to<SharedSum<T>, T> = true;
}  // namespace detail

}  // namespace throng
