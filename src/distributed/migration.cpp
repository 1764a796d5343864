#include "migration.hpp"

#include "agents/row_copies.hpp"

namespace throng::detail {

/// Between columns and records, in which a row's numbers lie end to end.
template <bool Packs>
struct CopyRecords {
  ColumnBlock block;
  View<const int> widths;
  RowList rows;
  std::conditional_t<Packs, char*, const char*> records;
  std::int64_t record_bytes;

  template <class T>
  THRONG_FUNCTION void copy(Chunk chunk, int offset) const {
    for (Index i = chunk.begin; i < chunk.end; ++i) {
      if constexpr (Packs) {
        memcpy(records + i * record_bytes + offset, &block.at<T>(offset, rows[i]), sizeof(T));
      } else {
        memcpy(&block.at<T>(offset, rows[i]), records + i * record_bytes + offset, sizeof(T));
      }
    }
  }

  template <class Traits>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Chunk chunk) const {
    for_each_column(widths, [&](auto word, int offset) { copy<decltype(word)>(chunk, offset); });
  }
};

/// Gives no_id to the rows of the agents that leave.
struct VacateRows {
  ColumnBlock block;
  View<const Index> rows;
  THRONG_FUNCTION void operator()(Index i) const { block.at<Id>(0, rows(i)) = no_id; }
};

/// With little headroom: a rank's share wanders far less than a population that breeds.
static void make_room(ColumnStore& store, Index more) {
  const std::int64_t size = std::int64_t{store.size()} + more;
  if (size > store.capacity()) store.reserve(size + min<std::int64_t>(size / 4, size / 256 + 4096));
}

void Migration::pack(const ColumnStore& from) {
  auto* records = static_cast<char*>(distributor_.send_buffer(from.row_bytes()));
  const RowList rows{distributor_.items()};
  const CopyRecords<true> copy{from.front(), from.widths(), rows, records, from.row_bytes()};
  for_each_chunk(from.executor(), "throng::migration::pack",
                 chunks_of(from.executor(), distributor_.leaving()), copy);
}

void Migration::unpack(ColumnStore& to) {
  const auto* records = static_cast<const char*>(distributor_.exchange());
  const Index first = to.size();
  to.resize(std::int64_t{first} + distributor_.arriving());
  for_each_chunk(to.executor(), "throng::migration::unpack",
                 chunks_of(to.executor(), distributor_.arriving()),
                 CopyRecords<false>{to.front(), to.widths(), {{}, first}, records, to.row_bytes()});
}

void Migration::move(ColumnStore& store) {
  const Index leaving = distributor_.leaving();
  make_room(store, distributor_.arriving() - leaving);
  pack(store);
  if (leaving > 0) {
    for_each(store.executor(), "throng::migration::vacate", leaving,
             VacateRows{store.front(), distributor_.items()});
    close_gaps(store);
  }
  unpack(store);
  // After set-up or a new cut most agents move, and their buffers would stay for ever.
  if (max(leaving, distributor_.arriving()) > max(1 << 16, store.size() / 4)) {
    *this = Migration(store.executor());
    return_free_memory();
  }
}

void Migration::copy(const ColumnStore& from, ColumnStore& to) {
  make_room(to, distributor_.arriving());
  pack(from);
  unpack(to);
}

}  // namespace throng::detail
