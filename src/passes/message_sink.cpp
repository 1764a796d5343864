#include <throng/passes/detail/message_sink.hpp>

#include "agents/row_copies.hpp"

#include <fmt/format.h>

namespace throng::detail {

void MessageSink::reserve_spill(std::int64_t messages) {
  if (messages < 0 || messages > ColumnStore::most_rows)
    throw InputError(fmt::format("a list has room for 0 to {} messages, not {}",
                                 ColumnStore::most_rows, messages));
  reserved_ = messages;
}

SpillRows MessageSink::open_spill(const ColumnStore& list, const ColumnStore& senders) {
  if (!spilled_) spilled_.emplace(list.executor(), list.name(), list.columns()).never_clear();
  if (!counts_) counts_.emplace(list.executor(), "throng::messages::spilled", 2);
  if (std::exchange(may_have_counted_, true)) counts_->fill(0);
  // A kernel cannot take memory, so the room has to be there beforehand.
  const auto room = [&](std::int64_t count) {
    return clamp<std::int64_t>(3 * count + 1024, reserved_, ColumnStore::most_rows);
  };
  spilled_->resize(0);
  spilled_->reserve(room(senders.capacity()));
  spilled_->resize(room(senders.size()));
  const std::int64_t* ids = ids_taken();
  id_stride_ = ids != nullptr ? senders.next_id() : 0;
  const ColumnBlock block = spilled_->front();
  return {block.bytes.data(),
          block.stride,
          counts_->view().data(),
          static_cast<std::uint32_t>(spilled_->size()),
          ids != nullptr ? static_cast<Id>(*ids) : 0,
          id_stride_};
}

void MessageSink::close_spill(ColumnStore& list, bool any, const std::string& pass) {
  std::uint32_t counts[2] = {};
  if (any) counts_->read(0, counts);
  const auto [messages, most] = counts;
  may_have_counted_ = messages > 0;
  if (messages == 0) return;
  if (messages > static_cast<std::uint32_t>(spilled_->size()))
    throw Error(
        fmt::format("pass {0}: its agents sent {1} messages of {2} besides their first ones, and "
                    "there is room for "
                    "{3}; call reserve({1}) or more on the list",
                    pass, messages, list.name(), spilled_->size()));
  if (std::int64_t* ids = ids_taken();
      ids != nullptr && (*ids += std::int64_t{most} * id_stride_) - 1 > max_id)
    throw Error(
        fmt::format("pass {}: out of ids: an agent sent {} more messages of {}, and each takes up "
                    "its population's {} ids",
                    pass, most, list.name(), id_stride_));
  const Index first = list.size();
  list.resize(std::int64_t{first} + messages);
  move_rows(list, static_cast<Index>(messages), spilled_->front(), {}, {{}, first});
}

}  // namespace throng::detail
