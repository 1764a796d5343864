#pragma once

#include <throng/io/state.hpp>

namespace throng::detail {

std::size_t bytes_of(const StatePart& part);

/// The populations, fields and arrays that a model has made but does not list. Those that steps
/// change go into its checkpoints all the same, since nothing tells state from working memory.
class UnlistedState {
 public:
  /// Takes stock after set-up. Without `watches`, which costs a hash of each, all count as changed.
  UnlistedState(const Executor& executor, const State& listed, bool watches);

  /// Adds those that have changed since set-up, and returns their names. Those of up to
  /// `small_bytes` count as changed.
  std::vector<std::string> add_changed(State& state, std::size_t small_bytes = 0) const;
  /// Adds those that a checkpoint has, and returns whether all were found.
  bool add_named(const std::vector<std::string>& names, State& state) const;

  /// How many the model has destroyed since set-up.
  std::size_t gone() const;

 private:
  struct Entry {
    std::uint64_t serial_number;
    std::string name;
    std::optional<std::uint64_t> first_hash;
  };

  /// Empty if it is gone, or is listed by now.
  std::optional<StatePart> find(const Entry& entry, const State& listed) const;

  Executor executor_;
  std::vector<Entry> entries_;
};

}  // namespace throng::detail
