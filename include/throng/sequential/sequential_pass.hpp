#pragma once

#include <throng/passes/detail/pass.hpp>
#include <throng/sequential/detail/cell_visits.hpp>
#include <throng/sequential/detail/kernels.hpp>
#include <throng/sequential/detail/order_check.hpp>
#include <throng/sequential/detail/turn_kernel.hpp>
#include <throng/sequential/graph_turn.hpp>
#include <throng/sequential/lattice_turn.hpp>
#include <throng/sequential/space_turn.hpp>
#include <throng/sequential/walk_turn.hpp>

namespace throng {
namespace detail {

/// The part of a SequentialPass that does not depend on its rule.
class SequentialPassCore {
 public:
  /// The population whose agents stand in for the cells of a lattice.
  template <int N>
  Population<CellVisit<N>>& visits_to(const LatticeOf<N>& lattice, Index draws) {
    auto& visits = std::get<N - 2>(visits_);
    if (!visits) visits.emplace(*simulation_);
    return visits->on(lattice, draws);
  }

 protected:
  SequentialPassCore(Simulation& simulation, Priority priority);

  /// Checks the populations, of which the first acts, and returns the room for births in each.
  Index prepare(std::span<const Participant> populations, Index births_each,
                const std::string& pass);

  /// Takes the pass's first random stream. Empties the priorities if the model's own do not count.
  IdShuffle choose_order(Index agents, bool has_priorities, const std::string& pass);

  /// Throws InputError if the rule changes the graph that the reach is on.
  Sequencing choose_sequencing(const Footprints& footprints, Index agents, bool has_extras,
                               const std::string& pass) const;

  /// Whether any back end or number of threads would take the turns in another order than the loop.
  bool may_reorder(const Footprints& footprints, Index agents) const;
  /// Has the turns taken in a contrary order and then as usual, and compares what each leaves.
  void check_order(const std::function<void(bool is_contrary)>& take_turns, const std::string& pass,
                   const std::function<void(TurnOutcome&)>& add_agents);

  /// Does all that can fail, and gives each population's new size.
  void plan_results(std::span<const Participant> populations, std::span<const SlotSurvey> surveys,
                    bool is_loop, Index* sizes, const std::string& pass);

  Simulation* simulation_;
  Priority priority_;
  Sequencing sequencing_ = Sequencing::automatic;
  std::vector<SlotStore> stores_;
  TurnOrder order_;
  Array<double> priorities_;
  Array<Index> extras_;
  /// The lowest code of a FirstFault of any turn, and whether it may have one.
  Array<std::uint64_t> faults_;
  bool may_have_fault_ = true;
  SharedState shared_;
  /// Made when cells first take turns.
  std::tuple<std::optional<CellVisits<2>>, std::optional<CellVisits<3>>> visits_;
};

template <class Rule>
constexpr Index births_of() {
  if constexpr (requires { Rule::births; }) {
    return Rule::births;
  } else {
    return 1;
  }
}

/// The same, if the number is known only at run time.
template <class Rule>
Index births_of([[maybe_unused]] const Rule& rule) {
  if constexpr (requires { rule.births; }) {
    return rule.births;
  } else {
    return 1;
  }
}

}  // namespace detail

/// Lets agents act one after another, each seeing what the earlier ones did. The result is that of
/// a plain loop by falling priority, though agents that cannot meet act side by side. See
/// docs/sequential.md.
class SequentialPass : public detail::SequentialPassCore {
 public:
  /// Throws InputError on several MPI ranks.
  explicit SequentialPass(Simulation& simulation, Priority priority = Priority::automatic)
      : SequentialPassCore(simulation, priority) {}

  /// Changes the time that it takes, and never the result.
  void use(Sequencing sequencing) { sequencing_ = sequencing; }

  /// Whether a pass that may run in parallel is also tried in another order, and throws Error if
  /// the results differ. That is slow, and is the default in a build with `--debug`.
  void set_checking(bool checks) { checks_ = checks; }

  /// Calls rule(me, turn) for each of `agents` that is still alive. `turn` is the kind that `reach`
  /// names, of the types of `agents` and of `others`, which must all differ. The rule may have
  /// condition(me), priority(me), and `static constexpr Index births`, the most children of one
  /// turn, which is otherwise 1.
  ///
  /// The killed leave at once. The newborn are there at once with the id no_id, act from the next
  /// pass on, and get their population's next ids in the order of birth. If the rule goes beyond
  /// its reach, this throws Error and leaves all agents as they were, but not the fields.
  template <class A, class Reach, class Rule, class... Others>
  void run(Population<A>& agents, const Reach& reach, const Rule& rule,
           Population<Others>&... others) {
    using namespace detail;
    const std::string& name = type_name<Rule>();
    const Executor& executor = simulation_->executor();
    const Index size = agents.store().size();
    const ProfiledPass profiled(executor, name, size);
    constexpr std::size_t kinds = 1 + sizeof...(Others);
    const std::array<Participant, kinds> populations{participant_of(agents),
                                                     participant_of(others)...};
    const Index room = prepare(populations, births_of(rule), name);
    auto where = where_for(reach, populations);
    using Where = decltype(where);
    using Turn = decltype(turn_for<A, Others...>(where));
    check_rule<Rule, A, Turn, Where>();
    const Rule sharing = shared_.share(rule, populations, room, name);
    constexpr bool has_extras = HasPartner<Rule, A> || HasDestination<Rule, A>;
    if constexpr (HasPartner<Rule, A>) where.reach.kind = Footprints::partner;
    Footprints footprints = where.footprints();
    const Sequencing chosen = choose_sequencing(footprints, size, has_extras, name);

    const IdShuffle shuffle = choose_order(size, HasTurnPriority<Rule, A>, name);
    const PassClock clock(*simulation_), before(*simulation_);
    extras_.resize_with_headroom(has_extras ? size : 0);
    footprints.extras = extras_.view();
    const bool is_large = (size + ... + std::int64_t{others.store().size()}) >= order_.many_agents;

    std::array<SlotSurvey, kinds> surveys;
    std::array<Index, kinds> sizes{};
    // It leaves the results in the slots.
    const auto take_turns = [&](bool is_contrary) {
      const bool is_loop = ActsAtOnce<Rule>
                               ? sequencing_ == Sequencing::loop || shared_.needs_loop()
                               : chosen == Sequencing::loop && !is_contrary;
      std::size_t index = 0;
      const AllSlots<A, Others...> slots{
          fill<Turn>(stores_[index++], agents, where, room, is_loop, name),
          fill<Turn>(stores_[index++], others, where, room, is_loop, name)...};
      const SlotsOf<A>& own = slots;
      if constexpr (is_lattice<Where>) {
        if (where.one_per_cell && (sizeof...(Others) > 0 || !stores_[0].is_kept()))
          reduce<FirstFault>(executor, "throng::sequential::crowding", where.lists(),
                             FindCrowdedCell<A, Others...>{slots})
              .blame(name);
      }
      if constexpr (has_extras || HasTurnPriority<Rule, A>) {
        reduce<FirstFault>(executor, debug_label<Rule>("throng::sequential::ask"), size,
                           AskBeforeTurns<Where, A, Rule>{where, own, rule, before,
                                                          priorities_.view(), extras_.view()})
            .blame(name);
      }
      shared_.clear_sums();
      TakeTurns<Turn, Rule, A, Others...> kernel{
          {where, slots, clock, extras_.view(), births_of(rule)},
          sharing,
          is_large && !ActsAtOnce<Rule> ? max(footprints.width, 1) : 0,
          faults_.view()};
      const auto take = [&](const TurnBatch& batch) {
        kernel.batch = batch;
        for_each_chunk(executor, pass_label<Rule>("throng::sequential::"), batch.chunks, kernel);
      };
      const Ranking ranking{own.lists, shuffle, priorities_.view()};
      if constexpr (ActsAtOnce<Rule>) {
        for (std::size_t i = 0; i < kinds; ++i) stores_[i].order_lists();
        order_.run_at_once(ranking, Rule::is_shuffled, is_loop, std::cref(take));
        rule.commit(executor, where, own);
      } else {
        is_contrary ? order_.run_contrary(footprints, ranking, std::cref(take))
                    : order_.run(chosen, footprints, ranking, std::cref(take));
      }
      surveys = {survey<A>(where, slots), survey<Others>(where, slots)...};
      plan_results(populations, surveys, is_loop, sizes.data(), name);
      if constexpr (ActsAtOnce<Rule>) stores_[0].forget();
    };
    const auto for_each_population = [&]([[maybe_unused]] const auto& work) {
      [[maybe_unused]] std::size_t index = 1;
      if constexpr (!is_cell_visit<A>) work(agents, 0);
      (work(others, index++), ...);
    };

    if (checks_ && may_reorder(footprints, size)) {
      check_order(take_turns, name, [&](TurnOutcome& outcome) {
        for_each_population([&]<class B>(const Population<B>& population, std::size_t i) {
          ColumnStore copy(executor, population.store().name(), population.store().columns());
          empty<B>(stores_[i], copy, population.next_id(), sizes[i]);
          outcome.add_agents(copy);
        });
      });
    } else {
      take_turns(false);
    }

    std::array<Index, kinds> born{};
    std::array<Id, kinds> first_ids{};
    for (std::size_t i = 0; i < kinds; ++i) born[i] = surveys[i].born;
    shared_.plan(born);
    for_each_population([&]<class B>(Population<B>& population, std::size_t i) {
      first_ids[i] = population.store().take_ids(born[i]);
      empty<B>(stores_[i], population.store(), first_ids[i], sizes[i]);
    });
    shared_.keep(born, first_ids);
  }

  /// Calls rule(me, turn) for the cells of a field, where `me` is a T& and `turn` a CellTurn of the
  /// types of `others`. For its neighbours, the rule also takes the field as a SharedField. It may
  /// have condition(me), priority(me) and `births`.
  template <class T, int N, class Rule, class... Others>
  void run(Field<T, N>& field, const CellReach& reach, const Rule& rule,
           Population<Others>&... others) {
    using namespace detail;
    static_assert(
        std::is_invocable_v<const Rule&, T&, LatticeTurn<CellVisit<N>, Others...>&>,
        "a sequential rule for cells takes (T& me, CellTurn<Others...>& turn), with the types of "
        "the populations that follow the rule. In three dimensions it is a CellTurn3");
    check_call_operator<Rule, T, LatticeTurn<CellVisit<N>, Others...>>();
    if (&field.executor().launcher() != &simulation_->executor().launcher())
      throw InputError(
          fmt::format("pass {}: its field belongs to another simulation", type_name<Rule>()));
    constexpr Index births = sizeof...(Others) > 0 ? births_of<Rule>() : 0;
    const OnOwnCell<T, N, Rule, births> on_cell{rule, field};
    using Adapted =
        std::conditional_t<HasCellPriority<Rule, T>, OnOwnCellByPriority<T, N, Rule, births>,
                           OnOwnCell<T, N, Rule, births>>;
    run(visits_to(field.lattice(), reach.draws), LatticeReachOf<N>{field.lattice(), reach.cells},
        Adapted{on_cell}, others...);
  }

 private:
  template <class Rule, class A, class Turn, class Where>
  static void check_rule() {
    using namespace detail;
    static_assert(std::is_invocable_v<const Rule&, Agent<A>&, Turn&>,
                  "a sequential rule takes (A& me, Turn& turn), where Turn "
                  "is the LatticeTurn, SpaceTurn, GraphTurn or PartnerTurn of the types of the "
                  "pass's populations, in their order. In a struct, that is a const operator(); a "
                  "function goes into rule<function>(), with its further arguments");
    static_assert(!HasPartner<Rule, A> || std::is_same_v<Where, WithPartner>,
                  "partner() goes with a PartnerReach");
    static_assert(!HasDestination<Rule, A> || is_lattice<Where>,
                  "destination() goes with a LatticeReach");
    check_condition<Rule, A>();
    check_call_operator<Rule, Agent<A>, Turn>();
    THRONG_DETAIL_CHECK_OPTIONAL(Rule, priority, (HasTurnPriority<Rule, A>),
                                 "double priority(const A& me) const",
                                 std::declval<const Agent<A>&>())
    THRONG_DETAIL_CHECK_OPTIONAL(Rule, partner, (HasPartner<Rule, A>),
                                 "Id partner(const A& me, Step& step) const",
                                 std::declval<const Agent<A>&>(), std::declval<Step&>())
    THRONG_DETAIL_CHECK_OPTIONAL(Rule, destination, (HasDestination<Rule, A>),
                                 "Vec2i destination(const A& me, Step& step) const",
                                 std::declval<const Agent<A>&>(), std::declval<Step&>())
  }

  template <class Turn, int N, class Where>
  detail::SlotsOf<detail::CellVisit<N>> fill(detail::SlotStore& slots,
                                             Population<detail::CellVisit<N>>& /*visits*/,
                                             const Where& /*where*/, Index /*room*/,
                                             bool /*is_loop*/, const std::string& /*name*/) const {
    return std::get<N - 2>(visits_)->fill(slots);
  }

  template <class Turn, class B, class Where>
  static detail::SlotsOf<B> fill(detail::SlotStore& slots, Population<B>& agents,
                                 const Where& where, Index room, bool is_loop,
                                 const std::string& name) {
    using namespace detail;
    const ColumnStore& store = agents.store();
    const Executor& executor = store.executor();
    const Index size = store.size(), cells = IsElsewhere<B, Where> ? 0 : where.lists();
    const Index mirrored = can_mirror<B> && Needs<Turn, Columns<B>>::is_so &&
                                   !Needs<Turn, Agent<B>>::is_so && !executor.launcher().gpu &&
                                   size > 0 && cells > 0
                               ? where.mirrored(size, room, is_loop)
                               : 0;
    // In a space, the mirror takes the place of the lists.
    const bool is_scanned = mirrored > 0 && !where.is_exclusive(),
               by_id = cells == 0 || Needs<Turn, Id>::is_so || is_scanned,
               has_lists = where.is_exclusive() || (Needs<Turn, B>::is_so && !is_scanned);
    slots.open(
        store,
        {&type_name<B>(), sizeof(Slot<B>), has_lists ? cells : 0, mirrored, where.is_exclusive()},
        room);
    const auto far = static_cast<Index>(
        min<double>(cells, max(16.0 * where.footprints().width, 4096.0 * cells / max(size, 1))));
    const auto copy_in = [&] {
      return reduce_chunks<FilledSlots>(
          executor, "throng::sequential::fill", chunks_of(executor, size),
          FillSlots<Where, B>{where, columns_of(agents), slots.order(), slots.slots<B>(), far,
                              slots.is_kept()});
    };
    const FilledSlots filled = copy_in();
    filled.fault.blame(name);
    // Agents that are near each other should be so in a CPU's memory too.
    if (by_id ? filled.descents > 0
              : !executor.launcher().gpu && mirrored == 0 && size >= TurnOrder::many_agents &&
                    filled.leaps > size / 2) {
      slots.sort(by_id, cells);
      copy_in();
    }
    slots.link(filled);
    if constexpr (can_mirror<B>) {
      if (mirrored > 0 && (!slots.is_kept() || filled.changed != 0))
        launch_on_cpu(executor, "throng::sequential::mirror", chunks_of(executor, mirrored),
                      FillMirror<B>{slots.slots<B>(), !is_scanned});
    }
    return slots.slots<B>();
  }

  template <class B, class Where>
  detail::SlotSurvey survey(const Where& where, const detail::SlotsOf<B>& slots) const {
    const Executor& executor = simulation_->executor();
    // Of cells, it only reads the turns' fault.
    const Index size = detail::is_cell_visit<B> ? min(slots.size(), 1) : slots.size();
    return detail::reduce_chunks<detail::SlotSurvey>(
        executor, "throng::sequential::survey", detail::chunks_of(executor, size),
        detail::SurveySlots<Where, B>{where, slots, faults_.view()});
  }

  template <class B>
  static void empty(detail::SlotStore& slots, detail::ColumnStore& into, Id first_id, Index size) {
    into.resize(size);
    detail::for_each(
        into.executor(), "throng::sequential::empty", size,
        detail::EmptySlots<B>{
            slots.slots<B>(), slots.order(), slots.birth_numbers(), {into.front()}, first_id});
  }

#ifdef KOKKOS_ENABLE_DEBUG_BOUNDS_CHECK
  bool checks_ = true;
#else
  bool checks_ = false;
#endif
};

}  // namespace throng
