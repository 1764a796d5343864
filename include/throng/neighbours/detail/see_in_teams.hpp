// The narrow phase on a GPU. A team's seers lie together, one to a thread, so their candidates do
// too: the team copies windows of them into scratch memory (after Richmond et al.), and each thread
// only notes which are in range. The rule then runs on those alone, with most lanes busy.
#pragma once

#include <throng/neighbours/detail/see_kernel.hpp>

#include <bit>

namespace throng::detail {

/// The kernel of see() for Kokkos's teams. Body is a See.
template <class Body>
struct SeeInTeams {
  using V = typename Body::V;
  using Real = ScalarOf<V>;
  using Seer = Agent<typename decltype(Body::pairs)::Seer>;
  using Seen = Agent<typename Body::Seen>;
  using State = typename Body::template Lanes<1>;
  using Walk = RunWalk<Real, dimensions<V>, 1>;
  /// A bit for each candidate of a window.
  using Hits = std::uint64_t;

  static constexpr int dims = dimensions<V>, threads = GpuTraits::warp, window = 64;
  /// A position that one instruction can load.
  struct alignas(min<std::size_t>(16, std::bit_ceil(sizeof(V)))) Point {
    Real at[std::bit_ceil(unsigned{dims})];
  };
  /// The rows of cells around a seer and a spare, as far as they fit 10 kB.
  static constexpr int windows = dims < 3 ? 4 : min<int>(10, 10240 / (window * sizeof(Point)));

  /// Candidates are tested so many at a time, also past the end of a run.
  static constexpr int group = 4;

  /// The candidates of one window that are in range of one seer.
  struct alignas(16) Found {
    Hits hits;
    /// The row of bit 0, and its place among the copied positions.
    Index row, place;
  };

  /// What a team shares.
  struct Scratch {
    /// For each thread, only the windows in which it has found any.
    Found found[windows][threads];
    Point positions[windows * window + group];
    /// The lowest row that any thread has yet to test. They are used in turn, to spare a barrier.
    Index lowest[3];
  };

  Body body;
  ResultSlot slot;
  /// Whether neighbouring seers have neighbouring candidates. Else each reads its own directly.
  bool shares_windows;

  static Result<PassResult> launch(const Executor& executor, const char* label, const Body& body) {
    const auto& partition = body.pairs.partition;
    const bool dense_grid =
        partition.structure == Structure::grid && partition.cells.max_span == max_index;
    const SeeInTeams kernel{body, executor.launcher().results->take_slot(label),
                            dense_grid || partition.structure == Structure::brute};
    // An emulated GPU has only the threads of its pool.
    const int size = has_device ? threads : min(threads, executor.launcher().gpu->concurrency());
    const MemoryAccess access(executor);
    Kokkos::parallel_for(label,
                         gpu_teams<Scratch>(*executor.launcher().gpu,
                                            divide_up(partition.seers.size, size), size, 1),
                         kernel);
    return Result<PassResult>(*executor.launcher().results);
  }

  KOKKOS_FORCEINLINE_FUNCTION void operator()(const GpuTeam& team) const {
    if (!slot.gate.is_open()) return;
    const auto& partition = body.pairs.partition;
    Scratch& scratch = scratch_of<Scratch>(team);
    const int lane = team.team_rank();
    const Index wanted = team.league_rank() * team.team_size() + lane;
    const bool is_seer =
        wanted < partition.seers.size && partition.owned.holds(partition.seers, wanted);
    const Index seer = is_seer ? wanted : 0;
    const Seer me = body.pairs.seers.load(seer);

    Walk walk;
    Run run = walk.start(partition, seer, seer + 1);
    if (is_seer && takes_part(body.rule, me)) {
      skip_empty(walk, run);
    } else {
      run = done();
    }
    State state;
    typename Body::template Spare<1> spare;
    body.template clear<1>(state, spare);
    PassResult result;
    if (lane == 0) scratch.lowest[0] = scratch.lowest[1] = max_index;
    team.team_barrier();

    int turn = 0;
    for (Index first = next_window(team, scratch, run, turn); first != max_index;) {
      int with_hits = 0;
      for (int filled = 0; filled < windows && first != max_index; ++filled) {
        if (shares_windows) copy_window(team, scratch, first, filled);
        const Index count = max(0, min(run.end - run.begin, window - (run.begin - first)));
        const int place = filled * window + (run.begin - first);
        const Hits hits =
            count == 0 ? 0 : find_hits(scratch, place, run.begin, count, me, seer, walk.wraps());
        if (hits != 0) scratch.found[with_hits++][lane] = {hits, run.begin, place};

        result.candidates += count;
        run.begin += count;
        if (count > 0) skip_empty(walk, run);
        first = next_window(team, scratch, run, turn);
      }
      if (shares_windows && !partition.periodic) {
        add_hits<true>(scratch, lane, with_hits, me, false, state);
      } else {
        add_hits<false>(scratch, lane, with_hits, me, walk.wraps(), state);
      }
      if (shares_windows && first != max_index) team.team_barrier();
    }
    if (is_seer) body.template finish<1>(state, seer, 1, result);
    result.sample_counts(wanted);
    slot.post(result);
  }

 private:
  THRONG_FUNCTION static Run done() { return {max_index, max_index}; }

  THRONG_FUNCTION void skip_empty(Walk& walk, Run& run) const {
    while (run.begin >= run.end) {
      if (!walk.next(body.pairs.partition, walk.probe(), run)) {
        run = done();
        return;
      }
    }
  }

  /// The first row of the next window, or max_index if there is none.
  THRONG_FUNCTION Index next_window(const GpuTeam& team, Scratch& scratch, Run run,
                                    int& turn) const {
    if (!shares_windows) return run.begin;
    Index* lowest = &scratch.lowest[turn];
    if (run.begin != max_index) Kokkos::atomic_fetch_min(lowest, run.begin);
    team.team_barrier();
    if (team.team_rank() == 0) scratch.lowest[turn == 0 ? 2 : turn - 1] = max_index;
    turn = turn == 2 ? 0 : turn + 1;
    return *lowest;
  }

  THRONG_FUNCTION void copy_window(const GpuTeam& team, Scratch& scratch, Index first,
                                   int filled) const {
    const Points<Real>& seen = body.pairs.partition.seen;
    const Real* along[dims];
    unroll<dims>([&](int a) { along[a] = seen.along(a) + first; });
    const int size = seen.size - first, stride = has_device ? threads : team.team_size();
    for (int start = 0; start < window; start += stride) {
      const int i = start + team.team_rank();
      if (i >= min(window, size)) break;
      Point point{};
      unroll<dims>([&](int a) { point.at[a] = along[a][i]; });
      scratch.positions[filled * window + i] = point;
    }

    team.team_barrier();
  }

  /// The agent in `row`. Of its fields, only those that the rule uses are really loaded.
  template <bool Copied>
  THRONG_FUNCTION Seen candidate(const Scratch& scratch, int place, Index row) const {
    Seen other = body.pairs.seen.load(row);
    if constexpr (Copied) {
      const Point point = scratch.positions[place];
      other.pos = make_vec<dims>([&](int a) { return point.at[a]; });
    }
    return other;
  }

  /// Tests `count` candidates from `begin` on.
  THRONG_FUNCTION Hits find_hits(const Scratch& scratch, int place, Index begin, Index count,
                                 const Seer& me, Index seer, bool wraps) const {
    Hits hits = !shares_windows ? test<false, true>(scratch, place, begin, count, me)
                : wraps         ? test<true, true>(scratch, place, begin, count, me)
                                : test<true, false>(scratch, place, begin, count, me);
    hits &= ~Hits{0} >> (window - count);
    const auto own = static_cast<std::uint32_t>(body.pairs.own_row(seer, 0) - begin);
    if (own < window) hits &= ~(Hits{1} << own);
    return hits;
  }

  template <bool Copied, bool Wraps>
  THRONG_FUNCTION Hits test(const Scratch& scratch, int place, Index begin, Index count,
                            const Seer& me) const {
    const auto& exact = body.pairs.test;
    Hits hits = 0;
    for (int done = 0; done < count; done += group) {
      std::uint32_t some = 0;
      unroll<group>([&](int i) {
        const Seen other = candidate<Copied>(scratch, place + done + i, begin + done + i);
        const V offset = exact.template offset<Wraps>(me.pos, other.pos);
        some |= exact.measure(me, other, offset) < exact.limit() ? 1U << i : 0;
      });
      hits |= Hits{some} << done;
    }
    return hits;
  }

  /// One loop over the hits of all windows, so that a lane with few in one goes on to the next.
  /// `Plain` spares it the tests for what an open grid does not have.
  template <bool Plain>
  THRONG_FUNCTION void add_hits(const Scratch& scratch, int lane, int with_hits, const Seer& me,
                                bool wraps, State& state) const {
    const auto& exact = body.pairs.test;
    constexpr int most_terms = FixedPoint<float>::max_terms;

    int room = most_terms;
    for (Found left{};; left.hits &= left.hits - 1) {
      if (left.hits == 0) {
        if (with_hits == 0) break;
        left = scratch.found[--with_hits][lane];
      }
      const int bit = lowest_bit(left.hits);
      const Index row = left.row + bit;
      const Seen other = Plain || shares_windows ? candidate<true>(scratch, left.place + bit, row)
                                                 : candidate<false>(scratch, 0, row);
      const V offset = !Plain && wraps ? exact.template offset<true>(me.pos, other.pos)
                                       : exact.template offset<false>(me.pos, other.pos);
      body.template add_pair<1>(state, {}, 0, true, me, other,
                                Pair<V>{offset, other.id, row, me.id}, typename Body::Each{});
      if (--room == 0) body.template flush<1>(state, room = most_terms);
    }
    body.template flush<1>(state, most_terms - room);
  }
};

}  // namespace throng::detail
