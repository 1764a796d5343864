#include "launcher.hpp"

#include <throng/core/error.hpp>

#include "system/system.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/socket.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdlib>
#include <optional>

namespace throng::detail {
namespace {

/// The first of these variables that is set.
std::optional<long long> number_in(std::initializer_list<const char*> names) {
  for (const char* name : names) {
    if (const char* value = std::getenv(name)) return std::strtoll(value, nullptr, 10);
  }
  return {};
}

bool is_slurms_daemon(const os::ProcessFacts& process) {
  return process.name.starts_with("slurmstepd");
}

/// Of this very launch: one that has started an mpirun of its own is none.
bool is_a_rank(const os::ProcessFacts& process) {
  const char* job = std::getenv("PMIX_NAMESPACE");
  const std::string mark = job != nullptr ? fmt::format("PMIX_NAMESPACE={}", job) : "PMI_RANK=";
  return process.environment.find(mark) != std::string::npos &&
         process.libraries.find("/libmpi") != std::string::npos;
}

bool an_ancestor(bool (*test)(const os::ProcessFacts&)) {
  for (pid_t process = getppid(); process > 0;) {
    const os::ProcessFacts facts = os::facts_about(process);
    if (test(facts)) return true;
    process = facts.parent;
  }
  return false;
}

/// A shell from salloc or `srun --pty` has a step's variables, but what it runs is alone. Real
/// tasks have no terminal.
bool is_in_interactive_step() {
  constexpr long long first_special_step = 0xFFFFFFF0;
  const int terminal = open("/dev/tty", O_RDONLY | O_NONBLOCK | O_CLOEXEC);
  if (terminal >= 0) close(terminal);
  return terminal >= 0 || number_in({"SLURM_STEP_ID", "SLURM_STEPID"}) >= first_special_step;
}

}  // namespace

Launch find_launch() {
  // An mpirun inside a Slurm job knows better than Slurm.
  const bool by_mpirun =
      number_in({"OMPI_COMM_WORLD_SIZE", "MPI_LOCALNRANKS", "PMI_PORT", "PALS_RANKID"}).has_value();
  const bool by_slurm = !by_mpirun && number_in({"SLURM_STEP_NUM_TASKS"});
  const auto own_rank = number_in(
      {"OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK", "PMI_ID", "PALS_RANKID", "ALPS_APP_PE"});
  const auto rank =
      static_cast<int>(own_rank.value_or(by_slurm ? number_in({"SLURM_PROCID"}).value_or(0) : 0));
  auto size =
      number_in({"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "MV2_COMM_WORLD_SIZE", "PALS_WORLD_SIZE"});
  const bool has_pmi = by_mpirun || own_rank || size;
  if (by_slurm && !size) size = number_in({"SLURM_STEP_NUM_TASKS"});

  if ((!has_pmi && !by_slurm) || size == 1) return {};
  if (by_slurm && rank == 0 && is_in_interactive_step()) return {};
  // Slurm's oldest interface sets no variables of its own.
  if (!has_pmi && !an_ancestor(is_slurms_daemon)) return {false, rank > 0, rank};
  // A program that a rank has started inherits its variables.
  if (an_ancestor(is_a_rank)) return {};
  const bool several =
      size > 1 || rank > 0 || number_in({"MPI_LOCALNRANKS", "PALS_LOCAL_SIZE"}) > 1;
  return {true, several, rank};
}

void claim_launch() {
  bool taken = false;
  const char *session = std::getenv("PMIX_SERVER_TMPDIR"), *job = std::getenv("PMIX_NAMESPACE");
  if (const auto rank = number_in({"OMPI_COMM_WORLD_RANK"});
      rank && session != nullptr && job != nullptr) {
    // Open MPI clears this folder away when it ends.
    const std::string mark =
        fmt::format("{}/throng-{:x}-{}", session, std::hash<std::string>()(job), *rank);
    const int file = open(mark.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
    taken = file < 0 && errno == EEXIST;
    if (file >= 0) close(file);
  } else if (const auto channel = number_in({"PMI_FD"})) {
    // Hydra hangs up after the first program.
    char letter = 0;
    taken = recv(static_cast<int>(*channel), &letter, 1, MSG_PEEK | MSG_DONTWAIT) == 0;
  }
  if (!taken) return;
  throw InputError(
      "an earlier program under this mpirun has used MPI, which starts only once; give each "
      "program an mpirun of its own, or give --mpi off to run one on each rank alone");
}

}  // namespace throng::detail
