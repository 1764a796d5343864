#include <throng/distributed/cluster.hpp>

#include <throng/core/error.hpp>

#include "core/threads.hpp"
#include "launcher.hpp"
#include "mpi.hpp"
#include "system/cgroups.hpp"

#include <fmt/format.h>

namespace throng {

Cluster::Cluster(UseMpi use) : cores_(detail::usable_cores()) {
  if (use == UseMpi::off) return;
  const detail::Launch launch = detail::find_launch();
  mpi_ = detail::Mpi::join(launch.offers_mpi || use == UseMpi::on);
  if (mpi_) {
    ranks_ = mpi_->ranks();
    cores_ = clamp(mpi_->fair_share_of(detail::usable_cpus(), detail::cpu_quota()), 1, cores_);
  } else if (use == UseMpi::on) {
    throw InputError("--mpi on: this program was built without MPI; install MPI and build again");
  }
  if (!launch.is_one_of_several || ranks_.several()) return;
  throw InputError(fmt::format(
      "it was started on several ranks, but {}; with --mpi off, each does the whole run alone",
      mpi_ ? "its MPI sees only one; use the mpirun of the MPI that it was built with"
      : launch.offers_mpi ? "was built without MPI; install MPI and build again"
                          : "they cannot reach each other; use mpirun, or srun --mpi=pmix"));
}

Cluster::~Cluster() { fail(std::uncaught_exceptions() > 0 ? 1 : 0); }

Executor Cluster::split(Executor executor) const {
  if (!executor.memory().storages.empty())
    throw Error("an Executor is split over ranks before anything is made on it");
  if (ranks_.several()) executor.split_over(ranks_);
  return executor;
}

Cluster::Verdict Cluster::fail(int status) {
  return mpi_ ? mpi_->conclude(status) : Verdict{status == 0 ? none : 0, status};
}

}  // namespace throng
