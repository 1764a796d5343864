// What a Substance is told: how it spreads, and what agents do to it.
#pragma once

#include <throng/core/math.hpp>

#include <array>
#include <optional>

namespace throng {

/// A side of a bounded lattice.
enum class Face { x_low, x_high, y_low, y_high, z_low, z_high };

/// What happens at the sides of a bounded lattice. A side is closed, so that nothing crosses it,
/// unless it is held at a concentration.
struct Boundary {
  /// The concentration on each Face, if it has one.
  std::array<std::optional<double>, 6> values = {};

  /// With all sides closed.
  static Boundary closed() { return {}; }
  /// With all sides held at one concentration.
  static Boundary fixed(double value) { return {{value, value, value, value, value, value}}; }

  /// A copy in which one side is held at `value`, or with `std::nullopt` is closed.
  Boundary with(Face face, std::optional<double> value) const {
    Boundary changed = *this;
    changed.values.at(static_cast<std::size_t>(face)) = value;
    return changed;
  }

  /// Compares all sides.
  bool operator==(const Boundary&) const = default;
};

/// How a substance spreads and decays, in any consistent units.
struct Transport {
  /// The diffusion coefficient, as a length squared over a time.
  double diffusion = 0;
  /// The rate of decay, as one over a time.
  double decay = 0;
  /// The longest step of the solver. Any is stable, and shorter ones are more accurate.
  double time_step = detail::infinity<double>;
  /// A torus has no sides to hold.
  Boundary boundary = {};

  /// Compares all members.
  bool operator==(const Transport&) const = default;
};

/// What one agent does to a substance in its cell. Neither may be negative.
struct Exchange {
  /// The volume that it clears in a unit of time. It takes that times the concentration.
  double uptake = 0;
  /// The amount that it gives off in a unit of time.
  double secretion = 0;
};

}  // namespace throng
