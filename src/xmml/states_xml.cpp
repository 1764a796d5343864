#include "io/tables/table_text.hpp"
#include "io/text/numbers.hpp"
#include "io/text/text_file.hpp"
#include "io/text/xml_file.hpp"
#include "state_files.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <set>

namespace throng::xmml {
namespace {

std::optional<Number> parse_one(std::string_view text, const Variable& variable) {
  if (text.size() > 1 && text.ends_with('f') && !text.ends_with("inf")) text.remove_suffix(1);
  if (text == "true" || text == "false") text = text == "true" ? "1" : "0";
  std::optional<Number> number;
  detail::with_type_of({{}, {}, variable.kind, variable.bytes, 0, 0}, [&]<class T>(T /*type*/) {
    // As FLAME GPU does, a whole number drops what follows its point.
    const bool has_fraction = std::is_integral_v<T> && detail::parse_number<double>(text) &&
                              text.find_first_of("eE") == std::string_view::npos;
    if (const auto value =
            detail::parse_number<T>(has_fraction ? text.substr(0, text.find('.')) : text))
      number = exact_number(*value);
  });
  return number && variable.kind == detail::NumberKind::boolean ? Number{*number != 0 ? 1.0 : 0.0}
                                                                : number;
}

void append_variable(std::string& text, const Variable& variable, const Number* numbers) {
  text.append("<").append(variable.name).append(">");
  for (Index i = 0; i < variable.numbers(); ++i) {
    if (i > 0) text += variable.dimensions > 1 && i % variable.dimensions == 0 ? '|' : ',';
    detail::with_type_of({{}, {}, variable.kind, variable.bytes, 0, 0}, [&]<class T>(T /*type*/) {
      std::array<char, 32> digits{};
      text.append(digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(),
                                               static_cast<T>(numbers[i]))
                                     .ptr);
    });
  }
  text.append("</").append(variable.name).append(">\n");
}

std::vector<Number> numbers_of(const Constant& constant) {
  std::vector<Number> numbers(constant.variable.numbers());
  for (Index i = 0; i < constant.variable.numbers(); ++i)
    numbers[i] = constant.variable.get(constant.master, i);
  return numbers;
}

}  // namespace

std::string parse_numbers(std::string_view text, const Variable& variable, Number* numbers) {
  const auto words = detail::words_of(text, ",|{} \t\n");
  if (std::ssize(words) > variable.numbers())
    return fmt::format("has {} numbers, and takes {}", words.size(), variable.numbers());
  for (const std::string_view word : words) {
    const std::optional<Number> number = parse_one(detail::trimmed(word), variable);
    if (!number)
      return fmt::format("has '{}', which is no number of its type", detail::excerpt(word));
    *numbers++ = *number;
  }
  return {};
}

std::string set_constant(const Constant& constant, std::string_view text) {
  std::vector<Number> numbers = numbers_of(constant);
  std::string fault = parse_numbers(text, constant.variable, numbers.data());
  for (Index i = 0; i < constant.variable.numbers(); ++i) {
    for (void* place : {constant.master, constant.copy})
      constant.variable.set(place, i, numbers[i]);
  }
  return fault;
}

void read_states(const std::string& path, const std::vector<Agents*>& kinds,
                 const std::vector<Constant>& constants) {
  const detail::XmlFile file(path);
  if (std::string_view(file.root().name()) != "states")
    throw file.fault(file.root(), "is not a FLAME state file, which starts with <states>");
  std::set<std::string> unknown;
  // Calls read(place) for each tag that has one of the names.
  const auto read_tags = [&](pugi::xml_node parent, const auto& list, const auto& name_of,
                             const auto& read) {
    for (const pugi::xml_node tag : parent.children()) {
      const std::string_view name = tag.name();
      const auto found = std::find_if(list.begin(), list.end(),
                                      [&](const auto& each) { return name_of(each) == name; });
      if (found == list.end()) {
        if (!name.empty() && name != "name" && unknown.size() < 20)
          unknown.insert(detail::excerpt(name));
      } else if (const std::string fault = read(found - list.begin(), tag.child_value());
                 !fault.empty()) {
        throw file.fault(tag, fault);
      }
    }
  };
  read_tags(
      file.root().child("environment"), constants,
      [](const Constant& each) -> const std::string& { return each.variable.name; },
      [&](std::size_t i, const char* text) { return set_constant(constants[i], text); });
  const pugi::xml_node wrapper = file.root().child("agents");
  for (const pugi::xml_node agent : (wrapper.empty() ? file.root() : wrapper).children("xagent")) {
    const std::string_view name = detail::trimmed(agent.child_value("name"));
    const auto kind = std::find_if(kinds.begin(), kinds.end(),
                                   [&](Agents* each) { return each->kind().name == name; });
    if (kind == kinds.end())
      throw file.fault(agent, fmt::format("is called '{}', and the model has no such agents",
                                          detail::excerpt(name)));
    Agents& agents = **kind;
    const std::vector<Variable>& variables = agents.kind().variables;
    Number* numbers = agents.add(agents.kind().initial_state);
    read_tags(
        agent, variables, [](const Variable& each) -> const std::string& { return each.name; },
        [&](std::size_t i, const char* text) {
          return parse_numbers(text, variables[i], numbers + agents.first_number(i));
        });
  }
  if (!unknown.empty())
    fmt::print(stderr, "warning: {} has variables that the model does not: {}\n", path,
               fmt::join(unknown, ", "));
}

void write_states(const std::string& path, const std::vector<Agents*>& kinds,
                  const std::vector<Constant>& constants, std::int64_t step) {
  detail::OutputFile file(path);
  std::string text = fmt::format("<states>\n<itno>{}</itno>\n<environment>\n", step);
  for (const Constant& constant : constants)
    append_variable(text, constant.variable, numbers_of(constant).data());
  file.write(text + "</environment>\n");
  for (Agents* agents : kinds) {
    const Records& records = agents->records();
    for (std::int64_t i = 0; i < records.size(); ++i) {
      text = fmt::format("<xagent>\n<name>{}</name>\n", agents->kind().name);
      for (std::size_t v = 0; v < agents->kind().variables.size(); ++v)
        append_variable(text, agents->kind().variables[v],
                        &records.numbers[i * agents->record_size() + agents->first_number(v)]);
      file.write(text.append("</xagent>\n"));
    }
  }
  file.write("</states>\n");
  file.commit();
}

}  // namespace throng::xmml
