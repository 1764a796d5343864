#include <epidemic/epidemic.hpp>

#include "support/support.hpp"
#include "support/world.hpp"

namespace throng::test {

using Outbreak = World<epidemic::Epidemic>;

TEST(Epidemic, TheFinalSizeOnAWellMixedGraphMatchesTheory) {
  for (const Scheme scheme : {Scheme::two_state, Scheme::coloured}) {
    Outbreak world({20000, 100, 1, scheme, 0.01F, 0.5F, 100});
    world.run(70);
    // The chance that one who is infected ever infects a given contact.
    const double transmissibility = 0.01 / (1 - 0.99 * 0.5);
    double size = 1;
    for (int i = 0; i < 100; ++i) size = 1 - 0.995 * std::exp(-99 * transmissibility * size);
    EXPECT_EQ(world.figure("infected"), 0);
    EXPECT_NEAR(world.figure("recovered") / 20000, size, 0.02);
  }
}

TEST(Epidemic, EachSchemeEqualsItsSerialSweep) {
  using epidemic::Health;
  for (const Scheme scheme : {Scheme::two_state, Scheme::coloured}) {
    for (const Executor& executor : executors(50)) {
      Outbreak world({600, 6, 0.2, scheme, 0.3F, 0.2F, 5}, executor);
      const auto links = small_world(600, 6, 0.2, RandomStream(1).split(0).split(0));
      std::vector<std::set<Index>> contacts(600);
      for (const auto& [from, to] : links) contacts[from].insert(to), contacts[to].insert(from);
      const std::vector<Index> colours = world.model.contacts.colours();
      std::vector<Index> order(600);
      std::iota(order.begin(), order.end(), 0);
      std::stable_sort(order.begin(), order.end(),
                       [&](Index a, Index b) { return colours[a] < colours[b]; });
      auto people = world.model.people.to_host();
      for (int step = 1; step <= 8; ++step) {
        const auto before = people;
        const auto& seen = scheme == Scheme::coloured ? people : before;
        for (const Index i : order) {
          const auto ill = std::count_if(contacts[i].begin(), contacts[i].end(), [&](Index j) {
            return seen[j].state == Health::infected;
          });
          const auto luck = RandomStream(1)
                                .split(step)
                                .split(scheme == Scheme::coloured ? 1 : 0)
                                .draw(i)
                                .uniform<double>();
          Health& state = people[i].state;
          if (state == Health::infected && luck < 0.2F) state = Health::recovered;
          if (state == Health::susceptible && luck >= std::pow(1.0 - 0.3F, ill))
            state = Health::infected;
        }
      }
      for (const auto& me : world.run(8).people.to_host()) ASSERT_EQ(me.state, people[me.id].state);
      EXPECT_GT(world.figure("recovered"), 30);
    }
  }
}

TEST(Epidemic, KeepsTheIdsOfAUsersGraph) {
  const Folder folder;
  folder.write("graph.txt", "10 20\n20 30\n500 600\n");
  folder.write("start.csv", "id,state\n10,1\n");
  ASSERT_EQ(folder
                .run("epidemic --graph graph.txt --load start.csv --infection 1 --recovery 1 "
                     "--steps 2 --save end.csv")
                .status,
            0);
  EXPECT_EQ(folder.read("end.csv"), "id,state\n10,2\n20,2\n30,1\n500,0\n600,0\n");
  folder.write("start.csv", "id,state\n11,1\n");
  EXPECT_TRUE(contains(folder.run("epidemic --graph graph.txt --load start.csv").err,
                       {"line 2", "no vertex 11"}));
}

}  // namespace throng::test
