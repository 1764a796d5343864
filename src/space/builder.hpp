// Sorting a population into a structure's order, and indexing it.
#pragma once

#include <throng/core/key_index.hpp>

#include "agents/row_copies.hpp"
#include "cell_plan.hpp"
#include "sort_keys.hpp"
#include "survey.hpp"

namespace throng::detail {

/// Counts the agents of each cell, and gives each its turn there.
struct CountCells {
  View<const std::uint32_t> keys;
  View<Index> counts, turns;
  /// One thread needs no atomics.
  bool is_alone;

  template <class Traits>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Chunk chunk) const {
    constexpr Index lookahead = 48;
    for (Index i = chunk.begin; i < chunk.end; ++i) {
      if (Traits::prefetch && lookahead < chunk.end - i)
        prefetch_to_write(&counts(keys(i + lookahead)));
      turns(i) = Traits::prefetch && is_alone ? counts(keys(i))++
                                              : Kokkos::atomic_fetch_add(&counts(keys(i)), 1);
    }
  }
};

/// Writes each agent's row at its place in the order of the cells.
struct PlaceInCells {
  View<const std::uint32_t> keys;
  View<const Index> starts, turns;
  View<Index> order;
  THRONG_FUNCTION Index of(Index i) const { return starts(keys(i)) + turns(i); }
  THRONG_FUNCTION void operator()(Index i) const { order(of(i)) = i; }
};

/// Two kernels on one chunk in turn, which spares a GPU a launch.
template <class First, class Second>
struct BothKernels {
  First first;
  Second second;

  template <class Traits>
  THRONG_FUNCTION void operator()(Traits traits, Chunk chunk) const {
    first(traits, chunk);
    second(traits, chunk);
  }
};

/// Copies each agent straight to its place in the order of the cells.
struct ScatterIntoCells {
  PlaceInCells places;
  ColumnBlock from, to;
  View<const int> widths;

  THRONG_FUNCTION void operator()(Index i) const {
    const Index row = places.of(i);
    for_each_column(widths, [&](auto word, int offset) {
      to.at<decltype(word)>(offset, row) = from.at<decltype(word)>(offset, i);
    });
  }
};

/// Counts keys that are below the one before, until it has found some.
struct FindDisorder {
  View<const std::uint32_t> keys;

  template <class Traits>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Chunk chunk, Tally<Index>& found) const {
    for (Index begin = max(1, chunk.begin); begin < chunk.end && found.value == 0;
         begin += Traits::batch) {
      Index descents = 0;
      const Index end = begin + min(Traits::batch, chunk.end - begin);
      THRONG_VECTORISE
      for (Index i = begin; i < end; ++i) descents += keys(i) < keys(i - 1) ? 1 : 0;
      found.value += descents;
    }
  }
};

/// Finds where each bucket of the hash grid begins and ends.
struct FindBuckets {
  View<const std::uint32_t> keys;
  int x_bits;
  View<Index> starts;

  THRONG_FUNCTION void operator()(Index i) const {
    const std::uint32_t bucket = keys(i) >> x_bits;
    if (i == 0 || keys(i - 1) >> x_bits != bucket) starts(2 * bucket) = i;
    if (i + 1 == static_cast<Index>(keys.size()) || keys(i + 1) >> x_bits != bucket)
      starts(2 * bucket + 1) = i + 1;
  }
};

/// Computes the boxes of one level of the tree.
template <class Real>
struct BoundNodes {
  Tree<Real> tree;
  Points<Real> points;
  View<Real> boxes;
  int dims, level;

  THRONG_FUNCTION void operator()(Index node) const {
    constexpr int fan = Tree<Real>::fan;
    const Index first = node * fan;
    const Index count = min(fan, (level == 0 ? points.size : tree.level_sizes[level - 1]) - first);
    for (int a = 0; a < dims; ++a) {
      Real low = infinity<Real>;
      Real high = -infinity<Real>;
      if (level == 0 && count > 0) points.template bound<fan>(a, first, count, low, high);
      for (Index child = 0; level > 0 && child < count; ++child) {
        const std::int64_t at =
            Tree<Real>::low_of(tree.level_starts[level - 1] + first + child, a, dims);
        low = min(low, boxes(at));
        high = max(high, boxes(at + fan));
      }
      const std::int64_t at = Tree<Real>::low_of(tree.level_starts[level] + node, a, dims);
      boxes(at) = low;
      boxes(at + fan) = high;
    }
  }
};

/// Finds the lowest id under each node of one level of the tree.
struct FindLowestIds {
  View<const Id> below;
  View<Id> lowest;

  THRONG_FUNCTION void operator()(Index node) const {
    constexpr Index fan = Tree<float>::fan;
    Id id = no_id;
    for (Index child = node * fan;
         child < min<Index>(node * fan + fan, static_cast<Index>(below.size())); ++child)
      id = min(id, below(child));
    lowest(node) = id;
  }
};

/// Sorts populations into a structure's order and indexes them, in memory of its own.
template <class Real>
class Builder {
 public:
  explicit Builder(const Executor& executor)
      : keys_(executor, "throng::space::keys"),
        order_(executor, "throng::space::order"),
        starts_(executor, "throng::space::starts"),
        boxes_(executor, "throng::space::boxes"),
        lowest_ids_(executor, "throng::space::lowest_ids"),
        sorter_(executor) {}

  /// Puts the agents in the structure's order.
  void sort(Structure structure, const Cells& cells, int dims, ColumnStore& store) {
    keys_.reserve(store.capacity());
    order_.reserve(store.capacity());
    keys_.resize(store.size());
    order_.resize(store.size());
    SortKeys<Real> keys{structure, cells, points_of<Real>(store), dims, keys_.view()};
    const Launcher& launcher = executor().launcher();
    if (structure == Structure::grid && takes(launcher.forms.scatter, launcher.gpu.has_value()))
      return scatter_into_cells(keys, store);
    compute(keys);
    // Passes that share a space often find the agents as the last one left them.
    counted_ =
        structure == Structure::grid &&
        reduce_chunks<Tally<Index>>(executor(), "throng::space::grid::order",
                                    chunks_of(executor(), keys_.size()), FindDisorder{keys_.view()})
                .value > 0;
    if (structure == Structure::grid) {
      if (!counted_) return;
      count_into_cells(static_cast<Index>(cell_count(cells)));
    } else {
      for_each(executor(), "throng::space::number", store.size(),
               Generate<Index, OwnIndex>{order_.view(), {}});
      const int bits = structure == Structure::hash
                           ? cells.x_bits + bits_for(std::int64_t{cells.bucket_mask} + 1)
                           : dims * bits_for(cells.axes[0].cells);
      sorter_.sort(keys_, order_, min(bits, 32));
      if (bits > 32) {
        compute({structure, cells, keys.points, dims, keys_.view(), 32, order_.view()});
        sorter_.sort(keys_, order_, bits - 32);
      }
    }
    store.reorder(order_.view());
  }

  /// Takes the memory for the candidates of a kept structure, which is idle between sorts.
  void reserve_lists(const ColumnStore& seers) {
    order_.reserve(static_cast<Index>(KeptLists::words_for(seers.capacity())));
  }

  /// Gives a kept structure the indices, which may have moved since it was built.
  Partition<Real> with_indices(Partition<Real> kept) {
    order_.resize(static_cast<Index>(KeptLists::words_for(kept.seers.size)));
    kept.lists.words = order_.view();
    kept.cells.starts = starts_.view();
    kept.cells.keys = keys_.view();
    kept.tree.boxes = boxes_.view();
    return kept;
  }

  /// Completes `cells` for the agents sorted last.
  void index_cells(Structure structure, Cells& cells) {
    if (structure == Structure::hash) {
      starts_.resize(2 * static_cast<Index>(cells.bucket_mask + 1));
      starts_.fill(0);
      for_each(executor(), "throng::space::hash::buckets", keys_.size(),
               FindBuckets{keys_.view(), cells.x_bits, starts_.view()});
    }
    if (structure == Structure::grid && !counted_) {
      starts_.resize(static_cast<Index>(cell_count(cells)) + 1);
      find_starts("throng::space::grid::starts", keys_.view(), 0, starts_);
    }
    cells.starts = starts_.view();
    cells.keys = keys_.view();
  }

  void index_tree(Tree<Real>& tree, const Points<Real>& points, int dims) {
    constexpr int fan = Tree<Real>::fan;
    Index nodes = 0;
    for (Index below = points.size; tree.levels == 0 || below > fan; ++tree.levels) {
      below = divide_up(below, fan);
      tree.level_starts[tree.levels] = nodes;
      tree.level_sizes[tree.levels] = below;
      nodes += divide_up(below, fan) * fan;
    }
    boxes_.resize(nodes * dims * 2);
    tree.boxes = boxes_.view();
    for (int level = 0; level < tree.levels; ++level) {
      // The last siblings of a level are tested too, so they get empty boxes.
      const Index size = divide_up(tree.level_sizes[level], fan) * fan;
      for_each(executor(), "throng::space::tree::bound", size,
               BoundNodes<Real>{tree, points, boxes_.view(), dims, level});
    }
  }

  /// After index_tree(), with the ids of the same agents.
  void index_ids(Tree<Real>& tree, View<const Id> below) {
    lowest_ids_.resize(tree.level_starts[tree.levels - 1] + Tree<Real>::fan);
    tree.lowest_ids = lowest_ids_.view();
    for (int level = 0; level < tree.levels; ++level) {
      const View<Id> own(lowest_ids_.view().data() + tree.level_starts[level],
                         tree.level_sizes[level]);
      for_each(executor(), "throng::space::tree::ids", tree.level_sizes[level],
               FindLowestIds{std::exchange(below, own), own});
    }
  }

 private:
  const Executor& executor() const { return keys_.executor(); }

  void compute(const SortKeys<Real>& keys) {
    for_each_chunk(executor(), "throng::space::keys", chunks_of(executor(), keys_.size()), keys);
  }

  /// A counting sort. The order within a cell is the threads', and no result depends on it.
  void count_into_cells(Index cells) {
    const PlaceInCells places =
        place_in_cells(cells, [](const CountCells& count) { return count; });
    for_each(executor(), "throng::space::grid::place", keys_.size(), places);
  }

  /// The same in fewest launches, and without asking whether it is needed, for which a GPU would
  /// wait.
  void scatter_into_cells(const SortKeys<Real>& keys, ColumnStore& store) {
    const PlaceInCells places =
        place_in_cells(static_cast<Index>(cell_count(keys.cells)), [&](const CountCells& count) {
          return BothKernels<SortKeys<Real>, CountCells>{keys, count};
        });
    for_each(executor(), "throng::space::grid::place", keys_.size(),
             ScatterIntoCells{places, store.front(), store.back(), store.widths()});
    store.flip();
    counted_ = true;
  }

  /// make_kernel(count) gives the kernel that counts.
  template <class MakeKernel>
  PlaceInCells place_in_cells(Index cells, const MakeKernel& make_kernel) {
    Array<Index>& turns = sorter_.scratch(keys_);
    starts_.resize(cells + 1);
    starts_.fill(0);
    for_each_chunk(executor(), "throng::space::grid::count", chunks_of(executor(), keys_.size()),
                   make_kernel(CountCells{keys_.view(), starts_.view(), turns.view(),
                                          executor().threads() == 1}));
    start_exclusive_scan("throng::space::grid::scan", starts_);
    return {keys_.view(), starts_.view(), turns.view(), order_.view()};
  }

  Array<std::uint32_t> keys_;
  Array<Index> order_, starts_;
  Array<Real> boxes_;
  Array<Id> lowest_ids_;
  RadixSort sorter_;
  /// Whether the last sort filled `starts_`.
  bool counted_ = false;
};

}  // namespace throng::detail
