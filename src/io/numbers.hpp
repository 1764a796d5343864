#pragma once

#include <algorithm>
#include <charconv>
#include <cmath>
#include <limits>
#include <optional>
#include <string>
#include <string_view>

namespace throng::detail {

/// `text` as a T, if all of it is one. A whole number may be written as 3.0 or 1e6.
template <class T>
std::optional<T> parse_number(std::string_view text) {
  if (text.size() > 1 && text[0] == '+' && text[1] != '-') text.remove_prefix(1);
  T value{};
  const char* end = text.data() + text.size();
  const std::from_chars_result result = std::from_chars(text.data(), end, value);
  if (result.ec == std::errc() && result.ptr == end) return value;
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
