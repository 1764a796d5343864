// Collective operations on the processes that share one run. With one process, which is the usual
// case, nothing here costs.
#pragma once

#include <throng/core/launch.hpp>

#include <algorithm>
#include <exception>
#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace throng::detail {

class Network;

/// What this rank has sent to others so far, and how often all ranks have waited for each other.
struct NetworkLoad {
  std::int64_t bytes = 0, messages = 0, collectives = 0;

  NetworkLoad since(const NetworkLoad& then) const {
    return {bytes - then.bytes, messages - then.messages, collectives - then.collectives};
  }
  void join(const NetworkLoad& more) {
    *this = {bytes + more.bytes, messages + more.messages, collectives + more.collectives};
  }
};

/// The items [first, first + size) of some that are dealt out in order.
struct Share {
  std::int64_t first, size;
};

template <class T>
std::string as_bytes(std::span<const T> values) {
  return {reinterpret_cast<const char*>(values.data()), values.size_bytes()};
}

template <class T>
std::vector<T> from_bytes(std::string_view bytes) {
  std::vector<T> values(bytes.size() / sizeof(T));
  bytes.copy(reinterpret_cast<char*>(values.data()), bytes.size());
  return values;
}

/// The processes that share one run. Every function that involves other ranks must be called by all
/// of them.
struct Ranks {
  int rank = 0, count = 1;
  Network* network = nullptr;

  bool several() const { return count > 1; }
  bool is_first() const { return rank == 0; }
  NetworkLoad load() const;

  Share share_of(std::int64_t items) const {
    const std::int64_t first = items * rank / count;
    return {first, items * (rank + 1) / count - first};
  }

  /// Each rank's value.
  template <class T>
  std::vector<T> gather(const T& mine) const {
    static_assert(std::is_trivially_copyable_v<T>);
    std::vector<T> all(count, mine);
    gather_bytes(&mine, sizeof(T), all.data());
    return all;
  }

  /// Finishes a reduction, whose `Value` is as for reduce().
  template <class Value>
  Value join(const Value& mine) const {
    static_assert(std::is_trivially_copyable_v<Value>);
    if (!several()) return mine;
    Value total{};
    join_bytes(&mine, sizeof(Value), &total, [](void* into, const void* bytes) {
      Value other;
      std::memcpy(static_cast<void*>(&other), bytes, sizeof(Value));
      static_cast<Value*>(into)->join(other);
    });
    return total;
  }

  std::int64_t sum(std::int64_t mine) const { return several() ? place(mine).size : mine; }
  std::int64_t highest(std::int64_t mine) const;
  /// How many items the ranks before this one have, and how many all have.
  Share place(std::int64_t mine) const;

  /// Sends parcels[r] to rank r, and returns what each has sent to this one.
  std::vector<std::string> post(const std::vector<std::string>& parcels) const;
  /// Each rank's text.
  std::vector<std::string> gather_text(const std::string& mine) const;

  /// Calls take(from, bytes) on the first rank with each rank's bytes, which arrive one rank at a
  /// time.
  void collect(std::string mine, const std::function<void(int, const std::string&)>& take) const;

  /// Merges the ranks' vectors, which are equally long, element by element. Each does a part.
  template <class T, class Merge>
  std::vector<T> combine(std::vector<T> values, const Merge& merge) const {
    if (!several()) return values;
    std::vector<std::string> parts(count);
    for (int to = 0; to < count; ++to) {
      const Share part = Ranks{to, count}.share_of(std::ssize(values));
      parts[to] = as_bytes(std::span<const T>(values).subspan(part.first, part.size));
    }
    parts = post(parts);
    values = from_bytes<T>(parts[0]);
    for (int from = 1; from < count; ++from) {
      const std::vector<T> more = from_bytes<T>(parts[from]);
      std::transform(values.begin(), values.end(), more.begin(), values.begin(), merge);
    }
    return concatenate(values);
  }

  /// The ranks' vectors, end to end.
  template <class T>
  std::vector<T> concatenate(const std::vector<T>& mine) const {
    std::string all;
    for (const std::string& part : gather_text(as_bytes<T>(mine))) all += part;
    return from_bytes<T>(all);
  }

  /// Throws InputError if there are several.
  void require_one(std::string_view what) const;

  /// Ends a step that has succeeded here. It throws if the step has failed on another rank.
  void agree_on_step() const;
  /// Ends a step that has failed with `caught`, on all ranks, with the error of the lowest.
  [[noreturn]] void abandon_step(const std::exception_ptr& caught) const;

 private:
  void gather_bytes(const void* mine, std::size_t bytes, void* all) const;
  void join_bytes(const void* mine, std::size_t bytes, void* total,
                  void (*join_one)(void*, const void*)) const;
};

/// As reduce(), joined with what the other ranks find among their own elements.
template <class Value, class Body>
Value reduce_over_ranks(const Executor& executor, const char* label, Index size, const Body& body) {
  return executor.ranks().join(reduce<Value>(executor, label, size, body));
}

}  // namespace throng::detail
