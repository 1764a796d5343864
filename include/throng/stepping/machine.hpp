#pragma once

#include <throng/stepping/rollback.hpp>

#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace throng {
namespace detail {

template <class Taken, bool HasStates>
class FunctionMaker;

/// What a function touches.
struct Footprint {
  /// Empty for a function that takes agents in any state.
  std::optional<std::int64_t> from, to;

  /// A population, list, field or graph, by an address that stands for it.
  struct Use {
    enum Kind { takes, reads, changes, bears, sends } kind;
    const void* object;
    std::string name;
  };
  /// The first is what it takes.
  std::vector<Use> uses;
  /// All state that it can change.
  std::vector<StatePart> changed;
  /// Whether its pass takes at most one random stream.
  bool has_one_stream = true;
};

}  // namespace detail

/// A named pass for a Machine's layer. agent_function() makes one.
class AgentFunction {
 public:
  /// What errors call it.
  const std::string& name() const { return name_; }

 private:
  friend class Machine;
  template <class, bool>
  friend class detail::FunctionMaker;

  AgentFunction(std::string name, detail::Footprint footprint, std::function<void()> run)
      : name_(std::move(name)), footprint_(std::move(footprint)), run_(std::move(run)) {}

  std::string name_;
  detail::Footprint footprint_;
  std::function<void()> run_;
};

/// A model's step as layers of agent functions, with hooks on the host: the communicating
/// X-machines of Richmond et al. Layers and hooks run in the order in which they were added.
class Machine {
 public:
  /// Code that runs on the host.
  using Hook = std::function<void()>;

  /// A machine without layers.
  explicit Machine(Simulation& simulation) : simulation_(&simulation), rollback_(simulation) {}

  /// The functions of a layer must not depend on each other: InputError names two that do. An agent
  /// gets the same random numbers in a layer whichever of its functions takes it.
  void add_layer(std::vector<AgentFunction> functions);
  /// A layer of host code, such as a call to a resolver.
  void add_host_layer(Hook work);

  /// Adds a hook that runs before the first step.
  void on_init(Hook hook) { init_hooks_.push_back(std::move(hook)); }
  /// Adds a hook that runs after each step.
  void on_step(Hook hook) { step_hooks_.push_back(std::move(hook)); }
  /// Adds a hook that runs after the last step.
  void on_exit(Hook hook) { exit_hooks_.push_back(std::move(hook)); }
  /// The run is over after a step at the end of which any such condition holds.
  void exit_when(std::function<bool()> condition) { exits_.push_back(std::move(condition)); }

  /// What steps change besides what functions take, change or give birth to, as for
  /// Rollback::cover().
  template <class... Parts>
  void cover(Parts&... parts) {
    rollback_.cover(parts...);
  }

  /// Does all of a run of at most `steps` steps, and returns how many it took. A step that throws
  /// is undone, as by Rollback::step(), and the run can go on from there.
  std::int64_t run(std::int64_t steps);

  /// Runs the init hooks, the first time that it is called. A Model calls this in its constructor,
  /// and the next three in their namesakes, in place of run().
  void init();
  /// Runs the layers and the step hooks. The caller has called Simulation::begin_step().
  void step();
  /// Whether an exit condition held after the last step.
  bool finished() const { return finished_; }
  /// Runs the exit hooks, the first time that it is called.
  void finish();

 private:
  Simulation* simulation_;
  Rollback rollback_;
  std::vector<Hook> layers_, init_hooks_, step_hooks_, exit_hooks_;
  std::vector<std::function<bool()>> exits_;
  bool finished_ = false;
};

}  // namespace throng
