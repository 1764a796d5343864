#include "workers.hpp"

#include <throng/core/error.hpp>

#include "system/system.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <poll.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <csignal>
#include <cstring>

namespace throng::detail {
namespace {

/// What is sent before the text of an outcome.
struct OutcomeHeader {
  std::int64_t task, signal, bytes;
};

/// In place of a signal: the worker ends of its own accord.
constexpr int farewell = -1;

/// Nothing may unwind into the parent's code.
// NOLINTNEXTLINE(bugprone-exception-escape)
[[noreturn]] void work_until_told(
    int channel, const std::function<Workers::Answer(const Workers::Task&)>& work) noexcept {
  for (Workers::Task task; receive_whole(channel, &task, sizeof(task));) {
    Workers::Answer answer = work(task);
    std::fflush(nullptr);
    if (!send_outcome(channel,
                      {task.number, std::move(answer.text), answer.is_last ? farewell : 0}) ||
        answer.is_last)
      break;
  }
  _exit(0);
}

}  // namespace

bool send_whole(int channel, const void* data, std::size_t bytes) {
  for (std::size_t done = 0; done < bytes;) {
    const ssize_t count =
        send(channel, static_cast<const char*>(data) + done, bytes - done, MSG_NOSIGNAL);
    if (count < 0 && errno != EINTR) return false;
    done += std::max<ssize_t>(count, 0);
  }
  return true;
}

bool receive_whole(int channel, void* data, std::size_t bytes) {
  for (std::size_t done = 0; done < bytes;) {
    const ssize_t count = recv(channel, static_cast<char*>(data) + done, bytes - done, 0);
    if (count == 0 || (count < 0 && errno != EINTR)) return false;
    done += std::max<ssize_t>(count, 0);
  }
  return true;
}

bool send_outcome(int channel, const Workers::Outcome& outcome) {
  const OutcomeHeader header{outcome.task, outcome.signal, std::ssize(outcome.text)};
  const std::string all =
      std::string(reinterpret_cast<const char*>(&header), sizeof(header)) + outcome.text;
  return send_whole(channel, all.data(), all.size());
}

std::optional<Workers::Outcome> receive_outcome(int channel) {
  OutcomeHeader header{};
  if (!receive_whole(channel, &header, sizeof(header))) return {};
  Workers::Outcome outcome{header.task, std::string(header.bytes, '\0'),
                           static_cast<int>(header.signal)};
  if (!receive_whole(channel, outcome.text.data(), header.bytes)) return {};
  return outcome;
}

std::string Workers::Outcome::cause() const {
  return signal != 0 ? fmt::format("ended by a signal: {}", strsignal(signal))
                     : "ended without a result";
}

Workers::Workers(std::function<Answer(const Task&)> work, std::function<pid_t()> make_process)
    : work_(std::move(work)), make_process_(make_process ? std::move(make_process) : fork) {}

Workers::~Workers() {
  for (const Child& child : children_) kill(child.process, SIGKILL);
  while (!children_.empty()) remove(children_.begin());
}

std::size_t Workers::running() const {
  std::size_t tasks = 0;
  for (const Child& child : children_) tasks += child.tasks.size();
  return tasks;
}

Workers::Child& Workers::add_child(const Task& first) {
  std::fflush(nullptr);
  int ends[2] = {};
  const pid_t parent = getpid(),
              process = socketpair(AF_UNIX, SOCK_STREAM, 0, ends) == 0 ? make_process_() : -1;
  if (process < 0) throw Error(fmt::format("cannot start a run: {}", std::strerror(errno)));
  for (const int end : ends) fcntl(end, F_SETFD, FD_CLOEXEC);
  close(ends[process > 0 ? 1 : 0]);
  if (process > 0) return children_.emplace_back(Child{process, ends[0], first, {}});
  for (const Child& sibling : children_) close(sibling.channel);
  os::die_with(parent);
  // Ctrl-C is the parent's to act on.
  std::signal(SIGINT, SIG_IGN);
  std::signal(SIGTERM, SIG_DFL);
  std::signal(SIGXCPU, SIG_DFL);
  work_until_told(ends[1], work_);
}

int Workers::remove(std::vector<Child>::iterator child) {
  shutdown(child->channel, SHUT_RDWR);
  close(child->channel);
  int status = 0;
  while (waitpid(child->process, &status, 0) < 0 && errno == EINTR) continue;
  children_.erase(child);
  return WIFSIGNALED(status) ? WTERMSIG(status) : 0;
}

void Workers::start(const Task& task) {
  const auto suits = [&](const Child& child) {
    return child.first.threads == task.threads && child.first.device == task.device &&
           child.first.shares_cores == task.shares_cores && child.first.jobs == task.jobs;
  };
  while (std::ssize(children_) >= task.jobs) {
    const auto useless = std::find_if(children_.begin(), children_.end(), [&](const Child& child) {
      return child.tasks.empty() && !suits(child);
    });
    const auto is_ready = [&](const Child& child) { return child.tasks.empty() && suits(child); };
    if (useless == children_.end() || std::any_of(children_.begin(), children_.end(), is_ready))
      break;
    remove(useless);
  }
  Child* best = nullptr;
  for (Child& child : children_) {
    if (suits(child) && (best == nullptr || child.tasks.size() < best->tasks.size())) best = &child;
  }
  if (best == nullptr || (!best->tasks.empty() && std::ssize(children_) < task.jobs))
    best = &add_child(task);
  best->tasks.push_back(task);
  // If it has gone, wait() finds that out.
  send_whole(best->channel, &task, sizeof(task));
}

std::optional<Workers::Outcome> Workers::wait(int milliseconds) {
  std::vector<pollfd> channels(children_.size());
  for (std::size_t i = 0; i < channels.size(); ++i) channels[i] = {children_[i].channel, POLLIN, 0};
  if (poll(channels.data(), channels.size(), milliseconds) <= 0) return {};
  do {
    turn_ = (turn_ + 1) % channels.size();
  } while (channels[turn_].revents == 0);
  const auto child = children_.begin() + static_cast<std::ptrdiff_t>(turn_);
  std::optional<Outcome> outcome = receive_outcome(child->channel);
  const bool has_crashed = !outcome;
  if (!child->tasks.empty()) {
    if (has_crashed) outcome = {child->tasks.front().number, {}, 0};
    child->tasks.pop_front();
  }
  if (!has_crashed && outcome->signal != farewell) return outcome;
  const std::deque<Task> orphans = std::move(child->tasks);
  const int signal = remove(child);
  if (outcome) outcome->signal = has_crashed ? signal : 0;
  for (const Task& task : orphans) start(task);
  return outcome;
}

}  // namespace throng::detail
