#include <throng/neighbours/visit.hpp>

#include "support/scenes.hpp"

namespace throng::test {

struct Hare {
  Vec2f pos;
  float weight = 0;
  THRONG_AGENT(pos, weight)
};

struct Fox {
  Vec2f pos, towards;
  Vec2f pull;
  std::int64_t id_sum = 0, target = -1;
  float lightest = 0, luck = 0;
  double heaviest = 0;
  std::uint64_t trail = 0;
  THRONG_AGENT(pos, towards, pull, id_sum, target, lightest, luck, heaviest, trail)
};

struct Hunt {
  auto reductions() const {
    return throng::reductions(Sum<Id>{}, Min<float>{}, Max<double>{}, Nearest{}, Sum<float>{10},
                              OffsetSum{});
  }
  THRONG_FUNCTION auto see(const Fox& /*me*/, const Agent<Hare>& hare, Vec2f /*offset*/) const {
    return terms(hare.id, hare.weight, hare.weight, hare.weight > 0, hare.weight, hare.weight < 2);
  }
  THRONG_FUNCTION void apply(Fox& me, std::int64_t id_sum, float lightest, double heaviest,
                             const Neighbour<Hare>& nearest, float /*weight*/, Vec2f pull,
                             Step& step) const {
    me = {me.pos,   nearest.offset, pull,    id_sum, nearest.found ? std::int64_t{nearest.id} : -1,
          lightest, step.uniform(), heaviest};
  }
};

/// Any change in the order of the visits changes the trail.
struct Track {
  THRONG_FUNCTION std::uint64_t start(const Fox& me) const { return me.trail + 1; }
  template <class B>
  THRONG_FUNCTION void visit(std::uint64_t& trail, const Fox& /*me*/, const Agent<B>& other,
                             Vec2f offset) const {
    trail = detail::hash_with(detail::hash_with(trail, other.id), static_cast<int>(offset.x));
  }
  THRONG_FUNCTION void apply(Fox& me, std::uint64_t trail) const { me.trail = trail; }
};

/// Whole-numbered positions, so that distances tie and the oracle is exact.
class Meadow : public testing::Test {
 protected:
  static constexpr float width = 40, radius = 3.5;

  Meadow() : foxes_(300), hares_(500) {
    Dice dice(4);
    const auto spot = [&] {
      return make_vec<2>([&](int /*axis*/) { return static_cast<float>(dice.between(0, 39)); });
    };
    for (Fox& fox : foxes_) fox.pos = spot();
    for (Hare& hare : hares_) hare = {spot(), static_cast<float>(dice.between(-9, 9))};
  }

  /// Calls meet(id, offset) for the agents that a fox sees, by rising id.
  template <class B, class Meet>
  static void for_each_near(const Fox& fox, const std::vector<B>& others, const Meet& meet) {
    for (Id id = 0; id < others.size(); ++id) {
      const Vec2f offset{std::remainder(others[id].pos.x - fox.pos.x, width),
                         others[id].pos.y - fox.pos.y};
      if (length(offset) < radius) meet(id, offset);
    }
  }

  /// Calls pass(foxes, hares, space) everywhere and with every structure.
  template <class Pass>
  void everywhere(const Pass& pass) const {
    for (const Executor& executor : executors(40)) {
      for (const Structure structure : all_structures) {
        Simulation simulation(1, executor);
        Population<Fox> foxes(simulation);
        Population<Hare> hares(simulation);
        foxes.add(foxes_);
        hares.add(hares_);
        Space<Vec2f> space(simulation, {width, 0}, structure);
        pass(foxes, hares, space);
      }
    }
  }

  void expect_trails_of_hares() const {
    everywhere([&](Population<Fox>& foxes, Population<Hare>& hares, Space<Vec2f>& space) {
      visit(foxes, hares, space, Sphere{radius}, Track{});
      for (const Agent<Fox>& fox : foxes.to_host()) {
        std::uint64_t trail = 1;
        for_each_near(fox, hares_, [&](Id id, Vec2f offset) {
          Track{}.visit(trail, fox, Agent<Hare>{{}, id}, offset);
        });
        ASSERT_EQ(fox.trail, trail);
      }
    });
  }

  std::vector<Fox> foxes_;
  std::vector<Hare> hares_;
};

TEST_F(Meadow, EveryReductionEqualsAPlainLoop) {
  everywhere([&](Population<Fox>& foxes, Population<Hare>& hares, Space<Vec2f>& space) {
    const std::uint64_t hares_before = hares.state_hash();
    see(foxes, hares, space, Sphere{radius}, Hunt{});
    EXPECT_EQ(hares.state_hash(), hares_before);
    for (const Agent<Fox>& fox : foxes.to_host()) {
      Fox right{{},
                {},
                {},
                0,
                -1,
                INFINITY,
                Random(RandomStream(1).split(0).split(2), fox.id).uniform(),
                -INFINITY};
      for_each_near(fox, hares_, [&](Id id, Vec2f offset) {
        right.id_sum += id;
        if (hares_[id].weight < 2) right.pull += offset;
        right.lightest = std::min(right.lightest, hares_[id].weight);
        right.heaviest = std::max<double>(right.heaviest, hares_[id].weight);
        if (hares_[id].weight <= 0 ||
            (right.target >= 0 && length(offset) >= length(right.towards)))
          return;
        right.target = id;
        right.towards = offset;
      });
      const auto fields = [](const Fox& f) {
        return std::tuple(f.id_sum, f.target, f.lightest, f.heaviest, f.luck, f.towards.x, f.pull.x,
                          f.pull.y);
      };
      ASSERT_EQ(fields(fox), fields(right));
    }
  });
}

TEST_F(Meadow, ABadTermNamesThePassAndChangesNothing) {
  for (const float weight : {std::nextafter(10.0F, 11.0F), -1e30F, NAN}) {
    hares_[5] = {{0, 100}, weight};
    foxes_[42].pos = foxes_[250].pos = {1, 100};
    everywhere([&](Population<Fox>& foxes, Population<Hare>& hares, Space<Vec2f>& space) {
      const std::uint64_t before = foxes.state_hash();
      EXPECT_TRUE(
          contains(message_of<Error>([&] { see(foxes, hares, space, Sphere{radius}, Hunt{}); }),
                   {"Hunt", "agent 42 ",
                    std::isnan(weight) ? "reduction 2"
                                       : "reduction 5 that is NaN or beyond the bound of 10"}));
      EXPECT_EQ(foxes.state_hash(), before);
    });
  }
}

TEST_F(Meadow, ABadTermOutOfRangeIsNoError) {
  hares_[5] = {{0, 43}, NAN};
  everywhere([&](Population<Fox>& foxes, Population<Hare>& hares, Space<Vec2f>& space) {
    EXPECT_NO_THROW(see(foxes, hares, space, Sphere{radius}, Hunt{}));
  });
}

TEST_F(Meadow, VisitsGoByRisingId) { expect_trails_of_hares(); }

TEST_F(Meadow, VisitsGoByRisingIdInACrowdTooLargeToSortAtOnce) {
  hares_.resize(10000, {foxes_[0].pos});
  expect_trails_of_hares();
}

TEST_F(Meadow, AVisitorNeverMeetsItself) {
  everywhere([&](Population<Fox>& foxes, Population<Hare>& /*hares*/, Space<Vec2f>& space) {
    visit(foxes, foxes, space, Sphere{radius}, Track{});
    for (const Agent<Fox>& fox : foxes.to_host()) {
      std::uint64_t trail = 1;
      for_each_near(fox, foxes_, [&](Id id, Vec2f offset) {
        if (id != fox.id) Track{}.visit(trail, fox, Agent<Hare>{{}, id}, offset);
      });
      ASSERT_EQ(fox.trail, trail);
    }
  });
}

}  // namespace throng::test
