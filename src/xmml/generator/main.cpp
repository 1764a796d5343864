// throng-xmml: turns a FLAME GPU 1 model into a Throng model.
#include <throng/core/error.hpp>
#include <throng/io/text.hpp>

#include "description.hpp"

#include <fmt/format.h>

#include <filesystem>

namespace throng::xmml::generator {
namespace {

constexpr const char* usage = R"(usage: throng-xmml XMLModelFile.xml -o FOLDER

Writes header.h, model.hpp and main.cpp to FOLDER. Compile main.cpp with Throng, and with FOLDER and
the model's folder on the include path; CMake's throng_add_xmml_model() does all of that.
)";

void generate(const std::vector<std::string>& words) {
  const bool folder_first = words.size() == 3 && words[0] == "-o";
  if (words.size() != 3 || (!folder_first && words[1] != "-o"))
    throw InputError(fmt::format("wrong arguments\n{}", usage));
  Description model = read_model(words[folder_first ? 2 : 0]);
  examine_sources(model);
  const std::filesystem::path folder = words[folder_first ? 1 : 2];
  std::error_code ignored;
  std::filesystem::create_directories(folder, ignored);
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
