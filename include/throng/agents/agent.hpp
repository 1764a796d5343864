#pragma once

#include <throng/core/vec.hpp>

#include <array>

/// Goes inside an agent's struct and lists all its fields, in order: numbers, enums, Vecs, structs
/// that have a THRONG_AGENT of their own, and arrays of any of those.
///
///     struct Bird {
///       Vec2f pos, v;
///       THRONG_AGENT(pos, v)
///     };
///
/// `pos` is the agent's place in a Space, and `half_size` its extent about that place. A field
/// whose name ends in `_` is working memory: it is stored, but neither saved nor hashed.
#define THRONG_AGENT(...)                                                 \
  static constexpr const char* throng_field_names = #__VA_ARGS__;         \
  template <class ThrongVisitor>                                          \
  THRONG_FUNCTION auto throng_fields(const ThrongVisitor& throng_visit) { \
    return throng_visit(__VA_ARGS__);                                     \
  }

namespace throng {
namespace detail {

/// Converts to any type, to find out whether a struct has one more field.
struct AnyField {
  template <class T>
  operator T() const;
};

/// A concept of its own, since nvcc before 12.8 misjudges the same expression inside a function.
template <class A, class... Fields>
concept HasFieldAfter = requires {
  A{{Fields{}}..., AnyField{}};
};

/// Tells, in its return type, whether the fields given are all that A has.
template <class A>
struct ListsAllFields {
  template <class... Fields>
  THRONG_FUNCTION auto operator()(Fields&... /*fields*/) const {
    return std::bool_constant<!HasFieldAfter<A, std::remove_all_extents_t<Fields>...>>{};
  }
};

}  // namespace detail

/// A plain struct whose THRONG_AGENT lists every field.
template <class A>
concept AgentType = std::is_trivially_copyable_v<A> && std::is_aggregate_v<A> && requires(A agent) {
  requires decltype(agent.throng_fields(detail::ListsAllFields<A>{}))::value;
};

/// An agent with its id. Passes hand rules one of these, so a rule that needs ids takes an
/// `Agent<Bird>` where others take a `Bird`. Changes to the id are not kept.
template <class A>
struct Agent : A {
  /// It stays the same for the agent's life.
  Id id = 0;
};

namespace detail {

template <class T>
inline constexpr int dimensions = 0;
template <class T, int N>
inline constexpr int dimensions<Vec<T, N>> = N;

/// A number is its own only component.
template <class T>
inline constexpr int components = dimensions<T> == 0 ? 1 : dimensions<T>;

template <class T>
THRONG_FUNCTION auto& component(T& value, [[maybe_unused]] int axis) {
  if constexpr (dimensions<T> == 0) {
    return value;
  } else {
    return value[axis];
  }
}

template <class T>
using ScalarOf = std::remove_reference_t<decltype(component(std::declval<T&>(), 0))>;

template <class A>
concept HasPosition = dimensions<decltype(A::pos)> >
0 && std::floating_point<ScalarOf<decltype(A::pos)>>;

template <class A>
concept HasExtent = requires {
  &A::half_size;
};

template <class T>
concept IsRecord = requires {
  T::throng_field_names;
};

/// 0 for what is no array.
template <class T>
inline constexpr int array_length = std::extent_v<T>;
template <class T, std::size_t N>
inline constexpr int array_length<std::array<T, N>> = N;

/// 0 for what is no BoundedList.
template <class T>
inline constexpr int list_capacity = 0;

/// Shorter arrays are unrolled, and so can stay in registers.
inline constexpr int longest_unrolled = 32;

/// Calls visit(i) for each element of a T.
template <class T, class Visit>
THRONG_FUNCTION void for_each_element(const Visit& visit) {
  if constexpr (longest_unrolled < array_length<T>) {
    for (int i = 0; i < array_length<T>; ++i) visit(i);
  } else {
    unroll<array_length<T>>(visit);
  }
}

/// Calls visit(number) for every number in an agent, or in one of its fields.
template <class T, class Visit>
THRONG_FUNCTION void for_each_number(T& value, const Visit& visit) {
  if constexpr (IsRecord<T>) {
    value.throng_fields([&](auto&... fields) { (for_each_number(fields, visit), ...); });
  } else if constexpr (array_length<T> > 0) {
    for_each_element<T>([&](int i) { for_each_number(value[i], visit); });
  } else {
    unroll<components<T>>([&](int axis) { visit(component(value, axis)); });
  }
}

/// The same for two of them side by side.
template <class T, class Visit>
THRONG_FUNCTION void for_each_number(T& one, T& other, const Visit& visit) {
  if constexpr (IsRecord<T>) {
    one.throng_fields([&](auto&... ones) {
      other.throng_fields([&](auto&... others) { (for_each_number(ones, others, visit), ...); });
    });
  } else if constexpr (array_length<T> > 0) {
    for_each_element<T>([&](int i) { for_each_number(one[i], other[i], visit); });
  } else {
    unroll<components<T>>([&](int axis) { visit(component(one, axis), component(other, axis)); });
  }
}

template <class A>
THRONG_FUNCTION bool has_finite_position([[maybe_unused]] const A& agent) {
  if constexpr (HasPosition<A>) {
    // Zero times infinity is NaN.
    const auto zero = agent.pos * 0;
    return dot(zero, zero) == 0;
  } else {
    return true;
  }
}

}  // namespace detail
}  // namespace throng
