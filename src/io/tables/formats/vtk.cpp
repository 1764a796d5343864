#include <throng/io/vtk.hpp>

#include "io/tables/table_text.hpp"
#include "vtk_file.hpp"

#include <fmt/format.h>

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
    return detail::vtk_array_element(name, detail::number_type_of<T>(), components,
                                     arrays_.back().offset);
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

auto vectors_in(const std::string& prefix, const detail::PointOf& point_of = {},
                const std::string& kind_column = {}) {
  return [prefix, point_of, kind_column](const Table& slice, std::size_t first_row) {
    std::vector<double> vectors(3 * slice.rows());
    for (int axis = 0; axis < 3; ++axis) {
      std::vector<double> numbers = detail::numbers_in(slice, prefix + "xyz"[axis]);
      if (axis == 0 && !slice.has(prefix + 'x'))
        std::iota(numbers.begin(), numbers.end(), first_row);
      for (std::size_t row = 0; row < numbers.size(); ++row) vectors[3 * row + axis] = numbers[row];
    }
    if (!point_of) return vectors;
    const std::vector<double> kinds = detail::numbers_in(slice, kind_column);
    for (std::size_t row = 0; row < slice.rows(); ++row) {
      double* own = &vectors[3 * row];
      const bool has_kind = !kinds.empty() && kinds[row] >= 0 && kinds[row] < max_index;
      const Vec3d point =
          point_of(has_kind ? static_cast<std::size_t>(kinds[row]) : 0, {own[0], own[1], own[2]});
      for (int axis = 0; axis < 3; ++axis) own[axis] = point[axis];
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

void detail::write_vtk(const std::string& path, const TableSlices& table, const PointOf& point_of,
                       const std::string& kind_column) {
  VtkArrays arrays(table.rows());
  std::string xml = fmt::format(
      "<PolyData><Piece NumberOfPoints=\"{0}\" NumberOfVerts=\"{0}\">\n<Points>\n", table.rows());
  xml += arrays.add<double>("position", 3, vectors_in("", point_of, kind_column));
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
  xml = vtk_opening("PolyData", xml + "</PointData>\n</Piece></PolyData>");
  OutputFile file(path);
  file.write(xml);
  arrays.write(file, xml.size(), table);
  file.write(vtk_closing);
  file.commit();
}

}  // namespace throng
