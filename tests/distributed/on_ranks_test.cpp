// These run in one process like all tests, and mpirun_test.cpp runs them on several ranks. Every
// rank works out the whole answer by itself, and checks its own part.
#include <throng/throng.hpp>

#include "support/support.hpp"

#include <map>

namespace throng::test {
namespace ranked {

/// Distinct priorities, and choices anywhere on the lattice.
struct Scramble {
  Lattice lattice;
  Id first, count;
  RandomStream stream;

  static constexpr Index choices = 6;
  Index claimants() const { return static_cast<Index>(count); }
  Index resources() const { return lattice.cells(); }
  THRONG_FUNCTION Id id(Index i) const { return first + i; }
  THRONG_FUNCTION bool available(Index cell) const { return lattice.number_of(cell) % 5 != 0; }
  THRONG_FUNCTION Index priority(Index i) const { return rank_of(id(i)); }
  THRONG_FUNCTION Index choice(Index i, Index k) const {
    return k < choices ? lattice.cell_numbered(wish(id(i), k)) : none;
  }

  THRONG_FUNCTION static Index rank_of(Id who) { return static_cast<Index>(who * 7919 % 10007); }
  THRONG_FUNCTION Index wish(Id who, Index k) const {
    return stream.draw(who, k).below(lattice.cells());
  }
};

struct EndlessScramble : Scramble {
  static constexpr bool endless = true;
  THRONG_FUNCTION Index choice(Index i, Index k) const {
    return lattice.cell_numbered(wish(id(i), k));
  }
};

struct Mote {
  Vec2f pos, half_size;
  Index seen = 0;
  THRONG_AGENT(pos, half_size, seen)
};

struct Note {
  Id to;
  THRONG_AGENT(to)
};

/// Anywhere in a square, which moves and shrinks from step to step.
struct Teleport {
  THRONG_FUNCTION void operator()(Mote& me, Step& step) const {
    const auto now = static_cast<float>(step.number());
    me.pos = splat<2>(100 * now) + Vec2f{step.uniform(), step.uniform()} * (300 / (1 + now));
    me.half_size.x = step.chance(0.002F) ? 20.F : 0.F;
  }
};

struct CountAndBreed {
  auto reductions() const { return Count{}; }
  THRONG_FUNCTION bool see(const Mote& /*me*/, const Mote& /*other*/, Vec2f /*offset*/) const {
    return true;
  }
  THRONG_FUNCTION void apply(Mote& me, Index count, Life<Mote, Note>& life) const {
    me.seen += count;
    if (life.chance(0.1F)) life.give_birth(me);
    if (life.chance(0.1F)) life.die();
    if (life.chance(0.02F)) life.send(Note{static_cast<Id>(count % 4)});
  }
};

/// Depends on the order of the notes.
struct Digest {
  THRONG_FUNCTION static Id key(const Agent<Mote>& me) { return me.id % 3; }
  THRONG_FUNCTION static Id start(const Mote& me) { return me.seen; }
  THRONG_FUNCTION static void visit(Id& digest, const Mote& /*me*/, const Agent<Note>& note) {
    digest = 31 * digest + note.id;
  }
  THRONG_FUNCTION static void apply(Mote& me, Id digest) {
    me.seen = static_cast<Index>(digest % 9973);
  }
};

struct Bid {
  THRONG_FUNCTION static Id wanted(const Agent<Mote>& me) {
    return me.id % 7 == 0 ? no_id : max_id - me.id % 50;
  }
  THRONG_FUNCTION static Index priority(const Agent<Mote>& me) { return Scramble::rank_of(me.id); }
  THRONG_FUNCTION static void apply(Mote& me, bool won) { me.seen = won ? 1 : 0; }
};

struct Settler {
  Vec2i pos;
  THRONG_AGENT(pos)
};

struct EveryThird {
  Lattice lattice;
  THRONG_FUNCTION std::uint8_t operator()(Index cell) const {
    return lattice.number_of(cell) % 3 == 0 ? 1 : 0;
  }
};

struct Settle {
  Lattice lattice;
  View<std::uint8_t> occupied;
  THRONG_FUNCTION void operator()(const Settler& me) const { ++occupied(lattice.cell(me.pos)); }
};

struct IsOne {
  THRONG_FUNCTION bool operator()(std::uint8_t value) const { return value == 1; }
};

template <class Claims>
void expect_the_oracles_matching(Index claimants, Index most_choices) {
  Simulation simulation(1, cluster().split(quickest_executor()));
  const Lattice lattice = Lattice::periodic(9, 11).split(simulation, 1);
  // The first rank has no claimants, unless it is alone.
  const int ranks = cluster().size();
  const auto start = [&](int rank) {
    return static_cast<Id>(rank == 0    ? 0
                           : ranks == 1 ? claimants
                                        : claimants * (rank - 1) / (ranks - 1));
  };
  const Id first = start(cluster().rank());
  const Claims claims{
      Scramble{lattice, first, start(cluster().rank() + 1) - first, RandomStream(claimants)}};

  std::map<Index, Id, std::greater<>> by_priority;
  for (Id who = 0; who < static_cast<Id>(claimants); ++who)
    by_priority[Scramble::rank_of(who)] = who;
  std::vector<Index> expected(claimants, none);
  std::vector<bool> taken(lattice.cells());
  for (const auto& [priority, who] : by_priority) {
    for (Index k = 0; k < most_choices && expected[who] == none; ++k) {
      const Index number = claims.wish(who, k);
      if (number % 5 == 0 || taken[number]) continue;
      taken[number] = true;
      expected[who] = number;
    }
  }

  Resolver resolver(simulation, Method::push_iterative);
  Array<Index> cells(simulation, "cells");
  EXPECT_EQ(resolver.match(claims, cells).assigned, std::count(taken.begin(), taken.end(), true));
  Id who = first;
  for (const Index cell : cells.to_host())
    EXPECT_EQ(cell == none ? none : lattice.number_of(cell), expected[who++]);
}

}  // namespace ranked

using ranked::Mote;

TEST(OnRanks, ClaimsOnCellsEqualTheSerialOracle) {
  for (const Index claimants : {0, 1, 40, 79, 400}) {
    ranked::expect_the_oracles_matching<ranked::Scramble>(claimants, ranked::Scramble::choices);
    ranked::expect_the_oracles_matching<ranked::EndlessScramble>(claimants, 5000);
  }
}

TEST(OnRanks, OfThoseWhoWantOneThingTheHighestPriorityGetsIt) {
  Simulation simulation(1, cluster().split(quickest_executor()));
  Population<Mote> motes(simulation);
  motes.spawn(1000, ranked::Teleport{});
  Resolver resolver(simulation);
  compete(motes, resolver, ranked::Bid{});
  std::vector<Index> best(50, none);
  for (Id id = 0; id < 1000; ++id) {
    if (id % 7 != 0) best[id % 50] = max(best[id % 50], ranked::Scramble::rank_of(id));
  }
  const Table own = to_table(motes);
  for (std::size_t row = 0; row < own.rows(); ++row) {
    const Id id = own.get<Id>("id")[row];
    EXPECT_EQ(own.get<Index>("seen")[row] == 1, ranked::Scramble::rank_of(id) == best[id % 50]);
  }
  EXPECT_EQ(sum(motes, &Mote::seen), 50);
}

TEST(OnRanks, AgentsThatJumpAndClumpStayEqualAndEvenlySpread) {
  const auto run = [](const Executor& executor) {
    Simulation simulation(3, executor);
    Population<Mote> motes(simulation);
    Messages<ranked::Note> notes(simulation);
    Space<Vec2f> space(simulation);
    motes.spawn(3000, ranked::Teleport{});
    std::vector<double> results;
    for (int step = 0; step < 6; ++step) {
      simulation.begin_step();
      act(motes, ranked::Teleport{});
      see(motes, space, Sphere{3.F}, ranked::CountAndBreed{}, motes, notes);
      EXPECT_LT(motes.rows().size() * executor.ranks().count, 1.2 * motes.size());
      receive(motes, notes, ranked::Digest{});
      receive_all(motes, notes, ranked::Digest{});
      results.insert(results.end(), {1.0 * motes.size(), 1.0 * notes.size(), 1.0 * motes.next_id(),
                                     gini(motes, &Mote::seen), mean(motes, &Mote::pos).x,
                                     1.0 * histogram(motes, &Mote::seen, 3, 0, 9973)[1]});
    }
    return std::pair(motes.state_hash(), results);
  };
  EXPECT_EQ(run(cluster().split(quickest_executor())), run(quickest_executor()));
}

namespace ranked {
THRONG_FUNCTION float eastings(const Mote& me) { return math::floor(me.pos.x / 10); }
THRONG_FUNCTION void take_rank(Agent<Mote>& me, const ShortlistView& list) {
  me.seen += list.rank(me.id);
}
}  // namespace ranked

TEST(OnRanks, QuantilesAndShortlistsTakeInAllRanks) {
  const auto run = [](const Executor& executor) {
    Simulation simulation(3, executor);
    Population<Mote> motes(simulation);
    motes.spawn(1000, ranked::Teleport{});
    Shortlist list(simulation);
    for (const Index k : {0, 1, 77, max_index}) {
      act(motes, rule<ranked::take_rank>(list.top(motes, rule<ranked::eastings>(), k)));
      act(motes, rule<ranked::take_rank>(list.sample(motes, k)));
    }
    return std::pair(motes.state_hash(), quantile(motes, &Mote::seen, 0.37));
  };
  EXPECT_EQ(run(cluster().split(quickest_executor())), run(quickest_executor()));
}

TEST(OnRanks, AStepThatFailsOnOneRankIsUndoneOnAll) {
  // It fails before, between or after the passes; or, at 3, not at all.
  const auto run = [](const Executor& executor, int moment) {
    Simulation simulation(1, executor);
    Population<Mote> motes(simulation);
    Messages<ranked::Note> notes(simulation);
    Space<Vec2f> space(simulation);
    Rollback rollback(simulation);
    rollback.cover(motes);
    motes.spawn(2000, ranked::Teleport{});
    const auto step = [&](int failing) {
      const auto reach = [&](int now) {
        if (now == failing && cluster().rank() == cluster().size() - 1) throw OutOfMemory("full");
      };
      rollback.step([&] {
        reach(0);
        act(motes, ranked::Teleport{});
        see(motes, space, Sphere{3.F}, ranked::CountAndBreed{}, motes, notes);
        reach(1);
        receive_all(motes, notes, ranked::Digest{});
        reach(2);
      });
    };
    step(3);
    const std::uint64_t before = motes.state_hash();
    if (moment < 3) {
      EXPECT_EQ(message_of<OutOfMemory>([&] { step(moment); }), "full");
      EXPECT_EQ(motes.state_hash(), before);
    }
    step(3);
    return motes.state_hash();
  };
  const std::uint64_t unbroken = run(quickest_executor(), 3);
  for (const int moment : {0, 1, 2})
    EXPECT_EQ(run(cluster().split(quickest_executor()), moment), unbroken);
}

TEST(OnRanks, NoRankSetsUpMoreThanItsShare) {
  Simulation simulation(1, cluster().split(quickest_executor()));
  Population<Mote> motes(simulation);
  motes.spawn(120000, ranked::Teleport{});
  const Field<float> field(simulation, "field", Lattice::periodic(1000, 1200).split(simulation, 2));
  EXPECT_EQ(motes.size(), 120000);
  EXPECT_LT(detail::allocated_bytes(simulation.executor()),
            1.05 * (120000 * sizeof(Agent<Mote>) + 1200000 * sizeof(float)) / cluster().size());
}

TEST(OnRanks, ALotteryFillsOnlyFreeCellsAndEachOnce) {
  Simulation simulation(1, cluster().split(quickest_executor()));
  const Lattice lattice = Lattice::bounded(10, 7).split(simulation, 0);
  Field<std::uint8_t> occupied(simulation, "occupied", lattice);
  occupied.generate(ranked::EveryThird{lattice});
  Population<ranked::Settler> settlers(simulation);
  Lottery lottery(simulation);
  const ranked::Settle settle{lattice, occupied.view()};
  EXPECT_TRUE(contains(message_of<Error>([&] { lottery.spawn(settlers, 47, occupied, settle); }),
                       {"only 46 are free"}));
  lottery.spawn(settlers, 30, occupied, settle);
  lottery.spawn(settlers, 16, occupied, settle);
  EXPECT_EQ(settlers.size(), 46);
  EXPECT_EQ(occupied.count(ranked::IsOne{}), 70);
}

}  // namespace throng::test
