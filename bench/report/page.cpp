#include "page.hpp"

#include <throng/io/text.hpp>

#include <fmt/format.h>

namespace bench {

Page::Page(std::filesystem::path folder) : folder_(std::move(folder)) {
  std::error_code reported_below;
  std::filesystem::create_directories(folder_, reported_below);
  throng::check_writable(folder_ / "report.md");
}

void Page::paragraph(const std::string& text) {
  text_ += text + "\n\n";
  fmt::print("{}\n\n", text);
  std::fflush(stdout);
}

void Page::table(const std::vector<Row>& rows) {
  std::vector<std::size_t> widths(rows[0].size(), 3);
  for (const Row& row : rows) {
    for (std::size_t i = 0; i < row.size(); ++i) widths[i] = std::max(widths[i], row[i].size());
  }
  std::string text;
  for (const Row& row : rows) {
    for (std::size_t i = 0; i < widths.size(); ++i)
      text += fmt::format("| {:{}} ", i < row.size() ? row[i] : "", widths[i]);
    text += "|\n";
    if (&row != rows.data()) continue;
    for (const std::size_t width : widths) text += fmt::format("| {:-<{}} ", "", width);
    text += "|\n";
  }
  text.pop_back();
  paragraph(text);
}

void Page::picture(const std::string& name, const std::string& svg) {
  throng::write_text(folder_ / (name + ".svg"), svg);
  text_ += fmt::format("![{0}]({0}.svg)\n\n", name);
}

void Page::chart(const std::string& name, const Chart& chart) {
  paragraph(fmt::format("{}: {}.", chart.title, chart.y_label));
  std::vector<Row> rows = {{chart.x_label}};
  for (const double x : chart.xs) rows[0].push_back(fmt::format("{:.8g}", x));
  for (const Series& series : chart.series) {
    rows.push_back({series.name});
    for (const double y : series.ys) rows.back().push_back(rounded(y));
  }
  table(rows);
  picture(name, as_svg(chart));
}

std::string Page::save() const {
  throng::write_text(folder_ / "report.md", text_);
  return folder_ / "report.md";
}

}  // namespace bench
