#pragma once

#include <throng/stepping/detail/state_part.hpp>

#include <functional>

namespace throng {
namespace detail {

/// The copies that a Rollback keeps.
class RollbackCore {
 public:
  /// A part that is covered already stays so.
  void cover_part(const StatePart& part);
  /// Returns whether any was not.
  bool cover_parts(const std::vector<StatePart>& parts);

  /// If the change throws, all that is covered is put back.
  void attempt(const std::function<void()>& change);

 protected:
  explicit RollbackCore(Simulation& simulation) : simulation_(&simulation) {}

  struct Copy {
    StatePart part;
    /// For a population or an array, and for a value on the host.
    std::unique_ptr<Storage> memory;
    std::vector<char> value;
    Index size = 0;
    Id next_id = 0;
    /// Of an object that a step may destroy; else 0.
    std::uint64_t serial_number = 0;

    bool is_gone() const;
    void save();
    void restore();
  };

  Simulation* simulation_;
  std::vector<Copy> copies_;
};

}  // namespace detail

/// Makes a step take effect whole or not at all, for the price of one copy of the state.
class Rollback : public detail::RollbackCore {
 public:
  /// It covers nothing yet.
  explicit Rollback(Simulation& simulation) : RollbackCore(simulation) {}

  /// Names what steps change: populations, fields, arrays, graphs, Cumulatives, and numbers or
  /// plain structs on the host. They must stay where they are.
  template <class... Parts>
  void cover(Parts&... parts) {
    (cover_parts(detail::parts_of(parts)), ...);
  }

  /// Begins a step and calls `passes`. If they throw, the clock and all that is covered are put
  /// back as the last step left them, message lists are emptied, and the exception goes on. Under
  /// MPI that happens on all ranks, with the same message.
  void step(const std::function<void()>& passes);
};

}  // namespace throng
