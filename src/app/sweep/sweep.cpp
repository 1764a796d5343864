#include "sweep.hpp"

#include <throng/io/text.hpp>

#include "app/backend_choice.hpp"
#include "app/interruption.hpp"
#include "app/outputs/files.hpp"
#include "app/outputs/progress.hpp"
#include "core/runtime.hpp"
#include "io/tables/csv_cells.hpp"
#include "io/tables/table_text.hpp"
#include "io/text/numbers.hpp"
#include "journal.hpp"
#include "plan.hpp"
#include "workers.hpp"

#include <fmt/format.h>

#include <cstring>

namespace throng::detail {
namespace {

/// A run answers with one line: one of these, then its column names, a tab and its cells; or a
/// cause.
constexpr char succeeded = '+', failed = '-', lacked_memory = '!';

std::string table_path(const Program& program, const Settings& settings) {
  for (const char* flag : {"view", "checkpoint", "resume", "frames", "record"}) {
    if (settings.has(flag) && program.flags.find(flag) == nullptr)
      throw InputError(fmt::format("--{} is for a single run, and does not go with a sweep", flag));
  }
  std::vector<std::string> paths = settings.save;
  for (const std::string& path : {settings.out, settings.log}) {
    if (!path.empty()) paths.push_back(path);
  }
  if (paths.empty()) paths.push_back(fmt::format("{}-sweep.csv", program.about.name));
  if (paths.size() > 1 || extension_of(paths[0]) != ".csv" || paths[0] == settings.load)
    throw InputError("a sweep writes one table of its own: give one --out FILE.csv");
  return paths[0];
}

/// In a process of its own, since one that has touched the driver cannot fork for the GPU.
int count_gpus() {
  Workers probe;
  probe.start(0, [] { return std::to_string(Runtime::gpus()); });
  std::optional<Workers::Outcome> answer;
  while (!answer) answer = probe.wait(100);
  return parse_number<int>(answer->text).value_or(0);
}

/// What a rank tells the others after each moment of waiting.
struct RankStatus {
  /// The run that has ended, or `none`.
  std::int64_t task = none;
  int signal = 0, free_jobs = 0, interruption = 0;
};

/// Runs an ensemble in worker processes on all ranks, and writes its table.
class Sweep {
 public:
  Sweep(const Program& program, Settings& settings, const Cluster& cluster)
      : program_(program),
        ranks_(cluster.ranks()),
        cores_(cluster.cores()),
        settings_(settings),
        path_(table_path(program, settings)),
        plan_(program, settings) {
    if (!Kokkos::is_initialized()) {
      const int gpus = wants_device(settings) ? count_gpus() : 0;
      fit_backend(settings, gpus, ranks_.is_first(), program.about.name);
      // Under MPI, Kokkos gives each rank of a machine a GPU of its own.
      if (!settings.device && !ranks_.several()) runs_on_gpu_.resize(gpus);
    }
    if (!ranks_.is_first()) return;
    check_writable(path_);
    journal_.emplace(path_ + ".journal", plan_.signature());
  }

  int run() {
    const Interruption interruption;
    std::vector<std::int64_t> due;
    for (std::int64_t run = 0; journal_ && run < plan_.runs(); ++run) {
      if (journal_->results().count(run) == 0) due.push_back(run);
    }
    due = ranks_.concatenate(due);

    const int jobs = settings_.jobs > 0 ? settings_.jobs
                     : is_gpu_backend(settings_.backend)
                         ? max(1, static_cast<int>(runs_on_gpu_.size()))
                         : max(1, cores_ / max(1, settings_.threads));
    // Runs that are too large to go side by side get the machine to themselves.
    const std::vector<std::int64_t> too_large =
        run_all(due, static_cast<int>(min<std::int64_t>(
                         jobs, (std::ssize(due) + ranks_.count - 1) / ranks_.count)));
    run_all(too_large, 1);
    if (journal_) write_table();
    return static_cast<int>(ranks_.highest(journal_ ? conclude(std::ssize(due)) : 0));
  }

 private:
  /// Returns those that lacked memory beside others.
  std::vector<std::int64_t> run_all(const std::vector<std::int64_t>& runs, int jobs) {
    const int threads = settings_.threads > 0          ? settings_.threads
                        : jobs > 1 || ranks_.several() ? max(1, cores_ / max(1, jobs))
                                                       : 0;
    std::vector<std::int64_t> too_large;
    ProgressBar progress(std::ssize(runs), "runs");
    const bool shared = ranks_.highest(jobs) > 1;
    Workers workers;
    std::optional<Workers::Outcome> ended;
    // All ranks get every status, so they agree on who starts what.
    for (std::int64_t started = 0, done = 0; done < std::ssize(runs) && interruption_ == 0;) {
      // Its threads would not survive a fork.
      const bool forks = !Kokkos::is_initialized();
      const std::vector<RankStatus> all = ranks_.gather(RankStatus{
          ended ? ended->task : none, ended ? ended->signal : 0,
          forks ? jobs - static_cast<int>(workers.running()) : 1, Interruption::signal()});
      const std::vector<std::string> texts = ranks_.gather_text(ended ? ended->text : "");
      ended.reset();
      for (const RankStatus& each : all) interruption_ = max(interruption_, each.interruption);
      for (int rank = 0; rank < ranks_.count; ++rank) {
        const RankStatus& news = all[rank];
        if (news.task == none || (news.signal != 0 && interruption_ != 0)) continue;
        if (shared && (news.signal == SIGKILL || texts[rank].starts_with(lacked_memory))) {
          too_large.push_back(news.task);
        } else if (journal_) {
          note({news.task, texts[rank], news.signal});
        }
        progress.update(++done);
      }
      for (const std::int64_t run : deal(all, runs, started)) {
        if (forks) {
          const std::optional<Index> device = take_device(run);
          workers.start(run, [&] { return run_one(run, threads, device); });
        } else {
          ended = {run, run_one(run, settings_.threads, {}), 0};
        }
      }
      if (forks && done < std::ssize(runs)) ended = workers.wait(ranks_.several() ? 3 : 100);
      for (std::set<std::int64_t>& running : runs_on_gpu_)
        running.erase(ended ? ended->task : none);
    }
    return too_large;
  }

  /// Hands out runs from `started` on to the ranks that have room, and returns this one's.
  std::vector<std::int64_t> deal(const std::vector<RankStatus>& all,
                                 const std::vector<std::int64_t>& runs,
                                 std::int64_t& started) const {
    std::vector<std::int64_t> own;
    for (int rank = 0; rank < ranks_.count && interruption_ == 0; ++rank) {
      for (int job = 0; job < all[rank].free_jobs && started < std::ssize(runs); ++job, ++started) {
        if (rank == ranks_.rank) own.push_back(runs[started]);
      }
    }
    return own;
  }

  /// The GPU with the fewest runs. It is `none` for a run on the CPU, and empty to let Kokkos
  /// choose.
  std::optional<Index> take_device(std::int64_t run) {
    if (!wants_device(settings_)) return none;
    if (runs_on_gpu_.empty()) return settings_.device;
    const auto least =
        std::min_element(runs_on_gpu_.begin(), runs_on_gpu_.end(),
                         [](const auto& a, const auto& b) { return a.size() < b.size(); });
    least->insert(run);
    return static_cast<Index>(least - runs_on_gpu_.begin());
  }

  std::string run_one(std::int64_t run, int threads, std::optional<Index> device) const {
    try {
      plan_.apply(run);
      std::optional<Runtime> runtime;
      if (!Kokkos::is_initialized())
        device ? runtime.emplace(threads, *device) : runtime.emplace(threads);
      Session session(program_, settings_, Executor(settings_.backend, runtime ? 0 : threads));
      while (session.steps_done() < settings_.steps && !session.model().finished()) session.step();
      session.model().finish();
      const Report report = session.report();
      // A parameter of the same name may have the column already.
      const auto column = [&](const std::string& name) {
        return csv_text((',' + plan_.header()).find(',' + name + ',') == std::string::npos
                            ? name
                            : "final_" + name) +
               ',';
      };
      std::string names = column("steps") + column("agents") + "state_hash,";
      std::string cells =
          fmt::format("{},{},{:016x},", report.steps, report.agents, report.state_hash);
      for (const Figure& figure : report.figures) {
        names += column(figure.name);
        cells += value_text(figure, "") + ',';
      }
      return fmt::format("{}{}\t{}", succeeded, names, cells);
    } catch (const std::exception& error) {
      const bool memory = std::strstr(error.what(), "not enough memory") != nullptr;
      return (memory ? lacked_memory : failed) + std::string(error.what());
    }
  }

  void note(const Workers::Outcome& outcome) {
    if (outcome.signal == 0 && outcome.text.starts_with(succeeded))
      return journal_->add(outcome.task, outcome.text.substr(1));
    failures_[outcome.task] = outcome.signal != 0
                                  ? fmt::format("ended by a signal: {}", strsignal(outcome.signal))
                              : outcome.text.empty() ? "ended without a result"
                                                     : outcome.text.substr(1);
  }

  void write_table() const {
    const auto& results = journal_->results();
    const std::string names =
        results.empty() ? ""
                        : results.begin()->second.substr(0, results.begin()->second.rfind('\t'));
    const std::string first_cells =
        results.empty() ? "" : results.begin()->second.substr(names.size());
    const std::string blanks(std::count(first_cells.begin(), first_cells.end(), ','), ',');
    OutputFile file(path_);
    file.write(plan_.header() + names + "error\n");
    for (std::int64_t run = 0; run < plan_.runs(); ++run) {
      if (const auto result = results.find(run); result != results.end()) {
        file.write(plan_.cells(run) + result->second.substr(result->second.rfind('\t') + 1) + '\n');
      } else if (const auto failure = failures_.find(run); failure != failures_.end()) {
        file.write(plan_.cells(run) + blanks + csv_text(failure->second) + '\n');
      }
    }
    file.commit();
  }

  int conclude(std::int64_t due) {
    const auto done = std::ssize(journal_->results());
    if (done == plan_.runs() || done == 0) journal_->remove();
    if (settings_.json) {
      fmt::print(
          R"({{"model": {}, "runs": {}, "done": {}, "done_earlier": {}, "failed": {}, "table": {}}})"
          "\n",
          json_string(program_.about.name), plan_.runs(), done, plan_.runs() - due,
          failures_.size(), json_string(path_));
    } else {
      fmt::print("{}: {} of {} runs are in {}\n", program_.about.name, done, plan_.runs(), path_);
    }
    if (done == plan_.runs()) return 0;
    if (interruption_ != 0) {
      fmt::print(stderr, "throng-{}: interrupted; the same command carries on from here\n",
                 program_.about.name);
      return 128 + interruption_;
    }
    throw Error(fmt::format("{} of {} runs failed, as the column 'error' says; the first: {}",
                            failures_.size(), plan_.runs(), failures_.begin()->second));
  }

  const Program& program_;
  Ranks ranks_;
  int cores_;
  Settings& settings_;
  std::string path_;
  SweepPlan plan_;
  /// The first rank's.
  std::optional<Journal> journal_;
  /// For each GPU that the sweep spreads its runs over.
  std::vector<std::set<std::int64_t>> runs_on_gpu_;
  int interruption_ = 0;
  std::map<std::int64_t, std::string> failures_;
};

}  // namespace

int run_sweep(const Program& program, Settings& settings, const Cluster& cluster) {
  return Sweep(program, settings, cluster).run();
}

}  // namespace throng::detail
