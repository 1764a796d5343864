#pragma once

#include "read_map.hpp"

#include <tiffio.h>

namespace throng::detail {

/// The tags and the samples of one image of a TIFF file, which is at first its first.
class TiffFile {
 public:
  /// Errors name the map.
  TiffFile(const MapFile& map, const std::string& path)
      : map_(map), file_(TIFFOpen(path.c_str(), "rm"), TIFFClose) {
    if (!file_) throw damaged();
  }

  /// False if there is none.
  bool next_image() {
    if (TIFFLastDirectory(file_.get()) != 0) return false;
    if (TIFFReadDirectory(file_.get()) == 0) throw damaged();
    return true;
  }

  template <class T>
  T number(std::uint32_t tag) const {
    T value{};
    TIFFGetFieldDefaulted(file_.get(), tag, &value);
    return value;
  }

  /// How libtiff passes the length depends on whether it knows the tag.
  template <class T>
  std::span<const T> list(std::uint32_t tag, TIFFDataType type) const {
    const TIFFField* field = TIFFFindField(file_.get(), tag, type);
    T* values = nullptr;
    std::uint32_t count = 0;
    if (field == nullptr) return {};
    if (TIFFFieldPassCount(field) == 0) {
      if (type == TIFF_ASCII && TIFFGetField(file_.get(), tag, &values) != 0)
        count = static_cast<std::uint32_t>(std::strlen(reinterpret_cast<const char*>(values)));
    } else if (TIFFFieldReadCount(field) == TIFF_VARIABLE2) {
      TIFFGetField(file_.get(), tag, &count, &values);
    } else if (std::uint16_t short_count = 0;
               TIFFGetField(file_.get(), tag, &short_count, &values) != 0) {
      count = short_count;
    }
    return {values, values != nullptr ? count : 0};
  }

  std::string text(std::uint32_t tag) const {
    const auto letters = list<char>(tag, TIFF_ASCII);
    return {letters.begin(), std::find(letters.begin(), letters.end(), '\0')};
  }

  std::int64_t width() const { return number<std::uint32_t>(TIFFTAG_IMAGEWIDTH); }
  std::int64_t height() const { return number<std::uint32_t>(TIFFTAG_IMAGELENGTH); }
  int bits() const { return number<std::uint16_t>(TIFFTAG_BITSPERSAMPLE); }
  int bands() const { return number<std::uint16_t>(TIFFTAG_SAMPLESPERPIXEL); }

  /// As NumPy has it.
  char kind() const {
    const int format = number<std::uint16_t>(TIFFTAG_SAMPLEFORMAT);
    return format == SAMPLEFORMAT_IEEEFP ? 'f'
           : format == SAMPLEFORMAT_INT  ? 'i'
           : format == SAMPLEFORMAT_UINT ? 'u'
                                         : '?';
  }

  /// Whether the last band says which pixels are clear.
  bool has_alpha() const {
    std::uint16_t count = 0, *kinds = nullptr;
    TIFFGetField(file_.get(), TIFFTAG_EXTRASAMPLES, &count, &kinds);
    return count == 1 && kinds[0] != EXTRASAMPLE_UNSPECIFIED;
  }

  /// Empty if it has none.
  std::vector<Colour> palette() const {
    std::uint16_t *red = nullptr, *green = nullptr, *blue = nullptr;
    if (bits() > 16 || number<std::uint16_t>(TIFFTAG_PHOTOMETRIC) != PHOTOMETRIC_PALETTE ||
        TIFFGetField(file_.get(), TIFFTAG_COLORMAP, &red, &green, &blue) == 0)
      return {};
    std::vector<Colour> colours(std::size_t{1} << bits());
    int all_bits = 0;
    for (std::size_t i = 0; i < colours.size(); ++i) all_bits |= red[i] | green[i] | blue[i];
    // Some programs write 8 bits where there should be 16.
    const auto byte = [&](int level) {
      return static_cast<std::uint8_t>(all_bits < 256 ? level : level >> 8);
    };
    for (std::size_t i = 0; i < colours.size(); ++i)
      colours[i] = {byte(red[i]), byte(green[i]), byte(blue[i])};
    return colours;
  }

  /// The samples of a band, each as meaning(sample). GDAL leaves out pieces that have only
  /// `absent`.
  template <class Meaning>
  MapCells band(int band, double absent, const Meaning& meaning) const {
    const BinaryReader reader = checked_reader();
    TIFF* file = file_.get();
    const bool is_tiled = TIFFIsTiled(file) != 0,
               has_planes = number<std::uint16_t>(TIFFTAG_PLANARCONFIG) == PLANARCONFIG_SEPARATE;
    const std::int64_t columns = width(), rows = height(), depth = bits(),
                       stride = has_planes ? 1 : bands();
    const std::int64_t across = is_tiled ? number<std::uint32_t>(TIFFTAG_TILEWIDTH) : columns;
    const std::int64_t down =
        is_tiled ? number<std::uint32_t>(TIFFTAG_TILELENGTH)
                 : min<std::int64_t>(rows, number<std::uint32_t>(TIFFTAG_ROWSPERSTRIP));
    if (across < 1 || down < 1 || across > MapFile::most_cells / down) throw damaged();
    const std::int64_t row_bytes = (across * stride * depth + 7) / 8,
                       pieces = ((columns - 1) / across + 1) * ((rows - 1) / down + 1);
    auto piece = static_cast<std::uint32_t>(has_planes ? band * pieces : 0);
    check_is_whole(piece, pieces);
    const std::unique_ptr<char[]> block(new char[row_bytes * down + 1]);
    const auto sample = [&](const char* row, std::int64_t x) -> double {
      const std::int64_t first = (x * stride + (has_planes ? 0 : band)) * depth;
      if (reader != nullptr) return reader(row + first / 8);
      int value = 0;
      for (std::int64_t bit = first; bit < first + depth; ++bit)
        value = value << 1 | (row[bit / 8] >> (7 - bit % 8) & 1);
      return value;
    };
    MapCells cells;
    for (std::int64_t top = 0; top < rows; top += down) {
      const std::int64_t high = min(down, rows - top);
      for (std::int64_t left = 0; left < columns; left += across, ++piece) {
        const bool is_sparse = TIFFGetStrileByteCount(file, piece) == 0;
        if (!is_sparse && (is_tiled ? TIFFReadEncodedTile : TIFFReadEncodedStrip)(
                              file, piece, block.get(), row_bytes * down) < row_bytes * high)
          throw damaged();
        cells.resize((top + high) * columns, meaning(absent));
        for (std::int64_t y = 0; y < high && !is_sparse; ++y) {
          for (std::int64_t x = 0; x < min(across, columns - left); ++x)
            cells.set((top + y) * columns + left + x, meaning(sample(&block[y * row_bytes], x)));
        }
      }
    }
    return cells;
  }

  MapCells band(int number) const {
    return band(number, 0, [](double value) { return value; });
  }

 private:
  /// libtiff prints its complaints unless it has no handlers.
  struct Silence {
    TIFFErrorHandler errors = TIFFSetErrorHandler(nullptr),
                     warnings = TIFFSetWarningHandler(nullptr);
    ~Silence() {
      TIFFSetErrorHandler(errors);
      TIFFSetWarningHandler(warnings);
    }
  };

  InputError damaged() const {
    return map_error(map_, 0, "it starts as a TIFF, but is cut off, damaged or gzipped");
  }

  /// Null for integers of under 8 bits.
  BinaryReader checked_reader() const {
    const BinaryReader reader = bits() % 8 == 0 ? binary_reader(kind(), bits() / 8) : nullptr;
    if ((reader == nullptr && (kind() != 'u' || bits() > 7 || bits() < 1)) ||
        number<std::uint16_t>(TIFFTAG_ORIENTATION) != ORIENTATION_TOPLEFT)
      throw map_error(map_, 0,
                      "its numbers are of an unusual type or order; convert it, as with "
                      "gdal_translate -ot Float32");
    if (TIFFIsCODECConfigured(number<std::uint16_t>(TIFFTAG_COMPRESSION)) == 0)
      throw map_error(map_, 0,
                      "this libtiff cannot undo its compression; convert it, as with "
                      "gdal_translate -co COMPRESS=DEFLATE");
    return reader;
  }

  /// So that a file that is cut off costs no memory.
  void check_is_whole(std::uint32_t first, std::int64_t pieces) const {
    const std::uint64_t size = TIFFGetSizeProc(file_.get())(TIFFClientdata(file_.get()));
    for (std::uint32_t piece = first; piece < first + pieces; ++piece) {
      int failed = 0;
      const std::uint64_t bytes = TIFFGetStrileByteCountWithErr(file_.get(), piece, &failed);
      if (failed != 0 || bytes > size || TIFFGetStrileOffset(file_.get(), piece) > size - bytes)
        throw damaged();
    }
  }

  Silence silence_;
  const MapFile& map_;
  std::unique_ptr<TIFF, void (*)(TIFF*)> file_;
};

}  // namespace throng::detail
