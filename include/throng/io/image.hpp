#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace throng {

/// A colour in sRGB.
struct Colour {
  /// From 0 to 255.
  std::uint8_t red = 0;
  /// From 0 to 255.
  std::uint8_t green = 0;
  /// From 0 to 255.
  std::uint8_t blue = 0;
  /// Compares all three channels.
  bool operator==(const Colour&) const = default;
};

/// A picture on the host, row by row from the top.
struct Image {
  /// In pixels.
  int width = 0;
  /// In pixels.
  int height = 0;
  /// `width` times `height` of them.
  std::vector<Colour> pixels;
};

/// Throws InputError if a PNG file cannot hold a picture of this size: one with a side of over a
/// million pixels, or of over 4 GiB in all.
void check_png_size(std::int64_t width, std::int64_t height);

/// The bytes of a PNG file.
std::string encode_png(const Image& image);

/// Writes a PNG file, which appears whole or not at all.
void write_png(const std::string& path, const Image& image);

}  // namespace throng
