// Tells the formats of graphs apart.
#include <throng/io/graph_file.hpp>

#include "graph_lines.hpp"
#include "io/text/text_file.hpp"

namespace throng {
namespace {

/// The name of a format that is known but not read, or null.
const char* foreign_format(std::string_view text, const std::string& path) {
  detail::GraphLines lines(text, path);
  if (!lines.next()) return nullptr;
  const std::string start = detail::lower_case(text.substr(0, 2000)),
                    line = detail::lower_case(detail::trimmed(lines.text()));
  const auto has = [&](const char* letters) { return start.find(letters) != std::string::npos; };
  const auto opens = [&](const char* letters) { return line.starts_with(letters); };
  if (opens("<") && has("<graphml")) return "GraphML";
  if (opens("<") && has("<gexf")) return "GEXF";
  if (opens("<?xml")) return "XML";
  if (opens("{") || opens("[")) return "JSON";
  if (opens("*vertices") || opens("*network")) return "Pajek's format";
  if (opens("nodedef>")) return "GDF";
  if (opens("dl n") || line == "dl") return "UCINET's DL";
  if ((opens("graph") || opens("digraph") || opens("strict ")) && has("{")) return "Graphviz's DOT";
  if ((opens("graph") || opens("creator")) && has("[") && has("node")) return "GML";
  for (const char* problem : {"p edge ", "p sp ", "p col ", "p max ", "p min "}) {
    if (opens(problem) || has(('\n' + std::string(problem)).c_str())) return "DIMACS";
  }
  return nullptr;
}

GraphFile read_graph_file(const std::string& path, const std::vector<std::string>& columns) {
  const std::string text = detail::read_text(path);
  const std::string_view start = detail::trimmed(text);
  const std::string banner =
      detail::lower_case(start.substr(0, min<std::size_t>(start.find('\n'), 200)));
  const auto is_called = [name = detail::lower_case(path)](const std::string& extension) {
    return name.ends_with(extension) || name.ends_with(extension + ".gz");
  };
  if (banner.starts_with('%') && banner.find("matrixmarket") != std::string::npos) {
    if (!columns.empty())
      throw InputError(
          fmt::format("--graph-columns is for an edge list, and {} is a Matrix Market file", path));
    return detail::read_matrix_market(text, path, banner);
  }
  if (columns.empty()) {
    if (is_called(".mtx"))
      throw InputError(
          fmt::format("{}: its first line must start with %%MatrixMarket; --graph-columns 1,2 "
                      "reads it as an edge list",
                      path));
    if (const char* format = foreign_format(text, path))
      throw InputError(
          fmt::format("{} is {}, which Throng does not read; save the graph as an edge list with "
                      "the columns source,target",
                      path, format));
    if (auto graph = detail::read_metis(text, path, is_called(".metis"))) return std::move(*graph);
  }
  return detail::read_edge_list(text, path, columns);
}

}  // namespace

GraphFile read_graph(const std::string& path) { return read_graph(path, {}); }

GraphFile read_graph(const std::string& path, const std::vector<std::string>& columns) {
  if (!columns.empty() && (columns.size() != 2 || columns[0] == columns[1]))
    throw InputError("--graph-columns takes two different columns, such as source,target or 2,3");
  const std::optional<detail::GivenTable> given = detail::given_table(path);
  detail::InputRecord* record = detail::input_record();
  if (record != nullptr) record->has_links = true;
  GraphFile graph = given ? read_given_edges(*given, columns) : read_graph_file(path, columns);
  // Only a given table looks its rows up by name.
  if (record != nullptr && !record->given.empty() && !graph.names.empty())
    record->vertex_names = graph.names;
  return graph;
}

}  // namespace throng
