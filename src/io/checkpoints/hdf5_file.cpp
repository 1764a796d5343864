#include "hdf5_file.hpp"

#include <throng/core/error.hpp>

#include "io/text/text_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <charconv>
#include <cstring>

namespace throng::detail {
namespace {

hid_t hdf5_type(const Hdf5Shape& shape) {
  if (shape.kind == NumberKind::real)
    return shape.bytes == 4 ? H5T_NATIVE_FLOAT : H5T_NATIVE_DOUBLE;
  const bool sign = shape.kind == NumberKind::signed_integer;
  switch (shape.bytes) {
    case 1: return sign ? H5T_NATIVE_INT8 : H5T_NATIVE_UINT8;
    case 2: return sign ? H5T_NATIVE_INT16 : H5T_NATIVE_UINT16;
    case 4: return sign ? H5T_NATIVE_INT32 : H5T_NATIVE_UINT32;
    default: return sign ? H5T_NATIVE_INT64 : H5T_NATIVE_UINT64;
  }
}

/// What HDF5 found first, which says more than all that then failed in turn.
std::string innermost_hdf5_error() {
  std::string cause;
  const auto keep_first = [](unsigned depth, const H5E_error2_t* error, void* text) {
    if (depth == 0 && error->desc != nullptr) *static_cast<std::string*>(text) = error->desc;
    return herr_t{0};
  };
  H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, keep_first, &cause);
  // errno itself may have changed since.
  constexpr std::string_view mark = "errno = ";
  const std::size_t at = cause.rfind(mark);
  int number = 0;
  if (at != std::string::npos)
    std::from_chars(cause.data() + at + mark.size(), cause.data() + cause.size(), number);
  return number != 0 ? std::strerror(number) : excerpt(cause);
}

/// HDF5 writes as it closes things, and newer versions abort if that fails too.
void discard_further_writes(hid_t file) {
  void* descriptor = nullptr;
  if (H5Fget_vfd_handle(file, H5P_DEFAULT, &descriptor) < 0) return;
  const int nowhere = open("/dev/null", O_RDWR | O_CLOEXEC);
  if (nowhere < 0) return;
  dup2(nowhere, *static_cast<int*>(descriptor));
  close(nowhere);
}

}  // namespace

/// Owns one of HDF5's identifiers.
class Hdf5File::Handle {
 public:
  explicit Handle(hid_t id) : id_(id) {}
  ~Handle() { H5Idec_ref(id_); }
  Handle(const Handle&) = delete;
  Handle& operator=(const Handle&) = delete;
  operator hid_t() const { return id_; }

 private:
  hid_t id_;
};

template <class T>
T Hdf5File::checked(T result) const {
  if (result >= 0) return result;
  const std::string cause = innermost_hdf5_error();
  if (mode_ == Mode::write) {
    if (file_ >= 0) discard_further_writes(file_);
    throw Error(fmt::format("cannot write {}: {}", name_, cause));
  }
  if (cause.starts_with("truncated"))
    throw InputError(fmt::format("{} is truncated: its end is missing", name_));
  if (cause.find("signature not found") != std::string::npos)
    throw InputError(fmt::format("{} is not a checkpoint: it is no HDF5 file", name_));
  throw InputError(fmt::format("{} is corrupted: {}", name_, cause));
}

Hdf5File::Hdf5File(const std::string& path, Mode mode, std::string name)
    : mode_(mode), name_(std::move(name)) {
  // After a failed write, HDF5's own clean-up at exit crashes.
  H5dont_atexit();
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  const Handle access(checked(H5Pcreate(H5P_FILE_ACCESS)));
  H5Pset_fapl_sec2(access);
  // Many cluster file systems have no locks, and nobody else knows the temporary name.
  H5Pset_file_locking(access, false, true);
  // Older versions of the format have no checksums on their metadata.
  if (mode == Mode::write) H5Pset_libver_bounds(access, H5F_LIBVER_V110, H5F_LIBVER_V110);
  file_ = checked(mode == Mode::write ? H5Fcreate(path.c_str(), H5F_ACC_TRUNC, H5P_DEFAULT, access)
                                      : H5Fopen(path.c_str(), H5F_ACC_RDONLY, access));
}

Hdf5File::~Hdf5File() {
  if (file_ >= 0) H5Fclose(file_);
}

void Hdf5File::close() { checked(H5Fclose(std::exchange(file_, -1))); }

void Hdf5File::add_group(const std::string& place) {
  const Handle group(
      checked(H5Gcreate2(file_, place.c_str(), H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT)));
}

void Hdf5File::set(const std::string& place, const std::string& name, hid_t type,
                   const void* value) {
  const Handle space(checked(H5Screate(H5S_SCALAR)));
  const Handle attribute(checked(H5Acreate_by_name(file_, place.c_str(), name.c_str(), type, space,
                                                   H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT)));
  checked(H5Awrite(attribute, type, value));
}

void Hdf5File::set_text(const std::string& place, const std::string& name,
                        const std::string& text) {
  // Of fixed length, since the heap that holds other strings has no checksum.
  const Handle type(checked(H5Tcopy(H5T_C_S1)));
  checked(H5Tset_size(type, text.size() + 1));
  set(place, name, type, text.c_str());
}

void Hdf5File::set_number(const std::string& place, const std::string& name, std::uint64_t number) {
  set(place, name, H5T_NATIVE_UINT64, &number);
}

void Hdf5File::add_dataset(const std::string& place, const Hdf5Shape& shape) {
  constexpr std::int64_t chunk_values = 1 << 18;
  const int rank = shape.width == 1 ? 1 : 2;
  const hsize_t extent[] = {static_cast<hsize_t>(shape.rows), static_cast<hsize_t>(shape.width)};
  const hsize_t chunk[] = {
      static_cast<hsize_t>(clamp<std::int64_t>(chunk_values / shape.width, 1, shape.rows)),
      static_cast<hsize_t>(min(chunk_values, shape.width))};
  const Handle space(checked(H5Screate_simple(rank, extent, nullptr)));
  const Handle layout(checked(H5Pcreate(H5P_DATASET_CREATE)));
  if (shape.rows > 0) {
    checked(H5Pset_chunk(layout, rank, chunk));
    checked(H5Pset_fletcher32(layout));
  }
  const Handle dataset(checked(
      H5Dcreate2(file_, place.c_str(), hdf5_type(shape), space, H5P_DEFAULT, layout, H5P_DEFAULT)));
}

template <class Move>
void Hdf5File::with_rows(const std::string& place, const Hdf5Shape& shape, Share rows,
                         const Move& move) const {
  if (rows.size == 0) return;
  const hsize_t start[] = {static_cast<hsize_t>(rows.first), 0};
  const hsize_t extent[] = {static_cast<hsize_t>(rows.size), static_cast<hsize_t>(shape.width)};
  const Handle dataset(checked(H5Dopen2(file_, place.c_str(), H5P_DEFAULT)));
  const Handle in_file(checked(H5Dget_space(dataset)));
  const Handle in_memory(
      checked(H5Screate_simple(checked(H5Sget_simple_extent_ndims(in_file)), extent, nullptr)));
  checked(H5Sselect_hyperslab(in_file, H5S_SELECT_SET, start, nullptr, extent, nullptr));
  move(dataset, in_memory, in_file);
}

void Hdf5File::write(const std::string& place, const Hdf5Shape& shape, Share rows,
                     const void* values) {
  with_rows(place, shape, rows, [&](hid_t dataset, hid_t in_memory, hid_t in_file) {
    checked(H5Dwrite(dataset, hdf5_type(shape), in_memory, in_file, H5P_DEFAULT, values));
    // Closing would write the last chunk too, but could not report a failure.
    checked(H5Dflush(dataset));
  });
}

bool Hdf5File::has(const std::string& place, const std::string& name) const {
  return checked(H5Aexists_by_name(file_, place.c_str(), name.c_str(), H5P_DEFAULT)) > 0;
}

std::vector<std::string> Hdf5File::attributes(const std::string& place) const {
  std::vector<std::string> names;
  const auto keep = [](hid_t /*owner*/, const char* name, const H5A_info_t* /*info*/, void* list) {
    static_cast<std::vector<std::string>*>(list)->emplace_back(name);
    return herr_t{0};
  };
  checked(H5Aiterate_by_name(file_, place.c_str(), H5_INDEX_NAME, H5_ITER_NATIVE, nullptr, keep,
                             &names, H5P_DEFAULT));
  return names;
}

std::string Hdf5File::text(const std::string& place, const std::string& name) const {
  const Handle attribute(
      checked(H5Aopen_by_name(file_, place.c_str(), name.c_str(), H5P_DEFAULT, H5P_DEFAULT)));
  const Handle type(checked(H5Aget_type(attribute))), space(checked(H5Aget_space(attribute)));
  if (H5Tget_class(type) != H5T_STRING || H5Sget_simple_extent_npoints(space) != 1)
    throw InputError(fmt::format("{} is corrupted: its '{}' is no text", name_, excerpt(name)));
  if (H5Tis_variable_str(type) > 0) {
    char* letters = nullptr;
    checked(H5Aread(attribute, type, static_cast<void*>(&letters)));
    const std::unique_ptr<char, herr_t (*)(void*)> owner(letters, H5free_memory);
    return letters != nullptr ? letters : "";
  }
  std::vector<char> letters(H5Tget_size(type) + 1);
  checked(H5Aread(attribute, type, letters.data()));
  return letters.data();
}

std::uint64_t Hdf5File::number(const std::string& place, const std::string& name) const {
  const Handle attribute(
      checked(H5Aopen_by_name(file_, place.c_str(), name.c_str(), H5P_DEFAULT, H5P_DEFAULT)));
  const Handle space(checked(H5Aget_space(attribute)));
  if (H5Sget_simple_extent_npoints(space) != 1)
    throw InputError(fmt::format("{} is corrupted: its '{}' is not one number", name_, name));
  std::uint64_t number = 0;
  checked(H5Aread(attribute, H5T_NATIVE_UINT64, &number));
  return number;
}

std::optional<Hdf5Shape> Hdf5File::shape(const std::string& place) const {
  for (std::size_t end = 0; end != std::string::npos;) {
    end = place.find('/', end + 1);
    if (checked(H5Lexists(file_, place.substr(0, end).c_str(), H5P_DEFAULT)) == 0) return {};
  }
  const Handle dataset(checked(H5Dopen2(file_, place.c_str(), H5P_DEFAULT)));
  const Handle type(checked(H5Dget_type(dataset))), space(checked(H5Dget_space(dataset)));
  hsize_t extent[H5S_MAX_RANK] = {1, 1};
  if (checked(H5Sget_simple_extent_dims(space, extent, nullptr)) > 2) return {};
  const NumberKind kind = H5Tget_class(type) == H5T_FLOAT  ? NumberKind::real
                          : H5Tget_sign(type) == H5T_SGN_2 ? NumberKind::signed_integer
                                                           : NumberKind::unsigned_integer;
  return Hdf5Shape{kind, static_cast<int>(H5Tget_size(type)), static_cast<std::int64_t>(extent[0]),
                   static_cast<std::int64_t>(extent[1])};
}

void Hdf5File::read(const std::string& place, const Hdf5Shape& shape, Share rows,
                    void* values) const {
  with_rows(place, shape, rows, [&](hid_t dataset, hid_t in_memory, hid_t in_file) {
    checked(H5Dread(dataset, hdf5_type(shape), in_memory, in_file, H5P_DEFAULT, values));
  });
}

}  // namespace throng::detail
