#include "xml_file.hpp"

#include "numbers.hpp"
#include "text_file.hpp"

#include <fmt/format.h>

namespace throng::detail {

XmlFile::XmlFile(std::string path) : path_(std::move(path)), text_(read_text(path_)) {
  if (trimmed(text_).empty()) throw InputError(fmt::format("{}: the file is empty", path_));
  // Parsing in place overwrites some of the line ends.
  for (std::size_t at = 0; (at = text_.find('\n', at)) != std::string::npos; ++at)
    line_ends_.push_back(static_cast<std::uint32_t>(at));
  const pugi::xml_parse_result result = document_.load_buffer_inplace(
      text_.data(), text_.size(), pugi::parse_default, pugi::encoding_utf8);
  if (result) return;
  throw InputError(fmt::format("{}, line {}: this is not XML, or is cut off: {}", path_,
                               line_at(result.offset), lower_case(result.description())));
}

std::uint32_t XmlFile::line_at(std::ptrdiff_t offset) const {
  return 1 + (std::lower_bound(line_ends_.begin(), line_ends_.end(), offset) - line_ends_.begin());
}

InputError XmlFile::fault(pugi::xml_node node, const std::string& cause) const {
  const pugi::xml_attribute id = node.attribute("id");
  return InputError(
      fmt::format("{}, line {}: <{}>{} {}", path_, line_of(node), excerpt(node.name()),
                  id.empty() ? "" : fmt::format(" '{}'", excerpt(id.value())), cause));
}

std::string_view XmlFile::text(pugi::xml_node node, const char* name) const {
  const std::string_view value = trimmed(node.attribute(name).value());
  if (value.empty()) throw fault(node, fmt::format("has no '{}'", name));
  return value;
}

double XmlFile::number(pugi::xml_node node, const char* name, double low, double high,
                       std::optional<double> otherwise) const {
  if (otherwise && node.attribute(name).empty()) return *otherwise;
  const std::string_view given = text(node, name);
  const std::optional<double> value = parse_number<double>(given);
  if (value && *value >= low && *value <= high) return *value;
  throw fault(node, fmt::format("has {}=\"{}\"; it must be a number from {} to {}", name,
                                excerpt(given), low, high));
}

std::vector<std::string_view> words_of(std::string_view text, std::string_view separators) {
  std::vector<std::string_view> words;
  while (!text.empty()) {
    const std::string_view word = text.substr(0, text.find_first_of(separators));
    if (!word.empty()) words.push_back(word);
    text.remove_prefix(std::min(text.size(), word.size() + 1));
  }
  return words;
}

}  // namespace throng::detail
