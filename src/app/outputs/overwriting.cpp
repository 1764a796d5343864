#include "overwriting.hpp"

#include "files.hpp"
#include "io/text/xml_file.hpp"

#include <fmt/format.h>

#include <filesystem>

namespace throng::detail {
namespace {

/// Frames are called STEM_000123.EXTENSION. Those of a .pvd may have a part's name after the STEM.
void check_series(std::string_view flag, const std::string& path, const std::string& extension,
                  const std::vector<std::string>& taken) {
  namespace fs = std::filesystem;
  for (const std::string& other : taken) {
    std::error_code unreadable;
    const std::string stem = fs::weakly_canonical(other, unreadable).stem();
    const std::string number = stem.substr(stem.rfind('_') + 1);
    if (path.empty() || number.size() < 6 ||
        number.find_first_not_of("0123456789") != std::string::npos)
      continue;
    fs::path frame = path;
    const bool is_part =
        extension_of(path) == ".pvd" && stem.starts_with(frame.stem().string() + '_');
    frame.replace_filename(is_part
                               ? stem + extension
                               : fmt::format("{}_{}{}", frame.stem().string(), number, extension));
    check_not_taken(flag, frame, {other});
  }
}

}  // namespace

std::vector<std::string> named_files(const Flags& model_flags, const Settings& settings) {
  std::vector<std::string> paths = {settings.config};
  for (const Flag& flag : model_flags.all()) {
    const std::string text = flag.get();
    if (flag.accepts == "TEXT") paths.push_back(text);
    if (flag.kind != Flag::Kind::list) continue;
    for (const std::string_view word : words_of(text, ",")) paths.emplace_back(word);
  }
  return paths;
}

std::vector<std::string> files_in_use(const Session& session) {
  std::vector<std::string> paths = named_files(session.program().flags, session.settings());
  for (const auto* noted : {&session.inputs().read, &session.inputs().written}) {
    std::copy_if(noted->begin(), noted->end(), std::back_inserter(paths),
                 [&](const std::string& path) { return path != session.settings().load; });
  }
  return paths;
}

void check_not_taken(std::string_view flag, const std::string& path,
                     const std::vector<std::string>& taken) {
  for (const std::string& other : taken) {
    if (is_same_file(path, other))
      throw InputError(fmt::format(
          "{} {} would overwrite an input or another output of this run; choose another name", flag,
          path));
  }
}

void check_no_overwriting(const Settings& settings, std::vector<std::string> taken) {
  for (const std::string& path : settings.save) {
    check_not_taken("--save", path, taken);
    // A picture cannot be loaded as the state that it shows.
    if (extension_of(path) == ".png") check_not_taken("--save", path, {settings.load});
  }
  taken.push_back(settings.load);
  check_series("--frames", settings.frames, extension_of(settings.frames), taken);
  for (const std::string& path : settings.save) {
    if (extension_of(path) != ".pvd") continue;
    for (const char* extension : {".vtp", ".vti"}) check_series("--save", path, extension, taken);
  }
  taken.insert(taken.end(), settings.save.begin(), settings.save.end());
  for (const auto& [flag, path] : std::vector{std::pair{"--log", settings.log},
                                              {"--track", settings.track},
                                              {"--save-links", settings.save_links},
                                              {"--record", settings.record},
                                              {"--checkpoint", settings.checkpoint}}) {
    check_not_taken(flag, path, taken);
    taken.push_back(path);
  }
}

}  // namespace throng::detail
