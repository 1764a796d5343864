#pragma once

#include <throng/io/table.hpp>
#include <throng/stepping/detail/state_part.hpp>

#include <functional>

namespace throng {
namespace detail {

/// An array as a checkpoint holds it: `rows` times `width` numbers of one type.
struct StateArray {
  std::string name;
  NumberKind kind;
  int bytes;
  std::int64_t rows, width;
  /// Whether a checkpoint may have another number of rows.
  bool resizable;
  /// The rows that are this rank's to read and write, if it has only some.
  std::optional<Share> own;
  std::function<void(void* to)> read;
  std::function<void(const void* from, std::int64_t rows)> write;
};

class StateParts {
 public:
  bool empty() const { return names_.empty(); }
  const auto& populations() const { return populations_; }
  const auto& arrays() const { return arrays_; }
  const auto& fingerprints() const { return fingerprints_; }
  const auto& parts() const { return parts_; }

  /// What a Model has by default.
  std::int64_t agents() const;
  std::uint64_t hash() const;
  Table table() const;

 protected:
  /// Throws Error on a name that is taken or has other characters.
  const std::string& checked(const std::string& name);

  template <class Part>
  void note(Part& part) {
    parts_.push_back(StatePart::of(part));
    if constexpr (requires { part.state_hash(); })
      hashes_.emplace_back([&part] { return part.state_hash(); });
  }

  std::vector<std::string> names_;
  std::vector<std::pair<std::string, ColumnStore*>> populations_;
  std::vector<StateArray> arrays_;
  std::vector<StatePart> parts_;
  std::vector<std::pair<std::string, std::uint64_t>> fingerprints_;
  std::vector<std::function<std::uint64_t()>> hashes_;
};

}  // namespace detail

/// All that changes as a model runs, by name, so that a checkpoint can save and restore it. Names
/// are made of letters, digits and underscores.
class State : public detail::StateParts {
 public:
  /// With its ids and its working fields.
  template <class A>
  void add(const std::string& name, Population<A>& agents) {
    populations_.emplace_back(checked(name), &agents.store());
    note(agents);
  }

  /// Elements that are not numbers are kept as bytes.
  template <class T>
  void add(const std::string& name, Array<T>& array) {
    array.executor().ranks().require_one("a model that keeps state in an Array");
    note(array);
    arrays_.push_back(shape<T>(name, array.size(), 1, true));
    arrays_.back().read = [&array](void* to) {
      array.read(0, span_of(static_cast<T*>(to), array.size()));
    };
    arrays_.back().write = [&array](const void* from, std::int64_t rows) {
      array.assign(span_of(static_cast<const T*>(from), rows));
    };
  }

  template <class T>
  void add(const std::string& name, Field<T>& field) {
    note(field);
    const Lattice& lattice = field.lattice();
    arrays_.push_back(shape<T>(name, lattice.height(), lattice.width(), false));
    arrays_.back().own = field.executor().ranks().share_of(lattice.height());
    arrays_.back().read = [&field](void* to) {
      field.values_.read(field.lattice().first_own(),
                         span_of(static_cast<T*>(to), field.lattice().own_cells()));
    };
    arrays_.back().write = [&field](const void* from, std::int64_t /*rows*/) {
      field.values_.write(field.lattice().first_own(),
                          span_of(static_cast<const T*>(from), field.lattice().own_cells()));
    };
  }

  /// A number or a plain struct on the host.
  template <class T>
  requires std::is_trivially_copyable_v<T>
  void add(const std::string& name, T& value) {
    parts_.push_back(detail::StatePart::of(value));
    arrays_.push_back(shape<T>(name, 1, 1, false));
    arrays_.back().read = [&value](void* to) { std::memcpy(to, &value, sizeof(T)); };
    arrays_.back().write = [&value](const void* from, std::int64_t /*rows*/) {
      std::memcpy(static_cast<void*>(&value), from, sizeof(T));
    };
  }

  /// A hash of what the model builds anew when it resumes, such as a network from a file. A
  /// checkpoint that has another is refused.
  void add_fingerprint(const std::string& name, std::uint64_t hash) {
    fingerprints_.emplace_back(checked(name), hash);
  }

 private:
  template <class T>
  detail::StateArray shape(const std::string& name, std::int64_t rows, std::int64_t width,
                           bool resizable) {
    if constexpr (std::is_arithmetic_v<T> || std::is_enum_v<T>) {
      return {checked(name), detail::kind_of<T>(), sizeof(T), rows, width, resizable, {}, {}, {}};
    } else {
      return {checked(name),
              detail::NumberKind::unsigned_integer,
              1,
              rows,
              width * std::int64_t{sizeof(T)},
              resizable,
              {},
              {},
              {}};
    }
  }

  template <class T>
  static std::span<T> span_of(T* first, std::int64_t count) {
    return {first, static_cast<std::size_t>(count)};
  }
};

}  // namespace throng
