#pragma once

#include <array>
#include <string_view>
#include <utility>

namespace throng {

/// How newborns get their place in memory. It changes the time that births take, never a result.
enum class Allocator {
  /// Prefix sums pack newborns and survivors together (after Richmond et al.).
  scan,
  /// Random shifts pair births with dead slots, until all are placed (D'Souza et al.).
  stochastic,
};

/// For Flags::choice().
inline constexpr std::array<std::pair<std::string_view, Allocator>, 2> allocator_names = {{
    {"scan", Allocator::scan},
    {"stochastic", Allocator::stochastic},
}};

}  // namespace throng
