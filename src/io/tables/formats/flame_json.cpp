#include <throng/io/flame.hpp>

#include <throng/core/error.hpp>

#include "agent_records.hpp"
#include "io/tables/table_text.hpp"
#include "io/text/text_file.hpp"

#include <fmt/format.h>
#include <rapidjson/error/en.h>
#include <rapidjson/reader.h>

#include <algorithm>
#include <utility>

namespace throng {
namespace {

/// Follows {"agents": {TYPE: {STATE: [{VARIABLE: value or [values]}]}}}, and skips all else.
class AgentsInJson : public rapidjson::BaseReaderHandler<rapidjson::UTF8<>, AgentsInJson> {
 public:
  AgentsInJson(const std::string& path, const std::string& text, detail::AgentRecords& records)
      : path_(path), text_(text), stream_(text.c_str()), records_(records) {}

  void read() {
    constexpr unsigned how = rapidjson::kParseIterativeFlag | rapidjson::kParseNumbersAsStringsFlag;
    const rapidjson::ParseResult result = rapidjson::Reader().Parse<how>(stream_, *this);
    if (result.IsError()) {
      throw InputError(fmt::format("{}, line {}: this is not JSON, or is cut off: {}", path_,
                                   line_at(result.Offset()),
                                   detail::lower_case(rapidjson::GetParseError_En(result.Code()))));
    }
    if (!found_)
      throw InputError(fmt::format("{} is not a FLAME GPU 2 state: it has no \"agents\"", path_));
  }

  // NOLINTBEGIN(readability-identifier-naming): RapidJSON's names
  bool Key(const char* letters, rapidjson::SizeType size, bool /*copy*/) {
    if (depth_ == top) inside_ = std::string_view(letters, size) == "agents";
    if (depth_ == types && inside_) records_.note_type(type_.assign(letters, size));
    if (depth_ == variables) variable_.assign(letters, size);
    found_ = found_ || inside_;
    return true;
  }
  bool StartObject() {
    if (++depth_ == variables && inside_) wanted_ = records_.begin(type_, line());
    return expect(depth_ != list && depth_ <= variables);
  }
  bool EndObject(rapidjson::SizeType /*members*/) {
    if (depth_-- == variables && inside_ && wanted_) records_.end();
    return true;
  }
  bool StartArray() {
    component_ = 0;
    ++depth_;
    return expect(depth_ == list || depth_ == variables + 1);
  }
  bool EndArray(rapidjson::SizeType /*elements*/) { return --depth_ >= 0; }
  bool String(const char* letters, rapidjson::SizeType size, bool /*copy*/) {
    return value({letters, size});
  }
  bool Bool(bool truth) { return value(truth ? "1" : "0"); }
  /// FLAME GPU 2 writes it for a type or a state without agents.
  bool Null() { return depth_ < list || value("null"); }
  // NOLINTEND(readability-identifier-naming)

 private:
  static constexpr int top = 1, types = 2, list = 4, variables = 5;

  bool value(std::string_view text) {
    expect(depth_ >= variables);
    if (inside_ && wanted_)
      records_.add(variable_, depth_ == variables ? -1 : component_++, text, line());
    return true;
  }

  bool expect(bool in_place) {
    if (in_place || !inside_) return true;
    throw InputError(fmt::format(
        R"({}, line {}: agents must be laid out as "agents": {{TYPE: {{STATE: [{{"x": 1}}]}}}})",
        path_, line()));
  }

  std::uint32_t line() { return line_at(stream_.Tell()); }
  std::uint32_t line_at(std::size_t offset) {
    offset = std::clamp(offset, counted_, text_.size());
    line_ +=
        std::count(text_.data() + std::exchange(counted_, offset), text_.data() + offset, '\n');
    return line_;
  }

  const std::string &path_, &text_;
  rapidjson::StringStream stream_;
  detail::AgentRecords& records_;
  std::string type_, variable_;
  std::int64_t depth_ = 0;
  int component_ = 0;
  bool inside_ = false, found_ = false, wanted_ = false;
  std::size_t counted_ = 0;
  std::uint32_t line_ = 1;
};

}  // namespace

Table read_flame_json(const std::string& path, const std::vector<WantedColumn>& wanted,
                      const std::string& type) {
  detail::ColumnChoice choice;
  return detail::read_flame_json(path, {path, wanted, type, choice});
}

Table detail::read_flame_json(const std::string& path, AgentRecords records) {
  const std::string text = detail::read_text(path);
  if (detail::trimmed(text).empty()) throw InputError(fmt::format("{}: the file is empty", path));

  AgentsInJson(path, text, records).read();
  return records.finish();
}

void write_flame_json(const std::string& path, const Table& table, const std::string& type,
                      std::int64_t step) {
  detail::write_flame_json(path, detail::TableSlices(table), type, step);
}

void detail::write_flame_json(const std::string& path, const TableSlices& table,
                              const std::string& type, std::int64_t step) {
  std::vector<std::string> keys;
  for (const Table::Column& column : table.own().columns())
    keys.push_back((keys.empty() ? "" : ", ") +
                   json_string(column.name == "id" ? "_id" : column.name) + ": ");
  const char* opening = "\n{";
  const auto add_agent = [&](std::string& text, const Table& slice, std::size_t row) {
    text += std::exchange(opening, ",\n{");
    for (std::size_t i = 0; i < keys.size(); ++i) {
      const std::size_t start = text.append(keys[i]).size();
      append_number(text, slice.columns()[i].values, row);
      // JSON has no inf or nan.
      if (text.back() > '9') text.replace(start, std::string::npos, "null");
    }
    text += '}';
  };
  write_rows(
      path,
      fmt::format(
          R"({{"stats": {{"step_count": {}}}, "environment": {{}}, "agents": {{{}: {{"default": [)",
          step, json_string(type)),
      table, add_agent, "\n]}}}\n");
}

}  // namespace throng
