// Map coordinates, which a float holds only to half a metre, and so are shifted in double
// precision.
#pragma once

#include <throng/core/vec.hpp>
#include <throng/distributed/seam/ranks.hpp>
#include <throng/io/table.hpp>

#include <optional>

namespace throng::detail {

/// "X,Y". Throws InputError on anything else.
Vec2d parse_origin(const std::string& text);
/// What parse_origin() reads, or nothing.
std::string origin_text(const std::optional<Vec2d>& origin);

/// The same columns, with x and y as doubles.
std::vector<WantedColumn> with_exact_positions(std::vector<WantedColumn> wanted);
/// The whole numbers at or below the least x and y of such a table, on all ranks.
Vec2d lower_left_corner(const Table& exact, const Ranks& ranks);
/// Gives x and y the types that were `wanted`. Throws InputError if one does not fit.
Table with_origin_subtracted(const Table& exact, Vec2d origin,
                             const std::vector<WantedColumn>& wanted);
Table with_origin_added(const Table& table, Vec2d origin);

/// Warns if floats are too coarse for the table's positions, or for a step at its velocities.
void check_resolution(const Table& table, const Ranks& ranks);

}  // namespace throng::detail
