#include "outputs.hpp"

#include <throng/io/text.hpp>

#include "app/run_record.hpp"
#include "files.hpp"
#include "listed_parts.hpp"

#include <fmt/format.h>

namespace throng::detail {

Outputs::Outputs(const Session& session, const Settings& settings)
    : session_(session), settings_(settings) {
  for (const std::string& path : settings.save) check_can_save(session, path, true);
  check_can_save(session, settings.frames, false);
  if (!settings.save_links.empty()) check_can_save_links(session, settings.save_links);
  if (!settings.checkpoint.empty()) session.check_has_state();
  if (!settings.log.empty()) log_.emplace(settings.log, session);
  if (!settings.track.empty()) track_.emplace(session, settings);
  frames_.emplace(session, settings);
}

void Outputs::after_step() {
  if (log_) log_->add_row();
  if (track_) track_->follow();
  frames_->follow();
  if (settings_.checkpoint_every > 0 && session_.steps_done() % settings_.checkpoint_every == 0)
    checkpoint();
}

void Outputs::checkpoint() {
  if (track_) track_->publish();
  if (log_) log_->publish();
  if (settings_.checkpoint.empty() || (checkpointed_ == session_.steps_done() && !settings_.view))
    return;
  save_checkpoint(session_, settings_.checkpoint, settings_.steps, frames_->interval());
  checkpointed_ = session_.steps_done();
}

std::exception_ptr Outputs::abandon(const std::exception_ptr& failure) {
  if (log_) log_->publish();
  if (!session_.has_undone_a_step()) return failure;
  std::string outcome = fmt::format("{} has the state after step {}, for --resume",
                                    settings_.checkpoint, session_.steps_done());
  try {
    checkpoint();
  } catch (const std::exception& error) {
    outcome = fmt::format("step {} could not be saved: {}", session_.steps_done(), error.what());
  }
  try {
    std::rethrow_exception(failure);
  } catch (const std::exception& error) {
    return std::make_exception_ptr(Error(fmt::format("{}; {}", error.what(), outcome)));
  }
}

void Outputs::finish(bool complete) {
  checkpoint();
  frames_->finish();
  if (!settings_.record.empty() && session_.ranks().is_first())
    write_text(settings_.record, replay_of(session_));
  if (!complete) return;
  session_.model().finish();
  if (!settings_.save_links.empty()) save_links(session_, settings_.save_links);
  for (const std::string& path : settings_.save) {
    if (!Frames::is_series(path)) save_state(session_, path);
  }
}

}  // namespace throng::detail
