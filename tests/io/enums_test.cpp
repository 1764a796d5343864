#include <throng/throng.hpp>

#include "support/support.hpp"

namespace throng::test::enums {

enum class Health : std::uint8_t { well, ill, dead = 255 };
enum Mood { sad = -1, calm, glad };
enum class Gear : std::uint16_t { hat = 1, coat = 2, boots = 4 };
enum class Money : int {};
template <class A, class B>
struct Outer {
  enum class Inner : bool { no, yes };
};

struct Patient {
  Health health = Health::well;
  Mood mood = calm;
  Gear gear = Gear::hat;
  Money money = {};
  Id nurse = no_id, visits = 0;
  THRONG_AGENT(health, mood, gear, money, nurse, visits)
};

TEST(Enums, TheCompilerTellsTheirNames) {
  using Names = detail::ValueNames;
  EXPECT_EQ(detail::enumerators_of<Health>().names(),
            (Names{{"well", 0}, {"ill", 1}, {"dead", 255}}));
  EXPECT_EQ(detail::enumerators_of<Mood>().names(), (Names{{"sad", -1}, {"calm", 0}, {"glad", 1}}));
  EXPECT_EQ((detail::enumerators_of<Outer<int, Health>::Inner>().names()),
            (Names{{"no", 0}, {"yes", 1}}));
  EXPECT_EQ(detail::enumerators_of<Money>().names(), Names{});
}

TEST(Enums, ATableHasThemByNameAndAStrayValueIsAWarning) {
  const Folder folder;
  Simulation simulation(1, quickest_executor());
  Population<Patient> patients(simulation);
  const auto load = [&](const std::string& text) {
    assign(patients, read_csv(folder.write("p.csv", text), wanted_columns(patients)));
  };
  EXPECT_EQ(warnings_of(
                [&] { load("health,mood,gear,money,nurse\nDead,sad,7,5000,\n1,1,boots,-3,0\n"); }),
            "");
  const auto all = patients.to_host();
  EXPECT_TRUE(all[0].health == Health::dead && all[0].mood == sad && all[0].nurse == no_id);
  EXPECT_TRUE(all[1].health == Health::ill && all[1].gear == Gear::boots && all[1].nurse == 0);
  EXPECT_TRUE(contains(message_of([&] { load("health,visits\nsick,1\n"); }),
                       {"'sick' is none of well (0), ill (1)"}));
  EXPECT_TRUE(
      contains(message_of([&] { load("health,visits\nill,\n"); }), {"'visits'", "missing"}));
  EXPECT_TRUE(contains(warnings_of([&] { load("health,gear\n0,1\n7,8\n"); }),
                       {"line 3, column 'health': agent 1 has 7", "column 'gear'"}));
}

enum class Side { left, right };
THRONG_FUNCTION Side side_of(const Patient& me) { return static_cast<Side>(me.visits); }

TEST(Enums, FiguresSayThatTheyLeaveAgentsOut) {
  Simulation simulation(1, quickest_executor());
  Population<Patient> patients(simulation);
  patients.add(std::vector<Patient>{{.visits = 1}, {.visits = 0}});
  EXPECT_EQ(warnings_of([&] { figures_by(patients, rule<side_of>(), {"left"}); }), "");
  patients.add(std::vector<Patient>{{.visits = 2}});
  EXPECT_TRUE(contains(warnings_of([&] {
                         figures_by(patients, rule<side_of>(), {"left", "right"});
                       }),
                       {"leave out", "left (0), right (1)"}));
}

}  // namespace throng::test::enums
