#include <throng/sequential/detail/exact_sum.hpp>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <limits>

namespace throng::detail {
namespace {

using SumWords = std::array<std::int64_t, words_of_sum(ElementType::of<double>()) + 1>;

/// Leaves all words but the last from 0 to 2^32 - 1.
void carry_words(SumWords& words) {
  for (std::size_t i = 0; i + 1 < words.size(); ++i) {
    words[i + 1] += words[i] >> 32;
    words[i] &= UINT32_MAX;
  }
}

template <class T>
bool add_words(T& value, SumWords words) {
  if (!std::isfinite(static_cast<double>(value))) return false;
  carry_words(words);
  split_term(value, [&](int word, std::int64_t amount) { words[word] += amount; });
  carry_words(words);
  const bool is_negative = words.back() < 0;
  for (std::int64_t& word : words) word = is_negative ? -word : word;
  carry_words(words);
  auto top = static_cast<int>(words.size()) - 1;
  while (top > 0 && words[top] == 0) --top;
  const auto word = [&](int i) { return i < 0 ? 0 : static_cast<std::uint64_t>(words[i]); };
  if constexpr (std::is_floating_point_v<T>) {
    // The leading 64 bits, the last of which also stands for all that follow.
    const int zeros = std::countl_zero(static_cast<std::uint32_t>(word(top)));
    const bool has_rest = static_cast<std::uint32_t>(word(top - 2) << zeros) != 0 ||
                          std::any_of(words.begin(), words.begin() + max(0, top - 2),
                                      [](std::int64_t each) { return each != 0; });
    const std::uint64_t leading = (word(top) << 32 | word(top - 1)) << zeros |
                                  word(top - 2) << zeros >> 32 | (has_rest ? 1 : 0);
    const T size = std::ldexp(static_cast<T>(leading), 32 * (top - 1) - zeros - 1074);
    value = is_negative ? -size : size;
    return std::isfinite(size);
  } else {
    const std::uint64_t size = word(1) << 32 | word(0),
                        most = is_negative
                                   ? 0 - static_cast<std::uint64_t>(static_cast<std::int64_t>(
                                             std::numeric_limits<T>::min()))
                                   : static_cast<std::uint64_t>(std::numeric_limits<T>::max());
    value = static_cast<T>(is_negative ? 0 - size : size);
    return top <= 1 && size <= most;
  }
}

}  // namespace

bool add_exactly(void* value, ElementType type, std::span<const std::int64_t> words) {
  SumWords padded{};
  std::copy(words.begin(), words.end(), padded.begin());
  bool fits = false;
  with_number_type(type.kind, type.bytes, [&](auto number) {
    std::memcpy(&number, value, sizeof(number));
    fits = add_words(number, padded);
    std::memcpy(value, &number, sizeof(number));
  });
  return fits;
}

}  // namespace throng::detail
