// The little of HDF5 that checkpoints need. Everything that it writes has a checksum.
#pragma once

#include <throng/agents/detail/column_store.hpp>
#include <throng/distributed/seam/ranks.hpp>

#include <hdf5.h>

#include <optional>

namespace throng::detail {

/// The type and size of a dataset.
struct Hdf5Shape {
  NumberKind kind;
  int bytes;
  std::int64_t rows, width = 1;

  std::size_t bytes_in(Share part) const {
    return static_cast<std::size_t>(part.size * width * bytes);
  }
};

/// Places in the file are paths, such as "state/birds/x". Failures throw: InputError while reading,
/// and Error while writing.
class Hdf5File {
 public:
  enum class Mode { read, write };

  /// `name` is what errors call the file.
  Hdf5File(const std::string& path, Mode mode, std::string name);
  ~Hdf5File();
  Hdf5File(const Hdf5File&) = delete;
  Hdf5File& operator=(const Hdf5File&) = delete;

  /// Only this tells whether all was written.
  void close();

  void add_group(const std::string& place);
  void set_text(const std::string& place, const std::string& name, const std::string& text);
  void set_number(const std::string& place, const std::string& name, std::uint64_t number);
  void add_dataset(const std::string& place, const Hdf5Shape& shape);
  void write(const std::string& place, const Hdf5Shape& shape, Share rows, const void* values);

  bool has(const std::string& place, const std::string& name) const;
  std::vector<std::string> attributes(const std::string& place) const;
  std::string text(const std::string& place, const std::string& name) const;
  std::uint64_t number(const std::string& place, const std::string& name) const;
  /// Empty if there is no such dataset.
  std::optional<Hdf5Shape> shape(const std::string& place) const;
  void read(const std::string& place, const Hdf5Shape& shape, Share rows, void* values) const;

 private:
  template <class T>
  T checked(T result) const;
  class Handle;
  /// Calls move(dataset, space in memory, space in the file) unless there are no rows.
  template <class Move>
  void with_rows(const std::string& place, const Hdf5Shape& shape, Share rows,
                 const Move& move) const;
  void set(const std::string& place, const std::string& name, hid_t type, const void* value);

  Mode mode_;
  std::string name_;
  hid_t file_ = -1;
};

}  // namespace throng::detail
