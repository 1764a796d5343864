// The constructs of published models, each beside a plain loop on one core.
#include <throng/throng.hpp>

#include "measure.hpp"
#include "yardsticks/yardsticks.hpp"

namespace bench {
namespace constructs {

using namespace throng;

constexpr Index million = 1000000;

struct Holder {
  Vec2i pos;
  float value = 0;
  THRONG_AGENT(pos, value)
};

THRONG_FUNCTION void strew(Holder& me, Step& step, Index size) {
  me = {{step.below(size), step.below(size)}, step.lognormal(0, 1)};
}

THRONG_FUNCTION void flip(Index& me, CellTurn<>& turn, const SharedField<Index>& spins) {
  Index around = 0;
  turn.for_each_site(VonNeumann{1}, [&](Vec2i site) { around += turn.cell(spins, site); });
  if (turn.chance(math::exp(static_cast<float>(-me * around)))) me = -me;
}

double time_ising(Index size) {
  Simulation simulation;
  Field<Index> spins(simulation, "spins", Lattice::periodic(size, size));
  spins.fill(1);
  SequentialPass turns(simulation);
  return best_of(simulation, 4, [&] {
    turns.run(spins, CellReach{1, size * size}, rule<flip>(spins));
  });
}

THRONG_FUNCTION void raise(Index& me, CellStep& step) { me = step.below(4); }
THRONG_FUNCTION void go_uphill(Holder& me, Step& step, const Lattice& lattice,
                               const View<const Index>& heights) {
  me.pos = best_site(lattice, me.pos, Moore{1}, step,
                     [&](Vec2i site) { return heights(lattice.cell(site)); });
}

double time_uphill() {
  Simulation simulation;
  Population<Holder> holders(simulation);
  holders.spawn(million, rule<strew>(1000));
  Field<Index> heights(simulation, "heights", Lattice::periodic(1000, 1000));
  act(heights, rule<raise>());
  return best_of(simulation, 5, [&] { act(holders, rule<go_uphill>(heights.lattice(), heights)); });
}

double time_diffusion() {
  Simulation simulation;
  Field<float> levels(simulation, "levels", Lattice::periodic(2000, 2000));
  levels.fill(1);
  return best_of(simulation, 5, [&] { diffuse(levels, Moore{1}, 0.5); });
}

template <int Law>
THRONG_FUNCTION void redraw(Holder& me, Step& step) {
  if constexpr (Law == 0) me.value = step.exponential(2);
  if constexpr (Law == 1) me.value = step.lognormal(0, 1);
  if constexpr (Law == 2) me.value = step.gamma(2.5F, 1);
  if constexpr (Law == 3) me.value = static_cast<float>(step.poisson(40));
  if constexpr (Law == 4) me.value = static_cast<float>(step.binomial(100, 0.3));
}

/// Times pass(holders, list) for a million of them.
double time_on_holders(const std::function<void(Population<Holder>&, Shortlist&)>& pass) {
  Simulation simulation;
  Population<Holder> holders(simulation);
  holders.spawn(million, rule<strew>(1000));
  Shortlist list(simulation);
  return best_of(simulation, 5, [&] { pass(holders, list); });
}

template <int Law>
void add_law(const char* name) {
  add_ratio(
      fmt::format("constructs/{}", name), 1,
      [] {
        return time_on_holders(
            [](Population<Holder>& all, Shortlist& /*list*/) { act(all, rule<redraw<Law>>()); });
      },
      [=] { return yardsticks::standard_draws(name, million); });
}

/// With a sum, a variable, or nothing that is shared.
template <class... Shared>
THRONG_FUNCTION void pay(Holder& me, LatticeTurn<Holder>& turn, const Shared&... shared) {
  me.pos = turn.random_site(Moore{1});
  if (Holder* mate = turn.pick(Moore{0})) mate->value += 1;
  if constexpr ((std::is_same_v<Shared, SharedSum<double>> || ...)) {
    (turn.add(shared, me.value), ...);
  } else {
    ((turn.shared(shared) += me.value), ...);
  }
}

template <class... Shared>
double time_paying() {
  Simulation simulation;
  Population<Holder> holders(simulation);
  holders.spawn(million, rule<strew>(1000));
  SequentialPass turns(simulation);
  [[maybe_unused]] double total = 0;
  return best_of(simulation, 4, [&] {
    turns.run(holders, LatticeReach{Lattice::periodic(1000, 1000), 1},
              rule<pay<Shared...>>(Shared(total)...));
  });
}

THRONG_FUNCTION void recruit(Holder& /*me*/, PartnerTurn<Holder>& turn,
                             const SharedGraph<Holder>& graph) {
  const auto links = turn.links(graph);
  const Agent<Holder>* partner = links.pick_by_degree();
  links.add(*turn.give_birth(Holder{}), *partner);
}

double time_attachment(int doublings) {
  Simulation simulation;
  Population<Holder> nodes(simulation);
  nodes.add(std::vector<Holder>(2));
  DynamicGraph network(nodes);
  network.assign(std::vector<Link>{{0, 1}});
  SequentialPass turns(simulation);
  return doublings * time_pass(
                         simulation,
                         [&] { turns.run(nodes, PartnerReach{}, rule<recruit>(network)); },
                         doublings);
}

/// Beside one breadth-first search of the same graph.
void add_measure(const char* name,
                 const std::function<void(const Graph&, Array<Index>&)>& measure) {
  const auto links = [] { return erdos_renyi(million, 8, RandomStream(1)); };
  add_ratio(
      fmt::format("constructs/{}", name), 1,
      [=] {
        Simulation simulation;
        const Graph graph(simulation, million, links());
        Array<Index> results(simulation, "results");
        return best_of(simulation, 3, [&] { measure(graph, results); });
      },
      [=] {
        const Graph graph(threaded_cpu(1), million, links());
        const Adjacency lists = graph.adjacency();
        const auto copy = [](const View<const Index>& all) {
          return std::vector<int>(all.data(), all.data() + all.size());
        };
        return yardsticks::search_serial(copy(lists.starts), copy(lists.neighbours));
      });
}

}  // namespace constructs

void add_constructs() {
  using namespace constructs;
  for (const int size : {200, 3000})
    add_ratio(
        fmt::format("constructs/ising_{}", size), 1, [=] { return time_ising(size); },
        [=] { return yardsticks::ising_serial(size); });
  add_ratio("constructs/uphill", 1, time_uphill,
            [] { return yardsticks::uphill_serial(million, 1000); });
  add_ratio("constructs/diffusion", 1, time_diffusion,
            [] { return yardsticks::diffusion_serial(2000); });
  add_law<0>("exponential");
  add_law<1>("lognormal");
  add_law<2>("gamma");
  add_law<3>("poisson");
  add_law<4>("binomial");
  add_ratio(
      "constructs/median", 1,
      [] {
        return time_on_holders([](Population<Holder>& all, Shortlist& /*list*/) {
          quantile(all, &Holder::value, 0.5);
        });
      },
      [] { return yardsticks::nth_element_serial(million, million / 2, false); });
  add_ratio(
      "constructs/top_tenth", 1,
      [] {
        return time_on_holders([](Population<Holder>& all, Shortlist& list) {
          list.top(all, &Holder::value, million / 10);
        });
      },
      [] { return yardsticks::nth_element_serial(million, million / 10, true); });
  add_ratio("constructs/shared_sum/vs_nothing_shared", 0.9, time_paying<SharedSum<double>>,
            time_paying<>);
  add_ratio("constructs/shared_variable/vs_nothing_shared", 0.4,
            time_paying<SharedVariable<double>>, time_paying<>);
  add_ratio(
      "constructs/attachment", 1, [] { return time_attachment(19); },
      [] { return yardsticks::attachment_serial(1 << 20); });
  add_measure("hops",
              [](const Graph& graph, Array<Index>& hops) { fill_distances(hops, graph, {0}); });
  add_measure("components", [](const Graph& graph, Array<Index>& labels) {
    connected_components(graph, labels);
  });
}

}  // namespace bench
