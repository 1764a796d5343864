#pragma once

#include "description.hpp"
#include "io/text/xml_file.hpp"

namespace throng::xmml::generator {

/// XMML's elements, whatever their namespace prefixes, and the checks on text that reaches code.
class XmmlFile : public detail::XmlFile {
 public:
  using Node = pugi::xml_node;
  using XmlFile::XmlFile;

  static std::string_view tag_of(Node node);
  /// Empty if there is none.
  static Node child(Node parent, std::string_view tag);
  /// The children of child(parent, list).
  static std::vector<Node> members(Node parent, std::string_view list);

  Node required(Node parent, std::string_view tag) const;
  static std::string text_of(Node node);
  /// A C identifier. With `is_part`, it only ever is a part of one, so it may be a keyword.
  std::string name_in(Node node, bool is_part = false) const;
  double number_in(Node node, double low, double high) const;
  bool truth_in(Node node) const;

  /// Refuses children other than these, so that nothing is skipped in silence.
  void allow_only(Node parent, std::initializer_list<std::string_view> tags) const;

  std::vector<Declaration> declarations(Node parent, std::string_view list) const;
  /// As a C expression over `agent`.
  std::string condition(Node node, const std::vector<Declaration>& variables, int depth = 0) const;

 private:
  Declaration declaration(Node node) const;
  std::string operand(Node side, const std::vector<Declaration>& variables, int depth) const;
};

}  // namespace throng::xmml::generator
