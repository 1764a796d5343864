#include <throng/core/detail/enum_names.hpp>

#include <bit>
#include <cctype>
#include <string_view>

namespace throng::detail {

ValueNames Enumerators::names() const {
  ValueNames found;
  if (signature == nullptr) return found;
  // g++ writes "V = {Kind::a, (Kind)1}", and clang "V = <Kind::a, 1>".
  const std::string_view text = signature;
  std::size_t word = text.find("V = ") + 5;
  for (std::size_t at = word, depth = 1, place = 0; at < text.size() && depth > 0; ++at) {
    const auto letter = static_cast<unsigned char>(text[at]);
    if (std::isalnum(letter) != 0 || letter == '_' || letter >= 128) continue;
    if (depth == 1 && (letter == ',' || letter == '}' || letter == '>')) {
      if (at > word && (text[word] < '0' || text[word] > '9'))
        found.emplace_back(text.substr(word, at - word), first + static_cast<std::int64_t>(place));
      ++place;
    }
    if (letter == '<' || letter == '(' || letter == '{') ++depth;
    if (letter == '>' || letter == ')' || letter == '}') --depth;
    word = at + 1;
  }
  return found;
}

bool is_outside(const ValueNames& names, std::int64_t number) {
  std::int64_t flags = 0;
  for (const auto& [name, value] : names) {
    if (value == number) return false;
    flags |= value > 0 && std::has_single_bit(static_cast<std::uint64_t>(value)) ? value : 0;
  }
  if (names.empty()) return false;
  const bool has_gaps = names.back().second - names.front().second >= std::ssize(names);
  // Only an enum that counts up is known to have no names beyond those that were tried.
  if (number < Enumerators::lowest || number > Enumerators::highest) return !has_gaps;
  const bool is_flags = has_gaps && flags % 8 == 7 && (names.back().second & ~flags) == 0;
  return !is_flags || (number & ~flags) != 0;
}

}  // namespace throng::detail
