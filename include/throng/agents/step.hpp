#pragma once

#include <throng/core/launch.hpp>
#include <throng/core/simulation.hpp>

namespace throng {
namespace detail {

/// What all agents share in one pass.
struct PassClock {
  RandomStream stream;
  std::int64_t step;

  /// Takes the next random stream.
  explicit PassClock(Simulation& simulation);
};

}  // namespace detail

/// One agent's turn in one pass: its own random numbers, and the time.
class Step : public Random {
 public:
  /// Passes make one for each agent.
  THRONG_FUNCTION Step(const detail::PassClock& clock, Id id)
      : Random(clock.stream, id), number_(clock.step) {}

  /// Simulation::step().
  THRONG_FUNCTION std::int64_t number() const { return number_; }

 private:
  std::int64_t number_;
};

namespace detail {

/// Calls rule(arguments..., step), or without the step if the rule does not take one.
template <class Rule, class Turn, class... Arguments>
THRONG_FUNCTION void call_with_step(const Rule& rule, [[maybe_unused]] Turn& step,
                                    Arguments&... arguments) {
  if constexpr (std::is_invocable_v<const Rule&, Arguments&..., Turn&>) {
    rule(arguments..., step);
  } else {
    rule(arguments...);
  }
}

/// Throws if there is an agent whose position `pass` found or left NaN or infinite.
void blame_position(Culprit agent, const std::string& population, const std::string& pass);

}  // namespace detail
}  // namespace throng
