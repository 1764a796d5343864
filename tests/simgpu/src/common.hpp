// What every part needs: short integer names, the settings, and the one way to stop.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace simgpu {

using u8 = std::uint8_t;
using u16 = std::uint16_t;
using u32 = std::uint32_t;
using u64 = std::uint64_t;
using i8 = std::int8_t;
using i16 = std::int16_t;
using i32 = std::int32_t;
using i64 = std::int64_t;

/// The limits of an sm_80 device.
namespace limits {
constexpr u32 threads_per_block = 1024;
constexpr u32 block[3] = {1024, 1024, 64};
constexpr u32 grid[3] = {0x7fffffff, 65535, 65535};
constexpr u32 threads_per_multiprocessor = 2048;
constexpr u32 blocks_per_multiprocessor = 32;
constexpr u32 registers = 65536;
constexpr u32 shared_bytes = 48 * 1024;
constexpr u32 shared_bytes_on_request = 163 * 1024;
constexpr u32 shared_bytes_per_multiprocessor = 164 * 1024;
constexpr u32 parameter_bytes = 32764;
constexpr u64 memory_bytes = u64{8} << 30;
}  // namespace limits

/// The SIMGPU_ environment variables; README.md describes them.
struct Settings {
  bool print_stats;
  std::string stats_json;
  std::string ptx_folder;
  u64 seed;  ///< 0 leaves everything in order
  u32 multiprocessors;
  int devices;
  int capability;  ///< as it is reported; the interpreter is the same
  std::string device_log;

  bool counting() const { return print_stats || !stats_json.empty(); }
};
const Settings& settings();

[[gnu::format(printf, 1, 2)]] std::string format(const char* pattern, ...);

/// Prints the message and ends the process with status 70.
[[noreturn]] void fail(const std::string& message);

/// The next number of the sequence that SIMGPU_SEED starts.
u64 random_bits();

/// Fills memory that nobody has written yet; no byte is zero.
void fill_with_rubbish(void* memory, u64 bytes);

constexpr u64 round_up(u64 value, u64 unit) { return (value + unit - 1) / unit * unit; }

}  // namespace simgpu
