#include "agreement.hpp"

#include "io/checkpoints/checkpoint.hpp"
#include "io/text/text_file.hpp"
#include "io/text/xml_file.hpp"

#include <fmt/format.h>
#include <zlib.h>

#include <filesystem>
#include <fstream>

namespace throng::detail {
namespace {

using Facts = std::map<std::string, std::string>;

/// Throws on each rank that has another value than the first for something that both know.
void compare_with_first(const Facts& own, const Ranks& ranks, const char* remedy) {
  std::string packed;
  for (const auto& [what, value] : own)
    packed += ranks.is_first() ? fmt::format("{0}{2}{1}{2}", what, value, '\0') : "";
  std::istringstream first(ranks.gather_text(packed)[0]);
  for (std::string what, value;
       std::getline(first, what, '\0') && std::getline(first, value, '\0');) {
    const auto found = own.find(what);
    if (found == own.end() || found->second == value) continue;
    throw InputError(
        fmt::format("the MPI ranks differ in {}: rank 0 has '{}', and rank {} has '{}'; {}", what,
                    excerpt(value), ranks.rank, excerpt(found->second), remedy));
  }
  // So that no rank goes on to what it would do alone.
  ranks.agree_on_step();
}

void compare_files(const std::vector<std::string>& paths, Facts facts, const Ranks& ranks) {
  for (const std::string& path : paths) {
    std::error_code unreadable;
    if (!std::filesystem::is_regular_file(path, unreadable)) continue;
    std::ifstream file(path, std::ios::binary);
    std::vector<char> block(1 << 20);
    std::int64_t size = 0;
    uLong sum = 0;
    for (; file.read(block.data(), std::ssize(block)).gcount() > 0; size += file.gcount())
      sum = crc32(sum, reinterpret_cast<const Bytef*>(block.data()), file.gcount());
    facts["the file " + path] = fmt::format("{} bytes with the CRC {:08x}", size, sum);
  }
  compare_with_first(facts, ranks, "all must see the same file");
}

}  // namespace

void check_same_command(const Program& program, const Settings& settings, const Ranks& ranks) {
  if (!ranks.several()) return;
  const char* remedy = "give all the same command, or --mpi off for a run of its own on each";
  compare_with_first({{"the model", program.about.name}, {"the version of Throng", THRONG_VERSION}},
                     ranks, remedy);
  Facts flags;
  for (const auto& [name, value] : settings.shared_values) flags["--" + name] = value;
  std::vector<std::string> paths = {settings.load};
  for (const Flag& flag : program.flags.all()) {
    const std::string& value = flags["--" + flag.name] = flag.get();
    for (const std::string_view word : words_of(value, ",")) paths.emplace_back(word);
  }
  compare_with_first(flags, ranks, remedy);

  // A checkpoint may be huge, and each rank reads only its part.
  Facts files;
  if (!settings.resume.empty()) {
    const CheckpointHeader header = read_checkpoint_header(settings.resume, program.about.name);
    std::string parameters = header.changes;
    for (const auto& parameter : header.parameters) parameters += ' ' + parameter.second;
    files["the file " + settings.resume] =
        fmt::format("step {} of {}, hash {:016x}, seed {},{}", header.step, header.steps,
                    header.state_hash, header.seed, parameters);
  }
  compare_files(paths, files, ranks);
}

void check_same_files_read(const Ranks& ranks, const std::set<std::string>& read,
                           const std::string& loaded) {
  std::vector<std::string> paths(read.begin(), read.end());
  std::erase(paths, loaded);
  if (ranks.several()) compare_files(paths, {}, ranks);
}

}  // namespace throng::detail
