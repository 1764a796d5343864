#pragma once

#include <array>
#include <string_view>
#include <utility>

namespace throng {

/// How neighbours are found. It changes the time that a pass takes, and never its result.
enum class Structure {
  /// Chosen for each pass, and again when the agents' distribution changes.
  automatic,
  /// Every pair.
  brute,
  /// A uniform grid. Where that would need too many cells, it folds space onto fewer.
  grid,
  /// Rows of cells in a hash table, so that empty space costs nothing.
  hash,
  /// A tree of boxes, which suits agents of very different sizes.
  tree,
};

/// For Flags::choice().
inline constexpr std::array<std::pair<std::string_view, Structure>, 5> structure_names = {{
    {"auto", Structure::automatic},
    {"brute", Structure::brute},
    {"grid", Structure::grid},
    {"hash", Structure::hash},
    {"tree", Structure::tree},
}};

}  // namespace throng
