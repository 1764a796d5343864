#include <throng/throng.hpp>

#include "support/support.hpp"

#include <numeric>

namespace throng::test {

struct Talker {
  Vec2i pos;
  Id to = 0;
  Index speaks = 0;
  std::uint32_t heard = 0;
  THRONG_AGENT(pos, to, speaks, heard)
};

struct Remark {
  Vec2i pos;
  Id to;
  THRONG_AGENT(pos, to)
};

struct Speak {
  THRONG_FUNCTION void operator()(const Talker& me, Life<Remark>& life) const {
    if (me.speaks != 0) life.send(Remark{me.pos, me.to});
  }
};

/// A digest that changes with the order of what is heard.
struct Listen {
  THRONG_FUNCTION static std::uint32_t start(const Talker& /*me*/) { return 1; }
  THRONG_FUNCTION static void visit(std::uint32_t& heard, const Talker& /*me*/,
                                    const Agent<Remark>& remark, Vec2i offset = {}) {
    heard = heard * 31 + remark.id + 7 * offset.x + 101 * offset.y;
  }
  THRONG_FUNCTION static void apply(Talker& me, std::uint32_t heard) { me.heard = heard; }
};

struct ListenInRow : Listen {
  THRONG_FUNCTION static Index key(const Talker& me) { return me.pos.y; }
};

struct Gathering {
  Gathering(const Executor& executor, const Lattice& lattice, Index count, Id most_to,
            std::uint64_t seed)
      : simulation(1, executor), talkers(simulation), remarks(simulation) {
    Dice dice(seed);
    std::vector<Talker> made(count);
    for (Talker& each : made) {
      each = {{dice.between(0, lattice.width() - 1), dice.between(0, lattice.height() - 1)},
              static_cast<Id>(dice.bits() % (std::uint64_t{most_to} + 1)),
              dice.between(0, 2)};
    }
    talkers.add(made);
    all = talkers.to_host();
    std::vector<Index> order(count);
    std::iota(order.begin(), order.end(), 0);
    std::shuffle(order.begin(), order.end(), std::mt19937(seed));
    talkers.store().reorder(Array<Index>(executor, "order", order).view());
    simulation.begin_step();
    act(talkers, Speak{}, remarks);
  }

  /// oracle(me, hear) calls hear(sender, offset) for all that should arrive, in order.
  template <class Oracle>
  void expect(const Oracle& oracle) const {
    for (const auto& me : talkers.to_host()) {
      std::uint32_t heard = 1;
      oracle(me, [&](const Agent<Talker>& sender, Vec2i offset) {
        if (sender.speaks != 0) Listen::visit(heard, me, {{}, sender.id}, offset);
      });
      ASSERT_EQ(me.heard, heard) << "agent " << me.id << ", " << describe(simulation.executor());
    }
  }

  Simulation simulation;
  Population<Talker> talkers;
  Messages<Remark> remarks;
  std::vector<Agent<Talker>> all;
};

TEST(Messages, AllToAllAndKeyedArriveByRisingId) {
  for (const Executor& executor : executors(11)) {
    for (const Id most_to : {0U, 12U, 400U, UINT32_MAX}) {
      Gathering party(executor, Lattice::bounded(9, 9), 203, most_to, most_to);
      const auto expect_those = [&](const auto& reaches) {
        party.expect([&](const auto& me, const auto& hear) {
          for (const auto& sender : party.all) {
            if (reaches(sender, me)) hear(sender, {});
          }
        });
      };
      receive(party.talkers, party.remarks, Listen{});
      expect_those([](const auto& sender, const auto& me) { return sender.to == me.id; });
      receive_all(party.talkers, party.remarks, Listen{});
      expect_those([](const auto& /*sender*/, const auto& /*me*/) { return true; });
      receive(party.talkers, party.remarks, ListenInRow{});
      expect_those([](const auto& sender, const auto& me) {
        return sender.to == static_cast<Id>(me.pos.y);
      });
    }
  }
}

TEST(Messages, OnALatticeArriveRowByRowAndEachOnce) {
  for (const Executor& executor : executors(11)) {
    for (const Lattice& lattice :
         {Lattice::periodic(12, 7), Lattice::bounded(12, 7), Lattice::periodic(4, 1)}) {
      Gathering party(executor, lattice, 120, 0, 3);
      const auto check = [&](auto shape) {
        receive_near(party.talkers, party.remarks, lattice, shape, Listen{});
        const auto nearest = [&](Index d, Index size) {
          return lattice.is_periodic() ? (d + size + size / 2) % size - size / 2 : d;
        };
        party.expect([&](const auto& me, const auto& hear) {
          for (Index dy = -shape.reach; dy <= shape.reach; ++dy) {
            for (Index dx = -shape.reach_in_row(dy); dx <= shape.reach_in_row(dy); ++dx) {
              for (const auto& sender : party.all) {
                const Vec2i d = sender.pos - me.pos;
                if (nearest(d.x, lattice.width()) == dx && nearest(d.y, lattice.height()) == dy)
                  hear(sender, {dx, dy});
              }
            }
          }
        });
      };
      for (const Index reach : {0, 1, 5}) check(Moore{reach});
      check(VonNeumann{2});
    }
  }
}

TEST(Messages, AListIsEmptyInAStepInWhichNobodySends) {
  Gathering party(Executor(), Lattice::bounded(3, 3), 50, 3, 1);
  const Index speakers = count(party.talkers, &Talker::speaks);
  EXPECT_EQ(party.remarks.size(), speakers);
  receive(party.talkers, party.remarks, Listen{});
  party.simulation.begin_step();
  receive(party.talkers, party.remarks, Listen{});
  EXPECT_EQ(maximum(party.talkers, &Talker::heard), 1);
  act(party.talkers, Speak{}, party.remarks);
  EXPECT_EQ(party.remarks.size(), speakers);

  party.simulation.begin_step();
  Population<Talker> silent(party.simulation);
  silent.add(std::vector<Talker>(5));
  act(silent, Speak{}, party.remarks);
  EXPECT_EQ(party.remarks.size(), 0);
}

TEST(Messages, ALaterPassAddsItsOwnUnderOtherIds) {
  Gathering party(Executor(), Lattice::bounded(3, 3), 50, 3, 1);
  const auto first = party.remarks.all().to_host();
  act(party.talkers, Speak{}, party.remarks);
  const auto both = party.remarks.all().to_host();
  ASSERT_EQ(both.size(), 2 * first.size());
  EXPECT_EQ(both.back().id, first.back().id + 50);
}

struct Echo : Listen {
  THRONG_FUNCTION static void apply(Talker& me, std::uint32_t /*heard*/, Life<Remark>& life) {
    life.send(Remark{me.pos, me.to});
  }
};

TEST(Messages, MisuseIsNamed) {
  Gathering party(Executor(), Lattice::bounded(9, 9), 50, 3, 1);
  EXPECT_TRUE(
      contains(message_of([&] { receive(party.talkers, party.remarks, Echo{}, party.remarks); }),
               {"Echo", "both read and send", "Remark"}));
  EXPECT_TRUE(contains(message_of<Error>([&] {
                         receive_near(party.talkers, party.remarks, Lattice::bounded(2, 2),
                                      Moore{1}, Listen{});
                       }),
                       {"Listen", "outside the 2 x 2 lattice"}));
}

struct Firefly {
  Vec2f pos;
  Index seen = 0;
  THRONG_AGENT(pos, seen)
};

struct Flash {
  Vec2f pos;
  THRONG_AGENT(pos)
};

struct FlashIfEven {
  THRONG_FUNCTION void operator()(Agent<Firefly>& me, Life<Flash>& life) const {
    me.pos = {life.uniform(0.F, 20.F), life.uniform(0.F, 20.F)};
    if (me.id % 2 == 0) life.send(Flash{me.pos});
  }
};

struct CountFlashes {
  auto reductions() const { return Count{}; }
  THRONG_FUNCTION static bool condition(const Agent<Firefly>& me) { return me.id % 3 != 0; }
  THRONG_FUNCTION bool see(const Firefly& /*me*/, const Flash& /*flash*/, Vec2f /*offset*/) const {
    return true;
  }
  THRONG_FUNCTION void apply(Firefly& me, Index flashes) const { me.seen = flashes + 1; }
};

TEST(Messages, InSpaceReachThoseInRangeWhoMeetTheCondition) {
  for (const auto& [name, structure] : structure_names) {
    Simulation simulation;
    Population<Firefly> flies(simulation);
    Messages<Flash> flashes(simulation);
    Space<Vec2f> night(simulation, {}, structure);
    flies.add(std::vector<Firefly>(400));
    act(flies, FlashIfEven{}, flashes);
    see(flies, flashes, night, Sphere{2.F}, CountFlashes{});
    const auto all = flies.to_host();
    for (const auto& me : all) {
      const auto near = std::count_if(all.begin(), all.end(), [&](const auto& other) {
        return other.id % 2 == 0 && dot(other.pos - me.pos, other.pos - me.pos) < 4;
      });
      ASSERT_EQ(me.seen, me.id % 3 == 0 ? 0 : near + 1) << name;
    }
  }
}

}  // namespace throng::test
