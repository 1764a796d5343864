// What init, step and exit functions, and pictures, ask of the agents.
#include "agent_kernels.hpp"

#include <cstdlib>

namespace throng::xmml {

using namespace detail;

Index Agents::count(Index state) {
  if (state_counts_.empty()) {
    upload();
    const AnyNumber states(store_, store_.columns()[state_column]);
    for (std::size_t each = 0; each < kind_.states.size(); ++each) {
      const CountEqual in_state{{states, {}, static_cast<double>(each), 1}, 0};
      state_counts_.push_back(kind_.states.size() == 1
                                  ? store_.size()
                                  : detail::reduce<Tally<Index>>(store_.executor(),
                                                                 "throng::xmml::count",
                                                                 store_.size(), in_state)
                                        .value);
    }
  }
  return state_counts_[state];
}

Number Agents::reduce(Reduction how, Index state, std::size_t variable, int component,
                      Number counted) {
  if (count(state) == 0) return 0;
  upload();
  const auto values_or = [&](double otherwise) {
    return NumberInState{{store_, store_.columns()[state_column]},
                         {store_, column_of(variable, component)},
                         static_cast<double>(state),
                         otherwise};
  };
  switch (how) {
    case Reduction::sum: return add_up(store_.executor(), store_.size(), values_or(0));
    case Reduction::min:
      return extremes(store_.executor(), store_.size(), values_or(INFINITY)).least();
    case Reduction::max:
      return extremes(store_.executor(), store_.size(), values_or(-INFINITY)).greatest();
    default:
      return detail::reduce<Tally<Index>>(store_.executor(), "throng::xmml::count", store_.size(),
                                          CountEqual{values_or(NAN), static_cast<double>(counted)})
          .value;
  }
}

Number Agents::value(Index state, std::size_t variable, std::int64_t index, std::int64_t number) {
  const Variable& wanted = kind_.variables[variable];
  if (index >= count(state) || number >= wanted.numbers()) {
    throw Error(fmt::format(
        "get_{}_{}_variable_{}: there is no agent {} with an element {}; there are {} agents",
        kind_.name, kind_.states[state], wanted.name, index, number / wanted.dimensions,
        count(state)));
  }
  const Records& all = records();
  index += std::lower_bound(all.states.begin(), all.states.end(), state) - all.states.begin();
  return all.numbers[index * record_size() + first_number(variable) + number];
}

void Agents::remove_all(Index state) {
  upload();
  forget_copies();
  Compaction deaths;
  deaths.prepare_for_deaths(store_);
  for_each(store_.executor(), "throng::xmml::remove", store_.size(),
           DoomState{{store_, store_.columns()[state_column]}, static_cast<double>(state)});
  deaths.remove_dead(store_);
}

namespace {

/// Where a variable's numbers are, in or behind the struct that agent functions see.
void* numbers_of(const Variable& variable, const void* agent) {
  void* place = static_cast<char*>(const_cast<void*>(agent)) + variable.offset;
  return variable.length == 0 ? place : *static_cast<void**>(place);
}

}  // namespace

void* Agents::allocate() const {
  void* agent = ::operator new(kind_.bytes);
  for (const Variable& variable : kind_.variables) {
    if (variable.length > 0)
      *reinterpret_cast<void**>(static_cast<char*>(agent) + variable.offset) =
          ::operator new(static_cast<std::size_t>(variable.numbers()) * variable.bytes);
    for (Index i = 0; i < variable.numbers(); ++i)
      variable.set(numbers_of(variable, agent), i, variable.standard[i % variable.dimensions]);
  }
  return agent;
}

void Agents::release(void* agent) const {
  for (const Variable& variable : kind_.variables) {
    if (agent != nullptr && variable.length > 0) ::operator delete(numbers_of(variable, agent));
  }
  ::operator delete(agent);
}

void Agents::add(Index state, const void* agent) {
  Number* numbers = add(state);
  for (const Variable& variable : kind_.variables) {
    for (Index i = 0; i < variable.numbers(); ++i)
      *numbers++ = variable.get(numbers_of(variable, agent), i);
  }
}

std::optional<std::pair<const Column*, const Column*>> Agents::coordinates() const {
  const Index x = find({"x"}), y = find({"y"}), position = find({"position", "pos", "location"});
  if (x != none && y != none) return std::pair(&column_of(x), &column_of(y));
  if (position == none || kind_.variables[position].dimensions < 2) return {};
  return std::pair(&column_of(position), &column_of(position, 1));
}

Window Agents::window() {
  upload();
  if (kind_.discrete) return {{}, splat<2>(static_cast<double>(width()))};
  const auto columns = coordinates();
  if (!columns || store_.size() == 0) return {};
  const Extremes x = extremes(store_.executor(), store_.size(), AnyNumber(store_, *columns->first)),
                 y = extremes(store_.executor(), store_.size(),
                              AnyNumber(store_, *columns->second));
  const Vec2d low{x.least(), y.least()}, high{x.greatest(), y.greatest()};
  const Vec2d margin = splat<2>(low == high ? 1 : length(high - low) / 20);
  return math::is_finite(margin.x) ? Window{low - margin, high + margin} : Window{};
}

void Agents::draw(Canvas& canvas, Index layer, float dot) {
  upload();
  const auto columns = coordinates();
  if (!kind_.discrete && !columns) return;
  const Index shade = find({"colour", "color", "type", "state"});
  MarkOfXagent mark{{},
                    {},
                    {store_, shade == none ? store_.columns()[state_column] : column_of(shade)},
                    kind_.discrete ? width() : 0,
                    dot,
                    layer};
  if (columns) {
    mark.x = {store_, *columns->first};
    mark.y = {store_, *columns->second};
  }
  canvas.marks(store_.size(), mark);
}

}  // namespace throng::xmml
