// What the host does around a pass of any kind: making room for its births and messages, and
// letting all its effects happen, or none.
#pragma once

#include <throng/agents/population.hpp>
#include <throng/passes/detail/message_sink.hpp>
#include <throng/passes/detail/turns.hpp>

#include <array>

namespace throng::detail {

/// The type of what a pass puts into one of its targets.
template <class Target>
struct Output {
  static_assert(sizeof(Target) == 0,
                "what follows the rule of a pass are Populations to give birth into and Messages");
};
/// A population takes newborn agents.
template <class B>
struct Output<Population<B>> {
  using Type = B;
};

template <class Target>
using OutputOf = typename Output<Target>::Type;

/// A population, with its `compaction`, or a message list, with its `list`.
struct Participant {
  const Simulation* simulation;
  ColumnStore* store;
  Compaction* compaction;
  MessageSink* list;
  std::int64_t births = 0;
};

template <class B>
Participant participant_of(Population<B>& agents) {
  return {&agents.simulation(), &agents.store(), &agents.compaction(), nullptr};
}

/// With `changes`, the back buffer gets only the fields that have changed.
enum class Writing { in_place, to_back, changes };

/// In all of these, the first participant is the population that acts, and the others are its
/// targets.
void check_participants(std::span<const Participant> participants, const ColumnStore* read,
                        const std::string& pass);
void open_outputs(std::span<const Participant> participants, OutputRows* outputs);
void commit_pass(std::span<Participant> participants, Writing writing, const TurnResult& result,
                 const std::string& pass);

/// After a kernel that has thrown.
void remove_dead_left_behind(const Participant& actors);

/// Throws Error if a turn has gone wrong. Both names last as long as the program.
struct BlameTurns {
  const std::string *population, *pass;
  void operator()(const TurnResult& result) const;
};

/// The host's side of one pass: open() before its kernel, and commit() after.
template <class A, class... Targets>
class Pass {
 public:
  /// `read` is the population or list that the agents look at, if any.
  Pass(Population<A>& agents, const std::string& name, const ColumnStore* read, Targets&... targets)
      : profiled_(agents.simulation().executor(), name, agents.store().size()),
        agents_(agents),
        name_(name),
        participants_{participant_of(agents), participant_of(targets)...} {
    check_participants(participants_, read, name_);
    agents.migrate();
  }

  Turns<A, OutputOf<Targets>...> open(Writing writing) {
    const bool is_sparse =
        writing == Writing::changes ||
        (writing == Writing::to_back && Turns<A, OutputOf<Targets>...>::writes_changes);
    writing_ = is_sparse ? Writing::changes : writing;
    PassOutputs<OutputOf<Targets>...> outputs;
    open_outputs(participants_, outputs.each);
    const Columns<A> results{writing != Writing::in_place ? agents_.store().back()
                                                          : agents_.store().front()};
    return {columns_of(agents_), results, PassClock(agents_.simulation()), outputs,
            is_sparse ? agents_.store().written_fields() : View<std::uint32_t>()};
  }

  void commit(const TurnResult& result) { commit_pass(participants_, writing_, result, name_); }

  /// Whether the host has no use for the result but to throw, if nobody dies.
  static constexpr bool needs_no_result = has_gpu && sizeof...(Targets) == 0;

  BlameTurns blame() const { return {&agents_.store().name(), &name_}; }

  template <bool Immortal>
  void commit(const Result<TurnResult>& result) {
    if constexpr (Immortal && needs_no_result) {
      if (result.is_deferred()) {
        result.check(blame());
        return commit(TurnResult{});
      }
    }
    commit(result.get());
  }

  /// The result of run(), for a rule that may let agents die. If a kernel that works in place
  /// throws, the dead must still go.
  template <class Run>
  TurnResult with_deaths(const Run& run) {
    agents_.compaction().prepare_for_deaths(agents_.store());
    try {
      return run();
    } catch (...) {
      if (writing_ == Writing::in_place) remove_dead_left_behind(participants_[0]);
      throw;
    }
  }

  const ProfiledPass& profiled() const { return profiled_; }

 private:
  ProfiledPass profiled_;
  Population<A>& agents_;
  const std::string& name_;
  std::array<Participant, 1 + sizeof...(Targets)> participants_;
  Writing writing_ = Writing::to_back;
};

}  // namespace throng::detail
