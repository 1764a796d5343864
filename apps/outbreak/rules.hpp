// The course of an infection and what is done about it, after Covasim (Kerr and others, 2021). A
// step is a day.
#pragma once

#include <throng/throng.hpp>

namespace outbreak {
using namespace throng;
using throng::min, throng::max;  // nvcc has others

enum class Health : std::uint8_t { susceptible, exposed, infectious, recovered, dead };
enum class Place : std::uint8_t { nowhere, home, school, work, community };

struct Person {
  float age = 0;
  /// Factors on the chance of catching it and of passing it on. Each is 0 while that cannot happen.
  float susceptibility = 1, shedding = 0;
  /// Until the next stage, and of a quarantine or an isolation.
  Index days_left = 0, days_confined = 0;
  Health health = Health::susceptible;
  bool has_symptoms = false, is_diagnosed = false, is_vaccinated = false;
  /// Whether the contacts are being traced today.
  bool is_traced = false;
  /// The tree of infections.
  Place infected_at = Place::nowhere;
  Index infected_on = none, generation = 0;
  Id infector = no_id;
  THRONG_AGENT(age, susceptibility, shedding, days_left, days_confined, health, has_symptoms,
               is_diagnosed, is_vaccinated, is_traced, infected_at, infected_on, generation,
               infector)
};

/// One kind of contact.
struct Layer {
  Place place;
  /// The daily chance of an infection, and the factor on it for each of the two who is confined.
  float beta, confinement;
  /// The chance that tracing finds a contact.
  float tracing;
};

/// What is done on one day.
struct Measures {
  float testing = 0;
  /// Those of this age and above are vaccinated.
  float vaccination_age = 1e30F;
};

constexpr Index confinement_days = 14;

/// Whole days, and at least one, from the lognormal law with this mean and deviation.
THRONG_FUNCTION Index days(Step& step, float mean, float deviation) {
  const float variance = math::log(1 + deviation * deviation / (mean * mean));
  return max(1, static_cast<Index>(math::round(
                    step.lognormal(math::log(mean) - variance / 2, math::sqrt(variance)))));
}

THRONG_FUNCTION void infect(Person& me, Step& step) {
  me.health = Health::exposed;
  me.susceptibility = 0;
  me.infected_on = static_cast<Index>(step.number());
  me.days_left = days(step, 4.5F, 1.5F);
}

THRONG_FUNCTION void import_case(Person& me, Step& step, float share) {
  if (me.health == Health::susceptible && step.chance(share)) infect(me, step);
}

THRONG_FUNCTION void next_stage(Person& me, Step& step) {
  if (me.health == Health::exposed) {
    me.health = Health::infectious;
    // A few pass it on to many. The mean is 1.
    me.shedding = step.lognormal(-0.5F, 1.F);
    me.has_symptoms = step.chance(min(0.5F + me.age / 200, 0.9F));
    me.days_left = days(step, 9, 2);
  } else {
    // Levin and others, 2020.
    const float fatality = math::exp(0.1207F * me.age - 12.13F) * (me.is_vaccinated ? 0.1F : 1);
    me.health = step.chance(fatality) ? Health::dead : Health::recovered;
    me.shedding = 0;
    me.has_symptoms = false;
  }
}

THRONG_FUNCTION void pass_day(Person& me, Step& step) {
  if (me.days_left > 0 && --me.days_left == 0) next_stage(me, step);
}

THRONG_FUNCTION void intervene(Person& me, Step& step, const Measures& measures) {
  me.days_confined = max(me.days_confined - 1, 0);
  me.is_traced = step.chance(measures.testing) && me.has_symptoms && !me.is_diagnosed;
  if (me.is_traced) {
    me.is_diagnosed = true;
    me.days_confined = confinement_days;
  }
  if (me.age >= measures.vaccination_age && !me.is_vaccinated && me.health != Health::dead) {
    me.is_vaccinated = true;
    me.susceptibility *= 0.3F;
  }
}

THRONG_FUNCTION bool is_infectious(const Person& other) {
  return other.health == Health::infectious;
}

THRONG_FUNCTION bool passes_on(const Person& me, const Person& other, Step& step,
                               const Layer& layer) {
  const float mine = me.days_confined > 0 ? layer.confinement : 1,
              theirs = other.days_confined > 0 ? layer.confinement : 1;
  return step.chance(layer.beta * (other.shedding * theirs) * (me.susceptibility * mine));
}

THRONG_FUNCTION void catch_it(Person& me, const Neighbour<Person>& source, Step& step,
                              Place place) {
  if (!source.found || me.health != Health::susceptible) return;
  infect(me, step);
  me.infector = source.id;
  me.generation = source.generation + 1;
  me.infected_at = place;
}

THRONG_FUNCTION bool is_traced(const Person& other) { return other.is_traced; }

THRONG_FUNCTION bool is_named(const Person& /*me*/, const Person& /*other*/, Step& step,
                              float chance) {
  return step.chance(chance);
}

THRONG_FUNCTION void stay_home(Person& me, Index calls) {
  if (calls > 0) me.days_confined = confinement_days;
}

}  // namespace outbreak
