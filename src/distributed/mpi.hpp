#pragma once

#include <throng/distributed/cluster.hpp>

#include "network.hpp"
#include "system/system.hpp"

namespace throng::detail {

/// The ranks of MPI_COMM_WORLD.
class Mpi : public Network {
 public:
  /// Null if the build has no MPI, or if it is neither running nor `wanted`.
  static std::unique_ptr<Mpi> join(bool wanted);

  static bool is_running();

  virtual Ranks ranks() = 0;
  /// The cores that the ranks on this machine have between them, or their `quota`, divided by their
  /// number.
  virtual int fair_share_of(const os::CpuSet& own_cores, std::optional<int> quota) = 0;
  /// As Cluster::fail(). Only the first call, or the first RankFailed, decides.
  virtual Cluster::Verdict conclude(int status) = 0;
};

}  // namespace throng::detail
