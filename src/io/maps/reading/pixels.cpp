#include "pixels.hpp"

#include <throng/core/detail/warning.hpp>

namespace throng::detail {
namespace {

/// The value of the nearest colour, and the square of the distance to that.
std::pair<double, int> nearest_in_legend(const MapLegend& legend, Colour colour) {
  std::pair<double, int> best{NAN, INT32_MAX};
  for (const LegendEntry& entry : legend) {
    if (!entry.colour) continue;
    const Vec<int, 3> apart{entry.colour->red - colour.red, entry.colour->green - colour.green,
                            entry.colour->blue - colour.blue};
    if (dot(apart, apart) < best.second) best = {entry.value, dot(apart, apart)};
  }
  return best;
}

/// What holds for all pixels that are not clear.
struct PixelSurvey {
  Index first_coloured = none;
  int highest = 0;
  /// Whether the legend has their numbers, whether it has their colours, and whether those two
  /// mean the same.
  bool has_codes = true, has_legend_colours = true, agrees = true;

  PixelSurvey(Index cells, const Pixels& pixels, const MapLegend& legend) {
    Pixel last{{}, none, true};
    for (Index cell = 0; cell < cells; ++cell) {
      const Pixel pixel = pixels.at(cell);
      if (pixel.is_clear || (pixel.number == last.number && pixel.colour == last.colour)) continue;
      last = pixel;
      const Colour colour = pixel.colour;
      if (first_coloured == none && (colour.red != colour.green || colour.red != colour.blue))
        first_coloured = cell;
      has_codes =
          has_codes && std::any_of(legend.begin(), legend.end(), [&](const LegendEntry& entry) {
            return entry.value == pixel.number;
          });
      const auto [value, distance] = nearest_in_legend(legend, colour);
      has_legend_colours = has_legend_colours && distance == 0;
      agrees = agrees && value == pixel.number;
      highest = max(highest, pixel.number);
    }
  }
};

}  // namespace

bool has_colours(const MapLegend& legend) {
  return !std::isnan(nearest_in_legend(legend, {}).first);
}

void read_pixels(RawMap& map, const Pixels& pixels, const MapLegend& legend) {
  const Index cells = map.width * map.height;
  const PixelSurvey survey(cells, pixels, legend);
  // A GIS writes the numbers of the kinds as grey levels, which all look black.
  const bool by_codes = pixels.prefers_numbers
                            ? survey.has_codes || (pixels.has_palette && !survey.has_legend_colours)
                            : pixels.may_have_codes && survey.has_codes && survey.highest > 0;
  const bool by_colour = !by_codes && has_colours(legend);
  const bool has_grey_palette = pixels.has_palette && survey.first_coloured == none;
  if (!by_colour && survey.first_coloured != none && !pixels.has_palette)
    throw InputError(
        fmt::format("{}: the picture has colours, and the model gives them no meaning; save it in "
                    "shades of grey",
                    map.where(survey.first_coloured)));
  if (by_codes && pixels.has_palette && !has_grey_palette && survey.has_legend_colours &&
      !survey.agrees)
    warn(fmt::format(
        "{}: the numbers of its palette are taken for the kinds of cell, though its colours say "
        "otherwise; to go by the colours, use gdal_translate -expand rgb",
        map.file));

  map.cells.resize(cells);
  Index inexact = 0, first_inexact = 0;
  for (Index cell = 0; cell < cells; ++cell) {
    const auto [colour, number, is_clear] = pixels.at(cell);
    const auto [value, distance] =
        by_colour ? nearest_in_legend(legend, colour)
                  : std::pair<double, int>(has_grey_palette && !by_codes ? colour.red : number, 0);
    map.cells.set(cell, is_clear ? NAN : value);
    if (!is_clear && distance > 0 && inexact++ == 0) first_inexact = cell;
  }
  if (inexact > 0)
    warn(fmt::format(
        "{}: this colour is not in the legend; {} such pixels are taken for the nearest that is",
        map.where(first_inexact), inexact));
}

}  // namespace throng::detail
