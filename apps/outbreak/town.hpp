// A made-up population. Any person's age and contacts follow from the seed alone, so that no list
// of all links is ever needed.
#pragma once

#include "rules.hpp"

namespace outbreak {

/// From 0 to 100, and most often 20.
THRONG_FUNCTION float age_of(RandomStream stream, Id id) {
  const float share = stream.draw(id).uniform();
  return share < 0.2F ? math::sqrt(2000 * share) : 100 - math::sqrt(8000 * (1 - share));
}

THRONG_FUNCTION void be_born(Agent<Person>& me, RandomStream ages) {
  me.age = age_of(ages, me.id);
  me.susceptibility = clamp(0.2F + me.age / 25, 0.F, me.age < 60 ? 1 : 1.4F);
}

/// The contacts of one layer, for a Graph. People live in districts of 10,000, by rising id.
template <class AgeOf>
struct Contacts {
  static constexpr Index district = 10000;

  Place place;
  Index people;
  AgeOf age;
  RandomStream stream;

  void operator()(Index me, std::vector<Index>& others) const {
    if (place == Place::home) {
      // Each starts a new household by chance, which gives 2.5 members on average.
      for (Index other = me; other > 0 && stream.draw(other).uniform() < 0.6F;)
        others.push_back(--other);
      return;
    }
    Random random(stream, me);
    if (place == Place::school) meet_in_groups(me, 6, 22, 12, 10, random, others);
    if (place == Place::work) meet_in_groups(me, 22, 65, 100, 8, random, others);
    if (place != Place::community) return;
    meet_in_groups(me, 0, 1e30F, 1, 9, random, others);
    others.push_back(random.below(people));
  }

  /// Those of a district within some ages are dealt into `groups`, and each names `each` others of
  /// its own.
  void meet_in_groups(Index me, float youngest, float too_old, Index groups, Index each,
                      Random& random, std::vector<Index>& others) const {
    const auto attends = [&](Index person) {
      return groups == 1 || (age(person) >= youngest && age(person) < too_old);
    };
    if (!attends(me)) return;
    const Index start = me - me % district, first = start + (me - start) % groups;
    const Index members = (min(district, people - start) - 1 - (first - start)) / groups + 1;
    for (Index tries = 0; tries < 20 * each && std::ssize(others) < each; ++tries) {
      const Index other = first + groups * random.below(members);
      if (attends(other)) others.push_back(other);
    }
  }
};

}  // namespace outbreak
