#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>
#include <variant>
#include <vector>

namespace throng::detail {

/// The cells of a map that is being read, in the narrowest type that holds them all exactly. Most
/// maps need a byte for each.
class MapCells {
 public:
  std::size_t size() const {
    return std::visit([](const auto& cells) { return cells.size(); }, cells_);
  }

  /// NaN without data.
  double operator[](std::size_t cell) const {
    return std::visit([&](const auto& cells) { return widened(cells[cell]); }, cells_);
  }

  void set(std::size_t cell, double value) {
    store(value, [&](auto& cells, auto narrow) { cells[cell] = narrow; });
  }
  void push_back(double value) {
    store(value, [](auto& cells, auto narrow) { cells.push_back(narrow); });
  }
  void resize(std::size_t size, double value = 0) {
    store(value, [&](auto& cells, auto narrow) { cells.resize(size, narrow); });
  }

  void reverse_rows(std::ptrdiff_t width) {
    std::visit(
        [&](auto& cells) {
          for (auto top = cells.begin(), bottom = cells.end(); bottom - top > width; top += width)
            std::swap_ranges(top, top + width, bottom -= width);
        },
        cells_);
  }

  /// Calls take(cell, value) for all, which is quicker than asking for each.
  template <class Take>
  void for_each(const Take& take) const {
    std::visit(
        [&](const auto& cells) {
          for (std::size_t cell = 0; cell < cells.size(); ++cell) take(cell, widened(cells[cell]));
        },
        cells_);
  }

 private:
  /// The highest of a type of integers stands for NaN.
  template <class T>
  static double widened(T value) {
    if constexpr (std::is_integral_v<T>)
      return value == std::numeric_limits<T>::max() ? NAN : value;
    return value;
  }

  template <class T>
  static bool holds(double value) {
    using Limits = std::numeric_limits<T>;
    if (std::isnan(value) || (std::isinf(value) && !Limits::is_integer)) return true;
    return std::is_same_v<T, double> ||
           (value >= Limits::lowest() && value < Limits::max() && static_cast<T>(value) == value &&
            (!Limits::is_integer || value != 0 || !std::signbit(value)));
  }

  template <class T>
  static T narrowed(double value) {
    return std::is_integral_v<T> && std::isnan(value) ? std::numeric_limits<T>::max()
                                                      : static_cast<T>(value);
  }

  template <std::size_t Level = 0, class Write>
  void store(double value, const Write& write) {
    using Stored = std::variant_alternative_t<Level, Levels>;
    using T = typename Stored::value_type;
    if constexpr (Level + 1 < std::variant_size_v<Levels>) {
      if (cells_.index() > Level || !holds<T>(value)) return store<Level + 1>(value, write);
    }
    if (cells_.index() != Level) {
      Stored wider(size());
      for_each([&](std::size_t cell, double old) { wider[cell] = narrowed<T>(old); });
      cells_ = std::move(wider);
    }
    write(std::get<Level>(cells_), narrowed<T>(value));
  }

  using Levels = std::variant<std::vector<std::uint8_t>, std::vector<std::int16_t>,
                              std::vector<float>, std::vector<double>>;
  Levels cells_;
};

}  // namespace throng::detail
