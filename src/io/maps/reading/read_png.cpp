// Not by libpng's simple interface, which corrects gamma and so changes numbers.
#include <throng/core/detail/warning.hpp>

#include "read_map.hpp"

#include <png.h>

namespace throng::detail {
namespace {

/// The samples of a PNG file as it has them.
class PngSamples {
 public:
  struct Pixel {
    Colour colour;
    /// Its grey level, or its place in the palette.
    int number;
    bool is_clear;
  };

  PngSamples(MapFile& map, std::string_view bytes) : unread_(bytes) {
    const auto check = [&](bool worked) {
      if (!worked)
        throw map_error(
            map, 0,
            fmt::format("it starts as a PNG, but is cut off or damaged ({})", excerpt(failure_)));
    };
    check(read_header());
    set_map_size(map, png_get_image_width(png(), info()), png_get_image_height(png(), info()));
    const std::size_t row_bytes = png_get_rowbytes(png(), info());
    samples_.reset(new png_byte[row_bytes * map.height]);
    for (Index y = 0; y < map.height; ++y) rows_.push_back(&samples_[y * row_bytes]);
    check(read_rows());
  }

  bool has_palette() const { return palette_size_ > 0; }
  bool has_grey_bytes() const { return channels_ < 3 && !has_palette() && depth_ >= 8; }

  Pixel operator[](std::size_t cell) const {
    const auto sample = [&](int channel) {
      const std::size_t at = cell * channels_ + channel;
      return depth_ == 16 ? samples_[2 * at] << 8 | samples_[2 * at + 1] : samples_[at];
    };
    const int first = sample(0), most = (1 << depth_) - 1;
    if (has_palette()) {
      const png_color colour = first < palette_size_ ? palette_[first] : png_color{};
      return {{colour.red, colour.green, colour.blue},
              first,
              first < alphas_size_ && alphas_[first] < 128};
    }
    const int green = sample(channels_ < 3 ? 0 : 1), blue = sample(channels_ < 3 ? 0 : 2);
    const auto byte = [&](int level) {
      return static_cast<std::uint8_t>((level * 255 + most / 2) / most);
    };
    const bool is_keyed =
        key_ != nullptr &&
        (channels_ < 3 ? first == key_->gray
                       : first == key_->red && green == key_->green && blue == key_->blue);
    return {{byte(first), byte(green), byte(blue)},
            first,
            is_keyed || (channels_ % 2 == 0 && sample(channels_ - 1) <= most / 2)};
  }

 private:
  struct Handles {
    png_structp png;
    png_infop info = png_create_info_struct(png);
    ~Handles() { png_destroy_read_struct(&png, &info, nullptr); }
  };

  png_structp png() const { return handles_.png; }
  png_infop info() const { return handles_.info; }

  static void fail(png_structp png, const char* cause) {
    static_cast<PngSamples*>(png_get_error_ptr(png))->failure_ = cause;
    png_longjmp(png, 1);
  }

  static void supply(png_structp png, png_bytep to, std::size_t count) {
    std::string_view& unread = static_cast<PngSamples*>(png_get_io_ptr(png))->unread_;
    if (count > unread.size()) png_error(png, "it ends too soon");
    std::memcpy(to, unread.data(), count);
    unread.remove_prefix(count);
  }

  // libpng jumps back into these two, so they must hold nothing that has a destructor.
  bool read_header() {
    if (info() == nullptr) throw std::bad_alloc();
    if (setjmp(png_jmpbuf(png())) != 0) return false;
    png_set_read_fn(png(), this, supply);
    png_set_user_limits(png(), MapFile::most_cells, INT32_MAX);
    png_read_info(png(), info());
    depth_ = png_get_bit_depth(png(), info());
    channels_ = png_get_channels(png(), info());
    if (png_get_color_type(png(), info()) == PNG_COLOR_TYPE_PALETTE)
      png_get_PLTE(png(), info(), &palette_, &palette_size_);
    png_get_tRNS(png(), info(), &alphas_, &alphas_size_, &key_);
    png_set_packing(png());
    png_set_interlace_handling(png());
    png_read_update_info(png(), info());
    return true;
  }

  bool read_rows() {
    if (setjmp(png_jmpbuf(png())) != 0) return false;
    png_read_image(png(), rows_.data());
    png_read_end(png(), nullptr);
    return true;
  }

  std::string_view unread_;
  std::string failure_;
  Handles handles_{
      png_create_read_struct(PNG_LIBPNG_VER_STRING, this, fail, [](png_structp, const char*) {})};
  std::unique_ptr<png_byte[]> samples_;
  std::vector<png_bytep> rows_;
  int depth_ = 8, channels_ = 1, palette_size_ = 0, alphas_size_ = 0;
  png_colorp palette_ = nullptr;
  png_bytep alphas_ = nullptr;
  png_color_16p key_ = nullptr;
};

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

}  // namespace

void read_png_map(MapFile& map, std::string_view bytes, const MapLegend& legend) {
  const PngSamples pixels(map, bytes);
  const Index cells = map.width * map.height;
  Index coloured = none;
  // A GIS writes the numbers of the kinds as grey levels, which all look black.
  bool has_codes = pixels.has_grey_bytes();
  int highest = 0;
  for (Index cell = cells - 1; cell >= 0; --cell) {
    const auto [colour, number, is_clear] = pixels[cell];
    if (is_clear) continue;
    if (colour.red != colour.green || colour.red != colour.blue) coloured = cell;
    has_codes = has_codes && std::any_of(legend.begin(), legend.end(),
                                         [code = number](const LegendEntry& entry) {
                                           return entry.value == code;
                                         });
    highest = max(highest, number);
  }
  const bool by_colour =
      !(has_codes && highest > 0) && !std::isnan(nearest_in_legend(legend, {}).first);
  if (!by_colour && coloured != none && !pixels.has_palette())
    throw InputError(
        fmt::format("{}: the picture has colours, and the model gives them no meaning; save it in "
                    "shades of grey",
                    map.where(coloured)));

  map.values.resize(cells);
  Index inexact = 0, first_inexact = 0;
  for (Index cell = 0; cell < cells; ++cell) {
    const auto [colour, number, is_clear] = pixels[cell];
    const auto [value, distance] =
        by_colour ? nearest_in_legend(legend, colour)
                  : std::pair<double, int>(
                        pixels.has_palette() && coloured == none ? colour.red : number, 0);
    map.values[cell] = is_clear ? NAN : value;
    if (!is_clear && distance > 0 && inexact++ == 0) first_inexact = cell;
  }
  if (inexact > 0)
    warn(fmt::format(
        "{}: this colour is not in the legend; {} such pixels are taken for the nearest that is",
        map.where(first_inexact), inexact));
}

}  // namespace throng::detail
