// std::from_chars for floating-point numbers, which libc++ lacks.
#pragma once

#include <string_view>

namespace throng::detail {

/// Whether all of `text` is a number that a Real can hold, as std::from_chars judges it.
template <class Real>
bool parse_real(std::string_view text, Real& value);

/// The same by strtod(), in any locale. It stands in where the standard library has no other way.
template <class Real>
bool parse_real_by_strtod(std::string_view text, Real& value);

}  // namespace throng::detail
