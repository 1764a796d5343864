#pragma once

#include <throng/core/detail/element_type.hpp>
#include <throng/core/executor.hpp>

namespace throng {

namespace detail {

struct Placement;
class ColumnStore;
class UntypedArray;

/// Something that steps change, without its type: agents, an array, or a value on the host.
struct StatePart {
  ColumnStore* agents = nullptr;
  UntypedArray* array = nullptr;
  /// Set if the array is a field's.
  const Placement* cells = nullptr;
  void* value = nullptr;
  ElementType value_type = {0};

  bool is(const StatePart& other) const {
    return agents == other.agents && array == other.array && value == other.value &&
           value_type.bytes == other.value_type.bytes;
  }
};

/// A population, field or array of the user's. Its Executor keeps a list of them, so that a
/// checkpoint can hold those that a model forgets to list. Assigning to one keeps its entry.
class Enrolled {
 public:
  virtual ~Enrolled() { withdraw(); }
  virtual StatePart state_part() = 0;
  /// No other object of the program has had it.
  std::uint64_t serial_number() const { return serial_number_; }
  bool is_enrolled() const { return home_.has_value(); }
  /// For working memory of the library's own.
  void withdraw();

 protected:
  explicit Enrolled(const Executor& executor, bool enrols = true);
  Enrolled(Enrolled&& other) noexcept;
  Enrolled& operator=(Enrolled&& /*other*/) noexcept { return *this; }

 private:
  void enrol(const Executor& executor);

  std::optional<Executor> home_;
  std::uint64_t serial_number_ = 0;
};

}  // namespace detail
}  // namespace throng
