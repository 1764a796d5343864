#include <throng/stepping/machine.hpp>

#include <throng/agents/detail/column_store.hpp>
#include <throng/core/error.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace throng {
namespace {

/// How `first` gets in the way of `second`, or nothing.
std::string interference(const detail::Footprint& first, const detail::Footprint& second) {
  using Use = detail::Footprint::Use;
  for (const Use& own : first.uses) {
    for (const Use& other : second.uses) {
      if (own.object != other.object || own.kind == Use::reads) continue;
      if (own.kind == Use::takes && other.kind == Use::takes) {
        if (!first.from || !second.from || first.from == second.from)
          return fmt::format("takes {}, which the other takes too", own.name);
        if (first.to == second.from)
          return fmt::format("moves {} into the state that the other starts from", own.name);
      } else if (own.kind == Use::sends) {
        return fmt::format(
            "sends {}, {}", own.name,
            other.kind == Use::sends ? "as the other does" : "which the other reads");
      } else if (own.kind == Use::bears && other.kind != Use::bears) {
        return fmt::format("gives birth to {}, which the other takes or sees", own.name);
      } else if (own.kind != Use::bears && other.kind != Use::bears) {
        return fmt::format("changes {}, which the other sees", own.name);
      }
    }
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
  for (const AgentFunction& function : functions)
    rollback_.cover_parts(function.footprint_.changed);
  layers_.emplace_back([functions = std::move(functions), simulation = simulation_] {
    const std::uint64_t first_pass = simulation->pass_counter();
    std::uint64_t end = first_pass;
    for (std::size_t i = 0; i < functions.size(); ++i)
      end = functions[i].footprint_.has_one_stream ? first_pass + i + 1 : end;
    for (const AgentFunction& function : functions) {
      // One population's functions take different agents, so they can share a random stream.
      const auto eldest = std::find_if(functions.begin(), functions.end(), [&](const auto& other) {
        return other.footprint_.uses[0].object == function.footprint_.uses[0].object;
      });
      // A function with several streams would run into those of the next.
      simulation->pass_counter() =
          function.footprint_.has_one_stream ? first_pass + (eldest - functions.begin()) : end;
      function.run_();
      end = max(end, simulation->pass_counter());
    }
    simulation->pass_counter() = end;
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
