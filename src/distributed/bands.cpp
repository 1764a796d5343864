#include "bands.hpp"

#include <throng/space/detail/sites.hpp>
#include <throng/space/field.hpp>

#include "migration.hpp"

namespace throng::detail {

struct LeavesBand {
  CellOfRow cells;

  THRONG_FUNCTION bool may_go(Index row) const {
    const Index y = cells.site(row).y;
    return y >= 0 && y < cells.lattice.height() && !cells.lattice.owns(cells.lattice.cell({0, y}));
  }
  template <class Post>
  THRONG_FUNCTION void for_each_rank(Index row, const Post& post) const {
    post(cells.lattice.rank_of_row(cells.site(row).y));
  }
};

/// The items are the rank's own rows.
struct HoldersOfRow {
  Lattice lattice;
  Index top, rows, reach;
  int rank;

  THRONG_FUNCTION bool may_go(Index i) const { return i < reach || rows - i <= reach; }
  template <class Post>
  THRONG_FUNCTION void for_each_rank(Index i, const Post& post) const {
    for_each_band_near(lattice, top + i, reach, [&](Index other) {
      if (other != rank) post(other);
    });
  }
};

/// A record is a row's y, then its cells. Each element is a piece of one.
struct RowRecords {
  static constexpr Index piece = 256;

  Lattice lattice;
  char* cells;
  std::int64_t cell_bytes;

  THRONG_FUNCTION std::int64_t row_bytes() const { return cell_bytes * lattice.width(); }
  THRONG_FUNCTION std::int64_t record_bytes() const { return row_bytes() + sizeof(Index); }
  THRONG_FUNCTION Index pieces() const { return static_cast<Index>((row_bytes() - 1) / piece + 1); }
  THRONG_FUNCTION std::int64_t start(Index i) const { return std::int64_t{i % pieces()} * piece; }
  THRONG_FUNCTION std::size_t length(Index i) const {
    return min<std::int64_t>(piece, row_bytes() - start(i));
  }
  THRONG_FUNCTION char* in_field(Index y, Index i) const {
    return cells + lattice.cell({0, y}) * cell_bytes + start(i);
  }
};

struct PackRows {
  RowRecords rows;
  View<const Index> items;
  Index top;
  char* records;

  THRONG_FUNCTION void operator()(Index i) const {
    const Index y = top + items(i / rows.pieces());
    char* record = records + i / rows.pieces() * rows.record_bytes();
    if (rows.start(i) == 0) memcpy(record, &y, sizeof(y));
    memcpy(record + sizeof(y) + rows.start(i), rows.in_field(y, i), rows.length(i));
  }
};

struct UnpackRows {
  RowRecords rows;
  const char* records;

  THRONG_FUNCTION void operator()(Index i) const {
    const char* record = records + i / rows.pieces() * rows.record_bytes();
    Index y = 0;
    memcpy(&y, record, sizeof(y));
    memcpy(rows.in_field(y, i), record + sizeof(y) + rows.start(i), rows.length(i));
  }
};

void share_rows(const Executor& executor, const Lattice& lattice, void* cells,
                std::size_t cell_bytes, std::shared_ptr<Distributor>& distributor) {
  if (!distributor) distributor = std::make_shared<Distributor>(executor);
  const Share own = executor.ranks().share_of(lattice.height());
  const auto top = static_cast<Index>(own.first), count = static_cast<Index>(own.size);
  distributor->plan(count,
                    HoldersOfRow{lattice, top, count, lattice.reach(), executor.ranks().rank});
  const RowRecords rows{lattice, static_cast<char*>(cells), static_cast<std::int64_t>(cell_bytes)};
  for_each(executor, "throng::field::pack_rows", distributor->leaving() * rows.pieces(),
           PackRows{rows, distributor->items(), top,
                    static_cast<char*>(distributor->send_buffer(rows.record_bytes()))});
  for_each(executor, "throng::field::unpack_rows", distributor->arriving() * rows.pieces(),
           UnpackRows{rows, static_cast<const char*>(distributor->exchange())});
}

namespace {

struct BandMigration {
  Lattice band;
  std::shared_ptr<Migration> migration;

  void operator()(ColumnStore& store) const {
    const Column* x = store.find("pos");
    const auto numbers = std::count_if(store.columns().begin(), store.columns().end(),
                                       [](const Column& column) { return column.field == "pos"; });
    if (numbers != 2 || x->kind != NumberKind::signed_integer || x->bytes != sizeof(Index)) return;
    migration->distributor().plan(store.size(), LeavesBand{{store, band}});
    if (store.executor().ranks().sum(migration->distributor().leaving()) > 0)
      migration->move(store);
  }
};

}  // namespace

void settle_agents_on(const Lattice& band, Simulation& simulation) {
  const BandMigration* earlier = simulation.migration().target<BandMigration>();
  if (earlier != nullptr && earlier->band.height() != band.height())
    simulation.executor().ranks().require_one("a model with lattices of different heights");
  simulation.migration() = BandMigration{band, std::make_shared<Migration>(simulation.executor())};
}

}  // namespace throng::detail
