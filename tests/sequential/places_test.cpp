// Turns that look at single sites, patches and vertices, and the turns of cells.
#include "plain_loop.hpp"

#include <map>
#include <set>

namespace throng::test::in_turn {

THRONG_FUNCTION void go_where_it_is_quiet(OnCell& me, LatticeTurn<OnCell>& turn) {
  me.pos = turn.best_site(
      Moore{1}, [&](Vec2i site) { return -turn.count(OnSite{site}); },
      [&](Vec2i site, Vec2i offset) { return offset.x != 0 || turn.is_free(site); });
  turn.for_each(OnSite{me.pos + Vec2i{0, 1}}, [&](OnCell& other) { me.meet(other); });
  Agent<OnCell>* strongest =
      turn.pick_best(Moore{0}, [](const OnCell& other) { return other.memory % 3; });
  if (strongest != nullptr) me.meet(*strongest);
  live(me, turn.pick(OnSite{me.pos - Vec2i{1, 0}}), turn);
}

TEST(Sequential, ChoicesOfSitesAreThoseOfThePlainLoop) {
  for (const Lattice& lattice : {Lattice::periodic(5, 70), Lattice::bounded(5, 70)}) {
    compare(
        400, Vec2i{5, 70}, Priority::random,
        [&](auto& turns, auto& all) {
          turns.run(all, LatticeReach{lattice, 2}, rule<go_where_it_is_quiet>());
        },
        [&](OnCell& me, PlainTurn<OnCell>& turn, Random& /*early*/) {
          const auto on = [&](Vec2i offset) {
            const Index cell = lattice.neighbour(me.pos, offset);
            return turn.others(
                [&](const OnCell& other) { return lattice.cell(other.pos) == cell; });
          };
          std::vector<Vec2i> open;
          for (Index place = 0; place < 9; ++place) {
            const Vec2i offset{place % 3 - 1, place / 3 - 1};
            if (place != 4 && lattice.neighbour(me.pos, offset) != none &&
                (offset.x != 0 || on(offset).empty()))
              open.push_back(offset);
          }
          me.pos = lattice.moved(
              me.pos, open[turn.best(static_cast<Index>(open.size()),
                                     [&](Index i) { return -std::ssize(on(open[i])); })]);
          for (OnCell* other : on({0, 1})) me.meet(*other);
          const auto here = on({0, 0});
          const Index strongest = turn.best(static_cast<Index>(here.size()),
                                            [&](Index i) { return here[i]->memory % 3; });
          if (strongest != none) me.meet(*here[strongest]);
          live(me, plain_pick(turn, on({-1, 0})), turn);
        },
        no_priority);
  }
}

using InPlane = Beast<Vec2f>;

/// Ends on an eighth of a unit, so that many stand on the very edge of a patch.
THRONG_FUNCTION Vec2f stride_from(Vec2f pos, Random& random) {
  const Vec2f stride{random.uniform(-0.8F, 0.8F), random.uniform(-0.8F, 0.8F)},
      to = (pos + stride) * 8.F;
  return Vec2f{math::round(to.x), math::round(to.y)} / 8.F;
}

THRONG_FUNCTION void meet_here(InPlane& me, SpaceTurn<InPlane>& turn, const MapGrid& grid) {
  me.pos = stride_from(me.pos, turn);
  turn.for_each(OnPatch{grid, me.pos}, [&](InPlane& other) { me.meet(other); });
  me.memory += turn.count(OnPatch{grid, me.pos + Vec2f{0.5F, 0}});
  live(me, turn.pick(OnPatch{grid, me.pos}), turn);
}

TEST(Sequential, ThoseOnAPatchAreThePlainLoops) {
  for (const auto& [count, laps] :
       {std::pair{150, Vec2f{3, 120}}, std::pair{800, Vec2f{3, 120}}, std::pair{600, Vec2f{}}}) {
    const MapGrid grid(laps.x > 0 ? Lattice::periodic(2, 80) : Lattice::bounded(2, 80), 1.5);
    const Vec2f periods = laps;
    compare(
        count, Vec2f{3, 120}, Priority::random,
        [&](auto& turns, auto& all) {
          turns.run(all, SpaceReach{periods, 0.875 + 0.5 + 1.5}, rule<meet_here>(grid));
        },
        [&](InPlane& me, PlainTurn<InPlane>& turn, Random& /*early*/) {
          const auto on = [&](Vec2f pos) {
            const Index cell = grid.cell_at(pos);
            return turn.others([&](const InPlane& other) {
              return cell != none && grid.cell_at(other.pos) == cell;
            });
          };
          me.pos = wrap(stride_from(me.pos, turn), periods);
          for (InPlane* other : on(me.pos)) me.meet(*other);
          me.memory += on(me.pos + Vec2f{0.5F, 0}).size();
          live(me, plain_pick(turn, on(me.pos)), turn);
        },
        no_priority);
  }
}

THRONG_FUNCTION void climb(InPlane& me, SpaceTurn<InPlane>& turn, const SharedField<Index>& heights,
                           const MapGrid& grid) {
  const Vec2i site = best_site(grid.lattice(), grid.site_at(me.pos), Moore{1}, turn,
                               [&](Vec2i each) { return turn.cell(heights, each); });
  me.pos = grid.centre_of(grid.lattice().cell(site));
}

TEST(Sequential, AnAgentInSpaceClimbsAField) {
  Simulation simulation;
  const Lattice lattice = Lattice::bounded(3, 9);
  Field<Index> heights(simulation, "heights", lattice);
  heights.generate(detail::OwnIndex{});
  Population<InPlane> all(simulation);
  all.add(std::vector<InPlane>{{{0.1F, 0.9F}}});
  SequentialPass turns(simulation);
  for (int step = 0; step < 2; ++step)
    turns.run(all, SpaceReach{Vec2f{}, 1.5}, rule<climb>(heights, lattice));
  EXPECT_EQ(all.to_host()[0].pos, (Vec2f{2.5F, 2.5F}));
  EXPECT_TRUE(contains(message_of<Error>([&] {
                         turns.run(all, SpaceReach{Vec2f{}, 0.9}, rule<climb>(heights, lattice));
                       }),
                       {"beyond its reach"}));
  EXPECT_TRUE(contains(message_of<Error>([&] {
                         turns.run(all, SpaceReach{Vec2f{}, 0.4}, rule<meet_here>(lattice));
                       }),
                       {"beyond its reach"}));
}

THRONG_FUNCTION void infect(std::uint32_t& me, CellTurn<>& turn,
                            const SharedField<std::uint32_t>& cells) {
  std::uint32_t& other = turn.cell(cells, turn.random_site(Moore{1}));
  me = me * 31 + other + turn.site().x;
  other ^= me >> 3;
}

TEST(Sequential, CellsTakeTheTurnsOfThePlainLoop) {
  const Lattice lattice = Lattice::periodic(6, 70);
  for (const Index draws : {none, 0, 1000}) {
    std::vector<std::uint32_t> expected(lattice.cells(), 1);
    Simulation plain(1, quickest_executor());
    for (int pass = 0; pass < 2; ++pass) {
      const RandomStream where = draws == none ? RandomStream() : plain.next_stream();
      std::vector<Agent<OnCell>> visits(draws == none ? lattice.cells() : draws);
      for (Index i = 0; i < std::ssize(visits); ++i)
        visits[i] = {{lattice.site(draws == none ? i : where.draw(i).below(lattice.cells()))},
                     static_cast<Id>(i)};
      Id unused = 0;
      plain_loop<OnCell>(plain, visits, unused, false, no_priority,
                         [&](OnCell& visit, PlainTurn<OnCell>& turn, Random& /*early*/) {
                           const Index drawn = turn.below(8), place = drawn < 4 ? drawn : drawn + 1;
                           std::uint32_t &me = expected[lattice.cell(visit.pos)],
                                         &other = expected[lattice.neighbour(
                                             visit.pos, {place % 3 - 1, place / 3 - 1})];
                           me = me * 31 + other + visit.pos.x;
                           other ^= me >> 3;
                         });
    }
    for (const Executor& executor : executors(16)) {
      for (const Sequencing how : {Sequencing::loop, Sequencing::bands, Sequencing::rounds}) {
        Simulation simulation(1, executor);
        Field<std::uint32_t> cells(simulation, "cells", lattice);
        cells.fill(1);
        SequentialPass turns(simulation);
        turns.use(how);
        for (int pass = 0; pass < 2; ++pass)
          turns.run(cells, CellReach{1, draws}, rule<infect>(cells));
        ASSERT_EQ(cells.to_host(), expected)
            << describe(executor) << " by " << static_cast<int>(how);
      }
    }
  }
}

/// The richest cells go first, and sprout unless somebody is on them or beside them.
struct Sprout {
  THRONG_FUNCTION static bool condition(Index me) { return me > 0; }
  THRONG_FUNCTION static Index priority(Index me) { return me; }
  THRONG_FUNCTION void operator()(Index& me, CellTurn<OnCell>& turn) const {
    if (turn.is_free(turn.site()) && turn.count<OnCell>(Moore{1}) == 0)
      turn.give_birth(OnCell{turn.site(), static_cast<std::uint32_t>(me)});
  }
};

TEST(Sequential, CellsSeeAgentsAndGiveBirth) {
  for (const Executor& executor : executors(16)) {
    Simulation simulation(1, executor);
    Field<Index> soil(simulation, "soil", Lattice::bounded(7, 1));
    soil.generate(detail::OwnIndex{});
    Population<OnCell> plants(simulation);
    SequentialPass turns(simulation);
    turns.run(soil, CellReach{1}, Sprout{}, plants);
    std::vector<Index> grown;
    for (const OnCell& plant : plants.to_host()) grown.push_back(plant.pos.x);
    EXPECT_EQ(grown, (std::vector{6, 4, 2}));
    EXPECT_TRUE(
        contains(message_of<Error>([&] { turns.run(soil, CellReach{0}, Sprout{}, plants); }),
                 {"Sprout", "cell", "beyond its reach"}));
    EXPECT_THROW(turns.run(soil, CellReach{1, -2}, Sprout{}, plants), InputError);
  }
}

using Walker = Beast<Id>;

THRONG_FUNCTION void stand(Walker& me, Step& step) {
  me = {3 * static_cast<Id>(step.below(200)), step.draw().low};
}

THRONG_FUNCTION void stroll(Walker& me, WalkTurn<Walker>& turn) {
  me.pos = turn.chance(0.5F) ? turn.random_site()
                             : turn.pick_site([&](Id vertex) { return turn.is_free(vertex); });
  turn.for_each(NextToVertex{me.pos}, [&](Walker& other) { me.meet(other); });
  me.memory += turn.count(OnSite{me.pos});
  live(me, turn.pick(OnSite{me.pos}), turn);
}

TEST(Sequential, WalkersTakeTheTurnsOfThePlainLoop) {
  std::vector<Id> ids(200);
  for (Id i = 0; i < 200; ++i) ids[i] = 3 * i;
  const std::vector<Link> links = erdos_renyi(200, 2.5, RandomStream(1));
  std::map<Id, std::set<Id>> next_to;
  for (const Link link : links) {
    next_to[ids[link.from]].insert(ids[link.to]);
    next_to[ids[link.to]].insert(ids[link.from]);
  }
  const auto plain_stroll = [&](Walker& me, PlainTurn<Walker>& turn, Random& /*early*/) {
    const auto on = [&](Id vertex) {
      return turn.others([&](const Walker& other) { return other.pos == vertex; });
    };
    std::vector<Id> ways(next_to[me.pos].begin(), next_to[me.pos].end());
    if (turn.chance(0.5F)) {
      if (!ways.empty()) me.pos = ways[turn.below(static_cast<Index>(ways.size()))];
    } else {
      std::erase_if(ways, [&](Id vertex) { return !on(vertex).empty(); });
      const Index way = turn.best(static_cast<Index>(ways.size()), [](Index /*i*/) { return 0; });
      if (way != none) me.pos = ways[way];
    }
    for (const Id vertex : next_to[me.pos]) {
      for (Walker* other : on(vertex)) me.meet(*other);
    }
    me.memory += on(me.pos).size();
    live(me, plain_pick(turn, on(me.pos)), turn);
  };
  for (const Executor& executor : executors(16)) {
    for (const auto& [how, hops] :
         {std::pair{Sequencing::loop, 2}, std::pair{Sequencing::rounds, 2},
          std::pair{Sequencing::rounds, unlimited_reach}}) {
      Simulation simulation(1, executor), plain(1, quickest_executor());
      Population<Walker> walkers(simulation), towns(simulation);
      walkers.spawn(250, rule<stand>());
      Table table;
      table.add("id", ids);
      table.add("pos", ids);
      assign(towns, table);
      const Graph fixed(simulation, ids, links);
      DynamicGraph roads(towns);
      roads.assign(links);
      std::vector<Agent<Walker>> expected = walkers.to_host();
      Id next_id = 250;
      SequentialPass turns(simulation);
      turns.use(how);
      for (int step = 0; step < 4; ++step) {
        simulation.begin_step();
        plain.begin_step();
        step % 2 == 0 ? turns.run(walkers, WalkReach{fixed, hops}, rule<stroll>())
                      : turns.run(walkers, WalkReach{roads, hops}, rule<stroll>());
        plain_loop<Walker>(plain, expected, next_id, false, no_priority, plain_stroll);
      }
      const auto found = walkers.to_host();
      ASSERT_EQ(found.size(), expected.size()) << describe(executor);
      for (std::size_t i = 0; i < found.size(); ++i)
        ASSERT_TRUE(found[i].id == expected[i].id && found[i].pos == expected[i].pos &&
                    found[i].memory == expected[i].memory)
            << i;
      EXPECT_TRUE(contains(message_of<Error>([&] {
                             turns.run(walkers, WalkReach{fixed, 1}, rule<stroll>());
                           }),
                           {"beyond its reach"}));
      walkers.add(std::vector<Walker>{{1}});
      EXPECT_TRUE(contains(message_of<Error>([&] {
                             turns.run(walkers, WalkReach{fixed, 2}, rule<stroll>());
                           }),
                           {"off the lattice or the graph"}));
    }
  }
}

struct Lender {
  Index lent = 0;
  THRONG_AGENT(lent)
};

/// Lender 0 fails at its third loan, and its heir starts afresh.
THRONG_FUNCTION void take_loans(OnCell& me, LatticeTurn<OnCell, Lender>& turn) {
  me.memory = turn.is_free({0, 0}) ? 1 : 0;
  ++turn.find<Lender>(1)->lent;
  Agent<Lender>* weak = turn.find<Lender>(0);
  if (weak == nullptr || ++weak->lent < 3) return;
  turn.kill(*weak);
  turn.give_birth(Lender{-1});
}

TEST(Sequential, AgentsWithoutAPlaceTakePartAndStandOnNoCell) {
  for (const Executor& executor : executors(4)) {
    Simulation simulation(1, executor);
    Population<OnCell> borrowers(simulation);
    Population<Lender> lenders(simulation);
    OnCell borrower{};
    borrower.pos = {1, 1};
    borrowers.add(std::vector(7, borrower));
    lenders.add(std::vector<Lender>(2));
    SequentialPass turns(simulation);
    simulation.begin_step();
    turns.run(borrowers, LatticeReach{Lattice::bounded(2, 2), unlimited_reach}, rule<take_loans>(),
              lenders);
    std::vector<std::pair<Id, Index>> found;
    for (const auto& lender : lenders.to_host()) found.emplace_back(lender.id, lender.lent);
    EXPECT_EQ(found, (std::vector<std::pair<Id, Index>>{{1, 7}, {2, -1}})) << describe(executor);
    for (const auto& each : borrowers.to_host()) EXPECT_EQ(each.memory, 1U);
  }
}

}  // namespace throng::test::in_turn
