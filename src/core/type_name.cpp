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

const std::string& name_in_signature(const char* prefix, const char* signature) {
  const std::string_view text = signature;
  const std::size_t begin = text.find("T = ") + 4;
  return interned(
      std::string(prefix).append(text.substr(begin, text.find_first_of(";]", begin) - begin)));
}

}  // namespace throng::detail
