#include <throng/io/graph_file.hpp>

#include "io/text/numbers.hpp"
#include "io/text/text_file.hpp"

#include <numeric>

namespace throng {
namespace {

/// The lines of a file that are neither blank nor comments, cut into words.
class GraphLines {
 public:
  GraphLines(std::string_view text, const std::string& path) : rest_(text), path_(path) {}

  bool next() {
    for (words_.clear(); words_.empty() && !rest_.empty(); ++number_) {
      line_ = rest_.substr(0, rest_.find('\n'));
      rest_.remove_prefix(min(rest_.size(), line_.size() + 1));
      split(line_);
    }
    return !words_.empty();
  }

  std::size_t words() const { return words_.size(); }
  std::optional<double> real(std::size_t word) const {
    return detail::parse_number<double>(words_[word]);
  }

  std::int64_t whole(std::size_t word, std::int64_t low, std::int64_t high,
                     const char* what) const {
    const auto value =
        word < words() ? detail::parse_number<std::int64_t>(words_[word]) : std::nullopt;
    if (value && *value >= low && *value <= high) return *value;
    throw fault(fmt::format("column {} must be {}, a whole number from {} to {}", word + 1, what,
                            low, high));
  }

  InputError fault(const std::string& cause) const {
    return InputError(
        fmt::format("{}, line {} ('{}'): {}", path_, number_, detail::excerpt(line_), cause));
  }

 private:
  void split(std::string_view text) {
    const auto separates = [](char c) {
      return c == ' ' || c == '\t' || c == ',' || c == ';' || c == '"';
    };
    while (!text.empty()) {
      const std::size_t length = std::find_if(text.begin(), text.end(), separates) - text.begin();
      const std::string_view word = detail::trimmed(text.substr(0, length));
      if (word.starts_with('#') || word.starts_with('%')) return;
      if (!word.empty()) words_.push_back(word);
      text.remove_prefix(min(text.size(), length + 1));
    }
  }

  std::string_view rest_, line_;
  const std::string& path_;
  std::size_t number_ = 0;
  std::vector<std::string_view> words_;
};

GraphFile read_edge_list(GraphLines& lines, const std::string& path) {
  // A title and a header, such as "source,target", may come first.
  const auto is_heading = [&] { return !lines.real(0) && (lines.words() < 2 || !lines.real(1)); };
  bool more = lines.next();
  for (int skipped = 0; more && skipped < 2 && is_heading(); ++skipped) more = lines.next();
  if (!more) throw InputError(fmt::format("{}: there is no edge in it", path));
  std::vector<Id> ends;
  for (; more; more = lines.next()) {
    for (const std::size_t word : {0, 1})
      ends.push_back(static_cast<Id>(lines.whole(word, 0, max_id, "a vertex")));
  }
  GraphFile graph{ends, {}};
  std::sort(graph.ids.begin(), graph.ids.end());
  graph.ids.erase(std::unique(graph.ids.begin(), graph.ids.end()), graph.ids.end());
  graph.ids.shrink_to_fit();
  const auto vertex = [&](Id id) {
    return static_cast<Index>(std::lower_bound(graph.ids.begin(), graph.ids.end(), id) -
                              graph.ids.begin());
  };
  graph.links.reserve(ends.size() / 2);
  for (std::size_t i = 0; i < ends.size(); i += 2)
    graph.links.push_back({vertex(ends[i]), vertex(ends[i + 1])});
  return graph;
}

GraphFile read_matrix_market(GraphLines& lines, const std::string& banner,
                             const std::string& path) {
  if (banner.find("coordinate") == std::string::npos)
    throw InputError(fmt::format("{}: a graph must be in Matrix Market's coordinate format", path));
  if (!lines.next())
    throw InputError(fmt::format("{}: the line with the matrix's size is missing", path));
  constexpr std::int64_t most_vertices = 500000000;
  const std::int64_t size = lines.whole(0, 0, most_vertices, "the number of rows");
  if (lines.whole(1, 0, INT64_MAX, "the number of columns") != size)
    throw lines.fault("the matrix of a graph must be square");
  const std::int64_t promised = lines.whole(2, 0, max_index / 2, "the number of entries");
  const bool has_values =
      banner.find("pattern") == std::string::npos && banner.find("complex") == std::string::npos;
  GraphFile graph;
  std::int64_t entries = 0;
  for (; lines.next(); ++entries) {
    const Link link{static_cast<Index>(lines.whole(0, 1, size, "a row") - 1),
                    static_cast<Index>(lines.whole(1, 1, size, "a column") - 1)};
    if (!has_values || lines.words() != 3 || lines.real(2) != 0.0) graph.links.push_back(link);
  }
  if (entries != promised) {
    throw InputError(fmt::format("{}: it has {} entries, but says that it has {}; is it cut off?",
                                 path, entries, promised));
  }
  graph.ids.resize(size);
  std::iota(graph.ids.begin(), graph.ids.end(), 1);
  return graph;
}

}  // namespace

GraphFile read_graph(const std::string& path) {
  const std::string text = detail::read_text(path);
  const std::string_view start = detail::trimmed(text);
  const std::string banner =
      detail::lower_case(start.substr(0, min<std::size_t>(start.find('\n'), 200)));
  GraphLines lines(text, path);
  if (banner.starts_with('%') && banner.find("matrixmarket") != std::string::npos)
    return read_matrix_market(lines, banner, path);
  if (path.ends_with(".mtx") || path.ends_with(".mtx.gz"))
    throw InputError(fmt::format("{}: its first line must start with %%MatrixMarket", path));
  return read_edge_list(lines, path);
}

}  // namespace throng
