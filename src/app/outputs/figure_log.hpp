#pragma once

#include "app/session.hpp"
#include "io/text/output_file.hpp"

#include <memory>

namespace throng::detail {

/// One row of figures for each step.
class FigureLog {
 public:
  /// A resumed run keeps the rows that the file has up to its step. Only the first rank writes.
  FigureLog(std::string path, const Session& session);

  void add_row();
  /// Makes the rows so far appear under the file's name. More may follow.
  void publish();

 private:
  void open(std::int64_t kept);

  const Session& session_;
  std::string path_, header_;
  std::unique_ptr<OutputFile> file_;
};

}  // namespace throng::detail
