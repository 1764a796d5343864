// throng-xmml: turns a FLAME GPU 1 model into a Throng model.
#include <throng/core/error.hpp>
#include <throng/io/text.hpp>

#include "description.hpp"
#include "io/text/text_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

namespace throng::xmml::generator {
namespace {

constexpr const char* usage = R"(usage: throng-xmml XMLModelFile.xml -o FOLDER

Writes header.h, model.hpp, main.cpp and copies of the function files to FOLDER. Compile main.cpp with
Throng, and with FOLDER and the model's folder on the include path; CMake's throng_add_xmml_model()
does all of that.
)";

/// With a backslash before each of `special`, and no line end.
std::string escaped(const std::string& path, std::string_view special) {
  std::string text;
  for (const char letter : path) {
    if (special.find(letter) != std::string_view::npos) text += '\\';
    text += letter == '\n' ? ' ' : letter;
  }
  return text;
}

/// The compiler's messages name the originals, and main.d tells the build that it depends on them.
void write_sources(const Description& model, const std::filesystem::path& folder) {
  std::string rule = escaped(folder / "main.cpp", " #") + ':';
  for (const std::string& source : model.sources) {
    rule += ' ' + escaped(source, " #");
    const std::optional<std::string> copy = copy_of(model, source);
    if (!copy) continue;
    if (std::count(model.sources.begin(), model.sources.end(),
                   std::filesystem::absolute(folder / *copy).lexically_normal()) > 0)
      throw InputError(fmt::format(
          "the copy of {} would replace one of the model's files; choose another folder", source));
    std::error_code ignored;
    std::filesystem::create_directories((folder / *copy).parent_path(), ignored);
    write_text(folder / *copy, fmt::format("#line 1 \"{}\"\n{}", escaped(source, "\"\\"),
                                           mend_source(detail::read_text(source))));
  }
  write_text(folder / "main.d", rule + '\n');
}

void generate(const std::vector<std::string>& words) {
  const bool folder_first = words.size() == 3 && words[0] == "-o";
  if (words.size() != 3 || (!folder_first && words[1] != "-o"))
    throw InputError(fmt::format("wrong arguments\n{}", usage));
  Description model = read_model(words[folder_first ? 2 : 0]);
  examine_sources(model);
  const std::filesystem::path folder = words[folder_first ? 1 : 2];
  std::error_code ignored;
  std::filesystem::create_directories(folder, ignored);
  write_sources(model, folder);
  write_text(folder / "header.h", write_header(model));
  write_text(folder / "model.hpp", write_model(model));
  write_text(folder / "main.cpp", write_main(model));
}

}  // namespace
}  // namespace throng::xmml::generator

int main(int argc, char** argv) {
  const std::vector<std::string> words(argv + 1, argv + argc);
  try {
    if (words.size() == 1 && (words[0] == "--help" || words[0] == "-h")) {
      fmt::print("{}", throng::xmml::generator::usage);
    } else {
      throng::xmml::generator::generate(words);
    }
    return 0;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "throng-xmml: error: %s\n", error.what());
    return dynamic_cast<const throng::InputError*>(&error) != nullptr ? 2 : 1;
  }
}
