// Conway's Game of Life on a torus.
#pragma once

#include <throng/throng.hpp>

namespace life {

using namespace throng;

using Cell = std::uint8_t;

THRONG_FUNCTION void sow(Cell& me, Step& step, float density) { me = step.chance(density) ? 1 : 0; }

THRONG_FUNCTION Cell lives(Cell /*me*/, Cell other) { return other; }

THRONG_FUNCTION Cell conway(Cell me, Cell around) {
  return around == 3 || (me == 1 && around == 2) ? 1 : 0;
}

THRONG_FUNCTION Colour paint(Index cell, View<const Cell> cells) {
  return cells(cell) == 1 ? Colour{240, 226, 150} : Colour{22, 27, 40};
}

struct Parameters {
  Index size = 256;
  float density = 0.375F;

  void declare(Flags& flags) {
    flags.number("size", size, 3, 46340, "Cells along each side of the torus");
    flags.number("density", density, 0, 1, "The share that is alive at first");
  }
};

struct GameOfLife : ModelWith<Parameters> {
  static constexpr About about{
      "life", "Conway's Game of Life; --load takes an RLE pattern or another map", 1000};

  const Lattice torus = Lattice::periodic(given.size, given.size).split(simulation, 1);
  Field<Cell>& cells = field<Cell>("cells", torus);

  explicit GameOfLife(const Setup& setup) : ModelWith(setup) {
    if (input() && input().has_table()) {
      assign(cells, listed(input().read({required_column<Index>("x"), required_column<Index>("y")},
                                        torus)));
    } else if (input()) {
      const MapOf<Cell> pattern = read_pattern();
      paste(cells, pattern, Vec2i{given.size - pattern.width, given.size - pattern.height} / 2);
    } else {
      act(cells, rule<sow>(given.density));
    }
  }

  void step() override { see(cells, Moore{1}, rule<lives>().then<conway>()); }

  std::int64_t agents() const override { return count(cells, 1); }
  std::vector<Figure> figures() const override { return {{"density", mean(cells)}}; }

  void draw(Canvas& canvas) const override { canvas.cells(torus, rule<paint>(cells)); }

  /// The living cells.
  Table table() const override {
    const std::vector<Cell> values = cells.to_host();
    std::vector<Id> ids;
    std::vector<Index> x, y;
    for (Index cell = torus.first_own(); cell < torus.end_own(); ++cell) {
      if (values[cell] == 0) continue;
      ids.push_back(torus.number_of(cell));
      x.push_back(torus.site(cell).x);
      y.push_back(torus.site(cell).y);
    }
    Table table;
    table.add("id", ids);
    table.add("x", x);
    table.add("y", y);
    return table;
  }

 private:
  MapOf<Cell> read_pattern() const try {
    const MapLegend legend = {{'.', 0, {255, 255, 255}}, {'O', 1, {0, 0, 0}}, {'*', 1}};
    MapOf<Cell> pattern = read_map_as<Cell>(input().path(), legend, 0, {given.size, given.size});
    if (!pattern.rule.empty() && pattern.rule != "B3/S23")
      throw InputError(pattern.file + " is for the rule " + printable(pattern.rule) +
                       ", and Life is B3/S23");
    const std::string world = pattern.world, side = std::to_string(given.size);
    const bool is_torus = world.starts_with('T') || world.starts_with('t');
    if (!world.empty() &&
        !(is_torus && (world.substr(1) == side || world.substr(1) == side + ',' + side)))
      throw InputError(fmt::format(
          "{0} is for the bounded world {1}, and this is the torus T{2},{2}; give the side of a "
          "square torus as --size, or take ':{1}' out of the file",
          pattern.file, printable(world), side));
    return pattern;
  } catch (const MapTooLarge& error) {
    throw InputError(fmt::format("{}; give a --size that holds them", error.what()));
  }

  MapOf<Cell> listed(const Table& living) const {
    auto world = MapOf<Cell>::filled({torus.width(), torus.height()}, 0);
    for (std::size_t row = 0; row < living.rows(); ++row) {
      const Vec2i site{living.get<Index>("x")[row], living.get<Index>("y")[row]};
      if (!torus.contains(site))
        throw InputError(living.where(row) + ": the cell is beyond --size");
      world.values[site.y * torus.width() + site.x] = 1;
    }
    return world;
  }
};

}  // namespace life
