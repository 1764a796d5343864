#pragma once

#include <throng/app/run.hpp>
#include <throng/conflict/resolver.hpp>
#include <throng/lattices/stencil.hpp>
#include <throng/moves/movers.hpp>

#include "files.hpp"
#include "rules.hpp"

namespace schelling {

enum class Movement { global, local };

class Schelling : public throng::Model {
 public:
  static constexpr throng::About about{"schelling", "Schelling's segregation model on a torus"};

  struct Parameters {
    std::int64_t size = 512;
    double occupancy = 0.8;
    int threshold = 5;
    Movement movement = Movement::global;
    throng::Method resolver = throng::Method::automatic;
    throng::Priority priority = throng::Priority::random;

    void declare(throng::Flags& flags) {
      using throng::Priority;
      flags.number("size", size, 1, INT64_MAX, "Cells along each side");
      flags.number("occupancy", occupancy, 0, 1, "Share of the cells that hold an agent");
      flags.number("threshold", threshold, 0, 9, "Neighbours of its group that make an agent happy")
          .adjustable(0, 9);
      flags.choice("movement", movement, {{"global", Movement::global}, {"local", Movement::local}},
                   "Where the unhappy look for a cell");
      flags.choice("resolver", resolver, throng::method_names, "How conflicts are resolved");
      flags.choice("priority", priority,
                   {{"random", Priority::random},
                    {"static", Priority::fixed},
                    {"position", Priority::model}},
                   "Who wins a conflict");
    }
  };

  // All memory is taken before any is touched, so a city that does not fit is refused at once.
  Schelling(throng::Simulation& simulation, const Parameters& parameters,
            const throng::Input& input = {})
      : simulation_(simulation),
        parameters_(parameters),
        lattice_(throng::Lattice::periodic(parameters.size, parameters.size).split(simulation, 1)),
        agents_(input ? 0 : static_cast<Index>(parameters.occupancy * lattice_.cells())),
        city_(simulation, "city", lattice_),
        unhappy_(simulation, "unhappy", lattice_),
        movers_(simulation, agents_),
        resolver_(simulation, parameters.resolver, parameters.priority) {
    if (parameters.movement == Movement::global) {
      resolver_.prepare<GlobalMoves>(agents_, lattice_.cells());
    } else {
      resolver_.prepare<LocalMoves>(agents_, lattice_.cells());
    }
    if (input) {
      city_.assign(city_from(read_agents(input, lattice_), lattice_));
      agents_ = city_.count(IsSomebody{});
    } else {
      city_.generate(Populate{lattice_, {lattice_.cells(), simulation.next_stream()}, agents_});
    }
  }

  void step() override {
    throng::apply_stencil(city_, throng::Moore{1}, IsUnhappy{parameters_.threshold}, unhappy_);
    movers_.lift(city_, unhappy_, nobody);
    unhappy_count_ = movers_.size();
    const Moves moves{lattice_, city_.view(), movers_.values(), movers_.cells()};
    if (parameters_.movement == Movement::global) {
      resolver_.resolve(GlobalMoves{moves}, movers_.landing_in(city_));
    } else {
      resolver_.resolve(LocalMoves{moves, simulation_.next_stream()}, movers_.landing_in(city_));
    }
  }

  void adjust(const Parameters& given) { parameters_.threshold = given.threshold; }

  void list_state(throng::State& state) override {
    state.add("city", city_);
    state.add("agents", agents_);
    state.add("unhappy", unhappy_count_);
  }

  throng::Window window() const override { return window_of(lattice_); }
  void draw(throng::Canvas& canvas) const override {
    canvas.cells(lattice_, CellColour{city_.view()});
  }

  std::int64_t agents() const override { return agents_; }
  throng::Table table() const override { return table_of(city_.to_host(), lattice_); }
  throng::Image picture() const override {
    throng::check_png_size(lattice_.width(), lattice_.height());
    return picture_of(city_.to_host(), lattice_);
  }

  std::vector<throng::Figure> figures() const override {
    const bool measured = agents_ > 0 && simulation_.step() > 0;
    return {{"unhappy_fraction", measured ? static_cast<double>(unhappy_count_) / agents_ : NAN}};
  }

 private:
  throng::Simulation& simulation_;
  Parameters parameters_;
  throng::Lattice lattice_;
  Index agents_, unhappy_count_ = 0;
  throng::Field<Resident> city_;
  throng::Field<std::uint8_t> unhappy_;
  throng::Movers<Resident> movers_;
  throng::Resolver resolver_;
};

}  // namespace schelling
