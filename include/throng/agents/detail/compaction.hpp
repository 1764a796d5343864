#pragma once

#include <throng/agents/allocator.hpp>
#include <throng/agents/detail/column_store.hpp>

namespace throng::detail {

/// One population's deaths and births, and the memory that they take. A row has no_id if its agent
/// has died, or if no child or message was put there. plan() does all that can fail and changes no
/// agent, so that a pass takes effect whole or not at all.
class Compaction {
 public:
  Compaction();
  ~Compaction();
  Compaction(Compaction&& other) noexcept;
  Compaction& operator=(Compaction&& other) noexcept;

  void use(Allocator allocator) { allocator_ = allocator; }

  /// Forgets the birth buffers of the last pass.
  void begin();
  /// A row for each of `parents`, in which a pass puts a child with its parent's id, or no_id.
  ColumnBlock open_birth_buffer(const ColumnStore& store, const ColumnStore& parents);
  /// Takes the memory to remove agents, for a pass that marks them in place and cannot be undone.
  void prepare_for_deaths(ColumnStore& store);

  /// Returns the births on all ranks. The agents are in the store's back buffer if `in_back`, and
  /// `any_dead` says whether some of them may have no_id.
  std::int64_t plan(ColumnStore& store, bool in_back, bool any_dead);
  void commit(ColumnStore& store);

  /// Drops the rows that have no_id.
  void remove_dead(ColumnStore& store);

 private:
  struct State;
  State& state_for(const ColumnStore& store);

  Allocator allocator_ = Allocator::scan;
  std::unique_ptr<State> state_;
};

}  // namespace throng::detail
