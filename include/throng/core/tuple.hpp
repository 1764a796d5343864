#pragma once

#include <throng/core/kokkos.hpp>

namespace throng::detail {

/// Has the alignment that keeps clang from returning a Tuple with a Vec of floats in registers.
struct THRONG_DETAIL_IN_MEMORY Unpacked {};

template <class T>
inline constexpr std::size_t alignment_in_tuple = alignof(T);
template <class T>
requires(std::is_same_v<decltype(T::y), float> &&
         alignof(T) < alignof(Unpacked)) inline constexpr std::size_t alignment_in_tuple<T> =
    alignof(Unpacked);

/// std::tuple for kernels: an aggregate, which compilers take apart into registers.
template <class First, class... Rest>
struct Tuple {
  alignas(alignment_in_tuple<First>) First first;
  Tuple<Rest...> rest;
};

/// The last element of a Tuple.
template <class Last>
struct Tuple<Last> {
  alignas(alignment_in_tuple<Last>) Last first;
};

template <class First, class... Rest>
THRONG_FUNCTION Tuple<First, Rest...> tuple_of(const First& first, const Rest&... rest) {
  if constexpr (sizeof...(Rest) == 0) {
    return {first};
  } else {
    return {first, tuple_of(rest...)};
  }
}

template <int I, class T>
THRONG_FUNCTION auto& nth(T& tuple) {
  if constexpr (I == 0) {
    return tuple.first;
  } else {
    return nth<I - 1>(tuple.rest);
  }
}

}  // namespace throng::detail
