#include <throng/passes/detail/pass.hpp>

#include <throng/core/error.hpp>

#include <fmt/core.h>

namespace throng::detail {
namespace {

/// A population may be named several times, and takes all its births at once.
bool is_first_mention(std::span<const Party> parties, const Party& party) {
  return std::none_of(parties.data(), &party,
                      [&](const Party& earlier) { return earlier.store == party.store; });
}

void blame_overflow(Culprit agent, const std::string& population, const std::string& pass) {
  if (!agent) return;
  throw Error(fmt::format(
      "pass {}: agent {} of {} put out more children or messages than the pass has targets for; "
      "name a target once for each that one agent may put out",
      pass, agent.value, population));
}

}  // namespace

void check_parties(std::span<const Party> parties, const ColumnStore* read,
                   const std::string& pass) {
  for (const Party& target : parties.subspan(1)) {
    if (target.simulation != parties[0].simulation) {
      throw InputError(
          fmt::format("pass {}: {} belongs to another simulation", pass, target.store->name()));
    }
    if (target.bag != nullptr && target.store == read) {
      throw InputError(fmt::format("pass {}: it cannot both read and send {}; use a second list",
                                   pass, read->name()));
    }
  }
}

void open_outlets(std::span<const Party> parties, Outlet* outlets) {
  const ColumnStore& agents = *parties[0].store;
  for (const Party& party : parties) {
    if (party.turnover != nullptr) party.turnover->begin();
    if (party.bag != nullptr) party.bag->discard_opened();
  }
  const auto targets = parties.subspan(1);
  for (std::size_t i = 0; i < targets.size(); ++i) {
    if (targets[i].bag != nullptr) {
      const Mailbag::Opening opening = targets[i].bag->open(agents);
      outlets[i] = {{}, opening.first_row, opening.id_offset};
    } else {
      outlets[i] = {targets[i].turnover->open_nursery(*targets[i].store, agents)};
    }
  }
  // Only now, since a list that is named twice may have moved.
  for (std::size_t i = 0; i < targets.size(); ++i) {
    if (targets[i].bag != nullptr) outlets[i].block = targets[i].store->front();
  }
}

void commit_pass(std::span<Party> parties, Writing writing, const TurnResult& result,
                 const std::string& pass) {
  const Party& actors = parties[0];
  const auto blame = [&] {
    blame_position(result.bad_position, actors.store->name(), pass);
    blame_overflow(result.overflow, actors.store->name(), pass);
  };
  // What was written in place cannot be undone, and the dead must not stay in it.
  if (writing == Writing::to_back) blame();
  if (parties.size() == 1 && !result.any_dead()) {
    if (writing == Writing::to_back) actors.store->flip();
    return blame();
  }
  const auto for_each_population = [&](const auto& work) {
    for (Party& party : parties) {
      if (party.turnover != nullptr && is_first_mention(parties, party)) work(party);
    }
  };
  for_each_population([&](Party& party) {
    const bool acts = &party == &actors;
    party.births = party.turnover->plan(*party.store, acts && writing == Writing::to_back,
                                        acts && result.any_dead());
  });
  for_each_population([&](const Party& party) {
    std::int64_t births = 0;
    for (const Party& other : parties)
      births += other.store->shares_ids_with(*party.store) ? other.births : 0;
    if (party.births > 0) party.store->check_ids(births);
  });
  for_each_population([&](const Party& party) { party.turnover->commit(*party.store); });
  blame();
  for (const Party& party : parties) {
    if (party.bag != nullptr) party.bag->keep();
  }
}

}  // namespace throng::detail
