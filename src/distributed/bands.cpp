#include "bands.hpp"

#include <throng/core/error.hpp>
#include <throng/distributed/seam/bands.hpp>
#include <throng/lattices/detail/sites.hpp>

#include "migration.hpp"

#include <fmt/format.h>

namespace throng::detail {

/// The route of agents whose cell is another rank's.
struct LeavesBand {
  LayerOfRow layer;

  THRONG_FUNCTION bool may_go(Index row) const {
    const AnyLattice& lattice = layer.lattice;
    const Index at = layer(row);
    return at >= 0 && at < lattice.layers() && !lattice.owns(lattice.start_of_layer(at));
  }
  template <class Post>
  THRONG_FUNCTION void for_each_rank(Index row, const Post& post) const {
    post(layer.lattice.rank_of_row(layer(row)));
  }
};

/// The items are the rank's own rows.
struct HoldersOfRow {
  AnyLattice lattice;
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

  AnyLattice lattice;
  char* cells;
  std::int64_t cell_bytes;

  THRONG_FUNCTION std::int64_t row_bytes() const { return cell_bytes * lattice.layer_cells(); }
  THRONG_FUNCTION std::int64_t record_bytes() const { return row_bytes() + sizeof(Index); }
  THRONG_FUNCTION Index pieces() const { return static_cast<Index>((row_bytes() - 1) / piece + 1); }
  THRONG_FUNCTION std::int64_t start(Index i) const { return std::int64_t{i % pieces()} * piece; }
  THRONG_FUNCTION std::size_t length(Index i) const {
    return min<std::int64_t>(piece, row_bytes() - start(i));
  }
  THRONG_FUNCTION char* in_field(Index y, Index i) const {
    return cells + lattice.start_of_layer(y) * cell_bytes + start(i);
  }
};

/// Copies pieces of a field's rows into records.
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

/// Copies pieces of records into a field's halo.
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

void Halo::exchange(const Executor& executor, const AnyLattice& lattice, void* cells,
                    std::size_t cell_bytes) {
  if (!executor.ranks().several()) return;
  if (!distributor_) distributor_ = std::make_shared<Distributor>(executor);
  const Share own = executor.ranks().share_of(lattice.layers());
  const auto top = static_cast<Index>(own.first), count = static_cast<Index>(own.size);
  distributor_->plan(count,
                     HoldersOfRow{lattice, top, count, lattice.reach(), executor.ranks().rank});
  const RowRecords rows{lattice, static_cast<char*>(cells), static_cast<std::int64_t>(cell_bytes)};
  for_each(executor, "throng::field::pack_rows", distributor_->leaving() * rows.pieces(),
           PackRows{rows, distributor_->items(), top,
                    static_cast<char*>(distributor_->send_buffer(rows.record_bytes()))});
  for_each(executor, "throng::field::unpack_rows", distributor_->arriving() * rows.pieces(),
           UnpackRows{rows, static_cast<const char*>(distributor_->exchange())});
}

/// The band of a simulation's lattice, and the buffers that take agents to theirs.
struct BandMigration {
  AnyLattice band;
  Migration migration;
};

bool follows_bands(Simulation& simulation, const ColumnStore& agents) {
  if (!simulation.band_migration()) return false;
  const Column* x = agents.find("pos");
  const auto numbers = std::count_if(agents.columns().begin(), agents.columns().end(),
                                     [](const Column& column) { return column.field == "pos"; });
  return numbers == simulation.band_migration()->band.dimensions() &&
         x->kind == NumberKind::signed_integer && x->bytes == sizeof(Index);
}

void migrate_to_bands(Simulation& simulation, ColumnStore& agents) {
  if (!follows_bands(simulation, agents)) return;
  auto& [band, migration] = *simulation.band_migration();
  migration.distributor().plan(agents.size(), LeavesBand{{agents, band}});
  if (agents.executor().ranks().sum(migration.distributor().leaving()) > 0) migration.move(agents);
}

}  // namespace throng::detail

namespace throng {

void AnyLattice::take_slab(Simulation& simulation, Index reach) {
  if (reach < 0) throw InputError("the reach of a lattice that is split cannot be negative");
  const detail::Ranks& ranks = simulation.executor().ranks();
  if (!ranks.several()) return;
  const detail::Share rows = ranks.share_of(layers_);
  const std::int64_t wanted = rows.size + 2 * std::int64_t{reach};
  const Index above = wanted < layers_ ? reach : 0;
  top_ = static_cast<Index>((rows.first - above + layers_) % layers_);
  held_ = static_cast<Index>(min<std::int64_t>(wanted, layers_)) * layer_;
  first_own_ = above * layer_;
  end_own_ = first_own_ + static_cast<Index>(rows.size) * layer_;
  ranks_ = ranks.count;
  reach_ = min(reach, layers_);
  std::shared_ptr<detail::BandMigration>& migration = simulation.band_migration();
  if (migration &&
      (migration->band.layers() != layers_ || migration->band.dimensions() != dimensions_))
    ranks.require_one("a model with lattices of different heights");
  migration = std::make_shared<detail::BandMigration>(
      detail::BandMigration{*this, detail::Migration(simulation)});
}

void detail::require_reach(const AnyLattice& lattice, const Executor& executor, Index reach) {
  if (lattice.reach() == max_index)
    executor.ranks().require_one("a model whose Lattice does not come from split()");
  if (min(reach, lattice.layers()) <= lattice.reach()) return;
  throw InputError(fmt::format("the lattice was split for a reach of {}, and is now asked for {}",
                               lattice.reach(), reach));
}

}  // namespace throng
