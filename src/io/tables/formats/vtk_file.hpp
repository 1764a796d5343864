// VTK's XML formats, with the arrays appended as raw bytes.
#pragma once

#include <throng/distributed/seam/ranks.hpp>

#include <string>

namespace throng::detail {

/// NumPy's name of a type, such as f4.
template <class T>
std::string number_type_of() {
  return (std::is_floating_point_v<T> ? "f"
          : std::is_signed_v<T>       ? "i"
                                      : "u") +
         std::to_string(sizeof(T));
}

std::string vtk_array_element(std::string_view name, const std::string& number_type, int components,
                              std::uint64_t offset);
/// What comes before the arrays' bytes, and what after. `kind` is PolyData or ImageData.
std::string vtk_opening(std::string_view kind, const std::string& body);
inline constexpr std::string_view vtk_closing = "\n</AppendedData>\n</VTKFile>\n";

/// A file whose arrays are all in memory.
class VtkFile {
 public:
  /// Both return the element that describes the array.
  std::string add(std::string_view name, const std::string& number_type, int components,
                  std::string_view bytes);
  template <class T>
  std::string add(std::string_view name, int components, const std::vector<T>& values) {
    return add(name, number_type_of<T>(), components, as_bytes<T>(values));
  }

  /// The elements for points, and for `cells` that each join `each` of them: Lines or Polys.
  std::string add_mesh(const std::vector<double>& points, std::string_view cells, int each,
                       const std::vector<std::int64_t>& corners);

  void write(const std::string& path, std::string_view kind, const std::string& body) const;

 private:
  std::string data_;
};

}  // namespace throng::detail
