#pragma once

#include <throng/agents/population.hpp>
#include <throng/conflict/cumulative.hpp>
#include <throng/space/field.hpp>

namespace throng::detail {

/// Something that steps change, without its type.
struct StatePart {
  enum class Kind { population, array, value };
  struct Elements {
    char* first;
    Index size;
  };

  Kind kind;
  void* object;
  /// Of a value, or of one element of an array.
  std::size_t bytes = 0;
  /// Finds an array's elements, after resizing it unless `size` is `none`.
  Elements (*elements)(void* array, Index size) = nullptr;

  static StatePart of(ColumnStore& store) { return {Kind::population, &store}; }

  template <class A>
  static StatePart of(Population<A>& agents) {
    return of(agents.store());
  }

  template <class T>
  static StatePart of(Array<T>& array) {
    return {Kind::array, &array, sizeof(T), [](void* erased, Index size) {
              Array<T>& typed = *static_cast<Array<T>*>(erased);
              if (size != none) typed.resize(size);
              return Elements{reinterpret_cast<char*>(typed.view().data()), typed.size()};
            }};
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

}  // namespace throng::detail
