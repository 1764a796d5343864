#pragma once

#include <throng/agents/detail/column_store.hpp>

namespace throng::detail {

/// A message list as the passes that send into it know it.
class MessageSink {
 public:
  /// Where a pass puts its messages: in a row for each sender, with no_id if it sends none.
  struct Opening {
    Index first_row;
    /// Added to senders' ids, which keeps them apart from those of earlier passes.
    Id id_offset;
  };

  virtual ~MessageSink() = default;

  /// At the start of a pass. Its name lasts as long as the program.
  virtual void note_sender(const std::string& pass) = 0;
  virtual void discard_opened() = 0;
  virtual Opening open(const ColumnStore& senders) = 0;
  /// Makes the rows opened since discard_opened() part of the list, unless the pass fails first.
  virtual void keep() = 0;
};

}  // namespace throng::detail
