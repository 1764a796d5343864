#pragma once

#include <throng/app/run.hpp>
#include <throng/python/pass.hpp>
#include <throng/sequential/sequential_pass.hpp>

#include "io/text/input_record.hpp"
#include "script.hpp"

#include <deque>

namespace throng::detail {

/// The name under which a checkpoint holds the host's own part of the state.
inline constexpr const char* kept_by_script = "<script>";

/// The Model of a Script. It holds agents and arrays whose types it knows only by a description.
class ScriptedModel : public Model {
 public:
  /// The agents of one class.
  struct Kind {
    std::string name;
    ColumnStore store;
    int painted;
    /// The rows by rising id, if they are known.
    std::optional<std::vector<Index>> rows = {};
    std::unique_ptr<RowIndex> copy = {};
  };
  /// A field of the cells, or links, or what a pass reads.
  struct Part {
    std::string name;
    UntypedArray array;
    ScriptState::Role role;

    bool is_of_cells() const { return role >= ScriptState::Role::cells; }
  };

  ScriptedModel(const Script& script, Simulation& own, const std::string* kept);
  ~ScriptedModel() override { state_->close(); }

  void step() override { script_.step(); }
  bool finished() const override { return script_.finished(); }
  std::vector<Figure> figures() const override;
  void list_state(State& state) override;
  void agents_edited(std::int64_t added) override;
  /// It does not depend on the order in which kinds were made, nor on those without agents.
  std::uint64_t state_hash() const override;
  Window window() const override;
  void draw(Canvas& canvas) const override;

  void forget_rows();

  Simulation& simulation;
  /// It has no agents, and keeps the next id for all kinds.
  ColumnStore ids;
  std::deque<Kind> kinds;
  std::deque<Part> parts;
  std::deque<std::string> enum_signatures;
  py::Grid grid;
  std::optional<Placement> placement;
  Vec3d sides;
  bool is_torus = false;

  SequentialPass turns;
  Sequencing sequencing = Sequencing::automatic;
  std::optional<Graph> graph;
  std::vector<std::unique_ptr<py::Pass>> passes;
  Array<std::uint64_t> raised;
  Array<unsigned long long> pool_used;
  Storage pool, spare;

 private:
  const Script& script_;
  std::shared_ptr<ScriptState> state_;
  /// Of what the host keeps in a checkpoint.
  Index version_ = 1;
};

/// `inputs` must outlive it.
Program program_of(Script script, const InputRecord& inputs);

}  // namespace throng::detail
