#pragma once

#include <throng/agents/statistics.hpp>
#include <throng/core/compact.hpp>
#include <throng/core/permutation.hpp>

namespace throng {

/// In a kernel: who is on a Shortlist, and in which order.
class ShortlistView {
 public:
  /// Shortlist::view() makes one.
  ShortlistView(detail::Lookup ids, const View<const Index>& ranks, const View<const Index>& places)
      : ids_(std::move(ids)), ranks_(ranks), places_(places) {}

  /// The agents on it.
  THRONG_FUNCTION Index size() const { return ids_.size(); }
  /// Whether an agent is one of them.
  THRONG_FUNCTION bool has(Id agent) const { return ids_.find(agent) != none; }
  /// An agent's rank, which is 0 for the first, or `none` if it is not on the list.
  THRONG_FUNCTION Index rank(Id agent) const {
    const Index place = ids_.find(agent);
    return place == none ? none : ranks_(place);
  }
  /// The agent that has a rank, or no_id.
  THRONG_FUNCTION Id id(Index wanted) const {
    return wanted >= 0 && wanted < size() ? ids_.keys(places_(wanted)) : no_id;
  }

 private:
  detail::Lookup ids_;
  View<const Index> ranks_, places_;
};

namespace detail {

/// A rule that leaves out the agents that are not on a list.
template <class Rule>
struct OnlyListed : Rule {
  static constexpr bool throng_lasts = false;
  ShortlistView throng_listed;

  template <class A>
  THRONG_FUNCTION bool condition(const Agent<A>& me) const {
    if (!throng_listed.has(me.id)) return false;
    if constexpr (requires(const Rule& rule) { rule.condition(me); }) {
      return Rule::condition(me);
    } else {
      return true;
    }
  }
};

/// The agents that may get on a list.
struct Candidates {
  KeySpan span;
  Culprit without_value;

  THRONG_FUNCTION void join(const Candidates& other) {
    span.join(other.span);
    without_value.join(other.without_value);
  }
};

/// Writes for each row whether it is a candidate, and a key that is lowest for the best.
template <class Value, class Among>
struct WriteCandidates {
  Value value;
  Among among;
  View<const Id> ids;
  /// All ones if high values come first.
  std::uint64_t flip;
  View<std::uint64_t> keys;
  View<Index> counts;

  THRONG_FUNCTION void operator()(Index row, Candidates& found) const {
    const auto own = value(row);
    const bool is_among = static_cast<bool>(among(row));
    const std::uint64_t key = key_of_value(own) ^ flip;
    found.span.note_if(is_among, key);
    found.without_value.blame_if(is_among & is_nan(own), ids(row));
    // The others come last, and lose ties.
    keys(row) = is_among ? key : UINT64_MAX;
    counts(row) = is_among ? 1 : 0;
  }
};

/// All of a Shortlist that does not depend on the type of the agents.
class ShortlistCore {
 protected:
  explicit ShortlistCore(Simulation& simulation);

  /// Throws InputError if `most` is negative.
  void open(const ColumnStore& agents, Index most);
  void choose(const ColumnStore& agents, Index most, const Candidates& found);
  /// Throws Error unless the list has been made in this step.
  ShortlistView current() const;

  Simulation* simulation_;
  KeyFinder values_;
  Array<Index> is_candidate_;

 private:
  void put_in_order(IdShuffle shuffle);

  KeyFinder ties_;
  Selection selection_;
  /// The id and the key of each of the chosen.
  ColumnStore chosen_;
  RowIndex by_id_;
  Array<std::uint32_t> digits_;
  Array<Index> places_, ranks_;
  RadixSort sort_;
  std::int64_t epoch_ = none;
};

}  // namespace detail

/// Some agents of a population in an order, which stay where kernels can reach them. A list lasts
/// until the next call or the end of the step. Under MPI, every rank gets all of it.
///
/// `of` is a field or a rule from an agent to a number, as for sum(), and ties are broken at
/// random. `among` is one that says who may be chosen. If fewer may than are wanted, all of them
/// are. Each call takes a random stream, and throws Error if the value of one of them is NaN.
class Shortlist : public detail::ShortlistCore {
 public:
  /// Nothing is on it yet.
  explicit Shortlist(Simulation& simulation) : ShortlistCore(simulation) {}

  /// The k agents with the highest values, from the highest down. A k of max_index ranks them all.
  template <class A, class Of, class Among = detail::Anything>
  const Shortlist& top(const Population<A>& agents, const Of& of, Index k,
                       const Among& among = {}) {
    return make(agents, of, UINT64_MAX, k, among);
  }

  /// The k agents with the lowest values, from the lowest up.
  template <class A, class Of, class Among = detail::Anything>
  const Shortlist& bottom(const Population<A>& agents, const Of& of, Index k,
                          const Among& among = {}) {
    return make(agents, of, 0, k, among);
  }

  /// n different agents at random, in random order.
  template <class A, class Among = detail::Anything>
  const Shortlist& sample(const Population<A>& agents, Index n, const Among& among = {}) {
    return make(agents, detail::Anything{}, 0, n, among);
  }

  /// The agents on it.
  Index size() const { return current().size(); }
  /// For a rule, which may also be given the list itself.
  ShortlistView view() const { return current(); }

  /// `rule` for the listed agents alone, in any pass: `act(people, rich.only(rule<tax>()))`.
  template <class Rule>
  detail::OnlyListed<Rule> only(const Rule& rule) const {
    return {rule, current()};
  }

 private:
  template <class A, class Of, class Among>
  const Shortlist& make(const Population<A>& agents, const Of& of, std::uint64_t flip, Index most,
                        const Among& among) {
    const auto value = detail::reader(agents, of);
    const auto may = detail::reader(agents, among);
    const detail::ColumnStore& store = agents.store();
    const detail::ProfiledPass pass(store.executor(), "throng::Shortlist", store.size());
    open(store, most);
    const detail::WriteCandidates<decltype(value), decltype(may)> write{value,
                                                                        may,
                                                                        store.ids(store.front()),
                                                                        flip,
                                                                        values_.open(store.size()),
                                                                        is_candidate_.view()};
    choose(store, most,
           detail::reduce_over_ranks<detail::Candidates>(
               store.executor(), "throng::shortlist::keys", store.size(), write));
    return *this;
  }
};

}  // namespace throng
