#include <throng/app/run.hpp>

#include <throng/core/detail/warning.hpp>
#include <throng/distributed/cluster.hpp>

#include "agreement.hpp"
#include "app/outputs/files.hpp"
#include "app/outputs/outputs.hpp"
#include "app/outputs/overwriting.hpp"
#include "app/outputs/progress.hpp"
#include "app/sweep/sweep.hpp"
#include "app/view/viewer.hpp"
#include "backend_choice.hpp"
#include "core/threads.hpp"
#include "distributed/launcher.hpp"
#include "interruption.hpp"
#include "program_catcher.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <unistd.h>

namespace throng::detail {
namespace {

void check_combination(const Settings& settings, const Flags& model_flags) {
  const auto has = [&](const char* flag) {
    return settings.has(flag) && model_flags.find(flag) == nullptr;
  };
  for (const auto& [flag, needed] : std::vector{std::pair{"checkpoint-every", "checkpoint"},
                                                {"no-undo", "checkpoint"},
                                                {"track-every", "track"},
                                                {"track-ids", "track"},
                                                {"port", "view"},
                                                {"paused", "view"},
                                                {"load-type", "load"},
                                                {"columns", "load"}}) {
    if (has(flag) && !has(needed)) throw InputError(fmt::format("--{} needs --{}", flag, needed));
  }
  if (has("profile") && (has("sweep") || has("replicates")))
    throw InputError("--profile is for a single run; leave out --sweep and --replicates");
  if (settings.view) check_view_available();
  if (has("load") && has("resume"))
    throw InputError("--load and --resume both give the agents; choose one");
  if ((has("out") || has("jobs")) && !has("sweep") && !has("replicates"))
    throw InputError(
        "--out and --jobs go with --sweep or --replicates; a single run has --save and --log");
}

/// Returns whether the run got to its end.
bool run_steps(Session& session) {
  const Settings& settings = session.settings();
  Outputs outputs(session, settings);
  ProgressBar progress(settings.steps - session.steps_done());
  const auto is_over = [&] {
    return session.steps_done() >= settings.steps || session.model().finished();
  };
  for (std::int64_t done = 1; !is_over() && Interruption::signal(session.ranks()) == 0; ++done) {
    try {
      session.step();
    } catch (const std::exception&) {
      std::rethrow_exception(outputs.abandon(std::current_exception()));
    }
    outputs.after_step();
    progress.update(done);
  }
  outputs.finish(is_over());
  return is_over();
}

/// Until --steps if they were given, the page's Stop button, or a signal.
void run_viewed(Session& session) {
  const std::unique_ptr<LiveView> view = open_live_view(session, session.settings());
  fmt::print(stderr, "throng-{}: view it at {}\n", session.program().about.name, view->url());
  while (Interruption::signal() == 0 && view->serve()) continue;
  view->finish();
}

/// While it lives, whatever the model prints goes to standard error.
class QuietOutput {
 public:
  QuietOutput() { dup2(STDERR_FILENO, STDOUT_FILENO); }
  ~QuietOutput() {
    std::fflush(stdout);
    dup2(saved_, STDOUT_FILENO);
    close(saved_);
  }
  QuietOutput(const QuietOutput&) = delete;
  QuietOutput& operator=(const QuietOutput&) = delete;

 private:
  int saved_ = (std::fflush(stdout), dup(STDOUT_FILENO));
};

int run_once(const Program& program, Settings& settings, const Cluster& cluster) {
  if (cluster.rank() > 0) mute_warnings();
  if (settings.view) cluster.ranks().require_one("a run with --view");
  if (cluster.rank() == 0) {
    check_outputs(settings);
    check_no_overwriting(settings, named_files(program.flags, settings));
  }
  std::optional<Runtime> runtime;
  if (!Kokkos::is_initialized()) {
    fit_backend(settings, wants_device(settings) ? Runtime::gpus() : 0, cluster.rank() == 0,
                program.about.name);
    start_runtime(runtime, thread_count(settings.threads, cluster.cores()), device_for(settings));
    if (cluster.cores() < usable_cores()) unbind_all_threads();
  } else if (settings.device) {
    throw InputError("--device comes too late: this program has started Kokkos by itself");
  }
  auto quiet = settings.json ? std::make_unique<QuietOutput>() : nullptr;
  InputRecord inputs;
  Session session(program, settings,
                  cluster.split(Executor(settings.backend, runtime ? 0 : settings.threads)),
                  inputs);
  check_same_files_read(cluster.ranks(), inputs.read, session.settings().load);
  const Interruption interruption(settings.time_limit);
  if (settings.view) run_viewed(session);
  const bool complete = settings.view || run_steps(session);

  quiet.reset();
  std::string result = settings.json ? as_json(session.report()) : as_summary(session.report());
  if (!settings.json && complete && !settings.save.empty())
    result += fmt::format("  {:<20} {}\n", "saved", fmt::join(settings.save, ", "));
  const bool printed = std::fputs(result.c_str(), stdout) >= 0 && std::fflush(stdout) == 0;
  if (complete && !printed) throw Error("cannot write to standard output");
  if (complete) return 0;

  // The terminal may be gone, and fmt::print would throw.
  const int signal = Interruption::signal(cluster.ranks());
  const std::string farewell = fmt::format(
      "throng-{}: {} after step {}{}\n", program.about.name, Interruption::cause_of(signal),
      session.steps_done(),
      settings.checkpoint.empty() ? "" : "; go on with --resume " + settings.checkpoint);
  if (cluster.rank() == 0) std::fputs(farewell.c_str(), stderr);
  return Interruption::status_after(signal);
}

std::string version() {
  return fmt::format("Throng {} on Kokkos {}.{}.{} ({})", THRONG_VERSION, KOKKOS_VERSION / 10000,
                     KOKKOS_VERSION / 100 % 100, KOKKOS_VERSION % 100,
                     fmt::join(Executor::backends(), ", "));
}

/// Makes `cluster` only once the flags have said how, and a sweep has forked what it must.
int run_command(int argc, const char* const* argv, const Program& program,
                std::optional<Cluster>& cluster) {
  const Launch launch = find_launch();
  std::optional<Settings> settings;
  std::optional<SweepRunner> sweep;
  std::exception_ptr refusal;
  try {
    settings = parse_command_line(
        argc, argv,
        {program.about.name, program.about.description, version(), program.flags, launch.rank == 0},
        {.steps = program.about.steps, .backend = Executor::backends().front()});
    if (!settings) return 0;
    check_combination(*settings, program.flags);
    if (!settings->sweeps.empty() ||
        (settings->has("replicates") && program.flags.find("replicates") == nullptr))
      sweep.emplace(program, *settings, settings->mpi.value_or(launch.offers_mpi),
                    launch.rank == 0);
  } catch (const InputError&) {
    // The ranks agree on who reports it.
    refusal = std::current_exception();
  }
  cluster.emplace(!settings || !settings->mpi ? UseMpi::automatic
                  : *settings->mpi            ? UseMpi::on
                                              : UseMpi::off);
  if (refusal) std::rethrow_exception(refusal);
  // All ranks have the same to say.
  if (cluster->rank() > 0) dup2(open("/dev/null", O_WRONLY | O_CLOEXEC), STDOUT_FILENO);
  check_same_command(program, *settings, cluster->ranks());
  return sweep ? run_sweep(program, *settings, *sweep, *cluster)
               : run_once(program, *settings, *cluster);
}

}  // namespace

void (*program_catcher)(const Program&) = nullptr;

int run(int argc, const char* const* argv, const Program& program) {
  if (program_catcher != nullptr) program_catcher(program);
  std::optional<Cluster> cluster;
  const auto fail = [&](const char* cause, int status) {
    const Cluster::Verdict verdict = cluster ? cluster->fail(status) : Cluster::Verdict{0, status};
    if (!cluster || verdict.rank == cluster->rank())
      fmt::print(stderr, "throng-{}: error: {}\n", program.about.name, cause);
    return verdict.status;
  };
  try {
    const int status = run_command(argc, argv, program, cluster);
    const Cluster::Verdict verdict = cluster ? cluster->finish() : Cluster::Verdict{};
    return verdict.rank == none ? status : verdict.status;
  } catch (const InputError& error) {
    return fail(error.what(), 2);
  } catch (const std::bad_alloc&) {
    return fail("not enough memory", 1);
  } catch (const std::exception& error) {
    return fail(error.what(), 1);
  }
}

}  // namespace throng::detail
