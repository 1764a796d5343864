#include <throng/core/detail/rule_checks.hpp>

#include <throng/core/detail/warning.hpp>

#include <fmt/format.h>

namespace throng::detail {

void warn_of_skipped_member(const std::string& owner, const char* member, const char* signature) {
  warn(
      fmt::format("Throng never calls {}::{}, since its signature is not `{}`; mend that, or give "
                  "it another name",
                  owner, member, signature));
}

void warn_of_copied_parameter(const std::string& rule, const char* member) {
  warn(
      fmt::format("{} takes its agent, state or Life by value, so all that it does to that "
                  "copy is lost; take a reference, as in `A& me`, or `const A& me` only to read",
                  member != nullptr ? rule + "::" + member : rule));
}

}  // namespace throng::detail
