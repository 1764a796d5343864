#pragma once

#include <throng/core/array.hpp>

namespace throng::detail {

/// Replaces each count by the sum of those before it, and returns the sum of all, which must fit
/// an Index.
Index exclusive_scan(const char* label, Array<Index>& counts);

}  // namespace throng::detail
