// What the host does with any pass in which agents look at others.
#pragma once

#include <throng/passes/detail/pass.hpp>

#include <variant>

namespace throng::detail {

/// What the terms of a pass's reductions report.
struct TermFaults {
  static constexpr std::uint64_t sound = UINT64_MAX;

  /// The first reduction with a bad term, times 2^32, plus the lowest seer that had one there.
  std::uint64_t bad_term = sound;
  /// That reduction in 5 bits, then the upper bits of its largest term as a double, inverted.
  std::uint64_t bad_size = sound;
  /// The seers for which a bound has left too few bits of some sum, less the others with terms.
  std::int64_t coarse_votes = 0;
  /// The first reduction for which it has.
  std::uint32_t coarse_sum = UINT32_MAX;

  THRONG_FUNCTION void blame(std::uint64_t reduction, Id seer, double size) {
    bad_term = min(bad_term, reduction << 32 | seer);
    bad_size = min(bad_size, reduction << 59 | (~bit_cast<std::uint64_t>(size) << 1) >> 5);
  }
  THRONG_FUNCTION void join(const TermFaults& other) {
    bad_term = min(bad_term, other.bad_term);
    bad_size = min(bad_size, other.bad_size);
    coarse_votes += other.coarse_votes;
    coarse_sum = min(coarse_sum, other.coarse_sum);
  }
};

/// What the kernel of such a pass reports to the host.
struct PassResult {
  std::int64_t candidates = 0;
  /// For a profile, and only on a CPU: each seer's candidates, and those of them in range.
  std::int64_t pairs = 0, neighbours = 0;
  TurnResult turns;
  TermFaults terms;

  THRONG_FUNCTION void join(const PassResult& other) {
    candidates += other.candidates;
    pairs += other.pairs;
    neighbours += other.neighbours;
    turns.join(other.turns);
    terms.join(other.terms);
  }
  THRONG_FUNCTION bool failed() const {
    return turns.failed() || terms.bad_term != TermFaults::sound;
  }
  template <class Members>
  THRONG_FUNCTION void members(Members& each) {
    each.sum(candidates);
    turns.members(each);
    each.lowest(terms.bad_term);
    each.lowest(terms.bad_size);
    each.sum(terms.coarse_votes);
    each.lowest(terms.coarse_sum);
  }
  /// On a GPU one seer in a warp counts for all, so that they do not queue at one address.
  THRONG_FUNCTION void sample_counts(Index seer) {
    candidates *= seer % GpuTraits::warp == 0 ? GpuTraits::warp : 0;
    if (seer % GpuTraits::warp != 0) terms.coarse_votes = 0;
  }
};

/// The most that one term of a reduction may be, if that is limited.
using TermBound = std::variant<std::monostate, float, double>;

/// Throws Error on a bad term, and warns of a bound that has left too little of most sums. `seers`
/// is null for cells.
void examine_terms(const TermFaults& faults, const std::string& pass, const std::string* seers,
                   std::span<const TermBound> bounds);

/// Calls that for a pass with so many reductions.
template <int Reductions>
struct BlameTerm {
  const std::string *seers = nullptr, *pass = nullptr;
  std::array<TermBound, Reductions> bounds = {};

  void operator()([[maybe_unused]] const PassResult& result) const {
    if constexpr (Reductions > 0) examine_terms(result.terms, *pass, seers, bounds);
  }
};

void check_same_simulation(const Simulation& seers, const Simulation& seen);

/// On a GPU, commits a pass whose result can only be an error, and has examine(result) called
/// later. Returns whether it has.
template <bool Immortal, class AnyPass, class Examine>
bool commit_unexamined([[maybe_unused]] AnyPass& pass,
                       [[maybe_unused]] const Result<PassResult>& result,
                       [[maybe_unused]] const Examine& examine) {
  if constexpr (Immortal && AnyPass::needs_no_result) {
    if (result.is_deferred()) {
      result.check([examine, blame = pass.blame()](const PassResult& found) {
        examine(found);
        blame(found.turns);
      });
      pass.commit(TurnResult{});
      return true;
    }
  }
  return false;
}

/// Has examine(result) called, now or later, and commits the pass.
template <bool Immortal, class AnyPass, class Examine>
void commit_examined(AnyPass& pass, const Result<PassResult>& result, const Examine& examine) {
  if (commit_unexamined<Immortal>(pass, result, examine)) return;
  const PassResult found = result.get();
  examine(found);
  pass.commit(found.turns);
}

/// Small enough to balance the threads, since seers in a clump cost far more than others.
inline Chunks seer_chunks(const Executor& executor, Index seers) {
  constexpr Index lanes = CpuTraits::lanes;
  const Index share =
      clamp(seers / (8 * executor.threads()) / lanes * lanes, 8 * lanes, 128 * lanes);
  return {seers, min(executor.launcher().chunk, share)};
}

}  // namespace throng::detail
