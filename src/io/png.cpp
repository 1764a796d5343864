#include <throng/io/image.hpp>

#include <throng/core/error.hpp>

#include "output_file.hpp"

#include <fmt/core.h>
#include <png.h>

#include <cerrno>
#include <cstring>

namespace throng {

void write_png(const std::string& path, const Image& image) {
  static_assert(sizeof(Colour) == 3);
  if (image.width < 1 || image.height < 1 ||
      image.pixels.size() != static_cast<std::size_t>(image.width) * image.height) {
    throw Error(fmt::format("cannot write {}: an image of {} x {} has {} pixels", path, image.width,
                            image.height, image.pixels.size()));
  }
  detail::OutputFile file(path);
  png_image png{};
  png.version = PNG_IMAGE_VERSION;
  png.width = image.width;
  png.height = image.height;
  png.format = PNG_FORMAT_RGB;
  png.flags = PNG_IMAGE_FLAG_FAST;
  if (png_image_write_to_stdio(&png, file.stream(), 0, image.pixels.data(), 0, nullptr) == 0) {
    const char* cause = std::ferror(file.stream()) != 0 ? std::strerror(errno) : png.message;
    throw Error(fmt::format("cannot write {}: {}", path, cause));
  }
  file.commit();
}

}  // namespace throng
