// FLAME GPU's message lists. M is the struct that agent functions read, and they get pointers to
// it.
#pragma once

#include <throng/core/compact.hpp>
#include <throng/messages/messages.hpp>

namespace throng::xmml {

/// The bins of a spatial list, as FLAME GPU lays them out. What is beyond one side counts as being
/// at the other.
struct Bins {
  Vec3f low, span;
  Vec<Index, 3> counts;
  /// If it is not 0, messages that are further away are skipped.
  float radius = 0;

  THRONG_FUNCTION Index along(int axis, float position) const {
    const float bin =
        math::floor((position - low[axis]) * static_cast<float>(counts[axis]) / span[axis]);
    return bin >= static_cast<float>(counts[axis]) ? counts[axis]
           : bin >= 0                              ? static_cast<Index>(bin)
                                                   : -1;
  }
  THRONG_FUNCTION Index wrapped(int axis, Index bin) const {
    return bin < 0 ? counts[axis] - 1 : bin >= counts[axis] ? 0 : bin;
  }
};

}  // namespace throng::xmml

namespace throng::detail {

/// Messages as an array of structs, by bin and then by id.
class SortedMessages {
 public:
  /// `position` names the columns of x, y and z; without bins, there is only one.
  SortedMessages(const Executor& executor, std::optional<xmml::Bins> bins,
                 std::array<int, 3> position);

  /// Also puts `senders` into the same order, if there is one message for each.
  void sort(const ColumnStore& messages, ColumnStore& senders);
  View<const Index> rows() const { return rows_.view(); }
  View<const Index> starts() const { return starts_.view(); }
  /// For bins with a radius: all x, all y and all z, each followed by room for a vector.
  View<const float> positions() const { return positions_.view(); }
  const std::optional<xmml::Bins>& bins() const { return bins_; }

 private:
  std::optional<xmml::Bins> bins_;
  std::array<int, 3> position_;
  KeyIndex key_index_;
  Array<Index> rows_, starts_;
  Array<float> positions_;
};

/// The i-th message in the order of the bins.
template <class Stored>
struct MessageOfRow {
  Rows<const Stored> messages;
  View<const Index> rows;
  THRONG_FUNCTION Stored operator()(Index i) const { return messages[rows(i)]; }
};

}  // namespace throng::detail

namespace throng::xmml {

/// What add_..._message() and add_..._agent() write to. A second call replaces the first.
template <class Stored>
struct Output {
  Stored value;
  bool written = false;

  THRONG_FUNCTION void write(const Stored& given) {
    value = given;
    written = true;
  }
};

/// One agent's way through all messages, or through those of the 27 bins around a point.
template <class M>
class Reader {
 public:
  THRONG_FUNCTION Reader() {}  // NOLINT(modernize-use-equals-default): that would clear the runs
  THRONG_FUNCTION Reader(M* messages, Index size, const Index* starts, const float* positions,
                         const Bins& bins)
      : messages_(messages), size_(size), starts_(starts), positions_(positions), bins_(bins) {}

  THRONG_FUNCTION M* first() {
    runs_ = 0;
    add_run(0, size_);
    return begin_runs();
  }

  THRONG_FUNCTION M* first(float x, float y, float z) {
    runs_ = 0;
    point_ = {x, y, z};
    Index near[3][3], sizes[3];
    for (int axis = 0; size_ > 0 && axis < 3; ++axis) {
      const Index own = bins_.along(axis, point_[axis]);
      sizes[axis] = 0;
      for (Index bin = own - 1; bin <= own + 1; ++bin) {
        // Where there are few bins, none is visited twice.
        const Index wrapped = bins_.wrapped(axis, bin);
        const bool seen = (sizes[axis] > 0 && near[axis][0] == wrapped) ||
                          (sizes[axis] > 1 && near[axis][1] == wrapped);
        if (!seen) near[axis][sizes[axis]++] = wrapped;
      }
    }
    for (Index k = 0; size_ > 0 && k < sizes[2]; ++k) {
      for (Index j = 0; j < sizes[1]; ++j) {
        const Index* row = starts_ + (near[2][k] * bins_.counts.y + near[1][j]) * bins_.counts.x;
        if (sizes[0] == 3 && near[0][2] == near[0][0] + 2) {
          add_run(row[near[0][0]], row[near[0][2] + 1]);
          continue;
        }
        for (Index i = 0; i < sizes[0]; ++i) add_run(row[near[0][i]], row[near[0][i] + 1]);
      }
    }
    return begin_runs();
  }

  THRONG_FUNCTION M* next(M* /*current*/) {
    return copy_of(++current_ != end_ ? current_ : next_run());
  }

 private:
  /// An agent may change the message that it reads, as in FLAME GPU, and no other sees that.
  THRONG_FUNCTION M* copy_of(M* message) {
    if (message == nullptr) return nullptr;
    current_ = message;
    copy_ = *message;
    return &copy_;
  }

  THRONG_FUNCTION void add_run(Index begin, Index end) {
    begins_[runs_] = begin;
    ends_[runs_] = end;
    runs_ += begin < end ? 1 : 0;
  }

  THRONG_FUNCTION M* begin_runs() {
    run_ = found_ = taken_ = 0;
    return copy_of(next_run());
  }

  /// Lists more of the messages within the radius, 16 candidates at a time.
  THRONG_FUNCTION void find_more() {
    const std::int64_t stride = std::int64_t{size_} + detail::ColumnStore::padding;
    const float limit = bins_.radius * bins_.radius * 1.0001F;
    const Vec3f point = point_;
    int found = 0, run = run_;
    for (; run < runs_ && found + 16 <= most_found;
         run += (begins_[run] += 16) >= ends_[run] ? 1 : 0) {
      const float* at = positions_ + begins_[run];
      const std::uint32_t near = detail::bits_where([&](std::int64_t i) {
        const Vec3f offset = Vec3f{at[i], at[stride + i], at[2 * stride + i]} - point;
        return dot(offset, offset) <= limit;
      });
      found += detail::list_bits(near & ((1U << min(ends_[run] - begins_[run], 16)) - 1),
                                 begins_[run], near_ + found);
    }
    run_ = run;
    found_ = found;
    taken_ = 0;
  }

  THRONG_FUNCTION M* next_run() {
    if (bins_.radius > 0) {
      if (taken_ == found_) find_more();
      if (taken_ == found_) return nullptr;
      end_ = messages_ + near_[taken_++] + 1;
      return end_ - 1;
    }
    if (run_ >= runs_) return nullptr;
    end_ = messages_ + ends_[run_];
    return messages_ + begins_[run_++];
  }

  M* messages_ = nullptr;
  Index size_ = 0;
  const Index* starts_ = nullptr;
  const float* positions_ = nullptr;
  Bins bins_;
  Vec3f point_;
  M *current_ = nullptr, *end_ = nullptr;
  M copy_;
  static constexpr int most_found = 96;
  int runs_ = 0, run_ = 0, found_ = 0, taken_ = 0;
  Index begins_[27], ends_[27], near_[most_found];
};

/// What a kernel needs to make Readers.
template <class M>
struct Post {
  M* messages;
  Index size;
  const Index* starts;
  const float* positions;
  Bins bins;

  THRONG_FUNCTION Reader<M> reader() const { return {messages, size, starts, positions, bins}; }
};

/// A list without partitioning, or with spatial partitioning. Stored has M's numbers as fields.
template <class Stored, class M>
class Inbox {
  static_assert(sizeof(Stored) == sizeof(M));

 public:
  /// `position` has the places of x, y and z among the fields.
  explicit Inbox(Simulation& simulation, std::optional<Bins> bins = {},
                 std::array<int, 3> position = {})
      : list_(simulation),
        sorted_(simulation.executor(), bins, position),
        structs_(simulation.executor(), "throng::xmml::messages") {}

  /// The target of the pass that sends.
  Messages<Stored>& list() { return list_; }

  /// Call it after that pass.
  template <class A>
  void sent_by(Population<A>& senders) {
    const Population<Stored>& all = list_.all();
    sorted_.sort(all.store(), senders.store());
    structs_.resize_with_headroom(all.size());
    structs_.generate(detail::MessageOfRow<Stored>{all.rows(), sorted_.rows()});
  }

  Post<M> post() {
    return {reinterpret_cast<M*>(structs_.view().data()), list_.size(), sorted_.starts().data(),
            sorted_.positions().data(), sorted_.bins().value_or(Bins{})};
  }

 private:
  Messages<Stored> list_;
  detail::SortedMessages sorted_;
  Array<Stored> structs_;
};

}  // namespace throng::xmml
