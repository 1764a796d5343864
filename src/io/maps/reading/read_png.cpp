// Not by libpng's simple interface, which corrects gamma and so changes numbers.
#include "pixels.hpp"
#include "sidecars.hpp"

#include <png.h>

namespace throng::detail {
namespace {

/// The samples of a PNG file as it has them.
class PngSamples {
 public:
  PngSamples(RawMap& map, std::string_view bytes) : unread_(bytes) {
    const auto check = [&](bool worked) {
      if (!worked)
        throw map_error(
            map, 0,
            fmt::format("it starts as a PNG, but is cut off or damaged ({})", excerpt(failure_)));
    };
    check(read_header());
    set_map_size(map, png_get_image_width(png(), info()), png_get_image_height(png(), info()));
    // Deflate packs at most 1032 bytes into one, so a file that is too short costs no memory.
    const std::size_t packed_row = (std::size_t{1} * map.width * channels_ * depth_ + 7) / 8 + 1;
    failure_ = "it ends too soon";
    check(packed_row * map.height / 1040 <= bytes.size());
    samples_.reset(
        new png_byte[std::size_t{1} * map.width * map.height * channels_ * (depth_ == 16 ? 2 : 1)]);
    check(read_rows(map.height));
  }

  bool has_palette() const { return palette_size_ > 0; }
  bool has_one_band() const { return channels_ < 3; }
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
    return true;
  }

  bool read_rows(Index height) {
    if (setjmp(png_jmpbuf(png())) != 0) return false;
    png_set_packing(png());
    const int passes = png_set_interlace_handling(png());
    png_read_update_info(png(), info());
    for (std::int64_t row = 0; row < std::int64_t{passes} * height; ++row)
      png_read_row(png(), &samples_[row % height * png_get_rowbytes(png(), info())], nullptr);
    png_read_end(png(), nullptr);
    return true;
  }

  std::string_view unread_;
  std::string failure_;
  Handles handles_{
      png_create_read_struct(PNG_LIBPNG_VER_STRING, this, fail, [](png_structp, const char*) {})};
  std::unique_ptr<png_byte[]> samples_;
  int depth_ = 8, channels_ = 1, palette_size_ = 0, alphas_size_ = 0;
  png_colorp palette_ = nullptr;
  png_bytep alphas_ = nullptr;
  png_color_16p key_ = nullptr;
};

}  // namespace

void read_png_map(RawMap& map, std::string_view bytes, const MapLegend& legend) {
  const PngSamples samples(map, bytes);
  const Sidecars beside(map);
  const auto pixel_at = [&](Index cell) {
    Pixel pixel = samples[cell];
    pixel.is_clear = pixel.is_clear || (samples.has_one_band() && beside.no_data == pixel.number);
    return pixel;
  };
  // A plan with coordinates is still a picture, unless GDAL has made it of a raster.
  const bool is_raster = samples.has_one_band() && beside.placed_by.ends_with(".aux.xml");
  read_pixels(map, {pixel_at, samples.has_palette(), samples.has_grey_bytes(), is_raster}, legend);
  if (!beside.placement) return;
  place_map(map, *beside.placement);
  map.unit = beside.unit;
}

}  // namespace throng::detail
