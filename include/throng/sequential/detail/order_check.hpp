// Finds a rule whose turns share something behind the pass's back, by taking them in two orders.
#pragma once

#include <throng/agents/detail/column_store.hpp>

namespace throng::detail {

/// All that turns can change: the user's arrays and fields, and whatever the pass adds to it.
class TurnOutcome {
 public:
  /// Copies the arrays and fields as they are now.
  explicit TurnOutcome(const Executor& executor);

  /// Puts those back.
  void restore() const;

  void add_agents(const ColumnStore& agents) { hashes_.push_back(agents.state_hash()); }
  void add_variables(const std::vector<char>& bytes) { variables_ = bytes; }

  /// Throws Error if they differ.
  void compare(const TurnOutcome& other, const std::string& pass) const;

 private:
  std::vector<std::pair<UntypedArray*, std::vector<char>>> arrays_;
  std::vector<std::uint64_t> hashes_;
  std::vector<char> variables_;
};

}  // namespace throng::detail
