#include "vtk_file.hpp"

#include "io/tables/table_text.hpp"

#include <fmt/format.h>

#include <bit>

namespace throng::detail {

std::string vtk_array_element(std::string_view name, const std::string& number_type, int components,
                              std::uint64_t offset) {
  return fmt::format(
      "<DataArray type=\"{}{}\" Name=\"{}\" NumberOfComponents=\"{}\" format=\"appended\" "
      "offset=\"{}\"/>\n",
      number_type[0] == 'f'   ? "Float"
      : number_type[0] == 'i' ? "Int"
                              : "UInt",
      8 * (number_type[1] - '0'), xml_text(name), components, offset);
}

std::string vtk_opening(std::string_view kind, const std::string& body) {
  return fmt::format(
      "<?xml version=\"1.0\"?>\n<VTKFile type=\"{}\" version=\"1.0\" byte_order=\"{}Endian\" "
      "header_type=\"UInt64\">\n{}\n<AppendedData encoding=\"raw\">_",
      kind, std::endian::native == std::endian::little ? "Little" : "Big", body);
}

std::string VtkFile::add(std::string_view name, const std::string& number_type, int components,
                         std::string_view bytes) {
  const std::uint64_t offset = data_.size(), size = bytes.size();
  data_.append(as_bytes<std::uint64_t>({&size, 1})).append(bytes);
  return vtk_array_element(name, number_type, components, offset);
}

std::string VtkFile::add_mesh(const std::vector<double>& points, std::string_view cells, int each,
                              const std::vector<std::int64_t>& corners) {
  std::vector<std::int64_t> ends(corners.size() / each);
  for (std::size_t i = 0; i < ends.size(); ++i) ends[i] = static_cast<std::int64_t>(i + 1) * each;
  std::string xml = fmt::format("<PolyData><Piece NumberOfPoints=\"{}\" NumberOf{}=\"{}\">\n",
                                points.size() / 3, cells, ends.size());
  xml += "<Points>\n" + add("position", 3, points);
  xml += fmt::format("</Points>\n<{}>\n", cells) + add("connectivity", 1, corners);
  return xml + add("offsets", 1, ends) + fmt::format("</{}>\n", cells);
}

void VtkFile::write(const std::string& path, std::string_view kind, const std::string& body) const {
  OutputFile file(path);
  file.write(vtk_opening(kind, body));
  file.write(data_);
  file.write(vtk_closing);
  file.commit();
}

}  // namespace throng::detail
