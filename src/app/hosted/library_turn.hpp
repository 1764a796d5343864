#pragma once

namespace throng::detail {

/// Lets any thread of a host process use the library, one at a time, in the order of asking. The
/// first one starts Kokkos for good, and makes a later fork safe.
class LibraryTurn {
 public:
  LibraryTurn();
  ~LibraryTurn();
  LibraryTurn(const LibraryTurn&) = delete;
  LibraryTurn& operator=(const LibraryTurn&) = delete;
};

}  // namespace throng::detail
