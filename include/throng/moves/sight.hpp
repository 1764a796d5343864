#pragma once

#include <throng/agents/statistics.hpp>
#include <throng/conflict/resolver.hpp>
#include <throng/lattices/detail/sites.hpp>
#include <throng/lattices/field.hpp>

namespace throng {
namespace detail {

/// Writes how far each agent sees, within the limit.
template <class Reach>
struct WriteReach {
  Reach reach;
  View<Index> reaches;
  Index most;

  THRONG_FUNCTION void operator()(Index row) const {
    reaches(row) = clamp<Index>(reach(row), 0, most);
  }
};

}  // namespace detail

/// Claims for a Resolver: each agent, by row, wants the cells that Sight::rank() found, best first.
template <int N>
class CellWishesOf {
 public:
  /// The lattice of the cells.
  LatticeOf<N> lattice;

  /// The agents of this MPI rank.
  Index claimants() const { return static_cast<Index>(ids_.size()); }
  /// The cells of the lattice.
  Index resources() const { return lattice.cells(); }
  /// The id of the agent in a row.
  THRONG_FUNCTION Id id(Index row) const { return ids_(row); }

  /// Its k-th cell, from 0; `none` ends the list.
  THRONG_FUNCTION Index choice(Index row, Index k) const { return lists_(starts_(row) + k); }

 private:
  friend class Sight;
  CellWishesOf(const LatticeOf<N>& cells, const View<const Id>& ids,
               const View<const Index>& starts, const View<const Index>& lists)
      : lattice(cells), ids_(ids), starts_(starts), lists_(lists) {}

  View<const Id> ids_;
  /// Each list ends with `none`.
  View<const Index> starts_, lists_;
};

/// Those on a Lattice.
using CellWishes = CellWishesOf<2>;

extern template std::optional<detail::Slots> Resolver::fill_slots(Plan, RandomStream,
                                                                  const CellWishes&, Outcome&);

/// The grant that moves each winner, by row, to its cell.
template <class A>
struct MoveToCell {
  /// The rows that were ranked.
  Rows<A> agents;
  /// The lattice of the cells.
  LatticeOf<detail::dimensions<decltype(A::pos)>> lattice;

  /// Sets the `pos` of the agent in `row` to the cell's site.
  THRONG_FUNCTION void operator()(Index row, Index cell) const {
    A agent = agents[row];
    agent.pos = lattice.site(cell);
    agents.set(row, agent);
  }
};

/// Ranks the cells that agents on a lattice can see.
class Sight {
 public:
  /// Whether agents see along the axes, or all of a square, a cube or a hexagon.
  enum class Shape { axes, square };

  /// No agent sees further than `reach`: at most 63 along the axes, or 7 in a square.
  Sight(const Executor& executor, const AnyLattice& lattice, Shape shape, Index reach);

  /// Lists for each agent the other cells within `reach`, a field or a functor of the agent, whose
  /// appeal is not negative: the most appealing first, then the nearest, then at random. Reorders
  /// the agents, so take their rows() afterwards. The result is valid as long as those are.
  template <class A, class Reach, int N>
  CellWishesOf<N> rank(Population<A>& agents, const Reach& reach, const Field<float, N>& appeal) {
    detail::check_site_types<N, A>();
    agents.migrate();
    check(agents.store(), appeal.lattice(), "Sight::rank");
    return rank_checked(agents, reach, appeal);
  }

  /// The result of resolver.resolve(rank(...), MoveToCell{...}). With Method::automatic, it takes a
  /// much shorter way there.
  template <class A, class Reach, int N>
  Outcome move(Population<A>& agents, const Reach& reach, const Field<float, N>& appeal,
               Resolver& resolver) {
    detail::check_site_types<N, A>();
    agents.migrate();
    Way way = Way::ranking;
    if constexpr (N == 2) way = way_to_move(agents.store(), appeal, resolver);
    check(agents.store(), appeal.lattice(), way != Way::ranking ? "Sight::move" : "Sight::rank");
    if constexpr (N == 2) {
      if (way != Way::ranking) {
        keep_rough_order(agents.store());
        note_reaches(agents, reach);
        if (way == Way::contest) return contest_cells(agents.store(), appeal, resolver);
        if (const auto outcome = offer_cells(agents.store(), appeal, resolver)) return *outcome;
      }
    }
    const CellWishesOf<N> wishes = rank_checked(agents, reach, appeal);
    return resolver.resolve(wishes, MoveToCell<A>{agents.rows(), appeal.lattice()});
  }

  /// Moves each agent to the most appealing cell within `reach`, its own included; of those to the
  /// nearest, then to one at random. Any number may end up on one cell. Agents that stand on the
  /// same cell and see as far go the same way.
  template <class A, class Reach, int N>
  void move_sharing(Population<A>& agents, const Reach& reach, const Field<float, N>& appeal) {
    detail::check_site_types<N, A>();
    agents.migrate();
    check(agents.store(), appeal.lattice(), "Sight::move_sharing");
    keep_rough_order(agents.store());
    note_reaches(agents, reach);
    appeal.share();
    const RandomStream luck = agents.simulation().next_stream();
    has_squares() ? go_to_best_cells(agents.store(), appeal.view(), luck)
                  : go_plainly(agents.store(), appeal.view(), luck);
    agents.migrate();
  }

 private:
  enum class Way { ranking, offers, contest };

  template <class A, class Reach, int N>
  CellWishesOf<N> rank_checked(Population<A>& agents, const Reach& reach,
                               const Field<float, N>& appeal) {
    bring_neighbours_together(agents.store());
    note_reaches(agents, reach);
    const RandomStream stream = agents.simulation().next_stream();
    if constexpr (N == 2) {
      if (has_squares()) return rank_cells(agents.store(), appeal, stream);
    }
    appeal.share();
    rank_plainly(agents.store(), appeal.view(), stream);
    return {appeal.lattice(), agents.store().ids(agents.store().front()), starts_.view(),
            lists_.view()};
  }

  template <class A, class Reach>
  void note_reaches(const Population<A>& agents, const Reach& reach) {
    reaches_.resize_with_headroom(agents.store().size());
    auto value = detail::reader(agents, reach);
    detail::for_each(reaches_.executor(), "throng::sight::reach", agents.store().size(),
                     detail::WriteReach<decltype(value)>{value, reaches_.view(), reach_});
  }

  /// Only squares have the forms that work on vectors.
  bool has_squares() const { return lattice_.dimensions() == 2 && !lattice_.is_hexagonal(); }
  Lattice plane() const { return Lattice(lattice_); }
  template <class Work>
  void with_plain_sight(const detail::ColumnStore& agents, const View<const float>& appeal,
                        RandomStream stream, const Work& work) const;
  void rank_plainly(const detail::ColumnStore& agents, const View<const float>& appeal,
                    RandomStream stream);
  void go_plainly(detail::ColumnStore& agents, const View<const float>& appeal, RandomStream luck);
  void make_room_for_lists(const detail::ColumnStore& agents, std::int64_t cells);

  /// The cells with their margin.
  std::int64_t seer_words() const;
  void check(const detail::ColumnStore& agents, const AnyLattice& of_appeal,
             const char* pass) const;
  void bring_neighbours_together(detail::ColumnStore& agents);
  CellWishes rank_cells(const detail::ColumnStore& agents, const Field<float>& appeal,
                        RandomStream stream);
  /// The fastest that is possible.
  Way way_to_move(const detail::ColumnStore& agents, const Field<float>& appeal,
                  const Resolver& resolver) const;
  void keep_rough_order(detail::ColumnStore& agents);
  /// The streams that rank() and resolve() would take.
  std::pair<RandomStream, IdShuffle> draw_lots(const detail::ColumnStore& agents,
                                               const Resolver& resolver) const;

  void go_to_best_cells(detail::ColumnStore& agents, const View<const float>& appeal,
                        RandomStream luck);
  Outcome contest_cells(detail::ColumnStore& agents, const Field<float>& appeal,
                        const Resolver& resolver);
  /// Empty, and nothing has changed, if agents share a cell.
  std::optional<Outcome> offer_cells(detail::ColumnStore& agents, const Field<float>& appeal,
                                     const Resolver& resolver);

  AnyLattice lattice_;
  Shape shape_;
  Index reach_;
  /// The offsets, packed, by rising reach; and how many each reach takes in.
  Array<Index> offsets_, counts_;
  /// For each offset in the square around a cell, its place among those.
  Array<Index> places_;
  /// For every 32 offsets, a bit for each that leads from a cell to one that can be chosen.
  std::vector<Field<std::uint32_t>> open_;
  Array<Index> reaches_, starts_, chunk_starts_, lists_;
  Array<std::int64_t> seers_;
  Array<std::uint64_t> offers_;
  Array<std::uint8_t> best_places_;
  std::int64_t moves_ = 0;
  detail::KeyIndex order_;
};

}  // namespace throng
