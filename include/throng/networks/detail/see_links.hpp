// see() over the links of a graph. On a CPU, 16 vertices are the lanes of a vector, and each round
// takes one link of each.
#pragma once

#include <throng/neighbours/detail/see_body.hpp>
#include <throng/networks/detail/link_lists.hpp>
#include <throng/networks/detail/link_rule.hpp>

namespace throng::detail {

/// In a kernel: the links of a pass. An Entry is a HalfLink, or the vertex at the other end.
template <class Entry>
struct ListsOfLinks {
  /// Those of the seers, and the same links as their other ends list them.
  View<const Index> starts, reverse_starts;
  View<const Entry> entries;
  /// By vertex, or `none`. Both are empty if each vertex is its own row.
  View<const Index> seer_rows, seen_rows;
  LinkGeometry geometry;
  /// Whether each vertex is its agent's id.
  bool has_plain_ids = false;
  View<LinkMark> marks = {};

  THRONG_FUNCTION Index vertices() const { return static_cast<Index>(starts.size()) - 1; }
  THRONG_FUNCTION bool is_ordered() const { return seer_rows.size() == 0; }
  THRONG_FUNCTION Index seer_row(Index vertex) const {
    return is_ordered() ? vertex : seer_rows(vertex);
  }
  THRONG_FUNCTION Index seen_row(Index vertex) const {
    return is_ordered() ? vertex : seen_rows(vertex);
  }

  THRONG_FUNCTION Index other(std::int64_t place) const {
    if constexpr (std::is_same_v<Entry, HalfLink>) {
      return entries(place).other;
    } else {
      return entries(place);
    }
  }
  THRONG_FUNCTION float weight([[maybe_unused]] std::int64_t place) const {
    if constexpr (std::is_same_v<Entry, HalfLink>) return entries(place).weight;
    return 1;
  }

  /// The first place of some whose other end is at least `vertex`, else `end`.
  THRONG_FUNCTION Index first_from(Index begin, Index end, Index vertex) const {
    if (begin == end || other(begin) >= vertex) return begin;
    for (Index count = end - begin; count > 1;) {
      const Index step = count / 2;
      begin += other(begin + step) < vertex ? step : 0;
      count -= step;
    }
    return begin + 1;
  }
};

/// The agents of such a pass, and its lists.
template <class A, class Entry, bool WritesChanges, class... Out>
struct LinkContext : Turns<A, Out...> {
  using Seen = A;
  using V = typename PositionOf<A>::Type;
  static constexpr bool writes_changes = WritesChanges;

  Columns<A> seen;
  ListsOfLinks<Entry> lists;

  THRONG_FUNCTION V offset_between(const A& me, const A& other) const {
    return offset_along(lists.geometry, me, other);
  }

  template <bool InPlace = false, class Rule, class... Totals>
  THRONG_FUNCTION void conclude(const Rule& rule, std::int64_t row, TurnResult& result,
                                const Totals&... totals) const {
    Turns<A, Out...>::template conclude<InPlace, WritesChanges>(rule, row, result, totals...);
  }
};

/// What the kernels over links share. Body is a SeeBody.
template <class Body>
struct LinkKernel {
  using A = typename Body::Pairs::Seen;
  using V = typename Body::Pairs::V;
  using Rule = decltype(Body::rule);
  using Each = typename Body::Each;
  using Terms = AskOfLink::Terms<Rule, Agent<A>, Agent<A>, V>;
  template <int L>
  using State = typename Body::template Lanes<L>;
  static constexpr bool may_drop = AskOfLink::may_drop<Rule, Agent<A>, V>;

  Body body;

  /// Adds the terms of one seer's links in [begin, end), and returns whether there were any.
  THRONG_FUNCTION bool add_links(State<1>& state, const Agent<A>& me, Index begin,
                                 Index end) const {
    const auto& lists = body.pairs.lists;
    const Index* const rows = lists.is_ordered() ? nullptr : lists.seen_rows.data();
    bool any = false;
    for (Index size = 0; begin < end; begin += size) {
      size = min<Index>(end - begin, FixedPoint<float>::max_terms);
      int terms = 0;
      for (Index place = begin; place < begin + size; ++place) {
        Index row = lists.other(place);
        if (rows != nullptr && (row = rows[row]) == none) continue;
        const Agent<A> other = body.pairs.seen.load(row);
        if (!is_seen(body.rule, other)) continue;
        const Pair<V> pair{body.pairs.offset_between(me, other), other.id, row, me.id};
        Index dropped = 0;
        const Terms given = AskOfLink::terms(body.rule, body.pairs.clock, me, other, pair.offset,
                                             lists.weight(place), dropped);
        if (may_drop && dropped != 0) lists.marks(place) = LinkMark::dropped;
#if defined(KOKKOS_ENABLE_DEBUG_BOUNDS_CHECK) && !defined(THRONG_DETAIL_DEVICE_PASS)
        if constexpr (Claims<Rule>::are_made) {
          Index dropped_back = 0;
          const Terms back = AskOfLink::terms(body.rule, body.pairs.clock, other, me,
                                              body.pairs.offset_between(other, me),
                                              lists.weight(place), dropped_back);
          check_claims<Rule>(given, back, me.id, other.id, Each{});
          if (Claims<Rule>::are_complete && dropped != dropped_back)
            blame_one_sided_drop(type_name<Rule>(), me.id, other.id);
        }
#endif
        // A lot costs more than a branch.
        if (Body::draws_lots && Body::are_neutral(given, Each{})) continue;
        body.template add_terms<1>(state, 0, true, given, pair, Each{});
        ++terms;
      }
      body.template flush<1>(state, terms);
      any |= terms > 0;
    }
    return any;
  }
};

/// The kernel that lets every seer meet all its links. With `Once`, for a rule whose terms are all
/// symmetric or antisymmetric, a link within a chunk is met only from its lower end.
template <class Body, bool Once>
struct SeeLinks : LinkKernel<Body> {
  using Base = LinkKernel<Body>;
  using Base::body;
  using A = typename Base::A;
  using V = typename Base::V;
  using Each = typename Base::Each;
  template <int L>
  using State = typename Body::template Lanes<L>;

  /// Where terms are rare and dear, a branch is quicker than vectors.
  static constexpr bool suits_lanes =
      !Body::draws_lots && !SeesOnly<typename Base::Rule, A> &&
      (Base::may_drop || !AskOfLink::takes_step<typename Base::Rule, Agent<A>, V>);

  bool takes_lanes;
  /// With `Once`: for each vertex, and then for each lane of each chunk, the sums that the other
  /// ends of its links have left. They are 0 before and after the pass.
  View<std::uint64_t> left = {};

  static std::int64_t room(Chunks chunks) {
    return (std::int64_t{chunks.size} + CpuTraits::lanes * chunks.count()) * Body::padded_words();
  }

  template <class Traits>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Chunk chunk, PassResult& result) const {
    constexpr int lanes = Traits::lanes;
    for (Index first = chunk.begin, size = 0; first < chunk.end; first += size) {
      size = min(lanes, chunk.end - first);
      if constexpr (Traits::prefetch) expect(first + size, min(lanes, chunk.end - first - size));
      if constexpr (suits_lanes && lanes > 1) {
        if (takes_lanes && fills_lanes(first, size)) {
          take_group<lanes>(first, size, chunk, result);
          continue;
        }
      }
      for (Index vertex = first; vertex < first + size; ++vertex) {
        if constexpr (Once) {
          take_group<1>(vertex, 1, chunk, result);
        } else {
          take_one(vertex, result);
        }
      }
    }
    if constexpr (Once) {
      for (int word = 0; word < lanes * Body::padded_words(); ++word)
        left(spare(chunk) * Body::padded_words() + word) = 0;
    }
    if constexpr (lanes == 1) result.sample_counts(chunk.begin);
  }

 private:
  THRONG_FUNCTION std::int64_t spare(Chunk chunk) const {
    return body.pairs.lists.vertices() + std::int64_t{CpuTraits::lanes} * chunk.index;
  }

  THRONG_FUNCTION void expect(Index first, Index size) const {
    const auto& lists = body.pairs.lists;
    constexpr Index line = 64 / sizeof(lists.entries(0));
    const Index begin = lists.starts(first),
                count = min(lists.starts(first + size) - begin, 128 * line);
    for (Index i = 0; i < count; i += line) prefetch(lists.entries.data() + begin + i);
  }

  /// Not beside a hub.
  THRONG_FUNCTION bool fills_lanes(Index first, Index size) const {
    const View<const Index>& starts = body.pairs.lists.starts;
    Index longest = 0;
    for (Index vertex = first; vertex < first + size; ++vertex)
      longest = max(longest, starts(vertex + 1) - starts(vertex));
    return longest <= (starts(first + size) - starts(first)) / 6 + 2;
  }

  THRONG_FUNCTION void take_one(Index vertex, PassResult& result) const {
    const auto& lists = body.pairs.lists;
    const Index row = lists.seer_row(vertex);
    if (row < 0) return;
    const Agent<A> me = body.pairs.seers.load(row);
    State<1> state;
    typename Body::template Spare<1> unused;
    body.template clear<1>(state, unused);
    [[maybe_unused]] const bool has_terms =
        takes_part(body.rule, me) &&
        this->add_links(state, me, lists.starts(vertex), lists.starts(vertex + 1));
    if constexpr (Body::Pairs::writes_changes) {
      // From these constants the compiler usually finds that nothing changes.
      if (!has_terms) {
        body.template clear<1>(state, unused);
        return body.template conclude<1>(state, row, 0, result.turns, Each{});
      }
    }
    body.template finish<1>(state, row, 1, result);
  }

  /// For each lane: where its links begin, how many it meets, and how many it skips after the first
  /// `before`.
  template <int L>
  struct Runs {
    Index begins[L], counts[L], before[L], skipped[L];

    THRONG_FUNCTION Index place(int lane, Index k) const {
      return begins[lane] + k + (Once && k >= before[lane] ? skipped[lane] : 0);
    }
  };

  /// The next links of all lanes. Copying them here reads the lists in their order.
  template <int L>
  struct Tile {
    static constexpr int rounds = 32;
    Index vertices[rounds][L];
    float weights[rounds][L];
  };

  /// What a round leaves for each lane: whether its link is dropped, and the terms for whom.
  template <int L>
  struct Round {
    Index dropped[L], targets[L], words[max(Once ? Body::padded_words() : 0, 1)][L];
  };

  /// More than one lane only where each vertex is its own row.
  template <int L>
  THRONG_FUNCTION void take_group(Index first, int size, Chunk chunk, PassResult& result) const {
    const auto& lists = body.pairs.lists;
    const Index row = L > 1 ? first : lists.seer_row(first);
    if (row < 0) return;
    alignas(L > 1 ? 64 : 8) Runs<L> runs;
    Index longest = 0;
    for (int lane = 0; lane < L; ++lane) {
      const Index vertex = first + min(lane, size - 1), begin = lists.starts(vertex),
                  end = lists.starts(vertex + 1);
      const Index own = Once ? lists.first_from(begin, end, chunk.begin) : begin;
      runs.begins[lane] = begin;
      runs.before[lane] = own - begin;
      runs.skipped[lane] = Once ? lists.first_from(own, end, vertex) - own : 0;
      const bool looks = lane < size && takes_part(body.rule, body.pairs.seers.load(row + lane));
      runs.counts[lane] = looks ? end - begin - runs.skipped[lane] : 0;
      longest = max(longest, runs.counts[lane]);
    }
    alignas(L > 1 ? 64 : 8) State<L> state;
    typename Body::template Spare<L> spare_terms;
    body.template clear<L>(state, spare_terms);
    const auto holders = body.template holders_of<L>(state, Each{});
    for (Index done = 0, count = 0; done < longest; done += count) {
      count = min(min(longest - done, body.template most_terms<L>()), Tile<L>::rounds);
      alignas(L > 1 ? 64 : 8) Tile<L> tile;
      fill(tile, runs, done, count);
      for (int slot = 0; slot < count; ++slot) {
        keep_iterations_apart();
        alignas(L > 1 ? 64 : 8) Round<L> round;
        THRONG_DETAIL_VECTORISE_LANES
        for (int lane = 0; lane < L; ++lane) {
          THRONG_DETAIL_CALL(meet<L>(state, holders, runs, tile, round, row, lane, done + slot,
                                     slot, chunk, Each{}))
        }
        if constexpr (Base::may_drop) mark_dropped(round, runs, done + slot);
        if constexpr (Once) leave_terms<Body::used_words()>(round.words, round.targets, left);
      }
      body.template flush<L>(state, count);
    }
    if constexpr (Once)
      body.template take_left<typename Base::Rule, L>(
          state, &left(std::int64_t{first} * Body::padded_words()), size, Each{});
    body.template finish<L>(state, row, size, result);
  }

  template <int L>
  THRONG_FUNCTION void fill(Tile<L>& tile, const Runs<L>& runs, Index done, int count) const {
    const auto& lists = body.pairs.lists;
    for (int slot = 0; L > 1 && slot < count; ++slot) {
      keep_iterations_apart();
      THRONG_VECTORISE
      for (int lane = 0; lane < L; ++lane) tile.vertices[slot][lane] = 0;
    }
    for (int lane = 0; lane < L; ++lane) {
      for (int slot = 0, end = min(count, runs.counts[lane] - done); slot < end; ++slot) {
        keep_iterations_apart();
        const Index place = runs.place(lane, done + slot);
        tile.vertices[slot][lane] = lists.other(place);
        tile.weights[slot][lane] = lists.weight(place);
      }
    }
  }

  template <int L, int... R>
  THRONG_FUNCTION void meet(State<L>& state, const typename Body::template Holders<L>& holders,
                            const Runs<L>& runs, const Tile<L>& tile, Round<L>& round,
                            Index first_row, int lane, Index k, int slot, Chunk chunk,
                            std::integer_sequence<int, R...> each) const {
    const auto& lists = body.pairs.lists;
    const bool is_listed = k < runs.counts[lane];
    const Index vertex = tile.vertices[slot][lane];
    const Index row = L > 1 ? vertex : lists.seen_row(vertex);
    const bool exists = L > 1 ? is_listed : row >= 0;
    const float weight = tile.weights[slot][lane];
    const Agent<A> me = body.pairs.seers.load(std::int64_t{first_row} + lane),
                   other = body.pairs.seen.load(L > 1 ? row : max(row, 0));
    const Pair<V> pair{body.pairs.offset_between(me, other), other.id, row, me.id, slot};
    auto coded = tuple_of(nth<R>(body.reducers).encode(Body::template neutral<R>(), pair)...);
    Preloaded<typename Base::Rule> rule = body.rule;
    Preloaded<decltype(body.reducers)> coders = body.reducers;
    Index dropped = 0;
    if (exists) {
      const auto given =
          AskOfLink::terms(rule, body.pairs.clock, me, other, pair.offset, weight, dropped);
      ((nth<R>(coded) = nth<R>(coders).encode(nth<R>(given), pair)), ...);
    }
    (nth<R>(state).add(lane, nth<R>(coded), pair), ...);
    (nth<R>(holders).hold(lane, nth<R>(coded), slot), ...);
    round.dropped[lane] = dropped;
    if constexpr (Once) {
      const bool is_owed = exists & (vertex >= chunk.begin) & (vertex < chunk.end);
      round.targets[lane] = is_owed ? vertex : static_cast<Index>(spare(chunk)) + lane;
      body.to_words(coded, round.words, lane, each);
    }
  }

  template <int L>
  THRONG_FUNCTION void mark_dropped(const Round<L>& round, const Runs<L>& runs, Index k) const {
    Index any = 0;
    THRONG_VECTORISE
    for (int lane = 0; lane < L; ++lane) any |= round.dropped[lane];
    for (int lane = 0; any != 0 && lane < L; ++lane) {
      if (round.dropped[lane] != 0) body.pairs.lists.marks(runs.place(lane, k)) = LinkMark::dropped;
    }
  }
};

}  // namespace throng::detail
