// A run inside another program, such as Python. This header needs no Kokkos.
#pragma once

#include <throng/io/image.hpp>
#include <throng/io/table.hpp>

#include "io/text/input_record.hpp"
#include "scripts/script.hpp"

#include <map>
#include <memory>
#include <span>

namespace throng::detail {

/// One run of a Script, or of the model in a plugin. Any thread may call it, and all that it
/// returns is a copy.
class HostedRun {
 public:
  /// By keyword: a flag's name with `_` for `-`.
  using Texts = std::map<std::string, std::string>;

  /// What a run starts from.
  struct Start {
    /// The model's own, and those that all programs have.
    Texts flags, options;
    /// Each is OLD=NEW.
    std::vector<std::string> columns;
    /// The data that flags name in place of files, and the record of which have been read.
    std::shared_ptr<InputRecord> inputs;
  };
  enum class Edit { set_columns, add, remove };

  struct FlagText {
    std::string name, help, accepts, value;
    bool is_adjustable;
  };
  struct Description {
    std::string name, text;
    std::int64_t steps;
    std::vector<FlagText> flags;
  };
  struct Bytes {
    std::vector<std::uint8_t> data;
    /// As NumPy spells it.
    std::string type;
    /// A field's has two or three sizes, and ends with that along x.
    std::vector<std::int64_t> shape;
  };

  static Description describe(const std::string& plugin);
  static std::vector<std::string> backends();
  static int cores();
  static std::string model_of_checkpoint(const std::string& path);

  HostedRun(const std::string& plugin, const Start& start);
  HostedRun(Script script, const Start& start);
  ~HostedRun();

  /// Takes steps for about 50 ms, and returns how many are left to take.
  std::int64_t advance(std::int64_t steps);
  void finish();
  void set(const Texts& values);

  std::int64_t steps() const;
  /// Where the program would stop.
  std::int64_t last_step() const;
  bool finished() const;
  std::int64_t agents() const;
  std::uint64_t state_hash() const;
  std::uint64_t seed() const;
  std::string backend() const;
  int threads() const;
  std::vector<FlagText> flags() const;
  /// The data that a flag's text stands for, or null.
  std::shared_ptr<const std::string> given(const std::string& name) const;
  std::vector<std::pair<std::string, std::variant<std::int64_t, double>>> figures() const;

  /// Of the state's parts of a kind: "population", "graph", or else its fields, arrays and numbers.
  std::vector<std::string> names(const std::string& kind) const;
  /// The model's own table if the name is empty.
  Table table(const std::string& population) const;
  /// For its columns that hold enums.
  std::map<std::string, ValueNames> value_names(const std::string& population) const;
  /// With a table in the format of given data. Returns the ids of added agents.
  std::vector<std::uint32_t> edit(Edit how, const std::string& population, std::string_view table);
  Table links(const std::string& graph) const;
  Bytes array(const std::string& name) const;
  void set_field(const std::string& name, std::span<const double> cells, std::size_t width);
  Image picture(int size) const;
  void save(const std::string& path) const;
  /// The state of a Script's own, for the next checkpoint.
  void keep(std::string state);
  void checkpoint(const std::string& path);

  /// Returns the address.
  std::string open_view(int port, bool paused);
  /// Returns false once the page has stopped.
  bool serve_view();
  void close_view();

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace throng::detail
