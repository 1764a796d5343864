#pragma once

#include <throng/agents/population.hpp>
#include <throng/conflict/cumulative.hpp>
#include <throng/lattices/field.hpp>
#include <throng/networks/dynamic_graph.hpp>

namespace throng::detail {

/// Something that steps change, without its type.
struct StatePart {
  enum class Kind { population, array, value };
  Kind kind;
  /// A ColumnStore, an UntypedArray or the value.
  void* object;
  /// Of a value, or of one element of an array.
  std::size_t bytes = 0;

  ColumnStore& store() const { return *static_cast<ColumnStore*>(object); }
  UntypedArray& array() const { return *static_cast<UntypedArray*>(object); }

  static StatePart of(ColumnStore& store) { return {Kind::population, &store}; }

  template <class A>
  static StatePart of(Population<A>& agents) {
    return of(agents.store());
  }

  template <class T>
  static StatePart of(Array<T>& array) {
    return {Kind::array, &array.untyped_, sizeof(T)};
  }

  template <class T>
  static StatePart of(Field<T>& field) {
    return of(field.values_);
  }

  template <class T, Merge How>
  static StatePart of(Cumulative<T, How>& ledger) {
    return of(ledger.entries_);
  }

  template <class T>
  static StatePart of(T& value) {
    static_assert(std::is_trivially_copyable_v<T>,
                  "state is a Population, a Field, an Array, a Cumulative, or plain data");
    return {Kind::value, &value, sizeof(T)};
  }
};

template <class T>
std::vector<StatePart> parts_of(T& one) {
  return {StatePart::of(one)};
}

inline std::vector<StatePart> parts_of(DynamicGraph& graph) {
  LinkStore& store = graph.store();
  return {StatePart::of(store.ids()), StatePart::of(store.starts()), StatePart::of(store.links())};
}

}  // namespace throng::detail
