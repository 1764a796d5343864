// Conway's Game of Life on a torus.
#pragma once

#include <throng/throng.hpp>

namespace life {

using namespace throng;

using Cell = std::uint8_t;

struct Sow {
  Lattice lattice;
  RandomStream stream;
  float density;

  THRONG_FUNCTION Cell operator()(Index cell) const {
    return Random(stream, lattice.number_of(cell)).chance(density) ? 1 : 0;
  }
};

struct Conway {
  THRONG_FUNCTION static Cell term(Cell /*me*/, Cell other, Vec2i /*offset*/) { return other; }
  THRONG_FUNCTION static Cell apply(Cell me, Cell around) {
    return around == 3 || (me == 1 && around == 2) ? 1 : 0;
  }
};

struct Paint {
  View<const Cell> cells;

  THRONG_FUNCTION Colour operator()(Index cell) const {
    return cells(cell) == 1 ? Colour{240, 226, 150} : Colour{22, 27, 40};
  }
};

class GameOfLife : public Model {
 public:
  static constexpr About about{
      "life", "Conway's Game of Life; --load takes an RLE pattern or another map", 1000};

  struct Parameters {
    Index size = 256;
    float density = 0.375F;

    void declare(Flags& flags) {
      flags.number("size", size, 3, 46340, "Cells along each side of the torus");
      flags.number("density", density, 0, 1, "The share that is alive at first");
    }
  };

  GameOfLife(Simulation& simulation, const Parameters& given, const Input& input = {})
      : torus_(Lattice::periodic(given.size, given.size).split(simulation, 1)),
        cells_(simulation, "cells", torus_) {
    if (input && input.has_table()) {
      assign(cells_, listed(input.read({required_column<Index>("x"), required_column<Index>("y")},
                                       torus_)));
    } else if (input) {
      assign(cells_,
             centred(read_map(input.path(),
                              {{'.', 0, {255, 255, 255}}, {'O', 1, {0, 0, 0}}, {'*', 1}})),
             Cell{0});
    } else {
      cells_.generate(Sow{torus_, simulation.next_stream(), given.density});
    }
  }

  void step() override { apply_stencil(cells_, Moore{1}, Conway{}); }

  void list_state(State& state) override { state.add("cells", cells_); }
  std::int64_t agents() const override { return static_cast<std::int64_t>(sum(cells_)); }
  std::vector<Figure> figures() const override { return {{"density", mean(cells_)}}; }
  Window window() const override { return window_of(torus_); }
  void draw(Canvas& canvas) const override { canvas.cells(torus_, Paint{cells_.view()}); }

  /// The living cells.
  Table table() const override {
    const std::vector<Cell> cells = cells_.to_host();
    std::vector<Id> ids;
    std::vector<Index> x, y;
    for (Index cell = torus_.first_own(); cell < torus_.end_own(); ++cell) {
      if (cells[cell] == 0) continue;
      ids.push_back(torus_.number_of(cell));
      x.push_back(torus_.site(cell).x);
      y.push_back(torus_.site(cell).y);
    }
    Table table;
    table.add("id", ids);
    table.add("x", x);
    table.add("y", y);
    return table;
  }

 private:
  MapFile centred(const MapFile& pattern) const {
    const Index size = torus_.width();
    if (!pattern.rule.empty() && pattern.rule != "B3/S23")
      throw InputError(pattern.file + " is for the rule " + printable(pattern.rule) +
                       ", and Life is B3/S23");
    if (pattern.width > size || pattern.height > size)
      throw InputError(fmt::format("{} has {} x {} cells; give a --size that holds them",
                                   pattern.file, pattern.width, pattern.height));
    MapFile world = MapFile::filled({size, size}, 0);
    const Index corner = (size - pattern.height) / 2 * size + (size - pattern.width) / 2;
    for (const Index cell : pattern.cells_with(1))
      world.values[corner + cell / pattern.width * size + cell % pattern.width] = 1;
    return world;
  }

  MapFile listed(const Table& living) const {
    MapFile world = MapFile::filled({torus_.width(), torus_.height()}, 0);
    for (std::size_t row = 0; row < living.rows(); ++row) {
      const Vec2i site{living.get<Index>("x")[row], living.get<Index>("y")[row]};
      if (!torus_.contains(site))
        throw InputError(living.where(row) + ": the cell is beyond --size");
      world.values[site.y * torus_.width() + site.x] = 1;
    }
    return world;
  }

  Lattice torus_;
  Field<Cell> cells_;
};

}  // namespace life
