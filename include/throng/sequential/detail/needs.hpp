// What a pass learns about its rules when they are compiled.
#pragma once

#include <throng/core/types.hpp>

namespace throng::detail {

/// Whether any rule of the program with this Turn has a call that needs `What`. That is the type of
/// an agent for its lists, its Agent to change others, its Columns for a mirror, or Id for slots in
/// the order of ids. Compiling such a call is what sets it, before main() begins, so a pass knows
/// beforehand what it can leave out.
template <class Turn, class What>
struct Needs {
  static inline bool is_so = false;

  THRONG_FUNCTION static void note() {
#ifndef THRONG_DETAIL_DEVICE_PASS
    static_cast<void>(&noted);
#endif
  }

 private:
  static inline const bool noted = (is_so = true);
};

template <class Meet, class Returned, class First, class... More>
std::is_const<std::remove_reference_t<First>> takes_const(Returned (Meet::*)(First, More...) const);

/// Whether a function surely leaves the agent that it is given as it is.
template <class Meet>
concept OnlyReads = requires {
  requires decltype(takes_const(&Meet::operator()))::value;
};

}  // namespace throng::detail
