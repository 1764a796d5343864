#pragma once

#include <throng/core/executor.hpp>
#include <throng/distributed/seam/ranks.hpp>

#include <exception>

namespace throng {
namespace detail {

class Mpi;

/// The part of a Cluster that only the library uses.
class ClusterCore {
 public:
  const Ranks& ranks() const { return ranks_; }

 protected:
  Ranks ranks_;
};

}  // namespace detail

/// Thrown on the other ranks when one has called Cluster::fail().
class RankFailed : public std::exception {
 public:
  /// The same text on every rank; the rank that failed has the cause.
  const char* what() const noexcept override { return "another MPI rank has failed"; }
};

/// Whether a Cluster starts MPI. `automatic` does so under the launchers that it knows.
enum class UseMpi { automatic, on, off };

/// The MPI ranks that this program was started on; without a launcher, or without MPI in the build,
/// just this process. throng::run has one. Your own main() needs one before its Runtime.
class Cluster : public detail::ClusterCore {
 public:
  /// Starts MPI under a launcher, unless the program has. Throws InputError on several ranks
  /// without MPI.
  Cluster() : Cluster(UseMpi::automatic) {}
  /// The same, but `on` starts MPI under any launcher, and `off` leaves this process alone.
  explicit Cluster(UseMpi use);
  /// Waits for the other ranks. During an exception, it fails in place of that.
  ~Cluster();
  Cluster(const Cluster&) = delete;
  Cluster& operator=(const Cluster&) = delete;

  /// This process's rank, from 0.
  int rank() const { return ranks_.rank; }
  /// The number of ranks.
  int size() const { return ranks_.count; }

  /// This rank's share of the cores of its machine.
  int cores() const { return cores_; }

  /// Splits the simulations that will be made on `executor` over the ranks, and returns it.
  Executor split(Executor executor) const;

  /// How the common work has ended, which is the same on all ranks.
  struct Verdict {
    /// The lowest rank that failed, which should say why; or `none`.
    Index rank = none;
    /// That rank's exit status, or 0.
    int status = 0;
  };
  /// Ends the common work, on a rank that cannot go on, or that has caught RankFailed.
  Verdict fail(int status);
  /// Ends the common work. Another rank may turn out to have failed.
  Verdict finish() { return fail(0); }

 private:
  std::unique_ptr<detail::Mpi> mpi_;
  int cores_ = 1;
};

}  // namespace throng
