#include <throng/agents/detail/compaction.hpp>

#include <throng/agents/detail/gaps.hpp>
#include <throng/core/key_index.hpp>
#include <throng/distributed/seam/global_order.hpp>

#include "row_copies.hpp"
#include "stochastic_allocator.hpp"

#include <deque>

namespace throng::detail {

/// Selects the rows that hold an agent.
struct HasId {
  View<const Id> ids;
  THRONG_FUNCTION bool operator()(Index row) const { return ids(row) != no_id; }
};

/// The id of each birth's parent.
struct ParentOf {
  View<const Id> ids;
  View<const Index> rows;
  THRONG_FUNCTION Id operator()(Index birth) const { return ids(rows(birth)); }
};

/// Gives newborns their ids, in the order of their parents' ids.
struct NameChildren {
  ColumnBlock agents;
  View<const Index> by_parent;
  RowList places;
  GlobalPositions positions;
  Id first_id;

  THRONG_FUNCTION void operator()(Index i) const {
    agents.at<Id>(0, places[by_parent(i)]) = first_id + positions(i);
  }
};

/// The children that one pass has for one population, in their parents' rows.
struct BirthBuffer {
  explicit BirthBuffer(const ColumnStore& store)
      : children(store.executor(), store.name() + "::newborn", store.columns()),
        rows(store.executor(), "throng::births::rows"),
        by_parent(store.executor()),
        global_order(store.executor()) {}

  ColumnStore children;
  Array<Index> rows;
  KeyIndex by_parent;
  GlobalOrder global_order;
  GlobalPositions positions;
};

/// The working memory of a Compaction, and its plan.
struct Compaction::State {
  explicit State(const Executor& executor)
      : gaps(executor), selection(executor), shifts(executor) {}

  std::deque<BirthBuffer> buffers;
  std::size_t open = 0;
  Gaps gaps;
  Selection selection;
  StochasticAllocator shifts;

  // The plan.
  bool in_back = false, shifted = false;
  Index alive = 0, births = 0;
};

Compaction::Compaction() = default;
Compaction::~Compaction() = default;
Compaction::Compaction(Compaction&& other) noexcept = default;
Compaction& Compaction::operator=(Compaction&& other) noexcept = default;

Compaction::State& Compaction::state_for(const ColumnStore& store) {
  if (!state_) state_ = std::make_unique<State>(store.executor());
  return *state_;
}

void Compaction::begin() {
  if (state_) state_->open = 0;
}

ColumnBlock Compaction::open_birth_buffer(const ColumnStore& store, const ColumnStore& parents) {
  State& state = state_for(store);
  if (state.open == state.buffers.size()) state.buffers.emplace_back(store);
  ColumnStore& children = state.buffers[state.open++].children;
  children.resize(0);
  children.reserve(parents.capacity());
  children.resize(parents.size());
  return children.front();
}

void Compaction::prepare_for_deaths(ColumnStore& store) {
  state_for(store).gaps.reserve(store.capacity());
}

std::int64_t Compaction::plan(ColumnStore& store, bool in_back, bool any_dead) {
  State& state = state_for(store);
  std::int64_t births = 0, all_births = 0;
  for (std::size_t i = 0; i < state.open; ++i) {
    BirthBuffer& buffer = state.buffers[i];
    const HasId born{buffer.children.ids(buffer.children.front())};
    buffer.rows.resize_with_headroom(
        state.selection.count("throng::births::count", buffer.children.size(), born));
    state.selection.for_each("throng::births::list", born, ListIndices{buffer.rows.view()});
    buffer.by_parent.sort(buffer.rows.size(), ParentOf{born.ids, buffer.rows.view()});
    buffer.positions = buffer.global_order.of(buffer.by_parent.keys());
    births += buffer.rows.size();
    all_births += buffer.positions.total;
  }
  if (any_dead) prepare_for_deaths(store);
  const View<const Id> ids = store.ids(in_back ? store.back() : store.front());
  state.in_back = in_back;
  state.shifted = allocator_ == Allocator::stochastic && births > 0;
  state.alive = any_dead ? state.gaps.count_present(ids) : store.size();
  store.check_size(state.alive + births);
  state.births = static_cast<Index>(births);
  Index rows = state.alive + state.births;
  if (state.shifted) {
    rows = state.shifts.place(ids, store.capacity(), state.births, rows);
  } else {
    state.gaps.find(ids, state.alive, state.births);
  }
  if (rows > store.capacity())
    store.reserve(state.shifted ? rows : ColumnStore::with_headroom(rows), in_back);
  return all_births;
}

void Compaction::commit(ColumnStore& store) {
  State& state = *state_;
  if (state.in_back) store.flip();
  if (!state.shifted) state.gaps.close(store);
  Index placed = 0;
  for (std::size_t i = 0; i < state.open; ++i) {
    const BirthBuffer& buffer = state.buffers[i];
    const Index count = buffer.rows.size();
    const RowList places{state.shifted ? state.shifts.slots() : state.gaps.vacant(), placed};
    move_rows(store, count, buffer.children.front(), {buffer.rows.view()}, places);
    for_each(store.executor(), "throng::births::name", count,
             NameChildren{store.front(), buffer.by_parent.rows(), places, buffer.positions,
                          store.take_ids(buffer.positions.total)});
    placed += count;
  }
  if (state.shifted) {
    move_rows(store, static_cast<Index>(state.shifts.gaps().size()), store.front(),
              {state.shifts.strays()}, {state.shifts.gaps()});
  }
  store.resize(state.alive + state.births);
}

void Compaction::remove_dead(ColumnStore& store) {
  begin();
  plan(store, false, true);
  commit(store);
}

}  // namespace throng::detail
