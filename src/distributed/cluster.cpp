#include <throng/distributed/cluster.hpp>

#include <throng/core/error.hpp>

#include "mpi.hpp"

#include <cstdlib>

namespace throng {
namespace {

/// What Open MPI's, MPICH's and Slurm's launchers tell a process. Starting MPI without one would
/// cost every plain run a third of a second.
bool launched_on_several_ranks() {
  for (const char* name : {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"}) {
    if (const char* size = std::getenv(name)) return std::strtol(size, nullptr, 10) > 1;
  }
  return false;
}

}  // namespace

Cluster::Cluster() : mpi_(detail::Mpi::join(launched_on_several_ranks())) {
  cpu_set_t own;
  CPU_ZERO(&own);
  sched_getaffinity(0, sizeof(own), &own);
  cores_ = max(1, CPU_COUNT(&own));
  if (mpi_) {
    ranks_ = mpi_->ranks();
    cores_ = clamp(mpi_->fair_share_of(own), 1, cores_);
  }
  if (launched_on_several_ranks() && !ranks_.several()) {
    throw InputError(
        mpi_ ? "it was started on several ranks, but its MPI sees only one; use the mpirun of the "
               "MPI that it was built with"
             : "it was started on several ranks, but was built without MPI, and each would do the "
               "same run; install MPI and build again");
  }
}

Cluster::~Cluster() { fail(std::uncaught_exceptions() > 0 ? 1 : 0); }

Executor Cluster::split(Executor executor) const {
  if (!executor.place().storages.empty())
    throw Error("an Executor is split over ranks before anything is made on it");
  if (ranks_.several()) executor.place().ranks = &ranks_;
  return executor;
}

Cluster::Verdict Cluster::fail(int status) {
  return mpi_ ? mpi_->conclude(status) : Verdict{status == 0 ? none : 0, status};
}

}  // namespace throng
