// What kernels report to the host stays on the GPU until the host needs it. Within a program's step
// it needs no report that can only be an error, so those are checked when it next has to wait.
#pragma once

#include <throng/core/detail/misuse.hpp>
#include <throng/core/executor.hpp>

#include <array>
#include <functional>
#include <memory>
#include <new>

namespace throng::detail {

using ResultWord = unsigned long long;

/// In a kernel: keeps it from running after one that has failed, on whose work it cannot rely.
struct Gate {
  /// 0, or the number of results up to the one that has failed.
  ResultWord* failure = nullptr;
  /// The results before this kernel.
  ResultWord earlier = 0;
  /// Null if there are none, and nothing can report a misuse either.
  const char* label = nullptr;

  /// Each thread of a kernel asks this first.
  THRONG_FUNCTION bool is_open() const {
    if (label == nullptr) return true;
    if constexpr (has_gpu) misuse_report() = {failure, label};
    return atomic_load(failure) - 1 >= earlier;
  }
  THRONG_FUNCTION void close() const { atomic_store(failure, earlier + 1); }
};

/// Merges a thread's partial result into words that start at 0. A thread with nothing to say, which
/// is the rule, touches no memory.
struct PostMembers {
  ResultWord* word;

  template <class T>
  THRONG_FUNCTION void lowest(T member) {
    if (member != ~T{0}) raise(static_cast<T>(~member));
    ++word;
  }
  /// For a member of which only the highest possible value means anything.
  template <class T>
  THRONG_FUNCTION void flag(T member) {
    if (member == ~T{0}) raise(member);
    ++word;
  }
  template <class T>
  THRONG_FUNCTION void sum(T member) {
    if (member != 0) Kokkos::atomic_add(word, static_cast<ResultWord>(member));
    ++word;
  }
  THRONG_FUNCTION void raise(ResultWord value) const {
    if (atomic_load(word) < value) Kokkos::atomic_fetch_max(word, value);
  }
};

/// Reads back what PostMembers has merged.
struct ReadMembers {
  const ResultWord* word;

  template <class T>
  THRONG_FUNCTION void lowest(T& member) {
    member = ~static_cast<T>(*word++);
  }
  template <class T>
  THRONG_FUNCTION void flag(T& member) {
    member = static_cast<T>(*word++);
  }
  template <class T>
  THRONG_FUNCTION void sum(T& member) {
    member = static_cast<T>(*word++);
  }
};

/// A result that threads post member by member, in place of a reduction.
template <class Value>
concept Posted = requires(Value value, PostMembers post) {
  value.members(post);
};

/// In a kernel: where its result goes.
struct ResultSlot {
  Gate gate;
  ResultWord* words;

  template <class Value>
  THRONG_FUNCTION void close_if_failed([[maybe_unused]] const Value& partial) const {
    if constexpr (requires { partial.failed(); }) {
      if (partial.failed()) gate.close();
    }
  }

  template <Posted Value>
  THRONG_FUNCTION void post(Value partial) const {
    PostMembers members{words};
    partial.members(members);
    close_if_failed(partial);
  }
};

/// The results of one Executor's kernels that the host has yet to read.
class GpuResults {
 public:
  static constexpr int slots = 32, words_each = 20, first_slot = 3;

  explicit GpuResults(const GpuSpace& gpu);
  ~GpuResults();
  GpuResults(const GpuResults&) = delete;
  GpuResults& operator=(const GpuResults&) = delete;

  /// For the next kernel, if it has no result. Its label lasts as long as the program.
  Gate gate(const char* label);
  /// For the next kernel. Call wait() or check_later() before the one after it.
  ResultSlot take_slot(const char* label);

  /// Waits for the GPU if any result is unread, and makes the checks in order. One may throw.
  void settle();

  template <class Value>
  Value wait() {
    const int last = used_ - 1;
    settle();
    return read<Value>(host_.data() + offset_of(last));
  }

  /// Room for the totals of few_chunks_of() any size, between the two kernels of a scan.
  View<Index> chunk_totals(Index chunks) const;

  bool defers() const { return defers_; }

  /// Has settle() call check(result).
  template <class Value, class Check>
  void check_later(Check check) {
    static_assert(sizeof(Check) <= sizeof(Pending::closure));
    Pending& pending = pending_[used_ - 1];
    new (pending.closure) Check(std::move(check));
    pending.call = [](void* closure, const ResultWord* words) {
      const Check taken = std::move(*static_cast<Check*>(closure));
      std::destroy_at(static_cast<Check*>(closure));
      if (words != nullptr) taken(read<Value>(words));
    };
  }

  /// Calls `passes`, during which defers() holds, and throws the first error that any has had.
  void defer_checks_of(const std::function<void()>& passes);

 private:
  /// A check that waits for its result. Without `words`, call() only ends it.
  struct Pending {
    alignas(std::max_align_t) char closure[640];
    void (*call)(void* closure, const ResultWord* words) = nullptr;
  };

  static constexpr int offset_of(int slot) { return first_slot + slot * words_each; }

  template <class Value>
  static Value read(const ResultWord* words) {
    static_assert(sizeof(Value) <= words_each * sizeof(ResultWord));
    Value value;
    if constexpr (Posted<Value>) {
      ReadMembers members{words};
      value.members(members);
    } else {
      std::memcpy(static_cast<void*>(&value), words, sizeof(Value));
    }
    return value;
  }

  void clear_stale_words();
  void drop_checks();

  struct Memory;

  GpuSpace gpu_;
  std::unique_ptr<Memory> memory_;
  /// The gate's word, the two of a MisuseReport, and then the slots.
  ResultWord* device_;
  std::array<ResultWord, first_slot + slots * words_each> host_{};
  std::array<Pending, slots> pending_;
  /// The slots in use, and the words that have to be cleared before the first is used again.
  int used_ = 0, stale_words_ = 0;
  bool defers_ = false, may_have_misuse_ = false;
};

/// Runs the passes of a step. On a GPU, their errors may come later in it than from the pass
/// itself, but are the same. For a caller that will not go on from a step that has failed.
void run_with_deferred_checks(const Executor& executor, const std::function<void()>& passes);

}  // namespace throng::detail
