#include "interruption.hpp"

#include <atomic>

namespace throng::detail {
namespace {

const auto program_start = std::chrono::steady_clock::now();
std::atomic<int> received_signal = 0;
double seconds_allowed = 0;
std::optional<double> last_asked;

}  // namespace

Interruption::Interruption(double time_limit) {
  received_signal = 0;
  seconds_allowed = time_limit;
  last_asked.reset();
  struct sigaction action {};
  action.sa_flags = SA_RESTART;
  action.sa_handler = [](int number) {
    if (number != SIGXFSZ) received_signal = number;
  };
  for (std::size_t i = 0; i < handled.size(); ++i) {
    sigaction(handled[i], nullptr, &before_[i]);
    // As under nohup, or in a model that has its own use for the signal.
    const bool is_taken = handled[i] == SIGHUP ? before_[i].sa_handler == SIG_IGN
                                               : (handled[i] == SIGUSR1 || handled[i] == SIGUSR2) &&
                                                     before_[i].sa_handler != SIG_DFL &&
                                                     before_[i].sa_handler != SIG_IGN;
    if (!is_taken) sigaction(handled[i], &action, nullptr);
  }
}

Interruption::~Interruption() {
  for (std::size_t i = 0; i < handled.size(); ++i) sigaction(handled[i], &before_[i], nullptr);
}

int Interruption::signal() {
  if (seconds_allowed > 0 && received_signal == 0) {
    const double now =
        std::chrono::duration<double>(std::chrono::steady_clock::now() - program_start).count();
    const double last_step = now - std::exchange(last_asked, now).value_or(now);
    if (now + last_step >= seconds_allowed) received_signal = out_of_time;
  }
  return received_signal;
}

}  // namespace throng::detail
