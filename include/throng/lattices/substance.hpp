#pragma once

#include <throng/agents/population.hpp>
#include <throng/lattices/detail/transport_solver.hpp>
#include <throng/lattices/field.hpp>

namespace throng {
namespace detail {

/// Asks the rule what the agent in a row exchanges.
template <class T, int N, class A, class Rule>
struct NoteExchange {
  Columns<A> agents;
  MapGridOf<N> grid;
  Rule rule;
  ExchangeRows<T> rows;

  THRONG_FUNCTION void operator()(Index row) const {
    const Agent<A> me = agents.load(row);
    note_agent(me.id);
    const Exchange given = rule(me);
    rows.cells(row) = grid.cell_at(me.pos);
    // Adding zero makes -0 into +0.
    rows.uptakes(row) = static_cast<T>(given.uptake) + 0;
    rows.secretions(row) = static_cast<T>(given.secretion) + 0;
  }
};

}  // namespace detail

/// In a kernel: a Substance's concentrations. A rule that is given the substance takes this.
template <class V>
struct Concentrations {
  /// float or double.
  using Real = detail::ScalarOf<V>;

  /// Where the cells lie.
  MapGridOf<detail::dimensions<V>> grid;
  /// By cell.
  View<const Real> cells;

  /// In the cell under a position, or 0 beyond the edge.
  THRONG_FUNCTION Real at(V pos) const { return grid.value_at(cells, pos); }
  /// Interpolated between the centres of the cells.
  THRONG_FUNCTION Real sample(V pos) const { return grid.sample(cells, pos); }
  /// The gradient of sample().
  THRONG_FUNCTION V gradient(V pos) const { return grid.gradient(cells, pos); }
};

/// Something that diffuses, decays, and is taken up and given off by agents. V is the type of their
/// positions: a Vec2f, a Vec3f, or the same in doubles, which the concentrations then have too. The
/// solver is implicit, and takes one axis after another, as in BioFVM.
template <class V>
class Substance {
  static constexpr int dims = detail::dimensions<V>;

 public:
  /// float or double.
  using Real = detail::ScalarOf<V>;
  static_assert(std::is_floating_point_v<Real>, "a Substance is of a Vec of floats or doubles");

  /// The concentration starts as 0. Throws InputError on several MPI ranks, and on hexagons.
  Substance(Simulation& simulation, const std::string& name, const MapGridOf<dims>& grid,
            const Transport& given)
      : transport(given),
        grid_(grid),
        solver_(simulation, name, detail::Placement::of(grid)),
        field_(simulation, name, grid) {
    solver_.begin(transport, 0);
  }

  /// It may be changed between calls of advance(). It is no part of the state.
  Transport transport;

  /// As given.
  const MapGridOf<dims>& grid() const { return grid_; }
  /// The concentrations, which are all of its state.
  Field<Real, dims>& field() { return field_; }
  /// The same for reading alone.
  const Field<Real, dims>& field() const { return field_; }
  /// For a rule. Valid as long as the field's view().
  Concentrations<V> view() const { return {grid_, field_.view()}; }

  /// Lets `duration` pass, in equal steps that are no longer than the transport's time_step. Any
  /// number of populations may follow, each with a rule that gives an agent's Exchange:
  ///
  ///     oxygen.advance(0.1, cells, rule<breathe>(), vessels, rule<supply>());
  ///
  /// Throws Error, and changes nothing, if an agent is outside the grid or has a rate that is
  /// negative or not finite.
  template <class... AgentsAndRules>
  void advance(double duration, const AgentsAndRules&... exchanging) {
    static_assert(sizeof...(exchanging) % 2 == 0, "each population is followed by its rule");
    solver_.begin(transport, duration);
    if constexpr (sizeof...(exchanging) > 0) ask(exchanging...);
    solver_.advance(field_.view());
  }

 private:
  template <class A, class Rule, class... Rest>
  void ask(const Population<A>& agents, const Rule& rule, const Rest&... rest) {
    using namespace detail;
    static_assert(std::is_invocable_r_v<Exchange, const Rule&, const Agent<A>&>,
                  "a rule for advance() takes `const A& me`, and returns an Exchange");
    static_assert(dimensions<decltype(A::pos)> == dims,
                  "agents in a substance need a field `pos` with its dimensions");
    const ColumnStore& store = agents.store();
    const ProfiledPass pass(store.executor(), type_name<Rule>(), store.size());
    const ExchangeRows<Real> rows = solver_.open_rows(store.size());
    detail::for_each(store.executor(), pass_label<Rule>("throng::exchange::"), store.size(),
                     NoteExchange<Real, dims, A, Rule>{columns_of(agents), grid_, rule, rows});
    solver_.keep_rows(rows, store, type_name<Rule>());
    if constexpr (sizeof...(Rest) > 0) ask(rest...);
  }

  MapGridOf<dims> grid_;
  detail::TransportSolver<Real> solver_;
  Field<Real, dims> field_;
};

}  // namespace throng
