#pragma once

#include <throng/core/error.hpp>

#include <pugixml.hpp>

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace throng::detail {

/// A user's XML file, gzipped or not, with errors that name the line.
class XmlFile {
 public:
  /// Throws InputError unless it is well-formed.
  explicit XmlFile(std::string path);

  const std::string& path() const { return path_; }
  pugi::xml_node root() const { return document_.document_element(); }
  std::uint32_t line_of(pugi::xml_node node) const { return line_at(node.offset_debug()); }

  /// "city.xml, line 7: <edge> 'north' ..."
  InputError fault(pugi::xml_node node, const std::string& cause) const;

  /// An attribute that must be there.
  std::string_view text(pugi::xml_node node, const char* name) const;
  /// An attribute from `low` to `high`. Without `otherwise`, it must be there.
  double number(pugi::xml_node node, const char* name, double low, double high,
                std::optional<double> otherwise = {}) const;

 private:
  std::uint32_t line_at(std::ptrdiff_t offset) const;

  std::string path_, text_;
  std::vector<std::uint32_t> line_ends_;
  pugi::xml_document document_;
};

/// The parts of `text` between any of `separators`.
std::vector<std::string_view> words_of(std::string_view text,
                                       std::string_view separators = " \t\n");

}  // namespace throng::detail
