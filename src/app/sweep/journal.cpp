#include "journal.hpp"

#include <throng/core/error.hpp>
#include <throng/io/text.hpp>

#include "io/text/numbers.hpp"

#include <fmt/format.h>

#include <cerrno>
#include <cstring>

namespace throng::detail {

Journal::Journal(std::string path, const std::string& signature) : path_(std::move(path)) {
  const std::string first_line = "throng-sweep 1 " + signature;
  std::ifstream old(path_);
  std::string line, whole = first_line + '\n';
  if (std::getline(old, line) && line != first_line) {
    throw InputError(
        fmt::format("{} holds an unfinished sweep with other flags; finish that, remove the file, "
                    "or give another --out",
                    path_));
  }
  // A last line without its end was cut off.
  while (std::getline(old, line) && !old.eof()) {
    const std::size_t space = line.find(' ');
    const auto run = parse_number<std::int64_t>(line.substr(0, space));
    if (!run || space == std::string::npos) continue;
    results_[*run] = line.substr(space + 1);
    whole += line + '\n';
  }
  write_text(path_, whole);
  file_.open(path_, std::ios::app);
}

void Journal::add(std::int64_t run, const std::string& result) {
  results_[run] = result;
  if (!(file_ << fmt::format("{} {}\n", run, result) << std::flush))
    throw Error(fmt::format("cannot write {}: {}", path_, std::strerror(errno)));
}

void Journal::remove() { std::remove(path_.c_str()); }

}  // namespace throng::detail
