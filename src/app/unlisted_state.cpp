#include "unlisted_state.hpp"

#include <fmt/format.h>

namespace throng::detail {
namespace {

/// It changes with the part, and with a population's next id.
std::optional<std::uint64_t> mark_of(const StatePart& part) {
  return part.agents != nullptr ? part.agents->state_hash() + part.agents->next_id()
                                : hash_of(part);
}

}  // namespace

std::size_t bytes_of(const StatePart& part) {
  if (part.agents != nullptr)
    return std::size_t{1} * part.agents->size() * part.agents->row_bytes();
  return part.array != nullptr ? part.array->size() * part.array->type().bytes
                               : part.value_type.bytes;
}

UnlistedState::UnlistedState(const Executor& executor, const State& listed, bool watches)
    : executor_(executor) {
  const std::vector<Enrolled*> all = executor.enrolled();
  for (std::size_t i = 0; i < all.size(); ++i) {
    // With their number, so that no part is taken for another after the model has been edited.
    Entry entry{all[i]->serial_number(), fmt::format("unlisted_{}_of_{}", i + 1, all.size()), {}};
    const auto part = find(entry, listed);
    if (!part) continue;
    if (watches) entry.first_hash = mark_of(*part);
    entries_.push_back(std::move(entry));
  }
}

std::optional<StatePart> UnlistedState::find(const Entry& entry, const State& listed) const {
  for (Enrolled* object : executor_.enrolled()) {
    if (object->serial_number() != entry.serial_number) continue;
    const StatePart part = object->state_part();
    const std::vector<StatePart> parts = listed.parts();
    const bool is_listed = std::any_of(parts.begin(), parts.end(),
                                       [&](const StatePart& each) { return each.is(part); });
    // An array is a copy on each rank.
    const bool is_local =
        part.agents == nullptr && part.cells == nullptr && executor_.ranks().several();
    if (!is_listed && !is_local) return part;
  }
  return {};
}

std::vector<std::string> UnlistedState::add_changed(State& state, std::size_t small_bytes) const {
  std::vector<std::string> names;
  for (const Entry& entry : entries_) {
    const auto part = find(entry, state);
    if (!part) continue;
    const bool is_small = small_bytes > 0 && bytes_of(*part) <= small_bytes;
    if (!is_small && entry.first_hash && entry.first_hash == mark_of(*part)) continue;
    state.add_part(names.emplace_back(entry.name), *part);
  }
  return names;
}

std::size_t UnlistedState::gone() const {
  const std::vector<Enrolled*>& all = executor_.enrolled();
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
    state.add_part(entry.name, *part);
    ++known;
  }
  return known == names.size();
}

}  // namespace throng::detail
