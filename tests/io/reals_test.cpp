#include "system/reals.hpp"
#include "support/support.hpp"

#include <fmt/format.h>

#include <bit>
#include <cmath>

namespace throng::test {
namespace reals {

/// With libstdc++, parse_real() is std::from_chars.
template <class Real>
void expect_both_ways_agree(const std::string& text) {
  Real usual = 7, fallback = 7;
  const bool taken = detail::parse_real(text, usual);
  ASSERT_EQ(detail::parse_real_by_strtod(text, fallback), taken) << text;
  if (!taken) return;
  EXPECT_EQ(fmt::format("{:a}", fallback), fmt::format("{:a}", usual)) << text;
}

}  // namespace reals

TEST(Reals, TheFallbackReadsAsTheStandardLibraryDoes) {
  std::vector<std::string> texts = {"",
                                    "-",
                                    ".",
                                    " 1",
                                    "1 ",
                                    "+1",
                                    "0x10",
                                    "-0X1p3",
                                    "1e",
                                    "1,5",
                                    "inf",
                                    "-Infinity",
                                    "nan",
                                    "no",
                                    "1e400",
                                    "1e-400",
                                    "1e-310",
                                    "1e39",
                                    "1e-44",
                                    "-0",
                                    "5.",
                                    ".5e1",
                                    std::string("1\0", 2)};
  std::mt19937_64 random(1);
  for (int i = 0; i < 5000; ++i) {
    texts.push_back(fmt::format("{:.{}g}", std::bit_cast<double>(random()), 1 + random() % 25));
    std::string soup(1 + random() % 7, ' ');
    for (char& letter : soup) letter = std::string_view("0011559..ee-+x ")[random() % 15];
    texts.push_back(soup);
  }
  for (const std::string& text : texts) {
    reals::expect_both_ways_agree<float>(text);
    reals::expect_both_ways_agree<double>(text);
  }
}

}  // namespace throng::test
