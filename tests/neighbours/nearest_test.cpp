#include <throng/throng.hpp>

#include "support/support.hpp"

namespace throng::test {
namespace nearby {

template <class V>
struct Looker {
  V pos, v;
  float vision = 0;
  Index count = 0;
  std::int64_t ids = 0;
  THRONG_AGENT(pos, v, vision, count, ids)
};

/// On a coarse grid, so that distances tie; one in three in a clump, and a few far away.
template <class V>
struct Strew {
  THRONG_FUNCTION void operator()(Looker<V>& me, Step& step) const {
    const Index cells = step.chance(0.3F) ? 3 : 64;
    me.pos = make_vec<detail::dimensions<V>>(
        [&](int /*axis*/) { return static_cast<detail::ScalarOf<V>>(step.below(cells)) / 4; });
    me.v.x = step.chance(0.5F) ? 1 : -2;
    me.vision = step.uniform(0.F, 3.F);
  }
};

struct AddIds {
  auto reductions() const { return throng::reductions(Count{}, Sum<Index>{}); }
  template <class A, class V>
  THRONG_FUNCTION auto see(const A& /*me*/, const A& other, V /*offset*/) const {
    return terms(true, static_cast<Index>(other.id * other.id));
  }
  template <class V>
  THRONG_FUNCTION void apply(Looker<V>& me, Index count, std::int64_t ids) const {
    me.count = count;
    me.ids = ids;
  }
};

struct VisitIds {
  THRONG_FUNCTION static Vec<std::int64_t, 2> start(const Looker<Vec2f>& /*me*/) { return {}; }
  THRONG_FUNCTION static void visit(Vec<std::int64_t, 2>& total, const Looker<Vec2f>& /*me*/,
                                    const Agent<Looker<Vec2f>>& other, Vec2f /*offset*/) {
    total += Vec<std::int64_t, 2>{1, std::int64_t{other.id} * other.id};
  }
  THRONG_FUNCTION static void apply(Looker<Vec2f>& me, Vec<std::int64_t, 2> total) {
    AddIds().apply(me, static_cast<Index>(total.x), total.y);
  }
};

/// Against a sort of all others for which qualifies(me, offset) holds.
template <class V, class Pass, class Qualifies>
void check(Index agents, Index k, const Pass& pass, const Qualifies& qualifies) {
  for (const Executor& executor : executors(64)) {
    for (const bool periodic : {false, true}) {
      Simulation simulation(agents, executor);
      Population<Looker<V>> lookers(simulation);
      lookers.spawn(agents, Strew<V>{});
      Space<V> space(simulation, splat<detail::dimensions<V>>(
                                     static_cast<detail::ScalarOf<V>>(periodic ? 16 : 0)));
      simulation.begin_step();
      pass(lookers, space);
      const auto all = lookers.to_host();
      for (const auto& me : all) {
        std::vector<std::pair<double, Id>> others;
        for (const auto& other : all) {
          V offset = other.pos - me.pos;
          for (int axis = 0; periodic && axis < detail::dimensions<V>; ++axis)
            offset[axis] = static_cast<float>(std::remainder(offset[axis], 16));
          if (other.id != me.id && qualifies(me, offset))
            others.emplace_back(dot(offset, offset), other.id);
        }
        std::sort(others.begin(), others.end());
        others.resize(min<std::size_t>(others.size(), k));
        std::int64_t ids = 0;
        for (const auto& other : others) ids += std::int64_t{other.second} * other.second;
        ASSERT_EQ(std::pair(me.count, me.ids), std::pair(static_cast<Index>(others.size()), ids))
            << describe(executor) << " k " << k << " periodic " << periodic << " id " << me.id;
      }
    }
  }
}

TEST(KNearest, AreThoseOfASortWithTiesById) {
  const auto anybody = [](const auto& /*me*/, auto /*offset*/) { return true; };
  for (const auto& [agents, k] :
       std::vector{std::pair{0, 3}, {1, 3}, {5, 7}, {400, 1}, {400, 7}, {300, 13}, {300, 64}}) {
    const KNearest nearest{k};
    check<Vec2f>(
        agents, k, [&](auto& all, auto& space) { see(all, space, nearest, AddIds{}); }, anybody);
  }
  check<Vec2f>(
      200, 6, [](auto& all, auto& space) { visit(all, space, KNearest{6}, VisitIds{}); }, anybody);
  check<Vec3d>(
      300, 9, [](auto& all, auto& space) { see(all, space, KNearest{9}, AddIds{}); }, anybody);
}

TEST(KNearest, ARangeOfEachAndAConeNarrowThem) {
  const ViewCone ahead{RangeOfEach{2.5F, &Looker<Vec2f>::vision}, 180};
  const auto is_ahead = [](const auto& me, Vec2f offset) {
    const float radius = min(me.vision, 2.5F);
    return dot(offset, offset) < radius * radius && dot(me.v, offset) >= 0;
  };
  check<Vec2f>(
      400, 4,
      [&](auto& all, auto& space) {
        see(all, space, KNearest{4, ahead}, AddIds{});
      },
      is_ahead);
  for (const auto& [name, structure] : structure_names) {
    check<Vec2f>(
        200, 200,
        [&, chosen = structure](auto& all, auto& space) {
          space.use(chosen);
          see(all, space, ahead, AddIds{});
        },
        is_ahead);
  }
}

TEST(KNearest, InANarrowOrWideConeAreThoseOfASort) {
  // No pair of the grid lies within rounding of these edges.
  for (const double degrees : {7.0, 77.0, 163.0, 251.0}) {
    const auto is_inside = [&](const auto& me, Vec2f offset) {
      return dot(offset, offset) < 7.9F * 7.9F &&
             (offset == Vec2f{} ||
              std::abs(std::atan2(offset.y, me.v.x > 0 ? offset.x : -offset.x)) <=
                  degrees * M_PI / 360);
    };
    check<Vec2f>(
        900, 5,
        [&](auto& all, auto& space) {
          see(all, space, KNearest{5, ViewCone{Sphere{7.9F}, degrees}}, AddIds{});
        },
        is_inside);
  }
}

}  // namespace nearby
}  // namespace throng::test
