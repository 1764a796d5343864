// The host's side of see() over links, which chooses among the kernels.
#pragma once

#include <throng/networks/detail/link_store.hpp>
#include <throng/networks/detail/see_pushed.hpp>

namespace throng::detail {

#ifdef KOKKOS_ENABLE_DEBUG_BOUNDS_CHECK
inline constexpr bool checks_claims = true;
#else
inline constexpr bool checks_claims = false;
#endif

/// The working memory of a population's passes over links.
struct LinkScratch {
  /// Room for totals of any type.
  struct alignas(64) Block {
    char bytes[64];
  };

  explicit LinkScratch(const Executor& executor);
  static LinkScratch& of(const PopulationCore& agents);

  /// Lists the flagged vertices, and makes room for so many bytes of totals for each.
  void list_reached(const View<const std::uint8_t>& flags, std::size_t bytes);

  Zeros<std::uint8_t> reached, has_totals;
  Zeros<std::uint64_t> left;
  Selection selection;
  Array<Index> vertices;
  Array<Block> totals;
  /// Under MPI, whether each agent can be seen.
  Array<std::uint8_t> are_seen;
};

template <class A, class Rule, class... Targets>
using SeeRuleOnLinks =
    SeeRule<Rule, A, A, typename PositionOf<A>::Type, Life<OutputOf<Targets>...>, AskOfLink>;

template <class Body, class AnyPass, class Blame>
void push_and_apply(AnyPass& pass, LinkScratch& scratch, Index seers, const Body& body,
                    const Blame& blame) {
  using Rule = decltype(body.rule);
  using Totals = typename Body::Totals;
  const Executor& executor = scratch.vertices.executor();
  const Index vertices = body.pairs.lists.vertices();
  const View<std::uint8_t> reached = scratch.reached.lend(vertices),
                           has_totals = scratch.has_totals.lend(seers);
  for_each_chunk(executor, pass_label<Rule>("throng::push::"), chunks_of(executor, vertices),
                 PushTerms<Body>{{body}, reached});
  scratch.list_reached(reached, sizeof(Totals));
  const View<const Index> listed = scratch.vertices.view();
  const View<Totals> totals =
      view_of(reinterpret_cast<Totals*>(scratch.totals.view().data()), listed.size());
  const Chunks chunks = seer_chunks(executor, scratch.vertices.size());
  blame(reduce_chunks<PassResult>(executor, pass_label<Rule>("throng::see::"), chunks,
                                  PullReached<Body>{{body}, listed, reached, has_totals, totals}));
  scratch.reached.give_back();
  const auto apply = [&] {
    const char* label = pass_label<Rule>("throng::apply::");
    TurnResult result =
        reduce<TurnResult>(executor, label, seers, ApplyToUnreached<Body>{body, has_totals});
    result.join(reduce_chunks<TurnResult>(executor, label, chunks,
                                          ApplyToReached<Body>{body, listed, has_totals, totals}));
    scratch.has_totals.give_back();
    return result;
  };
  pass.commit(AppliesWithoutLife<Rule> ? apply() : pass.with_deaths(apply));
}

/// Meets each link once, if the rule allows it and nothing goes wrong. A failure is left to the
/// usual kernel, which knows whom to blame.
template <class Context, class Rule, class... R, std::size_t... I>
std::optional<Result<PassResult>> see_links_once([[maybe_unused]] const Context& pairs,
                                                 [[maybe_unused]] const Rule& rule,
                                                 [[maybe_unused]] LinkScratch& scratch,
                                                 [[maybe_unused]] const Tuple<R...>& wanted,
                                                 std::index_sequence<I...> /*each*/) {
#ifndef KOKKOS_ENABLE_DEBUG_BOUNDS_CHECK
  using V = typename Context::V;
  if constexpr (Claims<Rule>::are_complete && !HasCondition<Rule, typename Context::Seen> &&
                !SeesOnly<Rule, typename Context::Seen> &&
                (TakesReturns<Reducer<decltype(as_bounded<false, true>(R{})), V>> && ...)) {
    const Executor& executor = scratch.vertices.executor();
    const Launcher& launcher = executor.launcher();
    const Index size = pairs.lists.vertices(), threads = executor.threads();
    if (launcher.gpu || executor.ranks().several() || !takes(launcher.forms.once) ||
        (lacks_bound(nth<I>(wanted)) || ...) ||
        pairs.lists.starts.data() != pairs.lists.reverse_starts.data())
      return {};
    const auto body = see_body(totalling<V>(tuple_of(as_bounded<false, true>(nth<I>(wanted))...),
                                            type_name<Rule>(), 0, pairs.clock),
                               pairs, rule);
    using Kernel = SeeLinks<std::remove_const_t<decltype(body)>, true>;
    // Links between two chunks are met twice, so there are only enough to balance the threads.
    const Chunks chunks{
        size, max(launcher.chunk / 4 + 1, divide_up(size, threads == 1 ? 1 : 2 * threads))};
    if (Kernel::room(chunks) > max_index / 2) return {};
    const auto result = reduce_on_cpu<PassResult>(
        executor, pass_label<Rule>("throng::see::"), chunks,
        Kernel{{body},
               pairs.lists.is_ordered() && takes(launcher.forms.link_lanes),
               scratch.left.lend(static_cast<Index>(Kernel::room(chunks)))});
    scratch.left.give_back();
    if (result.get().terms.bad_term == TermFaults::sound) return result;
  }
#endif
  return {};
}

/// make_lists() gives the lists and the agents that can be seen, once the seers are on their ranks.
/// `store` is null for a fixed graph.
template <class A, class MakeLists, class Rule, class... Targets>
void pass_over_links(Population<A>& agents, LinkStore* store, const MakeLists& make_lists,
                     const Rule& rule, Targets&... targets) {
  using Checked = SeeRuleOnLinks<A, Rule, Targets...>;
  using V = typename PositionOf<A>::Type;
  constexpr bool may_drop = AskOfLink::may_drop<Rule, Agent<A>, V>;
  Checked::warn();
  const std::string& name = type_name<Rule>();
  const Executor& executor = agents.simulation();
  const Forms& forms = executor.launcher().forms;
  Pass<A, Targets...> pass(agents, name, &agents.store(), targets...);
  auto [lists, seen] = make_lists();
  if constexpr (may_drop) lists.marks = store->open_marks();
  // A rule that draws lots has few terms, and leaves most agents as they are. On a GPU, finding
  // those costs more than it saves.
  constexpr bool writes_changes =
      sizeof...(Targets) == 0 &&
      sizeof(A) > (Checked::template Fit<>::draws && !has_device ? 24 : 96);
  using Context = LinkContext<A, typename decltype(lists.entries)::non_const_value_type,
                              writes_changes, OutputOf<Targets>...>;
  // Births may fail after the kernel, so the agents must still be there as they were.
  constexpr bool can_push = SeesOnly<Rule, A> && !may_drop &&
                            !(std::is_same_v<Targets, Population<OutputOf<Targets>>> || ...);
  const bool pushes = can_push && takes(forms.push);
  const Context pairs{pass.open(pushes           ? Writing::in_place
                                : writes_changes ? Writing::changes
                                                 : Writing::to_back),
                      {seen},
                      lists};
  const auto wanted = reductions_of(rule);
  auto body = see_body(totalling<V>(wanted, name, 0, pairs.clock), pairs, rule);
  using Body = decltype(body);
  const auto blame = body.blame(&agents.store().name(), name);
  if constexpr (can_push) {
    if (pushes)
      return push_and_apply(pass, LinkScratch::of(agents), agents.store().size(), body, blame);
  }
  std::optional<Result<PassResult>> result;
  if constexpr (Claims<Rule>::are_complete)
    result = see_links_once(pairs, rule, LinkScratch::of(agents), wanted,
                            std::make_index_sequence<Body::reducer_count>{});
  if (!result) {
    // Only one lane checks what a rule has claimed of its terms.
    const bool takes_lanes =
        lists.is_ordered() && takes(forms.link_lanes) && !(checks_claims && Claims<Rule>::are_made);
    result = start_reducing_chunks<PassResult>(executor, pass_label<Rule>("throng::see::"),
                                               seer_chunks(executor, lists.vertices()),
                                               SeeLinks<Body, false>{{body}, takes_lanes});
  }
  if constexpr (may_drop) {
    const PassResult found = result->get();
    blame(found);
    pass.blame()(found.turns);
    store->keep_marks(lists.marks);
    pass.commit(found.turns);
  } else {
    commit_examined<AppliesWithoutLife<Rule>>(pass, *result, blame);
  }
}

}  // namespace throng::detail
