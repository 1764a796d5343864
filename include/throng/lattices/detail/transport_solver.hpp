#pragma once

#include <throng/core/array.hpp>
#include <throng/lattices/map_grid.hpp>
#include <throng/lattices/transport.hpp>

namespace throng::detail {

/// The highest rates of any agent, as bits, and who has one that is not allowed or is on no cell.
struct ExchangeSurvey {
  std::uint64_t uptake = 0, secretion = 0;
  Culprit bad_rate, outside;

  THRONG_FUNCTION void join(const ExchangeSurvey& other) {
    uptake = max(uptake, other.uptake);
    secretion = max(secretion, other.secretion);
    bad_rate.join(other.bad_rate);
    outside.join(other.outside);
  }
};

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
  /// Throws Error if the survey names a culprit.
  void keep_rows(const ExchangeSurvey& survey, const std::string& agents, const std::string& pass);
  void advance(const View<T>& concentrations);

 private:
  void prepare_axes();
  /// Writes `start` plus what the agents do to each cell in a step, or one over that.
  void add_up(const Array<T>& rates, std::uint64_t highest, double start, bool inverts, Array<T>& into);

  std::string name_;
  Placement grid_;
  Transport transport_;
  double time_step_ = 0;
  Index steps_ = 0;
  ExchangeSurvey survey_;
  Array<Index> cells_;
  Array<std::int64_t> sums_;
  /// For each agent, and then for each cell.
  Array<T> uptakes_, secretions_, kept_, gains_;
  /// For each axis, three weights for each place along it.
  Array<T> weights_;
};

extern template class TransportSolver<float>;
extern template class TransportSolver<double>;

}  // namespace throng::detail
