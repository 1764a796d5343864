#include <throng/sequential/detail/slots.hpp>

#include <bit>

namespace throng::detail {

/// Makes the nodes of agents that have been sorted by cell. The first on each cell does all of
/// them.
struct LinkSortedSlots {
  View<const std::uint32_t> cells;
  View<const Id> ids;
  View<Index> rows;
  SlotLists lists;

  template <class Traits>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Chunk chunk) const {
    for (Index first = chunk.begin; first < chunk.end; ++first) {
      if (first > 0 && cells(first - 1) == cells(first)) continue;
      Index end = first + 1;
      while (end < lists.first_born && cells(end) == cells(first)) ++end;
      if (end - first > 16)
        heap_sort(&rows(first), end - first, [&](Index a, Index b) { return ids(a) < ids(b); });
      for (Index i = first + 1; i < end; ++i) {
        const Index row = rows(i);
        Index place = i;
        for (; place > first && ids(rows(place - 1)) > ids(row); --place)
          rows(place) = rows(place - 1);
        rows(place) = row;
      }
      const auto cell = static_cast<Index>(cells(first));
      for (Index slot = first; slot < end; ++slot)
        lists.nodes(slot) = {ids(rows(slot)), slot + 1 < end ? slot + 1 : none, cell,
                             slot > first ? slot - 1 : none};
      lists.heads(cell) = first;
    }
  }
};

/// The same for agents that go by id. If they have lists, it needs one work item.
struct LinkSlotsById {
  View<const Index> cells, rows;
  View<const Id> ids;
  SlotLists lists;

  template <class Traits>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Chunk chunk) const {
    for (Index slot = chunk.end - 1; slot >= chunk.begin; --slot) {
      const Index cell = cells(rows(slot));
      const Index next = lists.heads.size() > 0 ? lists.heads(cell) : none;
      lists.nodes(slot) = {ids(rows(slot)), next, cell, none};
      if (next != none) lists.nodes(next).previous = slot;
      if (lists.heads.size() > 0) lists.heads(cell) = slot;
    }
  }
};

/// Moves each row's cell out of the way of a sort by id.
struct KeyRowsById {
  View<const Id> ids;
  View<std::uint32_t> keys;
  View<Index> cells, rows;

  THRONG_FUNCTION void operator()(Index row) const {
    cells(row) = static_cast<Index>(keys(row));
    keys(row) = ids(row);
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
    return i < lists.first_born ? i : lists.first_born + born(i - lists.first_born);
  }
  THRONG_FUNCTION bool operator()(Index i) const { return lists.lives(slot(i)); }
  THRONG_FUNCTION void operator()(Index i, Index rank) const { kept(rank) = slot(i); }
};

SlotStore::SlotStore(const Executor& executor)
    : agents_(std::make_unique<Storage>(executor, "throng::sequential::agents")),
      nodes_(executor, "throng::sequential::nodes"),
      keys_(executor, "throng::sequential::keys"),
      birth_keys_(executor, "throng::sequential::birth_keys"),
      order_(executor, "throng::sequential::order"),
      heads_(executor, "throng::sequential::heads"),
      counters_(executor, "throng::sequential::counters", 3),
      birth_numbers_(executor, "throng::sequential::birth_numbers"),
      born_(executor, "throng::sequential::born"),
      cells_(executor, "throng::sequential::cells"),
      sort_(executor),
      selection_(executor) {}

View<std::uint32_t> SlotStore::open(const ColumnStore& store, std::size_t agent_bytes,
                                    Index most_births) {
  store.check_size(std::int64_t{store.size()} + most_births);
  first_born_ = store.size();
  nodes_.resize_with_headroom(first_born_ + most_births);
  if (agents_->bytes() < nodes_.size() * agent_bytes)
    agents_->reallocate(nodes_.capacity() * agent_bytes, 0);
  birth_keys_.resize_with_headroom(most_births);
  counters_.fill(0);
  keys_.resize_with_headroom(first_born_);
  order_.resize_with_headroom(first_born_);
  return keys_.view();
}

SlotLists SlotStore::lists() {
  return {nodes_.view(), heads_.view(), birth_keys_.view(), counters_.view(), first_born_};
}

void SlotStore::arrange(const ColumnStore& store, Index cells, bool by_cell, bool rows_are_by_id) {
  const Executor& executor = store.executor();
  const View<const Id> ids = store.ids(store.front());
  heads_.resize_with_headroom(cells);
  heads_.fill(none);
  if (by_cell) {
    order_.generate(OwnIndex{});
    sort_.sort(keys_, order_, static_cast<int>(std::bit_width(static_cast<std::uint32_t>(cells))));
    return for_each_chunk(executor, "throng::sequential::link", chunks_of(executor, first_born_),
                          LinkSortedSlots{keys_.view(), ids, order_.view(), lists()});
  }
  cells_.resize_with_headroom(first_born_);
  for_each(executor, "throng::sequential::ids", first_born_,
           KeyRowsById{ids, keys_.view(), cells_.view(), order_.view()});
  if (!rows_are_by_id) sort_.sort(keys_, order_);
  for_each_chunk(
      executor, "throng::sequential::link",
      cells > 0 ? Chunks{first_born_, max(first_born_, 1)} : chunks_of(executor, first_born_),
      LinkSlotsById{cells_.view(), order_.view(), ids, lists()});
}

Index SlotStore::plan_results(ColumnStore& store, Index born, Index dead) {
  const Index size = first_born_ + born - dead;
  if (size > store.capacity()) store.reserve(ColumnStore::with_headroom(size));
  if (born + dead == 0) return size;
  birth_keys_.resize(born);
  born_.resize_with_headroom(born);
  birth_numbers_.resize_with_headroom(born);
  born_.generate(OwnIndex{});
  sort_.sort(birth_keys_, born_);
  for_each(store.executor(), "throng::sequential::number", born,
           NumberBirths{born_.view(), birth_numbers_.view()});
  order_.resize_with_headroom(size);
  const SlotsInTurn slots{lists(), born_.view(), order_.view()};
  selection_.count_known("throng::sequential::count", first_born_ + born, slots, size);
  selection_.for_each("throng::sequential::list", slots, slots);
  return size;
}

}  // namespace throng::detail
