#include <throng/io/vtk.hpp>

#include "io/tables/table_text.hpp"

#include <fmt/format.h>

#include <bit>
#include <numeric>

namespace throng {
namespace {

/// Describes arrays in XML, and then puts the bytes of each slice in their places after it.
class VtkArrays {
 public:
  explicit VtkArrays(std::size_t rows) : rows_(rows) {}

  /// values(slice, first_row) gives a slice's part of the array.
  template <class T, class Values>
  std::string add(std::string_view name, int components, const Values& values) {
    const std::uint64_t row_bytes = components * sizeof(T);
    arrays_.push_back({end_, row_bytes, [values](const Table& slice, std::size_t first_row) {
                         return detail::as_bytes<T>(values(slice, first_row));
                       }});
    end_ += sizeof(row_bytes) + rows_ * row_bytes;
    return fmt::format(
               R"(<DataArray type="{}{}" Name="{}" NumberOfComponents="{}" format="appended" offset="{}"/>)",
               std::is_floating_point_v<T> ? "Float"
               : std::is_signed_v<T>       ? "Int"
                                           : "UInt",
               8 * sizeof(T), detail::xml_text(name), components, arrays_.back().offset) +
           '\n';
  }

  void write(detail::OutputFile& file, std::uint64_t start,
             const detail::TableSlices& table) const {
    for (const Entry& array : arrays_) {
      const std::uint64_t bytes = rows_ * array.row_bytes;
      file.seek(start + array.offset);
      file.write(detail::as_bytes<std::uint64_t>({&bytes, 1}));
    }
    std::size_t first_row = 0;
    table.for_each([&](const Table& slice) {
      for (const Entry& array : arrays_) {
        file.seek(start + array.offset + sizeof(std::uint64_t) + first_row * array.row_bytes);
        file.write(array.bytes_of(slice, first_row));
      }
      first_row += slice.rows();
    });
    file.seek(start + end_);
  }

 private:
  struct Entry {
    std::uint64_t offset, row_bytes;
    std::function<std::string(const Table&, std::size_t)> bytes_of;
  };

  std::size_t rows_;
  std::uint64_t end_ = 0;
  std::vector<Entry> arrays_;
};

auto vectors_in(const std::string& prefix) {
  return [prefix](const Table& slice, std::size_t first_row) {
    std::vector<double> vectors(3 * slice.rows());
    for (int axis = 0; axis < 3; ++axis) {
      std::vector<double> numbers = detail::numbers_in(slice, prefix + "xyz"[axis]);
      if (axis == 0 && !slice.has(prefix + 'x'))
        std::iota(numbers.begin(), numbers.end(), first_row);
      for (std::size_t row = 0; row < numbers.size(); ++row) vectors[3 * row + axis] = numbers[row];
    }
    return vectors;
  };
}

auto counting_from(std::size_t first) {
  return [first](const Table& slice, std::size_t first_row) {
    std::vector<std::int64_t> numbers(slice.rows());
    std::iota(numbers.begin(), numbers.end(), first + first_row);
    return numbers;
  };
}

}  // namespace

void write_vtk(const std::string& path, const Table& table) {
  detail::write_vtk(path, detail::TableSlices(table));
}

void detail::write_vtk(const std::string& path, const TableSlices& table) {
  VtkArrays arrays(table.rows());
  std::string xml = fmt::format(
      "<?xml version=\"1.0\"?>\n<VTKFile type=\"PolyData\" version=\"1.0\" "
      "byte_order=\"{0}Endian\" header_type=\"UInt64\">\n"
      "<PolyData><Piece NumberOfPoints=\"{1}\" NumberOfVerts=\"{1}\">\n<Points>\n",
      std::endian::native == std::endian::little ? "Little" : "Big", table.rows());
  xml += arrays.add<double>("position", 3, vectors_in(""));
  xml += "</Points>\n<Verts>\n" + arrays.add<std::int64_t>("connectivity", 1, counting_from(0));
  xml += arrays.add<std::int64_t>("offsets", 1, counting_from(1)) + "</Verts>\n<PointData>\n";
  for (const Table::Column& column : table.own().columns()) {
    std::visit(
        [&]<class T>(const std::vector<T>& /*own*/) {
          xml += arrays.add<T>(column.name, 1, [&](const Table& slice, std::size_t /*first_row*/) {
            return std::span(slice.get<T>(column.name));
          });
        },
        column.values);
  }
  if (table.own().has("vx") && !table.own().has("v"))
    xml += arrays.add<double>("v", 3, vectors_in("v"));
  xml += "</PointData>\n</Piece></PolyData>\n<AppendedData encoding=\"raw\">_";
  OutputFile file(path);
  file.write(xml);
  arrays.write(file, xml.size(), table);
  file.write("\n</AppendedData>\n</VTKFile>\n");
  file.commit();
}

}  // namespace throng
