// SIR on a contact graph.
#pragma once

#include <throng/throng.hpp>

namespace epidemic {
using namespace throng;
using throng::min, throng::max;  // nvcc has others

enum class Health : Index { susceptible, infected, recovered };

struct Person {
  Health state = Health::susceptible;
  Index vertex_ = 0;
  THRONG_AGENT(state, vertex_)
};

THRONG_FUNCTION void find_vertex(Agent<Person>& me, const RowOfId& row_of) {
  me.vertex_ = row_of(me.id);
}

THRONG_FUNCTION bool is_infected(const Person& me) { return me.state == Health::infected; }

/// `infection` and `recovery` are the chances that one contact infects in a step, and that one
/// recovers.
THRONG_FUNCTION void progress(Person& me, Index infected_contacts, Step& step, float infection,
                              float recovery) {
  const double luck = step.uniform<double>();
  const double spared =
      infected_contacts == 0
          ? 1
          : math::exp(infected_contacts * math::log(max(1e-300, 1.0 - infection)));
  const Health if_susceptible = luck >= spared ? Health::infected : me.state;
  const Health if_not = luck < recovery ? Health::recovered : me.state;
  me.state = me.state == Health::susceptible ? if_susceptible : if_not;
}

/// For counts that were all taken before anybody changed.
THRONG_FUNCTION void progress_at_once(Person& me, Step& step, View<const Index> infected_contacts,
                                      float infection, float recovery) {
  progress(me, infected_contacts(me.vertex_), step, infection, recovery);
}

/// For an Updater, under which each counts when its turn comes.
THRONG_FUNCTION Index count_infected(const Person& me, const Sensed<Person>& world,
                                     const Adjacency& contacts) {
  Index infected = 0;
  for (Index k = 0; me.state == Health::susceptible && k < contacts.degree(me.vertex_); ++k)
    infected += is_infected(world[contacts.neighbour(me.vertex_, k)]) ? 1 : 0;
  return infected;
}

/// People along a sunflower's spiral, so that those with close numbers share a ring.
THRONG_FUNCTION Mark person_mark(Index row, const Rows<const Person>& people) {
  const double turns = row * 0.3819660112501051;
  const auto angle = static_cast<float>(2 * math::pi<double> * (turns - math::floor(turns)));
  const Vec2f at =
      math::sqrt(static_cast<float>(row) + 0.5F) * Vec2f{math::cos(angle), math::sin(angle)};
  const Health state = people[row].state;
  if (state == Health::infected) return {at, at, {255, 90, 80}, 1.7F, 1, 3};
  return {at,   at, state == Health::recovered ? Colour{90, 200, 170} : Colour{62, 80, 125},
          1.5F, 1,  1};
}

}  // namespace epidemic
