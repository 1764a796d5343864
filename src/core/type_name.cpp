#include <throng/core/type_name.hpp>

#include <list>
#include <mutex>

namespace throng::detail {

const std::string& name_in_signature(const char* prefix, const char* signature) {
  static std::mutex adding;
  static std::list<std::string> names;
  const std::string_view text = signature;
  const std::size_t begin = text.find("T = ") + 4;
  const std::scoped_lock lock(adding);
  return names.emplace_back(prefix).append(
      text.substr(begin, text.find_first_of(";]", begin) - begin));
}

}  // namespace throng::detail
