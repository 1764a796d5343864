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

struct Hatch {
  MapGrid grid;
  View<const Index> nest;
  THRONG_FUNCTION void operator()(Ant& me, Step& step) const {
    me.pos = grid.somewhere_in(nest(step.below(static_cast<Index>(nest.size()))), step);
    me.v = rotated(Vec2f{1, 0}, step.uniform(-math::pi<float>, math::pi<float>));
  }
};

struct Walk {
  MapGrid grid;
  CellsEqual<Ground> is_wall;
  View<const float> way_home, trail;
  THRONG_FUNCTION void operator()(Ant& me, Step& step) const {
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
};

struct PickUp {
  THRONG_FUNCTION static Index wanted(const Ant& me) { return 1 - me.carried; }
  THRONG_FUNCTION static void apply(Ant& me, Index got) { me.carried += got; }
};

struct Paint {
  View<const Ground> ground;
  View<const Index> food;
  View<const float> trail;
  THRONG_FUNCTION Colour operator()(Index cell) const {
    if (ground(cell) == Ground::wall) return {120, 126, 140};
    if (ground(cell) == Ground::nest) return {170, 110, 220};
    if (food(cell) > 0) return {90, 200, 110};
    return blend({22, 27, 40}, {110, 200, 255}, trail(cell) / (trail(cell) + 8));
  }
};

class Ants : public Model {
 public:
  static constexpr About about{"ants", "Ants that lay trails to their food", 1500};

  struct Parameters {
    Index agents = 500, food = 100;
    std::string map;
    void declare(Flags& flags) {
      flags.number("agents", agents, 0, max_index, "Ants");
      flags.number("food", food, 0, max_index, "Loads on each cell of food");
      flags.text("map", map, "Open ground (.), walls (#), nest (N) and food (F)").incidental();
    }
  };

  Ants(Simulation& simulation, const Parameters& given, const Input& input = {})
      : Ants(simulation, given, input, map_for(given)) {}

  void step() override {
    act(ants_, Walk{grid_, walls(), way_home_.view(), trail_.view()});
    larder_.take(ants_, food_, resolver_, PickUp{});
    deposit(ants_, &Ant::carried, trail_, scent_, grid_);
    diffuse(trail_, 0.1, 0.03, walls());
  }

  void list_state(State& state) override {
    state.add("ants", ants_);
    state.add("food", food_);
    state.add("trail", trail_);
    state.add_fingerprint("map", ground_.state_hash());
  }
  std::vector<Figure> figures() const override {
    return {{"food", sum(food_)},
            {"carried", sum(ants_, &Ant::carried)},
            {"delivered", sum(ants_, &Ant::delivered)}};
  }
  Window window() const override { return window_of(grid_); }
  void draw(Canvas& canvas) const override {
    canvas.cells(grid_, Paint{ground_.view(), food_.view(), trail_.view()});
    draw_agents(canvas, ants_, static_cast<float>(grid_.cell_size() / 2));
  }

 private:
  CellsEqual<Ground> walls() const { return cells_equal(ground_, Ground::wall); }
  static MapFile map_for(const Parameters& given) {
    const MapLegend legend = {{'.', Ground::open, {255, 255, 255}},
                              {'#', Ground::wall, {0, 0, 0}},
                              {'N', Ground::nest, {255, 0, 0}},
                              {'F', Ground::food, {0, 255, 0}}};
    if (!given.map.empty()) return read_map(given.map, legend);
    MapFile meadow = MapFile::filled({100, 70}, Ground::open);
    meadow.fill({47, 32}, {6, 6}, Ground::nest).fill({66, 22}, {2, 26}, Ground::wall);
    return meadow.fill({82, 31}, {8, 8}, Ground::food).fill({10, 8}, {8, 8}, Ground::food);
  }

  Ants(Simulation& simulation, const Parameters& given, const Input& input, const MapFile& map)
      : grid_(map.grid()), ants_(simulation), resolver_(simulation) {
    input.place_on(grid_);
    assign(ground_, map, Ground::wall);
    const Array<Index> nest(simulation, "nest", map.cells_with(Ground::nest));
    if (nest.size() == 0) throw InputError(given.map + " has no nest, which is N, 2 or red");
    fill_distances(way_home_, grid_, cells_equal(ground_, Ground::nest), walls());
    require_way(map, map.cells_with(Ground::food), way_home_, "to the nest");
    assign(food_, map.mask(Ground::food, given.food));
    if (input) assign_on_map(ants_, input.read(wanted_columns(ants_)), grid_, way_home_);
    if (!input) ants_.spawn(given.agents, Hatch{grid_, nest.view()});
  }

  MapGrid grid_;
  Population<Ant> ants_;
  Resolver resolver_;
  Field<Ground> ground_{ants_.simulation(), "ground", grid_.lattice()};
  Field<Index> food_{ants_.simulation(), "food", grid_.lattice()};
  Field<float> trail_{ants_.simulation(), "trail", grid_.lattice()};
  Field<float> way_home_{ants_.simulation(), "way_home", grid_.lattice()};
  Cumulative<float> scent_{ants_.simulation(), "scent", grid_.lattice(), 1};
  CellStock<Index> larder_{ants_.simulation(), grid_};
};

}  // namespace ants
