// see() over links for a rule that sees only some agents. Those push along their links, and flag
// each seer for whom a term is not neutral. Only the flagged then pull, in the usual way and so to
// the same bits. All others have the totals of no terms.
#pragma once

#include <throng/networks/detail/see_links.hpp>

namespace throng::detail {

/// The clock for meeting one agent, which all its links share.
struct ClockOfSource {
  PassClock clock;
  THRONG_FUNCTION PassClock for_meeting(Id /*other*/) const { return clock; }
};

/// Sets `reached` for the vertices that get a term.
template <class Body>
struct PushTerms : LinkKernel<Body> {
  using Base = LinkKernel<Body>;
  using Base::body;

  View<std::uint8_t> reached;

  static constexpr int lanes = CpuTraits::lanes, batch = CpuTraits::batch;
  static constexpr bool draws =
      AskOfLink::takes_step<typename Base::Rule, Agent<typename Base::A>, typename Base::V>;

  /// Links that wait to be asked about together, whatever lists they come from.
  struct Pending {
    alignas(64) Index vertices[batch + 2 * lanes], sources[batch + 2 * lanes],
        places[batch + 2 * lanes];
    alignas(64) std::uint32_t keys[2][batch + 2 * lanes];
    int size = 0;
  };

  template <class Traits>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Chunk chunk) const {
    const auto& lists = body.pairs.lists;
    if constexpr (Traits::batch > 1) {
      if (lists.is_ordered()) return push_in_batches(chunk);
    }
    for (Index source = chunk.begin; source < chunk.end; ++source) {
      const Index row = lists.seen_row(source);
      if (row < 0 || !is_seen(body.rule, body.pairs.seen.load(row))) continue;
      const ClockOfSource clock{body.pairs.clock.for_meeting(body.pairs.seen.id(row))};
      for (Index place = lists.reverse_starts(source); place < lists.reverse_starts(source + 1);
           ++place) {
        const Index vertex = lists.other(place), seer = lists.seer_row(vertex);
        if (seer >= 0 && has_term(seer, body.pairs.seers.id(seer), row, place, clock) != 0)
          reached(vertex) = 1;
      }
    }
  }

  THRONG_FUNCTION Index has_term(Index seer, Id id, Index source, Index place,
                                 const ClockOfSource& clock) const {
    auto me = body.pairs.seers.load(seer);
    me.id = id;
    const auto other = body.pairs.seen.load(source);
    const float weight = body.pairs.lists.weight(place);
    Index dropped = 0;
    if (!takes_part(body.rule, me)) return 0;
    const auto given = AskOfLink::terms(body.rule, clock, me, other,
                                        body.pairs.offset_between(me, other), weight, dropped);
    return Body::are_neutral(given, typename Body::Each{}) ? 0 : 1;
  }

  THRONG_FUNCTION void push_in_batches(Chunk chunk) const {
    const auto& lists = body.pairs.lists;
    const auto is_source = [&](Index row) { return is_seen(body.rule, body.pairs.seen.load(row)); };
    Pending pending;
    Index sources[4 * batch];
    for (Index next = chunk.begin; next < chunk.end;) {
      int count = 0;
      for (Index size = 0; next < chunk.end && count <= 3 * batch; next += size) {
        size = min(batch, chunk.end - next);
        Index picked[batch];
        const int found = pick(next, next + size, is_source, picked);
        for (int i = 0; i < found; ++i) {
          sources[count] = picked[i];
          count += lists.reverse_starts(picked[i]) < lists.reverse_starts(picked[i] + 1) ? 1 : 0;
        }
      }
      push_from(sources, count, pending);
    }
    ask(pending);
  }

  THRONG_FUNCTION void push_from(const Index* sources, int count, Pending& pending) const {
    const auto& lists = body.pairs.lists;
    const auto expect = [&](int i) {
      const auto* entries = lists.entries.data();
      prefetch_to_read(entries + lists.reverse_starts(sources[i]));
      prefetch_to_read(entries + lists.reverse_starts(sources[i]) + lanes);
      prefetch_to_read(entries + lists.reverse_starts(sources[i] + 1));
      keep_iterations_apart();  // or g++ drops a function that does nothing else
    };
    constexpr int ahead = 24;
    for (int i = 0; i < min(ahead, count); ++i) expect(i);
    alignas(64) std::uint32_t keys[2][4 * batch];
    THRONG_VECTORISE
    for (int i = 0; i < (draws ? count : 0); ++i) {
      const Draw key = body.pairs.clock.key_for_meeting(body.pairs.seen.id(sources[i]));
      keys[0][i] = key.high;
      keys[1][i] = key.low;
    }
    for (int i = 0; i < count; ++i) {
      if (i + ahead < count) expect(i + ahead);
      const Draw key = draws ? Draw{keys[0][i], keys[1][i]} : Draw{};
      const Index end = lists.reverse_starts(sources[i] + 1);
      for (Index place = lists.reverse_starts(sources[i]), size = 0; place < end; place += size) {
        size = min(lanes, end - place);
        // A whole vector is copied sooner than a part of one.
        if (std::int64_t{place} + lanes <= static_cast<std::int64_t>(lists.entries.size())) {
          add_pending(pending, sources[i], key, place, lanes);
        } else {
          add_pending(pending, sources[i], key, place, size);
        }
        if ((pending.size += size) >= batch) ask(pending);
      }
    }
  }

  THRONG_FUNCTION void add_pending(Pending& pending, Index source, Draw key, std::int64_t place,
                                   int size) const {
    const std::int64_t first = pending.size;
    THRONG_VECTORISE
    for (int i = 0; i < size; ++i) {
      pending.vertices[first + i] = body.pairs.lists.other(place + i);
      pending.sources[first + i] = source;
      pending.places[first + i] = static_cast<Index>(place) + i;
      pending.keys[0][first + i] = key.high;
      pending.keys[1][first + i] = key.low;
    }
  }

  /// Repeats the last link up to a whole vector.
  THRONG_FUNCTION void ask(Pending& pending) const {
    const int size = pending.size, padded = divide_up(size, lanes) * lanes;
    pending.size = 0;
    if (size == 0) return;
    const std::int64_t last = size - 1;
    const Index vertex = pending.vertices[last], source = pending.sources[last],
                place = pending.places[last];
    const Draw key{pending.keys[0][last], pending.keys[1][last]};
    THRONG_VECTORISE
    for (std::int64_t i = size; i < size + lanes; ++i) {
      pending.vertices[i] = vertex;
      pending.sources[i] = source;
      pending.places[i] = place;
      pending.keys[0][i] = key.high;
      pending.keys[1][i] = key.low;
    }
    const bool ids_are_rows = body.pairs.lists.has_plain_ids;
    alignas(64) Index found[batch + lanes], ids[batch + lanes];
    for (int i = 0; !ids_are_rows && i < padded; ++i)
      ids[i] = static_cast<Index>(body.pairs.seers.id(pending.vertices[i]));
    const Index* const seer_ids = ids_are_rows ? pending.vertices : ids;
    THRONG_DETAIL_VECTORISE_CALL
    for (int i = 0; i < padded; ++i) {
      THRONG_DETAIL_CALL(found[i] = has_pending_term(pending, seer_ids[i], i))
    }
    Index hits[batch + lanes];
    const int count = pick(
        0, padded, [&](int i) { return found[i] != 0; }, hits);
    for (int i = 0; i < count; ++i)
      atomic_store<std::uint8_t>(&reached(pending.vertices[hits[i]]), 1);
  }

  THRONG_FUNCTION Index has_pending_term(const Pending& pending, Index id, int i) const {
    const RandomStream stream(Draw{pending.keys[0][i], pending.keys[1][i]}.bits());
    return has_term(pending.vertices[i], static_cast<Id>(id), pending.sources[i], pending.places[i],
                    {{stream, body.pairs.clock.step}});
  }
};

/// Works out the totals of each vertex that was reached, and flags its row in place of it.
template <class Body>
struct PullReached : LinkKernel<Body> {
  using LinkKernel<Body>::body;

  View<const Index> vertices;
  View<std::uint8_t> reached, has_totals;
  View<typename Body::Totals> totals;

  template <class Traits>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Chunk chunk, PassResult& result) const {
    const auto& lists = body.pairs.lists;
    for (Index i = chunk.begin; i < chunk.end; ++i) {
      if (Traits::prefetch && i + 8 < chunk.end) {
        prefetch_to_read(&lists.starts(vertices(i + 8)));
        prefetch_to_read(lists.entries.data() + lists.starts(vertices(i + 4)));
      }
      const Index vertex = vertices(i), row = lists.seer_row(vertex);
      const auto me = body.pairs.seers.load(row);
      typename Body::template Lanes<1> state;
      typename Body::template Spare<1> unused;
      body.template clear<1>(state, unused);
      this->add_links(state, me, lists.starts(vertex), lists.starts(vertex + 1));
      body.template examine<1>(
          state, 1, [&](int /*lane*/) { return me.id; }, result.terms);
      totals(i) = body.totals_of(state, row, typename Body::Each{});
      reached(vertex) = 0;
      has_totals(row) = 1;
    }
    if constexpr (Traits::lanes == 1) result.sample_counts(chunk.begin);
  }
};

/// Applies the totals of no terms, which for most rules the compiler finds to do nothing.
template <class Body>
struct ApplyToUnreached {
  Body body;
  View<const std::uint8_t> has_totals;

  THRONG_FUNCTION void operator()(Index row, TurnResult& result) const {
    TurnResult own;
    if (has_totals(row) == 0) {
      typename Body::template Lanes<1> state;
      typename Body::template Spare<1> unused;
      body.template clear<1>(state, unused);
      body.apply_in_place(body.totals_of(state, row, typename Body::Each{}), row, own,
                          typename Body::Each{});
    }
    if constexpr (AppliesWithoutLife<decltype(body.rule)>) own.highest_id = 0;
    result.join(own);
  }
};

/// Applies the totals that were pulled, and clears the flags.
template <class Body>
struct ApplyToReached {
  Body body;
  View<const Index> vertices;
  View<std::uint8_t> has_totals;
  View<typename Body::Totals> totals;

  template <class Traits>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Chunk chunk, TurnResult& result) const {
    for (Index i = chunk.begin; i < chunk.end; ++i) {
      const Index row = body.pairs.lists.seer_row(vertices(i));
      body.apply_in_place(totals(i), row, result, typename Body::Each{});
      has_totals(row) = 0;
    }
  }
};

}  // namespace throng::detail
