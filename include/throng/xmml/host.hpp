#pragma once

#include <throng/app/run.hpp>
#include <throng/xmml/agents.hpp>

#include <deque>

namespace throng::xmml {

/// A constant of the environment: the host's copy, and the one that agent functions read on a CPU.
struct Constant {
  Variable variable;
  void *master, *copy;
};

/// The flags of a generated program.
struct Parameters {
  /// For each constant; empty if it is not given.
  std::deque<std::string> constants;
  std::int64_t xml_every = 0;
  bool within_radius = false;

  void declare_for(Flags& flags, const std::vector<Constant>& all);
};

/// A <gpu:globalCondition>, which keeps its function from running for at most `most_skips` steps.
struct GlobalCondition {
  bool must_hold;
  std::int64_t most_skips, skips = 0;

  bool lets_run(Index agents, Index agents_for_which_it_holds);
};

/// Whether the host runs an agent function now, and not an init, step or exit function.
inline bool in_agent_function = false;

/// What all generated models share. FLAME GPU's functions are global, so only one may exist at a
/// time.
class Host : public Model {
 public:
  ~Host() override;
  Host(const Host&) = delete;
  Host& operator=(const Host&) = delete;

  static Host& current();

  Agents& agents_of(std::size_t kind) const { return *kinds_[kind]; }
  std::int64_t iteration() const { return simulation_.step(); }
  const std::string& output_folder() const { return output_folder_; }
  /// Of the agents that were loaded.
  const std::array<Vec3f, 2>& bounds() const { return bounds_; }
  void exit_early() { progress_.exits = 1; }

  /// C's rand() and srand(), with the same numbers on every machine and after a checkpoint.
  int rand();
  void srand(unsigned seed);

  void step() final;
  bool finished() const override { return progress_.exits != 0; }
  void finish() override;
  std::int64_t agents() const override;
  std::uint64_t state_hash() const override;
  std::vector<Figure> figures() const override;
  void list_state(State& state) override;
  Table table() const override;
  void save_flame_xml(const std::string& path, const std::string& type,
                      std::int64_t step) const override;
  Window window() const override;
  void draw(Canvas& canvas) const override;

 protected:
  Host(Simulation& simulation, Parameters given, std::vector<Constant> constants);

  /// Loads the agents and the environment, and runs the init functions.
  void start(std::vector<Agents*> kinds, const Input& input,
             const std::vector<void (*)()>& init_functions);
  /// Warns that a checkpoint cannot hold these variables of the function files.
  static void warn_of_globals(const char* names);

  /// The layers, and then the step functions.
  virtual void run_functions() = 0;

  /// The bytes of all constants in turn, for a kernel that copies them to where agent functions
  /// read them. Empty if they are there already.
  View<const char> changed_constants();

  Simulation& simulation() const { return simulation_; }
  const Parameters& parameters() const { return given_; }

 private:
  void load(const Input& input);
  void apply_flags();
  std::vector<char> constant_bytes() const;
  void save_iteration();

  struct Progress {
    std::uint64_t rand_seed = 1, rand_draws = 0, exits = 0;
  };

  Simulation& simulation_;
  Parameters given_;
  std::vector<Constant> constants_;
  std::vector<Agents*> kinds_;
  std::vector<char> published_;
  Array<char> constants_for_kernels_;
  std::string published_on_, output_folder_;
  std::array<Vec3f, 2> bounds_{};
  Progress progress_;
  std::int64_t last_saved_ = 0;
  mutable float dot_ = 0;
};

/// Turns FLAME GPU's own `PROGRAM 0.xml ITERATIONS [DEVICE [OUTPUT_EVERY]]` into flags.
std::vector<std::string> as_flags(int argc, const char* const* argv);

/// The whole of main() for a generated model.
template <class M>
int run(int argc, const char* const* argv) {
  const std::vector<std::string> words = as_flags(argc, argv);
  std::vector<const char*> arguments;
  arguments.reserve(words.size());
  for (const std::string& word : words) arguments.push_back(word.c_str());
  return throng::run<M>(static_cast<int>(arguments.size()), arguments.data());
}

}  // namespace throng::xmml
