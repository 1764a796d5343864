#include "outputs.hpp"

#include <throng/io/text.hpp>

#include "app/run_record.hpp"
#include "files.hpp"
#include "listed_parts.hpp"
#include "overwriting.hpp"

#include <fmt/format.h>

namespace throng::detail {

Outputs::Outputs(const Session& session, const Settings& settings)
    : session_(session), settings_(settings) {
  check_no_overwriting(settings, files_in_use(session));
  for (const std::string& path : settings.save) check_can_save(session, path, true);
  check_can_save(session, settings.frames, false);
  if (!settings.save_links.empty()) check_can_save_links(session, settings.save_links);
  if (!settings.checkpoint.empty()) session.check_has_state();
  if (!settings.log.empty()) log_.emplace(settings.log, session);
  if (!settings.track.empty()) track_.emplace(session, settings);
  frames_.emplace(session, settings);
}

void Outputs::attempt(const std::function<void()>& write, bool is_collective) {
  try {
    write();
  } catch (const std::exception&) {
    // The other ranks may still be waiting inside it.
    if (is_collective && session_.ranks().several()) throw;
    if (!failure_) failure_ = std::current_exception();
  }
}

void Outputs::after_step() {
  if (log_) attempt([&] { log_->add_row(); }, true);
  if (track_) attempt([&] { track_->follow(); });
  attempt([&] { frames_->follow(); }, true);
  if (failure_) std::rethrow_exception(rescue(std::exchange(failure_, {})));
  if (settings_.checkpoint_every > 0 && session_.steps_done() % settings_.checkpoint_every == 0)
    checkpoint();
  if (failure_) std::rethrow_exception(std::exchange(failure_, {}));
}

void Outputs::checkpoint() {
  if (track_) attempt([&] { track_->publish(); });
  if (log_) attempt([&] { log_->publish(); });
  if (settings_.checkpoint.empty() || (checkpointed_ == session_.steps_done() && !settings_.view))
    return;
  save_checkpoint(session_, settings_.checkpoint, settings_.steps, frames_->interval(),
                  track_ ? track_->mark() : TrackMark{});
  checkpointed_ = session_.steps_done();
}

std::exception_ptr Outputs::rescue(const std::exception_ptr& failure) {
  std::string outcome = fmt::format("{} has the state after step {}, for --resume",
                                    settings_.checkpoint, session_.steps_done());
  try {
    checkpoint();
  } catch (const std::exception& error) {
    outcome = fmt::format("step {} could not be saved: {}", session_.steps_done(), error.what());
  }
  if (settings_.checkpoint.empty()) return failure;
  try {
    std::rethrow_exception(failure);
  } catch (const std::exception& error) {
    return std::make_exception_ptr(Error(fmt::format("{}; {}", error.what(), outcome)));
  }
}

std::exception_ptr Outputs::abandon(const std::exception_ptr& failure) {
  if (log_) attempt([&] { log_->publish(); });
  return session_.has_undone_a_step() ? rescue(failure) : failure;
}

void Outputs::finish(bool complete) {
  attempt([&] { checkpoint(); }, true);
  attempt([&] { frames_->finish(); }, true);
  if (!settings_.record.empty() && session_.ranks().is_first())
    attempt([&] { write_text(settings_.record, replay_of(session_)); });
  if (complete) {
    session_.model().finish();
    if (!settings_.save_links.empty())
      attempt([&] { save_links(session_, settings_.save_links); }, true);
    for (const std::string& path : settings_.save) {
      if (!Frames::is_series(path)) attempt([&] { save_state(session_, path); }, true);
    }
  }
  if (failure_) std::rethrow_exception(std::exchange(failure_, {}));
}

}  // namespace throng::detail
