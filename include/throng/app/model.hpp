#pragma once

#include <throng/core/types.hpp>
#include <throng/io/canvas.hpp>
#include <throng/io/state.hpp>
#include <throng/io/table.hpp>

#include <string>
#include <variant>
#include <vector>

namespace throng {
namespace detail {
class Loading;
class NamedParts;
class Session;

/// A variant whose whole numbers are spelt out, since nvcc 12 cannot tell which side an int is for.
struct CountOrMeasure : std::variant<std::int64_t, double> {
  using variant::variant;
  CountOrMeasure() = default;
  CountOrMeasure(const variant& value) : variant(value) {}
  CountOrMeasure(int count) : variant(std::in_place_index<0>, count) {}
  CountOrMeasure(unsigned count) : variant(std::in_place_index<0>, count) {}
  CountOrMeasure(long count) : variant(std::in_place_index<0>, count) {}
  CountOrMeasure(long long count) : variant(std::in_place_index<0>, count) {}
};

}  // namespace detail

/// A number that a model reports. NaN stands for "there is none", and is null in JSON.
struct Figure {
  /// Its key in --json, and its column in --log.
  std::string name;
  /// A count or a measure, as a std::variant<std::int64_t, double>.
  detail::CountOrMeasure value;
};

/// Where a model's agents come from.
class Input {
 public:
  Input() = default;
  /// `type` picks one of several agent types in a FLAME file.
  explicit Input(std::string path, std::string type = {})
      : path_(std::move(path)), type_(std::move(type)) {}

  /// Whether there is a file to load.
  explicit operator bool() const { return !path_.empty() && !resuming_; }
  /// For a model that reads the file by itself.
  const std::string& path() const {
    was_read_ = true;
    return path_;
  }
  /// Whether a checkpoint is about to replace the state, so that setting it up can be skipped.
  bool resuming() const { return resuming_; }

  /// Whether the file is one for read(), and not a map: FLAME's, or a CSV whose first line names x
  /// and y.
  bool has_table() const;
  /// Whether Python has given a table for each population, by its name. Those are loaded for a
  /// model that does not call read().
  bool has_populations() const;
  /// The step that the run is to stop at. It is INT64_MAX if the user has not said, and 0 if Python
  /// or the live view decides that as the run goes.
  std::int64_t last_step() const { return last_step_; }

  /// Says that the model's positions are those of `grid`. Its corner is then subtracted from loaded
  /// positions and added to saved ones, saved fields get its coordinates, and pictures have north
  /// up if it has. Call it before read(), whether or not there is a file.
  void place_on(const MapGrid& grid) const;

  /// Reads the file, in the format of its extension. Under MPI, each rank gets some of the rows.
  Table read(const std::vector<WantedColumn>& wanted) const;
  /// The same, where a rank gets the rows whose site is in its slab of the lattice.
  Table read(const std::vector<WantedColumn>& wanted, const AnyLattice& lattice) const;

 private:
  friend class detail::NamedParts;
  friend class detail::Session;

  void load_populations(const State& state) const;

  std::string path_, type_;
  std::int64_t last_step_ = INT64_MAX;
  bool resuming_ = false;
  detail::Ranks ranks_;
  /// Null unless it is a program's --load, or has been placed on a map.
  mutable std::shared_ptr<detail::Loading> loading_;
  mutable bool was_read_ = false;
};

/// What a program is called, and how long it runs by default.
struct About {
  /// The program is throng-NAME, and its checkpoints belong to this name.
  const char* name;
  /// One line for --help.
  const char* description;
  /// The default of --steps.
  std::int64_t steps = 100;
};

/// What throng::run needs from a model.
class Model {
 public:
  virtual ~Model() = default;

  /// Advances by one step. The caller has called Simulation::begin_step().
  virtual void step() = 0;

  /// Ends the run before --steps are done.
  virtual bool finished() const { return false; }
  /// Whether a run without --steps goes on until finished(), and not only for About::steps.
  virtual bool runs_until_finished() const { return false; }
  /// Called once after the last step, before anything is saved or reported.
  virtual void finish() {}

  /// What the model reports: the same names, in the same order, at every step.
  virtual std::vector<Figure> figures() const { return {}; }

  /// Lists all that steps change. That gives checkpoints, and defaults for the next three.
  virtual void list_state(State& /*state*/) {}

  /// A run with --checkpoint copies the listed state before each step, so that it can save the last
  /// one if memory or ids run out. A model whose populations never grow may spare itself that.
  virtual bool has_births() const { return true; }

  /// Called after Python has changed agents between steps, and has added so many, or removed them
  /// if that is negative. A model renews here what it derives from its agents. If it throws
  /// InputError, the listed state is put back as it was.
  virtual void agents_edited(std::int64_t /*added*/) {}

  /// The number of agents; by default, those of the listed populations.
  virtual std::int64_t agents() const;
  /// A hash of the state. By default it covers the listed populations, fields and arrays.
  virtual std::uint64_t state_hash() const;
  /// The state, with rows by id, for --save; under MPI, this rank's part of it. By default it has
  /// the listed populations, and if there are several, each one's number in a column `kind`.
  virtual Table table() const;
  /// For --save FILE.xml. It writes the table, unless a model has several types of agent to tell
  /// apart.
  virtual void save_flame_xml(const std::string& path, const std::string& type,
                              std::int64_t step) const;

  /// The part of the world that is worth showing, and how to draw it: for pictures and the live
  /// view.
  virtual Window window() const { return {}; }
  /// Draws the present state, in the world's coordinates.
  virtual void draw(Canvas& /*canvas*/) const {}
  /// A picture made on the host, which --save FILE.png then takes in place of draw()'s.
  virtual Image picture() const { return {}; }
};

namespace detail {

/// What the model lists.
State state_of(const Model& model);

}  // namespace detail

}  // namespace throng
