#include "reals.hpp"

#include <cerrno>
#include <charconv>
#include <clocale>
#include <cmath>
#include <cstdlib>
#include <string>
#include <version>
#if __has_include(<xlocale.h>)
#include <xlocale.h>
#endif

namespace throng::detail {

template <class Real>
bool parse_real_by_strtod(std::string_view text, Real& value) {
  // strtod() would also take blanks, a plus sign and hexadecimal numbers.
  const std::string_view size = text.substr(text.starts_with('-') ? 1 : 0);
  if (size.find_first_of("0123456789.iInN") != 0 || size.starts_with("0x") ||
      size.starts_with("0X"))
    return false;
  static const locale_t plain = newlocale(LC_ALL_MASK, "C", nullptr);
  const std::string terminated(text);
  char* end = nullptr;
  Real read{};
  const locale_t users = uselocale(plain);
  errno = 0;
  if constexpr (std::is_same_v<Real, float>) {
    read = std::strtof(terminated.c_str(), &end);
  } else if constexpr (std::is_same_v<Real, double>) {
    read = std::strtod(terminated.c_str(), &end);
  } else {
    read = std::strtold(terminated.c_str(), &end);
  }
  const bool out_of_range = errno == ERANGE && (read == 0 || std::isinf(read));
  uselocale(users);
  if (out_of_range || end != terminated.c_str() + text.size()) return false;
  value = read;
  return true;
}

template <class Real>
bool parse_real(std::string_view text, Real& value) {
#ifdef __cpp_lib_to_chars
  const char* end = text.data() + text.size();
  const std::from_chars_result result = std::from_chars(text.data(), end, value);
  return result.ec == std::errc() && result.ptr == end;
#else
  return parse_real_by_strtod(text, value);
#endif
}

template bool parse_real(std::string_view, float&);
template bool parse_real(std::string_view, double&);
template bool parse_real(std::string_view, long double&);
template bool parse_real_by_strtod(std::string_view, float&);
template bool parse_real_by_strtod(std::string_view, double&);

}  // namespace throng::detail
