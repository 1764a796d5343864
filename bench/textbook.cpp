#include <ants/ants.hpp>
#include <axelrod/axelrod.hpp>
#include <crowd/crowd.hpp>
#include <life/life.hpp>
#include <starlings/starlings.hpp>

#include "measure.hpp"
#include "yardsticks/yardsticks.hpp"

namespace bench {
namespace textbook {

using namespace throng;

struct Voter {
  float opinion = 0;
  THRONG_AGENT(opinion)
};

THRONG_FUNCTION void opine(Voter& me, Step& step) { me.opinion = step.uniform(); }

THRONG_FUNCTION auto poll(const Voter& /*me*/, const Voter& other) {
  return terms(true, other.opinion);
}

THRONG_FUNCTION void average(Voter& me, Index count, float total) {
  me.opinion = total / static_cast<float>(max(count, 1));
}

/// With 4 links for each voter, this moves 1% of them.
THRONG_FUNCTION void move_link(Agent<Voter>& me, Life<LinkEdit>& life, const LinksView& links) {
  if (!life.chance(0.04F) || links.degree(me.id) == 0) return;
  const Id old = links.neighbour(me.id, life.below(links.degree(me.id)));
  life.send(LinkEdit::move(me.id, old, links.id(life.below(links.vertices()))));
}

/// A million on a random graph. A step changes links if `given` is true, and else passes over them.
struct Voters : ModelWith<bool> {
  Population<Voter>& voters = population<Voter>("voters");
  DynamicGraph& links = graph("links", voters);

  explicit Voters(const Setup& setup) : ModelWith(setup) {
    voters.spawn(1000000, rule<opine>());
    links.assign(erdos_renyi(voters.size(), 8, simulation.next_stream()));
  }

  void step() override {
    if (given) return act(voters, rule<move_link>(links), links);
    see(voters, links, rule<poll>().into(Count{}, Sum<float>{1}).then<average>());
  }
};

/// Nine in ten are in a millionth of the sky.
THRONG_FUNCTION void huddle(Agent<starlings::Bird>& me) {
  me.pos = me.pos * (me.id % 10 == 0 ? 1 : 1e-3F);
}

struct Clumped : starlings::Starlings {
  explicit Clumped(const Setup& setup) : Starlings(setup) { act(birds, rule<huddle>()); }
};

template <class M>
std::function<double()> step_of(const typename M::Parameters& parameters, int steps = 10) {
  return [=] { return measure<M>(parameters, steps, {}, 3).ms_per_step; };
}

template <class M>
void add_scaling(const typename M::Parameters& small, const typename M::Parameters& large) {
  add_ratio(fmt::format("{}/ten_times_the_agents", M::about.name), 1.0 / 13, step_of<M>(large, 3),
            step_of<M>(small));
}

}  // namespace textbook

void add_textbook() {
  using namespace textbook;
  using starlings::Starlings;
  add_ratio("starlings/vs_nanoflann", 3, step_of<Starlings>({1000000, 1000}),
            [] { return yardsticks::nanoflann_nearest(1000000, 4); });
  add_ratio("starlings/clumped_vs_even", 0.5, step_of<Clumped>({1000000, 1000, 7, 0.1F, 0}),
            step_of<Starlings>({1000000, 1000}));
  add_ratio("network/changes_vs_pass", 1.0 / 3, step_of<Voters>(true), step_of<Voters>(false));
  add_scaling<Starlings>({1000000, 1000}, {10000000, 3162});
  add_scaling<ants::Ants>({1000000}, {10000000});
  add_scaling<crowd::Crowd>({1000000}, {10000000});
  add_scaling<axelrod::Axelrod>({1000000}, {10000000});
  add_scaling<life::GameOfLife>({4000}, {12649});
}

}  // namespace bench
