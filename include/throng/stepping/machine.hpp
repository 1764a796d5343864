#pragma once

#include <throng/stepping/rollback.hpp>

#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace throng {
namespace detail {

template <class A, bool HasStates>
class FunctionMaker;

/// What a function touches.
struct Footprint {
  ColumnStore* agents = nullptr;
  /// Empty for a function that takes agents in any state.
  std::optional<std::int64_t> from, to;
  /// The population or message list that it looks at, if any.
  const ColumnStore* read = nullptr;
  std::vector<ColumnStore*> born, sent;
};

}  // namespace detail

/// A named pass for a Machine's layer. agent_function() makes one.
class AgentFunction {
 public:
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
  using Hook = std::function<void()>;

  explicit Machine(Simulation& simulation) : simulation_(&simulation), rollback_(simulation) {}

  /// The functions of a layer must not depend on each other: InputError names two that do. An agent
  /// gets the same random numbers in a layer whichever of its functions takes it.
  void add_layer(std::vector<AgentFunction> functions);
  /// A layer of host code, such as a call to a resolver.
  void add_host_layer(Hook work);

  /// Before the first step, after each step, and after the last.
  void on_init(Hook hook) { init_hooks_.push_back(std::move(hook)); }
  void on_step(Hook hook) { step_hooks_.push_back(std::move(hook)); }
  void on_exit(Hook hook) { exit_hooks_.push_back(std::move(hook)); }
  /// The run is over after a step at the end of which any such condition holds.
  void exit_when(std::function<bool()> condition) { exits_.push_back(std::move(condition)); }

  /// What steps change besides the populations that functions take or give birth to, as for
  /// Rollback::cover().
  template <class... Parts>
  void cover(Parts&... parts) {
    rollback_.cover(parts...);
  }

  /// Does all of a run of at most `steps` steps, and returns how many it took. A step that throws
  /// is undone, as by Rollback::step(), and the run can go on from there.
  std::int64_t run(std::int64_t steps);

  /// The same in parts, for a Model: init() in its constructor, and the others in their namesakes.
  /// init() and finish() act only once.
  void init();
  void step();
  bool finished() const { return finished_; }
  void finish();

 private:
  Simulation* simulation_;
  Rollback rollback_;
  std::vector<Hook> layers_, init_hooks_, step_hooks_, exit_hooks_;
  std::vector<std::function<bool()>> exits_;
  bool finished_ = false;
};

}  // namespace throng
