#include <throng/agents/step.hpp>

#include <throng/core/error.hpp>

#include <fmt/format.h>

namespace throng::detail {

PassClock::PassClock(Simulation& simulation)
    : stream(simulation.next_stream()), step(simulation.step()) {}

void blame_position(Culprit agent, const std::string& population, const std::string& pass) {
  if (!agent) return;
  throw Error(fmt::format("pass {}: agent {} of {} has a position that is NaN or infinite", pass,
                          agent.value, population));
}

}  // namespace throng::detail
