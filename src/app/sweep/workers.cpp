#include "workers.hpp"

#include <throng/core/error.hpp>

#include "system/system.hpp"

#include <fmt/format.h>
#include <poll.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <cstring>

namespace throng::detail {

Workers::~Workers() {
  for (const Child& child : children_) {
    kill(child.process, SIGKILL);
    waitpid(child.process, nullptr, 0);
    close(child.pipe);
  }
}

void Workers::start(std::int64_t task, const std::function<std::string()>& work) {
  std::fflush(nullptr);
  int ends[2] = {};
  const pid_t parent = getpid(), process = pipe(ends) == 0 ? fork() : -1;
  if (process < 0) throw Error(fmt::format("cannot start a run: {}", std::strerror(errno)));
  if (process > 0) {
    close(ends[1]);
    children_.push_back({process, ends[0], {task, {}, 0}});
    return;
  }
  os::die_with(parent);
  std::signal(SIGTERM, SIG_DFL);
  std::signal(SIGXCPU, SIG_DFL);
  dup2(STDERR_FILENO, STDOUT_FILENO);
  // Nothing may unwind into the parent's code.
  const auto answer = [&]() noexcept { return work(); };
  const std::string text = answer();
  std::FILE* stream = fdopen(ends[1], "w");
  const bool written =
      stream != nullptr && std::fwrite(text.data(), 1, text.size(), stream) == text.size();
  _exit(std::fflush(nullptr) == 0 && written ? 0 : 1);
}

std::optional<Workers::Outcome> Workers::wait(int milliseconds) {
  std::vector<pollfd> pipes(children_.size());
  for (std::size_t i = 0; i < pipes.size(); ++i) pipes[i] = {children_[i].pipe, POLLIN, 0};
  if (poll(pipes.data(), pipes.size(), milliseconds) <= 0) return {};
  for (auto child = children_.begin(); child != children_.end(); ++child) {
    if (pipes[child - children_.begin()].revents == 0) continue;
    std::array<char, 4096> block{};
    if (const ssize_t count = read(child->pipe, block.data(), block.size()); count > 0) {
      child->outcome.text.append(block.data(), count);
      continue;
    }
    int status = 0;
    waitpid(child->process, &status, 0);
    close(child->pipe);
    Outcome outcome = std::move(child->outcome);
    outcome.signal = WIFSIGNALED(status) ? WTERMSIG(status) : 0;
    children_.erase(child);
    return outcome;
  }
  return {};
}

}  // namespace throng::detail
