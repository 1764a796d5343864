#pragma once

#include <throng/agents/detail/column_store.hpp>
#include <throng/core/detail/zeros.hpp>
#include <throng/space/detail/search.hpp>

#include <memory>

namespace throng::detail {

/// What a pass asks of a space.
struct Query {
  const std::string& pass;
  int dims;
  double range[max_dims];
  /// 0 on open axes.
  double periods[max_dims];
  bool round;
  Structure structure;
  int depth_correction;
  /// Whether it is for the k nearest, so that the range says nothing of how far apart neighbours
  /// are.
  bool nearest = false;
  /// Whether the structure of an earlier pass may serve.
  bool keeps = false;
};

class Chooser;

/// Tells `automatic` how many candidates a structure gave, summed over groups of seers.
struct CandidateReporter {
  /// Null if the structure was not its choice.
  std::shared_ptr<Chooser> chooser;
  Structure chosen = Structure::automatic;
  /// Where the number goes as well, if anywhere.
  std::int64_t* kept = nullptr;

  void operator()(std::int64_t candidates) const;
};

/// Builds structures, and owns their memory. Compiled for float and double.
template <class Real>
class Partitioner {
 public:
  explicit Partitioner(const Executor& executor);
  ~Partitioner();
  Partitioner(Partitioner&& other) noexcept;

  /// Checks and wraps positions, reorders both populations, which may be one, and indexes `seen`.
  Partition<Real> build(const Query& query, ColumnStore& seers, ColumnStore& seen);

  /// For the last structure.
  CandidateReporter reporter() const;

  Structure last_structure() const;

  /// The `forms` of the last structure's KeptLists, for a kernel with these chunks.
  View<Index> kept_forms(Chunks chunks);

  Zeros<std::uint64_t>& zeros();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

/// Throws InputError on a period or depth correction that no structure can use.
void check_period(double period);
void check_depth_correction(int depth_correction);

}  // namespace throng::detail
