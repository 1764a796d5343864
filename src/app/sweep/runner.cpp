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
  Workers probe;
  probe.start(0, [] { return std::to_string(Runtime::gpus()); });
  std::optional<Workers::Outcome> answer;
  while (!answer) answer = probe.wait(100);
  return parse_number<int>(answer->text).value_or(0);
}

/// What the server sends before the text of an outcome.
struct OutcomeHeader {
  std::int64_t task, signal, bytes;
};

/// Both return false if the other end has gone.
bool send_whole(int channel, const void* data, std::size_t bytes) {
  return send(channel, data, bytes, MSG_NOSIGNAL) == static_cast<ssize_t>(bytes);
}
bool receive_whole(int channel, void* data, std::size_t bytes) {
  for (std::size_t done = 0; done < bytes;) {
    const ssize_t count = recv(channel, static_cast<char*>(data) + done, bytes - done, 0);
    if (count <= 0) return false;
    done += count;
  }
  return true;
}

bool has_news(int channel, int milliseconds) {
  pollfd waiting{channel, POLLIN, 0};
  return poll(&waiting, 1, milliseconds) > 0;
}

Error lost_server() { return Error("the process that starts the runs has been killed"); }

}  // namespace

SweepRunner::SweepRunner(const Program& program, Settings& settings, bool mpi_follows, bool speaks)
    : program_(program), settings_(settings), plan_(program, settings) {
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
      start_here(order);
    }
    const std::optional<Workers::Outcome> ended = workers_.wait(workers_.running() == 0 ? 0 : 2);
    if (!ended) return true;
    const OutcomeHeader header{ended->task, ended->signal, std::ssize(ended->text)};
    return send_whole(channel, &header, sizeof(header)) &&
           send_whole(channel, ended->text.data(), header.bytes);
  };
  while (pass_on()) continue;
  _exit(0);
}

void SweepRunner::start_here(const Order& order) {
  workers_.start(order.run, [&] { return run_one(order); });
}

void SweepRunner::start(const Order& order) {
  if (!forks()) {
    done_here_ = {order.run, run_one(order), 0};
  } else if (channel_ == none) {
    start_here(order);
  } else if (!send_whole(channel_, &order, sizeof(order))) {
    throw lost_server();
  }
  ++running_;
}

std::optional<Workers::Outcome> SweepRunner::wait(int milliseconds) {
  std::optional<Workers::Outcome> ended = std::exchange(done_here_, {});
  if (!ended && channel_ == none) {
    ended = workers_.wait(milliseconds);
  } else if (OutcomeHeader header{}; !ended && has_news(channel_, milliseconds)) {
    if (!receive_whole(channel_, &header, sizeof(header))) throw lost_server();
    ended = {header.task, std::string(header.bytes, '\0'), static_cast<int>(header.signal)};
    if (!receive_whole(channel_, ended->text.data(), header.bytes)) throw lost_server();
  }
  running_ -= ended ? 1 : 0;
  return ended;
}

std::string SweepRunner::run_one(const Order& order) const {
  try {
    plan_.apply(order.run);
    std::optional<Runtime> runtime;
    if (!Kokkos::is_initialized()) {
      start_runtime(runtime, order.threads, order.device);
      if (order.shares_cores) unbind_all_threads();
    }
    InputRecord inputs;
    Session session(program_, settings_,
                    Executor(settings_.backend, runtime || runtime_ ? 0 : settings_.threads),
                    inputs);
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
    return fmt::format("{}{}\t{}", succeeded, names, cells);
  } catch (const std::exception& error) {
    const bool memory = std::strstr(error.what(), "not enough memory") != nullptr;
    return (memory ? lacked_memory : failed) + std::string(error.what());
  }
}

}  // namespace throng::detail
