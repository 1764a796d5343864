#include "unlisted_state.hpp"

#include <fmt/format.h>

namespace throng::detail {
namespace {

/// Empty for elements that cannot be hashed.
std::optional<std::uint64_t> hash_of(const Enrolled::Contents& part) {
  if (part.agents != nullptr) return part.agents->state_hash() + part.agents->next_id();
  if (!part.values->type().is_hashable()) return {};
  if (part.lattice != nullptr) return hash_of_field(*part.values, *part.lattice);
  return part.values->hash(0, part.values->size(), 0);
}

}  // namespace

UnlistedState::UnlistedState(const Executor& executor, const State& listed, bool watches)
    : executor_(executor) {
  const std::vector<Enrolled*> all = executor.place().enrolled;
  for (std::size_t i = 0; i < all.size(); ++i) {
    // With their number, so that no part is taken for another after the model has been edited.
    Entry entry{all[i]->serial_number(), fmt::format("unlisted_{}_of_{}", i + 1, all.size()), {}};
    const auto part = find(entry, listed);
    if (!part) continue;
    if (watches) entry.first_hash = hash_of(*part);
    entries_.push_back(std::move(entry));
  }
}

std::optional<Enrolled::Contents> UnlistedState::find(const Entry& entry,
                                                      const State& listed) const {
  for (Enrolled* object : executor_.place().enrolled) {
    if (object->serial_number() != entry.serial_number) continue;
    const Enrolled::Contents part = object->contents();
    const bool is_listed =
        std::any_of(listed.parts().begin(), listed.parts().end(), [&](const StatePart& each) {
          return each.object == part.agents || each.object == part.values;
        });
    // An array is a copy on each rank.
    const bool is_local =
        part.agents == nullptr && part.lattice == nullptr && executor_.ranks().several();
    if (!is_listed && !is_local) return part;
  }
  return {};
}

std::vector<std::string> UnlistedState::add_changed(State& state) const {
  std::vector<std::string> names;
  for (const Entry& entry : entries_) {
    const auto part = find(entry, state);
    if (!part || (entry.first_hash && entry.first_hash == hash_of(*part))) continue;
    state.add_contents(names.emplace_back(entry.name), *part);
  }
  return names;
}

std::size_t UnlistedState::gone() const {
  const std::vector<Enrolled*>& all = executor_.place().enrolled;
  return std::count_if(entries_.begin(), entries_.end(), [&](const Entry& entry) {
    return std::none_of(all.begin(), all.end(), [&](const Enrolled* object) {
      return object->serial_number() == entry.serial_number;
    });
  });
}

bool UnlistedState::add_named(const std::vector<std::string>& names, State& state) const {
  std::size_t known = 0;
  for (const Entry& entry : entries_) {
    const auto part = find(entry, state);
    if (!part || std::count(names.begin(), names.end(), entry.name) == 0) continue;
    state.add_contents(entry.name, *part);
    ++known;
  }
  return known == names.size();
}

}  // namespace throng::detail
