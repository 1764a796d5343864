// Stands in for gif_file.cpp in a build without giflib.
#ifdef THRONG_WITHOUT_GIF

#include "gif_file.hpp"

#include <throng/core/error.hpp>

namespace throng::detail {

void GifFile::check_available() {
  throw InputError(
      "this build cannot write a .gif, since it has no giflib; install that and build again, or "
      "use --frames FILE.png");
}

GifFile::GifFile(const std::string& path) : file_(path) { check_available(); }
GifFile::~GifFile() = default;
void GifFile::add(const Image& /*frame*/) {}
void GifFile::commit() {}

}  // namespace throng::detail

#endif
