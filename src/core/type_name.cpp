#include <throng/core/type_name.hpp>

#include <mutex>
#include <set>

namespace throng::detail {

const std::string& interned(const std::string& text) {
  static std::mutex adding;
  static std::set<std::string> texts;
  const std::scoped_lock lock(adding);
  return *texts.insert(text).first;
}

std::string name_in_signature(const char* signature) {
  const std::string_view text = signature;
  const std::size_t begin = text.find("T = ") + 4;
  std::string_view name = text.substr(begin, text.find_first_of(";]", begin) - begin);
  // Compilers may write a function as its address.
  if (name.starts_with("(& ")) name = name.substr(3, name.size() - 4);
  if (name.starts_with('&')) name.remove_prefix(1);
  return std::string(name);
}

}  // namespace throng::detail
