#pragma once

#include <array>
#include <string_view>
#include <utility>

namespace throng {

/// How a step keeps agents from sensing each other's future (Tan et al., 2021). The first four give
/// the same bits wherever they are valid.
enum class Scheme {
  /// In place, in any order. For agents that do not sense each other.
  independent,
  /// In place; an agent waits for all that sense it. For dependencies without a cycle.
  ordered,
  /// Reads one copy of the agents and writes another.
  two_state,
  /// Keeps all influences, then applies them in place.
  temporary,
  /// Asynchronous: in place, colour by colour of a graph, so agents do sense earlier colours'
  /// future.
  coloured,
};

/// For Flags::choice().
inline constexpr std::array<std::pair<std::string_view, Scheme>, 5> scheme_names = {{
    {"independent", Scheme::independent},
    {"ordered", Scheme::ordered},
    {"two-state", Scheme::two_state},
    {"temporary", Scheme::temporary},
    {"coloured", Scheme::coloured},
}};

/// The word for it on a command line.
constexpr std::string_view name_of(Scheme scheme) {
  return scheme_names[static_cast<std::size_t>(scheme)].first;
}

}  // namespace throng
