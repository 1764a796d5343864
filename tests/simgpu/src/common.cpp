#include "common.hpp"

#include <unistd.h>

#include <cstdarg>
#include <cstdio>
#include <cstdlib>
#include <cstring>

namespace simgpu {
namespace {

std::string text_setting(const char* name) {
  const char* value = std::getenv(name);
  return value ? value : "";
}

u64 number_setting(const char* name, u64 fallback) {
  const std::string text = text_setting(name);
  if (text.empty()) return fallback;
  if (text.find_first_not_of("0123456789") != text.npos) {
    fail(format("%s must be a whole number, not '%s'", name, text.c_str()));
  }
  return std::strtoull(text.c_str(), nullptr, 10);
}

Settings read_settings() {
  const u64 multiprocessors = number_setting("SIMGPU_MULTIPROCESSORS", 108);
  if (multiprocessors < 1 || multiprocessors > 1024) {
    fail("SIMGPU_MULTIPROCESSORS must be from 1 to 1024");
  }
  return {.print_stats = number_setting("SIMGPU_STATS", 0) != 0,
          .stats_json = text_setting("SIMGPU_STATS_JSON"),
          .ptx_folder = text_setting("SIMGPU_PTX_FOLDER"),
          .seed = number_setting("SIMGPU_SEED", 0),
          .multiprocessors = u32(multiprocessors),
          .devices = int(number_setting("SIMGPU_DEVICES", 1)),
          .capability = int(number_setting("SIMGPU_CAPABILITY", 80)),
          .device_log = text_setting("SIMGPU_DEVICE_LOG")};
}

u64 scramble(u64 x) {
  for (int round = 0; round < 3; ++round) x = (x ^ (x >> 31)) * 0x9e3779b97f4a7c15;
  return x ^ (x >> 32);
}

}  // namespace

const Settings& settings() {
  static const Settings& all = *new Settings(read_settings());  // outlives the program's statics
  return all;
}

std::string format(const char* pattern, ...) {
  va_list arguments;
  va_start(arguments, pattern);
  char* text = nullptr;
  const int length = vasprintf(&text, pattern, arguments);
  va_end(arguments);
  if (length < 0) fail("cannot format a message");
  std::string result(text, length);
  std::free(text);
  return result;
}

void fail(const std::string& message) {
  std::fflush(stdout);
  std::fprintf(stderr, "simgpu: error: %s\n", message.c_str());
  _exit(70);
}

u64 random_bits() {
  static u64 counter = scramble(settings().seed);
  return scramble(++counter);
}

void fill_with_rubbish(void* memory, u64 bytes) {
  u64 word = random_bits();
  auto* out = static_cast<u8*>(memory);
  for (u64 at = 0; at < bytes; at += 8, word += 0x9e3779b97f4a7c15) {
    const u64 rubbish = word | 0x0101010101010101;
    if (bytes - at >= 8) {
      std::memcpy(out + at, &rubbish, 8);
    } else {
      std::memcpy(out + at, &rubbish, bytes - at);
    }
  }
}

}  // namespace simgpu
