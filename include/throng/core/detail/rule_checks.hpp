// Finds what compiles in a rule, but is not what its author meant.
#pragma once

#include <throng/core/type_name.hpp>

#include <type_traits>
#include <utility>

namespace throng::detail {

template <class Pointer>
concept PointsToFunction = std::is_member_function_pointer_v<Pointer> ||
    std::is_function_v<std::remove_pointer_t<Pointer>>;

void warn_of_skipped_member(const std::string& owner, const char* member, const char* signature);
/// `member` is null for a plain function.
void warn_of_copied_parameter(const std::string& rule, const char* member);

/// Parameters in which a rule leaves results, wherever they stand.
template <class T>
inline constexpr bool takes_results = false;

template <class First, class... Rest>
inline constexpr bool loses_results =
    !std::is_reference_v<First> || (takes_results<std::remove_const_t<Rest>> || ...);

template <class Returned, class Rule, class... Parameters>
std::bool_constant<loses_results<Parameters...>> works_on_copy(Returned (Rule::*)(Parameters...)
                                                                   const);
template <class Returned, class... Parameters>
std::bool_constant<loses_results<Parameters...>> works_on_copy(Returned (*)(Parameters...));

}  // namespace throng::detail

// Macros, since a template cannot take the name of a member. Only what can have no use is refused:
// the rest may be a helper, or a rule that only reads, and so gets a warning.

/// For an optional member that the library calls if `used`, with the arguments that follow.
#define THRONG_DETAIL_CHECK_OPTIONAL(Owner, member, used, signature, ...)                          \
  if constexpr (!(used)) {                                                                         \
    static_assert(                                                                                 \
        !requires(Owner & owner) { owner.member(__VA_ARGS__); },                                   \
        #member "() would be skipped, since it is not const; write `" signature "`");              \
    if constexpr (requires {                                                                       \
                    requires ::throng::detail::PointsToFunction<decltype(&Owner::member)>;         \
                  }) {                                                                             \
      [[maybe_unused]] static const bool warned =                                                  \
          (::throng::detail::warn_of_skipped_member(::throng::detail::type_name<Owner>(), #member, \
                                                    signature),                                    \
           true);                                                                                  \
    }                                                                                              \
  }

/// For a member that leaves its results in its first parameter, or in a Life.
#define THRONG_DETAIL_CHECK_REFERENCE(Rule, member)                                         \
  if constexpr (requires {                                                                  \
                  requires decltype(::throng::detail::works_on_copy(&Rule::member))::value; \
                }) {                                                                        \
    [[maybe_unused]] static const bool warned =                                             \
        (::throng::detail::warn_of_copied_parameter(                                        \
             ::throng::detail::type_name<Rule>(),                                           \
             ::throng::detail::IsFunctionRule<Rule> ? nullptr : #member),                   \
         true);                                                                             \
  }
