#include <fluid/fluid.hpp>
#include <outbreak/outbreak.hpp>
#include <tumour/tumour.hpp>

#include "support/support.hpp"
#include "support/world.hpp"

#include <set>

namespace throng::test {

namespace {

/// The program itself, since it is optimised.
Table saved_by(const Folder& folder, const std::string& command,
               const std::vector<WantedColumn>& wanted) {
  const auto run = folder.run(command + " saved.csv");
  EXPECT_EQ(run.err, "");
  return read_csv(folder.path("saved.csv"), wanted);
}

}  // namespace

TEST(Tumour, CellsMoveAsInAPlainLoop) {
  World<tumour::Tumour> world({40, 20});
  const auto before = world.model.cells.to_host(), after = world.run(1).cells.to_host();
  ASSERT_GT(before.size(), 100);
  for (const auto& me : before) {
    Vec3f velocity;
    for (const auto& other : before) {
      const float distance = length(other.pos - me.pos), contact = me.radius + other.radius;
      if (other.id == me.id || distance > 1.25F * contact) continue;
      const float repulsion = distance < contact ? 10 * std::pow(1 - distance / contact, 2.F) : 0;
      velocity += (other.pos - me.pos) / distance *
                  (0.4F * std::pow(1 - distance / (1.25F * contact), 2.F) - repulsion);
    }
    ASSERT_NEAR(length(after[me.id].pos - me.pos - 0.1F * velocity), 0, 2e-5);
  }
}

// Within a sphere that takes it up evenly, oxygen goes as sinh(r / L) / r.
TEST(Tumour, OxygenFallsInwardsAsTheTheorySays) {
  World<tumour::Tumour> world({0, 200}, quickest_executor());
  tumour::Tumour& model = world.model;
  // The model's own packing does not give each voxel as many cells.
  std::vector<tumour::Cell> cells;
  const MapGrid3 sites(Lattice3::bounded(40, 40, 40), 10);
  for (Index site = 0; site < sites.lattice().cells(); ++site) {
    if (length(sites.centre_of(site) - splat<3>(200.F)) < 150)
      cells.push_back({sites.centre_of(site), 6});
  }
  model.cells.add(cells);
  model.oxygen.transport = {1e5, 0, 0.001, Boundary::fixed(38)};
  model.oxygen.advance(0.4, model.cells, rule<tumour::breathe>(20));
  double volume = 0;
  for (const auto& cell : model.cells.to_host()) volume += std::pow(cell.radius / 150, 3);
  const double reach = std::sqrt(1e5 / (20 * volume));
  const std::vector<float> oxygen = model.oxygen.field().to_host();
  const MapGrid3& grid = model.oxygen.grid();
  std::array<Vec2d, 3> shells;
  for (Index cell = 0; cell < grid.lattice().cells(); ++cell) {
    const double r = length(grid.centre_of(cell) - splat<3>(200.F));
    if (r < 135)
      shells[static_cast<std::size_t>(r / 45)] += Vec2d{oxygen[cell], std::sinh(r / reach) / r};
  }
  for (const Vec2d shell : shells)
    EXPECT_NEAR(shell.x / shell.y / (shells[0].x / shells[0].y), 1, 0.02);
}

TEST(Tumour, TheCoreDiesAndTheRimLives) {
  const Folder folder;
  const Table cells = saved_by(
      folder,
      "tumour --radius 130 --margin 30 --uptake 150 --bath 15 --necrosis 0.1 --steps 300 --save",
      {required_column<float>("x"), required_column<float>("y"), required_column<float>("z"),
       required_column<tumour::Phase>("phase")});
  std::array<Vec2d, 2> zones;
  for (std::size_t row = 0; row < cells.rows(); ++row) {
    const float r = length(
        Vec3f{cells.get<float>("x")[row], cells.get<float>("y")[row], cells.get<float>("z")[row]} -
        splat<3>(160.F));
    if (r < 30 || r > 120) zones[r < 30 ? 0 : 1] += Vec2d{1.0 * cells.get<Index>("phase")[row], 1};
  }
  // The dead take no oxygen, which saves a few.
  EXPECT_GT(zones[0].x / zones[0].y, 0.75);
  EXPECT_EQ(zones[1].x, 0);
}

// Martin and Moyce (1952), tables 2 and 6, for a column twice as high as wide. Their dam took time
// to go, so both clocks are set alike where the front is at 1.44.
TEST(Fluid, TheFrontFollowsMartinAndMoyce) {
  const Vec2d measured[] = {{1.19, 1.44}, {1.43, 1.67}, {1.63, 1.89}, {1.83, 2.11}, {1.98, 2.33},
                            {2.20, 2.56}, {2.32, 2.78}, {2.51, 3.00}, {2.65, 3.22}, {2.83, 3.44},
                            {2.98, 3.67}, {3.11, 3.89}, {3.33, 4.11}};
  const Folder folder;
  const Table log = saved_by(folder, "fluid --across 12 --steps 2250 --log",
                             {required_column<double>("time"), required_column<double>("front")});
  const std::vector<double>&times = log.get<double>("time"), &fronts = log.get<double>("front");
  const double lag =
      1.19 - times.at(std::lower_bound(fronts.begin(), fronts.end(), 1.44) - fronts.begin());
  EXPECT_NEAR(lag, 0.15, 0.15);
  for (const auto& [time, front] : measured)
    EXPECT_NEAR(
        fronts.at(std::lower_bound(times.begin(), times.end(), time - lag) - times.begin()) / front,
        1, 0.05)
        << time;
}

TEST(Fluid, ADropFeelsItsNeighboursAsInAPlainLoop) {
  World<fluid::Fluid> world({6});
  const auto before = world.run(30).drops.to_host(), after = world.run(1).drops.to_host();
  const double support = 2.4 / 6, step = 1.0 / 480, mass = 1.0 / 216;
  int checked = 0;
  for (const auto& me : before) {
    if (std::min({me.pos.x, me.pos.y, me.pos.z, 1 - me.pos.z}) < support) continue;
    // Wendland's kernel, whose slope is taken by a difference.
    const auto kernel = [&](double r) {
      return 21 / (2 * M_PI * std::pow(support, 3)) * std::pow(1 - r / support, 4) *
             (1 + 4 * r / support);
    };
    Vec3f acceleration{0, -1, 0};
    for (const auto& other : before) {
      const Vec3f apart = me.pos - other.pos;
      const double r = length(apart), parting = dot(me.v - other.v, apart);
      if (other.id == me.id || r >= support) continue;
      const double friction =
          parting < 0 ? -0.1 * 20 * support / 2 * parting / (r * r + 0.01 / 36) : 0;
      acceleration -= apart * static_cast<float>(mass * (me.pressure + other.pressure + friction) *
                                                 (kernel(r + 1e-6) - kernel(r - 1e-6)) / 2e-6 / r);
    }
    ASSERT_NEAR(length((after[me.id].v - me.v) / step - acceleration), 0, 1e-3);
    ++checked;
  }
  EXPECT_GT(checked, 20);
}

TEST(Outbreak, EveryInfectionHasAnInfectiousContactBehindIt) {
  World<outbreak::Outbreak> world({3000, 0.03F, 0.005F, 15, 0.3F, 0.5F, 4});
  using outbreak::Health;
  std::set<std::tuple<int, Id, Id>> contacts;
  for (int layer = 0; layer < 4; ++layer) {
    const Table links = to_table(world.model.contacts[layer]);
    for (std::size_t row = 0; row < links.rows(); ++row)
      contacts.emplace(layer + 1, links.get<Id>("source")[row], links.get<Id>("target")[row]);
  }
  std::set<outbreak::Place> places;
  for (Index day = 1; day <= 30; ++day) {
    const auto people = world.run(1).people.to_host();
    for (const auto& me : people) {
      ASSERT_EQ(me.is_vaccinated, day >= 15 && me.age >= static_cast<float>(100 - 4 * (day - 14)) &&
                                      (me.health != Health::dead || me.is_vaccinated));
      if (me.is_traced) {
        // Everybody at home is traced.
        const auto mate = contacts.lower_bound({1, me.id, 0});
        ASSERT_TRUE(std::get<0>(*mate) != 1 || std::get<1>(*mate) != me.id ||
                    people[std::get<2>(*mate)].days_confined == 14);
      }
      if (me.infected_on != day || me.infector == no_id) continue;
      const auto& source = people[me.infector];
      ASSERT_EQ(source.health, Health::infectious);
      ASSERT_EQ(me.generation, source.generation + 1);
      ASSERT_TRUE(contacts.contains(
          {static_cast<int>(me.infected_at), min(me.id, source.id), max(me.id, source.id)}));
      places.insert(me.infected_at);
    }
  }
  EXPECT_EQ(places.size(), 4);
  EXPECT_GT(world.figure("diagnosed"), 20);
}

// In pairs, the second catches it with the chance 1 - E[(1 - beta * shedding)^days].
TEST(Outbreak, TheAttackRateInPairsIsThatOfItsLaws) {
  constexpr int pairs = 20000;
  std::string people = "id,age,health,days_left,susceptibility\n", links = "source,target\n";
  for (int i = 0; i < pairs; ++i) {
    people += fmt::format("{},30,exposed,1,0\n{},30,susceptible,0,1\n", 2 * i, 2 * i + 1);
    links += fmt::format("{},{}\n", 2 * i, 2 * i + 1);
  }
  const Folder folder;
  folder.write("people.csv", people);
  folder.write("pairs.csv", links);
  folder.write("none.csv", "source,target\n0,1\n");
  const auto run = folder.run(
      "outbreak --load people.csv --home pairs.csv --school none.csv --work none.csv --community "
      "none.csv --imported 0 --steps 30 --json");
  std::mt19937_64 engine(1);
  const double variance = std::log(1 + 4.0 / 81);
  std::lognormal_distribution<double> shedding(-0.5, 1),
      days(std::log(9) - variance / 2, std::sqrt(variance));
  double spared = 0;
  for (int i = 0; i < 200000; ++i)
    spared +=
        std::pow(std::max(0.0, 1 - 0.048 * shedding(engine)), std::round(days(engine))) / 200000;
  EXPECT_NEAR(run.number("susceptible") / pairs, spared, 0.013) << run.err;
}

TEST(Outbreak, EachMeasureSparesPeople) {
  const Folder folder;
  const auto spared = [&](const std::string& flags) {
    return folder
        .run("outbreak --agents 20000 --imported 0.005 --start 10 --steps 60 --json " + flags)
        .number("susceptible");
  };
  const double nothing = spared("--testing 0 --vaccination 0"),
               testing = spared("--testing 0.3 --tracing 0 --vaccination 0");
  EXPECT_GT(testing, nothing + 1000);
  EXPECT_GT(spared("--testing 0.3 --tracing 1 --vaccination 0"), testing + 1000);
  EXPECT_GT(spared("--testing 0 --vaccination 5"), nothing + 1000);
}

}  // namespace throng::test
