// Closes pages to the host, for THRONG_CHECK=mirrors. Where the CPU has protection keys, opening
// them for a launch takes one instruction; elsewhere it takes a system call for each array.
#pragma once

#include <cstddef>

namespace throng::detail {

std::size_t whole_pages(std::size_t bytes);

/// Closes new pages, and gives them back to the allocator as they were.
void guard_pages(void* pages, std::size_t bytes);
void unguard_pages(void* pages, std::size_t bytes);

/// Opens or closes all guarded pages at once. False, having done nothing, without protection keys.
bool allow_all_pages(bool allowed);

/// The same for some of them, without keys. False if the system refuses.
bool allow_pages(void* pages, std::size_t bytes, bool allowed);

}  // namespace throng::detail
