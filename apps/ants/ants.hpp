// Foraging: laden ants walk home and lay a trail, which the others follow to the food.
#pragma once

#include <throng/throng.hpp>

namespace ants {

using namespace throng;
enum class Ground : std::uint8_t { open, wall, nest, food };

struct Ant {
  Vec2f pos, v;
  Index carried = 0, delivered = 0;
  THRONG_AGENT(pos, v, carried, delivered)
  THRONG_FUNCTION Colour colour() const {
    return blend({235, 90, 70}, {255, 230, 90}, 1.F * carried);
  }
};

THRONG_FUNCTION void hatch(Ant& me, Step& step, const MapGrid& grid, View<const Index> nest) {
  me.pos = grid.somewhere_in(nest(step.below(static_cast<Index>(nest.size()))), step);
  me.v = rotated(Vec2f{1, 0}, step.uniform(-math::pi<float>, math::pi<float>));
}

THRONG_FUNCTION void walk(Ant& me, Step& step, const MapGrid& grid,
                          const CellsEqual<Ground>& is_wall, View<const float> way_home,
                          View<const float> trail) {
  const auto stride = static_cast<float>(0.8 * grid.cell_size());
  const Vec2f nose = 3 * stride * me.v;
  const auto sniff = [&](float way) { return grid.value_at(trail, me.pos + rotated(nose, way)); };
  const float left = sniff(-0.7F), ahead = sniff(0), right = sniff(0.7F);
  float turn = left > ahead && left > right ? -0.5F : right > ahead ? 0.5F : 0;
  if (me.carried > 0 || left + right < 0.1F) turn = 0;
  if (me.carried > 0) me.v = grid.downhill(way_home, me.pos);
  me.v = normalised(rotated(me.v, turn + step.uniform(-0.4F, 0.4F)));
  if (me.v == Vec2f{}) me.v = {1, 0};
  const Vec2f from = me.pos;
  me.pos = grid.moved(from, stride * me.v, is_wall);
  const bool is_home = me.carried > 0 && grid.value_at(way_home, me.pos) == 0;
  if (is_home || length(me.pos - from) < stride / 2) me.v = -me.v;
  if (is_home) me = {me.pos, me.v, 0, me.delivered + me.carried};
}

THRONG_FUNCTION Index stock_up(Index cell, View<const Ground> ground, Index loads) {
  return ground(cell) == Ground::food ? loads : 0;
}

THRONG_FUNCTION Index room_for_food(const Ant& me) { return 1 - me.carried; }

THRONG_FUNCTION void pick_up(Ant& me, Index got) { me.carried += got; }

THRONG_FUNCTION Colour paint(Index cell, View<const Ground> ground, View<const Index> food,
                             View<const float> trail) {
  if (ground(cell) == Ground::wall) return {120, 126, 140};
  if (ground(cell) == Ground::nest) return {170, 110, 220};
  if (food(cell) > 0) return {90, 200, 110};
  return blend({22, 27, 40}, {110, 200, 255}, trail(cell) / (trail(cell) + 8));
}

struct Parameters {
  Index agents = 500, food = 100;
  std::string map;
  void declare(Flags& flags) {
    flags.number("agents", agents, 0, max_index, "Ants");
    flags.number("food", food, 0, max_index, "Loads on each cell of food");
    flags.text("map", map, "Open ground (.), walls (#), nest (N) and food (F)").incidental();
  }
};

using Plan = MapOf<Ground>;

inline Plan map_for(const Parameters& given) {
  const MapLegend legend = {{'.', Ground::open, {255, 255, 255}},
                            {'#', Ground::wall, {0, 0, 0}},
                            {'N', Ground::nest, {255, 0, 0}},
                            {'F', Ground::food, {0, 255, 0}}};
  if (!given.map.empty()) return read_map_as<Ground>(given.map, legend, Ground::wall);
  Plan meadow = Plan::filled({100, 70}, Ground::open);
  meadow.fill({47, 32}, {6, 6}, Ground::nest).fill({66, 22}, {2, 26}, Ground::wall);
  return meadow.fill({82, 31}, {8, 8}, Ground::food).fill({10, 8}, {8, 8}, Ground::food);
}

struct Ants : ModelWith<Parameters> {
  static constexpr About about{"ants", "Ants that lay trails to their food", 1500};

  const MapGrid grid;
  Population<Ant>& ants = population<Ant>("ants");
  Field<Index>& food = field<Index>("food", grid.lattice());
  Field<float>& trail = field<float>("trail", grid.lattice());
  Field<Ground> ground{simulation, "ground", grid.lattice()};
  Field<float> way_home{simulation, "way_home", grid.lattice()};
  Cumulative<float> scent{simulation, "scent", grid.lattice(), 1};
  CellStock<Index> larder{simulation, grid};
  Resolver resolver{simulation};

  explicit Ants(const Setup& setup) : Ants(setup, map_for(setup.given)) {}

  Ants(const Setup& setup, const Plan& map) : ModelWith(setup), grid(map.grid()) {
    input().place_on(grid);
    assign(ground, map);
    fingerprint("map", ground.state_hash());
    const Array<Index> nest(simulation, "nest", map.cells_with(Ground::nest));
    if (nest.size() == 0) throw InputError(given.map + " has no nest, which is N, 2 or red");
    fill_distances(way_home, grid, cells_equal(ground, Ground::nest), walls());
    require_way(map, map.cells_with(Ground::food), way_home, "to the nest");
    food.generate(rule<stock_up>(ground, given.food));
    if (input()) assign_on_map(ants, input().read(wanted_columns(ants)), grid, way_home);
    populate(ants, given.agents, rule<hatch>(grid, nest));
  }

  void agents_edited(std::int64_t /*added*/) override { check_on_map(ants, grid, way_home); }

  CellsEqual<Ground> walls() const { return cells_equal(ground, Ground::wall); }

  void step() override {
    act(ants, rule<walk>(grid, walls(), way_home, trail));
    larder.take(ants, food, resolver, rule<room_for_food>().then<pick_up>());
    deposit(ants, &Ant::carried, trail, scent, grid);
    diffuse(trail, 0.1, 0.03, walls());
  }

  std::vector<Figure> figures() const override {
    return {{"food", sum(food)},
            {"carried", sum(ants, &Ant::carried)},
            {"delivered", sum(ants, &Ant::delivered)}};
  }

  void draw(Canvas& canvas) const override {
    canvas.cells(grid, rule<paint>(ground, food, trail));
    draw_agents(canvas, ants, static_cast<float>(grid.cell_size() / 2));
  }
};

}  // namespace ants
