#include <throng/io/flame.hpp>

#include "agent_records.hpp"
#include "io/tables/table_text.hpp"
#include "io/text/text_file.hpp"
#include "io/text/xml_file.hpp"

#include <fmt/format.h>

namespace throng {

Table read_flame_xml(const std::string& path, const std::vector<WantedColumn>& wanted,
                     const std::string& type) {
  detail::ColumnChoice choice;
  return detail::read_flame_xml(path, {path, wanted, type, choice});
}

Table detail::read_flame_xml(const std::string& path, AgentRecords records) {
  const detail::XmlFile file(path);
  if (std::string_view(file.root().name()) != "states")
    throw file.fault(file.root(), "is not a FLAME state file, which starts with <states>");

  const pugi::xml_node wrapper = file.root().child("agents");
  for (const pugi::xml_node agent : (wrapper.empty() ? file.root() : wrapper).children("xagent")) {
    if (!records.begin(detail::trimmed(agent.child_value("name")), file.line_of(agent))) continue;
    for (const pugi::xml_node variable : agent.children()) {
      const std::string_view name = variable.name(), text = variable.child_value();
      // FLAME GPU 2 gives the name of an agent's state beside its variables.
      const bool names_state = name == "state" && !text.empty() &&
                               std::isalpha(static_cast<unsigned char>(text[0])) != 0;
      if (name.empty() || name == "name" || names_state) continue;
      if (text.find(',') == std::string_view::npos) {
        records.add(name, -1, text, file.line_of(variable));
        continue;
      }
      int component = 0;
      for (const std::string_view part : detail::words_of(text, ",{}"))
        records.add(name, component++, part, file.line_of(variable));
    }
    records.end();
  }
  return records.finish();
}

void write_flame_xml(const std::string& path, const Table& table, const std::string& type,
                     std::int64_t step) {
  detail::write_flame_xml(path, detail::TableSlices(table), type, step);
}

void detail::write_flame_xml(const std::string& path, const TableSlices& table,
                             const std::string& type, std::int64_t step) {
  for (const Table::Column& column : table.own().columns()) {
    if (!is_identifier(column.name))
      throw Error(fmt::format("cannot write {}: the column '{}' cannot be the name of a tag", path,
                              excerpt(column.name)));
  }
  const std::string opening = fmt::format("<xagent>\n<name>{}</name>\n", xml_text(type));
  const auto add_agent = [&](std::string& text, const Table& slice, std::size_t row) {
    text += opening;
    for (const Table::Column& column : slice.columns()) {
      text.append("<").append(column.name).append(">");
      append_number(text, column.values, row);
      text.append("</").append(column.name).append(">\n");
    }
    text += "</xagent>\n";
  };
  write_rows(path, fmt::format("<states>\n<itno>{}</itno>\n<environment>\n</environment>\n", step),
             table, add_agent, "</states>\n");
}

}  // namespace throng
