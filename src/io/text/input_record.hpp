#pragma once

#include <map>
#include <memory>
#include <set>
#include <string>
#include <vector>

namespace throng::detail {

/// Data that a host hands over in place of files, by names such as "<map>". given_table.hpp has
/// their format.
using GivenData = std::map<std::string, std::shared_ptr<const std::string>>;

/// What a model has been given, and what the readers have found while it was set up.
struct InputRecord {
  GivenData given;
  /// All texts on the command line that may name a file.
  std::vector<std::string> named;
  /// Files and given data; and the files that the model has announced with check_writable().
  std::set<std::string> read, written;
  /// The geometry of each map.
  std::set<std::string> maps;
  /// Whether links have been read, and the names of their vertices if those are not their ids.
  bool has_links = false;
  std::vector<std::string> vertex_names;
  /// Whether the rows of a table have been numbered, though they had labels.
  bool has_dropped_index = false;
};

/// While it lives, this thread's readers use and fill a record.
class RecordingInputs {
 public:
  explicit RecordingInputs(InputRecord& record);
  ~RecordingInputs();
  RecordingInputs(const RecordingInputs&) = delete;
  RecordingInputs& operator=(const RecordingInputs&) = delete;

 private:
  InputRecord* outer_;
};

/// Null outside a model's run.
InputRecord* input_record();

/// Both throw InputError if the model would write over a file that it reads, and two flags name
/// that file. With one flag, the model means to update it.
void note_input(const std::string& path);
void note_output(const std::string& path);

/// Whether a name is that of given data, and not of a file.
inline bool is_given(std::string_view name) {
  return name.starts_with('<') && name.find('>') != std::string_view::npos;
}

/// Through links too, and whether or not it exists yet.
bool is_same_file(const std::string& a, const std::string& b);

}  // namespace throng::detail
