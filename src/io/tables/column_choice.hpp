#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

namespace throng::detail {

/// In lower case. "# X" and "x" are one name: NumPy writes its header as a comment.
std::string column_key(std::string_view heading);

/// What the names of a vector's components start with: "" for pos, "v" for velocity, "goal_" for
/// goal.
std::string prefix_of_components(const std::string& key);

/// The user's names for the columns of a file of agents, and which of those columns have been used.
class ColumnChoice {
 public:
  /// Each is OLD=NEW, or OLD= to drop a column. Throws InputError on anything else.
  explicit ColumnChoice(const std::vector<std::string>& renames = {});

  /// The key by which the model knows a column; empty if it is dropped, or another takes its name.
  std::string key_of(std::string_view heading) const;
  void note(std::string_view heading, bool used);
  void note_used(const std::string& key);

  bool renames_any() const { return !renames_.empty(); }
  /// Throws InputError if a column that is renamed is not there, or is of no use under its new
  /// name.
  void check_renames(const std::string& path) const;
  /// The headings of those that have a name and have not been used.
  std::vector<std::string> ignored() const;
  /// Warns if wanted columns are `missing` while others are ignored, since those may be the same.
  void warn_of_misnamed(const std::string& path, std::vector<std::string> missing,
                        const char* advice) const;

 private:
  std::map<std::string, std::string> renames_;
  std::vector<std::pair<std::string, bool>> uses_;
};

}  // namespace throng::detail
