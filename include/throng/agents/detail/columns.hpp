#pragma once

#include <throng/agents/detail/long_arrays.hpp>

namespace throng::detail {

/// Whether a rule left a number alone. On a CPU only what the compiler can prove counts, since a
/// store is cheaper than a test.
template <class T>
THRONG_FUNCTION bool untouched(T before, T after) {
  if constexpr (std::is_floating_point_v<T>) {
    return untouched(bit_cast<BitsOf<T>>(before), bit_cast<BitsOf<T>>(after));
  } else {
#ifdef THRONG_DETAIL_DEVICE_PASS
    return before == after;
#else
    // Of parameters, since nvcc answers at once for anything else.
    return __builtin_constant_p(before == after) && before == after;
#endif
  }
}

/// Calls visit(field, same field) for two structs side by side.
template <class T, class Visit>
THRONG_FUNCTION void for_each_field(T& one, T& other, const Visit& visit) {
  one.throng_fields([&](auto&... ones) THRONG_DETAIL_INLINED_LAMBDA {
    other.throng_fields([&](auto&... others)
                            THRONG_DETAIL_INLINED_LAMBDA { (visit(ones, others), ...); });
  });
}

/// Copies what all_untouched() compares.
template <class T>
THRONG_FUNCTION void note_before(T& before, T& now) {
  if constexpr (IsRecord<T>) {
    for_each_field(before, now, [](auto& old, auto& field) THRONG_DETAIL_INLINED_LAMBDA {
      note_before(old, field);
    });
  } else if constexpr (is_long_array<T>) {
    for_each_sample(before, now, [](auto& old, auto byte) { old = byte; });
  } else if constexpr (array_length<T> > 0) {
    for_each_element<T>([&](int i)
                            THRONG_DETAIL_INLINED_LAMBDA { note_before(before[i], now[i]); });
  } else {
    for_each_number(before, now, [](auto& old, auto& number) { old = number; });
  }
}

/// Whether a rule left all of a field alone.
template <class T>
THRONG_FUNCTION bool all_untouched(T& before, T& after) {
  bool same = true;
  if constexpr (IsRecord<T>) {
    for_each_field(before, after, [&](auto& old, auto& field) THRONG_DETAIL_INLINED_LAMBDA {
      same &= all_untouched(old, field);
    });
  } else if constexpr (is_long_array<T>) {
    for_each_sample(before, after, [&](auto old, auto byte) { same &= untouched(old, byte); });
  } else if constexpr (array_length<T> > 0) {
    for_each_element<T>(
        [&](int i) THRONG_DETAIL_INLINED_LAMBDA { same &= all_untouched(before[i], after[i]); });
  } else {
    for_each_number(before, after,
                    [&](auto& old, auto& number) { same &= untouched(old, number); });
  }
  return same;
}

/// Agents as kernels read and write them. Columns that a rule never uses are never loaded.
template <class A>
struct Columns {
  ColumnBlock block;

  THRONG_FUNCTION Id& id(std::int64_t row) const { return block.at<Id>(0, row); }

  THRONG_FUNCTION Agent<A> load(std::int64_t row) const {
    Agent<A> agent;
    agent.id = id(row);
    int offset = sizeof(Id);
    load<A>(row, agent, offset);
    return agent;
  }

  THRONG_FUNCTION void store(std::int64_t row, A agent, Id agent_id) const {
    id(row) = agent_id;
    store_fields(row, agent);
  }

  THRONG_FUNCTION void store_fields(std::int64_t row, A agent) const {
    int offset = sizeof(Id);
    store_if(true, row, agent, offset);
  }

  THRONG_FUNCTION void expect(std::int64_t row) const {
    A agent{};
    prefetch(&id(row));
    each(agent, row, [](auto& /*number*/, auto& stored) { prefetch(&stored); });
  }

  /// Calls visit(column) for the columns that `read(agent)` may depend on. `row` and the next
  /// must hold agents. Only the compiler looks at the results, so `read` is not really called.
  template <class Read, class Visit>
  THRONG_FUNCTION void for_each_read([[maybe_unused]] std::int64_t row,
                                     [[maybe_unused]] const Read& read,
                                     [[maybe_unused]] const Visit& visit) const {
#if defined(__OPTIMIZE__) && !defined(KOKKOS_ENABLE_DEBUG_BOUNDS_CHECK)
    Agent<A> agent = load(row);
    const bool usual = read(agent);
    each(agent, row, [&](auto& number, auto& stored) {
      const auto own = number;
      number = fetch((&stored)[1]);
      if (!untouched<bool>(usual, read(agent))) visit(&stored - row);
      number = own;
    });
#endif
  }

  /// Writes back what changed since load(row). `before` is from note_before().
  THRONG_FUNCTION void update(std::int64_t row, A& before, A& after) const {
    int offset = sizeof(Id);
    update(row, before, after, offset);
  }

  /// Writes the fields that changed, and returns a bit for each. The 32nd field and all later ones
  /// share the last bit, and are always written.
  THRONG_FUNCTION std::uint32_t store_changes(std::int64_t row, A& before, A& after) const {
    int offset = sizeof(Id), place = 0;
    std::uint32_t written = 0;
    for_each_field(before, after, [&](auto& old_field, auto& field) THRONG_DETAIL_INLINED_LAMBDA {
      const bool is_written = place >= 31 || !all_untouched(old_field, field);
      written |= (is_written ? 1U : 0U) << min(place++, 31);
      store_if(is_written, row, field, offset);
    });
    return written;
  }

 private:
  /// Calls array(field) for each long array, and number(field) for each number outside them.
  /// Like the three that follow, it moves `offset` past the field.
  template <class T, class Array, class Number>
  THRONG_FUNCTION static void walk(T& field, int& offset, const Array& array,
                                   const Number& number) {
    if constexpr (IsRecord<T>) {
      field.throng_fields([&](auto&... fields) THRONG_DETAIL_INLINED_LAMBDA {
        (walk(fields, offset, array, number), ...);
      });
    } else if constexpr (is_long_array<T>) {
      array(field);
      offset += column_bytes<T>;
    } else if constexpr (array_length<T> > 0) {
      for_each_element<T>(
          [&](int i) THRONG_DETAIL_INLINED_LAMBDA { walk(field[i], offset, array, number); });
    } else {
      for_each_number(field, [&](auto& each) {
        number(each);
        offset += sizeof(each);
      });
    }
  }

  template <class T>
  THRONG_FUNCTION void load(std::int64_t row, T& field, int& offset) const {
    walk(
        field, offset,
        [&](auto& array) THRONG_DETAIL_INLINED_LAMBDA {
          const auto whole = LongArray<std::remove_reference_t<decltype(array)>>::load(
              block.column<char>(offset), block.stride, row);
          memcpy(static_cast<void*>(&array), &whole, sizeof(array));
        },
        [&](auto& number) {
          number = fetch(block.at<std::remove_reference_t<decltype(number)>>(offset, row));
        });
  }

  template <class T>
  THRONG_FUNCTION void update(std::int64_t row, T& before, T& after, int& offset) const {
    if constexpr (IsRecord<T>) {
      for_each_field(before, after, [&](auto& old, auto& field) THRONG_DETAIL_INLINED_LAMBDA {
        update(row, old, field, offset);
      });
    } else if constexpr (is_long_array<T>) {
      store_if(!all_untouched(before, after), row, after, offset);
    } else if constexpr (array_length<T> > 0) {
      for_each_element<T>(
          [&](int i) THRONG_DETAIL_INLINED_LAMBDA { update(row, before[i], after[i], offset); });
    } else {
      for_each_number(before, after, [&](auto& old, auto& number) {
        store_if(!untouched(old, number), row, number, offset);
      });
    }
  }

  template <class T>
  THRONG_FUNCTION void store_if(bool stores, std::int64_t row, T& field, int& offset) const {
    walk(
        field, offset,
        [&](auto& array) THRONG_DETAIL_INLINED_LAMBDA {
          if (!stores) return;
          LongArray<std::remove_reference_t<decltype(array)>> whole;
          memcpy(static_cast<void*>(&whole), &array, sizeof(array));
          whole.store(block.column<char>(offset), block.stride, row);
        },
        [&](auto& number) {
          if (stores) put(block.at<std::remove_reference_t<decltype(number)>>(offset, row), number);
        });
  }

  template <class Copy>
  THRONG_FUNCTION void each(A& agent, std::int64_t row, const Copy& copy) const {
    int offset = sizeof(Id);
    for_each_number(agent, [&](auto& number) {
      copy(number, block.at<std::remove_reference_t<decltype(number)>>(offset, row));
      offset += sizeof(number);
    });
  }
};

/// One field of an agent that a kernel has at hand, by the offset of its first column.
template <class T>
struct FieldAt {
  int offset;

  template <class A>
  THRONG_FUNCTION T operator()(A agent) const {
    using Number = ScalarOf<T>;
    T value{};
    int at = sizeof(Id);
    for_each_number(agent, [&](auto& number) {
      if constexpr (std::is_same_v<decltype(number), Number&>) {
        unroll<components<T>>([&](int axis) {
          component(value, axis) = at == offset + axis * static_cast<int>(sizeof(Number))
                                       ? number
                                       : component(value, axis);
        });
      }
      at += sizeof(number);
    });
    return value;
  }
};

/// The offset of the column of the number at `address` within `agent`.
template <class A>
THRONG_FUNCTION int column_offset(A& agent, const void* address) {
  int offset = sizeof(Id);
  int found = 0;
  for_each_number(agent, [&](auto& number) {
    if (static_cast<const void*>(&number) == address) found = offset;
    offset += sizeof(number);
  });
  return found;
}

template <class T>
FieldShape shape_of_field();

template <class... Fields>
std::vector<FieldShape> shapes_of(void (* /*types*/)(Fields*...)) {
  return {shape_of_field<Fields>()...};
}

template <class T>
FieldShape shape_of_field() {
  if constexpr (IsRecord<T>) {
    static_assert(AgentType<T>, "THRONG_AGENT lists every field, also in a struct inside an agent");
    return {list_capacity<T>, T::throng_field_names, shapes_of(FieldsOf<T>{})};
  } else if constexpr (array_length<T> > 0) {
    return {array_length<T>,
            nullptr,
            {shape_of_field<std::remove_reference_t<decltype(std::declval<T&>()[0])>>()}};
  } else {
    return {dimensions<T>, nullptr, {}, enumerators_of<ScalarOf<T>>()};
  }
}

/// The bytes of each of an agent's numbers. It is a plain functor
/// because the fields can be reached only through functions that also compile for a GPU.
template <class A>
struct FieldLayout {
  NumberLayout numbers[sizeof(A)] = {};
  int number_count = 0;

  THRONG_FUNCTION explicit FieldLayout(A agent) {
    for_each_number(agent, [&](auto& number) {
      constexpr NumberKind kind = kind_of<std::remove_reference_t<decltype(number)>>();
      numbers[number_count] = {kind, sizeof(number), 0};
      memcpy(&numbers[number_count++].bits, &number, sizeof(number));
    });
  }

  /// Valid as long as this is.
  AgentLayout layout() const { return {shape_of_field<A>(), {numbers, numbers + number_count}}; }
};

}  // namespace throng::detail
