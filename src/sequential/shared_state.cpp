#include <throng/sequential/detail/shared_state.hpp>

#include <fmt/format.h>

namespace throng::detail {

__thread SharedState* sharing_now = nullptr;

void throw_unshared() {
  throw Error(
      "a sequential rule must hold its SharedVariable, SharedSum or SharedGraph by value, "
      "and not through a pointer or a reference");
}

SharedState::SharedState(const Executor& executor)
    : copies_(executor, "throng::sequential::variables"),
      words_(executor, "throng::sequential::sums") {}

const SharedState::Variable& SharedState::find(const Variable& wanted) {
  for (const Variable& each : variables_) {
    if (each.value == wanted.value && each.type.bytes == wanted.type.bytes &&
        each.is_sum == wanted.is_sum)
      return each;
  }
  return variables_.emplace_back(wanted);
}

SumWordsAt SharedState::sum(void* value, ElementType type) {
  const Index first = find({value, type, true}).first_word;
  if (!is_placed_) return {};
  return {words_.view().data() + first, words_.executor().launcher().gpu ? 0 : words_each_};
}

LinkOverlay SharedState::graph(const ChangedGraph& graph) {
  for (const ChangedGraph& each : graphs_) {
    if (each.store == graph.store) return each.overlay;
  }
  return graphs_.emplace_back(graph).overlay;
}

bool SharedState::needs_loop() const {
  return !graphs_.empty() || std::any_of(variables_.begin(), variables_.end(),
                                         [](const Variable& each) { return !each.is_sum; });
}

bool SharedState::changes(const View<const Index>& starts) const {
  return std::any_of(graphs_.begin(), graphs_.end(), [&](const ChangedGraph& each) {
    return each.overlay.old.starts.data() == starts.data();
  });
}

void SharedState::place(std::span<const Participant> populations, Index births,
                        const std::string& pass) {
  place_variables(pass);
  for (ChangedGraph& graph : graphs_) {
    const ColumnStore& agents = graph.store->agents();
    if (&agents.executor().launcher() != &words_.executor().launcher())
      throw InputError(fmt::format("pass {}: its graph belongs to another simulation", pass));
    for (Index i = 0; i < std::ssize(populations); ++i) {
      if (populations[i].store == &agents) {
        graph.population = i;
      } else if (populations[i].store->name() == agents.name()) {
        throw InputError(
            fmt::format("pass {}: its graph links another population of {}", pass, agents.name()));
      }
    }
    graph.overlay = (graph.store->*graph.open)(populations[0].store->size(),
                                               graph.population == none ? 0 : births);
  }
  is_placed_ = true;
}

void SharedState::place_variables(const std::string& pass) {
  constexpr std::size_t cache_line = 64;
  std::size_t bytes = 0;
  words_each_ = 0;
  for (Variable& each : variables_) {
    for (const Variable& other : variables_) {
      const auto apart = reinterpret_cast<std::uintptr_t>(other.value) -
                         reinterpret_cast<std::uintptr_t>(each.value);
      if (&other != &each && apart < each.type.bytes)
        throw InputError(fmt::format(
            "pass {}: it shares a variable in two ways, or a struct and also its member", pass));
    }
    each.offset =
        std::exchange(bytes, (bytes + each.type.bytes + cache_line - 1) / cache_line * cache_line);
    if (each.is_sum)
      each.first_word = std::exchange(words_each_, words_each_ + words_of_sum(each.type));
  }
  results_.assign(bytes, 0);
  for (const Variable& each : variables_)
    std::memcpy(&results_[each.offset], each.value, each.type.bytes);
  if (needs_loop()) copies_.assign(results_);
  for (Variable& each : variables_)
    each.copy = each.is_sum ? nullptr : copies_.view().data() + each.offset;
  // Threads' words are kept two cache lines apart.
  if (words_each_ > 0) words_each_ += 16;
  const Executor& executor = words_.executor();
  words_.resize(words_each_ * (executor.launcher().gpu ? 1 : executor.threads()));
}

void SharedState::clear_sums() {
  if (!variables_.empty()) words_.fill(0);
}

void SharedState::collect(const std::string& pass) {
  if (variables_.empty()) return results_.clear();
  if (needs_loop()) copies_.read(0, results_);
  if (words_each_ == 0) return;
  words_on_host_.resize(words_.size());
  words_.read(0, words_on_host_);
  for (Index i = words_each_; i < words_.size(); ++i)
    words_on_host_[i % words_each_] += words_on_host_[i];
  for (const Variable& each : variables_) {
    if (!each.is_sum) continue;
    std::memcpy(&results_[each.offset], each.value, each.type.bytes);
    if (!add_exactly(&results_[each.offset], each.type,
                     std::span(words_on_host_).subspan(each.first_word, words_of_sum(each.type))))
      throw Error(
          fmt::format("pass {}: a SharedSum has overflowed; give its variable a wider type", pass));
  }
}

void SharedState::plan(std::span<const Index> born) {
  for (const ChangedGraph& graph : graphs_)
    (graph.store->*graph.plan)(graph.overlay,
                               graph.population == none ? 0 : born[graph.population]);
}

void SharedState::keep(std::span<const Index> born, std::span<const Id> first_ids) {
  for (const Variable& each : variables_)
    std::memcpy(each.value, &results_[each.offset], each.type.bytes);
  for (const ChangedGraph& graph : graphs_) {
    const Index own = graph.population;
    (graph.store->*graph.keep)(own == none ? 0 : born[own], own == none ? 0 : first_ids[own]);
  }
}

}  // namespace throng::detail
