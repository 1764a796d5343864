#pragma once

#include <throng/agents/life.hpp>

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

  /// Makes room for so many messages of one pass besides each sender's first.
  void reserve_spill(std::int64_t messages);
  /// After all calls of open() for a pass. `list` is the store that those add rows to.
  SpillRows open_spill(const ColumnStore& list, const ColumnStore& senders);
  /// After the kernel: adds the spilled messages to those that are open. Throws Error if they had
  /// no room.
  void close_spill(ColumnStore& list, bool any, const std::string& pass);

 protected:
  std::int64_t reserved_spill() const { return reserved_; }
  /// The ids that the open messages have taken up. Spilled ones add to that, if ids matter.
  virtual std::int64_t* ids_taken() { return nullptr; }

 private:
  std::optional<ColumnStore> spilled_;
  std::optional<Array<std::uint32_t>> counts_;
  std::int64_t reserved_ = 0;
  Id id_stride_ = 0;
  bool may_have_counted_ = true;
};

}  // namespace throng::detail
