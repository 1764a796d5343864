// What a sequential pass keeps, copies or leaves out for rules that only read others. Each rule has
// agents of its own type, since a pass goes by all rules that share its kind of turn.
#include "plain_loop.hpp"

#include <set>

namespace throng::test::in_turn {

template <class V>
struct Reader {
  V pos;
  std::uint32_t memory = 1;
  bool is_odd = false;
  THRONG_AGENT(pos, memory, is_odd)
};

/// Between passes, some agents change a field or trade places.
template <class V>
struct Meddle {
  int step;
  V size;

  THRONG_FUNCTION void operator()(Agent<Reader<V>>& me) const {
    if (step % 4 == 1 && me.id % 9 == 0) me.is_odd = !me.is_odd;
    if (step % 4 == 2) me.pos.x = size.x - 1 - me.pos.x;
  }
};

/// `act(me, turn, step)` is the rule for the plain loop. Some steps have births and deaths.
template <class V, class Pass, class Act>
void compare_readers(const std::vector<Reader<V>>& first, V size, const Pass& pass,
                     const Act& act) {
  using A = Reader<V>;
  for (const Executor& executor : executors(16)) {
    for (const Sequencing how : {Sequencing::loop, Sequencing::bands}) {
      Simulation simulation(1, executor), plain(1, quickest_executor());
      Population<A> readers(simulation);
      readers.add(first);
      std::vector<Agent<A>> expected = readers.to_host();
      Id next_id = readers.next_id();
      SequentialPass turns(simulation);
      turns.use(how);
      for (int step = 0; step < 9; ++step) {
        simulation.begin_step();
        plain.begin_step();
        pass(turns, readers, step);
        throng::act(readers, Meddle<V>{step, size});
        plain_loop<A>(plain, expected, next_id, false, no_priority,
                      [&](A& me, PlainTurn<A>& turn, Random& /*early*/) { act(me, turn, step); });
        for (Agent<A>& me : expected) Meddle<V>{step, size}(me);
      }
      const auto found = readers.to_host();
      ASSERT_EQ(found.size(), expected.size()) << describe(executor);
      for (std::size_t i = 0; i < found.size(); ++i)
        ASSERT_EQ(
            std::tuple(found[i].id, found[i].pos, found[i].memory, found[i].is_odd),
            std::tuple(expected[i].id, expected[i].pos, expected[i].memory, expected[i].is_odd))
            << describe(executor);
    }
  }
}

template <class A>
THRONG_FUNCTION void remember(A& me, std::uint32_t news) {
  me.memory = me.memory * 31 + news;
  me.is_odd = me.memory % 7 < 3;
}

THRONG_FUNCTION void take_poll(Reader<Vec2i>& me, LatticeTurn<Reader<Vec2i>>& turn, Index sight,
                               int step) {
  const auto is_alike = [&](const Reader<Vec2i>& other) { return other.is_odd == me.is_odd; };
  remember(me, turn.count(Moore{sight}, is_alike) + 100 * turn.count(VonNeumann{sight}));
  const Vec2i from = me.pos, to = turn.random_site(Moore{1});
  if (!turn.is_free(to)) return;
  me.pos = to;
  if (step == 5 && turn.chance(0.3F)) turn.give_birth(Reader<Vec2i>{from, me.memory, true});
  if (step == 5 && turn.chance(0.3F)) turn.die();
}

TEST(Sequential, CountsAmongAgentsThatHaveACellEachAreThoseOfThePlainLoop) {
  for (const Index sight : {1, 4}) {
    const Lattice lattice = Lattice::bounded(13, 40 * sight);
    std::vector<Reader<Vec2i>> first;
    for (Index cell = 0; cell < lattice.cells(); cell += 1 + cell % 3 + sight)
      first.push_back({lattice.site(cell)});
    compare_readers<Vec2i>(
        first, {lattice.width(), lattice.height()},
        [&](auto& turns, auto& all, int step) {
          turns.run(all, LatticeReach{lattice, sight, true}, rule<take_poll>(sight, step));
        },
        [&](auto& me, auto& turn, int step) {
          std::uint32_t news = 0;
          for (const auto* other : turn.others([](const auto& /*each*/) { return true; })) {
            const Index dx = std::abs(other->pos.x - me.pos.x),
                        dy = std::abs(other->pos.y - me.pos.y);
            news += (max(dx, dy) <= sight && other->is_odd == me.is_odd ? 1 : 0) +
                    (dx + dy <= sight ? 100 : 0);
          }
          remember(me, news);
          const Vec2i from = me.pos;
          Vec2i to{-1, -1};
          while (!lattice.contains(to)) {
            const Index drawn = turn.below(8), place = drawn + drawn / 4;
            to = from + Vec2i{place % 3 - 1, place / 3 - 1};
          }
          if (!turn.others([&](const auto& other) { return other.pos == to; }).empty()) return;
          me.pos = to;
          if (step == 5 && turn.chance(0.3F))
            turn.all.push_back({{{from, me.memory, true}, turn.next_id++}});
          if (step == 5 && turn.chance(0.3F)) turn.me.lives = false;
        });
  }
}

THRONG_FUNCTION void overhear(Reader<Vec2d>& me, SpaceTurn<Reader<Vec2d>>& turn, int step) {
  turn.for_each(Sphere{1.0}, [&](const Agent<Reader<Vec2d>>& other) {
    remember(me, other.memory);
    if (step == 5 && other.memory % 23 == 0) turn.kill(other);
  });
  me.pos += Vec2d{turn.uniform(-0.5, 0.5), turn.uniform(-0.5, 0.5)};
  if (step == 5 && turn.chance(0.3F)) turn.give_birth(me);
  remember(me, turn.count(Sphere{0.5}));
}

TEST(Sequential, LooksAmongFewInSpaceAreThoseOfThePlainLoop) {
  Dice dice(1);
  std::vector<Reader<Vec2d>> first(250);
  for (auto& each : first) each.pos = {dice.real(0, 5), dice.real(0, 40)};
  compare_readers<Vec2d>(
      first, {6, 40},
      [&](auto& turns, auto& all, int step) {
        turns.run(all, SpaceReach{Vec2d{}, 1}, rule<overhear>(step));
      },
      [&](auto& me, auto& turn, int step) {
        const auto within = [&](double radius) {
          return turn.others([&](const auto& other) {
            return dot(other.pos - me.pos, other.pos - me.pos) < radius * radius;
          });
        };
        for (auto* other : within(1)) {
          remember(me, other->memory);
          if (step == 5 && other->memory % 23 == 0)
            static_cast<PlainTurn<Reader<Vec2d>>::Entry*>(other)->lives = false;
        }
        me.pos += Vec2d{turn.uniform(-0.5, 0.5), turn.uniform(-0.5, 0.5)};
        if (step == 5 && turn.chance(0.3F)) turn.all.push_back({{me, turn.next_id++}});
        remember(me, within(0.5).size());
      });
}

struct Wander {
  THRONG_FUNCTION static Index priority(const OnCell& me) { return me.pos.y / 50; }

  THRONG_FUNCTION void operator()(OnCell& me, LatticeTurn<OnCell>& turn) const {
    me.pos = turn.random_site(Moore{1});
    Agent<OnCell>* mate = turn.pick(Moore{0});
    if (mate != nullptr) me.meet(*mate);
    live(me, mate, turn);
  }
};

TEST(Sequential, ManyAgentsAreInTheOrderOfAPlainSort) {
  // The oracle has a set for each cell, so that it can take so many.
  const Lattice lattice = Lattice::periodic(150, 300);
  for (const Priority priority : {Priority::random, Priority::model}) {
    std::uint64_t expected = 0;
    for (const Executor& executor : executors()) {
      Simulation simulation(1, executor), plain(1, quickest_executor());
      Population<OnCell> beasts(simulation);
      beasts.spawn(70000, Scatter<Vec2i>{{150, 300}});
      std::vector<Agent<OnCell>> own = beasts.to_host();
      SequentialPass turns(simulation, priority);
      simulation.begin_step();
      turns.run(beasts, LatticeReach{lattice, 1}, Wander{});
      if (expected != 0) {
        EXPECT_EQ(beasts.state_hash(), expected) << describe(executor);
        continue;
      }
      expected = beasts.state_hash();
      std::vector<std::set<Id>> on_cell(lattice.cells());
      for (const auto& me : own) on_cell[lattice.cell(me.pos)].insert(me.id);
      Id next_id = 70000;
      plain.begin_step();
      plain_loop<OnCell>(
          plain, own, next_id, false,
          [&](const OnCell& me) { return priority == Priority::model ? Wander::priority(me) : 0; },
          [&](Agent<OnCell>& me, PlainTurn<OnCell>& turn, Random& /*early*/) {
            on_cell[lattice.cell(me.pos)].erase(me.id);
            const Index drawn = turn.below(8), place = drawn + drawn / 4;
            me.pos = lattice.moved(me.pos, {place % 3 - 1, place / 3 - 1});
            std::set<Id>& here = on_cell[lattice.cell(me.pos)];
            std::vector<Agent<OnCell>*> mates;
            for (const Id id : here) {
              if (turn.all[id].lives) mates.push_back(&turn.all[id]);
            }
            Agent<OnCell>* mate = plain_pick(turn, mates);
            if (mate != nullptr) me.meet(*mate);
            const Id child = next_id;
            live<OnCell>(me, mate, turn);
            here.insert({me.id, child < next_id ? child : me.id});
          });
      const auto found = beasts.to_host();
      ASSERT_EQ(found.size(), own.size());
      for (std::size_t i = 0; i < own.size(); ++i)
        ASSERT_TRUE(found[i].id == own[i].id && found[i].memory == own[i].memory) << i;
    }
  }
}

}  // namespace throng::test::in_turn
