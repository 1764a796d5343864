#pragma once

#include <throng/core/error.hpp>

#include <fmt/format.h>

#include <cctype>
#include <string>
#include <string_view>

namespace sugarscape {

/// The rules that are switched on.
class RuleSet {
 public:
  /// Letters in any order and case, such as "G,M,R".
  explicit RuleSet(std::string_view list) {
    for (const char given : list) {
      const auto letter = static_cast<char>(std::toupper(static_cast<unsigned char>(given)));
      if (letter == ',' || letter == ' ') continue;
      if (std::string_view("GMRSPD").find(letter) == std::string_view::npos) {
        throw throng::InputError(
            fmt::format("--rules is '{}'; it must be a list of G, M, R, S, P and D", list));
      }
      letters_ += letter;
    }
    if (has('R') && has('S')) {
      throw throng::InputError(
          "--rules has both R and S: replacement (R) keeps the population constant by replacing "
          "each of the dead, while mating (S) leaves its size to births and deaths; choose one");
    }
  }

  bool has(char rule) const { return letters_.find(rule) != std::string::npos; }

 private:
  std::string letters_;
};

}  // namespace sugarscape
