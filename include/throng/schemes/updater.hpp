#pragma once

#include <throng/networks/graph.hpp>
#include <throng/schemes/detail/schedule.hpp>
#include <throng/schemes/detail/scheme_kernels.hpp>
#include <throng/schemes/resources.hpp>

namespace throng {

/// Runs a rule that is stated once under any Scheme. With A the agent, the rule has
///
///     Percept sense(const A& me, const Sensed<A>& world) const;  // may take a Step&
///     Influence think(const A& me, const Percept& percept) const;  // optional; may take a Step&
///     void apply(A& me, const Influence& influence) const;  // may end with Step& or Life<...>&
///
/// With Resources it senses a Sensed<A, Resource>, and also has
///
///     Index target(const Influence& influence) const;  // the resource to update, or none
///     void apply_to(Resource& state, const Influence& influence) const;
///
/// Under a Cumulative, apply_to() takes the total of the rule's amount(influence) instead.
/// Resources are updated after all agents. For a graph of groups, see declare().
class Updater {
 public:
  /// Throws InputError on several MPI ranks.
  Updater(Simulation& simulation, Scheme scheme);

  /// As given.
  Scheme scheme() const { return scheme_; }

  /// Says that the accesses of every step are among those of `graph`, whose agents are rows. Throws
  /// InputError, with a witness, if the scheme is not valid for it. Without this, `independent` and
  /// `ordered` record and examine the accesses in every step, which is slow.
  ///
  /// The graph's agents are groups instead if the rule has `Index group(me)`, `bool
  /// starts_group(me)` and `Index next_in_group(me, world)`, a row or `none`. `ordered` then takes
  /// the agents of a group one after another, and each may sense those that follow it.
  void declare(const AccessGraph& graph);
  /// For `coloured`: agents sense only their neighbours in `graph`. Each update then first puts
  /// the agents in the order of their ids, so that vertex v is in row v.
  void colour_by(const Graph& graph) {
    if (scheme_ != Scheme::coloured) return;
    schedule_.set_levels(graph.colours());
    declared_ = by_vertex_ = true;
  }

  /// In checking mode, update() first runs the rule without effect, and throws Error if an agent
  /// would sense one that is already updated (Tan's definition 4.1) or two would update one
  /// Unshared resource (4.6).
  void set_checking(bool checking) { checking_ = checking; }

  /// `targets` and the rule's condition() are as for act().
  template <class A, class Rule, class... Targets>
  void update(Population<A>& agents, const Rule& rule, Targets&... targets) {
    update(agents, Resources{no_resources_}, rule, targets...);
  }

  /// The same for a rule that senses and updates resources.
  template <class A, class Resource, class Settler, class Rule, class... Targets>
  void update(Population<A>& agents, Resources<Resource, Settler> resources, const Rule& rule,
              Targets&... targets) {
    using namespace detail;
    using M = SenseAndThink<A, Resource, Rule>;
    using Influence = InfluenceOf<M>;
    M::check_rule();
    Pass<A, Targets...> pass(agents, type_name<Rule>(), nullptr, targets...);
    if (by_vertex_) agents.row_index().sort_by_id(agents.store());
    const M thinker{columns_of(agents), resources.states.view(), rule, PassClock(*simulation_)};
    plan(agents, thinker, std::is_same_v<Settler, const Unshared>);

    // Births may fail after the kernels, so the agents must still be there as they were.
    constexpr bool births = (std::is_same_v<Targets, Population<OutputOf<Targets>>> || ...);
    if (births && scheme_ == Scheme::coloured)
      throw InputError(
          "agents cannot give birth under the scheme 'coloured', whose graph is fixed");
    const Scheme scheme = births ? Scheme::two_state : scheme_;
    const Index kept = scheme == Scheme::temporary || M::has_resources ? agents.size() : 0;
    influences_.resize(kept * words<Influence>(kept));
    targets_.resize(M::has_resources ? kept : 0);
    const View<Influence> influences(reinterpret_cast<Influence*>(influences_.view().data()), kept);
    constexpr bool is_mortal =
        Applies<Rule, Agent<A>, const Influence, Life<OutputOf<Targets>...>> &&
        !Applies<Rule, Agent<A>, const Influence, Step>;
    const auto take_turns = [&] {
      return run(scheme, agents.size(), pass_label<Rule>("throng::update::"),
                 SenseThinkApply<M, Turns<A, OutputOf<Targets>...>>{
                     thinker,
                     pass.open(scheme == Scheme::two_state ? Writing::to_back : Writing::in_place),
                     influences, targets_.view()});
    };
    const TurnResult result = is_mortal ? pass.with_deaths(take_turns) : take_turns();
    if constexpr (M::has_resources) {
      static_assert(!Applies<Rule, Agent<A>, const Influence, Life<OutputOf<Targets>...>> ||
                        Applies<Rule, Agent<A>, const Influence, Step>,
                    "a rule that updates resources takes no Life; let an act() follow it");
      settle(simulation_->executor(),
             ResourcePhase<Resource, Rule, Influence>{resources.states.view(), rule,
                                                      agents.store().ids(agents.store().front()),
                                                      influences, targets_.view()},
             resources.settler);
    }
    pass.commit(result);
  }

  /// The accesses that update() would make now, with rows as the agents. It changes nothing.
  template <class A, class Rule>
  AccessGraph record(const Population<A>& agents, const Rule& rule) {
    return record(agents, Resources{no_resources_}, rule);
  }

  /// The same for a rule that senses and updates resources.
  template <class A, class Resource, class Settler, class Rule>
  AccessGraph record(const Population<A>& agents, Resources<Resource, Settler> resources,
                     const Rule& rule) {
    const detail::SenseAndThink<A, Resource, Rule> thinker{
        columns_of(agents), resources.states.view(), rule, detail::PassClock(*simulation_)};
    --simulation_->pass_counter();
    return dry_run(agents.store(), thinker).graph();
  }

 private:
  /// The words of `influences_` that one T takes, if `count` of them fit.
  template <class T>
  static Index words(Index count) {
    static_assert(std::is_trivially_copyable_v<T>, "an influence is plain data");
    constexpr Index each = (sizeof(T) + 3) / 4;
    if (count > max_index / each)
      throw Error(fmt::format("the influences of {} agents are too large to keep", count));
    return each;
  }

  template <class M>
  static detail::Recording dry_run(const detail::ColumnStore& agents, const M& thinker) {
    return {agents, static_cast<Index>(thinker.resources.size()),
            [&](const detail::AccessLog& log, const View<Index>& next_rows) {
              detail::for_each_chunk(agents.executor(), "throng::update::record",
                                     detail::chunks_of(agents.executor(), agents.size()),
                                     detail::RecordAccesses<M>{thinker, log, next_rows});
            }};
  }

  template <class A, class Resource, class Rule>
  void plan(const Population<A>& agents, const detail::SenseAndThink<A, Resource, Rule>& thinker,
            bool unshared) {
    using M = detail::SenseAndThink<A, Resource, Rule>;
    constexpr bool grouped = detail::FormsGroups<Rule, A>;
    std::optional<detail::Recording> recording;
    if (checking_ || needs_recording()) recording = dry_run(agents.store(), thinker);
    if (needs_recording()) follow(*recording, grouped);
    if (scheme_ == Scheme::ordered || scheme_ == Scheme::coloured) {
      if constexpr (grouped) {
        schedule_.use_groups(agents.size(), detail::StartsGroup<M>{thinker},
                             [&](const View<const Index>& rows) {
                               return detail::LevelOfGroup<M>{thinker, rows, schedule_.levels()};
                             });
      } else {
        schedule_.use_all_rows(agents.store());
      }
      group_size_ = grouped ? 64 : 1;
    }
    if (checking_) check(*recording, unshared, detail::type_name<Rule>());
  }

  template <class Body>
  detail::TurnResult run(Scheme scheme, Index agents, const char* label, const Body& stages) const {
    using namespace detail;
    const Executor& executor = simulation_->executor();
    const Index length = min(executor.launcher().chunk, 1024);
    const auto launch = [&](Chunks chunks, const auto& kernel) {
      return reduce_chunks<TurnResult>(executor, label, chunks, kernel);
    };
    if (scheme == Scheme::two_state)
      return launch({agents, length}, UpdateAll<Body, Phase::both_to_back>{stages});
    if (scheme == Scheme::independent)
      return launch({agents, length}, UpdateAll<Body, Phase::both_in_place>{stages});
    if (scheme == Scheme::temporary) {
      launch({agents, length}, UpdateAll<Body, Phase::only_think>{stages});
      return launch({agents, length}, EachElement<ApplyInfluences<Body>>{{stages}});
    }
    TurnResult result;
    Index begin = 0;
    for (const Index end : schedule_.ends()) {
      result.join(launch({end - begin, max(1, length / (4 * group_size_))},
                         UpdateFrom<Body>{stages, schedule_.rows(), begin}));
      begin = end;
    }
    return result;
  }

  bool needs_recording() const {
    return !declared_ && scheme_ != Scheme::two_state && scheme_ != Scheme::temporary;
  }
  void follow(const detail::Recording& recording, bool grouped);
  void check(const detail::Recording& recording, bool unshared, const std::string& pass) const;

  Simulation* simulation_;
  Scheme scheme_;
  bool declared_ = false, by_vertex_ = false, checking_ = false;
  /// A guess at the agents behind each row of the schedule, to size work items by.
  Index group_size_ = 1;
  detail::Schedule schedule_;
  Array<std::uint32_t> influences_;
  Array<Index> targets_;
  Array<detail::NoResource> no_resources_;
};

}  // namespace throng
