// The processes that share one run. With one process, which is the usual case, nothing here costs.
#pragma once

#include <throng/core/types.hpp>

#include <algorithm>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace throng::detail {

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

/// Thrown on the other ranks when one has called Network::abandon_step(). Not a std::exception, so
/// that it passes a model's own handlers.
struct StepAbandoned {};

/// All ranks make the same calls in the same order. If one has failed instead, they throw.
class Network {
 public:
  virtual ~Network() = default;

  /// `all` gets the `bytes` of each rank in turn.
  virtual void gather(const void* mine, std::size_t bytes, void* all) = 0;
  /// Tells each rank how many records it is about to get from each.
  virtual void announce(std::span<const Index> sent, std::span<Index> received) = 0;
  /// Both buffers hold their records in the order of the ranks.
  virtual void exchange(const void* out, std::span<const Index> sent, void* in,
                        std::span<const Index> received, std::size_t record_bytes) = 0;
  /// In place of whatever call the others make next. All can go on afterwards.
  virtual void abandon_step() = 0;
  /// Whether exchange() takes the memory that kernels use, on a GPU or not.
  virtual bool reaches(bool gpu_memory) const = 0;

  NetworkLoad load;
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

/// Every function that involves other ranks must be called by all of them.
struct Ranks {
  int rank = 0, count = 1;
  Network* network = nullptr;

  bool several() const { return count > 1; }
  bool is_first() const { return rank == 0; }
  NetworkLoad load() const { return several() ? network->load : NetworkLoad{}; }

  Share share_of(std::int64_t items) const {
    const std::int64_t first = items * rank / count;
    return {first, items * (rank + 1) / count - first};
  }

  /// Each rank's value.
  template <class T>
  std::vector<T> gather(const T& mine) const {
    static_assert(std::is_trivially_copyable_v<T>);
    std::vector<T> all(count, mine);
    if (several()) network->gather(&mine, sizeof(T), all.data());
    return all;
  }

  /// Finishes a reduction, whose `Value` is as for reduce().
  template <class Value>
  Value join(const Value& mine) const {
    if (!several()) return mine;
    Value total{};
    for (const Value& each : gather(mine)) total.join(each);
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
};

}  // namespace throng::detail
