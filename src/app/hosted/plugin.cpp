#include "plugin.hpp"

#include "app/program_catcher.hpp"

#include <dlfcn.h>
#include <fmt/format.h>

namespace throng::detail {

namespace {

std::optional<Program> caught_program;

/// Thrown through main(), so that nothing after its call of run() happens.
struct ProgramCaught {};

}  // namespace

void* entry_of_plugin(const std::string& path, const char* name) {
  void* plugin = dlopen(path.c_str(), RTLD_NOW | RTLD_LOCAL);
  void* entry = plugin != nullptr ? dlsym(plugin, name) : nullptr;
  if (entry == nullptr) throw InputError(fmt::format("cannot load the model: {}", dlerror()));
  return entry;
}

Program program_in_plugin(const std::string& path) {
  void* entry = entry_of_plugin(path, "main");
  caught_program.reset();
  program_catcher = [](const Program& program) {
    caught_program.emplace(program);
    throw ProgramCaught{};
  };
  std::string name = "throng";
  char* arguments[] = {name.data(), nullptr};
  try {
    reinterpret_cast<int (*)(int, char**)>(entry)(1, arguments);
  } catch (const ProgramCaught&) {
    // As planned.
  }
  if (!caught_program)
    throw InputError("the model's main() has returned without calling throng::run");
  return *caught_program;
}

}  // namespace throng::detail
