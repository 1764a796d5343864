#include <throng/passes/detail/pass.hpp>

#include <throng/core/error.hpp>

#include <fmt/format.h>

namespace throng::detail {
namespace {

/// A population may be named several times, and takes all its births at once.
bool is_first_mention(std::span<const Participant> participants, const Participant& participant) {
  return std::none_of(participants.data(), &participant, [&](const Participant& earlier) {
    return earlier.store == participant.store;
  });
}

bool is_last_mention(std::span<const Participant> participants, const Participant& participant) {
  return std::none_of(&participant + 1, participants.data() + participants.size(),
                      [&](const Participant& later) { return later.store == participant.store; });
}

void blame_overflow(Culprit agent, const std::string& population, const std::string& pass) {
  if (!agent) return;
  throw Error(
      fmt::format("pass {}: agent {} of {} put out more children than the pass has targets for; "
                  "name a population once for each child that one agent may have",
                  pass, agent.value, population));
}

}  // namespace

void BlameTurns::operator()(const TurnResult& result) const {
  blame_misuses(static_cast<MisuseSet>(result.misuses), pass->c_str());
  blame_position(result.bad_position, *population, *pass);
  blame_overflow(result.overflow, *population, *pass);
}

void remove_dead_left_behind(const Participant& actors) {
  // Other ranks may not have failed, and all of them will undo the step or end the run.
  if (!actors.store->executor().ranks().several()) actors.compaction->remove_dead(*actors.store);
}

void check_participants(std::span<const Participant> participants, const ColumnStore* read,
                        const std::string& pass) {
  for (const Participant& target : participants.subspan(1)) {
    if (target.simulation != participants[0].simulation) {
      throw InputError(
          fmt::format("pass {}: {} belongs to another simulation", pass, target.store->name()));
    }
    if (target.list != nullptr && target.store == read) {
      throw InputError(fmt::format("pass {}: it cannot both read and send {}; use a second list",
                                   pass, read->name()));
    }
    if (target.list != nullptr) target.list->note_sender(pass);
  }
}

void open_outputs(std::span<const Participant> participants, OutputRows* outputs) {
  const ColumnStore& agents = *participants[0].store;
  for (const Participant& participant : participants) {
    if (participant.compaction != nullptr) participant.compaction->begin();
    if (participant.list != nullptr) participant.list->discard_opened();
  }
  const auto targets = participants.subspan(1);
  for (std::size_t i = 0; i < targets.size(); ++i) {
    if (targets[i].list != nullptr) {
      const MessageSink::Opening opening = targets[i].list->open(agents);
      outputs[i] = {{}, opening.first_row, opening.id_offset};
    } else {
      outputs[i] = {targets[i].compaction->open_birth_buffer(*targets[i].store, agents)};
    }
  }
  // Only now, since a list that is named twice may have moved.
  for (std::size_t i = 0; i < targets.size(); ++i) {
    if (targets[i].list == nullptr) continue;
    outputs[i].block = targets[i].store->front();
    if (is_last_mention(targets, targets[i]))
      outputs[i].spill = targets[i].list->open_spill(*targets[i].store, agents);
  }
}

void commit_pass(std::span<Participant> participants, Writing writing, const TurnResult& result,
                 const std::string& pass) {
  const Participant& actors = participants[0];
  const auto blame = [&] { BlameTurns{&actors.store->name(), &pass}(result); };
  if (writing == Writing::changes) {
    blame();
    if (result.any_dead()) actors.compaction->prepare_for_deaths(*actors.store);
    actors.store->take_written_fields();
    writing = Writing::in_place;
  }
  // What was written in place cannot be undone, and the dead must not stay in it.
  if (writing == Writing::to_back) blame();
  if (participants.size() == 1 && !result.any_dead()) {
    if (writing == Writing::to_back) actors.store->flip();
    return blame();
  }
  const auto close_lists = [&] {
    for (const Participant& target : participants) {
      if (target.list != nullptr && is_last_mention(participants, target))
        target.list->close_spill(*target.store, result.spilled != 0, pass);
    }
  };
  if (writing == Writing::to_back) close_lists();
  const auto for_each_population = [&](const auto& work) {
    for (Participant& participant : participants) {
      if (participant.compaction != nullptr && is_first_mention(participants, participant))
        work(participant);
    }
  };
  for_each_population([&](Participant& participant) {
    const bool acts = &participant == &actors;
    participant.births = participant.compaction->plan(
        *participant.store, acts && writing == Writing::to_back, acts && result.any_dead());
  });
  for_each_population([&](const Participant& participant) {
    std::int64_t births = 0;
    for (const Participant& other : participants)
      births += other.store->shares_ids_with(*participant.store) ? other.births : 0;
    if (participant.births > 0) participant.store->check_ids(births);
  });
  for_each_population(
      [&](const Participant& participant) { participant.compaction->commit(*participant.store); });
  blame();
  if (writing == Writing::in_place) close_lists();
  for (const Participant& participant : participants) {
    if (participant.list != nullptr) participant.list->keep();
  }
}

}  // namespace throng::detail
