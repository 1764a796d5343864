#include "column_choice.hpp"

#include <throng/core/detail/warning.hpp>
#include <throng/core/error.hpp>

#include "io/text/text_file.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace throng::detail {
namespace {

std::string first_few(std::vector<std::string> names) {
  constexpr std::size_t most = 12;
  const char* more = names.size() > most ? " and more" : "";
  names.resize(std::min(names.size(), most));
  return fmt::format("{}{}", fmt::join(names, ", "), more);
}

bool sounds_like_id(const std::string& heading) {
  const std::string key = column_key(heading);
  return key == "who" || key.ends_with("_id") || key.ends_with(" id") || key == "agentid" ||
         heading.ends_with("ID") || heading.ends_with("Id");
}

}  // namespace

std::string column_key(std::string_view heading) {
  if (heading.starts_with('#')) heading.remove_prefix(1);
  return lower_case(trimmed(heading));
}

std::string prefix_of_components(const std::string& key) {
  if (key == "pos" || key == "position" || key == "location") return "";
  if (key == "velocity") return "v";
  return key.size() == 1 ? key : key + '_';
}

ColumnChoice::ColumnChoice(const std::vector<std::string>& renames) {
  for (const std::string& rename : renames) {
    const std::size_t equals = rename.rfind('=');
    if (equals == std::string::npos || equals == 0 ||
        !renames_
             .emplace(column_key(rename.substr(0, equals)), column_key(rename.substr(equals + 1)))
             .second)
      throw InputError(fmt::format(
          "--columns has '{}'; it takes THE_FILES_NAME=THE_MODELS_NAME, once for each column",
          excerpt(rename)));
  }
}

std::string ColumnChoice::key_of(std::string_view heading) const {
  std::string key = column_key(heading);
  if (const auto renamed = renames_.find(key); renamed != renames_.end()) return renamed->second;
  const bool is_displaced = std::any_of(renames_.begin(), renames_.end(),
                                        [&](const auto& each) { return each.second == key; });
  return is_displaced ? "" : key;
}

void ColumnChoice::note(std::string_view heading, bool used) {
  constexpr std::size_t most_noted = 10000;
  for (auto& [known, was_used] : uses_) {
    if (known != heading) continue;
    was_used = was_used || used;
    return;
  }
  if (uses_.size() < most_noted) uses_.emplace_back(heading, used);
}

void ColumnChoice::note_used(const std::string& key) {
  for (auto& [heading, used] : uses_) used = used || key_of(heading) == key;
}

void ColumnChoice::check_renames(const std::string& path) const {
  for (const auto& rename : renames_) {
    const auto found = std::find_if(uses_.begin(), uses_.end(), [&](const auto& use) {
      return column_key(use.first) == rename.first;
    });
    if (found == uses_.end())
      throw InputError(
          fmt::format("--columns: {} has no column '{}'; the file's name comes first, as in fx=vx",
                      path, excerpt(rename.first)));
    if (!found->second && !rename.second.empty())
      throw InputError(
          fmt::format("--columns: this model reads no column '{}'", excerpt(rename.second)));
  }
}

std::vector<std::string> ColumnChoice::ignored() const {
  std::vector<std::string> headings;
  for (const auto& [heading, used] : uses_) {
    // The last is pandas's name for an index that has been through a file.
    const std::string key = key_of(heading);
    if (!used && !key.empty() && !key.starts_with("unnamed: "))
      headings.push_back(excerpt(heading));
  }
  return headings;
}

void ColumnChoice::warn_of_misnamed(const std::string& path, std::vector<std::string> missing,
                                    const char* advice) const {
  const std::vector<std::string> unused = ignored();
  // Numbering by row is the usual thing, and no default.
  if (std::none_of(unused.begin(), unused.end(), sounds_like_id)) std::erase(missing, "id");
  if (!missing.empty() && !unused.empty())
    warn(fmt::format("{}: not found, and so left at their defaults: {}. Ignored: {}. {}", path,
                     first_few(missing), first_few(unused), advice));
}

}  // namespace throng::detail
