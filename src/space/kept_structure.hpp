// A structure outlives its pass. It is built for a range that is wider by a skin, and serves until
// two agents may have come that much nearer (Verlet, 1967). Only the broad phase sees the old
// positions, so no result depends on any of this.
#pragma once

#include "survey.hpp"

namespace throng::detail {

/// The largest of some numbers that are not negative, as bits.
template <class Real>
struct Largest {
  BitsOf<Real> bits = 0;
  void join(const Largest& other) { bits = max(bits, other.bits); }
};

/// Finds the square of the furthest that any agent has moved, in units of 1 / `scale`.
template <class Real>
struct MeasureDrift {
  Points<Real> now, then;
  int dims;
  Reach<Real> reach;
  Real scale;

  void operator()(CpuTraits /*traits*/, Chunk chunk, Largest<Real>& furthest) const {
    for (Index first = chunk.begin; first < chunk.end; first += CpuTraits::batch) {
      const int size = min(CpuTraits::batch, chunk.end - first);
      Real squares[CpuTraits::batch] = {};
      for (int a = 0; a < dims; ++a) {
        const Real *to = now.along(a) + first, *from = then.along(a) + first;
        const Real period = reach.periods[a];
        THRONG_VECTORISE
        for (int i = 0; i < size; ++i) {
          const Real direct = math::abs(to[i] - from[i]),
                     way = min(direct, period - direct) * scale;
          squares[i] += way * way;
        }
      }
      BitsOf<Real> bits = furthest.bits;
      for (int i = 0; i < size; ++i) bits = max(bits, bit_cast<BitsOf<Real>>(squares[i]));
      furthest.bits = bits;
    }
  }
};

/// Copies positions.
template <class Real>
struct CopyPoints {
  Points<Real> from, to;
  int dims;

  void operator()(CpuTraits /*traits*/, Chunk chunk) const {
    for (int a = 0; a < dims; ++a)
      std::copy(from.along(a) + chunk.begin, from.along(a) + chunk.end, to.along(a) + chunk.begin);
  }
};

/// The last structure of a Partitioner, if it is worth keeping, and the positions that it was built
/// for. Those go by rows, so it does not matter who is in a row by now.
template <class Real>
class KeptStructure {
 public:
  /// What must be the same for a structure to serve again.
  struct Purpose {
    const ColumnStore *seers = nullptr, *seen = nullptr;
    Index seer_count = 0, seen_count = 0;
    Structure structure = Structure::brute;
    int depth_correction = 0;
    bool round = false;

    bool operator==(const Purpose&) const = default;
  };

  explicit KeptStructure(const Executor& executor)
      : positions_(executor, "throng::space::kept_positions"),
        forms_(executor, "throng::space::kept_forms") {}

  void forget() { purpose_ = {}; }

  /// Whether the structure serves a pass. If not, skin() says how the next is to be built.
  bool serves(const Purpose& purpose, const PassGeometry& geometry) {
    const bool is_same = purpose == purpose_;
    const double drift = is_same ? measure_drift(geometry) : 0;
    moves_ += drift != drift_ ? 1 : 0;
    ++passes_;
    drift_ = drift;
    bool fits = is_same;
    for (int a = 0; a < geometry.dims; ++a)
      fits &= geometry.range[a] + drift <= ranges_[a] && ranges_[a] <= 1.3 * geometry.range[a];
    if (fits) {
      rest_ = backoff_ = 0;
      return has_served_ = true;
    }
    const double before = skin_;
    skin_ = is_same && moves_ > 0 ? best_skin(drift / moves_, geometry) : 0;
    // Keeping costs a little, so it is tried ever more seldom where it does not pay.
    if (purpose_.seen != nullptr && !has_served_ && (skin_ == 0 || before > 0))
      rest_ = backoff_ = min(2 * backoff_ + 1, 31);
    if (rest_ > 0) skin_ = 0;
    forget();
    return false;
  }

  double skin() const { return skin_; }

  /// After a structure has been built for `geometry`. Returns whether it is kept.
  bool keep(const Purpose& purpose, const PassGeometry& geometry, const Partition<Real>& built) {
    dims_ = geometry.dims;
    const Index rows = purpose.seen->capacity() + ColumnStore::padding +
                       (purpose.seers == purpose.seen ? 0 : purpose.seers->capacity());
    positions_.resize(rows * dims_);
    if (rest_ > 0) return --rest_, false;
    purpose_ = purpose;
    partition_ = built;
    std::copy_n(geometry.range, max_dims, ranges_);
    drift_ = passes_ = moves_ = 0;
    has_served_ = false;
    chunk_length_ = 0;
    each_population([&](const Points<Real>& now, const Points<Real>& then) {
      launch_on_cpu(executor(), "throng::space::keep", chunks_of(executor(), now.size),
                    CopyPoints<Real>{now, then, dims_});
    });
    return true;
  }

  /// The structure, with the positions of now and then.
  Partition<Real> partition() {
    Partition<Real> kept = partition_;
    kept.seers = points_of<Real>(*purpose_.seers);
    kept.seen = points_of<Real>(*purpose_.seen);
    kept.seers_then = has_served_ ? then(true) : kept.seers;
    kept.seen_then = has_served_ ? then(false) : kept.seen;
    return kept;
  }

  /// For a kernel with these chunks. Recordings of other chunks are dropped.
  View<Index> forms(Chunks chunks) {
    forms_.resize_with_headroom(chunks.count());
    if (purpose_.seen == nullptr) return {};
    if (std::exchange(chunk_length_, chunks.length) != chunks.length) forms_.fill(0);
    return forms_.view();
  }

  /// Those of the last pass, summed over groups of seers.
  std::int64_t candidates = 0;

 private:
  const Executor& executor() const { return positions_.executor(); }

  Points<Real> then(bool of_seers) {
    const bool is_second = of_seers && purpose_.seers != purpose_.seen;
    return {positions_.view().data() + (is_second ? purpose_.seen_count : 0), nullptr,
            positions_.size() / dims_, is_second ? purpose_.seer_count : purpose_.seen_count};
  }

  template <class Visit>
  void each_population(const Visit& visit) {
    visit(points_of<Real>(*purpose_.seen), then(false));
    if (purpose_.seers != purpose_.seen) visit(points_of<Real>(*purpose_.seers), then(true));
  }

  /// The most by which a pair may have come nearer.
  double measure_drift(const PassGeometry& geometry) {
    double drift = 0;
    each_population([&](const Points<Real>& now, const Points<Real>& old) {
      const MeasureDrift<Real> kernel{now, old, dims_, partition_.reach,
                                      static_cast<Real>(1 / geometry.range[0])};
      const auto furthest = reduce_on_cpu<Largest<Real>>(executor(), "throng::space::drift",
                                                         chunks_of(executor(), now.size), kernel);
      drift += std::sqrt(bit_cast<Real>(furthest.get().bits)) * geometry.range[0];
    });
    if (drift == 0) return 0;
    const double period = *std::max_element(geometry.periods, geometry.periods + max_dims);
    return (purpose_.seers == purpose_.seen ? 2.002 : 1.001) * drift +
           8 * std::numeric_limits<Real>::epsilon() * period;
  }

  /// Measured with the neighbours model: building and listing cost a seer as much as 13 candidates
  /// do, and those grow by 2.3% for each 1% of skin.
  double best_skin(double closing, const PassGeometry& geometry) const {
    const double range = *std::min_element(geometry.range, geometry.range + geometry.dims),
                 each =
                     max(1.0, static_cast<double>(candidates) / geometry.seers) * passes_ / moves_;
    const double steps = std::round(std::sqrt(13 / each / (2.3 * closing / range)));
    const double reuses = min(min(steps - 1, 32.0), std::floor(0.25 * range / closing));
    return reuses > 0 ? 1.02 * closing * reuses : 0;
  }

  Array<Real> positions_;
  Array<Index> forms_;
  Index chunk_length_ = 0;
  Purpose purpose_;
  Partition<Real> partition_;
  int dims_ = 1;
  double ranges_[max_dims] = {}, skin_ = 0, drift_ = 0;
  /// The passes since it was built, and those of them that have found the agents moved.
  int passes_ = 0, moves_ = 0;
  /// The next builds that are not to be kept, and how many they were at first.
  int rest_ = 0, backoff_ = 0;
  bool has_served_ = false;
};

}  // namespace throng::detail
