#pragma once

#include <throng/core/executor.hpp>

namespace throng {

class Lattice;

namespace detail {

class ColumnStore;
class UntypedArray;

/// A population, field or array of the user's. Its Place keeps a list of them, so that a checkpoint
/// can hold those that a model forgets to list. An object keeps its entry when it is assigned to.
class Enrolled {
 public:
  /// Agents, or values; those of a field have a lattice.
  struct Contents {
    ColumnStore* agents = nullptr;
    UntypedArray* values = nullptr;
    const Lattice* lattice = nullptr;
  };

  virtual ~Enrolled() { withdraw(); }

  virtual Contents contents() = 0;
  /// No other object of the program has had it.
  std::uint64_t serial_number() const { return serial_number_; }
  /// For working memory of the library's own.
  void withdraw();

 protected:
  explicit Enrolled(const Executor& executor, bool enrols = true);
  Enrolled(Enrolled&& other) noexcept;
  Enrolled& operator=(Enrolled&& /*other*/) noexcept { return *this; }

  bool is_enrolled() const { return home_.has_value(); }

 private:
  void enrol(const Executor& executor);

  std::optional<Executor> home_;
  std::uint64_t serial_number_ = 0;
};

}  // namespace detail
}  // namespace throng
