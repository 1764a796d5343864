#pragma once

#include "system/reals.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <limits>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

namespace throng::detail {

/// The usual number: at most 15 digits and a point. They and the power of ten are exact doubles, so
/// their quotient is rounded correctly, and sooner than std::from_chars has it.
template <class T>
bool parse_short_decimal(std::string_view text, T& value) {
  static constexpr std::array<double, 16> powers = {1e0, 1e1, 1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                                    1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15};
  const bool negative = text.starts_with('-');
  text.remove_prefix(negative ? 1 : 0);
  if (text.empty() || text.size() >= powers.size() || text == ".") return false;
  std::int64_t digits = 0;
  std::size_t point = text.size();
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] >= '0' && text[i] <= '9') {
      digits = 10 * digits + (text[i] - '0');
    } else if (text[i] != '.' || std::exchange(point, i) != text.size()) {
      return false;
    }
  }
  const double size =
      static_cast<double>(digits) / powers[point == text.size() ? 0 : text.size() - point - 1];
  value = static_cast<T>(negative ? -size : size);
  // Rounding twice can err only from a double that is halfway between two floats.
  return std::is_same_v<T, double> || (std::bit_cast<std::uint64_t>(size) << 35) != 1ULL << 63;
}

/// Only what std::from_chars takes whole.
template <class T>
bool parse_plain(std::string_view text, T& value) {
  if constexpr (std::is_floating_point_v<T>) {
    return parse_short_decimal(text, value) || parse_real(text, value);
  } else {
    const char* end = text.data() + text.size();
    const std::from_chars_result result = std::from_chars(text.data(), end, value);
    return result.ec == std::errc() && result.ptr == end;
  }
}

/// `text` as a T, if all of it is one. A whole number may be written as 3.0 or 1e6.
template <class T>
std::optional<T> parse_number(std::string_view text) {
  if (text.size() > 1 && text[0] == '+' && text[1] != '-') text.remove_prefix(1);
  if (T value{}; parse_plain(text, value)) return value;
  if constexpr (std::is_integral_v<T>) {
    using Limits = std::numeric_limits<T>;
    // From 2^53 on, a double no longer says which whole number was meant.
    const std::optional<double> real = parse_number<double>(text);
    if (real && *real == std::floor(*real) && std::abs(*real) < 0x1p53 &&
        *real >= static_cast<double>(Limits::min()) &&
        *real <= static_cast<double>(Limits::max())) {
      return static_cast<T>(*real);
    }
  } else if constexpr (std::is_same_v<T, float>) {
    const std::optional<double> tiny = parse_number<double>(text);
    if (tiny && std::abs(*tiny) < 1) return static_cast<float>(*tiny);
  }
  return {};
}

/// Whether a number with one point or comma could as well be thousands, like 1,234.
inline bool looks_like_thousands(std::string_view text, std::size_t mark) {
  const std::size_t first = text.find_first_not_of("+-");
  const auto digit = [](char letter) { return letter >= '0' && letter <= '9'; };
  return text.size() - mark == 4 && mark > first && mark - first <= 3 && text[first] != '0' &&
         std::all_of(text.begin() + mark + 1, text.end(), digit);
}

}  // namespace throng::detail
