// The narrow phase. On a CPU, 16 seers are the lanes of a vector and each candidate is broadcast
// to them; with one lane it is the usual GPU kernel.
#pragma once

#include <throng/neighbours/detail/neighbour_pass.hpp>
#include <throng/neighbours/detail/reducers.hpp>

namespace throng::detail {

template <class T>
THRONG_FUNCTION auto as_tuple(const T& single) {
  return terms(single);
}

template <class... T>
THRONG_FUNCTION Tuple<T...> as_tuple(const Tuple<T...>& several) {
  return several;
}

template <class T>
inline constexpr int tuple_size = 1;
template <class... T>
inline constexpr int tuple_size<Tuple<T...>> = sizeof...(T);

/// The narrow phase of see(): tests a group of seers against its candidates, and applies the
/// totals.
template <class M, class Rule, class... Reducers>
struct See {
  using V = typename M::V;
  using Seen = typename M::Seen;
  template <int L>
  using Lanes = Tuple<typename Reducers::template Lanes<L>...>;
  static constexpr int reducer_count = sizeof...(Reducers);
  static_assert(reducer_count <= 32);
  using Each = std::make_integer_sequence<int, reducer_count>;

  M pairs;
  Rule rule;
  Tuple<Reducers...> reducers;

  template <class Traits, class Search>
  THRONG_FUNCTION void interact(Search& search, Index first, PassResult& result) const {
    constexpr int lanes = Traits::lanes;
    static_assert(Traits::candidates <= FixedPoint<float>::max_terms);
    alignas(lanes > 1 ? 64 : 8) Lanes<lanes> state;
    clear<lanes>(state);
    while (const int count = search.list(pairs.partition)) {
      result.candidates += count;
      const auto row_of = [rows = search.candidates()](int i) { return rows[i]; };
      if (search.wraps()) {
        add<lanes, true>(state, first, search.seers(), pairs.seen, count, row_of, 0);
      } else {
        add<lanes, false>(state, first, search.seers(), pairs.seen, count, row_of, 0);
      }
    }
    finish<lanes>(state, first, search.seers(), result);
  }

  template <int L>
  THRONG_FUNCTION void clear(Lanes<L>& state) const {
    THRONG_VECTORISE
    for (int lane = 0; lane < L; ++lane)
      unroll<reducer_count>([&](auto r) { nth<decltype(r)::value>(state).clear(lane); });
  }

  /// Adds the terms of `count` agents of `seen`, whose row 0 is the population's row `base`.
  template <int L, bool Wraps, class RowOf>
  THRONG_FUNCTION void add(Lanes<L>& state, Index first, int seers, const Columns<Seen>& seen,
                           int count, const RowOf& row_of, Index base) const {
    // Lanes without a seer get a limit that no pair is below, which saves them a mask.
    Index own_rows[L];
    typename M::Real limits[L];
    for (int lane = 0; lane < L; ++lane) {
      own_rows[lane] = pairs.own_row(first, lane);
      const bool looks = takes_part(rule, pairs.seers.load(std::int64_t{first} + lane));
      limits[lane] = lane < seers && looks ? pairs.test.limit() : -infinity<typename M::Real>;
    }
    for (int i = 0; i < count; ++i) {
      keep_iterations_apart();
      const Agent<Seen> other = seen.load(row_of(i));
      const Index row = base + row_of(i);
      THRONG_VECTORISE
      for (int lane = 0; lane < L; ++lane) {
        const auto me = pairs.seers.load(std::int64_t{first} + lane);
        const V offset = pairs.test.template offset<Wraps>(me.pos, other.pos);
        const bool near = pairs.test.measure(me, other, offset) < limits[lane];
        const bool another = own_rows[lane] != row;
        add_pair<L>(state, lane, near & another, me, other, Pair<V>{offset, other.id, row}, Each{});
      }
    }
    THRONG_VECTORISE
    for (int lane = 0; lane < L; ++lane) {
      unroll<reducer_count>([&](auto r) {
        nth<decltype(r)::value>(state).flush(nth<decltype(r)::value>(reducers), lane, count);
      });
    }
  }

  /// Packs, not lambdas: g++ takes structs that a lambda refers to apart too late to turn the
  /// branch into a mask.
  template <int L, int... R>
  THRONG_FUNCTION void add_pair(Lanes<L>& state, int lane, bool sees,
                                const Agent<typename M::Seer>& me, const Agent<Seen>& other,
                                const Pair<V>& pair,
                                std::integer_sequence<int, R...> /*reducers*/) const {
    auto coded = tuple_of(nth<R>(reducers).encode(Reducers::neutral(), pair.offset)...);
    if (sees) {
      const auto given = as_tuple(rule.see(me, other, pair.offset));
      static_assert(tuple_size<std::remove_const_t<decltype(given)>> == reducer_count,
                    "see() must return one term for each of reductions()");
      ((nth<R>(coded) = nth<R>(reducers).encode(nth<R>(given), pair.offset)), ...);
    }
    (nth<R>(state).add(lane, nth<R>(coded), pair), ...);
  }

  template <int L>
  THRONG_FUNCTION void finish(const Lanes<L>& state, Index first, int seers,
                              PassResult& result) const {
    std::uint32_t any = 0;
    THRONG_VECTORISE
    for (int lane = 0; lane < L; ++lane) any |= failures<L>(state, lane);
    for (int lane = 0; any != 0 && lane < min(seers, L); ++lane) {
      const std::uint32_t failed = failures<L>(state, lane);
      if (failed != 0)
        result.bad_term =
            min(result.bad_term, std::uint64_t{pairs.seers.id(first + lane)} << 32 | failed);
    }
    if (any != 0) return;
    TurnResult turns;
    THRONG_VECTORISE
    for (int lane = 0, count = min(seers, L); lane < count; ++lane) {
      conclude<L>(state, std::int64_t{first} + lane, lane, turns, Each{});
    }
    result.turns.join(turns);
  }

  template <int L>
  THRONG_FUNCTION std::uint32_t failures(const Lanes<L>& state, int lane) const {
    std::uint32_t bits = 0;
    unroll<reducer_count>([&](auto r) {
      constexpr int at = decltype(r)::value;
      bits |= static_cast<std::uint32_t>(nth<at>(state).failed(nth<at>(reducers), lane)) << at;
    });
    return bits;
  }

  template <int L, int... R>
  THRONG_FUNCTION void conclude(const Lanes<L>& state, std::int64_t row, int lane,
                                TurnResult& turns,
                                std::integer_sequence<int, R...> /*reducers*/) const {
    const auto find = [&](Index seen_row) {
      Neighbour<Seen> neighbour{};
      if (seen_row == none) return neighbour;
      static_cast<Agent<Seen>&>(neighbour) = pairs.seen.load(seen_row);
      neighbour.found = true;
      neighbour.offset = pairs.test.template offset<true>(pairs.seers.load(row).pos, neighbour.pos);
      return neighbour;
    };
    pairs.conclude(rule, row, turns, nth<R>(state).total(nth<R>(reducers), lane, find)...);
  }
};

/// Brute force on a GPU: a team copies a tile of the seen agents into scratch memory, and each of
/// its threads takes one seer through the tile (Richmond et al.).
template <class Body>
struct SeeInTiles : Joining<PassResult> {
  using Policy = Kokkos::TeamPolicy<GpuSpace>;
  using Seen = typename Body::Seen;
  /// Rows of a tile: a multiple of 8, so that every column is aligned.
  static constexpr int tile = clamp<int>(16384 / sizeof(Agent<Seen>) / 8 * 8, 8, 256);
  static constexpr int tile_bytes = tile * sizeof(Agent<Seen>);

  Body body;

  KOKKOS_INLINE_FUNCTION void operator()(const Policy::member_type& team,
                                         PassResult& result) const {
    const auto& pairs = body.pairs;
    const std::size_t bytes = tile_bytes;
    const Columns<Seen> copy{
        {View<char>(static_cast<char*>(team.team_shmem().get_shmem_aligned(bytes, 8)), bytes),
         tile}};
    const std::int64_t wanted =
        std::int64_t{team.league_rank()} * team.team_size() + team.team_rank();
    const auto& points = pairs.partition.seers;
    const int seers =
        wanted < points.size && pairs.partition.owned.holds(points, static_cast<Index>(wanted)) ? 1
                                                                                                : 0;
    const Index seer = seers == 1 ? static_cast<Index>(wanted) : 0;
    typename Body::template Lanes<1> state;
    body.template clear<1>(state);
    const Chunks tiles{pairs.partition.seen.size, tile};
    for (Index t = 0; t < tiles.count(); ++t) {
      const Chunk rows = tiles[t];
      for (int i = team.team_rank(); i < rows.end - rows.begin; i += team.team_size()) {
        const Agent<Seen> other = pairs.seen.load(rows.begin + i);
        copy.store(i, other, other.id);
      }
      team.team_barrier();
      body.template add<1, true>(
          state, seer, seers, copy, rows.end - rows.begin, [](int i) { return i; }, rows.begin);
      team.team_barrier();
    }
    body.template finish<1>(state, seer, seers, result);
  }

  PassResult launch(const Place& place, const char* label) const {
    const auto policy = [&](Index teams, int size) {
      return Policy(*place.gpu, teams, size).set_scratch_size(0, Kokkos::PerTeam(tile_bytes + 8));
    };
    const int size = min(128, policy(1, 1).team_size_max(*this, Kokkos::ParallelReduceTag{}));
    PassResult result;
    const MemoryAccess access(place);
    Kokkos::parallel_reduce(label, policy(divide_up(body.pairs.partition.seers.size, size), size),
                            *this, result);
    return result;
  }
};

/// Throws Error for a PassResult::bad_term. There is a bound for each reduction.
[[noreturn]] void blame_term(std::uint64_t bad_term, const std::string& pass,
                             const ColumnStore& seers, std::initializer_list<TermBound> bounds);

template <class Rule, class M, class... R, int... I>
PassResult launch_see(const ColumnStore& seers, const M& pairs, const Rule& rule,
                      const Tuple<R...>& wanted, std::integer_sequence<int, I...> /*indices*/) {
  using Body = See<M, Rule, Reducer<R, typename M::V>...>;
  const std::string& pass = type_name<Rule>();
  static_assert(
      !(std::is_same_v<R, OffsetSum> || ...) ||
          !(HasExtent<typename M::Seer> || HasExtent<typename M::Seen>),
      "the range does not bound the offsets of agents with a half_size; use Sum with a bound");
  PassFacts facts{pass, 0};
  for (int axis = 0; axis < dimensions<typename M::V>; ++axis)
    facts.reach = max<double>(facts.reach, pairs.test.reach[axis]);
  const Body body{pairs, rule, tuple_of(Reducer<R, typename M::V>(nth<I>(wanted), facts)...)};
  const Executor& executor = seers.executor();
  const char* label = pass_label<Rule>("throng::see::");
  const auto run = [&] {
    if constexpr (has_gpu) {
      if (executor.place().gpu && pairs.partition.structure == Structure::brute &&
          seers.size() > 0) {
        return SeeInTiles<Body>{{}, body}.launch(executor.place(), label);
      }
    }
    return reduce_chunks<PassResult>(executor, label, seer_chunks(executor, seers.size()),
                                     EachGroup<Body>{body});
  };
  const PassResult result = run();
  if (result.bad_term != UINT64_MAX)
    blame_term(result.bad_term, pass, seers, {nth<I>(body.reducers).bound()...});
  return result;
}

}  // namespace throng::detail
