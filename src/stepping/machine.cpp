#include <throng/stepping/machine.hpp>

#include <throng/agents/detail/column_store.hpp>
#include <throng/core/error.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace throng {
namespace {

/// How `first` gets in the way of `second`, or nothing.
std::string interference(const detail::Footprint& first, const detail::Footprint& second) {
  const std::string& agents = first.agents->name();
  if (first.agents == second.agents) {
    if (!first.from || !second.from || first.from == second.from)
      return fmt::format("takes agents of {} that the other takes too", agents);
    if (first.to == second.from)
      return fmt::format("moves agents of {} into the state that the other starts from", agents);
  }
  if (first.agents == second.read) return fmt::format("changes {}, which the other sees", agents);
  for (const detail::ColumnStore* born : first.born) {
    if (born == second.agents || born == second.read)
      return fmt::format("gives birth to {}, which the other takes or sees", born->name());
  }
  for (const detail::ColumnStore* sent : first.sent) {
    if (sent == second.read) return fmt::format("sends {}, which the other reads", sent->name());
    if (std::count(second.sent.begin(), second.sent.end(), sent) > 0)
      return fmt::format("sends {}, as the other does", sent->name());
  }
  return {};
}

}  // namespace

void Machine::add_layer(std::vector<AgentFunction> functions) {
  for (const AgentFunction& first : functions) {
    for (const AgentFunction& second : functions) {
      const std::string cause =
          &first == &second ? "" : interference(first.footprint_, second.footprint_);
      if (cause.empty()) continue;
      throw InputError(fmt::format(
          "layer {}: the functions '{}' and '{}' conflict: '{}' {}; put them in separate layers",
          layers_.size() + 1, first.name_, second.name_, first.name_, cause));
    }
  }
  for (const AgentFunction& function : functions) {
    cover(*function.footprint_.agents);
    for (detail::ColumnStore* born : function.footprint_.born) cover(*born);
  }
  layers_.emplace_back([functions = std::move(functions), simulation = simulation_] {
    const std::uint64_t first_pass = simulation->pass_counter();
    for (const AgentFunction& function : functions) {
      // One population's functions take different agents, so they can share a random stream.
      const auto eldest = std::find_if(functions.begin(), functions.end(), [&](const auto& other) {
        return other.footprint_.agents == function.footprint_.agents;
      });
      simulation->pass_counter() = first_pass + (eldest - functions.begin());
      function.run_();
    }
    simulation->pass_counter() = first_pass + functions.size();
  });
}

void Machine::add_host_layer(Hook work) { layers_.push_back(std::move(work)); }

void Machine::init() {
  for (const Hook& hook : std::exchange(init_hooks_, {})) hook();
}

void Machine::step() {
  init();
  for (const Hook& layer : layers_) layer();
  for (const Hook& hook : step_hooks_) hook();
  finished_ = std::any_of(exits_.begin(), exits_.end(), [](const auto& holds) { return holds(); });
}

void Machine::finish() {
  for (const Hook& hook : std::exchange(exit_hooks_, {})) hook();
}

std::int64_t Machine::run(std::int64_t steps) {
  init();
  std::int64_t taken = 0;
  try {
    for (; taken < steps && !finished_; ++taken) rollback_.step([this] { step(); });
  } catch (...) {
    // Another rank may fail in a step that this one has got to the end of.
    finished_ = false;
    throw;
  }
  finish();
  return taken;
}

}  // namespace throng
