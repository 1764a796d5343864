#pragma once

#include <throng/agents/detail/column_store.hpp>
#include <throng/core/detail/zeros.hpp>
#include <throng/lattices/map_grid.hpp>
#include <throng/lattices/transport.hpp>

namespace throng::detail {

/// In a kernel: where each agent's cell and rates go.
template <class T>
struct ExchangeRows {
  View<Index> cells;
  View<T> uptakes, secretions;
};

/// All of a Substance that does not depend on agents. Compiled for float and double.
template <class T>
class TransportSolver {
 public:
  /// Throws InputError on several MPI ranks, and on hexagons.
  TransportSolver(const Executor& executor, std::string name, const Placement& grid);

  /// Throws InputError on a number that is not allowed. It forgets all agents.
  void begin(const Transport& transport, double duration);
  /// For so many more agents.
  ExchangeRows<T> open_rows(Index agents);
  /// Throws Error if one of them is on no cell, or has a rate that is not allowed.
  void keep_rows(const ExchangeRows<T>& rows, const ColumnStore& store, const std::string& pass);
  void advance(const View<T>& concentrations);

 private:
  void prepare_axes();
  /// Writes `start` plus what the agents do to each cell in a step, or one over that.
  void add_up(const Array<T>& rates, double highest, double start, bool inverts, Array<T>& into);

  std::string name_;
  /// Its name in a profile.
  const std::string* pass_;
  Placement grid_;
  Transport transport_;
  double time_step_ = 0;
  Index steps_ = 0;
  /// The highest rates of any agent.
  double most_uptake_ = 0, most_secretion_ = 0;
  Array<Index> cells_;
  Zeros<std::int64_t> sums_;
  /// For each agent, and then for each cell.
  Array<T> uptakes_, secretions_, kept_, gains_;
  /// For each axis, three weights for each place along it.
  Array<T> weights_;
};

extern template class TransportSolver<float>;
extern template class TransportSolver<double>;

}  // namespace throng::detail
