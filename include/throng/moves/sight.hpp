#pragma once

#include <throng/agents/statistics.hpp>
#include <throng/conflict/resolver.hpp>
#include <throng/space/detail/sites.hpp>
#include <throng/space/field.hpp>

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
class CellWishes {
 public:
  /// The lattice of the cells.
  Lattice lattice;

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
  CellWishes(const Lattice& cells, const View<const Id>& ids, const View<const Index>& starts,
             const View<const Index>& lists)
      : lattice(cells), ids_(ids), starts_(starts), lists_(lists) {}

  View<const Id> ids_;
  /// Each list ends with `none`.
  View<const Index> starts_, lists_;
};

extern template std::optional<detail::Slots> Resolver::fill_slots(Plan, RandomStream,
                                                                  const CellWishes&, Outcome&);

/// The grant that moves each winner, by row, to its cell.
template <class A>
struct MoveToCell {
  /// The rows that were ranked.
  Rows<A> agents;
  /// The lattice of the cells.
  Lattice lattice;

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
  /// Whether agents see along the two axes, or all of a square.
  enum class Shape { axes, square };

  /// No agent sees further than `reach`: at most 63 along the axes, or 7 in a square.
  Sight(const Executor& executor, const Lattice& lattice, Shape shape, Index reach);

  /// Lists for each agent the other cells within `reach`, a field or a functor of the agent, whose
  /// appeal is not negative: the most appealing first, then the nearest, then at random. Reorders
  /// the agents, so take their rows() afterwards. The result is valid as long as those are.
  template <class A, class Reach>
  CellWishes rank(Population<A>& agents, const Reach& reach, const Field<float>& appeal) {
    static_assert(detail::HasSite<A>, "agents on a lattice need a field `Vec2i pos`");
    agents.migrate();
    check(agents.store(), appeal, "Sight::rank");
    return rank_checked(agents, reach, appeal);
  }

  /// The result of resolver.resolve(rank(...), MoveToCell{...}). With Method::automatic, it takes a
  /// much shorter way there if the lattice is crowded and no agents share a cell.
  template <class A, class Reach>
  Outcome move(Population<A>& agents, const Reach& reach, const Field<float>& appeal,
               Resolver& resolver) {
    static_assert(detail::HasSite<A>, "agents on a lattice need a field `Vec2i pos`");
    agents.migrate();
    const bool crowded = suits_offers(agents.store(), appeal, resolver);
    check(agents.store(), appeal, crowded ? "Sight::move" : "Sight::rank");
    if (crowded) {
      prepare_offers(agents.store());
      note_reaches(agents, reach);
      if (const auto outcome = offer_cells(agents.store(), appeal, resolver)) return *outcome;
    }
    const CellWishes wishes = rank_checked(agents, reach, appeal);
    return resolver.resolve(wishes, MoveToCell<A>{agents.rows(), lattice_});
  }

 private:
  template <class A, class Reach>
  CellWishes rank_checked(Population<A>& agents, const Reach& reach, const Field<float>& appeal) {
    bring_neighbours_together(agents.store());
    note_reaches(agents, reach);
    return rank_cells(agents.store(), appeal, agents.simulation().next_stream());
  }

  template <class A, class Reach>
  void note_reaches(const Population<A>& agents, const Reach& reach) {
    reaches_.resize_with_headroom(agents.store().size());
    auto value = detail::reader(agents, reach);
    detail::for_each(reaches_.executor(), "throng::sight::reach", agents.store().size(),
                     detail::WriteReach<decltype(value)>{value, reaches_.view(), reach_});
  }

  /// The cells with their margin.
  std::int64_t seer_words() const;
  void check(const detail::ColumnStore& agents, const Field<float>& appeal, const char* pass) const;
  void bring_neighbours_together(detail::ColumnStore& agents);
  CellWishes rank_cells(const detail::ColumnStore& agents, const Field<float>& appeal,
                        RandomStream stream);
  /// Returns whether it is possible, and faster, for cells to offer themselves to agents.
  bool suits_offers(const detail::ColumnStore& agents, const Field<float>& appeal,
                    const Resolver& resolver) const;
  void prepare_offers(detail::ColumnStore& agents);
  /// Empty, and nothing has changed, if agents share a cell.
  std::optional<Outcome> offer_cells(detail::ColumnStore& agents, const Field<float>& appeal,
                                     const Resolver& resolver);

  Lattice lattice_;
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
  std::int64_t rounds_of_offers_ = 0;
  detail::KeyIndex order_;
};

}  // namespace throng
