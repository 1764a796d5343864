#pragma once

#include <functional>
#include <memory>

namespace throng::detail {

/// Lets any thread of a host process use the library, one at a time, in the order of asking. The
/// first one starts Kokkos for good, and makes a later fork safe. A thread that has its turn may
/// ask again.
class LibraryTurn {
 public:
  /// If it is set, a thread that must wait does so inside this.
  static inline void (*around_waiting)(const std::function<void()>&) = nullptr;

  /// Destroys something in a turn, without waiting for one. A garbage collector may call this on a
  /// thread for which the one that has the turn is waiting.
  static void discard(std::shared_ptr<void> object);

  LibraryTurn();
  ~LibraryTurn();
  LibraryTurn(const LibraryTurn&) = delete;
  LibraryTurn& operator=(const LibraryTurn&) = delete;
};

}  // namespace throng::detail
