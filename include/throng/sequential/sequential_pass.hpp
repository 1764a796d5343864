#pragma once

#include <throng/passes/detail/pass.hpp>
#include <throng/sequential/detail/kernels.hpp>
#include <throng/sequential/graph_turn.hpp>
#include <throng/sequential/lattice_turn.hpp>
#include <throng/sequential/space_turn.hpp>

namespace throng {
namespace detail {

/// The part of a SequentialPass that does not depend on its rule.
class SequentialPassCore {
 protected:
  SequentialPassCore(Simulation& simulation, Priority priority);

  /// Checks the populations, of which the first acts, and returns the room for births in each.
  Index prepare(std::span<const Participant> populations, Index births_each,
                const std::string& pass);

  /// Takes the pass's first random stream. Empties the priorities if the model's own do not count.
  IdShuffle choose_order(Index agents, bool has_priorities, const std::string& pass);

  /// Does all that can fail, and gives each population's new size.
  void plan_results(std::span<const Participant> populations, std::span<const SlotSurvey> surveys,
                    Index* sizes, const std::string& pass);

  Simulation* simulation_;
  Priority priority_;
  Sequencing sequencing_ = Sequencing::automatic;
  std::vector<SlotStore> stores_;
  TurnOrder order_;
  Array<double> priorities_;
  Array<Index> extras_;
};

template <class Rule>
constexpr Index births_of() {
  if constexpr (requires { Rule::births; }) {
    return Rule::births;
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
    const std::array<Participant, 1 + sizeof...(Others)> populations{participant_of(agents),
                                                                     participant_of(others)...};
    const Index room = prepare(populations, births_of<Rule>(), name);
    if constexpr (requires { reach.graph; }) reach.graph.check_agents(agents.store());
    auto where = where_for(reach, populations);
    using Where = decltype(where);
    using Turn = decltype(turn_for<A, Others...>(where));
    check_rule<Rule, A, Turn, Where>();
    constexpr bool has_extras = HasPartner<Rule, A> || HasDestination<Rule, A>;
    if constexpr (HasPartner<Rule, A>) where.reach.kind = Footprints::partner;
    Footprints footprints = where.footprints();
    const Sequencing how = order_.choose(sequencing_, footprints, size, has_extras);

    const bool by_cell = footprints.kind == Footprints::cells && how != Sequencing::loop;
    std::size_t index = 0;
    const AllSlots<A, Others...> slots{
        fill(stores_[index++], agents, where, room, by_cell, name),
        fill(stores_[index++], others, where, room, by_cell, name)...};
    const SlotsOf<A>& own = slots;
    if constexpr (std::is_same_v<Where, OnLattice>) {
      if (where.one_per_cell)
        reduce<FirstFault>(executor, "throng::sequential::crowding", where.lists(),
                           FindCrowdedCell<A, Others...>{slots})
            .blame(name);
    }
    const IdShuffle shuffle = choose_order(size, HasTurnPriority<Rule, A>, name);
    const PassClock clock(*simulation_), before(*simulation_);
    extras_.resize_with_headroom(has_extras ? size : 0);
    footprints.extras = extras_.view();
    if constexpr (has_extras || HasTurnPriority<Rule, A>) {
      reduce<FirstFault>(executor, debug_label<Rule>("throng::sequential::ask"), size,
                         AskBeforeTurns<Where, A, Rule>{where, own, rule, before,
                                                        priorities_.view(), extras_.view()})
          .blame(name);
    }

    order_.rank(own.lists, shuffle, priorities_.view());
    TakeTurns<Turn, A, Rule> kernel{
        {where, slots, clock, extras_.view(), births_of<Rule>(), how == Sequencing::loop},
        rule,
        {}};
    FirstFault fault;
    const auto take = [&](const TurnBatch& batch) {
      kernel.batch = batch;
      fault.join(reduce_chunks<FirstFault>(executor, pass_label<Rule>("throng::sequential::"),
                                           batch.chunks, kernel));
    };
    order_.run(how, footprints, own.lists, std::cref(take));
    fault.blame(name);

    const std::array<SlotSurvey, 1 + sizeof...(Others)> surveys{survey<A>(where, slots),
                                                                survey<Others>(where, slots)...};
    Index sizes[1 + sizeof...(Others)] = {};
    plan_results(populations, surveys, sizes, name);
    index = 0;
    const auto store = [&]<class B>(Population<B>& population) {
      empty(stores_[index], population, surveys[index], sizes[index]);
      ++index;
    };
    (store(agents), ..., store(others));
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
    static_assert(!HasDestination<Rule, A> || std::is_same_v<Where, OnLattice>,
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

  template <class B, class Where>
  static detail::SlotsOf<B> fill(detail::SlotStore& slots, Population<B>& agents,
                                 const Where& where, Index room, bool by_cell,
                                 const std::string& name) {
    using namespace detail;
    const ColumnStore& store = agents.store();
    const auto survey =
        reduce<SlotSurvey>(store.executor(), "throng::sequential::cells", store.size(),
                           FindStartingCells<Where, B>{where, columns_of(agents),
                                                       slots.open(store, sizeof(Agent<B>), room)});
    survey.fault.blame(name);
    slots.arrange(store, where.lists(), by_cell, survey.count == 0);
    for_each(
        store.executor(), "throng::sequential::fill", store.size(),
        FillSlots<Where, B>{where, columns_of(agents), slots.order(), slots.slots<B>().agents});
    return slots.slots<B>();
  }

  template <class B, class Where>
  detail::SlotSurvey survey(const Where& where, const detail::SlotsOf<B>& slots) const {
    const Executor& executor = simulation_->executor();
    return detail::reduce_chunks<detail::SlotSurvey>(
        executor, "throng::sequential::survey",
        detail::chunks_of(executor, static_cast<Index>(slots.agents.size())),
        detail::SurveySlots<Where, B>{where, slots});
  }

  template <class B>
  static void empty(detail::SlotStore& slots, Population<B>& agents,
                    const detail::SlotSurvey& survey, Index size) {
    detail::ColumnStore& store = agents.store();
    store.resize(size);
    detail::for_each(
        store.executor(), "throng::sequential::empty", size,
        detail::EmptySlots<B>{
            slots.slots<B>(), survey.born + survey.count > 0 ? slots.order() : View<const Index>(),
            slots.birth_numbers(), detail::columns_of(agents), store.take_ids(survey.born)});
  }
};

}  // namespace throng
