#include "chart.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

namespace bench {
namespace {

/// Okabe and Ito's, which the colour-blind can tell apart.
constexpr std::array palette = {"#0072b2", "#d55e00", "#009e73", "#cc79a7",
                                "#e69f00", "#56b4e9", "#000000", "#999999"};
constexpr double picture_width = 720;

std::string label_at(double x, double y, const std::string& text, const char* anchor = "start") {
  std::string escaped;
  for (const char letter : text)
    escaped += letter == '<' ? "&lt;" : letter == '&' ? "&amp;" : std::string(1, letter);
  return fmt::format("<text x='{:.1f}' y='{:.1f}' text-anchor='{}'>{}</text>\n", x, y, anchor,
                     escaped);
}

std::string stroke(double x1, double y1, double x2, double y2, const char* colour, int width) {
  return fmt::format("<path d='M{:.1f} {:.1f}L{:.1f} {:.1f}' stroke='{}' stroke-width='{}'/>\n", x1,
                     y1, x2, y2, colour, width);
}

std::string framed(const std::string& title, double height, const std::string& body) {
  return fmt::format(
      "<svg xmlns='http://www.w3.org/2000/svg' width='{}' height='{}' font-family='sans-serif' "
      "font-size='12'>\n<rect width='100%' height='100%' fill='white'/>\n"
      "<g font-size='14' font-weight='bold'>{}</g>\n{}</svg>\n",
      picture_width, height, label_at(12, 22, title), body);
}

/// Maps values to pixels from `from` to `to`.
struct Axis {
  double low, high, from, to;
  bool logarithmic;

  double operator()(double value) const {
    if (high <= low) return (from + to) / 2;
    return from + (to - from) * (logarithmic ? std::log(value / low) / std::log(high / low)
                                             : (value - low) / (high - low));
  }
};

/// Round values that cover the chart's.
std::vector<double> ticks_for(const Chart& chart) {
  double low = INFINITY, high = 1e-9;
  for (const Series& series : chart.series) {
    for (const double y : series.ys) {
      low = std::min(low, std::max(y, 1e-9));
      high = std::max(high, y);
    }
  }
  const double decade = std::pow(10, std::floor(std::log10(chart.logarithmic ? low : high / 2)));
  const double step = decade * (high > 10 * decade ? 2 : high > 4 * decade ? 1 : 0.5);
  std::vector<double> ticks = {chart.logarithmic ? decade : 0};
  while (ticks.back() < high)
    ticks.push_back(chart.logarithmic ? ticks.back() * 10 : ticks.back() + step);
  return ticks;
}

}  // namespace

std::string rounded(double value) {
  if (!std::isfinite(value) || value == 0) return value == 0 ? "0" : "none";
  return fmt::format(
      "{:.{}f}", value,
      std::clamp(2 - static_cast<int>(std::floor(std::log10(std::abs(value)))), 0, 9));
}

std::string as_svg(const Chart& chart) {
  constexpr double left = 70, right = 570, top = 56, bottom = 330;
  const std::vector<double> ticks = ticks_for(chart);
  const Axis x{chart.xs.front(), chart.xs.back(), left + 10, right - 10, chart.logarithmic};
  const Axis y{ticks.front(), ticks.back(), bottom, top, chart.logarithmic};
  std::string body = label_at(12, top - 14, chart.y_label) +
                     label_at((left + right) / 2, bottom + 38, chart.x_label, "middle");
  for (const double tick : ticks) {
    body += stroke(left, y(tick), right, y(tick), "#dddddd", 1);
    body += label_at(left - 6, y(tick) + 4, fmt::format("{:g}", tick), "end");
  }
  for (const double at : chart.xs)
    body += label_at(x(at), bottom + 18, fmt::format("{:.8g}", at), "middle");
  for (std::size_t s = 0; s < chart.series.size(); ++s) {
    const std::vector<double>& ys = chart.series[s].ys;
    const char* colour = palette[s % palette.size()];
    for (std::size_t i = 0; i < ys.size(); ++i) {
      if (i > 0)
        body += stroke(x(chart.xs[i - 1]), y(ys[i - 1]), x(chart.xs[i]), y(ys[i]), colour, 2);
      body += fmt::format("<circle cx='{:.1f}' cy='{:.1f}' r='3' fill='{}'/>\n", x(chart.xs[i]),
                          y(ys[i]), colour);
    }
    const double row = top + 20 * static_cast<double>(s);
    body += stroke(right + 14, row, right + 34, row, colour, 3);
    body += label_at(right + 40, row + 4, chart.series[s].name);
  }
  return framed(chart.title, bottom + 50, body);
}

std::string as_svg(const std::string& title, const std::vector<Bar>& bars) {
  double most = 1e-9;
  for (const Bar& bar : bars) most = std::max({most, bar.value, bar.target});
  const Axis x{0, most, 340, picture_width - 60, false};
  std::string body;
  double row = 46;
  for (const Bar& bar : bars) {
    body += label_at(x(0) - 8, row + 4, bar.name, "end");
    body += stroke(x(0), row, x(bar.value), row, palette[bar.value < bar.target ? 1 : 0], 14);
    if (bar.target > 0)
      body += stroke(x(bar.target), row - 10, x(bar.target), row + 10, "black", 1);
    body += label_at(x(std::max(bar.value, bar.target)) + 6, row + 4, rounded(bar.value));
    row += 22;
  }
  return framed(title, row, body);
}

}  // namespace bench
