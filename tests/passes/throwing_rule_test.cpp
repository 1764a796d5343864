#include <throng/throng.hpp>

#include "support/support.hpp"

// No GPU can throw, but a model that is only built for CPUs may.
#if !defined(__NVCC__) && !defined(THRONG_EMULATE_GPU)

namespace throng::test {
namespace {

struct Grumbler {
  Index moans = 0;
  THRONG_AGENT(moans)
};

struct Grumble {
  Id who;
  void operator()(Agent<Grumbler>& me) const {
    if (me.id == who) throw Error("enough");
    ++me.moans;
  }
};

}  // namespace

TEST(Act, PassesOnWhatARuleThrows) {
  for (const Executor& executor : executors(64)) {
    Simulation simulation(1, executor);
    Population<Grumbler> all(simulation);
    all.spawn(1000, Grumble{no_id});
    EXPECT_EQ(message_of<Error>([&] { act(all, Grumble{777}); }), "enough");
    EXPECT_NO_THROW(act(all, Grumble{no_id}));
  }
}

}  // namespace throng::test

#endif
