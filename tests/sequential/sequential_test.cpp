// Each rule is run by a SequentialPass, and written again for the plain loop.
#include "plain_loop.hpp"

#include <set>

namespace throng::test {
namespace in_turn {

struct Roam {
  Lattice lattice;
  Index sight;

  THRONG_FUNCTION static Index priority(const OnCell& me) { return me.pos.y / 3; }

  THRONG_FUNCTION void operator()(OnCell& me, LatticeTurn<OnCell>& turn) const {
    me.pos = lattice.moved(me.pos, {turn.below(3) - 1, turn.below(3) - 1});
    turn.for_each(Moore{sight}, [&](OnCell& other) { me.meet(other); });
    live(me, turn.pick(Moore{0}), turn);
  }
};

TEST(Sequential, OnALatticeIsThePlainLoop) {
  for (const auto& [lattice, sight, priority] :
       std::vector{std::tuple{Lattice::periodic(7, 70), 0, Priority::random},
                   {Lattice::bounded(9, 131), 1, Priority::fixed},
                   {Lattice::periodic(6, 100), 0, Priority::model},
                   {Lattice::periodic(5, 5), 2, Priority::random}}) {
    const Roam rule{lattice, sight};
    const auto plain = [&](OnCell& me, PlainTurn<OnCell>& turn, Random& /*early*/) {
      me.pos = rule.lattice.moved(me.pos, {turn.below(3) - 1, turn.below(3) - 1});
      const auto on = [&](Index cell) {
        return turn.others(
            [&](const OnCell& other) { return rule.lattice.cell(other.pos) == cell; });
      };
      for (Index dy = -rule.sight; dy <= rule.sight; ++dy) {
        for (Index dx = -rule.sight; dx <= rule.sight; ++dx) {
          for (OnCell* other : on(rule.lattice.neighbour(me.pos, {dx, dy}))) me.meet(*other);
        }
      }
      live(me, plain_pick(turn, on(rule.lattice.cell(me.pos))), turn);
    };
    compare(
        700, Vec2i{lattice.width(), lattice.height()}, priority,
        [&](auto& turns, auto& all) {
          turns.run(all, LatticeReach{rule.lattice, 1 + rule.sight}, rule);
        },
        plain,
        [is_own = priority == Priority::model](const OnCell& me) {
          return is_own ? Roam::priority(me) : 0;
        });
  }
}

struct Jump {
  THRONG_FUNCTION static Vec2i destination(const OnCell& /*me*/, Random& random) {
    return {random.below(20), random.below(20)};
  }

  THRONG_FUNCTION void operator()(OnCell& me, LatticeTurn<OnCell>& turn) const {
    if (turn.is_free(turn.destination())) me.pos = turn.destination();
  }
};

struct JumpAnywhere {
  THRONG_FUNCTION void operator()(OnCell& me, LatticeTurn<OnCell>& turn) const {
    Agent<OnCell>& other = *turn.pick_anybody();
    me.meet(other);
    turn.move(other, turn.random_free_site());
  }
};

TEST(Sequential, JumpsAreThoseOfThePlainLoop) {
  const Lattice lattice = Lattice::bounded(20, 20);
  const auto is_free = [](PlainTurn<OnCell>& turn, Vec2i site) {
    return turn.me.pos != site &&
           turn.others([&](const OnCell& other) { return other.pos == site; }).empty();
  };
  compare(
      300, Vec2i{20, 20}, Priority::random,
      [&](auto& turns, auto& all) {
        turns.run(all, LatticeReach{lattice, 0}, Jump{});
      },
      [&](OnCell& me, PlainTurn<OnCell>& turn, Random& early) {
        if (const Vec2i to = Jump::destination(me, early); is_free(turn, to)) me.pos = to;
      },
      no_priority);
  compare(
      300, Vec2i{20, 20}, Priority::random,
      [&](auto& turns, auto& all) {
        turns.run(all, LatticeReach{lattice, unlimited_reach}, JumpAnywhere{});
      },
      [&](OnCell& me, PlainTurn<OnCell>& turn, Random& /*early*/) {
        OnCell* other = &me;
        while (other == &me) other = &turn.all[turn.below(300)];
        me.meet(*other);
        Vec2i to = me.pos;
        while (!is_free(turn, to)) to = lattice.site(turn.below(400));
        other->pos = to;
      },
      no_priority);
}

template <class V>
THRONG_FUNCTION V jiggle(Random& random) {
  return make_vec<detail::dimensions<V>>([&](int /*axis*/) { return random.uniform(-1.F, 1.F); });
}

template <class V>
THRONG_FUNCTION void drift(Beast<V>& me, SpaceTurn<Beast<V>>& turn) {
  turn.for_each(Sphere{1.F}, [&](Beast<V>& other) { me.meet(other); });
  Agent<Beast<V>>* prey = turn.pick(Sphere{0.5F});
  me.pos += jiggle<V>(turn);
  live(me, prey, turn);
}

template <class V>
void compare_in_space(Index count, V size, V laps) {
  const auto plain = [&](Beast<V>& me, PlainTurn<Beast<V>>& turn, Random& /*early*/) {
    const auto within = [&](float radius) {
      return turn.others([&](const Beast<V>& other) {
        const V gap = make_vec<detail::dimensions<V>>([&](int axis) {
          const float apart = std::abs(other.pos[axis] - me.pos[axis]);
          return laps[axis] > 0 ? min(apart, laps[axis] - apart) : apart;
        });
        return dot(gap, gap) < radius * radius;
      });
    };
    for (Beast<V>* other : within(1)) me.meet(*other);
    Agent<Beast<V>>* prey = plain_pick(turn, within(0.5F));
    me.pos = wrap(me.pos + jiggle<V>(turn), laps);
    live(me, prey, turn);
  };
  compare(
      count, size, Priority::random,
      [&](auto& turns, auto& all) {
        turns.run(all, SpaceReach{laps, 1}, rule<drift<V>>());
      },
      plain, no_priority);
}

TEST(Sequential, InSpaceIsThePlainLoop) {
  compare_in_space<Vec2f>(600, {6, 50}, {6, 50});
  compare_in_space<Vec2f>(600, {8, 40}, {});
  // So dense that not all neighbours fit into one batch.
  compare_in_space<Vec2f>(330, {2.5F, 2.5F}, {2.5F, 2.5F});
  compare_in_space<Vec3f>(600, {4, 5, 30}, {4, 0, 30});
  // Spaces that are folded: a clump on a wide torus, and open corridors.
  compare_in_space<Vec2f>(1100, {20, 20}, {5000, 3000});
  compare_in_space<Vec2f>(1100, {400, 1}, {});
  compare_in_space<Vec3f>(1100, {1, 1, 400}, {});
}

struct Berry {
  Vec2i pos;
  std::uint32_t bites = 0;
  THRONG_AGENT(pos, bites)
};

THRONG_FUNCTION void sprout(Berry& me, Step& step) { me.pos = {step.below(8), step.below(60)}; }

/// Returns whether the berry is used up.
THRONG_FUNCTION bool bite(OnCell& me, Berry& berry) {
  berry.bites = berry.bites * 31 + me.memory;
  me.memory += berry.bites;
  return berry.bites % 3 == 0;
}

THRONG_FUNCTION void forage(OnCell& me, LatticeTurn<OnCell, Berry>& turn, const Lattice& lattice,
                            const SharedField<std::uint32_t>& scent) {
  me.pos = lattice.moved(me.pos, {turn.below(3) - 1, turn.below(3) - 1});
  me.memory ^= turn.cell(scent, me.pos) += me.memory >> 1;
  Agent<Berry>* berry = turn.pick<Berry>(Moore{0});
  if (berry != nullptr && bite(me, *berry)) turn.kill(*berry);
  live(me, turn.pick(Moore{0}), turn);
}

TEST(Sequential, WithAFieldAndASecondPopulationIsThePlainLoop) {
  const Lattice lattice = Lattice::periodic(8, 60);
  for (const Executor& executor : executors(16)) {
    for (const Sequencing how : {Sequencing::loop, Sequencing::bands, Sequencing::rounds}) {
      Simulation simulation(1, executor), plain(1, quickest_executor());
      Population<OnCell> beasts(simulation);
      Population<Berry> berries(simulation);
      Field<std::uint32_t> scent(simulation, "scent", lattice);
      beasts.spawn(500, Scatter<Vec2i>{{8, 60}});
      berries.spawn(900, rule<sprout>());
      auto own_beasts = beasts.to_host();
      auto own_berries = berries.to_host();
      std::vector<std::uint32_t> own_scent(lattice.cells());
      const auto by_hand = [&](OnCell& me, PlainTurn<OnCell>& turn, Random& /*early*/) {
        me.pos = lattice.moved(me.pos, {turn.below(3) - 1, turn.below(3) - 1});
        me.memory ^= own_scent[lattice.cell(me.pos)] += me.memory >> 1;
        std::vector<Agent<Berry>*> here;
        for (auto& berry : own_berries) {
          if (berry.pos == me.pos) here.push_back(&berry);
        }
        if (Agent<Berry>* berry = plain_pick(turn, here); berry != nullptr && bite(me, *berry))
          own_berries.erase(own_berries.begin() + (berry - own_berries.data()));
        const auto mates = turn.others([&](const OnCell& other) { return other.pos == me.pos; });
        live(me, plain_pick(turn, mates), turn);
      };
      Id next_id = 500;
      SequentialPass turns(simulation);
      turns.use(how);
      for (int step = 0; step < 3; ++step) {
        simulation.begin_step();
        plain.begin_step();
        turns.run(beasts, LatticeReach{lattice, 1}, rule<forage>(lattice, scent), berries);
        plain_loop<OnCell>(plain, own_beasts, next_id, false, no_priority, by_hand);
      }
      const auto rows = [](const auto& agents, auto member) {
        std::set<std::tuple<Id, Index, Index, std::uint32_t>> all;
        for (const auto& me : agents) all.emplace(me.id, me.pos.x, me.pos.y, me.*member);
        return all;
      };
      ASSERT_LT(own_berries.size(), 800U);
      ASSERT_EQ(rows(beasts.to_host(), &OnCell::memory), rows(own_beasts, &OnCell::memory));
      ASSERT_EQ(rows(berries.to_host(), &Berry::bites), rows(own_berries, &Berry::bites));
      ASSERT_EQ(scent.to_host(), own_scent) << describe(executor);
    }
  }
}

struct Gossip {
  THRONG_FUNCTION void operator()(Agent<OnCell>& me, GraphTurn<OnCell>& turn) const {
    if (const Agent<OnCell>* near = turn.pick(me))
      turn.for_each(*near, [&](OnCell& far) { me.meet(far); });
  }
};

struct Give {
  THRONG_FUNCTION static Id partner(const OnCell& /*me*/, Random& random) {
    return random.below(500);
  }

  THRONG_FUNCTION void operator()(OnCell& me, PartnerTurn<OnCell>& turn) const {
    if (turn.partner() != nullptr) me.meet(*turn.partner());
    live(me, turn.partner(), turn);
  }
};

TEST(Sequential, OnAGraphAndWithPartnersIsThePlainLoop) {
  const std::vector<Link> links = barabasi_albert(300, 2, RandomStream(1));
  std::vector<std::set<Index>> linked(300);
  for (const Link link : links) {
    linked[link.from].insert(link.to);
    linked[link.to].insert(link.from);
  }
  const auto plain = [&](Agent<OnCell>& me, PlainTurn<OnCell>& turn, Random& /*early*/) {
    const Id near = plain_pick(turn, turn.others([&](const Agent<OnCell>& other) {
                      return linked[me.id].count(static_cast<Index>(other.id)) > 0;
                    }))->id;
    for (const Index far : linked[near]) me.meet(turn.all[far]);
  };
  compare(
      300, Vec2i{1, 1}, Priority::random,
      [&](auto& turns, auto& all) {
        turns.run(all, GraphReach{Graph(all.simulation(), 300, links), 2}, Gossip{});
      },
      plain, no_priority);
  compare(
      300, Vec2i{1, 1}, Priority::random,
      [&](auto& turns, auto& all) {
        DynamicGraph graph(all);
        graph.assign(links);
        turns.run(all, GraphReach{graph, 2}, Gossip{});
      },
      plain, no_priority);

  compare(
      500, Vec2i{1, 1}, Priority::random,
      [&](auto& turns, auto& all) { turns.run(all, PartnerReach{}, Give{}); },
      [&](OnCell& me, PlainTurn<OnCell>& turn, Random& early) {
        const Id id = Give::partner(me, early);
        Agent<OnCell>* partner = nullptr;
        for (auto& other : turn.all) partner = other.id == id && other.lives ? &other : partner;
        if (partner != nullptr) me.meet(*partner);
        live(me, partner, turn);
      },
      no_priority);
}

}  // namespace in_turn
}  // namespace throng::test
