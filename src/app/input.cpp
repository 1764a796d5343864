#include <throng/app/model.hpp>

#include "app/outputs/files.hpp"
#include "distributed/files/tables.hpp"
#include "io/text/text_file.hpp"
#include "io/text/xml_file.hpp"
#include "loading.hpp"

namespace throng {

bool Input::has_table() const {
  const std::string extension =
      detail::extension_of(path_.ends_with(".gz") ? path_.substr(0, path_.size() - 3) : path_);
  if (extension != ".csv" && extension != ".tsv")
    return extension == ".xml" || extension == ".json";
  const std::string text = detail::read_text(path_);
  const std::string_view rows = detail::trimmed(text);
  const std::string header = detail::lower_case(rows.substr(0, rows.find('\n')));
  const auto names = detail::words_of(header, ",;\t \"");
  return std::count(names.begin(), names.end(), "x") > 0 &&
         std::count(names.begin(), names.end(), "y") > 0;
}

void Input::place_on(const MapGrid& grid) const {
  if (!loading_) loading_ = std::make_shared<detail::Loading>(std::vector<std::string>(), "");
  loading_->place_on(grid);
}

Table Input::read(const std::vector<WantedColumn>& wanted) const {
  was_read_ = true;
  if (loading_) return loading_->read(path_, type_, wanted, ranks_);
  detail::Loading loading({}, {});
  Table table = loading.read(path_, type_, wanted, ranks_);
  loading.conclude(path_);
  return table;
}

Table Input::read(const std::vector<WantedColumn>& wanted, const Lattice& lattice) const {
  return detail::rows_in_band(read(wanted), lattice, ranks_);
}

}  // namespace throng
