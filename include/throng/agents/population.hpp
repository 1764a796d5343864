#pragma once

#include <throng/agents/by_id.hpp>
#include <throng/agents/detail/compaction.hpp>
#include <throng/agents/detail/row_index.hpp>
#include <throng/agents/rows.hpp>
#include <throng/agents/step.hpp>
#include <throng/core/detail/enrolled.hpp>
#include <throng/core/key_index.hpp>
#include <throng/core/type_name.hpp>
#include <throng/distributed/seam/bands.hpp>
#include <throng/distributed/seam/ranks.hpp>

#include <algorithm>

namespace throng {

template <class A>
class Population;

namespace detail {

template <class A>
Columns<A> columns_of(const Population<A>& agents) {
  return {agents.store().front()};
}

/// Sets up one new agent with the model's rule.
template <class A, class Rule>
struct Spawn {
  Columns<A> agents;
  Rule rule;
  PassClock clock;
  Index first_row;
  Id first_id;

  THRONG_FUNCTION void operator()(Index i) const {
    Agent<A> agent{};
    agent.id = first_id + i;
    Step step(clock, agent.id);
    call_with_step(rule, step, agent);
    agents.store(first_row + i, agent, first_id + i);
  }
};

/// The rule that takes new agents from an array.
template <class A>
struct CopyIn {
  View<const A> values;
  Id first_id;
  THRONG_FUNCTION void operator()(Agent<A>& agent) const {
    static_cast<A&>(agent) = values(agent.id - first_id);
  }
};

/// Copies agents into an array of structs, in the order of `rows`.
template <class A>
struct CopyOut {
  Columns<A> agents;
  View<const Index> rows;
  View<Agent<A>> values;
  THRONG_FUNCTION void operator()(Index i) const { values(i) = agents.load(rows(i)); }
};

/// Gives no_id to the agents that a functor selects.
template <class A, class Doomed>
struct MarkDead {
  Columns<A> agents;
  Doomed doomed;

  THRONG_FUNCTION void operator()(Index row) const {
    const Agent<A> agent = agents.load(row);
    note_agent(agent.id);
    agents.id(row) = doomed(agent) ? no_id : agent.id;
  }
};

/// Selects the agents whose id is in a sorted list.
struct IsListed {
  View<const Id> sorted;

  template <class A>
  THRONG_FUNCTION bool operator()(const Agent<A>& agent) const {
    const auto size = static_cast<Index>(sorted.size());
    const Index at = lower_bound(sorted, 0, size, agent.id);
    return at < size && sorted(at) == agent.id;
  }
};

/// All of a Population that does not depend on the type of its agents.
class PopulationCore : public Enrolled {
 public:
  StatePart state_part() override { return {.agents = &store_}; }

  ColumnStore& store() { return store_; }
  const ColumnStore& store() const { return store_; }
  Compaction& compaction() { return compaction_; }
  RowIndex& row_index() const;
  /// Before a kernel that may read the fields under the agents.
  void migrate() const { migrate_to_bands(*simulation_, store_); }
  bool sits_on_split_lattice() const { return follows_bands(*simulation_, store_); }

 protected:
  PopulationCore(Simulation& simulation, const std::string& name, const AgentLayout& layout);

  const Ranks& ranks() const { return store_.executor().ranks(); }
  [[noreturn]] void refuse_axis(int axis, int components) const;

  Simulation* simulation_;
  /// Which rank holds an agent is no part of the state.
  mutable ColumnStore store_;
  Compaction compaction_;
  mutable std::shared_ptr<RowIndex> row_index_;
};

}  // namespace detail

/// The agents of one type, stored as a structure of arrays. Each has an id for life; the order in
/// which they are stored is the library's, and no result depends on it.
template <class A>
class Population : public detail::PopulationCore {
  static_assert(AgentType<A>,
                "an agent or a message is a plain struct with THRONG_AGENT(...) inside it, which "
                "lists every one of its fields");

 public:
  /// An empty population.
  explicit Population(Simulation& simulation)
      : PopulationCore(simulation, detail::type_name<A>(), detail::FieldLayout<A>(A{}).layout()) {}

  /// A population that draws its ids from the same series as `kin`, so that no id is in both.
  template <class B>
  Population(Simulation& simulation, const Population<B>& kin) : Population(simulation) {
    store_.share_ids_with(kin.store());
  }

  /// The simulation that it was made from.
  Simulation& simulation() const { return *simulation_; }
  /// The agents on all MPI ranks.
  Index size() const { return store_.total(); }
  /// The id of the next agent to be added or born. No id is ever used twice.
  Id next_id() const { return store_.next_id(); }

  /// How many agents fit on this rank without more memory. It grows by itself; reserving only takes
  /// the memory sooner.
  Index capacity() const { return store_.capacity(); }
  /// Takes the memory for so many agents now. Throws InputError past the limit of a population.
  void reserve(std::int64_t agents) {
    store_.check_size(agents);
    store_.reserve(ranks().share_of(agents).size);
  }
  /// Chooses how newborns get their place in memory.
  void use(Allocator allocator) { compaction_.use(allocator); }

  /// Adds `count` agents with the next ids, each set up in a kernel by rule(me) or rule(me, step).
  template <class Rule>
  void spawn(std::int64_t count, const Rule& rule) {
    static_assert(
        std::is_invocable_v<const Rule&, Agent<A>&> ||
            std::is_invocable_v<const Rule&, Agent<A>&, Step&>,
        "a rule for spawn() takes `A& me`, and may take a Step&. In a struct, that is a const "
        "operator(); a function goes into rule<function>(), with its further arguments");
    detail::check_call_operator<Rule, Agent<A>, Step>();
    const Index first_row = store_.size();
    const Id first_of_all = store_.append(count);
    const auto first_id = static_cast<Id>(first_of_all + ranks().share_of(count).first);
    detail::for_each(store_.executor(), detail::debug_label<Rule>("throng::population::spawn"),
                     store_.size() - first_row,
                     detail::Spawn<A, Rule>{columns_of(*this), rule,
                                            detail::PassClock(*simulation_), first_row, first_id});
  }

  /// Adds agents from the host, with the next ids.
  void add(std::span<const A> agents) {
    const Array<A> values(store_.executor(), "throng::population::added", agents);
    spawn(values.size(), detail::CopyIn<A>{values.view(), store_.next_id()});
  }

  /// Removes the agents for which doomed(agent) holds, in a kernel, and returns how many.
  template <class Doomed>
  Index remove_if(const Doomed& doomed) {
    const Index before = size();
    migrate();
    compaction_.prepare_for_deaths(store_);
    detail::for_each(store_.executor(), detail::debug_label<Doomed>("throng::population::remove"),
                     store_.size(), detail::MarkDead<A, Doomed>{columns_of(*this), doomed});
    compaction_.remove_dead(store_);
    return before - size();
  }

  /// Removes the agents with these ids, and returns how many of them there were.
  Index remove(std::span<const Id> ids) {
    std::vector<Id> sorted(ids.begin(), ids.end());
    std::sort(sorted.begin(), sorted.end());
    const Array<Id> listed(store_.executor(), "throng::population::removed", sorted);
    return remove_if(detail::IsListed{listed.view()});
  }

  /// The agents as claims and grants reach them. Valid until the next pass over this population.
  Rows<A> rows() { return {columns_of(*this), store_.size()}; }
  /// The same for reading alone.
  Rows<const A> rows() const { return {columns_of(*this), store_.size()}; }

  /// One field of this rank's agents, by row, for a kernel of your own to read or to change. Of a
  /// Vec it is the component along `axis`. It is no copy, and is valid until the next pass over
  /// this population, which may also give the rows another order.
  template <class T, class Owner>
  View<detail::ScalarOf<T>> column(T Owner::*field, int axis = 0) {
    using Number = detail::ScalarOf<T>;
    static_assert(std::is_arithmetic_v<Number> || std::is_enum_v<Number>,
                  "a column is that of a number, an enum or a Vec");
    if (axis < 0 || axis >= detail::components<T>) refuse_axis(axis, detail::components<T>);
    A sample{};
    const int offset =
        detail::column_offset(sample, &(sample.*field)) + axis * static_cast<int>(sizeof(Number));
    return detail::view_of(store_.front().template column<Number>(offset), store_.size());
  }
  /// The same for reading alone.
  template <class T, class Owner>
  View<const detail::ScalarOf<T>> column(T Owner::*field, int axis = 0) const {
    return const_cast<Population&>(*this).column(field, axis);
  }
  /// The id of the agent in each row, which is valid as long as a column().
  View<const Id> ids() const { return store_.ids(store_.front()); }

  /// A copy of the agents as they are now, in which a rule finds them by id or at random. It is
  /// valid until the next call after they have changed. Under MPI, every rank gets all of them.
  ById<A> by_id() const {
    const detail::Lookup ids = row_index().copy_by_id(store_);
    return {{row_index().in_id_order.front()}, ids};
  }

  /// All agents, by rising id.
  std::vector<Agent<A>> to_host() const {
    ranks().require_one("a model that copies all its agents to the host");
    const Array<Index> rows(store_.executor(), "throng::population::rows", store_.rows_by_id());
    Array<Agent<A>> values(store_.executor(), "throng::population::copies", size());
    detail::for_each(store_.executor(), "throng::population::to_host", size(),
                     detail::CopyOut<A>{columns_of(*this), rows.view(), values.view()});
    return values.to_host();
  }

  /// Covers every agent's id and fields.
  std::uint64_t state_hash() const { return store_.state_hash(); }
};

}  // namespace throng
