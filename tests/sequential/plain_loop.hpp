// The oracle for sequential passes, and the agents that their tests share.
#pragma once

#include <throng/throng.hpp>

#include "support/support.hpp"

#include <deque>

namespace throng::test::in_turn {

/// A turn of the plain loop, which looks at everybody to find its neighbours.
template <class A>
struct PlainTurn : Random {
  struct Entry : Agent<A> {
    bool lives = true;
  };

  std::deque<Entry>& all;
  Entry& me;
  Id& next_id;

  template <class Test>
  std::vector<Agent<A>*> others(const Test& test) {
    std::vector<Agent<A>*> found;
    for (Entry& other : all) {
      if (other.lives && &other != &me && test(other)) found.push_back(&other);
    }
    return found;
  }
};

/// The oracle: `act(me, turn)` for all, by falling priority and then by falling random priority.
template <class A, class Act, class PriorityOf>
void plain_loop(Simulation& simulation, std::vector<Agent<A>>& agents, Id& next_id, bool is_fixed,
                const PriorityOf& priority, const Act& act) {
  const RandomStream fresh = simulation.next_stream(), draws = simulation.next_stream(),
                     before = simulation.next_stream();
  const IdShuffle shuffle(is_fixed ? simulation.timeless_stream() : fresh);
  std::deque<typename PlainTurn<A>::Entry> all;
  std::vector<std::tuple<double, std::uint32_t, std::size_t>> order;
  for (const Agent<A>& agent : agents) {
    order.emplace_back(priority(agent), shuffle(agent.id), all.size());
    all.push_back({agent});
  }
  std::sort(order.rbegin(), order.rend());
  for (const auto& each : order) {
    auto& me = all[std::get<2>(each)];
    PlainTurn<A> turn{Random(draws, me.id), all, me, next_id};
    Random early(before, me.id);
    if (me.lives) act(me, turn, early);
  }
  agents.clear();
  std::copy_if(all.begin(), all.end(), std::back_inserter(agents),
               [](const auto& each) { return each.lives; });
}

template <class V>
struct Beast {
  V pos;
  std::uint32_t memory = 1;
  THRONG_AGENT(pos, memory)

  /// Any change in the order of meetings shows.
  THRONG_FUNCTION void meet(Beast& other) {
    memory = memory * 31 + other.memory;
    other.memory ^= memory >> 3;
  }
};

template <class V>
struct Scatter {
  V size;
  THRONG_FUNCTION void operator()(Beast<V>& me, Step& step) const {
    me.pos = make_vec<detail::dimensions<V>>([&](int axis) {
      return static_cast<detail::ScalarOf<V>>(step.uniform<double>() * 0.9999 * size[axis]);
    });
    me.memory = step.draw().low;
  }
};

template <class A>
void live(A& me, Agent<A>* prey, PlainTurn<A>& turn) {
  if (prey != nullptr && turn.chance(0.1F))
    static_cast<typename PlainTurn<A>::Entry*>(prey)->lives = false;
  if (turn.chance(0.2F)) turn.all.push_back({{me, turn.next_id++}});
  if (me.memory % 16 == 0) turn.me.lives = false;
}

template <class A, class Turn>
THRONG_FUNCTION void live(A& me, Agent<A>* prey, Turn& turn) {
  if (prey != nullptr && turn.chance(0.1F)) turn.kill(*prey);
  if (turn.chance(0.2F)) turn.give_birth(me);
  if (me.memory % 16 == 0) turn.die();
}

/// Runs four steps by the loop, and then by every means.
template <class V, class Pass, class Act, class PriorityOf>
void compare(Index count, V size, Priority priority, const Pass& pass, const Act& act,
             const PriorityOf& priority_of) {
  std::vector<Agent<Beast<V>>> expected;
  for (const Executor& executor : executors(16)) {
    for (const Sequencing how : {Sequencing::loop, Sequencing::bands, Sequencing::rounds}) {
      Simulation simulation(count, executor), plain(count, quickest_executor());
      Population<Beast<V>> beasts(simulation);
      beasts.spawn(count, Scatter<V>{size});
      const bool is_first = expected.empty();
      if (is_first) expected = beasts.to_host();
      Id next_id = count;
      SequentialPass turns(simulation, priority);
      turns.use(how);
      for (int step = 0; step < 4; ++step) {
        simulation.begin_step();
        plain.begin_step();
        pass(turns, beasts);
        if (is_first)
          plain_loop<Beast<V>>(plain, expected, next_id, priority == Priority::fixed, priority_of,
                               act);
      }
      const auto found = beasts.to_host();
      ASSERT_EQ(found.size(), expected.size())
          << describe(executor) << " by " << static_cast<int>(how);
      for (std::size_t i = 0; i < found.size(); ++i)
        ASSERT_TRUE(found[i].id == expected[i].id && found[i].pos == expected[i].pos &&
                    found[i].memory == expected[i].memory)
            << describe(executor) << " by " << static_cast<int>(how) << ", row " << i;
    }
  }
  EXPECT_GT(std::ssize(expected), count / 4);
}

inline constexpr auto no_priority = [](const auto& /*me*/) { return 0; };
using OnCell = Beast<Vec2i>;

template <class A>
Agent<A>* plain_pick(Random& turn, const std::vector<Agent<A>*>& among) {
  const auto count = static_cast<Index>(among.size());
  return count == 0 ? nullptr : among[count > 1 ? turn.below(count) : 0];
}

}  // namespace throng::test::in_turn
