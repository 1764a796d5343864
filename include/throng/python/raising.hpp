// A kernel has no exceptions. A rule that was written in Python notes the first that it would have
// raised, and goes on with some harmless value until it can return.
#pragma once

#include <throng/core/types.hpp>

/// What the C++ that is made from a Python model calls. It keeps Python's meaning.
namespace throng::py {

/// Python's `int`, within 64 bits.
using Int = std::int64_t;

/// Why an operation has failed. With `stated`, its place tells.
enum class Cause : std::uint32_t { stated, zero_division, overflow, value, type, index, memory };

/// One place in a rule at which an exception may arise.
struct At {
  /// That of the turn.
  std::uint32_t& fault;
  /// Places are numbered from 1.
  std::uint32_t place;

  /// Notes an exception, unless the turn has had one. It has no branch, so that loops vectorise.
  THRONG_FUNCTION void raise_if(bool is_so, Cause cause) const {
    const std::uint32_t code = is_so ? 8 * place + static_cast<std::uint32_t>(cause) : 0;
    fault = fault != 0 ? fault : code;
  }
};

/// What every translated rule has.
struct Raising {
  /// 0, or eight times the place of the first exception, plus its Cause.
  std::uint32_t fault = 0;

  /// The place with this number.
  THRONG_FUNCTION At at(std::uint32_t place) { return {fault, place}; }
  /// Raises what that place stands for.
  THRONG_FUNCTION void raise(std::uint32_t place) { at(place).raise_if(true, Cause::stated); }
};

/// Stands in a tuple or a list for a value that its type tells, such as None.
struct Nothing {};

/// The empty tuple.
template <class... Items>
struct Tuple {};
/// Any other. An agent that may be of several classes is a tuple of pointers, all but one null.
template <class First, class... Rest>
struct Tuple<First, Rest...> {
  /// Its first item.
  First first;
  /// The others.
  Tuple<Rest...> rest;
};

/// A tuple of these items.
template <class First, class... Rest>
THRONG_FUNCTION Tuple<First, Rest...> tuple(First first, Rest... rest) {
  if constexpr (sizeof...(Rest) == 0) {
    return {first, {}};
  } else {
    return {first, py::tuple(rest...)};
  }
}

/// One of its items.
template <int Place, class... Items>
THRONG_FUNCTION auto item(const Tuple<Items...>& all) {
  if constexpr (Place == 0) {
    return all.first;
  } else {
    return py::item<Place - 1>(all.rest);
  }
}

/// A value, or None.
template <class T>
struct Maybe {
  /// It means nothing for None.
  T value{};
  /// False for None.
  bool exists = false;
};

/// A value that is not None.
template <class T>
THRONG_FUNCTION Maybe<T> some(T value) {
  return {value, true};
}

}  // namespace throng::py
