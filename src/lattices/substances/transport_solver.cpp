#include <throng/lattices/detail/transport_solver.hpp>

#include <throng/core/error.hpp>
#include <throng/distributed/seam/ranks.hpp>

#include "line_solves.hpp"

#include <fmt/format.h>

namespace throng::detail {

/// The highest rates of any agent, as bits, and who has one that is not allowed or is on no cell.
template <class T>
struct ExchangeSurvey {
  BitsOf<T> uptake = 0, secretion = 0;
  Culprit bad_rate, outside;

  THRONG_FUNCTION void join(const ExchangeSurvey& other) {
    uptake = max(uptake, other.uptake);
    secretion = max(secretion, other.secretion);
    bad_rate.join(other.bad_rate);
    outside.join(other.outside);
  }
};

/// As bits, a rate that is negative or NaN lies above infinity.
template <class T>
struct SurveyExchange {
  ExchangeRows<T> rows;
  View<const Id> ids;

  THRONG_FUNCTION void operator()(Index row, ExchangeSurvey<T>& survey) const {
    constexpr T endless = infinity<T>;
    const auto uptake = bit_cast<BitsOf<T>>(rows.uptakes(row)),
               secretion = bit_cast<BitsOf<T>>(rows.secretions(row));
    survey.uptake = max(survey.uptake, uptake);
    survey.secretion = max(survey.secretion, secretion);
    survey.bad_rate.blame_if(max(uptake, secretion) >= bit_cast<BitsOf<T>>(T{endless}), ids(row));
    survey.outside.blame_if(rows.cells(row) == none, ids(row));
  }
};

/// Adds each agent's rate to its cell's, as a whole number, so that the order does not matter.
template <class T>
struct AddRate {
  View<const Index> cells;
  View<const T> rates;
  View<std::int64_t> sums;
  double scale;
  bool is_alone;

  template <class Traits>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Chunk chunk) const {
    for (Index i = chunk.begin; i < chunk.end; ++i) {
      const auto units = static_cast<std::int64_t>(math::floor(rates(i) * scale + 0.5));
      if (is_alone) {
        sums(cells(i)) += units;
      } else if (units != 0) {
        Kokkos::atomic_fetch_add(&sums(cells(i)), units);
      }
    }
  }
};

/// Turns a cell's sum into what a step does to it, and clears the sum.
template <class T>
struct TakeRate {
  View<std::int64_t> sums;
  View<T> into;
  double start, unit;
  bool inverts;

  THRONG_FUNCTION void operator()(Index cell) const {
    const double total = start + to_double(sums(cell)) * unit;
    into(cell) = static_cast<T>(inverts ? 1 / total : total);
    sums(cell) = 0;
  }
};

namespace {

/// The three weights of SolveLines for each place. `r` is diffusion times time over a cell's width
/// squared. A side that is held lies half a cell from the outermost centre.
std::vector<double> line_weights(Index length, double r, bool holds_low, bool holds_high) {
  std::vector<double> all(3 * static_cast<std::size_t>(length));
  double *forth = all.data(), *back = forth + length, *seam = back + length;
  double excess = holds_low ? 2 * r : 0;
  for (Index i = 0; i < length; ++i) {
    const double own = 1 + excess, next = i + 1 < length ? r : holds_high ? 2 * r : 0;
    forth[i] = 1 / own;
    back[i] = next / (own + next);
    excess = own * back[i];
  }
  // A torus is a closed line with one more link (Sherman and Morrison).
  seam[0] += 1;
  seam[length - 1] -= 1;
  double mean = 0;
  for (Index i = 0; i < length; ++i) seam[i] = mean += forth[i] * (seam[i] - mean);
  for (Index i = length - 1; i >= 0; --i) seam[i] = mean = seam[i] + back[i] * (mean - seam[i]);
  const double factor = r / (1 + r * max(seam[0] - seam[length - 1], 0.0));
  for (Index i = 0; i < length; ++i) seam[i] *= factor;
  return all;
}

}  // namespace

template <class T>
TransportSolver<T>::TransportSolver(const Executor& executor, std::string name,
                                    const Placement& grid)
    : name_(std::move(name)),
      pass_(&interned("throng::substance " + name_)),
      grid_(grid),
      cells_(executor, "throng::substance::cells"),
      sums_(executor, "throng::substance::sums"),
      uptakes_(executor, "throng::substance::uptakes"),
      secretions_(executor, "throng::substance::secretions"),
      kept_(executor, "throng::substance::kept"),
      gains_(executor, "throng::substance::gains"),
      weights_(executor, "throng::substance::weights") {
  executor.ranks().require_one(
      "a Substance, whose implicit solver needs each line of cells in one place,");
  if (grid.lattice.is_hexagonal())
    throw InputError(fmt::format(
        "{}: a Substance needs squares or cubes; diffuse() also takes hexagons", name_));
}

template <class T>
void TransportSolver<T>::begin(const Transport& transport, double duration) {
  const auto require = [&](bool holds, std::string_view what, double value) {
    if (!holds) throw InputError(fmt::format("{}: {}, not {}", name_, what, value));
  };
  const auto is_rate = [](double value) { return value >= 0 && std::isfinite(value); };
  require(is_rate(transport.diffusion), "the diffusion must be finite and at least 0",
          transport.diffusion);
  require(is_rate(transport.decay), "the decay must be finite and at least 0", transport.decay);
  require(is_rate(duration), "a duration must be finite and at least 0", duration);
  require(transport.time_step > 0 && duration / transport.time_step <= 1e9,
          "the time step must be above 0, and at least a billionth of the duration",
          transport.time_step);
  for (const std::optional<double>& held : transport.boundary.values) {
    if (!held) continue;
    require(std::isfinite(static_cast<T>(*held)), "a side must be held at a finite number", *held);
    if (grid_.lattice.is_periodic())
      throw InputError(
          fmt::format("{}: a torus has no sides to hold; take a bounded lattice", name_));
  }
  cells_.resize(0);
  most_uptake_ = most_secretion_ = 0;
  // Lengths such as 0.1 and 0.01 are rounded, and may have been floats.
  steps_ = duration == 0
               ? 0
               : max(1, static_cast<Index>(std::ceil(duration / transport.time_step * (1 - 1e-6))));
  if (steps_ == 0 || (transport == transport_ && duration / steps_ == time_step_)) return;
  transport_ = transport;
  time_step_ = duration / steps_;
  weights_.resize(0);
}

template <class T>
ExchangeRows<T> TransportSolver<T>::open_rows(Index agents) {
  const Index first = cells_.size();
  if (agents > max_index - first)
    throw Error(fmt::format("{}: at most {} agents can exchange it", name_, max_index));
  const auto extend = [&](auto& array) {
    array.resize_with_headroom(first + agents);
    return view_of(array.view().data() + first, agents);
  };
  return {extend(cells_), extend(uptakes_), extend(secretions_)};
}

template <class T>
void TransportSolver<T>::keep_rows(const ExchangeRows<T>& rows, const ColumnStore& store,
                                   const std::string& pass) {
  const std::string& agents = store.name();
  const auto survey =
      reduce<ExchangeSurvey<T>>(store.executor(), "throng::substance::survey", store.size(),
                                SurveyExchange<T>{rows, store.ids(store.front())});
  if (survey.outside)
    throw Error(fmt::format("pass {}: {} with id {} has a position outside the {} cells of {}",
                            pass, agents, survey.outside.value, grid_.lattice.size_in_words(),
                            name_));
  if (survey.bad_rate)
    throw Error(fmt::format(
        "pass {}: {} with id {} has an uptake or a secretion of {} that is negative or not finite",
        pass, agents, survey.bad_rate.value, name_));
  most_uptake_ = max<double>(most_uptake_, bit_cast<T>(survey.uptake));
  most_secretion_ = max<double>(most_secretion_, bit_cast<T>(survey.secretion));
}

template <class T>
void TransportSolver<T>::prepare_axes() {
  const AnyLattice& lattice = grid_.lattice;
  // At this ratio, a step ends in the steady state as far as rounding can tell.
  const double r = min(transport_.diffusion * time_step_ / (grid_.cell_size * grid_.cell_size),
                       lattice.is_periodic() ? 1e13 : 1e30);
  std::vector<T> all;
  for (std::size_t axis = 0; axis < static_cast<std::size_t>(lattice.dimensions()); ++axis) {
    const auto& held = transport_.boundary.values;
    for (const double weight :
         line_weights(lattice.size(static_cast<int>(axis)), r, held[2 * axis].has_value(),
                      held[2 * axis + 1].has_value()))
      all.push_back(static_cast<T>(weight));
  }
  weights_.assign(all);
}

template <class T>
void TransportSolver<T>::add_up(const Array<T>& rates, double highest, double start, bool inverts,
                                Array<T>& into) {
  const Executor& executor = cells_.executor();
  const View<std::int64_t> sums = sums_.lend(grid_.lattice.cells());
  into.resize(grid_.lattice.cells());
  double scale = 1;
  if (highest != 0) {
    // As fine as leaves room for all agents on one cell.
    const auto bits =
        61 - static_cast<int>(std::bit_width(static_cast<std::uint32_t>(cells_.size())));
    scale = std::ldexp(1.0, min(bits - std::ilogb(highest), 1000));
    for_each_chunk(executor, "throng::substance::add", chunks_of(executor, cells_.size()),
                   AddRate<T>{cells_.view(), rates.view(), sums, scale,
                              executor.threads() == 1 && !executor.launcher().gpu});
  }
  double unit = time_step_ / scale;
  for (int axis = 0; axis < grid_.lattice.dimensions(); ++axis) unit /= grid_.cell_size;
  for_each(executor, "throng::substance::rates", into.size(),
           TakeRate<T>{sums, into.view(), start, unit, inverts});
  sums_.give_back();
}

template <class T>
void TransportSolver<T>::advance(const View<T>& concentrations) {
  if (steps_ == 0) return;
  const Executor& executor = cells_.executor();
  const AnyLattice& lattice = grid_.lattice;
  const ProfiledPass pass(executor, *pass_, lattice.cells());
  if (weights_.size() == 0) prepare_axes();
  const bool gains = most_secretion_ != 0,
             reacts = gains || most_uptake_ != 0 || transport_.decay > 0;
  if (reacts) add_up(uptakes_, most_uptake_, 1 + time_step_ * transport_.decay, true, kept_);
  if (gains) add_up(secretions_, most_secretion_, 0, false, gains_);

  for (Index step = 0; step < steps_; ++step) {
    // The last axis comes first, so that the reactions go with lines that lie side by side.
    const T* end = weights_.view().data() + weights_.size();
    for (Index axis = lattice.dimensions() - 1, stride = lattice.cells(); axis >= 0; --axis) {
      const Index length = lattice.size(axis), lines = lattice.cells() / length;
      const bool is_first = axis == lattice.dimensions() - 1;
      const auto held = [&](int side) {
        return static_cast<T>(transport_.boundary.values[2 * axis + side].value_or(0));
      };
      stride /= length;
      end -= 3 * std::int64_t{length};
      const Index most = executor.launcher().chunk,
                  each =
                      min(most, clamp(divide_up(lines, 4 * executor.threads() * 48), 1, 16) * 48);
      for_each_chunk(
          executor, "throng::substance::solve", {lines, each},
          SolveLines<T>{concentrations, length, stride, end, end + length,
                        end + 2 * std::int64_t{length}, held(0), held(1), lattice.is_periodic(),
                        is_first && reacts ? kept_.view().data() : nullptr,
                        is_first && gains ? gains_.view().data() : nullptr});
    }
  }
}

template class TransportSolver<float>;
template class TransportSolver<double>;

}  // namespace throng::detail
