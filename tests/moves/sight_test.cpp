#include <throng/throng.hpp>

#include "support/support.hpp"

#include <set>

namespace throng::test {
namespace {

struct Grazer {
  Vec2i pos;
  Index reach = 0;
  THRONG_AGENT(pos, reach)
};

struct Pasture {
  Lattice lattice;
  Sight::Shape shape;
  Index reach;
  Priority priority;
  std::vector<Grazer> herd;
  std::vector<float> appeal;
};

/// Crowded, and with few values of appeal, so that distance and luck have much to decide.
Pasture random_pasture(Dice& dice, int side) {
  const int width = dice.between(2, side), height = dice.between(1, side);
  const bool square = dice.chance(0.4);
  Pasture made{
      dice.chance(0.5) ? Lattice::periodic(width, height) : Lattice::bounded(width, height),
      square ? Sight::Shape::square : Sight::Shape::axes,
      dice.between(1, square || dice.chance(0.7) ? 7 : 63),
      dice.chance(0.3) ? Priority::fixed : Priority::random,
      {},
      {}};
  const float values[] = {0.F, -0.F, 1, 1, 2.5F, INFINITY, NAN, -1};
  for (Index cell = 0, open = 0; cell < made.lattice.cells(); ++cell) {
    const bool taken = std::ssize(made.herd) <= 2 * (open + std::int64_t{1}) || dice.chance(0.3);
    if (taken) made.herd.push_back({made.lattice.site(cell), dice.between(-1, made.reach + 1)});
    made.appeal.push_back(taken ? -1 : values[dice.between(0, 7)]);
    open += taken ? 0 : 1;
  }
  return made;
}

struct Grazing {
  Grazing(const Pasture& given, const Executor& executor, std::uint64_t seed)
      : simulation(seed, executor),
        appeal(simulation, "appeal", given.lattice),
        sight(simulation, given.lattice, given.shape, given.reach),
        resolver(simulation, Method::automatic, given.priority) {
    herd.add(given.herd);
    appeal.assign(given.appeal);
  }

  auto result_of(Outcome outcome) {
    return std::tuple(herd.state_hash(), outcome.assigned, outcome.unassigned,
                      simulation.next_stream().draw(0).bits());
  }
  auto move() { return result_of(sight.move(herd, &Grazer::reach, appeal, resolver)); }
  auto rank_and_resolve() {
    const CellWishes wishes = sight.rank(herd, &Grazer::reach, appeal);
    return result_of(resolver.resolve(wishes, MoveToCell<Grazer>{herd.rows(), appeal.lattice()}));
  }

  Simulation simulation;
  Population<Grazer> herd{simulation};
  Field<float> appeal;
  Sight sight;
  Resolver resolver;
};

}  // namespace

TEST(Sight, CellsThatOfferThemselvesEndWithTheAgentsThatWouldWinThem) {
  Dice dice(5);
  const std::vector<Executor> all = executors(61);
  for (int trial = 0; trial < 80; ++trial) {
    const Pasture pasture = random_pasture(dice, trial % 2 == 0 ? 7 : 70);
    Grazing grazing(pasture, all[trial / 2 % all.size()], trial);
    ASSERT_EQ(grazing.move(), Grazing(pasture, quickest_executor(), trial).rank_and_resolve())
        << "trial " << trial;
    // It has made no lists, or there would be memory for them by now.
    EXPECT_GT(traffic_of([&] {
                grazing.sight.rank(grazing.herd, &Grazer::reach, grazing.appeal);
              }).allocations,
              0);
  }
}

TEST(Sight, AgentsThatSeekOneCellEndAsIfTheyHadRankedAll) {
  Dice dice(7);
  const std::vector<Executor> all = executors(61);
  for (int trial = 0; trial < 60; ++trial) {
    Pasture pasture = random_pasture(dice, trial % 2 == 0 ? 7 : 70);
    std::erase_if(pasture.herd, [&](const Grazer& /*one*/) { return dice.chance(0.75); });
    ASSERT_EQ(Grazing(pasture, all[trial / 2 % all.size()], trial).move(),
              Grazing(pasture, quickest_executor(), trial).rank_and_resolve())
        << "trial " << trial;
  }
}

TEST(Sight, AgentsThatMayShareGoToTheBestAndNearestCell) {
  Dice dice(8);
  for (int trial = 0; trial < 40; ++trial) {
    Pasture pasture = random_pasture(dice, trial % 2 == 0 ? 7 : 40);
    const Lattice& lattice = pasture.lattice;
    for (float& appeal : pasture.appeal)
      appeal = dice.chance(0.3) ? static_cast<float>(dice.between(0, 3)) : appeal;
    // Higher is better, and nothing is a cell that the agent cannot choose.
    const auto merit = [&](const Grazer& me, Vec2i site) -> std::optional<std::pair<float, Index>> {
      const auto along = [&](Index gap, Index size) {
        return lattice.is_periodic() ? std::min(std::abs(gap), size - std::abs(gap))
                                     : std::abs(gap);
      };
      const Index x = along(site.x - me.pos.x, lattice.width()),
                  y = along(site.y - me.pos.y, lattice.height());
      const float appeal = pasture.appeal[lattice.cell(site)];
      if (!(appeal >= 0) || std::max(x, y) > std::clamp(me.reach, 0, pasture.reach) ||
          (pasture.shape == Sight::Shape::axes && x * y != 0))
        return {};
      return std::pair(appeal, -x * x - y * y);
    };
    std::set<std::uint64_t> hashes;
    std::vector<Agent<Grazer>> after;
    for (const Executor& executor : executors(61)) {
      Grazing grazing(pasture, executor, trial);
      grazing.sight.move_sharing(grazing.herd, &Grazer::reach, grazing.appeal);
      hashes.insert(grazing.herd.state_hash());
      after = grazing.herd.to_host();
    }
    ASSERT_EQ(hashes.size(), 1U);
    for (std::size_t i = 0; i < after.size(); ++i) {
      const Grazer& me = pasture.herd[i];
      std::optional<std::pair<float, Index>> best;
      for (Index cell = 0; cell < lattice.cells(); ++cell)
        best = std::max(best, merit(me, lattice.site(cell)));
      ASSERT_TRUE(best ? merit(me, after[i].pos) == best : after[i].pos == me.pos)
          << "trial " << trial;
    }
  }
}

TEST(Sight, AgentsThatMayShareFavourNoDirection) {
  const Lattice lattice = Lattice::periodic(120, 120);
  Pasture pasture{lattice, Sight::Shape::axes, 1, Priority::random, {}, {}};
  for (Index cell = 0; cell < lattice.cells(); ++cell) {
    const Vec2i site = lattice.site(cell);
    pasture.appeal.push_back(static_cast<float>((site.x + site.y) % 2));
    if (pasture.appeal.back() == 0) pasture.herd.push_back({site, 1});
  }
  Grazing grazing(pasture, {}, 1);
  grazing.sight.move_sharing(grazing.herd, &Grazer::reach, grazing.appeal);
  std::vector<std::int64_t> ways(4);
  for (const auto& me : grazing.herd.to_host()) {
    const Vec2i way = me.pos - pasture.herd[me.id].pos;
    ++ways[(way.x != 0 ? 0 : 2) + ((way.x + way.y + 120) % 120 == 1 ? 0 : 1)];
  }
  EXPECT_TRUE(evenly_spread(ways));
}

TEST(Sight, AgentsThatShareACellMoveByTheSameRule) {
  Dice dice(6);
  for (int trial = 0; trial < 10; ++trial) {
    Pasture pasture = random_pasture(dice, 20);
    pasture.herd.push_back(pasture.herd[dice.bits() % pasture.herd.size()]);
    EXPECT_EQ(Grazing(pasture, {}, trial).move(), Grazing(pasture, {}, trial).rank_and_resolve());
  }
}

}  // namespace throng::test
