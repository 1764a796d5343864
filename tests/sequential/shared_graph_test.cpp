#include "plain_loop.hpp"

#include <map>

namespace throng::test::in_turn {

/// It has padding, which must not reach the hash.
struct Tie {
  double strength = 0.5;
  std::uint8_t uses = 0;
  THRONG_AGENT(strength, uses)
};

struct Member {
  std::uint32_t memory = 1;
  THRONG_AGENT(memory)
};

/// The links of the plain loop, in a map.
struct PlainLinks {
  struct Held {
    float weight;
    Tie tie;
  };
  using Ends = std::pair<Id, Id>;

  bool directed;
  std::map<Ends, Held> all = {};
  PlainTurn<Member>* turn = nullptr;

  Ends ends(Id from, Id to) const {
    return directed || from < to ? Ends{from, to} : Ends{to, from};
  }
  bool linked(const Agent<Member>& from, const Agent<Member>& to) const {
    return all.contains(ends(from.id, to.id));
  }
  float weight(const Agent<Member>& from, const Agent<Member>& to) const {
    return linked(from, to) ? all.at(ends(from.id, to.id)).weight : 0;
  }
  Tie& fields(const Agent<Member>& from, const Agent<Member>& to) {
    return all.at(ends(from.id, to.id)).tie;
  }
  void add(const Agent<Member>& from, const Agent<Member>& to, float new_weight) {
    if (from.id != to.id) all[ends(from.id, to.id)].weight = new_weight;
  }
  void drop(const Agent<Member>& from, const Agent<Member>& to) { all.erase(ends(from.id, to.id)); }
  template <class Meet>
  void for_each(const Agent<Member>& me, const Meet& meet, LinkSide side = LinkSide::outgoing) {
    for (Agent<Member>* other : turn->others([&](const Agent<Member>& each) {
           return side == LinkSide::outgoing ? linked(me, each) : linked(each, me);
         }))
      meet(*other);
  }
};

/// Runs with either kind of links, so it is a macro: one is for kernels, and one for the host.
#define THRONG_TEST_MINGLE(stranger_pointer, newborn_pointer)                       \
  links.for_each(me, [&](Agent<Member>& other) {                                    \
    Tie& tie = links.fields(me, other);                                             \
    tie.strength += links.weight(me, other) + ++tie.uses;                           \
    other.memory = other.memory * 31 + me.memory + tie.uses;                        \
    if (turn.chance(0.2F)) links.drop(me, other);                                   \
  });                                                                               \
  links.for_each(                                                                   \
      me, [&](Agent<Member>& other) { me.memory = me.memory * 7 + other.memory; },  \
      LinkSide::incoming);                                                          \
  for (int i = 0; i < 3; ++i) {                                                     \
    Agent<Member>* stranger = stranger_pointer;                                     \
    if (stranger != nullptr) links.add(me, *stranger, turn.uniform());              \
  }                                                                                 \
  if (turn.chance(0.2F)) {                                                          \
    const Agent<Member>* child = newborn_pointer;                                   \
    links.add(me, *child, 2);                                                       \
    links.for_each(me, [&](Agent<Member>& other) { links.add(*child, other, 3); }); \
    links.fields(me, *child).uses = 9;                                              \
  }

THRONG_FUNCTION void mingle(Agent<Member>& me, PartnerTurn<Member>& turn,
                            const SharedGraph<Member, Tie>& graph, Index ids) {
  const auto links = turn.links(graph);
  THRONG_TEST_MINGLE(turn.find(turn.below(ids)), turn.give_birth(me))
  me.memory += links.degree(me);
  if (turn.chance(0.15F)) turn.die();
}

TEST(SharedGraph, TurnsSeeEachOthersLinksAsInThePlainLoop) {
  for (const LinkKind kind : {LinkKind::undirected, LinkKind::directed}) {
    std::optional<std::uint64_t> first_hash;
    for (const Executor& executor : executors(16)) {
      Simulation simulation(1, executor), plain(1, quickest_executor());
      Population<Member> members(simulation);
      members.add(std::vector<Member>(40));
      GraphWith<Tie> graph(members, kind);
      SequentialPass turns(simulation);
      std::vector<Agent<Member>> expected = members.to_host();
      PlainLinks links{kind == LinkKind::directed};
      Id next_id = 40;
      for (int step = 0; step < 6; ++step) {
        simulation.begin_step();
        plain.begin_step();
        const auto ids = static_cast<Index>(next_id);
        turns.run(members, PartnerReach{}, rule<mingle>(graph, ids));
        plain_loop<Member>(
            plain, expected, next_id, false, no_priority,
            [&](Agent<Member>& me, PlainTurn<Member>& turn, Random& /*early*/) {
              links.turn = &turn;
              const auto find = [&](Id id) -> Agent<Member>* {
                const auto found =
                    turn.others([&](const Agent<Member>& each) { return each.id == id; });
                return id == me.id ? &me : found.empty() ? nullptr : found[0];
              };
              THRONG_TEST_MINGLE(
                  find(turn.below(ids)),
                  &turn.all.emplace_back(PlainTurn<Member>::Entry{{me, turn.next_id++}}))
              links.for_each(me, [&](Agent<Member>& /*other*/) { ++me.memory; });
              if (!turn.chance(0.15F)) return;
              turn.me.lives = false;
              std::erase_if(links.all, [&](const auto& link) {
                return link.first.first == me.id || link.first.second == me.id;
              });
            });
      }
      const auto found = members.to_host();
      ASSERT_EQ(found.size(), expected.size());
      for (std::size_t i = 0; i < found.size(); ++i)
        ASSERT_EQ(found[i].memory, expected[i].memory) << describe(executor);
      const std::vector<WeightedLink> ends = graph.to_host();
      const std::vector<Tie> ties = graph.fields_to_host();
      ASSERT_EQ(ends.size(), links.all.size());
      ASSERT_GT(ends.size(), 100U);
      std::size_t i = 0;
      for (const auto& [pair, held] : links.all) {
        ASSERT_EQ(ends[i], (WeightedLink{pair.first, pair.second, held.weight}));
        ASSERT_TRUE(ties[i].strength == held.tie.strength && ties[i].uses == held.tie.uses) << i;
        ++i;
      }
      State state;
      state.add("graph", graph);
      EXPECT_EQ(state.hash(), first_hash.value_or(state.hash()));
      first_hash = state.hash();
      // The same links have the same hash, however they came about.
      graph.assign(ends, ties);
      EXPECT_EQ(state.hash(), first_hash);
    }
  }
}

#undef THRONG_TEST_MINGLE

THRONG_FUNCTION void link_to_all(Agent<Member>& me, PartnerTurn<Member>& turn,
                                 const SharedGraph<Member>& graph, float weight) {
  for (Id other = 0; other < 100; ++other) turn.links(graph).add(me, other, weight);
}
THRONG_FUNCTION void link_on_graph(Agent<Member>& me, GraphTurn<Member>& turn,
                                   const SharedGraph<Member>& graph) {
  turn.links(graph).add(me, 0);
}
THRONG_FUNCTION void tread(OnCell& /*me*/, LatticeTurn<OnCell>& turn,
                           const SharedGraph<Member, Tie>& graph, Id to) {
  ++turn.links(graph).fields(1, to).uses;
}

TEST(SharedGraph, AFailedPassLeavesTheLinksAndSaysWhy) {
  Simulation simulation;
  Population<Member> members(simulation), others(simulation);
  members.add(std::vector<Member>(100));
  GraphWith<Tie> graph(members);
  graph.assign(std::vector<Link>{{0, 1}});
  SequentialPass turns(simulation);
  const auto message = [&](auto& agents, const auto& reach, const auto& turn_rule) {
    return message_of<Error>([&] { turns.run(agents, reach, turn_rule); });
  };
  EXPECT_TRUE(contains(message(members, PartnerReach{}, rule<link_to_all>(graph, 1)),
                       {"link_to_all", "reserve()"}));
  EXPECT_TRUE(contains(message(members, PartnerReach{}, rule<link_to_all>(graph, NAN)),
                       {"agent 0", "weight"}));
  EXPECT_TRUE(contains(message(members, GraphReach{graph, 1}, rule<link_on_graph>(graph)),
                       {"PartnerReach"}));
  EXPECT_TRUE(contains(message(others, PartnerReach{}, rule<link_to_all>(graph, 1)),
                       {"another population"}));
  EXPECT_THROW(SharedGraph<OnCell>{graph}, InputError);

  // Agents that are no vertices may change links too.
  Population<OnCell> ants(simulation);
  ants.add(std::vector<OnCell>(7));
  const LatticeReach reach{Lattice::bounded(1, 1), 0};
  EXPECT_TRUE(contains(message(ants, reach, rule<tread>(graph, 2)), {"link that is not there"}));
  turns.run(ants, reach, rule<tread>(graph, 0));
  ASSERT_EQ(graph.links(), 1);
  EXPECT_EQ(graph.fields_to_host()[0].uses, 7);

  graph.reserve(5000);
  turns.run(members, PartnerReach{}, rule<link_to_all>(graph, 1));
  EXPECT_EQ(graph.links(), 4950);
  for (int pass = 0; pass < 2; ++pass)
    turns.run(members, PartnerReach{}, rule<link_to_all>(graph, 2));
  EXPECT_EQ(traffic_of([&] {
              turns.run(members, PartnerReach{}, rule<link_to_all>(graph, 3));
            }).allocations,
            0);
}

THRONG_FUNCTION void visit_friends(Agent<Member>& me, PartnerTurn<Member>& turn,
                                   const SharedGraph<Member>& graph, bool by_degree) {
  const auto links = turn.links(graph);
  if (me.id == 0) turn.kill(*turn.find(5));
  for (int i = 0; i < 3000 && me.id == 0; ++i)
    ++(by_degree ? links.pick_by_degree() : links.pick(me, [](const Agent<Member>& other) {
        return other.id != 2;
      }))->memory;
}

TEST(SharedGraph, PicksHaveTheirChances) {
  for (const auto& [by_degree, shares] : {std::pair{true, std::vector{3, 2, 2, 1, 0}},
                                          std::pair{false, std::vector{0, 4, 0, 4, 0}}}) {
    Simulation simulation;
    Population<Member> members(simulation);
    members.add(std::vector<Member>(6, Member{0}));
    DynamicGraph graph(members);
    graph.assign(std::vector<Link>{{0, 1}, {0, 2}, {0, 3}, {1, 2}, {0, 5}, {4, 5}});
    SequentialPass(simulation).run(members, PartnerReach{}, rule<visit_friends>(graph, by_degree));
    for (const Agent<Member>& each : members.to_host())
      EXPECT_NEAR(each.memory, 375 * shares[each.id], 60 * std::sqrt(shares[each.id]));
  }
}

}  // namespace throng::test::in_turn
