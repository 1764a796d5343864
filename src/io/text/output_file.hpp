#pragma once

#include <cstdio>
#include <string>
#include <string_view>

namespace throng::detail {

/// A file written under a temporary name and renamed by commit(). Without commit(), whatever was at
/// `path` before stays as it was.
class OutputFile {
 public:
  /// Throws InputError if the path cannot be written.
  explicit OutputFile(std::string path);
  ~OutputFile();
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;

  std::FILE* stream() const { return stream_; }
  /// For a library that opens the file by itself.
  const std::string& temporary_path() const { return temporary_; }
  void write(std::string_view text);
  /// The next write() goes to that byte.
  void seek(std::size_t offset);
  void commit();

 private:
  [[noreturn]] void fail() const;

  std::string path_;
  /// What `path_` names after links are followed.
  std::string target_;
  std::string temporary_;
  std::FILE* stream_ = nullptr;
};

}  // namespace throng::detail
