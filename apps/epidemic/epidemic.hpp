#pragma once

#include "rules.hpp"

#include <numeric>

namespace epidemic {

struct Parameters {
  Index agents = 100000, degree = 10;
  double rewiring = 0.05;
  Scheme scheme = Scheme::two_state;
  float infection = 0.05F, recovery = 0.1F;
  Index infected = 10;
  std::string graph = {};
  std::vector<std::string> graph_columns = {};

  void declare(Flags& flags) {
    flags
        .text("graph", graph,
              "An edge list, Matrix Market or METIS file, in place of the small world")
        .incidental();
    flags.list("graph-columns", graph_columns, "Its two columns of vertices, by heading or from 1")
        .incidental();
    flags.number("agents", agents, 0, max_index - 1024, "People in the small world");
    flags.number("degree", degree, 0, 100000, "Their mean number of contacts, which is even");
    flags.number("rewiring", rewiring, 0, 1, "Share of the contacts that lead anywhere");
    flags.choice("scheme", scheme,
                 {{"two-state", Scheme::two_state}, {"coloured", Scheme::coloured}},
                 "All at once, or in place and colour by colour");
    flags.number("infection", infection, 0, 1, "Chance that an infected contact infects in a step")
        .adjustable(0, 1);
    flags.number("recovery", recovery, 0, 1, "Chance of recovering in a step").adjustable(0, 1);
    flags.number("infected", infected, 0, max_index, "People who are infected at the start");
  }
};

inline GraphFile contacts_for(const Parameters& given, RandomStream stream) {
  if (!given.graph.empty()) return read_graph(given.graph, given.graph_columns);
  if (!given.graph_columns.empty()) throw InputError("--graph-columns needs --graph");
  GraphFile made{{}, small_world(given.agents, given.degree, given.rewiring, stream)};
  made.ids.resize(given.agents);
  std::iota(made.ids.begin(), made.ids.end(), 0);
  return made;
}

/// Those that the file does not list are susceptible.
inline void load(const Input& input, const std::vector<Id>& vertices, std::vector<Index>& states) {
  const Table table = input.read({optional_column<Id>("id"), required_column<Health>("state")});
  const std::vector<Id> ids = table.ids();
  for (std::size_t row = 0; row < ids.size(); ++row) {
    const auto vertex = std::lower_bound(vertices.begin(), vertices.end(), ids[row]);
    if (vertex == vertices.end() || *vertex != ids[row])
      throw InputError(fmt::format("{}: the graph has no vertex {}; check --graph or --agents",
                                   table.where(row), ids[row]));
    const Index state = table.get<Index>("state")[row];
    if (state < 0 || state > 2) {
      throw InputError(fmt::format(
          "{}, column 'state': {} is not 0 (susceptible), 1 (infected) or 2 (recovered)",
          table.where(row), state));
    }
    states[vertex - vertices.begin()] = state;
  }
}

struct Epidemic : ModelWith<Parameters> {
  static constexpr About about{"epidemic", "SIR on a small world, or on your own graph", 200};

  Graph& contacts;
  Population<Person>& people = population<Person>("people");
  Updater updater{simulation, given.scheme};

  explicit Epidemic(const Setup& setup)
      : Epidemic(setup, contacts_for(setup.given, setup.simulation.next_stream())) {}

  Epidemic(const Setup& setup, const GraphFile& file)
      : ModelWith(setup), contacts(graph("graph", file.ids, file.links)) {
    updater.colour_by(contacts);
    std::vector<Index> states(file.ids.size());
    if (input()) {
      load(input(), file.ids, states);
    } else {
      const Permutation order(contacts.vertices(), simulation.next_stream());
      for (Index i = 0; i < min(given.infected, contacts.vertices()); ++i) states[order(i)] = 1;
    }
    Table table;
    table.add("id", file.ids);
    table.add("state", std::move(states));
    assign(people, table);
    Roster roster(simulation);
    act(people, rule<find_vertex>(roster.of(people)));
  }

  void step() override {
    if (given.scheme == Scheme::two_state) {
      const View<const Index> infected = contacts.sum_neighbours(people, rule<is_infected>());
      act(people, rule<progress_at_once>(infected, given.infection, given.recovery));
    } else {
      updater.update(people, rule<count_infected>(contacts.adjacency())
                                 .then<progress>(given.infection, given.recovery));
    }
  }

  void agents_edited(std::int64_t added) override {
    if (added != 0) throw InputError("the graph is fixed, so nobody can be added or removed");
  }

  bool has_births() const override { return false; }

  std::vector<Figure> figures() const override {
    return {{"susceptible", count(people, &Person::state, Health::susceptible)},
            {"infected", count(people, &Person::state, Health::infected)},
            {"recovered", count(people, &Person::state, Health::recovered)}};
  }

  Window window() const override {
    const Vec2d corner = splat<2>(1.02 * std::sqrt(people.size()) + 1);
    return {-corner, corner};
  }

  void draw(Canvas& canvas) const override {
    canvas.marks(people.size(), rule<person_mark>(std::as_const(people).rows()));
  }
};

}  // namespace epidemic
