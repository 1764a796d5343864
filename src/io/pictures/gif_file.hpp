#pragma once

#include <throng/io/image.hpp>

#include "io/text/output_file.hpp"

struct GifFileType;

namespace throng::detail {

/// An animation that loops, at 12.5 frames a second. It appears with commit(), whole or not at all.
class GifFile {
 public:
  /// Throws InputError if the build has no giflib.
  static void check_available();

  explicit GifFile(const std::string& path);
  ~GifFile();
  GifFile(const GifFile&) = delete;
  GifFile& operator=(const GifFile&) = delete;

  /// All frames have the size of the first.
  void add(const Image& frame);
  void commit();

 private:
  void check(int status) const;

  std::string path_;
  OutputFile file_;
  GifFileType* gif_ = nullptr;
  bool started_ = false;
};

}  // namespace throng::detail
