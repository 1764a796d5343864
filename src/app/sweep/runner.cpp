#include "runner.hpp"

#include <throng/core/detail/warning.hpp>

#include "app/backend_choice.hpp"
#include "app/interruption.hpp"
#include "app/session.hpp"
#include "core/threads.hpp"
#include "distributed/mpi.hpp"
#include "io/tables/csv_cells.hpp"
#include "io/text/numbers.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <poll.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <cstring>

namespace throng::detail {
namespace {

/// In a process of its own, since one that has touched the driver cannot fork for the GPU.
int count_gpus() {
  Workers probe([](const Workers::Task& /*task*/) {
    return Workers::Answer{std::to_string(Runtime::gpus()), true};
  });
  probe.start({});
  std::optional<Workers::Outcome> answer;
  while (!answer) answer = probe.wait(100);
  return parse_number<int>(answer->text).value_or(0);
}

bool has_news(int channel, int milliseconds) {
  pollfd waiting{channel, POLLIN, 0};
  return poll(&waiting, 1, milliseconds) > 0;
}

Error lost_server() { return Error("the process that starts the runs has been killed"); }

}  // namespace

SweepRunner::SweepRunner(const Program& program, Settings& settings, bool mpi_follows, bool speaks)
    : program_(program),
      settings_(settings),
      plan_(program, settings),
      workers_([this](const Order& order) {
        dup2(STDERR_FILENO, STDOUT_FILENO);
        return run_one(order);
      }) {
  for (const Flag& flag : program.flags.all()) first_flags_.push_back(flag.get());
  if (Kokkos::is_initialized()) return;
  const bool too_late = Mpi::is_running();
  gpus_ = !wants_device(settings) ? 0 : too_late ? Runtime::gpus() : count_gpus();
  fit_backend(settings, gpus_, speaks, program.about.name);
  share_warnings_with_children();
  if (too_late) {
    start_runtime(runtime_, settings.threads, device_for(settings));
  } else if (mpi_follows) {
    std::fflush(nullptr);
    int ends[2] = {};
    const pid_t rank = getpid();
    server_ = socketpair(AF_UNIX, SOCK_STREAM, 0, ends) == 0 ? fork() : none;
    if (server_ < 0) throw Error(fmt::format("cannot start a run: {}", std::strerror(errno)));
    for (const int end : ends) fcntl(end, F_SETFD, FD_CLOEXEC);
    close(ends[server_ == 0 ? 0 : 1]);
    if (server_ == 0) {
      os::die_with(rank);
      serve(ends[1]);
    }
    channel_ = ends[0];
  }
}

SweepRunner::~SweepRunner() {
  if (channel_ == none) return;
  kill(server_, SIGKILL);
  waitpid(server_, nullptr, 0);
  close(channel_);
}

void SweepRunner::serve(int channel) {
  // Signals to the whole job are the rank's to act on.
  const Interruption unheeded(0);
  // Nothing may unwind into the rank's code.
  const auto pass_on = [&]() noexcept {
    if (Order order{}; has_news(channel, workers_.running() == 0 ? 1000 : 0)) {
      if (!receive_whole(channel, &order, sizeof(order))) return false;
      workers_.start(order);
    }
    const std::optional<Workers::Outcome> ended = workers_.wait(workers_.running() == 0 ? 0 : 2);
    return !ended || send_outcome(channel, *ended);
  };
  while (pass_on()) continue;
  _exit(0);
}

void SweepRunner::start(const Order& order) {
  if (!forks()) {
    done_here_ = {order.number, run_one(order).text, 0};
  } else if (channel_ == none) {
    workers_.start(order);
  } else if (!send_whole(channel_, &order, sizeof(order))) {
    throw lost_server();
  }
  ++running_;
}

std::optional<Workers::Outcome> SweepRunner::wait(int milliseconds) {
  std::optional<Workers::Outcome> ended = std::exchange(done_here_, {});
  if (!ended && channel_ == none) {
    ended = workers_.wait(milliseconds);
  } else if (!ended && has_news(channel_, milliseconds)) {
    ended = receive_outcome(channel_);
    if (!ended) throw lost_server();
  }
  running_ -= ended ? 1 : 0;
  return ended;
}

Workers::Answer SweepRunner::run_one(const Order& order) {
  try {
    // The run before may have adjusted them.
    auto first = first_flags_.begin();
    for (const Flag& flag : program_.flags.all()) {
      if (const std::string& value = *first++; flag.get() != value) flag.set(value);
    }
    plan_.apply(order.number);
    if (!Kokkos::is_initialized()) {
      start_runtime(runtime_, order.threads,
                    order.device == any_device ? std::nullopt : std::optional<Index>(order.device));
      if (order.shares_cores != 0) unbind_all_threads();
    }
    InputRecord inputs;
    Session session(program_, settings_,
                    Executor(settings_.backend, runtime_ ? 0 : settings_.threads), inputs);
    while (session.steps_done() < session.settings().steps && !session.model().finished())
      session.step();
    session.model().finish();
    const Report report = session.report();
    // A parameter of the same name, or the cause of a failure, may have the column already.
    const auto column = [&](const std::string& name) {
      return csv_text((",error," + plan_.header()).find(',' + name + ',') == std::string::npos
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
    return {fmt::format("{}{}\t{}", succeeded, names, cells)};
  } catch (const std::exception& error) {
    const bool memory = std::strstr(error.what(), "not enough memory") != nullptr;
    return {(memory ? lacked_memory : failed) + std::string(error.what()), /*is_last=*/true};
  }
}

}  // namespace throng::detail
