// Axelrod's dissemination of culture (1997), on a network that changes (Centola et al., 2007).
#pragma once

#include <throng/throng.hpp>

namespace axelrod {

using namespace throng;
constexpr Index most_features = 12;

struct Person {
  Vec2f pos;
  /// A trait for each feature; 0 for those beyond --features.
  std::uint16_t culture[most_features] = {};
  /// The neighbours that had the same culture before the step.
  Index alike = 0;
  THRONG_AGENT(pos, culture, alike)

  THRONG_FUNCTION Index differences(const Person& other) const {
    Index count = 0;
    for (Index i = 0; i < most_features; ++i) count += culture[i] != other.culture[i] ? 1 : 0;
    return count;
  }

  THRONG_FUNCTION std::uint64_t culture_key() const {
    std::uint64_t key = 0;
    for (const std::uint16_t trait : culture)
      key = (key ^ key >> 29) * 0x9E3779B97F4A7C15 + trait + 1;
    return key;
  }

  THRONG_FUNCTION Colour colour() const { return colour_of_group(culture_key()); }
};

THRONG_FUNCTION void bring_up(Agent<Person>& me, Step& step, Index side, Index features,
                              Index traits) {
  const Id row = me.id / side, column = me.id % side;
  me.pos = {static_cast<float>(column), static_cast<float>(row)};
  for (Index i = 0; i < features; ++i)
    me.culture[i] = static_cast<std::uint16_t>(step.below(traits));
}

THRONG_FUNCTION auto compare(const Person& me, const Person& other) {
  return terms(true, me.differences(other) == 0);
}

/// A wish to leave a neighbour for a stranger.
struct Move {
  Id from = no_id, to = no_id;
};

/// Meets a neighbour. The more they share, the likelier one takes on a further trait; with nothing
/// in common, one may leave for a stranger.
THRONG_FUNCTION void meet(Agent<Person>& me, const Neighbour<Person>& other, Index alike,
                          Step& step, Index features, float rewiring, const LinksView& links,
                          View<Move> moves) {
  me.alike = alike;
  Move& wish = moves(links.vertex(me.id)) = {};
  const Index differing = other.found ? me.differences(other) : 0;
  if (differing >= features) {
    // The two ends take turns, so that a link is never moved twice.
    if ((me.id < other.id) != (step.number() % 2 == 0) || !step.chance(rewiring)) return;
    const Id stranger = links.id(step.below(links.vertices()));
    if (stranger != me.id && !links.linked(me.id, stranger)) wish = {other.id, stranger};
  } else if (differing > 0 && step.below(features) >= differing) {
    for (Index i = 0, pick = step.below(differing); i < most_features; ++i) {
      if (me.culture[i] != other.culture[i] && pick-- == 0) me.culture[i] = other.culture[i];
    }
  }
}

/// Of two who have picked each other, only one moves, since their links would merge.
THRONG_FUNCTION void rewire(Agent<Person>& me, Life<LinkEdit>& life, const LinksView& links,
                            View<const Move> moves) {
  const Move wish = moves(links.vertex(me.id));
  if (wish.to != no_id && (me.id < wish.to || moves(links.vertex(wish.to)).to != me.id))
    life.send(LinkEdit::move(me.id, wish.from, wish.to));
}

THRONG_FUNCTION std::uint64_t culture_of(const Person& me) { return me.culture_key(); }

inline Index side_for(Index people) {
  return max(1, static_cast<Index>(std::ceil(std::sqrt(people))));
}

struct Parameters {
  Index agents = 900, features = 5, traits = 15;
  float rewiring = 0.1F;
  void declare(Flags& flags) {
    flags.number("agents", agents, 0, 1 << 28, "People, who start as a square grid");
    flags.number("features", features, 1, most_features, "The features of a culture");
    flags.number("traits", traits, 1, 65536, "The traits that each can have");
    flags.number("rewiring", rewiring, 0, 1, "The chance to leave one who is alien")
        .adjustable(0, 1);
  }
};

struct Axelrod : ModelWith<Parameters> {
  static constexpr About about{"axelrod", "Cultures on a network that changes", 5000};

  Population<Person>& people = population<Person>("agents");
  DynamicGraph& network = graph("network", people);
  Array<Move> moves{simulation, "moves"};

  explicit Axelrod(const Setup& setup) : ModelWith(setup) {
    populate(people, given.agents,
             rule<bring_up>(side_for(given.agents), given.features, given.traits));
    const Index size = people.size(), side = side_for(size);
    std::vector<Link> grid;
    for (Index i = 0; i < size; ++i) {
      if (i % side > 0) grid.push_back({i - 1, i});
      if (i >= side) grid.push_back({i - side, i});
    }
    network.assign(grid);
  }

  void step() override {
    const auto look = rule<compare>().into(PickOne{}, Count{});
    moves.resize(people.size());
    const LinksView links = network.view();
    see(people, network, look.then<meet>(given.features, given.rewiring, links, moves));
    act(people, rule<rewire>(links, moves), network);
  }

  std::vector<Figure> figures() const override {
    const auto cultures = count_by(people, rule<culture_of>());
    Index largest = 0;
    for (const auto& culture : cultures) largest = max(largest, culture.second);
    return {{"cultures", std::ssize(cultures)},
            {"largest", 1.0 * largest / people.size()},
            {"links", network.links()},
            {"links_within_cultures", sum(people, &Person::alike) / 2 / network.links()}};
  }

  void draw(Canvas& canvas) const override {
    draw_links(canvas, people, network);
    draw_agents(canvas, people, 0.6F, 2);
  }
};

}  // namespace axelrod
