// Populations on a Canvas, seen along their third axis.
#pragma once

#include <throng/agents/statistics.hpp>
#include <throng/io/canvas.hpp>
#include <throng/lattices/detail/sites.hpp>
#include <throng/lattices/field.hpp>
#include <throng/networks/dynamic_graph.hpp>

namespace throng {
namespace detail {

template <class A>
concept IsDrawable = (dimensions<decltype(A::pos)> > 0);
template <class A>
concept HasColour = requires(const A agent) {
  agent.colour();
};
template <class A>
concept HasHeading = (dimensions<decltype(A::v)> > 0);

template <class V>
THRONG_FUNCTION Vec2f on_paper(const V& vector) {
  return {static_cast<float>(vector.x), dimensions<V> > 1 ? static_cast<float>(vector[1]) : 0};
}

/// As its public namesake. Coordinates count as floats.
Window window_of(const ColumnStore& agents);

/// The dot for the agent in a row.
template <class A>
struct MarkOfAgent {
  Rows<const A> agents;
  float width;
  Index layer;
  Backdrop backdrop;
  /// For agents with neither a colour nor a heading.
  Colour plain = {115, 204, 255};

  THRONG_FUNCTION Mark operator()(Index row) const {
    const Agent<A> me = agents[row];
    Vec2f at = on_paper(me.pos) + splat<2>(HasPosition<A> ? 0 : 0.5F);
    bool is_shown = true;
    if constexpr (HasSite<A>) at = on_paper(backdrop.plane.centre_at(Vec2i{me.pos.x, me.pos.y}));
    if constexpr (HasSiteIn<A, 3>) {
      is_shown = backdrop.layer == none || me.pos.z == backdrop.layer;
    } else if constexpr (dimensions<decltype(A::pos)> > 2) {
      is_shown = !(me.pos.z < backdrop.low || me.pos.z >= backdrop.high);
    }
    Colour colour = plain;
    if constexpr (HasColour<A>) {
      colour = me.colour();
    } else if constexpr (HasHeading<A>) {
      colour = colour_of_heading(on_paper(me.v));
    }
    return {at, at, colour, width, 1, is_shown ? layer : 0};
  }
};

/// The line for one half of a link, if it is the half that stands for the whole.
template <class A>
struct MarkOfLink {
  MarkOfAgent<A> ends;
  LinkLists lists;
  bool directed;
  Colour colour;

  THRONG_FUNCTION Mark operator()(Index place) const {
    const Index from = lists.list_of(place), to = lists.links(place).other;
    if (directed ? from >= lists.vertices() : from > to) return {{}, {}, {}, 0, 1, 0};
    const Mark one = ends(lists.rows(from)), other = ends(lists.rows(to));
    return {one.from, other.from, colour, 0, 1, max(one.layer, other.layer)};
  }
};

/// Spread evenly, so many dots of this width would cover a seventh of the window.
float dot_width(const Window& window, std::int64_t dots);

/// For a model's default picture, in which each layer has a colour of its own.
template <class A>
void draw_population(Canvas& canvas, const PopulationCore& agents, float width, Index layer) {
  THRONG_DETAIL_CHECK_OPTIONAL(A, colour, HasColour<A>, "Colour colour() const", )
  MarkOfAgent<A> mark{static_cast<const Population<A>&>(agents).rows(), width, layer,
                      canvas.backdrop()};
  if (layer > 1) mark.plain = layer == 2 ? Colour{255, 105, 85} : colour_of_group(layer);
  canvas.marks(agents.store().size(), mark);
}

/// The colour that a cell gives itself.
template <class T>
struct OwnColourOfCell {
  View<const T> cells;
  THRONG_FUNCTION Colour operator()(Index cell) const { return cells(cell).colour(); }
};

/// An enum has a colour for each value. Other numbers go from dark to bright.
void draw_numbers(Canvas& canvas, const UntypedArray& cells, const Placement& grid, bool is_enum);

template <class T, int N>
void draw_field(Canvas& canvas, const Field<T, N>& cells, const Placement& grid) {
  if constexpr (HasColour<T>) {
    canvas.draw_cells(grid, OwnColourOfCell<T>{cells.view()});
  } else {
    draw_numbers(canvas, FieldAccess::cells(cells), grid, std::is_enum_v<T>);
  }
}

}  // namespace detail

/// The smallest window that holds the x and y of all agents, with a margin.
template <class A>
Window window_of(const Population<A>& agents) {
  static_assert(detail::IsDrawable<A>, "agents in a picture need a field `pos`, a Vec");
  agents.migrate();
  return detail::window_of(agents.store());
}

/// The cells of a field of numbers, of enums, or of structs with a colour(). Call it first.
template <class T, int N>
void draw_field(Canvas& canvas, const Field<T, N>& cells) {
  detail::draw_field(canvas, cells, detail::FieldAccess::placement(cells));
}

/// Dots `width` wide in the world's units. An agent's colour is its `Colour colour() const` if it
/// has one, else that of its heading `v`.
template <class A>
void draw_agents(Canvas& canvas, const Population<A>& agents, float width, Index layer = 1) {
  THRONG_DETAIL_CHECK_OPTIONAL(A, colour, detail::HasColour<A>, "Colour colour() const", )
  canvas.marks(agents.rows().size(),
               detail::MarkOfAgent<A>{agents.rows(), width, layer, canvas.backdrop()});
}

/// A thin line for each link between the agents. Draw those on a higher layer.
template <class A>
void draw_links(Canvas& canvas, const Population<A>& agents, const DynamicGraph& graph,
                Colour colour = {70, 80, 104}, Index layer = 1) {
  static_assert(detail::IsDrawable<A>, "agents in a picture need a field `pos`, a Vec");
  graph.check_agents(agents.store());
  const detail::LinkLists lists = graph.store().lists();
  canvas.marks(static_cast<Index>(lists.links.size()),
               detail::MarkOfLink<A>{{agents.rows(), 0, layer, canvas.backdrop()},
                                     lists,
                                     graph.store().is_directed(),
                                     colour});
}

}  // namespace throng
