// While a structure is kept, a CPU records the candidates of each chunk of seers, and later passes
// play them back.
#pragma once

#include <throng/core/launch.hpp>

namespace throng::detail {

/// The recordings of all chunks. Both are empty if the structure is not kept.
struct KeptLists {
  /// A chunk has those in proportion to its seers, and searches anew for what does not fit.
  View<Index> words;
  /// For each chunk: how it has grouped and listed, or 0 if it has not been recorded.
  View<Index> forms;

  THRONG_FUNCTION static std::int64_t words_for(std::int64_t seers) { return seers * 9 / 4; }
};

/// One chunk's recording. A group is a header, and then an entry for each 16 stored agents among
/// whom it has candidates: how far they are from those before, and a bit for each.
class Tape {
 public:
  /// It plays if the chunk has been recorded in this form, and else records.
  THRONG_FUNCTION void open(const KeptLists& lists, Chunk chunk, Index form) {
    if (lists.forms.size() == 0) return;
    at_ = lists.words.data() + KeptLists::words_for(chunk.begin);
    end_ = lists.words.data() + KeptLists::words_for(chunk.end);
    plays_ = lists.forms(chunk.index) == form;
    lists.forms(chunk.index) = form;
    if (!plays_) *at_ = 0;
  }

  /// Goes to the group from `first` on, and returns whether it can be played.
  THRONG_FUNCTION bool play_group(Index first, int& seers, bool& wraps) {
    row_ = first;
    if (!plays_) return false;
    if (*at_ == 0) return *this = {}, false;
    seers = *at_ & 31;
    wraps = (*at_ & 32) != 0;
    left_ = *at_++ >> 6;
    return true;
  }

  THRONG_FUNCTION bool plays() const { return plays_; }

  /// False at the end of the group.
  THRONG_FUNCTION bool play(Index& row, std::uint32_t& bits) {
    if (left_ == 0) return false;
    --left_;
    row = row_ += *at_ >> 16;
    bits = *at_++ & 0xFFFF;
    return true;
  }

  THRONG_FUNCTION void record(Index row, std::uint32_t bits) {
    if (at_ == nullptr) return;
    // An entry without bits is written too, which spares a branch, and the next one replaces it.
    row = bits != 0 ? row : row_;
    constexpr Index furthest = INT16_MAX;
    while (row - row_ > furthest || row_ - row > furthest) [[unlikely]] {
        const Index leap = row > row_ ? furthest : -furthest;
        if (!write(leap, 0, 1)) return;
        row_ += leap;
      }
    if (write(row - row_, bits, bits != 0 ? 1 : 0)) row_ = row;
  }

  /// Until then, its header says that the recording ends before it.
  THRONG_FUNCTION void end_group(int seers, bool wraps) {
    if (at_ == nullptr || !write(0, 0, 0)) return;
    *at_ = left_ << 6 | (wraps ? 32 : 0) | seers;
    at_ += left_ + 1;
    left_ = 0;
  }

 private:
  THRONG_FUNCTION bool write(Index leap, std::uint32_t bits, int advance) {
    if (left_ + 1 >= end_ - at_) return *this = {}, false;
    at_[left_ + 1] = leap * 65536 + static_cast<Index>(bits);
    left_ += advance;
    return true;
  }

  Index *at_ = nullptr, *end_ = nullptr;
  /// The row of the last entry, and the group's entries that are left to play, or are recorded.
  Index row_ = 0, left_ = 0;
  bool plays_ = false;
};

}  // namespace throng::detail
