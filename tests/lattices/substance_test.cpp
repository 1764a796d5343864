// The solver for substances, against closed solutions.
#include "support/tilings.hpp"

#include <numbers>
#include <set>

namespace throng::test::substances {

using std::numbers::pi;

/// profile(centre) in each cell.
template <class V, class Profile>
std::vector<typename Substance<V>::Real> values_of(const Substance<V>& substance,
                                                   const Profile& profile) {
  std::vector<typename Substance<V>::Real> values;
  for (const auto site : tilings::sites_of(substance.grid().lattice()))
    values.push_back(
        static_cast<typename Substance<V>::Real>(profile(substance.grid().centre_at(site))));
  return values;
}

template <class V, class Profile>
double distance_from(const Substance<V>& substance, const Profile& profile) {
  const auto expected = values_of(substance, profile), found = substance.field().to_host();
  double worst = 0;
  for (std::size_t i = 0; i < found.size(); ++i)
    worst = std::isnan(found[i]) ? INFINITY : max<double>(worst, std::abs(found[i] - expected[i]));
  return worst;
}

TEST(Substance, WavesFadeAsTheHeatEquationSaysAtEveryKindOfSide) {
  constexpr double diffusion = 30, decay = 0.2, time = 0.6;
  const Vec3d sides{48, 40, 32};
  for (const std::string kind : {"closed", "fixed", "periodic"}) {
    Simulation simulation(1, quickest_executor());
    const bool wraps = kind == "periodic";
    const Lattice3 lattice = wraps ? Lattice3::periodic(24, 20, 16) : Lattice3::bounded(24, 20, 16);
    Substance<Vec3d> heat(
        simulation, "heat", MapGrid3(lattice, 2),
        {diffusion, decay, time / 150, kind == "fixed" ? Boundary::fixed(0) : Boundary::closed()});
    const Vec3d k = make_vec<3>([&](int axis) { return (wraps ? 2 : 1) * pi / sides[axis]; });
    const double phase = kind == "closed" ? 0 : wraps ? 1 : pi / 2;
    const auto wave = [&](Vec3d at) {
      return std::cos(k.x * at.x - phase) * std::cos(k.y * at.y - phase) *
             std::cos(k.z * at.z - phase);
    };
    heat.field().assign(values_of(heat, wave));
    heat.advance(time);
    const double left = std::exp(-(diffusion * dot(k, k) + decay) * time);
    EXPECT_LT(distance_from(heat, [&](Vec3d at) { return left * wave(at); }), 0.02 * left) << kind;
  }
}

TEST(Substance, OneLongStepGivesTheSteadyStateBetweenTwoHeldSides) {
  for (const Face low : {Face::x_low, Face::y_low}) {
    Simulation simulation;
    const int axis = low == Face::x_low ? 0 : 1;
    const Boundary sides =
        Boundary::closed().with(low, 2).with(axis == 0 ? Face::x_high : Face::y_high, 10);
    Substance<Vec2f> salt(simulation, "salt", MapGrid(Lattice::bounded(29, 29), 0.5),
                          {.diffusion = 1, .boundary = sides});
    salt.advance(1e30);
    EXPECT_LT(distance_from(salt, [&](Vec2d at) { return 2 + 8 * at[axis] / 14.5; }), 1e-5);
  }
}

TEST(Substance, AnyStepKeepsTheTotalAndTheRangeOnEveryBackEnd) {
  for (const Lattice3& lattice :
       {Lattice3::bounded(37, 15, 3), Lattice3::periodic(13, 2, 9), Lattice3::periodic(1, 30, 1)}) {
    std::set<std::uint64_t> hashes;
    for (const Executor& executor : executors(40)) {
      Simulation simulation(1, executor);
      Substance<Vec3f> dye(simulation, "dye", lattice, {1});
      Dice dice(4);
      dye.field().assign(values_of(dye, [&](Vec3d /*at*/) { return dice.chance(0.1) ? 100 : 0; }));
      const double total = sum(dye.field());
      std::uint64_t hash = 0;
      for (const double step : {1e-3, 0.3, 7.0, 1e4, 1e12, 1e300}) {
        dye.advance(step);
        EXPECT_NEAR(sum(dye.field()), total, 2e-6 * total) << step;
        EXPECT_GE(minimum(dye.field()), 0) << step;
        EXPECT_LE(maximum(dye.field()), 100) << step;
        hash += dye.field().state_hash();
      }
      EXPECT_NEAR(maximum(dye.field()), total / lattice.cells(), 1e-4);
      hashes.insert(hash);
    }
    EXPECT_EQ(hashes.size(), 1);
  }
}

struct Microbe {
  Vec3d pos;
  double uptake = 0, secretion = 0, sensed = 0;
  THRONG_AGENT(pos, uptake, secretion, sensed)
};

THRONG_FUNCTION Exchange own_rates(const Microbe& me) { return {me.uptake, me.secretion}; }
THRONG_FUNCTION Exchange only_secretes(const Microbe& me) { return {.secretion = me.secretion}; }
THRONG_FUNCTION void sense(Microbe& me, const Concentrations<Vec3d>& food) {
  me.sensed = food.at(me.pos);
}

TEST(Substance, AgentsAddWhatTheySecreteAndACellSettlesAtItsBalance) {
  std::set<std::uint64_t> hashes;
  for (const Executor& executor : executors(16)) {
    Simulation simulation(1, executor);
    Population<Microbe> some(simulation), others(simulation);
    Dice dice(6);
    std::vector<Microbe> microbes(200);
    double secreted = 0;
    std::vector<Vec2d> rates(60);
    const MapGrid3 grid(Lattice3::bounded(5, 4, 3), 2);
    for (Microbe& each : microbes) {
      each = {
          {dice.real(0, 10), dice.real(0, 8), dice.real(0, 6)}, dice.real(0, 3), dice.real(0, 5)};
      secreted += each.secretion;
      rates[grid.cell_at(each.pos)] += Vec2d{each.uptake, each.secretion};
    }
    some.add(std::span(microbes).first(120));
    others.add(std::span(microbes).subspan(120));
    Substance<Vec3d> food(simulation, "food", grid, {3, 0, 0.1});
    food.advance(2, some, rule<only_secretes>(), others, rule<only_secretes>());
    EXPECT_NEAR(8 * sum(food.field()), 2 * secreted, 1e-9);
    hashes.insert(food.field().state_hash());

    food.transport = {.decay = 0.25, .time_step = 50};
    food.advance(1000, some, rule<own_rates>(), others, rule<own_rates>());
    act(some, rule<sense>(food));
    for (const Microbe& each : some.to_host()) {
      const Vec2d own = rates[grid.cell_at(each.pos)];
      ASSERT_NEAR(each.sensed, own.y / (own.x + 8 * 0.25), 1e-9);
    }
    const auto step = [&] { food.advance(100, some, rule<own_rates>()); };
    step();
    EXPECT_EQ(traffic_of(step).allocations, 0);
  }
  EXPECT_EQ(hashes.size(), 1);
}

TEST(Substance, BadInputIsNamedAndChangesNothing) {
  Simulation simulation;
  const auto refusal = [&](const Lattice& lattice, const Transport& transport) {
    return message_of([&] { Substance<Vec2f>(simulation, "salt", lattice, transport).advance(1); });
  };
  const Lattice flat = Lattice::bounded(4, 4);
  EXPECT_TRUE(contains(refusal(flat, {-1}), {"salt: the diffusion"}));
  EXPECT_TRUE(contains(refusal(flat, {1, NAN}), {"decay"}));
  EXPECT_TRUE(contains(refusal(flat, {1, 0, 0}), {"time step"}));
  EXPECT_TRUE(contains(refusal(flat, {1, 0, 1, Boundary::fixed(1e300)}), {"finite"}));
  EXPECT_TRUE(contains(refusal(Lattice::periodic(4, 4), {1, 0, 1, Boundary::fixed(1)}), {"torus"}));
  EXPECT_TRUE(contains(refusal(flat.hexagonal(), {}), {"squares or cubes"}));
  Substance<Vec3d> food(simulation, "food", Lattice3::bounded(2, 2, 2), {1, 1});
  food.field().fill(3);
  for (const auto& [microbe, cause] : std::vector{
           std::pair{Microbe{{1, 1, 2}}, "id 1 has a position outside the 2 x 2 x 2 cells of food"},
           std::pair{Microbe{{}, -1}, "id 1 has an uptake"},
           std::pair{Microbe{{}, 0, NAN}, "not finite"}}) {
    Population<Microbe> microbes(simulation);
    microbes.add(std::vector{Microbe{}, microbe});
    EXPECT_TRUE(contains(message_of<Error>([&] { food.advance(1, microbes, rule<own_rates>()); }),
                         {cause}));
    EXPECT_EQ(mean(food.field()), 3);
  }
}

TEST(Timeline, EachProcessKeepsUpWithTheTime) {
  Simulation simulation;
  const Timeline time(simulation, 0.1F);
  double quick = 0, uneven = 0;
  std::vector<std::int64_t> slow;
  for (int step = 0; step < 600; ++step) {
    simulation.begin_step();
    ASSERT_EQ(time.every(0.01F).size(), 10);
    for (const double length : time.every(0.01)) quick += length;
    for (const double length : time.every(0.037)) uneven += length;
    if (time.every(6).size() > 0) slow.push_back(simulation.step());
    ASSERT_NEAR(uneven + 0.037 / 2, time.now(), 0.0186);
  }
  EXPECT_NEAR(quick, 60, 1e-9);
  EXPECT_EQ(slow, (std::vector<std::int64_t>{60, 120, 180, 240, 300, 360, 420, 480, 540, 600}));
  EXPECT_TRUE(contains(message_of([&] { time.every(0); }), {"sub-steps of length 0"}));
  EXPECT_TRUE(contains(message_of([&] { Timeline(simulation, -1); }), {"length -1"}));
}

}  // namespace throng::test::substances
