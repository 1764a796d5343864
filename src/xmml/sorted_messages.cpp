#include <throng/xmml/inbox.hpp>

#include "agent_kernels.hpp"

namespace throng::detail {

/// The bin of the message in a row.
struct BinOfMessage {
  xmml::Bins bins;
  AnyNumber x, y, z;

  THRONG_FUNCTION std::uint32_t operator()(Index row) const {
    const auto bin = [&](int axis, double at) {
      return bins.wrapped(axis, bins.along(axis, static_cast<float>(at)));
    };
    return (bin(2, z(row)) * bins.counts.y + bin(1, y(row))) * bins.counts.x + bin(0, x(row));
  }
};

/// Where each bin begins among the sorted messages.
struct StartOfBin {
  Lookup bins;
  THRONG_FUNCTION Index operator()(Index bin) const { return bins.first_from(bin); }
};

/// Sorts the messages of each bin by id.
struct OrderBinById {
  View<const Index> starts, by_bin;
  View<const Id> ids;
  View<Index> rows;

  template <class Traits>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Chunk bins) const {
    for (Index i = starts(bins.begin); i < starts(bins.end); ++i) rows(i) = by_bin(i);
    for (Index bin = bins.begin; bin < bins.end; ++bin)
      heap_sort(rows.data() + starts(bin), starts(bin + 1) - starts(bin),
                [&](Index a, Index b) { return ids(a) < ids(b); });
  }
};

/// Copies one coordinate of the messages in their sorted order, with zeros after it.
struct CopyCoordinate {
  AnyNumber coordinate;
  View<const Index> rows;
  View<float> to;
  Index first;
  THRONG_FUNCTION void operator()(Index i) const {
    to(first + i) =
        i < static_cast<Index>(rows.size()) ? static_cast<float>(coordinate(rows(i))) : 0;
  }
};

/// The entries of a list of rows.
struct RowAt {
  View<const Index> rows;
  THRONG_FUNCTION Index operator()(Index i) const { return rows(i); }
};

SortedMessages::SortedMessages(const Executor& executor, std::optional<xmml::Bins> bins,
                               std::array<int, 3> position)
    : bins_(bins),
      position_(position),
      key_index_(executor),
      rows_(executor, "throng::xmml::rows"),
      starts_(executor, "throng::xmml::bins"),
      positions_(executor, "throng::xmml::positions") {}

void SortedMessages::sort(const ColumnStore& messages, ColumnStore& senders) {
  rows_.resize_with_headroom(messages.size());
  if (!bins_) {
    key_index_.sort(messages.size(), WordOfRow{messages.front(), 0, {}});
    rows_.generate(RowAt{key_index_.rows()});
    return;
  }
  const auto axis = [&](int i) {
    return AnyNumber(messages, messages.columns()[1 + position_[i]]);
  };
  key_index_.sort(messages.size(), BinOfMessage{*bins_, axis(0), axis(1), axis(2)});
  key_index_.index();
  const Index bins = bins_->counts.x * bins_->counts.y * bins_->counts.z;
  starts_.resize(bins + 1);
  starts_.generate(StartOfBin{key_index_.lookup()});
  for_each_chunk(messages.executor(), "throng::xmml::order_bins",
                 chunks_of(messages.executor(), bins),
                 OrderBinById{starts_.view(), key_index_.rows(), messages.ids(messages.front()),
                              rows_.view()});
  if (constexpr Index most = max_index / 3 - ColumnStore::padding; messages.size() > most)
    throw Error("a spatially partitioned list holds at most " + std::to_string(most) + " messages");
  const Index stride = messages.size() + ColumnStore::padding;
  positions_.resize_with_headroom(bins_->radius > 0 ? 3 * stride : 0);
  for (int i = 0; bins_->radius > 0 && i < 3; ++i)
    for_each(messages.executor(), "throng::xmml::positions", stride,
             CopyCoordinate{axis(i), rows_.view(), positions_.view(), i * stride});
  // They are likely to read near where they sent, and then find those messages in the cache.
  if (senders.size() == messages.size()) senders.reorder(rows_.view());
}

}  // namespace throng::detail
