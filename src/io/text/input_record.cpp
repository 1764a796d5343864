#include "input_record.hpp"

#include <throng/core/error.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <utility>

namespace throng::detail {
namespace {

thread_local InputRecord* active_record = nullptr;

void note_path(const std::string& path, std::set<std::string>& own,
               const std::set<std::string>& others) {
  constexpr std::size_t most_noted = 1000;
  const auto is_path = [&](const std::string& other) { return is_same_file(path, other); };
  if (std::any_of(others.begin(), others.end(), is_path) &&
      std::count_if(active_record->named.begin(), active_record->named.end(), is_path) > 1)
    throw InputError(fmt::format(
        "{} is both an input and an output of this model; give the output another name", path));
  if (own.size() < most_noted) own.insert(path);
}

}  // namespace

RecordingInputs::RecordingInputs(InputRecord& record)
    : outer_(std::exchange(active_record, &record)) {}

RecordingInputs::~RecordingInputs() { active_record = outer_; }

InputRecord* input_record() { return active_record; }

void note_input(const std::string& path) {
  if (active_record != nullptr) note_path(path, active_record->read, active_record->written);
}

void note_output(const std::string& path) {
  if (active_record != nullptr) note_path(path, active_record->written, active_record->read);
}

bool is_same_file(const std::string& a, const std::string& b) {
  namespace fs = std::filesystem;
  std::error_code unreadable;
  if (a.empty() || b.empty()) return false;
  const fs::path whole = fs::weakly_canonical(fs::absolute(a), unreadable);
  return fs::equivalent(a, b, unreadable) ||
         (!whole.empty() && whole == fs::weakly_canonical(fs::absolute(b), unreadable));
}

}  // namespace throng::detail
