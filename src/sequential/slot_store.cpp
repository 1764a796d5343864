#include <throng/sequential/detail/slot_store.hpp>

#include <bit>

namespace throng::detail {

/// Puts all on their lists, in one work item. From the back, so that rising ids stay in order.
struct EnterLists {
  SlotLists lists;

  void operator()(CpuTraits /*traits*/, Chunk chunk) const {
    for (Index slot = chunk.end - 1; slot >= chunk.begin; --slot) {
      prefetch_to_write(&lists.heads(lists.places(max(slot - 16, 0)).cell));
      lists.enter(slot, lists.nodes(slot).cell);
    }
  }
};

/// The same side by side, in two launches. No result depends on the order that this leaves.
struct LinkForwards {
  SlotLists lists;

  template <class Traits>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Chunk chunk) const {
    for (Index slot = chunk.begin; slot < chunk.end; ++slot) {
      if constexpr (Traits::prefetch)
        prefetch_to_write(&lists.heads(lists.places(min(slot + 16, chunk.end - 1)).cell));
      SlotNode& node = lists.nodes(slot);
      node.next = Kokkos::atomic_exchange(&lists.heads(node.cell), slot);
      node.previous = node.next == none ? none : SlotNode::disorder;
    }
  }
};

/// The second of those.
struct LinkBackwards {
  SlotNodes nodes;

  template <class Traits>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Chunk chunk) const {
    for (Index slot = chunk.begin; slot < chunk.end; ++slot) {
      Index unused = 0;
      const Index next = nodes(slot).next;
      *(next == none ? &unused : &nodes(next).previous) = slot;
    }
  }
};

/// Sorts the list of each cell.
struct OrderLists {
  SlotLists lists;

  template <class Traits>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Chunk chunk) const {
    for (Index cell = chunk.begin; cell < chunk.end; ++cell) lists.first_on(cell);
  }
};

/// Starts a sort of the rows.
struct KeyRows {
  View<const SlotPlace> places;
  bool by_id;
  View<std::uint32_t> keys;
  View<Index> rows;

  THRONG_FUNCTION void operator()(Index row) const {
    keys(row) = by_id ? places(row).id : static_cast<std::uint32_t>(places(row).cell);
    rows(row) = row;
  }
};

/// The inverse of a list of places.
struct NumberBirths {
  View<const Index> born;
  View<Index> numbers;
  THRONG_FUNCTION void operator()(Index i) const { numbers(born(i)) = i; }
};

/// All slots in the order of their future rows, with the newborn last.
struct SlotsInTurn {
  SlotLists lists;
  View<const Index> born;
  View<Index> kept;

  THRONG_FUNCTION Index slot(Index i) const {
    return i < lists.first_born || born.size() == 0 ? i
                                                    : lists.first_born + born(i - lists.first_born);
  }
  THRONG_FUNCTION bool operator()(Index i) const { return lists.places(slot(i)).cell != none; }
  THRONG_FUNCTION void operator()(Index i, Index rank) const { kept(rank) = slot(i); }
};

SlotStore::SlotStore(const Executor& executor)
    : slots_(std::make_unique<Storage>(executor, "throng::sequential::agents")),
      mirror_(std::make_unique<Storage>(executor, "throng::sequential::mirror")),
      places_(executor, "throng::sequential::places"),
      keys_(executor, "throng::sequential::keys"),
      birth_keys_(executor, "throng::sequential::birth_keys"),
      order_(executor, "throng::sequential::order"),
      heads_(executor, "throng::sequential::heads"),
      counters_(executor, "throng::sequential::counters", 4),
      birth_numbers_(executor, "throng::sequential::birth_numbers"),
      born_(executor, "throng::sequential::born"),
      sort_(executor),
      selection_(executor) {}

void SlotStore::open(const ColumnStore& store, const SlotNeeds& needs, Index most_births) {
  const Index size = store.size();
  store.check_size(std::int64_t{size} + most_births);
  // A pass that fails from here on leaves the slots changed.
  is_kept_ = std::exchange(is_whole_, false) && lists_.first_born == size && needs_ == needs;
  needs_ = needs;
  const auto room_in = [&](Storage& memory, std::size_t bytes) {
    if (memory.bytes() < bytes) {
      is_kept_ = false;
      memory.reallocate(0, 0);
      memory.reallocate(bytes + bytes / 4 + 1024, 0);
    }
    return View<char>(static_cast<char*>(memory.data()), bytes);
  };
  places_.resize_with_headroom(size + most_births);
  // A vector may read past the last row, and columns stay aligned at any multiple of 64.
  const std::int64_t stride =
      needs.mirrored > 0 ? ((needs.mirrored / 64 + 2) | 1) * std::int64_t{64} : 0;
  mirror_block_ = {room_in(*mirror_, stride * store.row_bytes()), stride};
  birth_keys_.resize_with_headroom(most_births);
  heads_.resize_with_headroom(needs.lists);
  counters_.fill(0);
  order_.resize(0);
  lists_ = {{room_in(*slots_, places_.size() * needs.slot_bytes),
             static_cast<std::int64_t>(needs.slot_bytes)},
            places_.view(),
            heads_.view(),
            birth_keys_.view(),
            counters_.view(),
            size};
}

void SlotStore::sort(bool by_id, Index cells) {
  is_kept_ = false;
  keys_.resize_with_headroom(lists_.first_born);
  order_.resize_with_headroom(lists_.first_born);
  for_each(keys_.executor(), "throng::sequential::keys", lists_.first_born,
           KeyRows{places_.view(), by_id, keys_.view(), order_.view()});
  sort_.sort(keys_, order_,
             by_id ? 32 : static_cast<int>(std::bit_width(static_cast<std::uint32_t>(cells))));
}

void SlotStore::link(const SlotFilling& filling) {
  is_kept_ &= filling.moved == 0;
  if (is_kept_ || heads_.size() == 0) return;
  const Executor& executor = heads_.executor();
  heads_.fill(none);
  const Chunks chunks = chunks_of(executor, lists_.first_born);
  if (!executor.launcher().gpu && (executor.threads() == 1 || chunks.count() == 1))
    return launch_on_cpu(executor, "throng::sequential::link", {chunks.size, max(chunks.size, 1)},
                         EnterLists{lists_});
  for_each_chunk(executor, "throng::sequential::link", chunks, LinkForwards{lists_});
  for_each_chunk(executor, "throng::sequential::link", chunks, LinkBackwards{lists_.nodes});
}

void SlotStore::order_lists() {
  for_each_chunk(heads_.executor(), "throng::sequential::order_lists",
                 chunks_of(heads_.executor(), heads_.size()), OrderLists{lists_});
}

Index SlotStore::plan_results(ColumnStore& store, Index born, Index dead, bool is_loop) {
  const Index size = lists_.first_born + born - dead;
  if (size > store.capacity()) store.reserve(ColumnStore::with_headroom(size));
  order_.resize(0);
  is_whole_ = born + dead == 0;
  if (is_whole_) return size;
  born_.resize_with_headroom(is_loop ? 0 : born);
  birth_numbers_.resize_with_headroom(born_.size());
  birth_keys_.resize(born_.size());
  born_.generate(OwnIndex{});
  sort_.sort(birth_keys_, born_);
  for_each(store.executor(), "throng::sequential::number", born_.size(),
           NumberBirths{born_.view(), birth_numbers_.view()});
  order_.resize_with_headroom(size);
  const SlotsInTurn slots{lists_, born_.view(), order_.view()};
  selection_.count_known("throng::sequential::count", lists_.first_born + born, slots, size);
  selection_.for_each("throng::sequential::list", slots, slots);
  return size;
}

}  // namespace throng::detail
