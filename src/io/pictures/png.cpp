#include <throng/io/image.hpp>

#include <throng/core/error.hpp>
#include <throng/io/text.hpp>

#include <fmt/format.h>
#include <png.h>

#include <memory>

namespace throng {

void check_png_size(std::int64_t width, std::int64_t height) {
  if (width <= PNG_USER_WIDTH_MAX && height <= PNG_USER_HEIGHT_MAX &&
      3 * width * height <= UINT32_MAX)
    return;
  throw InputError(
      fmt::format("a picture of {} x {} pixels is too large for libpng, whose limits are {} a side "
                  "and {} in all; "
                  "--frames FILE.png draws smaller ones",
                  width, height, PNG_USER_WIDTH_MAX, UINT32_MAX / 3));
}

std::string encode_png(const Image& image) {
  static_assert(sizeof(Colour) == 3);
  if (image.width < 1 || image.height < 1 ||
      image.pixels.size() != static_cast<std::size_t>(image.width) * image.height) {
    throw Error(fmt::format("an image of {} x {} cannot have {} pixels", image.width, image.height,
                            image.pixels.size()));
  }
  check_png_size(image.width, image.height);
  png_image png{};
  png.version = PNG_IMAGE_VERSION;
  png.width = image.width;
  png.height = image.height;
  png.format = PNG_FORMAT_RGB;
  png.flags = PNG_IMAGE_FLAG_FAST;
  png_alloc_size_t size = image.pixels.size() * 4 + image.height + 1024;
  // Untouched, most of this never takes any memory.
  const std::unique_ptr<char[]> bytes(new char[size]);
  if (png_image_write_to_memory(&png, bytes.get(), &size, 0, image.pixels.data(), 0, nullptr) == 0)
    throw Error(fmt::format("cannot make a PNG: {}", png.message));
  return {bytes.get(), size};
}

void write_png(const std::string& path, const Image& image) { write_text(path, encode_png(image)); }

}  // namespace throng
