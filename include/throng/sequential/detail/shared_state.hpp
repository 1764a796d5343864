// What the turns of a pass share besides agents and fields. A pass cannot look into a rule, so it
// copies it, and each handle in it reports from its copy constructor.
#pragma once

#include <throng/networks/detail/link_store.hpp>
#include <throng/passes/detail/pass.hpp>
#include <throng/sequential/detail/exact_sum.hpp>

namespace throng::detail {

/// Where a kernel finds a sum.
struct SumWordsAt {
  std::int64_t* first = nullptr;
  /// From one CPU thread's words to the next one's. On a GPU it is 0, and all share them.
  Index stride = 0;
};

/// A graph with the functions that a pass calls, so that other programs need not link those.
struct ChangedGraph {
  LinkStore* store;
  LinkOverlay (LinkStore::*open)(Index, Index);
  void (LinkStore::*plan)(const LinkOverlay&, Index);
  void (LinkStore::*keep)(Index, Id);
  LinkOverlay overlay = {};
  /// That of its agents among the pass's populations, or `none`.
  Index population = none;
};

class SharedState;
/// Set while a pass copies its rule.
extern __thread SharedState* sharing_now;

/// Ends a rule that has a handle which its pass has not seen.
[[noreturn]] void throw_unshared();
THRONG_FUNCTION void require_shared(bool is_shared) {
#ifdef THRONG_DETAIL_DEVICE_PASS
  if (!is_shared) Kokkos::abort("a rule must hold what its turns share by value");
#else
  if (!is_shared) throw_unshared();
#endif
}

/// Turns work on copies, which take the place of the originals once the pass has ended well.
class SharedState {
 public:
  explicit SharedState(const Executor& executor);

  /// A copy of the rule whose handles lead to those. The first population acts.
  template <class Rule>
  Rule share(const Rule& rule, std::span<const Participant> populations, Index births,
             const std::string& pass) {
    variables_.clear();
    graphs_.clear();
    is_placed_ = false;
    copy(rule);
    if (variables_.empty() && graphs_.empty()) return rule;
    place(populations, births, pass);
    return copy(rule);
  }

  // For handles. The first copy only notes them.
  void* variable(void* value, std::size_t bytes) { return find({value, {bytes}, false}).copy; }
  SumWordsAt sum(void* value, ElementType type);
  LinkOverlay graph(const ChangedGraph& graph);

  /// Whether any turn may depend on any earlier one.
  bool needs_loop() const;
  /// Whether these links are those of a graph that turns change.
  bool changes(const View<const Index>& starts) const;

  /// Before the turns, and again if they are taken again.
  void clear_sums();
  /// After the turns. Throws Error if a sum has overflowed.
  void collect(const std::string& pass);
  /// The variables as collect() has found them.
  const std::vector<char>& results() const { return results_; }

  /// These two take the births of each population. The first does all that can fail.
  void plan(std::span<const Index> born);
  void keep(std::span<const Index> born, std::span<const Id> first_ids);

 private:
  struct Variable {
    void* value;
    ElementType type;
    bool is_sum;
    /// Among the results, and among the words of the sums.
    std::size_t offset = 0;
    Index first_word = 0;
    void* copy = nullptr;
  };

  /// Sets sharing_now for its scope.
  struct Sharing {
    explicit Sharing(SharedState* state) { sharing_now = state; }
    ~Sharing() { sharing_now = nullptr; }
  };

  template <class Rule>
  Rule copy(const Rule& rule) {
    const Sharing sharing(this);
    return rule;
  }

  const Variable& find(const Variable& wanted);
  void place(std::span<const Participant> populations, Index births, const std::string& pass);
  void place_variables(const std::string& pass);

  std::vector<Variable> variables_;
  std::vector<ChangedGraph> graphs_;
  std::vector<char> results_;
  std::vector<std::int64_t> words_on_host_;
  Array<char> copies_;
  Array<std::int64_t> words_;
  Index words_each_ = 0;
  bool is_placed_ = false;
};

}  // namespace throng::detail
