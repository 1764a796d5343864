#include "output_file.hpp"

#include <throng/core/error.hpp>

#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <filesystem>
#include <utility>

namespace throng::detail {

OutputFile::OutputFile(std::string path) : path_(std::move(path)) {
  const auto refuse = [&](std::string_view cause) {
    return InputError(fmt::format("cannot write {}: {}", path_, cause));
  };
  std::error_code failure;
  const std::filesystem::path target = std::filesystem::weakly_canonical(path_, failure);
  if (failure) throw refuse(failure.message());
  target_ = target;
  struct stat old {};
  const bool exists = stat(target_.c_str(), &old) == 0;
  if (exists && !S_ISREG(old.st_mode)) throw refuse("it is a folder or a device, not a file");
  if (exists && access(target_.c_str(), W_OK) != 0) throw refuse(std::strerror(errno));

  for (int attempt = 0; stream_ == nullptr; ++attempt) {
    temporary_ = target.parent_path() / fmt::format(".throng-{}-{}.part", getpid(), attempt);
    stream_ = std::fopen(temporary_.c_str(), "wbx");
    if (stream_ == nullptr && errno != EEXIST) throw refuse(std::strerror(errno));
  }
  if (exists) fchmod(fileno(stream_), old.st_mode & 0777);
}

OutputFile::~OutputFile() {
  if (stream_ != nullptr) std::fclose(stream_);
  if (!temporary_.empty()) std::remove(temporary_.c_str());
}

void OutputFile::write(std::string_view text) {
  if (std::fwrite(text.data(), 1, text.size(), stream_) != text.size()) fail();
}

void OutputFile::seek(std::size_t offset) {
  if (fseeko(stream_, static_cast<off_t>(offset), SEEK_SET) != 0) fail();
}

void OutputFile::commit() {
  if (std::fflush(stream_) != 0 || std::ferror(stream_) != 0 || fsync(fileno(stream_)) != 0) fail();
  if (std::fclose(std::exchange(stream_, nullptr)) != 0) fail();
  if (std::rename(temporary_.c_str(), target_.c_str()) != 0) fail();
  temporary_.clear();
}

void OutputFile::fail() const {
  throw Error(fmt::format("cannot write {}: {}", path_, std::strerror(errno)));
}

}  // namespace throng::detail
