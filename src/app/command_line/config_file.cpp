#include "config_file.hpp"

#include <throng/core/error.hpp>

#include "io/text/text_file.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#define TOML_ENABLE_FORMATTERS 0
#include <toml++/toml.h>

#include <algorithm>
#include <optional>
#include <sstream>

namespace throng::detail {
namespace {

constexpr const char* config_name = "the --config file";

std::string config_line(std::size_t line) { return fmt::format("{}, line {}", config_name, line); }

// TOML must be UTF-8, but comments and paths come in any code page. So each byte beyond ASCII
// passes through the parser as a character for private use, from U+F780 on.

std::string with_bytes_hidden(std::string_view text) {
  std::string hidden;
  for (const char letter : text) {
    const auto byte = static_cast<unsigned char>(letter);
    hidden += byte < 0x80 ? std::string{letter}
                          : std::string{'\xEF', static_cast<char>(0x9C | byte >> 6),
                                        static_cast<char>(0x80 | (byte & 0x3F))};
  }
  return hidden;
}

std::string with_bytes_restored(std::string_view text) {
  std::string bytes;
  while (!text.empty()) {
    const bool hides =
        text.size() > 2 && (text.starts_with("\xEF\x9E") || text.starts_with("\xEF\x9F"));
    bytes += hides ? static_cast<char>(text[1] << 6 | (text[2] & 0x3F)) : text[0];
    text.remove_prefix(hides ? 3 : 1);
  }
  return bytes;
}

/// Bare words, with commas between them, as a TOML string or array.
std::string quoted_words(std::string_view value, bool is_array) {
  std::vector<std::string> words;
  std::istringstream list{std::string(value)};
  for (std::string word; std::getline(list, word, ',');)
    words.push_back(toml_string(trimmed(word)));
  return is_array || words.size() != 1 ? fmt::format("[{}]", fmt::join(words, ", ")) : words[0];
}

/// A line that is no TOML but has one plain meaning, which Throng 0.1 took or wrote, as TOML.
std::string as_toml(std::string_view line) {
  line = trimmed(line);
  if (line.starts_with(';')) return {};
  const std::size_t equals = line.find('=');
  std::string key(trimmed(line.substr(0, equals))), word = key;
  std::replace(word.begin(), word.end(), '-', '_');
  if (!is_identifier(word)) return std::string(line);
  if (equals == std::string_view::npos) return key + " = true";
  std::string_view value = trimmed(line.substr(equals + 1));
  key += " = ";
  if (value.size() > 1 && value.starts_with('\'') && value.ends_with('\''))
    return key + toml_string(value.substr(1, value.size() - 2));
  if (value.empty() || value.find_first_of("\"'{") != std::string_view::npos)
    return key + std::string(value);
  value = trimmed(value.substr(0, std::min(value.find(" #"), value.find("\t#"))));
  if (!value.starts_with('[')) return key + quoted_words(value, false);
  return key + (value.ends_with(']') ? quoted_words(value.substr(1, value.size() - 2), true)
                                     : std::string(value));
}

toml::table parse_leniently(const std::string& text) {
  constexpr int most_repairs = 200;
  std::vector<std::string> lines;
  std::istringstream stream(text);
  for (std::string line; std::getline(stream, line);) lines.push_back(line);
  std::optional<InputError> first_of_line;
  for (std::size_t repaired = 0, repairs = 0;; ++repairs) {
    try {
      return toml::parse(with_bytes_hidden(fmt::format("{}\n", fmt::join(lines, "\n"))));
    } catch (const toml::parse_error& error) {
      const std::size_t line = std::clamp<std::size_t>(error.source().begin.line, 1, lines.size());
      if (line != repaired)
        first_of_line.emplace(fmt::format("{}: this is not TOML: {}", config_line(line),
                                          lower_case(error.description())));
      if (std::exchange(repaired, line) == line || repairs == most_repairs)
        throw InputError(*first_of_line);
      lines[line - 1] = as_toml(lines[line - 1]);
    }
  }
}

std::string text_of(const toml::node& value, const ConfigEntry& entry) {
  if (const auto* text = value.as_string()) return with_bytes_restored(text->get());
  if (const auto* whole = value.as_integer()) return fmt::format("{}", whole->get());
  if (const auto* real = value.as_floating_point()) return fmt::format("{}", real->get());
  if (const auto* truth = value.as_boolean()) return fmt::format("{}", truth->get());
  if (const auto* time = value.as_time())
    return fmt::format("{}:{:02}:{:02}", time->get().hour, time->get().minute, time->get().second);
  throw InputError(
      fmt::format("{}: '{}' is a table, a date or an array of arrays; a flag takes text, a number, "
                  "true or false",
                  entry.where, excerpt(entry.name)));
}

void add_entries(const toml::table& table, std::vector<ConfigEntry>& entries) {
  for (const auto& [key, value] : table) {
    ConfigEntry entry{lower_case(with_bytes_restored(key.str())),
                      {},
                      value.is_array(),
                      config_line(key.source().begin.line)};
    if (entry.name == "default" && value.is_table()) {
      add_entries(*value.as_table(), entries);
      continue;
    }
    if (std::any_of(entries.begin(), entries.end(),
                    [&](const auto& each) { return each.name == entry.name; }))
      throw InputError(fmt::format("{}: '{}' is given twice", entry.where, excerpt(entry.name)));
    if (entry.is_array) {
      for (const toml::node& element : *value.as_array())
        entry.values.push_back(text_of(element, entry));
    } else {
      entry.values.push_back(text_of(value, entry));
    }
    entries.push_back(std::move(entry));
  }
}

}  // namespace

std::vector<ConfigEntry> parse_config(std::string bytes) {
  if (bytes.size() > most_config_bytes)
    throw InputError(fmt::format("{} is over the limit of 1 MiB", config_name));
  std::vector<ConfigEntry> entries;
  add_entries(parse_leniently(decode_text(std::move(bytes), config_name)), entries);
  if (entries.empty()) throw InputError(fmt::format("{} is empty: it sets no flag", config_name));
  return entries;
}

std::string toml_string(std::string_view text) {
  std::string quoted = "\"";
  for (const char letter : text) {
    const bool is_control = static_cast<unsigned char>(letter) < ' ' || letter == '\x7F';
    if (letter == '"' || letter == '\\') quoted += '\\';
    quoted += is_control ? fmt::format("\\u{:04X}", static_cast<int>(letter)) : std::string{letter};
  }
  return quoted + '"';
}

}  // namespace throng::detail
