#include <throng/io/plot.hpp>

#include "io/tables/table_text.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

namespace throng {
namespace {

/// The middle and the length of what is shown.
std::pair<double, double> window_for(std::vector<double> values) {
  std::erase_if(values, [](double value) { return !std::isfinite(value); });
  if (values.empty()) return {0, 0};
  std::sort(values.begin(), values.end());
  const std::size_t strays = values.size() / 200;
  const double margin = (values[values.size() - 1 - strays] - values[strays]) / 10;
  const double low = std::max(values.front(), values[strays] - margin);
  const double high = std::min(values.back(), values[values.size() - 1 - strays] + margin);
  return {(low + high) / 2, high - low};
}

/// Red, green and blue from 0 to 1, and how many dots went into them.
using Ink = std::array<float, 4>;

Ink ink_for(double vx, double vy) {
  if (!(std::hypot(vx, vy) > 0)) return {0.45F, 0.8F, 1, 1};
  const auto channel = [&](int third) {
    return static_cast<float>(
        0.6 + 0.4 * std::cos(std::atan2(vy, vx) - third * 2 * std::numbers::pi / 3));
  };
  return {channel(0), channel(1), channel(2), 1};
}

}  // namespace

Image scatter_plot(const Table& agents, int size) {
  if (!agents.has("x") || size < 1) return {};
  const std::vector<double> xs = detail::numbers_in(agents, "x"),
                            ys = detail::numbers_in(agents, "y");
  const std::vector<double> vxs = detail::numbers_in(agents, "vx"),
                            vys = detail::numbers_in(agents, "vy");
  const auto [x_middle, x_length] = window_for(xs);
  const auto [y_middle, y_length] = window_for(ys);
  const double pixels = static_cast<double>(size) * size;
  const auto count = static_cast<double>(std::max<std::size_t>(xs.size(), 1));
  const int dot = std::min(size, std::clamp(static_cast<int>(std::sqrt(pixels / count) / 2), 1, 6));
  const double scale = (size - dot) / std::max({x_length, y_length, 1e-300});

  std::vector<Ink> canvas(static_cast<std::size_t>(size) * size);
  for (std::size_t i = 0; i < xs.size(); ++i) {
    const double left = std::round((xs[i] - x_middle) * scale + (size - dot) / 2.0);
    const double top = std::round((ys[i] - y_middle) * scale + (size - dot) / 2.0);
    if (!(left >= 0 && top >= 0 && left + dot <= size && top + dot <= size)) continue;
    const Ink ink = ink_for(vxs[i], vys[i]);
    for (int pixel = 0; pixel < dot * dot; ++pixel) {
      const int down = pixel / dot;
      Ink& spot = canvas[static_cast<std::size_t>((top + down) * size + left + pixel % dot)];
      std::transform(spot.begin(), spot.end(), ink.begin(), spot.begin(), std::plus<>());
    }
  }

  // Brightness follows density, so that structure shows in a crowd too.
  const double usual = std::max(0.6, 2 * count * dot * dot / pixels);
  Image image{size, size, std::vector<Colour>(canvas.size())};
  std::transform(canvas.begin(), canvas.end(), image.pixels.begin(), [&](const Ink& spot) {
    const double cover = 1 - std::exp(-spot[3] / usual);
    const auto blend = [&](int channel, double dark) {
      return static_cast<std::uint8_t>(
          dark + cover * (255 * spot[channel] / std::max(spot[3], 1.0F) - dark));
    };
    return Colour{blend(0, 14), blend(1, 17), blend(2, 26)};
  });
  return image;
}

}  // namespace throng
