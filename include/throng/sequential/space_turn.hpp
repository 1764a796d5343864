#pragma once

#include <throng/sequential/detail/any_turn.hpp>
#include <throng/sequential/detail/in_space.hpp>

namespace throng {

/// The turn of an A in continuous space, among those of its type and of `Others`. It moves by
/// setting its `pos`. It is a Step, and also has what docs/sequential.md lists for every turn:
/// die(), kill(other), give_birth(child), count<B>(range, test), pick<B>(range, test) and so on.
template <class A, class... Others>
class SpaceTurn : public detail::AnyTurn<SpaceTurn<A, Others...>, detail::InSpace<decltype(A::pos)>,
                                         A, Others...> {
  using V = decltype(A::pos);
  using Real = detail::ScalarOf<V>;
  using Base = detail::AnyTurn<SpaceTurn, detail::InSpace<V>, A, Others...>;
  using Fault = detail::TurnFault;
  friend Base;

 public:
  /// Passes make one for each agent.
  using Base::Base;

  /// Calls meet(other) or meet(other, offset) for each other B in a Sphere around the agent, or
  /// OnPatch, by rising id. Children that `meet` gives birth to are not met. The reach must take in
  /// all of the range.
  template <class B = A, class Range, class Meet>
  THRONG_FUNCTION void for_each(const Range& range, const Meet& meet) {
    settle();
    const V centre = placed_;
    Real radius;
    const auto is_near = region_of(range, radius);
    if (!admits(is_near, radius)) return;
    const detail::SlotsOf<B> all = this->template listed<B, detail::OnlyReads<Meet>>();
    const std::uint64_t unborn = this->template unborn<B>();
    Found found;
    // It is set only if a second batch follows.
    Passed passed;
    do {
      found.start(unborn);
      if (all.has_mirror()) {
        list_from_mirror(all, is_near, found);
      } else {
        list_from_cells(all, is_near, radius, passed, found);
      }
      for (int i = 0; i < found.size; ++i) {
        const Index slot = found.slots[i];
        if (!all.lists.lives(slot) || this->template is_me<B>(slot)) continue;
        if constexpr (std::is_invocable_v<const Meet&, Agent<B>&>) {
          meet(all.agents(slot));
        } else {
          meet(all.agents(slot), this->where().offset(centre, all.agents(slot).pos));
        }
      }
    } while (found.end != unborn);
  }

  /// Moves another agent. It needs an unlimited reach.
  template <class B>
  THRONG_FUNCTION void move(Agent<B>& other, V pos) {
    detail::Needs<SpaceTurn, Agent<B>>::note();
    const Index slot = this->slot_of(other);
    if (slot == none || !this->needs_everything()) return;
    const V before = other.pos;
    other.pos = pos;
    if (!this->template is_me<B>(slot)) this->template relocate<B>(slot, before);
  }

  /// The cell of a field under a position, to read or to change. The reach must take in one cell's
  /// width more than that position.
  template <class T, int N>
  THRONG_FUNCTION T& cell(const SharedField<T, N>& field, V pos) {
    pos = wrap(pos, this->where().periods);
    const Index cell = field.grid.cell_at(pos);
    if (cell == none) return this->template nowhere<T>(Fault::off_lattice);
    if (!fits(field.grid)) return this->template nowhere<T>(Fault::other_lattice);
    return reaches(pos, field.grid.cell_size()) ? field.cells(cell)
                                                : this->template nowhere<T>(Fault::beyond_reach);
  }

  /// The same by its site on the field's lattice. The reach must take in the middle of that cell.
  template <class T, int N, std::same_as<Vec<Index, N>> Site>
  THRONG_FUNCTION T& cell(const SharedField<T, N>& field, Site site) {
    if (!fits(field.grid)) return this->template nowhere<T>(Fault::other_lattice);
    const Index cell = field.grid.cell_at(field.grid.centre_at(site));
    if (cell == none) return this->template nowhere<T>(Fault::off_lattice);
    return reaches(middle_of(field.grid, cell), 0) ? field.cells(cell)
                                                   : this->template nowhere<T>(Fault::beyond_reach);
  }

  /// Lets the others see the agent at its `pos`. Every other call does that first, and so does the
  /// end of the turn.
  THRONG_FUNCTION void settle() {
    if (this->me().pos == placed_) return;
    this->template relocate<A>(this->turn_.slot, placed_);
    if (this->template lists<A>().lives(this->turn_.slot)) placed_ = this->me().pos;
  }

 private:
  template <class B, class Range, class Visit>
  THRONG_FUNCTION void in_any_order(const Range& range, const Visit& visit) {
    settle();
    Real radius;
    const auto is_near = region_of(range, radius);
    if (!admits(is_near, radius)) return;
    const detail::SlotsOf<B> all = this->template listed<B>();
    if (all.has_mirror()) {
      Found found;
      list_from_mirror(all, is_near, found);
      for (int i = 0; i < found.size; ++i)
        visit(all.agents(found.slots[i]), !this->template is_me<B>(found.slots[i]));
      return;
    }
    for_each_cell(is_near.centre, radius, [&](Index cell, Index /*number*/) {
      for (Index slot = all.lists.heads(cell); slot != none; slot = all.lists.nodes(slot).next)
        visit(all.agents(slot), is_near(all.agents(slot).pos) & !this->template is_me<B>(slot));
    });
  }

  /// Those in range whose keys are from `begin` up to `end`, as many as fit.
  struct Found {
    static constexpr int most = 128;
    std::uint64_t keys[most], begin, end = 0;
#ifdef THRONG_DETAIL_DEVICE_PASS
    Index slots[most];
#else
    Index slots[detail::InSpace<V>::most_mirrored + 16];
#endif
    int size;

    THRONG_FUNCTION void start(std::uint64_t limit) {
      begin = end;
      end = limit;
      size = 0;
    }

    THRONG_FUNCTION void offer(const detail::SlotLists& lists, Index slot, std::uint64_t key,
                               bool is_near) {
#ifdef THRONG_DETAIL_DEVICE_PASS
      if (!is_near) return;
#endif
      keys[size] = key;
      slots[size] = slot;
      size += is_near ? 1 : 0;
      if (size < most) return;
      sort();
      size /= 2;
      end = lists.key_of(slots[size]);
      for (int i = 0; i < size; ++i) keys[i] = lists.key_of(slots[i]);
    }

    /// By counting, which has no branches and vectorises.
    THRONG_FUNCTION void sort() {
      Index sorted[most];
      for (int i = 0; i < size; ++i) {
        std::int64_t rank = 0;
        for (int j = 0; j < size; ++j) rank += keys[j] < keys[i] ? 1 : 0;
        sorted[rank] = slots[i];
      }
      for (int i = 0; i < size; ++i) slots[i] = sorted[i];
    }
  };

  /// Whether a position is within a radius: the length of offset(), without a branch.
  struct Ball {
    V centre, laps;
    Real limit;

    THRONG_FUNCTION bool operator()(const V& pos) const {
      const V gap = make_vec<detail::dimensions<V>>([&](int axis) {
        const Real apart = math::abs(pos[axis] - centre[axis]);
        return min(apart, laps[axis] - apart);
      });
      return dot(gap, gap) < limit;
    }
  };

  /// Whether a position is on one cell of a map.
  struct Patch {
    V centre;
    const MapGrid& grid;
    Index cell;

    THRONG_FUNCTION bool operator()(const V& pos) const { return grid.cell_at(pos) == cell; }
  };

  /// Both also give how far the range goes from the centre along an axis.
  template <class T>
  THRONG_FUNCTION Ball region_of(Sphere<T> range, Real& radius) const {
    radius = static_cast<Real>(range.radius);
    return ball(placed_, radius);
  }
  THRONG_FUNCTION Ball region_of(const detail::SphereAt<V>& range, Real& radius) const {
    return ball(range.centre, radius = range.radius);
  }
  THRONG_FUNCTION Patch region_of(const OnPatch<V>& range, Real& radius) const {
    const Index cell = range.grid.cell_at(wrap(range.pos, this->where().periods));
    radius = static_cast<Real>(range.grid.cell_size() *
                               (range.grid.lattice().is_hexagonal() ? 0.58 : 0.5));
    return {middle_of(range.grid, max(cell, 0)), range.grid, cell};
  }

  /// Whether a look can go ahead.
  THRONG_FUNCTION bool admits(const Ball& region, Real radius) {
    if (reaches(region.centre, radius)) return true;
    this->fail(Fault::beyond_reach);
    return false;
  }
  THRONG_FUNCTION bool admits(const Patch& region, Real& radius) {
    if (region.cell == none) return false;
    const bool is_whole = fits(region.grid), is_reached = reaches(region.centre, radius);
    if (!is_whole || !is_reached) this->fail(is_whole ? Fault::beyond_reach : Fault::other_lattice);
    // The middle has been rounded.
    radius += static_cast<Real>(epsilon) * max(region.centre.x, region.centre.y);
    return is_whole && is_reached;
  }

  template <int N>
  THRONG_FUNCTION bool fits(const MapGridOf<N>& grid) const {
    if (!grid.lattice().is_periodic()) return true;
    if constexpr (N == 2) {
      // The height of hexagons is no number that a period could have exactly.
      if (!grid.lattice().is_hexagonal())
        return grid.extent() == this->where().flat(this->where().periods);
    }
    return make_vec<N>([&](int axis) { return static_cast<Real>(grid.extent()[axis]); }) ==
           this->where().periods;
  }

  template <int N>
  THRONG_FUNCTION static V middle_of(const MapGridOf<N>& grid, Index cell) {
    const Vec<double, N> centre = grid.centre_at(grid.lattice().site(cell));
    return make_vec<N>([&](int axis) { return static_cast<Real>(centre[axis]); });
  }

  template <class B>
  THRONG_FUNCTION void reflect(Index slot) const {
    const detail::SlotsOf<B>& all = this->template slots<B>();
    if constexpr (detail::can_mirror<B>) {
      if (!all.has_mirror()) return;
      B after = all.mirror.load(slot), before;
      detail::note_before(before, after);
      after.pos = all.lists.lives(slot)
                      ? all.agents(slot).pos
                      : splat<detail::dimensions<V>>(Real{detail::not_a_number<Real>});
      all.mirror.update(slot, before, after);
    }
  }

  /// Slots go by id, and all who are in range fit one batch.
  template <class B, class Region>
  THRONG_FUNCTION void list_from_mirror(const detail::SlotsOf<B>& all, const Region& is_near,
                                        Found& found) const {
    detail::Needs<SpaceTurn, detail::Columns<B>>::note();
    const Index size = all.lists.first_born + all.lists.births();
    int listed = 0;
    for (Index first = 0; first < size; first += 16) {
      detail::keep_iterations_apart();
      const std::uint32_t bits = detail::bits_where(
          [&](int i) { return is_near(all.mirror.load(std::int64_t{first} + i).pos); });
      listed += detail::list_bits(bits & ((1U << min(size - first, 16)) - 1), first,
                                  found.slots + listed);
    }
    found.size = listed;
  }

  /// For each of the usual cells, the last slot that an earlier batch has passed.
  using Passed = Index[9];

  /// In a crowd, the batches after the first need lists that are in order.
  template <class B, class Region>
  THRONG_FUNCTION void list_from_cells(const detail::SlotsOf<B>& all, const Region& is_near,
                                       Real radius, Passed& passed, Found& found) {
    for_each_cell(is_near.centre, radius, [&](Index cell, Index number) {
      const bool is_usual = number < static_cast<Index>(std::extent_v<Passed>);
      Index slot = found.begin == 0                     ? all.lists.heads(cell)
                   : is_usual && passed[number] != none ? all.lists.after(passed[number], cell)
                                                        : all.lists.first_on(cell);
      for (; slot != none; slot = all.lists.nodes(slot).next) {
        const std::uint64_t key = all.lists.key_of(slot);
        if (key < found.begin) {
          if (is_usual) passed[number] = slot;
        } else if (key < found.end) {
          found.offer(all.lists, slot, key, is_near(all.agents(slot).pos));
        } else if (found.begin > 0) {
          break;
        }
      }
    });
    found.sort();
    if (found.begin > 0 || found.end == this->template unborn<B>()) return;
    for (Index& slot : passed) slot = none;
  }

  THRONG_FUNCTION Ball ball(const V& centre, Real radius) const {
    const V& periods = this->where().periods;
    const V laps = make_vec<detail::dimensions<V>>(
        [&](int axis) { return periods[axis] > 0 ? periods[axis] : detail::infinity<Real>; });
    return {centre, laps, radius * math::abs(radius)};
  }

  /// Calls visit(cell, number) for the cells around a point, which it numbers from 0.
  template <class Visit>
  THRONG_FUNCTION void for_each_cell(const V& centre, Real radius, const Visit& visit) {
    const detail::InSpace<V> where = this->where();
    this->notes_.habits.sight = 1;
    Vec2i first, count;
    for (int axis = 0; axis < 2; ++axis) {
      const double at = where.grid.project(centre)[axis],
                   wide = radius * (1 + 4 * epsilon) +
                          2 * epsilon * where.grid.project(where.periods)[axis];
      const double low = where.grid.unfolded(at - wide, axis),
                   cells = where.grid.unfolded(at + wide, axis) - low + 1;
      const bool is_all = !(cells < where.grid.counts[axis]);
      first[axis] = is_all ? 0 : where.grid.folded(low, axis);
      count[axis] = is_all ? where.grid.counts[axis] : static_cast<Index>(cells);
    }
    for (Index row = 0; row < count.y; ++row) {
      for (Index column = 0; column < count.x; ++column) {
        Vec2i site = first + Vec2i{column, row};
        for (int axis = 0; axis < 2; ++axis)
          site[axis] -= site[axis] >= where.grid.counts[axis] ? where.grid.counts[axis] : 0;
        if (!owns(site)) return this->fail(Fault::beyond_reach);
        visit(site.y * where.grid.counts.x + site.x, row * count.x + column);
      }
    }
  }

  /// The last word on a reach, whatever the rounding.
  THRONG_FUNCTION bool owns(Vec2i site) const {
    const detail::FoldedCells& grid = this->where().grid;
    return this->where().is_unlimited() ||
           (grid.are_adjacent(site.x, home_.x, 0) && grid.are_adjacent(site.y, home_.y, 1));
  }

  /// With some allowance for the rounding of a move.
  THRONG_FUNCTION bool reaches(const V& pos, double around) const {
    const auto& where = this->where();
    const V offset = where.offset(start_, pos);
    for (int axis = 0; axis < detail::dimensions<V> && !where.is_unlimited(); ++axis) {
      const double allowed = where.distance * (1 + 1e-4) +
                             2 * epsilon * (math::abs(start_[axis]) + where.periods[axis]);
      if (!(math::abs(offset[axis]) + around <= allowed)) return false;
    }
    return owns(where.site_of(pos));
  }

  template <class B>
  THRONG_FUNCTION Index admit(B& agent, Index /*from*/ = none) {
    const Index cell = this->where().cell_of(agent);
    if (cell != none && reaches(agent.pos, 0)) return cell;
    this->fail(cell == none ? Fault::not_finite : Fault::beyond_reach);
    return none;
  }

  static constexpr double epsilon = std::numeric_limits<Real>::epsilon();
  V start_ = this->me().pos, placed_ = start_;
  Vec2i home_ = this->where().site_of(start_);
};

namespace detail {
template <class... Agents, class V>
SpaceTurn<Agents...> turn_for(const InSpace<V>& where);
}  // namespace detail

}  // namespace throng
