#pragma once

#include <throng/agents/population.hpp>
#include <throng/conflict/cumulative.hpp>
#include <throng/lattices/field.hpp>
#include <throng/networks/dynamic_graph.hpp>

namespace throng::detail {

/// Finds the StatePart of anything that can be one.
struct PartOf {
  static StatePart of(ColumnStore& store) { return {.agents = &store}; }
  template <class T>
  static StatePart of(Array<T>& array) {
    return array.untyped_.state_part();
  }
  template <class T, Merge How>
  static StatePart of(Cumulative<T, How>& ledger) {
    return of(ledger.entries_);
  }
  template <class T>
  static StatePart of(T& part) {
    if constexpr (std::is_base_of_v<Enrolled, T>) {
      return static_cast<Enrolled&>(part).state_part();
    } else {
      static_assert(std::is_trivially_copyable_v<T>,
                    "state is a Population, a Field, an Array, a Cumulative, or plain data");
      return {.value = &part, .value_type = ElementType::of<T>()};
    }
  }
};

template <class T>
requires(!std::is_base_of_v<DynamicGraph, T>) std::vector<StatePart> parts_of(T& one) {
  return {PartOf::of(one)};
}
inline std::vector<StatePart> parts_of(DynamicGraph& graph) {
  LinkStore& store = graph.store();
  std::vector parts{PartOf::of(store.ids()), PartOf::of(store.starts()), PartOf::of(store.links())};
  if (store.field_words() > 0) parts.push_back(PartOf::of(store.fields()));
  return parts;
}

}  // namespace throng::detail
