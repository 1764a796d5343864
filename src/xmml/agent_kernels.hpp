#pragma once

#include <throng/agents/statistics.hpp>
#include <throng/xmml/agents.hpp>

#include "agents/any_number.hpp"

namespace throng::detail {

/// An agent's number if it is in one state, and else `otherwise`.
struct NumberInState {
  AnyNumber states, numbers;
  double state, otherwise;
  THRONG_FUNCTION double operator()(Index row) const {
    return states(row) == state ? numbers(row) : otherwise;
  }
};

/// Counts the agents whose number has one value.
struct CountEqual {
  NumberInState value;
  double wanted;
  THRONG_FUNCTION void operator()(Index row, Tally<Index>& count) const {
    count.value += value(row) == wanted ? 1 : 0;
  }
};

/// Gives no_id to the agents in one state.
struct DoomState {
  AnyNumber states;
  double state;
  THRONG_FUNCTION void operator()(Index row) const {
    if (states(row) == state) states.block.at<Id>(0, row) = no_id;
  }
};

/// Moves each agent's arrays to the slot of its row. Newborns have no slot yet.
struct PackArrays {
  ColumnBlock agents;
  int slots;
  View<const std::uint64_t> from, standard;
  View<std::uint64_t> to;

  THRONG_FUNCTION void operator()(Index row) const {
    const auto words = static_cast<std::int64_t>(standard.size());
    const Index slot = agents.at<Index>(slots, row);
    for (std::int64_t i = 0; i < words; ++i)
      to(row * words + i) = slot == none ? standard(i) : from(slot * words + i);
    agents.at<Index>(slots, row) = row;
  }
};

/// Adds up the hashes of agents' arrays.
struct HashArrays {
  ColumnBlock agents;
  int slots;
  View<const std::uint64_t> arrays;
  std::int64_t words;

  THRONG_FUNCTION void operator()(Index row, Tally<std::uint64_t>& total) const {
    std::uint64_t hash = hash_with(1, agents.at<Id>(0, row));
    for (std::int64_t i = 0; i < words; ++i)
      hash = hash_with(hash, arrays(agents.at<Index>(slots, row) * words + i));
    total.value += hash;
  }
};

/// The words of another array.
struct CopyWord {
  View<const std::uint64_t> from;
  THRONG_FUNCTION std::uint64_t operator()(Index i) const { return from(i); }
};

/// One 32-bit column, in the order of `rows`.
struct WordOfRow {
  ColumnBlock agents;
  int offset;
  /// If it is empty, the rows in turn.
  View<const Index> rows;
  THRONG_FUNCTION Index operator()(Index i) const {
    return agents.at<Index>(offset, rows.data() == nullptr ? i : rows(i));
  }
};

/// Gives each agent the first of the ids that it will generate.
struct HandOutIds {
  WordOfRow first_ids;
  View<const Index> before;
  std::uint32_t first;
  THRONG_FUNCTION void operator()(Index i) const {
    first_ids.agents.at<std::uint32_t>(first_ids.offset, first_ids.rows(i)) = first + before(i);
  }
};

/// The dot for the agent in a row, coloured by one of its numbers.
struct MarkOfXagent {
  AnyNumber x, y, shade;
  /// Of the square, if they are discrete.
  Index width;
  float dot;
  Index layer;

  THRONG_FUNCTION Mark operator()(Index row) const {
    const auto id = static_cast<Index>(shade.block.at<Id>(0, row));
    const Index line = id / max(width, 1);
    const Vec2f at = width > 0 ? Vec2f{static_cast<float>(id - line * width) + 0.5F,
                                       static_cast<float>(line) + 0.5F}
                               : Vec2f{static_cast<float>(x(row)), static_cast<float>(y(row))};
    const double turns = 0.55 + 0.382 * (shade(row) + 2 * (layer - 1));
    const auto angle = static_cast<float>(2 * math::pi<double> * (turns - math::floor(turns)));
    const Colour colour = colour_of_heading({math::cos(angle), math::sin(angle)});
    return {
        at, at,   width > 0 && shade(row) == 0 ? Colour{36, 42, 60} : colour, width > 0 ? 1 : dot,
        1,  layer};
  }
};

}  // namespace throng::detail
