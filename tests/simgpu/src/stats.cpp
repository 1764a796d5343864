#include "stats.hpp"

#include <algorithm>
#include <cstdio>
#include <map>
#include <vector>

namespace simgpu {
namespace {

struct Line {
  std::string name, mangled;
  u32 registers = 0;
  Counts counts;
};

constexpr std::pair<const char*, u64 Counts::*> kernel_fields[] = {
    {"launches", &Counts::launches},
    {"warp_instructions", &Counts::instructions},
    {"lane_instructions", &Counts::lane_instructions},
    {"global_requests", &Counts::global_requests},
    {"global_sectors", &Counts::global_sectors},
    {"global_bytes", &Counts::global_bytes},
    {"local_bytes", &Counts::local_bytes},
    {"atomics", &Counts::atomics},
    {"approximations", &Counts::approximations}};

constexpr std::pair<const char*, u64 RunCounts::*> run_fields[] = {
    {"synchronisations", &RunCounts::synchronisations},
    {"waits", &RunCounts::waits},
    {"copies", &RunCounts::copies},
    {"bytes_to_device", &RunCounts::bytes_to_device},
    {"bytes_to_host", &RunCounts::bytes_to_host},
    {"bytes_within_device", &RunCounts::bytes_within_device},
    {"memsets", &RunCounts::memsets},
    {"bytes_set", &RunCounts::bytes_set},
    {"allocations", &RunCounts::allocations}};

std::map<std::string, Line>& kernels() {
  static auto& all = *new std::map<std::string, Line>;
  return all;
}

double mean_lanes(const Counts& c) {
  return c.instructions ? double(c.lane_instructions) / c.instructions : 0;
}

void print(const Line& line) {
  const Counts& c = line.counts;
  std::fprintf(stderr, "%8lu %12lu %5.1f %10lu %11lu %12lu %11lu %9lu %4s  %s\n", c.launches,
               c.instructions, mean_lanes(c), c.global_requests, c.global_sectors, c.global_bytes,
               c.local_bytes, c.atomics,
               line.registers ? std::to_string(line.registers).c_str() : "", line.name.c_str());
}

void print_table(const std::vector<Line>& lines, const Line& total) {
  std::fprintf(stderr,
               "simgpu: counts on PTX, not times\n%8s %12s %5s %10s %11s %12s %11s %9s %s\n",
               "launches", "warp instr", "lanes", "requests", "sectors", "bytes asked",
               "local bytes", "atomics", "regs  kernel");
  for (const Line& line : lines) print(line);
  print(total);
  const RunCounts& r = run_counts();
  std::fprintf(stderr,
               "host synchronisations: %lu (%lu with work to wait for)\n"
               "copies: %lu (%lu bytes to the device, %lu to the host, %lu within the device)\n"
               "memsets: %lu (%lu bytes); allocations: %lu\n",
               r.synchronisations, r.waits, r.copies, r.bytes_to_device, r.bytes_to_host,
               r.bytes_within_device, r.memsets, r.bytes_set, r.allocations);
}

std::string json_of(const Counts& counts) {
  std::string text;
  for (const auto& [name, field] : kernel_fields)
    text += format("\"%s\": %lu, ", name, counts.*field);
  return text + format("\"mean_active_lanes\": %.3f", mean_lanes(counts));
}

void write_json(const std::vector<Line>& lines, const Line& total) {
  std::string text = "{\n";
  for (const auto& [name, field] : run_fields) {
    text += format("  \"%s\": %lu,\n", name, run_counts().*field);
  }
  text += "  \"total\": {" + json_of(total.counts) + "},\n  \"kernels\": [";
  for (const Line& line : lines) {
    text += format("%s\n    {\"name\": \"%s\", %s, \"registers\": %u, \"mangled\": \"%s\"}",
                   &line == lines.data() ? "" : ",", line.name.c_str(),
                   json_of(line.counts).c_str(), line.registers, line.mangled.c_str());
  }
  text += "\n  ]\n}\n";
  std::FILE* file = std::fopen(settings().stats_json.c_str(), "w");
  if (!file || std::fputs(text.c_str(), file) < 0 || std::fclose(file) != 0) {
    fail("cannot write " + settings().stats_json);
  }
}

}  // namespace

Counts& counts_of(std::string_view mangled_name, u32 registers) {
  const std::string key(mangled_name);
  return kernels().try_emplace(key, Line{short_name(key), key, registers, {}}).first->second.counts;
}

RunCounts& run_counts() {
  static RunCounts counts;
  return counts;
}

void report_stats() {
  std::vector<Line> lines;
  Line total{"total"};
  for (const auto& [key, line] : kernels()) {
    if (line.counts.launches > 0) lines.push_back(line);
    for (const auto& [name, field] : kernel_fields) total.counts.*field += line.counts.*field;
  }
  std::ranges::stable_sort(lines, std::greater{},
                           [](const Line& line) { return line.counts.instructions; });
  std::fflush(stdout);
  if (settings().print_stats) print_table(lines, total);
  if (!settings().stats_json.empty()) write_json(lines, total);
}

}  // namespace simgpu
