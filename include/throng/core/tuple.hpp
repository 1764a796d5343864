#pragma once

#include <throng/core/kokkos.hpp>

namespace throng::detail {

/// std::tuple for kernels: an aggregate, which compilers take apart into registers.
template <class First, class... Rest>
struct Tuple {
  First first;
  Tuple<Rest...> rest;
};

/// The last element of a Tuple.
template <class Last>
struct Tuple<Last> {
  Last first;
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
