#pragma once

#include "rules.hpp"

#include <numeric>

namespace epidemic {

class Epidemic : public Model {
 public:
  static constexpr About about{"epidemic", "SIR on a small world, or on your own graph", 200};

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
      flags
          .list("graph-columns", graph_columns, "Its two columns of vertices, by heading or from 1")
          .incidental();
      flags.number("agents", agents, 0, max_index - 1024, "People in the small world");
      flags.number("degree", degree, 0, 100000, "Their mean number of contacts, which is even");
      flags.number("rewiring", rewiring, 0, 1, "Share of the contacts that lead anywhere");
      flags.choice("scheme", scheme,
                   {{"two-state", Scheme::two_state}, {"coloured", Scheme::coloured}},
                   "All at once, or in place and colour by colour");
      flags
          .number("infection", infection, 0, 1, "Chance that an infected contact infects in a step")
          .adjustable(0, 1);
      flags.number("recovery", recovery, 0, 1, "Chance of recovering in a step").adjustable(0, 1);
      flags.number("infected", infected, 0, max_index, "People who are infected at the start");
    }
  };

  Epidemic(Simulation& simulation, const Parameters& given, const Input& input = {})
      : Epidemic(simulation, given, input, contacts_for(given, simulation.next_stream())) {}

  void step() override {
    const Disease disease{given_.infection, given_.recovery};
    if (given_.scheme == Scheme::two_state) {
      act(people_, CatchAtOnce{disease, contacts_.sum_neighbours(people_, Is{Health::infected})});
    } else {
      updater_.update(people_, CatchInTurn{disease, contacts_.adjacency()});
    }
  }

  void adjust(const Parameters& given) { given_ = given; }

  bool has_births() const override { return false; }

  void list_state(State& state) override {
    state.add("people", people_);
    state.add_fingerprint("graph", contacts_.hash());
  }

  const Population<Person>& people() const { return people_; }
  const Graph& contacts() const { return contacts_; }

  Window window() const override {
    const Vec2d corner = splat<2>(1.02 * std::sqrt(people_.size()) + 1);
    return {-corner, corner};
  }
  void draw(Canvas& canvas) const override {
    canvas.marks(people_.size(), PersonMark{people_.rows()});
  }

  std::vector<Figure> figures() const override {
    return {{"susceptible", count(people_, Is{Health::susceptible})},
            {"infected", count(people_, Is{Health::infected})},
            {"recovered", count(people_, Is{Health::recovered})}};
  }

 private:
  static GraphFile contacts_for(const Parameters& given, RandomStream stream) {
    if (!given.graph.empty()) return read_graph(given.graph, given.graph_columns);
    if (!given.graph_columns.empty()) throw InputError("--graph-columns needs --graph");
    GraphFile made{{}, small_world(given.agents, given.degree, given.rewiring, stream)};
    made.ids.resize(given.agents);
    std::iota(made.ids.begin(), made.ids.end(), 0);
    return made;
  }

  Epidemic(Simulation& simulation, Parameters given, const Input& input, const GraphFile& graph)
      : given_(std::move(given)),
        contacts_(simulation, static_cast<Index>(graph.ids.size()), graph.links),
        people_(simulation),
        updater_(simulation, given_.scheme) {
    updater_.colour_by(contacts_);
    std::vector<Index> states(graph.ids.size());
    if (input) {
      load(input, graph.ids, states);
    } else {
      const Permutation order(contacts_.vertices(), simulation.next_stream());
      for (Index i = 0; i < min(given_.infected, contacts_.vertices()); ++i) states[order(i)] = 1;
    }
    Table table;
    table.add("id", graph.ids);
    table.add("state", std::move(states));
    assign(people_, table);
    Roster roster(simulation);
    act(people_, FindVertex{roster.of(people_)});
  }

  /// Those that the file does not list are susceptible.
  static void load(const Input& input, const std::vector<Id>& vertices,
                   std::vector<Index>& states) {
    const Table table = input.read({optional_column<Id>("id"), required_column<Index>("state")});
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

  Parameters given_;
  Graph contacts_;
  Population<Person> people_;
  Updater updater_;
};

}  // namespace epidemic
