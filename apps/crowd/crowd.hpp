// Evacuation by Helbing and Molnár's social forces (1995), in metres and seconds.
#pragma once

#include <throng/throng.hpp>

namespace crowd {

using namespace throng;
using throng::max, throng::min;

enum class Ground : std::uint8_t { floor, wall, exit };
constexpr float dt = 0.1F, desired_speed = 1.34F, relaxation = 0.5F;

struct Person {
  Vec2f pos, v;
  THRONG_AGENT(pos, v)
};

THRONG_FUNCTION void enter(Person& me, Step& step, const MapGrid& grid, View<const Index> floor) {
  me.pos = grid.somewhere_in(floor(step.below(static_cast<Index>(floor.size()))), step);
}

THRONG_FUNCTION auto repulsion(const Person& me, const Person& /*other*/, Vec2f offset) {
  const float heed = dot(me.v, offset) >= 0 ? 1 : 0.5F;
  const float apart = length(offset);
  return terms(-7 * heed * math::exp(-apart / 0.3F) * normalised(offset), apart < 0.7F);
}

/// Each is drawn along the shortest way out, and repelled by others and walls, and slowed by a
/// crush.
THRONG_FUNCTION void walk(Person& me, Vec2f from_others, Index close, Life<>& life,
                          const MapGrid& grid, const CellsEqual<Ground>& is_wall,
                          View<const float> way_out, View<const float> to_wall) {
  const Vec2f drive = (desired_speed * grid.downhill(way_out, me.pos) - me.v) / relaxation;
  const float gap = grid.sample(to_wall, me.pos) - static_cast<float>(grid.cell_size() / 2);
  // Without any wall, the gap is not a number.
  const float push = 2 * math::exp(-max(gap, 0.F) / 0.2F);
  const Vec2f from_wall = gap < 1 ? push * normalised(grid.gradient(to_wall, me.pos)) : Vec2f{};
  const Vec2f whim{life.uniform(-1.F, 1.F), life.uniform(-1.F, 1.F)};
  const Vec2f v = me.v + dt * (drive + from_others + from_wall + whim), from = me.pos;
  const float fastest = 1.3F * desired_speed / static_cast<float>(max(close, 1));
  me.pos = grid.moved(from, dt * min(length(v), fastest) * normalised(v), is_wall);
  me.v = (me.pos - from) / dt;
  if (grid.value_at(way_out, me.pos) == 0) life.die();
}

THRONG_FUNCTION Colour paint(Index cell, View<const Ground> ground) {
  if (ground(cell) == Ground::wall) return {120, 126, 140};
  return ground(cell) == Ground::exit ? Colour{60, 170, 100} : Colour{22, 27, 40};
}

struct Parameters {
  Index agents = 1000, door = 4;
  std::string map;
  void declare(Flags& flags) {
    flags.number("agents", agents, 0, 100000000, "People");
    flags.number("door", door, 1, 10000, "Without --map: the width of the hall's door in metres");
    flags.text("map", map, "Floor (.), walls (#) and exits (E)").incidental();
  }
};

using Plan = MapOf<Ground>;

inline Plan map_for(const Parameters& given) {
  const MapLegend legend = {{'.', Ground::floor, {255, 255, 255}},
                            {' ', Ground::floor},
                            {'#', Ground::wall, {0, 0, 0}},
                            {'E', Ground::exit, {0, 255, 0}}};
  if (!given.map.empty()) return read_map_as<Ground>(given.map, legend, Ground::wall);
  // A square hall with a square metre for each.
  const Index side = max(given.door + 4, static_cast<Index>(std::sqrt(given.agents)));
  Plan hall = Plan::filled({side + 3, side + 2}, Ground::wall);
  const Index top = 1 + (side - given.door) / 2;
  hall.fill({1, 1}, {side, side}, Ground::floor)
      .fill({side + 1, top}, {1, given.door}, Ground::floor);
  return hall.fill({side + 2, top}, {1, given.door}, Ground::exit);
}

struct Crowd : ModelWith<Parameters> {
  static constexpr About about{"crowd", "Evacuation by social forces, in steps of 0.1 s", 500};

  const MapGrid grid;
  Population<Person>& people = population<Person>("people");
  std::int64_t& at_first = variable<std::int64_t>("at_first");
  Field<Ground> ground{simulation, "ground", grid.lattice()};
  Field<float> way_out{simulation, "way_out", grid.lattice()};
  Field<float> to_wall{simulation, "to_wall", grid.lattice()};
  Space<Vec2f> space{simulation};

  explicit Crowd(const Setup& setup) : Crowd(setup, map_for(setup.given)) {}

  Crowd(const Setup& setup, const Plan& map) : ModelWith(setup), grid(map.grid()) {
    if (map.unit == "foot")
      throw InputError(given.map +
                       " is in feet, and people walk in metres; project it with gdalwarp");
    input().place_on(grid);
    assign(ground, map);
    fingerprint("map", ground.state_hash());
    const auto is_wall = cells_equal(ground, Ground::wall);
    fill_distances(way_out, grid, cells_equal(ground, Ground::exit), is_wall);
    fill_distances(to_wall, grid, is_wall, is_wall);
    const Array<Index> floor(simulation, "floor", map.cells_with(Ground::floor));
    if (floor.size() == 0) throw InputError(given.map + " has no floor, which is '.', 0 or white");
    if (input()) {
      assign_on_map(people, input().read(wanted_columns(people)), grid, way_out);
    } else if (!input().resuming()) {
      require_way(map, floor.to_host(), way_out, "out");
      people.spawn(given.agents, rule<enter>(grid, floor));
    }
    at_first = people.size();
  }

  void step() override {
    const auto forces = rule<repulsion>().into(Sum<Vec2f>{8}, Count{});
    see(people, space, Sphere{1.5F},
        forces.then<walk>(grid, cells_equal(ground, Ground::wall), way_out, to_wall));
  }

  void agents_edited(std::int64_t added) override {
    check_on_map(people, grid, way_out);
    at_first += added;
  }

  bool finished() const override { return people.size() == 0; }
  std::vector<Figure> figures() const override { return {{"evacuated", at_first - people.size()}}; }

  void draw(Canvas& canvas) const override {
    canvas.cells(grid, rule<paint>(ground));
    draw_agents(canvas, people, 0.4F);
  }
};

}  // namespace crowd
