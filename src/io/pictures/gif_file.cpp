#include "gif_file.hpp"

#include <throng/core/error.hpp>

#include <fmt/format.h>
#include <gif_lib.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstring>
#include <numeric>
#include <utility>

namespace throng::detail {
namespace {

/// The 256 commonest colours of an image, told apart by 5 bits of each channel.
class Palette {
 public:
  explicit Palette(const Image& image) : places_(bins) {
    std::vector<std::int64_t> counts(bins);
    std::vector<Colour> samples(bins);
    for (const Colour pixel : image.pixels) {
      ++counts[bin_of(pixel)];
      samples[bin_of(pixel)] = pixel;
    }
    std::vector<int> order(bins);
    std::iota(order.begin(), order.end(), 0);
    std::stable_sort(order.begin(), order.end(),
                     [&](int a, int b) { return counts[a] > counts[b]; });
    for (std::size_t i = 0; i < colours.size(); ++i)
      colours[i] = {samples[order[i]].red, samples[order[i]].green, samples[order[i]].blue};
    for (int bin = 0; bin < bins; ++bin) {
      const auto distance = [want = samples[bin]](const GifColorType& have) {
        return std::abs(have.Red - want.red) + 2 * std::abs(have.Green - want.green) +
               std::abs(have.Blue - want.blue);
      };
      if (counts[bin] == 0) continue;
      places_[bin] = std::min_element(
                         colours.begin(), colours.end(),
                         [&](const auto& a, const auto& b) { return distance(a) < distance(b); }) -
                     colours.begin();
    }
  }

  GifPixelType operator()(Colour pixel) const { return places_[bin_of(pixel)]; }

  std::array<GifColorType, 256> colours{};

 private:
  static constexpr int bins = 1 << 15;
  static int bin_of(Colour pixel) {
    return pixel.red >> 3 << 10 | pixel.green >> 3 << 5 | pixel.blue >> 3;
  }

  std::vector<GifPixelType> places_;
};

}  // namespace

void GifFile::check_available() {}

GifFile::GifFile(const std::string& path) : path_(path), file_(path) {
  const auto write = [](GifFileType* gif, const GifByteType* bytes, int count) {
    return static_cast<int>(std::fwrite(bytes, 1, count, static_cast<std::FILE*>(gif->UserData)));
  };
  gif_ = EGifOpen(file_.stream(), write, nullptr);
  check(gif_ != nullptr ? GIF_OK : GIF_ERROR);
}

GifFile::~GifFile() {
  if (gif_ != nullptr) EGifCloseFile(gif_, nullptr);
}

void GifFile::check(int status) const {
  if (status != GIF_OK)
    throw Error(fmt::format("cannot write {}: {}", path_, std::strerror(errno)));
}

void GifFile::add(const Image& frame) {
  if (!std::exchange(started_, true)) {
    EGifSetGifVersion(gif_, true);
    check(EGifPutScreenDesc(gif_, frame.width, frame.height, 8, 0, nullptr));
    const GifByteType for_ever[] = {1, 0, 0};
    check(EGifPutExtensionLeader(gif_, APPLICATION_EXT_FUNC_CODE));
    check(EGifPutExtensionBlock(gif_, 11, "NETSCAPE2.0"));
    check(EGifPutExtensionBlock(gif_, sizeof(for_ever), for_ever));
    check(EGifPutExtensionTrailer(gif_));
  }
  const GifByteType shown_for_80_ms[] = {0, 8, 0, 0};
  check(EGifPutExtension(gif_, GRAPHICS_EXT_FUNC_CODE, sizeof(shown_for_80_ms), shown_for_80_ms));
  Palette palette(frame);
  const ColorMapObject colours{256, 8, false, palette.colours.data()};
  check(EGifPutImageDesc(gif_, 0, 0, frame.width, frame.height, false, &colours));
  std::vector<GifPixelType> pixels(frame.pixels.size());
  std::transform(frame.pixels.begin(), frame.pixels.end(), pixels.begin(), std::cref(palette));
  check(EGifPutLine(gif_, pixels.data(), static_cast<int>(pixels.size())));
}

void GifFile::commit() {
  check(EGifCloseFile(std::exchange(gif_, nullptr), nullptr));
  file_.commit();
}

}  // namespace throng::detail
