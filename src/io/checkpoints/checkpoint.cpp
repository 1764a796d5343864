#include "checkpoint.hpp"

#include "hdf5_file.hpp"
#include "io/text/output_file.hpp"
#include "io/text/text_file.hpp"

#include <fmt/format.h>

#include <cerrno>
#include <cstring>
#include <filesystem>
#include <fstream>

namespace throng::detail {
namespace {

constexpr const char* checkpoint_format = "throng-checkpoint";
constexpr std::uint64_t checkpoint_version = 1;

Hdf5Shape stored_shape(NumberKind kind, int bytes, std::int64_t rows, std::int64_t width = 1) {
  return {kind == NumberKind::boolean ? NumberKind::unsigned_integer : kind, bytes, rows, width};
}

/// The shape in the file, which must be `wanted` but for its rows if those are negative.
Hdf5Shape matching_shape(const Hdf5File& file, const std::string& path, const std::string& place,
                         const Hdf5Shape& wanted) {
  const std::optional<Hdf5Shape> found = file.shape(place);
  if (found && found->kind == wanted.kind && found->bytes == wanted.bytes &&
      found->width == wanted.width &&
      (wanted.rows < 0 ? found->rows >= 0 && found->rows < max_index
                       : found->rows == wanted.rows)) {
    return *found;
  }
  throw InputError(fmt::format("{} does not fit this model: its '{}' {}", path, place,
                               found ? "has another type or size" : "is missing"));
}

void write_attributes(Hdf5File& file, const CheckpointHeader& header, const State& state) {
  file.set_text("/", "format", checkpoint_format);
  file.set_number("/", "format_version", checkpoint_version);
  file.set_text("/", "model", header.model);
  file.set_number("/", "seed", header.seed);
  file.set_number("/", "step", header.step);
  file.set_number("/", "steps", header.steps);
  file.set_number("/", "state_hash", header.state_hash);
  file.set_text("/", "load", header.load);
  file.set_text("/", "changes", header.changes);
  file.set_text("/", "origin", header.origin);
  file.set_number("/", "frame_every", header.frame_every.value_or(0));
  file.set_text("/", "unlisted", header.unlisted);
  file.set_text("/", "maps", header.maps);
  file.set_text("/", "track", header.track.path);
  file.set_number("/", "track_bytes", header.track.bytes);
  file.set_number("/", "track_checksum", header.track.checksum);
  file.add_group("parameters");
  for (const auto& [name, value] : header.parameters) file.set_text("parameters", name, value);
  file.add_group("state");
  for (const auto& [name, hash] : state.fingerprints()) file.set_number("state", name, hash);
  for (const auto& [name, store] : state.populations()) {
    file.add_group("state/" + name);
    file.set_number("state/" + name, "next_id", store->next_id());
  }
}

void write_given_data(Hdf5File& file, const GivenData& given) {
  file.add_group("given");
  for (const auto& [name, bytes] : given) {
    const Hdf5Shape shape{NumberKind::unsigned_integer, 1, std::ssize(*bytes)};
    file.set_number("given", name, bytes->size());
    file.add_dataset("given/" + name, shape);
    file.write("given/" + name, shape, {0, shape.rows}, bytes->data());
  }
}

/// `file` is the first rank's. It holds one other rank's part at a time.
void write_parts(std::optional<Hdf5File>& file, const Ranks& ranks, const std::string& place,
                 const Hdf5Shape& shape, Share own, const std::function<void(void*)>& read) {
  std::string values(shape.bytes_in(own), '\0');
  if (own.size > 0) read(values.data());
  if (file) file->add_dataset(place, shape);
  const std::vector<Share> parts = ranks.gather(own);
  ranks.collect(std::move(values), [&](int from, const std::string& part) {
    file->write(place, shape, parts[from], part.data());
  });
}

}  // namespace

void write_checkpoint(const std::string& path, const CheckpointHeader& header,
                      const GivenData& given, const State& state, const Ranks& ranks) {
  std::optional<OutputFile> output;
  std::optional<Hdf5File> file;
  if (ranks.is_first()) {
    file.emplace(output.emplace(path).temporary_path(), Hdf5File::Mode::write, path);
    write_attributes(*file, header, state);
    write_given_data(*file, given);
  }
  for (const auto& population : state.populations()) {
    const ColumnStore& store = *population.second;
    const Share rows = ranks.place(store.size());
    for (const Column& column : store.columns()) {
      write_parts(file, ranks, fmt::format("state/{}/{}", population.first, column.name),
                  stored_shape(column.kind, column.bytes, rows.size), {rows.first, store.size()},
                  [&](void* to) { store.read(column, to); });
    }
  }
  for (const StateArray& array : state.arrays()) {
    write_parts(file, ranks, "state/" + array.name,
                stored_shape(array.kind, array.bytes, array.rows, array.width),
                array.own.value_or(Share{0, ranks.is_first() ? array.rows : 0}), array.read);
  }
  if (!file) return;
  file->close();
  output->commit();
}

CheckpointHeader read_checkpoint_header(const std::string& path, const std::string& model) {
  if (!std::ifstream(path))
    throw InputError(fmt::format("cannot read {}: {}", path, std::strerror(errno)));
  if (!std::filesystem::is_regular_file(path) || std::filesystem::is_empty(path))
    throw InputError(fmt::format("{} is not a checkpoint: it is empty, or not a file", path));
  const Hdf5File file(path, Hdf5File::Mode::read, path);
  if (!file.has("/", "format") || file.text("/", "format") != checkpoint_format)
    throw InputError(
        fmt::format("{} is not a checkpoint: it is HDF5, but Throng did not write it", path));
  if (const std::uint64_t version = file.number("/", "format_version");
      version != checkpoint_version) {
    throw InputError(fmt::format(
        "{} has format version {}, and this program reads version {}; it needs a newer Throng",
        path, version, checkpoint_version));
  }
  CheckpointHeader header{file.text("/", "model"),
                          file.number("/", "seed"),
                          file.number("/", "state_hash"),
                          static_cast<std::int64_t>(file.number("/", "step") & INT64_MAX),
                          static_cast<std::int64_t>(file.number("/", "steps") & INT64_MAX),
                          {},
                          file.text("/", "load"),
                          file.text("/", "changes")};
  if (file.has("/", "frame_every")) {
    header.origin = file.text("/", "origin");
    header.frame_every = static_cast<std::int64_t>(file.number("/", "frame_every") & INT64_MAX);
    header.unlisted = file.text("/", "unlisted");
  }
  if (file.has("/", "maps")) {
    header.maps = file.text("/", "maps");
    header.track = {file.text("/", "track"), file.number("/", "track_bytes"),
                    file.number("/", "track_checksum")};
  }
  if (!model.empty() && header.model != model)
    throw InputError(fmt::format("{} is a checkpoint of the model '{}', not of {}", path,
                                 excerpt(header.model), model));
  for (const std::string& name : file.attributes("parameters"))
    header.parameters[name] = file.text("parameters", name);
  return header;
}

GivenData read_checkpoint_data(const std::string& path) {
  const Hdf5File file(path, Hdf5File::Mode::read, path);
  GivenData given;
  if (!file.has("/", "maps")) return given;
  for (const std::string& name : file.attributes("given")) {
    const Hdf5Shape shape =
        matching_shape(file, path, "given/" + name,
                       {NumberKind::unsigned_integer, 1,
                        static_cast<std::int64_t>(file.number("given", name) & INT64_MAX)});
    std::string bytes(shape.rows, '\0');
    file.read("given/" + name, shape, {0, shape.rows}, bytes.data());
    given[name] = std::make_shared<const std::string>(std::move(bytes));
  }
  return given;
}

void read_checkpoint_state(const std::string& path, const State& state) {
  const Hdf5File file(path, Hdf5File::Mode::read, path);
  for (const auto& [name, hash] : state.fingerprints()) {
    if (!file.has("state", name) || file.number("state", name) != hash)
      throw InputError(fmt::format(
          "{} was made with another {}; have the model's input files changed?", path, name));
  }
  std::vector<char> values;
  const auto read = [&](const std::string& place, const Hdf5Shape& wanted,
                        std::optional<Share> own) {
    const Hdf5Shape shape = matching_shape(file, path, place, wanted);
    const Share rows = own.value_or(Share{0, shape.rows});
    values.resize(shape.bytes_in(rows));
    file.read(place, shape, rows, values.data());
    return shape.rows;
  };
  for (const auto& [name, store] : state.populations()) {
    const std::string group = "state/" + name;
    const std::int64_t rows =
        matching_shape(file, path, group + "/id",
                       stored_shape(NumberKind::unsigned_integer, sizeof(Id), -1))
            .rows;
    const Share own = store->executor().ranks().share_of(rows);
    store->resize(own.size);
    for (const Column& column : store->columns()) {
      read(group + '/' + column.name, stored_shape(column.kind, column.bytes, rows), own);
      store->write(column, values.data());
    }
    store->set_next_id(static_cast<Id>(file.number(group, "next_id")));
  }
  for (const StateArray& array : state.arrays()) {
    const std::int64_t rows =
        read("state/" + array.name,
             stored_shape(array.kind, array.bytes, array.resizable ? -1 : array.rows, array.width),
             array.own);
    array.write(values.data(), rows);
  }
}

}  // namespace throng::detail
