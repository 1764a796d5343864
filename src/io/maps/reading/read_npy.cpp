#include "io/text/xml_file.hpp"
#include "read_map.hpp"

namespace throng::detail {

void read_npy(RawMap& map, std::string_view bytes) {
  const auto damaged = [&] {
    return map_error(map, 0, "it starts as a .npy file, but is cut off or damaged");
  };
  if (bytes.size() < 12 || !bytes.starts_with("\x93NUMPY") || bytes[6] < 1 || bytes[6] > 3)
    throw damaged();
  const std::size_t start = bytes[6] == 1 ? 10 : 12;
  std::size_t length = 0;
  for (std::size_t i = start; i-- > 8;) length = length << 8 | static_cast<unsigned char>(bytes[i]);
  if (length > bytes.size() - start) throw damaged();
  // A Python dict, whose values end at one of these.
  const auto entry = [&, header = bytes.substr(start, length)](std::string_view key,
                                                               const char* ends) {
    const std::size_t at = header.find(key);
    if (at == std::string_view::npos) throw damaged();
    const std::string_view rest = header.substr(at + key.size());
    return words_of(rest.substr(0, rest.find_first_of(ends)), " '\":(,L");
  };

  const auto type = entry("descr", ",}");
  const std::size_t size = type.size() == 1 && type[0].size() == 3 ? type[0][2] - '0' : 0;
  const BinaryReader reader = size > 0 ? binary_reader(type[0][1], size) : nullptr;
  if (reader == nullptr)
    throw map_error(map, 0, "the array must hold bools, integers or floats of up to 64 bits");
  const bool swaps = type[0][0] == (std::endian::native == std::endian::little ? '>' : '<');
  const auto order = entry("fortran_order", ",}");
  if (order.size() != 1 || (order[0] != "True" && order[0] != "False")) throw damaged();
  const bool by_columns = order[0] == "True";
  auto shape = entry("shape", ")");
  // One band, as rasterio reads it or as an image has it.
  if (shape.size() == 3 && shape[0] == "1") shape.erase(shape.begin());
  if (shape.size() == 3 && shape[2] == "1") shape.pop_back();
  if (shape.size() != 2)
    throw map_error(map, 0,
                    fmt::format("the array has {} dimensions, and a map has 2", shape.size()));
  set_map_size(map, parse_number<std::int64_t>(shape[1]).value_or(0),
               parse_number<std::int64_t>(shape[0]).value_or(0));

  const std::size_t width = map.width, height = map.height;
  bytes.remove_prefix(start + length);
  if (bytes.size() != width * height * size) throw damaged();
  map.cells.resize(width * height);
  for (std::size_t i = 0; i < width * height; ++i) {
    std::array<char, 8> number{};
    for (std::size_t byte = 0; byte < size; ++byte)
      number.at(byte) = bytes[i * size + (swaps ? size - 1 - byte : byte)];
    map.cells.set(by_columns ? i % height * width + i / height : i, reader(number.data()));
  }
}

}  // namespace throng::detail
