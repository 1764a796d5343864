#pragma once

#include <throng/core/detail/rule_checks.hpp>
#include <throng/core/launch.hpp>
#include <throng/core/rule.hpp>
#include <throng/core/simulation.hpp>

namespace throng {
namespace detail {

/// What all agents share in one pass.
struct PassClock {
  RandomStream stream;
  std::int64_t step;

  /// Takes the next random stream.
  explicit PassClock(Simulation& simulation);
  THRONG_FUNCTION PassClock(RandomStream own, std::int64_t now) : stream(own), step(now) {}

  /// The uses of a pass's random numbers besides those of the agent's own turn.
  enum Use : std::uint32_t { starting, sensing, meeting, first_reduction };

  /// Under an id that no agent has, so that it shares nothing with their draws.
  THRONG_FUNCTION PassClock branch(std::uint32_t label) const {
    return {stream.split(std::uint64_t{no_id} << 32 | label), step};
  }
  THRONG_FUNCTION PassClock for_meeting(Id other) const { return branch(meeting).branch(other); }
  /// Its bits() are the seed of that one's stream.
  THRONG_FUNCTION Draw key_for_meeting(Id other) const {
    return branch(meeting).stream.draw(no_id, other);
  }
};

}  // namespace detail

/// One agent's turn in one pass: its own random numbers, and the time.
class Step : public Random {
 public:
  /// Passes make one for each agent.
  THRONG_FUNCTION Step(const detail::PassClock& clock, Id id)
      : Random(clock.stream, id), number_(clock.step) {
    detail::note_agent(id);
  }

  /// Simulation::step().
  THRONG_FUNCTION std::int64_t number() const { return number_; }

  /// As a Random's, in a form that vectorises.
  template <class Rate>
  THRONG_FUNCTION auto exponential(Rate rate) {
    misuses_.note_if<Rate>(!detail::is_positive(rate), detail::Misuse::exponential);
    return detail::draw_exponential(*this, rate);
  }
  /// Likewise.
  template <class Mu, class Sigma>
  THRONG_FUNCTION auto lognormal(Mu mu, Sigma sigma) {
    misuses_.note_if<Mu>(!detail::fits_lognormal(mu, sigma), detail::Misuse::lognormal);
    return detail::draw_lognormal(*this, mu, sigma);
  }

 protected:
  /// The bad parameters that those two have had.
  detail::MisuseNotes misuses_;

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

/// Warns of a rule for act() or spawn() that gets a copy of its `Me`.
template <class Rule, class Me, class Turn>
void check_call_operator() {
  THRONG_DETAIL_CHECK_REFERENCE(Rule, operator())
  if constexpr (IsFunctionRule<Rule>) {
    return;
  } else if constexpr (
      requires { static_cast<void (Rule::*)(Me) const>(&Rule::operator()); } ||
      requires { static_cast<void (Rule::*)(Me, Turn&) const>(&Rule::operator()); }) {
    // A template, such as one over `auto me`.
    [[maybe_unused]] static const bool warned =
        (warn_of_copied_parameter(type_name<Rule>(), "operator()"), true);
  }
}

/// Throws if there is an agent whose position `pass` found or left NaN or infinite.
void blame_position(Culprit agent, const std::string& population, const std::string& pass);

}  // namespace detail
}  // namespace throng
