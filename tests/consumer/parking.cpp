// Drivers try three car parks along a street and keep a running average of what they pay.
// That average changes the hash if the compiler fuses its multiply and add.
#include <throng/app/run.hpp>
#include <throng/conflict/resolver.hpp>
#include <throng/lattices/field.hpp>

using throng::Index;

struct Drivers {
  Index count, car_parks;
  throng::RandomStream stream;

  Index claimants() const { return count; }
  Index resources() const { return car_parks; }
  THRONG_FUNCTION throng::Id id(Index driver) const { return driver; }
  THRONG_FUNCTION Index capacity(Index car_park) const { return 1 + car_park % 4; }
  THRONG_FUNCTION Index choice(Index driver, Index k) const {
    return k < 3 ? (stream.draw(id(driver)).below(car_parks) + k) % car_parks : throng::none;
  }
};

struct Pay {
  throng::View<const Index> parked_at;
  throng::View<const float> paid;

  THRONG_FUNCTION float operator()(Index driver) const {
    return paid(driver) * 0.9F + (parked_at(driver) == throng::none ? 0 : 1.1F);
  }
};

class Parking : public throng::Model {
 public:
  static constexpr throng::About about{"parking", "Drivers compete for car parks"};

  struct Parameters {
    Index drivers = 1000;
    void declare(throng::Flags& flags) { flags.number("drivers", drivers, 1, 1000000, "Drivers"); }
  };

  Parking(throng::Simulation& simulation, const Parameters& parameters)
      : simulation_(simulation),
        resolver_(simulation),
        parked_at_(simulation, "parked_at"),
        paid_(simulation, "paid", throng::Lattice::bounded(parameters.drivers, 1)) {
    paid_.fill(0);
  }

  void step() override {
    const Index drivers = paid_.lattice().cells();
    resolver_.match(Drivers{drivers, 1 + drivers / 3, simulation_.next_stream()}, parked_at_);
    paid_.generate(Pay{parked_at_.view(), paid_.view()});
  }

  std::int64_t agents() const override { return paid_.lattice().cells(); }

  void list_state(throng::State& state) override { state.add("paid", paid_); }

  throng::Table table() const override {
    throng::Table table;
    table.add("paid", paid_.to_host());
    return table;
  }

 private:
  throng::Simulation& simulation_;
  throng::Resolver resolver_;
  throng::Array<Index> parked_at_;
  throng::Field<float> paid_;
};

int main(int argc, char** argv) { return throng::run<Parking>(argc, argv); }
