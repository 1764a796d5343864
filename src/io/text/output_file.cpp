#include "output_file.hpp"

#include <throng/core/error.hpp>

#include "system/system.hpp"

#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <fcntl.h>
#include <array>
#include <cerrno>
#include <csignal>
#include <cstring>
#include <filesystem>
#include <mutex>
#include <set>
#include <utility>

namespace throng::detail {

namespace {

/// Tells apart the machines and containers that share a folder, since each numbers its own
/// processes.
const std::string& machine_mark() {
  static const std::string mark = [] {
    std::array<char, 256> host{};
    gethostname(host.data(), host.size() - 1);
    return fmt::format("{:016x}", std::hash<std::string>()(host.data() + os::process_namespace()));
  }();
  return mark;
}

/// Whether it is a temporary file whose process has ended. One of another machine must be a week
/// old.
bool is_abandoned(const std::filesystem::directory_entry& file) {
  const std::string name = file.path().filename();
  int process = 0, attempt = 0, end = 0;
  if (std::sscanf(name.c_str(), ".throng-%9d-%9d%n", &process, &attempt, &end) != 2 ||
      process <= 0 || !name.ends_with(".part"))
    return false;
  if (const std::string rest = name.substr(end);
      rest == ".part" || rest == '-' + machine_mark() + ".part")
    return kill(process, 0) != 0 && errno == ESRCH;
  std::error_code gone;
  const auto written = file.last_write_time(gone);
  return !gone && std::filesystem::file_time_type::clock::now() - written > std::chrono::weeks(1);
}

/// Once for each folder, which may have thousands of frames.
void remove_abandoned_files(const std::filesystem::path& folder) {
  static std::mutex noting;
  static std::set<std::string> cleared;
  if (const std::scoped_lock lock(noting); !cleared.insert(folder).second) return;
  std::error_code failure, ignored;
  for (std::filesystem::directory_iterator file(folder, failure), end; !failure && file != end;
       file.increment(failure)) {
    if (is_abandoned(*file)) std::filesystem::remove(*file, ignored);
  }
}

/// A rename survives a power cut only after this. Some file systems cannot do it, and need not.
bool sync_folder(const std::filesystem::path& folder) {
  const int handle = open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (handle < 0) return true;
  const bool failed = fsync(handle) != 0 && (errno == EIO || errno == ENOSPC || errno == EDQUOT);
  close(handle);
  return !failed;
}

std::filesystem::path folder_of(const std::filesystem::path& file) {
  return file.has_parent_path() ? file.parent_path() : ".";
}

}  // namespace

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

  remove_abandoned_files(folder_of(target));
  for (int attempt = 0; stream_ == nullptr; ++attempt) {
    temporary_ = target.parent_path() /
                 fmt::format(".throng-{}-{}-{}.part", getpid(), attempt, machine_mark());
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
  if (!sync_folder(folder_of(target_))) fail();
}

void OutputFile::fail() const {
  throw Error(fmt::format("cannot write {}: {}", path_, std::strerror(errno)));
}

}  // namespace throng::detail
