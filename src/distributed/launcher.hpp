// What mpirun, srun and their like tell a process. Starting MPI without one would cost every plain
// run a third of a second.
#pragma once

namespace throng::detail {

/// How this process was started.
struct Launch {
  /// Whether a launcher is waiting for it to start MPI.
  bool offers_mpi = false;
  /// Whether it is known to be one of several.
  bool is_one_of_several = false;
  int rank = 0;
};

Launch find_launch();

/// A launcher serves each rank once, and a second start aborts. Throws InputError if that is so.
void claim_launch();

}  // namespace throng::detail
