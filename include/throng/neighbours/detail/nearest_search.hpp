// The k nearest, for a group of seers side by side. A first walk through the tree finds each one's
// k-th distance, and the pass then takes that as its range.
#pragma once

#include <throng/neighbours/detail/view_cones.hpp>
#include <throng/space/detail/search.hpp>

namespace throng::detail {

/// For each lane, the lowest values so far, in rising order.
template <class T, int L>
struct LowestValues {
  T values[KNearest<>::most + 1][L];

  THRONG_FUNCTION void fill(int count, const T (&with)[L]) {
    for (int rank = 0; rank < count; ++rank) {
      THRONG_VECTORISE
      for (int lane = 0; lane < L; ++lane) values[rank][lane] = with[lane];
    }
  }

  /// Without a branch: each rank keeps the lower, and passes the higher on.
  THRONG_FUNCTION void insert(int count, T (&offered)[L]) {
    for (int rank = 0; rank < count; ++rank) {
      keep_iterations_apart();
      THRONG_VECTORISE
      for (int lane = 0; lane < L; ++lane) {
        const T held = values[rank][lane];
        values[rank][lane] = min(held, offered[lane]);
        offered[lane] = max(held, offered[lane]);
      }
    }
  }
};

/// As a Search, once select() has been called for the group.
template <class Real, int N, class Traits, bool InCones>
class NearestSearch {
  static constexpr int lanes = Traits::lanes, fan = Tree<Real>::fan;
  /// Squares of distances as their bits, which order like them.
  using Bits = IntOf<Real>;

 public:
  /// Finds the limits of the seers from `first` on. The others have a zero bit in `looking`.
  template <class Pairs>
  THRONG_DETAIL_OUTLINED void select(const Pairs& pairs, Index first, Index end,
                                     std::uint32_t looking) {
    const Partition<Real>& partition = pairs.partition;
    const int k = pairs.test.k;
    seers_ = min(lanes, end - first);
    probe_.template surround<lanes>(partition.seers, first, seers_);
    for (int a = 0; a < N; ++a) {
      for (int lane = 0; lane < lanes; ++lane)
        at_[a][lane] = partition.seers.along(a)[first + lane];
    }
    Bits ranges[lanes];
    for (int lane = 0; lane < lanes; ++lane) {
      const auto view = view_of(pairs.test, pairs.seers.load(std::int64_t{first} + lane));
      if constexpr (InCones) cones_.set(lane, view);
      limits_[lane] = ranges[lane] = looks(lane, looking) ? bit_cast<Bits>(view.limit) : 0;
      ties_below_[lane] = 0;
    }
    if (partition.seen.size == 0) return;

    // One more than k shows whether the k-th has a rival.
    LowestValues<Bits, lanes> squares;
    const Run seeded = seeds(pairs, first, k);
    if constexpr (InCones) {
      // The seeds may all lie outside a cone, and the walk would then close in from far away. So it
      // tries short ranges first.
      Real trial = 4 * leaf_diagonal(partition.tree, seeded);
      for (int tries = 0, unfilled = 1; unfilled > 0; ++tries, trial *= 16) {
        const Bits cap = bit_cast<Bits>(tries < 3 && trial > 0 ? trial : Real{infinity<Real>});
        for (int lane = 0; lane < lanes; ++lane) limits_[lane] = min(limits_[lane], cap);
        find_lowest(pairs, first, seeded, squares);
        unfilled = 0;
        for (int lane = 0; lane < lanes; ++lane) {
          const bool is_short = limits_[lane] == cap && cap < ranges[lane];
          unfilled += is_short ? 1 : 0;
          limits_[lane] = is_short ? ranges[lane] : min(limits_[lane] + 1, ranges[lane]);
        }
      }
    } else {
      find_lowest(pairs, first, seeded, squares);
    }

    Bits rivals = 0;
    for (int lane = 0; lane < lanes; ++lane) {
      const Bits kth = squares.values[k - 1][lane];
      const bool has_k = kth < ranges[lane];
      rivals |= has_k && squares.values[k][lane] == kth ? 1 : 0;
      limits_[lane] = kth;
      ties_below_[lane] = has_k ? no_id : 0;
    }
    fit_reach(partition);
    if (rivals != 0) break_ties(pairs, first, squares);
  }

  /// The square of the longest distance that any seer of the group needs.
  THRONG_FUNCTION Real widest() const {
    Bits most = 0;
    THRONG_VECTORISE
    for (int lane = 0; lane < lanes; ++lane) most = max(most, limits_[lane]);
    return bit_cast<Real>(most);
  }

  THRONG_FUNCTION void start(const Partition<Real>& partition, Index /*first*/, Index /*end*/) {
    walk_.start(partition.tree);
  }
  THRONG_FUNCTION int seers() const { return seers_; }
  THRONG_FUNCTION bool wraps() const { return wraps_; }
  THRONG_FUNCTION const Index* candidates() const { return candidates_; }

  THRONG_DETAIL_OUTLINED int list(const Partition<Real>& partition) {
    int size = 0;
    for (Index leaf = none; size + fan <= Traits::candidates && partition.seen.size > 0 &&
                            (leaf = next_leaf(partition)) != none;)
      size += list_bits(in_reach(partition, leaf), leaf, candidates_ + size);
    return size;
  }

  THRONG_FUNCTION Real limit(Real /*usual*/, int lane, Id id) const {
    return bit_cast<Real>(limits_[lane] + (id < ties_below_[lane] ? 1 : 0));
  }

 private:
  THRONG_FUNCTION bool looks(int lane, std::uint32_t looking) const {
    return lane < seers_ && (looking >> lane & 1) != 0;
  }

  template <class Pairs>
  THRONG_FUNCTION void measure(const Pairs& pairs, Index first, Index row,
                               Bits (&squares)[lanes]) const {
    const auto other = pairs.seen.load(row);
    const Index own_lane = pairs.alike ? row - first : none;
    THRONG_VECTORISE
    for (int lane = 0; lane < lanes; ++lane) {
      const auto me = pairs.seers.load(std::int64_t{first} + lane);
      const Real square =
          pairs.test.measure(me, other, pairs.test.template offset<true>(me.pos, other.pos));
      // Lanes past the last seer may hold anything.
      squares[lane] = (bit_cast<Bits>(square) | -static_cast<Bits>(lane == own_lane)) &
                      std::numeric_limits<Bits>::max();
    }
  }

  /// Lowers each limit to the lane's (k + 1)-th lowest measure.
  template <class Pairs>
  THRONG_FUNCTION void find_lowest(const Pairs& pairs, Index first, Run seeded,
                                   LowestValues<Bits, lanes>& squares) {
    const Partition<Real>& partition = pairs.partition;
    const int k = pairs.test.k;
    squares.fill(k + 1, limits_);
    const auto offer = [&](Index row) {
      Bits offered[lanes];
      measure(pairs, first, row, offered);
      squares.insert(k + 1, offered);
    };
    const auto tighten = [&] {
      for (int lane = 0; lane < lanes; ++lane) limits_[lane] = squares.values[k][lane];
      fit_reach(partition);
    };
    for (Index row = seeded.begin; row < seeded.end; ++row) offer(row);
    tighten();
    for_each_leaf(partition, [&](Index leaf) {
      if (leaf >= seeded.begin && leaf < seeded.end) return;
      for_each_candidate(partition, leaf, offer);
      tighten();
    });
  }

  /// The least square of a diagonal among the leaves of some agents.
  THRONG_FUNCTION static Real leaf_diagonal(const Tree<Real>& tree, Run agents) {
    Real least = infinity<Real>;
    for (Index row = agents.begin; row < agents.end; row += fan) {
      const Real* box = box_of(tree, tree.level_starts[0] + row / fan);
      const auto sides =
          make_vec<N>([&](int a) { return box[(2 * a + 1) * fan] - box[2 * a * fan]; });
      least = min(least, dot(sides, sides));
    }
    return least;
  }

  /// Whole leaves near the seers along the curve, which give a first limit.
  template <class Pairs>
  THRONG_FUNCTION Run seeds(const Pairs& pairs, Index first, int k) const {
    const Index middle = (pairs.alike ? first : descend(pairs.partition)) / fan,
                around = k / fan / 2 + 1;
    return {max(0, middle - around) * fan,
            static_cast<Index>(min<std::int64_t>((std::int64_t{middle} + around + 1) * fan,
                                                 pairs.partition.seen.size))};
  }

  /// The first agent of a leaf that is near the first seer.
  THRONG_FUNCTION Index descend(const Partition<Real>& partition) const {
    const Tree<Real>& tree = partition.tree;
    Index first_child = 0;
    for (int level = tree.levels - 1; level >= 0; --level) {
      Index best = first_child;
      Real least = infinity<Real>;
      for (Index child = first_child; child < min(first_child + fan, tree.level_sizes[level]);
           ++child) {
        const Real square = square_to(partition, box_of(tree, tree.level_starts[level] + child), 0);
        best = square < least ? child : best;
        least = min(least, square);
      }
      first_child = best * fan;
    }
    return first_child;
  }

  THRONG_FUNCTION static const Real* box_of(const Tree<Real>& tree, Index node) {
    return &tree.boxes(Tree<Real>::low_of(node, 0, N));
  }

  /// No agent in the box is nearer, whatever the rounding.
  THRONG_FUNCTION Real square_to(const Partition<Real>& partition, const Real* box,
                                 int lane) const {
    const auto gap = make_vec<N>([&](int a) {
      const Real below = box[2 * a * fan] - at_[a][lane],
                 above = at_[a][lane] - box[(2 * a + 1) * fan];
      return max(Real(0), min(max(below, above), partition.reach.periods[a] + min(below, above)));
    });
    return dot(gap, gap);
  }

  THRONG_FUNCTION bool is_hidden(const Partition<Real>& partition, const Real* box,
                                 int lane) const {
    constexpr Real epsilon = std::numeric_limits<Real>::epsilon();
    Vec<Real, N> offset, half_size;
    Real error = 0;
    unroll<N>([&](int a) {
      const Real low = box[2 * a * fan], high = box[(2 * a + 1) * fan],
                 period = partition.reach.periods[a], direct = (low + high) / 2 - at_[a][lane];
      half_size[a] = (high - low) / 2;
      offset[a] = math::abs(direct) > period / 2 ? direct - math::copysign(period, direct) : direct;
      error += 8 * epsilon * (math::abs(low) + math::abs(high) + math::abs(at_[a][lane]));
      // Where its agents have different nearest images, they may be anywhere along that axis.
      const bool straddles = math::abs(offset[a]) + half_size[a] + error >= period / 2;
      offset[a] = straddles ? 0 : offset[a];
      half_size[a] = straddles ? period / 2 : half_size[a];
    });
    return cones_.misses(lane, offset, half_size, error);
  }

  /// Makes the probe reach as far as the widest limit.
  THRONG_FUNCTION void fit_reach(const Partition<Real>& partition) {
    constexpr Real error = 8 * std::numeric_limits<Real>::epsilon(),
                   least = static_cast<Real>(1e-18);
    const Real radius = math::sqrt(widest()) * (1 + error) + least;
    Real longest = radius;
    for (int a = 0; a < N; ++a) {
      reach_.periods[a] = partition.reach.periods[a];
      longest = max(longest,
                    radius + (reach_.periods[a] < infinity<Real> ? reach_.periods[a] * error : 0));
    }
    for (int a = 0; a < N; ++a) reach_.per_length[a] = 1 / longest;
    reach_.square = longest * longest;
    wraps_ = probe_.reaches_boundary(reach_, partition.seen);
  }

  /// Asking each lane keeps a group that straddles two clumps, or a heap on one spot, from costing
  /// as much as all that lies in its box.
  THRONG_FUNCTION Index next_leaf(const Partition<Real>& partition) {
    return walk_.next(partition.tree, probe_, reach_, wraps_, [&](Index node) {
      const Real* box = box_of(partition.tree, node);
      const Id lowest = partition.tree.lowest_ids(node);
      const auto wants = [&](int lane) {
        const bool is_near = square_to(partition, box, lane) < limit(0, lane, lowest);
        if constexpr (InCones) return static_cast<bool>(is_near & !is_hidden(partition, box, lane));
        return is_near;
      };
      if constexpr (lanes == fan) {
        return bits_where(wants) != 0;
      } else {
        return wants(0);
      }
    });
  }

  THRONG_FUNCTION std::uint32_t in_reach(const Partition<Real>& partition, Index leaf) const {
    return probe_.agents(reach_, wraps_, partition.seen, leaf, partition.seen.size - leaf);
  }

  template <class Visit>
  THRONG_FUNCTION void for_each_leaf(const Partition<Real>& partition, const Visit& visit) {
    walk_.start(partition.tree);
    for (Index leaf = next_leaf(partition); leaf != none; leaf = next_leaf(partition)) visit(leaf);
  }

  template <class Visit>
  THRONG_FUNCTION void for_each_candidate(const Partition<Real>& partition, Index leaf,
                                          const Visit& visit) const {
    for (std::uint32_t bits = in_reach(partition, leaf); bits != 0; bits &= bits - 1)
      visit(leaf + lowest_bit(bits));
  }

  /// Of those at the k-th distance, as many count as there are places left, from the lowest id on.
  template <class Pairs>
  THRONG_FUNCTION void break_ties(const Pairs& pairs, Index first,
                                  const LowestValues<Bits, lanes>& squares) {
    const int k = pairs.test.k;
    int places[lanes] = {};
    Id unfilled[lanes];
    for (int lane = 0; lane < lanes; ++lane) {
      for (int rank = 0; rank < k; ++rank)
        places[lane] += squares.values[rank][lane] == limits_[lane] ? 1 : 0;
      unfilled[lane] = ties_below_[lane];
    }
    // Each id plus one, so that the last that counts is its own bound.
    LowestValues<Id, lanes> bounds;
    bounds.fill(k, unfilled);
    for_each_leaf(pairs.partition, [&](Index leaf) {
      for_each_candidate(pairs.partition, leaf, [&](Index row) {
        Bits measured[lanes];
        measure(pairs, first, row, measured);
        const Id bound = pairs.seen.id(row) + 1;
        Id offered[lanes];
        for (int lane = 0; lane < lanes; ++lane)
          offered[lane] = measured[lane] == limits_[lane] ? bound : no_id;
        bounds.insert(k, offered);
      });
      for (int lane = 0; lane < lanes; ++lane)
        ties_below_[lane] = bounds.values[places[lane] - 1][lane];
    });
  }

  Real at_[N][lanes];
  /// A lane sees what is nearer than its limit, and at that very distance the ids below its bound.
  Bits limits_[lanes];
  Id ties_below_[lanes];
  Index candidates_[Traits::candidates];
  TreeWalk<Real> walk_;
  Probe<Real, N> probe_;
  Reach<Real> reach_;
  ViewCones<Real, N, InCones ? lanes : 1> cones_;
  int seers_;
  bool wraps_;
};

/// The longest distance that any seer needs, as the bits of its square.
struct WidestLimit {
  std::uint64_t bits = 0;

  THRONG_FUNCTION void join(const WidestLimit& other) { bits = max(bits, other.bits); }
};

/// Finds that for the seers of a chunk.
template <class Pairs>
struct FindWidestLimit {
  Pairs pairs;

  template <class Traits>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Chunk chunk, WidestLimit& widest) const {
    typename Pairs::template SearchFor<Traits> search;
    for (Index first = chunk.begin; first < chunk.end; first += search.seers()) {
      search.select(pairs, first, chunk.end, ~0U);
      widest.join({bit_cast<std::uint64_t>(static_cast<double>(search.widest()))});
    }
  }
};

}  // namespace throng::detail
