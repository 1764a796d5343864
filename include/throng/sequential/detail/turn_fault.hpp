#pragma once

#include <throng/core/types.hpp>

#include <string>

namespace throng::detail {

/// What a rule may do wrong. The attempt has no effect, so the pass still goes as the loop would.
enum class TurnFault : std::uint32_t {
  beyond_reach,
  off_lattice,
  crowded,
  births,
  pushed,
  other_lattice,
  not_finite,
  priority,
  copy,
  term,
  weight,
  links,
  no_link,
  other_shape,
  raised
};

/// The fault of the agent with the lowest id.
struct FirstFault {
  std::uint64_t code = UINT64_MAX;

  THRONG_FUNCTION void note(Id id, TurnFault fault) {
    code = min(code, std::uint64_t{id} << 32 | static_cast<std::uint32_t>(fault));
  }
  THRONG_FUNCTION void join(const FirstFault& other) { code = min(code, other.code); }
  THRONG_FUNCTION bool exists() const { return code != UINT64_MAX; }
  /// Throws Error if there is one.
  void blame(const std::string& pass, const char* noun = "agent") const;
};

}  // namespace throng::detail
