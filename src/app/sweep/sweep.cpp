#include "sweep.hpp"

#include <throng/io/text.hpp>

#include "app/backend_choice.hpp"
#include "app/interruption.hpp"
#include "app/outputs/files.hpp"
#include "app/outputs/overwriting.hpp"
#include "app/outputs/progress.hpp"
#include "core/runtime.hpp"
#include "core/threads.hpp"
#include "io/tables/csv_cells.hpp"
#include "io/tables/table_text.hpp"
#include "journal.hpp"

#include <fmt/format.h>

#include <cstring>

namespace throng::detail {
namespace {

std::string table_path(const Program& program, const Settings& settings) {
  for (const char* flag :
       {"view", "checkpoint", "resume", "frames", "record", "track", "save-links"}) {
    if (settings.has(flag) && program.flags.find(flag) == nullptr)
      throw InputError(fmt::format("--{} is for a single run, and does not go with a sweep", flag));
  }
  std::vector<std::string> paths = settings.save;
  for (const std::string& path : {settings.out, settings.log}) {
    if (!path.empty()) paths.push_back(path);
  }
  if (paths.empty()) paths.push_back(fmt::format("{}-sweep.csv", program.about.name));
  if (paths.size() > 1 || extension_of(paths[0]) != ".csv")
    throw InputError("a sweep writes one table of its own: give one --out FILE.csv");
  return paths[0];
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
  Sweep(const Program& program, const Settings& settings, SweepRunner& runner,
        const Cluster& cluster)
      : program_(program),
        ranks_(cluster.ranks()),
        cores_(cluster.cores()),
        settings_(settings),
        path_(table_path(program, settings)),
        runner_(runner),
        plan_(runner.plan()) {
    // Under MPI, Kokkos gives each rank of a machine a GPU of its own.
    if (!settings.device && !ranks_.several()) runs_on_gpu_.resize(runner.gpus());
    if (!ranks_.is_first()) return;
    std::vector<std::string> inputs = named_files(program.flags, settings);
    for (const std::string& value : plan_.all_values()) inputs.push_back(value);
    inputs.push_back(settings.load);
    check_not_taken("the sweep's table", path_, inputs);
    check_writable(path_);
    journal_.emplace(path_ + ".journal", plan_.signature());
  }

  int run() {
    const Interruption interruption(settings_.time_limit);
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
    // The environment speaks of the whole machine, and --threads of each run.
    const int share = max(1, cores_ / max(1, jobs));
    const int wanted = thread_count(settings_.threads, share);
    const int threads = settings_.threads > 0 || jobs <= 1 ? wanted : min(wanted, share);
    std::vector<std::int64_t> too_large;
    ProgressBar progress(std::ssize(runs), "runs");
    const bool shared = ranks_.highest(jobs) > 1;

    std::optional<Workers::Outcome> ended;
    const Backlog backlog;
    // All ranks get every status, so they agree on who starts what.
    for (std::int64_t started = 0, done = 0; done < std::ssize(runs) && interruption_ == 0;) {
      const std::vector<RankStatus> all = ranks_.gather(RankStatus{
          ended ? ended->task : none, ended ? ended->signal : 0,
          (runner_.forks() ? backlog.wanted(jobs, done / ranks_.count) : 1) - runner_.running(),
          Interruption::signal()});
      const std::vector<std::string> texts = ranks_.gather_text(ended ? ended->text : "");
      ended.reset();
      for (const RankStatus& each : all) interruption_ = max(interruption_, each.interruption);
      for (int rank = 0; rank < ranks_.count; ++rank) {
        const RankStatus& news = all[rank];
        if (news.task == none || (news.signal != 0 && interruption_ != 0)) continue;
        if (shared &&
            (news.signal == SIGKILL || texts[rank].starts_with(SweepRunner::lacked_memory))) {
          too_large.push_back(news.task);
        } else if (journal_) {
          note({news.task, texts[rank], news.signal});
        }
        progress.update(++done);
      }
      for (const std::int64_t run : deal(all, runs, started))
        runner_.start({run, jobs, threads, take_device(run).value_or(SweepRunner::any_device),
                       jobs > 1 || cores_ < usable_cores() ? 1 : 0});
      if (done < std::ssize(runs)) ended = runner_.wait(ranks_.several() ? 3 : 100);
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

  void note(const Workers::Outcome& outcome) {
    if (outcome.signal == 0 && outcome.text.starts_with(SweepRunner::succeeded))
      return journal_->add(outcome.task, outcome.text.substr(1));
    failures_[outcome.task] = outcome.text.empty() ? outcome.cause() : outcome.text.substr(1);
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
      fmt::print(stderr, "throng-{}: {}; the same command carries on from here\n",
                 program_.about.name, Interruption::cause_of(interruption_));
      return Interruption::status_after(interruption_);
    }
    throw Error(fmt::format("{} of {} runs failed, as the column 'error' says; the first: {}",
                            failures_.size(), plan_.runs(), failures_.begin()->second));
  }

  const Program& program_;
  Ranks ranks_;
  int cores_;
  const Settings& settings_;
  std::string path_;
  SweepRunner& runner_;
  const SweepPlan& plan_;
  /// The first rank's.
  std::optional<Journal> journal_;
  /// For each GPU that the sweep spreads its runs over.
  std::vector<std::set<std::int64_t>> runs_on_gpu_;
  int interruption_ = 0;
  std::map<std::int64_t, std::string> failures_;
};

}  // namespace

int run_sweep(const Program& program, const Settings& settings, SweepRunner& runner,
              const Cluster& cluster) {
  return Sweep(program, settings, runner, cluster).run();
}

}  // namespace throng::detail
