#pragma once

#include <throng/core/array.hpp>

namespace throng::detail {

/// Replaces each count by the sum of those before it, and returns the sum of all, which must fit
/// an Index.
Index exclusive_scan(const char* label, Array<Index>& counts);

/// The same without the sum, so that the host need not wait for a GPU.
void start_exclusive_scan(const char* label, Array<Index>& counts);

}  // namespace throng::detail
