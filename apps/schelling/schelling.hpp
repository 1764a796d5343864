#pragma once

#include "files.hpp"
#include "rules.hpp"

namespace schelling {

enum class Movement { global, local };

struct Parameters {
  std::int64_t size = 512;
  double occupancy = 0.8;
  int threshold = 5;
  Movement movement = Movement::global;
  Method resolver = Method::automatic;
  Priority priority = Priority::random;

  void declare(Flags& flags) {
    flags.number("size", size, 1, INT64_MAX, "Cells along each side");
    flags.number("occupancy", occupancy, 0, 1, "Share of the cells that hold an agent");
    flags.number("threshold", threshold, 0, 9, "Neighbours of its group that make an agent happy")
        .adjustable(0, 9);
    flags.choice("movement", movement, {{"global", Movement::global}, {"local", Movement::local}},
                 "Where the unhappy look for a cell");
    flags.choice("resolver", resolver, method_names, "How conflicts are resolved");
    flags.choice(
        "priority", priority,
        {{"random", Priority::random}, {"static", Priority::fixed}, {"position", Priority::model}},
        "Who wins a conflict");
  }
};

struct Schelling : ModelWith<Parameters> {
  static constexpr About about{"schelling", "Schelling's segregation model on a torus"};

  const Lattice lattice = Lattice::periodic(given.size, given.size).split(simulation, 1);
  Field<Resident>& city = field<Resident>("city", lattice);
  Index& residents =
      variable<Index>("agents", input() ? 0 : static_cast<Index>(given.occupancy* lattice.cells()));
  Index& unhappy_count = variable<Index>("unhappy");
  Field<std::uint8_t> unhappy{simulation, "unhappy", lattice};
  Movers<Resident> movers{simulation, residents};
  Resolver resolver{simulation, given.resolver, given.priority};

  // All memory is taken before any is touched, so a city that does not fit is refused at once.
  explicit Schelling(const Setup& setup) : ModelWith(setup) {
    if (given.movement == Movement::global) {
      resolver.prepare<GlobalMoves>(residents, lattice.cells());
    } else {
      resolver.prepare<LocalMoves>(residents, lattice.cells());
    }
    if (input()) {
      city.assign(city_from(read_agents(input(), lattice), lattice));
      residents = lattice.cells() - count(city, nobody);
    } else {
      city.generate(rule<first_resident>(
          lattice, Permutation(lattice.cells(), simulation.next_stream()), residents));
    }
  }

  void step() override {
    see(city, Moore{1}, rule<is_alike>().then<is_unhappy>(given.threshold), unhappy);
    movers.lift(city, unhappy, nobody);
    unhappy_count = movers.size();
    const Moves moves{lattice, city.view(), movers.values(), movers.cells()};
    if (given.movement == Movement::global) {
      resolver.resolve(GlobalMoves{moves}, movers.landing_in(city));
    } else {
      resolver.resolve(LocalMoves{moves, simulation.next_stream()}, movers.landing_in(city));
    }
  }

  std::int64_t agents() const override { return residents; }
  Table table() const override { return table_of(city.to_host(), lattice); }

  std::vector<Figure> figures() const override {
    const bool measured = residents > 0 && simulation.step() > 0;
    return {{"unhappy_fraction", measured ? static_cast<double>(unhappy_count) / residents : NAN}};
  }

  void draw(Canvas& canvas) const override { canvas.cells(lattice, rule<cell_colour>(city)); }

  Image picture() const override {
    check_png_size(lattice.width(), lattice.height());
    return picture_of(city.to_host(), lattice);
  }
};

}  // namespace schelling
