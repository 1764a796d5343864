#pragma once

#include <cstdint>
#include <fstream>
#include <map>
#include <string>

namespace throng::detail {

/// The results of a sweep so far, each written as it comes, so that not even a kill loses any.
class Journal {
 public:
  /// Takes up the file if there is one. Throws InputError if it has another signature.
  Journal(std::string path, const std::string& signature);

  const std::map<std::int64_t, std::string>& results() const { return results_; }
  /// `result` is one line.
  void add(std::int64_t run, const std::string& result);
  void remove();

 private:
  std::string path_;
  std::map<std::int64_t, std::string> results_;
  std::ofstream file_;
};

}  // namespace throng::detail
