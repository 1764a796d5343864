#pragma once

#include <throng/lattices/sites_around.hpp>
#include <throng/lattices/stencil.hpp>
#include <throng/sequential/detail/any_turn.hpp>
#include <throng/sequential/detail/on_lattice.hpp>

namespace throng {
namespace detail {

template <class A>
using OnLatticeOf = OnLattice<dimensions<decltype(A::pos)>>;

/// A bit for each of the first `size` ids that has `rank` others below it.
THRONG_FUNCTION std::uint32_t bits_of_rank(const Id (&ids)[16], Index size, Index rank) {
  Index below[16] = {};
  for (Index other = 0; other < size; ++other) {
    keep_iterations_apart();
    THRONG_VECTORISE
    for (int i = 0; i < 16; ++i) below[i] += ids[other] < ids[i] ? 1 : 0;
  }
  return bits_where([&](int i) { return below[i] == rank; }) & ((1U << size) - 1);
}

}  // namespace detail

/// The turn of an A on a lattice, among those of its type and of `Others`. It moves by setting its
/// `pos`. It is a Step, and also has what docs/sequential.md lists for every turn: die(),
/// kill(other), give_birth(child), count<B>(range, test), pick<B>(range, test) and so on.
template <class A, class... Others>
class LatticeTurn
    : public detail::AnyTurn<LatticeTurn<A, Others...>, detail::OnLatticeOf<A>, A, Others...> {
  using Base = detail::AnyTurn<LatticeTurn, detail::OnLatticeOf<A>, A, Others...>;
  static constexpr int dims = detail::dimensions<decltype(A::pos)>;
  using Fault = detail::TurnFault;
  friend Base;

 public:
  /// The type of a site, and of an offset between two.
  using Site = Vec<Index, dims>;

  /// Passes make one for each agent.
  using Base::Base;

  /// Calls meet(other) or meet(other, offset) for each other B in a shape
  /// around the agent, its own cell included: row by row, and on each cell by rising id. In place
  /// of the shape, OnSite{site} gives those on one site.
  template <class B = A, class Shape, class Meet>
  THRONG_FUNCTION void for_each(Shape shape, const Meet& meet) {
    // Even a const reference rules out a mirror, since a test could compare addresses with it.
    const detail::SlotsOf<B> all = this->template listed<B, false>();
    for_each_cell(shape, [&](Index cell, [[maybe_unused]] Site offset) {
      for (Index slot = all.lists.first_on(cell); slot != none;
           slot = all.lists.after(slot, cell)) {
        if (this->template is_me<B>(slot)) continue;
        if constexpr (std::is_invocable_v<const Meet&, Agent<B>&>) {
          meet(all.agents(slot));
        } else {
          meet(all.agents(slot), offset);
        }
      }
    });
  }

  /// How many of those pass a test, which must do nothing else.
  template <class B = A, class Shape, class Test = detail::Anything>
  THRONG_FUNCTION Index count(Shape shape, const Test& test = {}) {
    if constexpr (detail::can_mirror<B> && dims == 2 && !detail::is_hexagon<Shape> &&
                  !std::is_same_v<Shape, OnSite<Site>>) {
      detail::Needs<LatticeTurn, detail::Columns<B>>::note();
      if (this->template slots<B>().has_mirror()) {
        settle();
        // A vector may read a little past the last cell of the shape.
        if (suits(shape) && is_inside(shape.reach) && reaches(placed_, shape.reach) &&
            this->where().cell_at(placed_ + Site{shape.reach, shape.reach}) < lattice().cells() - 8)
          return count_in_mirror<B>(shape, test);
      }
    }
    if constexpr (std::is_same_v<A, B>) {
      if (this->where().one_per_cell) {
        // The agent stands in for nobody, which spares a branch that is as good as random.
        const detail::SlotsOf<A> all = this->template slots<A>();
        const Index own = this->turn_.slot;
        Index total = 0;
        for_each_cell(shape, [&](Index cell, Site /*offset*/) {
          const Index slot = detail::slot_or(all.lists.heads(cell), own);
          total += static_cast<Index>(slot != own) &
                   static_cast<Index>(static_cast<bool>(test(all.agents(slot))));
        });
        return total;
      }
    }
    return Base::template count<B>(shape, test);
  }

  /// One of those that pass a test, at random, or null.
  template <class B = A, class Shape, class Test = detail::Anything>
  THRONG_FUNCTION Agent<B>* pick(Shape shape, const Test& test = {}) {
    if (detail::has_vector_lists && is_one_cell(shape)) {
      // Among a few on one cell, vectors find the one of a rank sooner than the list is sorted.
      constexpr Index few = 16;
      alignas(64) Id ids[few] = {};
      Index slots[few], total = 0;
      const detail::SlotsOf<B> all = this->template listed<B>();
      for_each_cell(shape, [&](Index cell, Site /*offset*/) {
        for (Index slot = all.lists.heads(cell); slot != none; slot = all.lists.nodes(slot).next) {
          ids[total & (few - 1)] = all.lists.nodes(slot).id;
          slots[total & (few - 1)] = slot;
          total += !this->template is_me<B>(slot) && test(all.agents(slot)) ? 1 : 0;
        }
      });
      if (total == 0) return nullptr;
      if (total < few) {
        const std::uint32_t bits = detail::bits_of_rank(ids, total, this->one_of(total));
        if (std::has_single_bit(bits)) return &all.agents(slots[detail::lowest_bit(bits)]);
        // The newborn all have the same id.
        this->skip(-1);
      }
    }
    return Base::template pick<B>(shape, test);
  }

  /// A random site in a shape around the agent, other than its own unless there is no other.
  template <class Shape>
  THRONG_FUNCTION Site random_site(Shape shape) {
    settle();
    if (!suits(shape)) return placed_;
    const Index reach = clamp(shape.reach, 0, dims == 2 ? 16384 : 512), side = 2 * reach + 1,
                others = side * side * (dims == 2 ? 1 : side) - 1;
    if (dims == 2 && this->drawn() == 0) this->notes_.habits.walk = reach;
    const auto offset = [&](Index drawn) {
      if constexpr (dims == 2) {
        // Two bits for each of the eight, to spare the division.
        if (reach == 1) return Site{(0x9224 >> 2 * drawn & 3) - 1, (0xA940 >> 2 * drawn & 3) - 1};
      }
      Index place = drawn + (drawn >= others / 2 ? 1 : 0);
      return make_vec<dims>([&](int axis) {
        const Index rest = axis + 1 < dims ? place / side : 0, along = place - rest * side;
        place = rest;
        return along - reach;
      });
    };
    const Index drawn = this->draw_until(others, [&](Index each) {
      const Site to = offset(each);
      const Vec2i span = detail::span_in_row(shape, to, placed_.y);
      return (std::is_same_v<Shape, Moore> || (to.x >= span.x && to.x <= span.y)) &&
             (lattice().is_periodic() || this->where().holds(placed_ + to));
    });
    Site site = drawn == none ? placed_ : placed_ + offset(drawn);
    while (!this->where().holds(site)) [[unlikely]] site = lattice().wrapped(site);
    return site;
  }

  /// Where the agent is now, or the site of the cell whose turn it is.
  THRONG_FUNCTION Site site() {
    settle();
    return placed_;
  }

  /// As the function for_each_site(), around that site.
  template <class Shape, class Visit>
  THRONG_FUNCTION void for_each_site(Shape shape, const Visit& visit) {
    this->notes_.habits.looks_around = true;
    throng::for_each_site(lattice(), site(), shape, visit);
  }

  /// As the function best_site(): the best other site that passes `test`, or else the agent's own.
  template <class Shape, class Score, class Test = detail::Anything>
  THRONG_FUNCTION Site best_site(Shape shape, const Score& score, const Test& test = {}) {
    this->notes_.habits.looks_around = true;
    return throng::best_site(lattice(), site(), shape, *this, score, test);
  }

  /// A random other site that passes `test`, or else the agent's own.
  template <class Shape, class Test>
  THRONG_FUNCTION Site pick_site(Shape shape, const Test& test) {
    const detail::Anything all_alike;
    return best_site(shape, all_alike, test);
  }

  /// Whether a site is on the lattice, and has no agent of any of the pass's populations.
  THRONG_FUNCTION bool is_free(Site site) {
    Base::needs_all_lists();
    settle();
    site = this->where().onto(site);
    if (!this->where().holds(site)) return false;
    if (this->notes_.habits.looks_around) this->notes_.habits.sight = 1;
    if (reaches(site, 0)) return this->is_empty(this->where().cell_at(site));
    this->fail(Fault::beyond_reach);
    return false;
  }

  /// A random free site anywhere, or the agent's own if there is none. It needs unlimited_reach.
  THRONG_FUNCTION Site random_free_site() {
    Base::needs_all_lists();
    settle();
    if (!this->needs_everything()) return placed_;
    Index& vacancies = this->template lists<A>().vacancies();
    const Index cell = this->draw_until(
        lattice().cells(), [&](Index each) { return this->is_empty(each); }, vacancies == 1);
    if (cell == none) vacancies = 1;
    return cell == none ? placed_ : lattice().site(cell);
  }

  /// What the rule's destination() gave.
  THRONG_FUNCTION Site destination() const {
    return this->extra() == none ? start_ : lattice().site(this->extra());
  }

  /// Moves another agent. It needs unlimited_reach.
  template <class B>
  THRONG_FUNCTION void move(Agent<B>& other, Site site) {
    detail::Needs<LatticeTurn, Agent<B>>::note();
    settle();
    const Index slot = this->slot_of(other);
    if (slot == none || !this->needs_everything()) return;
    const Site before = other.pos;
    other.pos = site;
    if (!this->template is_me<B>(slot)) this->template relocate<B>(slot, before);
  }

  /// A field's cell at a site, to read or to change.
  template <class T>
  THRONG_FUNCTION T& cell(const SharedField<T, dims>& field, Site site) {
    const AnyLattice& own = field.grid.lattice();
    site = this->where().onto(site);
    if (own.width() != lattice().width() || own.height() != lattice().height() ||
        (dims == 3 && own.depth() != lattice().depth()))
      return this->template nowhere<T>(Fault::other_lattice);
    if (!this->where().holds(site)) return this->template nowhere<T>(Fault::off_lattice);
    this->notes_.habits.field = field.cells.data();
    this->notes_.habits.field_bytes = sizeof(T);
    return reaches(site, 0) ? field.cells(this->where().cell_at(site))
                            : this->template nowhere<T>(Fault::beyond_reach);
  }

  /// Lets the others see the agent at its `pos`. Every other call does that first, and so does the
  /// end of the turn.
  THRONG_FUNCTION void settle() {
    if (Base::is_of_cell || this->me().pos == placed_) return;
    this->template relocate<A>(this->turn_.slot, placed_);
    if (this->template lists<A>().lives(this->turn_.slot)) placed_ = this->me().pos;
  }

 private:
  THRONG_FUNCTION const LatticeOf<dims>& lattice() const { return this->where().lattice; }

  THRONG_FUNCTION bool is_inside(Index reach) const {
    return detail::margin_of(lattice(), placed_) >= reach;
  }

  /// Whether the shape is one for the lattice's cells. If not, the pass fails.
  template <class Shape>
  THRONG_FUNCTION bool suits(Shape /*shape*/) {
    static_assert(dims == 2 || !detail::is_hexagon<Shape>,
                  "a Hexagon is a shape of two dimensions");
    if (dims == 3 || lattice().is_hexagonal() == detail::is_hexagon<Shape>) [[likely]]
      return true;
    this->fail(Fault::other_shape);
    return false;
  }

  template <class B>
  THRONG_FUNCTION void reflect(Index slot) const {
    const detail::SlotsOf<B>& all = this->template slots<B>();
    if constexpr (detail::can_mirror<B>) {
      if (all.has_mirror() && all.lists.lives(slot))
        all.mirror.store(all.lists.nodes(slot).cell, all.agents(slot), all.lists.nodes(slot).id);
    }
  }

  /// Tests a vector of cells at a time, whether they are taken or not.
  template <class B, class Shape, class Test>
  THRONG_FUNCTION Index count_in_mirror(Shape shape, const Test& test) {
    constexpr int lanes = 8;
    const detail::SlotsOf<B> all = this->template slots<B>();
    const Index reach = shape.reach, width = lattice().width(),
                own = std::is_same_v<A, B> ? this->turn_.slot : none,
                centre = this->where().cell_at(placed_);
    this->notes_.habits.sight = reach;
    if (const std::int64_t later = this->notes_.upcoming; later != none && reach < lanes) {
      all.mirror.for_each_read(centre, test, [&](const auto* column) {
        for (std::int64_t dy = -reach; dy <= reach; ++dy) {
          detail::prefetch_at(column, later + dy * width - reach, sizeof(*column));
          detail::prefetch_at(column, later + dy * width - reach + lanes - 1, sizeof(*column));
        }
      });
    }
    Index counts[lanes] = {};
    for (Index dx = -reach; dx <= reach; dx += lanes) {
      for (Index dy = -reach; dy <= reach; ++dy) {
        detail::keep_iterations_apart();
        const Index first = centre + dy * width + dx, wide = shape.reach_in_row(dy);
        const Index* heads = &all.lists.heads(first);
        THRONG_VECTORISE
        for (int lane = 0; lane < lanes; ++lane) {
          Agent<B> other = all.mirror.load(std::int64_t{first} + lane);
          const bool passes = test(other);
          counts[lane] += (passes & (dx + lane >= -wide) & (dx + lane <= wide) &
                           (heads[lane] != none) & (heads[lane] != own))
                              ? 1
                              : 0;
        }
      }
    }
    return detail::OneLane::sum(0, lanes, [&](Index lane) { return counts[lane]; });
  }

  template <class B, class Shape, class Visit>
  THRONG_FUNCTION void in_any_order(Shape shape, const Visit& visit) {
    const detail::SlotLists lists = this->template listed<B>().lists;
    for_each_cell(shape, [&](Index cell, Site /*offset*/) {
      for (Index slot = lists.heads(cell); slot != none; slot = lists.nodes(slot).next)
        visit(this->template agent<B>(slot), !this->template is_me<B>(slot));
    });
  }

  template <class Shape>
  THRONG_FUNCTION static bool is_one_cell(Shape shape) {
    return shape.reach == 0;
  }
  THRONG_FUNCTION static bool is_one_cell(OnSite<Site> /*range*/) { return true; }

  /// Nobody is beyond the edge.
  template <class Visit>
  THRONG_FUNCTION void for_each_cell(OnSite<Site> range, const Visit& visit) {
    settle();
    const Site seen = this->where().onto(range.site);
    if (!this->where().holds(seen)) return;
    if (!reaches(seen, 0)) return this->fail(Fault::beyond_reach);
    this->notes_.habits.sight = 1;
    visit(this->where().cell_at(seen), detail::offset_between(lattice(), placed_, seen));
  }

  /// Calls visit(cell, offset) for the cells of a shape around the agent, if it reaches them all.
  template <class Shape, class Visit>
  THRONG_FUNCTION void for_each_cell(Shape shape, const Visit& visit) {
    settle();
    const Site centre = placed_;
    this->notes_.habits.sight = shape.reach;
    if (shape.reach == 0) return visit(this->where().cell_at(centre), Site{});
    if (!reaches(centre, shape.reach)) return this->fail(Fault::beyond_reach);
    if (!suits(shape)) return;
    const bool is_whole = is_inside(shape.reach);
    for (detail::RowsAround row(lattice(), centre, shape, is_whole); row.exists(); row.advance()) {
      const Vec2i columns = row.columns_inside();
      if (is_whole) {
        const Index middle = this->where().cell_at(centre + row.offset(0));
        for (Index dx = columns.x; dx <= columns.y; ++dx) visit(middle + dx, row.offset(dx));
      } else {
        for (Index dx = columns.x; dx <= columns.y; ++dx)
          visit(this->where().cell_at(lattice().wrapped(centre + row.offset(dx))), row.offset(dx));
      }
    }
  }

  THRONG_FUNCTION Index distance(Site from, Site to) const {
    return detail::longest_axis(detail::offset_between(lattice(), from, to));
  }

  THRONG_FUNCTION bool reaches(Site site, Index around) const {
    const Index left = this->where().cells - max(around, 0);
    const auto is_within = [&](Index apart) {
      return static_cast<std::uint32_t>(apart) + left <= 2U * left;
    };
    if (left >= 0 && is_within(site.x - start_.x) && is_within(site.y - start_.y) &&
        (dims == 2 || is_within(site[2] - start_[2]))) [[likely]]
      return true;
    return this->where().is_unlimited() || distance(start_, site) <= left ||
           (this->extra() != none && distance(destination(), site) <= left);
  }

  template <class B>
  THRONG_FUNCTION Index admit(B& agent, Index from = none) {
    const Index cell = this->where().cell_of(agent);
    if (cell != none && reaches(agent.pos, 0) &&
        (!this->where().one_per_cell || cell == from || this->is_empty(cell)))
      return cell;
    this->fail(cell == none            ? Fault::off_lattice
               : reaches(agent.pos, 0) ? Fault::crowded
                                       : Fault::beyond_reach);
    return none;
  }

  Site start_ = Base::is_of_cell ? lattice().site(this->turn_.cell) : this->me().pos,
       placed_ = start_;
};

/// The turn of a cell of a field. It is a LatticeTurn whose site() is the cell's, among agents of
/// the types `Others`.
template <class... Others>
using CellTurn = LatticeTurn<detail::CellVisit<2>, Others...>;
/// The same for a Field3.
template <class... Others>
using CellTurn3 = LatticeTurn<detail::CellVisit<3>, Others...>;

namespace detail {
template <class... Agents, int N>
LatticeTurn<Agents...> turn_for(const OnLattice<N>& where);
}  // namespace detail

}  // namespace throng
