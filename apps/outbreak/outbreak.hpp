// SEIR on four layers of contacts, with testing, tracing and vaccination.
#pragma once

#include "town.hpp"

namespace outbreak {

struct Parameters {
  Index agents = 200000;
  float beta = 0.016F, imported = 0.0005F;
  Index start = 40;
  float testing = 0.1F, tracing = 0.5F, vaccination = 0.5F;
  /// In the order of the layers.
  std::array<std::string, 4> files = {};

  void declare(Flags& flags) {
    flags.number("agents", agents, 0, max_index - 1024, "People, unless they are loaded");
    flags
        .number("beta", beta, 0, 1,
                "Daily chance of an infection by a contact, before its layer's factor")
        .adjustable(0, 0.05);
    flags.number("imported", imported, 0, 1,
                 "Share of the people who are infected on the first day");
    flags.number("start", start, 0, max_index,
                 "Day from which there are tests, tracing and vaccines");
    flags.number("testing", testing, 0, 1, "Daily chance of a diagnosis, with symptoms")
        .adjustable(0, 1);
    flags.number("tracing", tracing, 0, 1, "Chance that a contact at school or work is traced")
        .adjustable(0, 1);
    flags.number("vaccination", vaccination, 0, 1000,
                 "Years by which the age for a vaccine falls each day, from 100");
    const char* const names[] = {"home", "school", "work", "community"};
    for (std::size_t i = 0; i < files.size(); ++i)
      flags.text(names[i], files[i], "An edge list in place of the made-up contacts there")
          .incidental();
  }

  std::array<Layer, 4> layers() const {
    return {{{Place::home, 3 * beta, 0.6F, min(2 * tracing, 1.F)},
             {Place::school, 0.6F * beta, 0.2F, tracing},
             {Place::work, 0.6F * beta, 0.2F, tracing},
             {Place::community, 0.3F * beta, 0.2F, tracing / 5}}};
  }
};

THRONG_FUNCTION float age_by_id(Index id, const ById<Person>& people) { return people[id].age; }

/// The day and the age of an infection, coloured by its place.
THRONG_FUNCTION Mark infection_mark(Index row, const Rows<const Person>& people) {
  const Person me = people[row];
  const Vec2f at{static_cast<float>(me.infected_on) + static_cast<float>(people[row].id % 16) / 16,
                 100 - me.age};
  const Colour colours[] = {
      {255, 255, 255}, {250, 170, 60}, {90, 200, 120}, {90, 150, 250}, {235, 90, 130}};
  // Equal layers would let the reddest win every pixel.
  const auto layer = static_cast<Index>(1 + people[row].id % 251);
  return {at, at, colours[min(static_cast<int>(me.infected_at), 4)],
          0,  1,  me.infected_on == none ? 0 : layer};
}

struct Outbreak : ModelWith<Parameters> {
  static constexpr About about{"outbreak",
                               "SEIR on layers of contacts, with tests, tracing and vaccines", 120};
  Population<Person>& people = population<Person>("people");
  /// Checkpoints do not hold the contacts, which a resumed run makes anew for its people.
  std::vector<Graph> contacts;
  std::uint64_t& contacts_hash = variable<std::uint64_t>("contacts_hash");
  bool& is_loaded = variable<bool>("is_loaded");

  explicit Outbreak(const Setup& setup) : ModelWith(setup) {
    is_loaded = static_cast<bool>(input());
    if (input().resuming()) return;
    populate(people, given.agents, rule<be_born>(stream_for(Place::nowhere)));
    contacts_hash = connect();
  }

  void step() override {
    if (contacts.empty() && connect() != contacts_hash)
      throw InputError("the run began with other contacts; give it the same files");
    const std::int64_t day = simulation.step();
    const std::array<Layer, 4> layers = given.layers();
    if (day == 1) act(people, rule<import_case>(given.imported));
    if (day >= given.start) {
      Measures measures{given.testing};
      if (given.vaccination > 0)
        measures.vaccination_age =
            100 - given.vaccination * static_cast<float>(day - given.start + 1);
      act(people, rule<intervene>(measures));
      for (std::size_t i = 0; i < layers.size() && given.tracing > 0; ++i)
        see(people, contacts[i],
            rule<is_named>(layers[i].tracing).then<stay_home>().only<is_traced>());
    }
    act(people, rule<pass_day>());
    for (std::size_t i = 0; i < layers.size(); ++i) {
      const auto exposure = rule<passes_on>(layers[i]).into(PickOne{});
      see(people, contacts[i], exposure.then<catch_it>(layers[i].place).only<is_infectious>());
    }
  }

  void agents_edited(std::int64_t added) override {
    if (added != 0) throw InputError("the contacts are fixed, so nobody can be added or removed");
  }

  bool has_births() const override { return false; }

  std::vector<Figure> figures() const override {
    std::vector<Figure> all = figures_by(
        people, &Person::health, {"susceptible", "exposed", "infectious", "recovered", "dead"});
    all.push_back({"diagnosed", count(people, &Person::is_diagnosed, true)});
    all.push_back({"vaccinated", count(people, &Person::is_vaccinated, true)});
    all.push_back({"generations", maximum(people, &Person::generation)});
    return all;
  }

  Window window() const override {
    return {{}, {static_cast<double>(max(about.steps, simulation.step())) + 1, 100}};
  }

  void draw(Canvas& canvas) const override {
    canvas.marks(people.rows().size(), rule<infection_mark>(std::as_const(people).rows()));
  }

 private:
  RandomStream stream_for(Place place) const {
    return simulation.timeless_stream().split(static_cast<std::uint64_t>(place));
  }

  /// Returns a hash of all contacts.
  std::uint64_t connect() {
    std::vector<float> ages;
    const auto age = [&, drawn = stream_for(Place::nowhere)](Index id) {
      return is_loaded ? ages[id] : age_of(drawn, id);
    };
    std::uint64_t hash = 0;
    for (const Layer& layer : given.layers()) {
      if (const std::string& path = given.files[contacts.size()]; !path.empty()) {
        const GraphFile file = read_graph(path, people);
        contacts.emplace_back(simulation, file.ids, file.links);
      } else {
        if (is_loaded && ages.empty()) ages = loaded_ages();
        contacts.emplace_back(
            simulation, people.size(),
            Contacts<decltype(age)>{layer.place, people.size(), age, stream_for(layer.place)});
      }
      hash = 31 * hash + contacts.back().hash();
    }
    return hash;
  }

  std::vector<float> loaded_ages() const {
    if (people.next_id() != static_cast<Id>(people.size()))
      throw InputError(
          "contacts are made up only for people with the ids 0, 1, 2 and so on; renumber them, or "
          "give --home, --school, --work and --community");
    Array<float> ages(simulation, "ages", people.size());
    ages.generate(rule<age_by_id>(people));
    return ages.to_host();
  }
};

}  // namespace outbreak
