#include <throng/throng.hpp>

#include "support/support.hpp"

namespace throng::test {
namespace listing {

template <Index Capacity>
struct Diarist {
  BoundedList<Index, Capacity> notes;
  THRONG_AGENT(notes)
};

template <Index Capacity>
THRONG_FUNCTION void edit(Diarist<Capacity>& me, Step& step) {
  for (int i = 0; i < 30; ++i) {
    const Index what = step.below(8), value = step.below(9), size = me.notes.size(),
                place = step.below(size + 1);
    if (what < 3 && !me.notes.full()) me.notes.push_back(value);
    if (what == 3 && !me.notes.full()) me.notes.insert(place, value);
    if (what == 4 && me.notes.contains(value)) me.notes.erase(me.notes.find(value));
    if (what == 5 && !me.notes.empty()) me.notes.pop_back();
    if (what == 6 && place < size) me.notes[place] += me.notes.back() % 2;
    if (what == 7 && value == 0) me.notes.resize(min(2 * place, Capacity));
  }
}

void edit_plainly(std::vector<Index>& notes, Random random, Index capacity) {
  for (int i = 0; i < 30; ++i) {
    const auto size = static_cast<Index>(notes.size());
    const Index what = random.below(8), value = random.below(9), place = random.below(size + 1);
    const auto found = std::find(notes.begin(), notes.end(), value);
    if (what < 3 && size < capacity) notes.push_back(value);
    if (what == 3 && size < capacity) notes.insert(notes.begin() + place, value);
    if (what == 4 && found != notes.end()) notes.erase(found);
    if (what == 5 && size > 0) notes.pop_back();
    if (what == 6 && place < size) notes[place] += notes.back() % 2;
    if (what == 7 && value == 0) notes.resize(std::min(2 * place, capacity));
  }
}

template <Index Capacity>
void compare_with_vectors() {
  for (const Executor& executor : executors(16)) {
    Simulation simulation(1, executor), plain(1, quickest_executor());
    Population<Diarist<Capacity>> all(simulation), rebuilt(plain);
    all.spawn(100, rule<edit<Capacity>>());
    for (int pass = 0; pass < 4; ++pass) act(all, rule<edit<Capacity>>());
    std::vector<std::vector<Index>> expected(100);
    for (int pass = 0; pass < 5; ++pass) {
      const RandomStream stream = plain.next_stream();
      for (Id id = 0; id < 100; ++id) edit_plainly(expected[id], Random(stream, id), Capacity);
    }
    std::vector<Diarist<Capacity>> same(100);
    for (const auto& each : all.to_host()) {
      ASSERT_EQ(std::vector(each.notes.begin(), each.notes.end()), expected[each.id])
          << describe(executor);
      for (const Index note : expected[each.id]) same[each.id].notes.push_back(note);
    }
    // Nothing that has been removed shows in the hash, or is lost in a table.
    rebuilt.add(same);
    EXPECT_EQ(rebuilt.state_hash(), all.state_hash());
    assign(rebuilt, to_table(all));
    EXPECT_EQ(rebuilt.state_hash(), all.state_hash());
  }
}

TEST(BoundedList, BehavesAsAVector) {
  compare_with_vectors<6>();
  compare_with_vectors<40>();
}

THRONG_FUNCTION void hoard(Agent<Diarist<2>>& me, Life<>& life) {
  me.notes.push_back(1);
  if (me.id % 10 == life.number()) life.die();
}
THRONG_FUNCTION void peek(Diarist<2>& me, Index place) { me.notes[place] = 7; }

TEST(BoundedList, OverflowAndBadPlacesAreErrors) {
  for (const Executor& executor : executors(16)) {
    Simulation simulation(1, executor);
    Population<Diarist<2>> all(simulation);
    all.add(std::vector<Diarist<2>>(100));
    const auto step = [&] {
      simulation.begin_step();
      act(all, rule<hoard>());
    };
    step();
    for (const Index place : {-1, 1, 1000000})
      EXPECT_TRUE(contains(message_of<Error>([&] { act(all, rule<peek>(place)); }),
                           {"peek", "does not have"}));
    step();
    EXPECT_TRUE(contains(message_of<Error>(step), {"hoard", "BoundedList has overflowed"}))
        << describe(executor);
#ifndef KOKKOS_ENABLE_DEBUG_BOUNDS_CHECK
    // The pass has worked in place, and the dead have gone all the same.
    EXPECT_EQ(all.size(), 70);
#endif
    EXPECT_LT(all.to_host().back().id, 100U);

    std::vector<Diarist<2>> broken(1);
    broken[0].notes.length = 3;
    all.add(broken);
    EXPECT_TRUE(
        contains(message_of<Error>([&] { act(all, rule<peek>(0)); }), {"beyond its capacity"}));
  }
  BoundedList<float, 1> on_host;
  EXPECT_THROW(on_host.pop_back(), Error);
  EXPECT_THROW(on_host.resize(2), Error);
}

TEST(BoundedList, ALengthThatDoesNotFitIsRefusedAtItsLine) {
  const Folder folder;
  Simulation simulation;
  Population<Diarist<2>> all(simulation);
  const auto message = [&](const std::string& text) {
    return message_of(
        [&] { assign(all, read_csv(folder.write("in.csv", text), wanted_columns(all))); });
  };
  EXPECT_TRUE(contains(message("notes_length\n1\n3\n"), {"line 3", "notes_length", "from 0 to 2"}));
  EXPECT_TRUE(contains(message("notes_length\n-1\n"), {"line 2", "from 0 to 2"}));
  EXPECT_TRUE(contains(message("notes_item_0\n5\n"), {"in.csv", "needs 'notes_length'"}));
}

}  // namespace listing
}  // namespace throng::test
