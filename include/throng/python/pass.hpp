// What the host of a Python model and one of its compiled passes know of each other.
#pragma once

#include <throng/agents/population.hpp>
#include <throng/core/permutation.hpp>
#include <throng/python/functions.hpp>
#include <throng/python/lists.hpp>
#include <throng/python/places.hpp>
#include <throng/python/rows.hpp>

namespace throng {

class Graph;
class SequentialPass;

namespace detail {

/// What the turns of a pass need besides the model's own values.
struct TurnSetting {
  /// The first stream of the pass gives it.
  IdShuffle shuffle;
  /// The rising ids of those who act, if that is not everybody.
  View<const Id> members;
  ScratchPool pool;
  /// Where turns leave their lowest code().
  View<std::uint64_t> raised;
  /// That of the first child of the pass.
  Id next_id;

  /// Exceptions are ordered as their turns are.
  template <class Rule>
  THRONG_FUNCTION std::uint64_t code(Id id, std::uint32_t fault) const {
    return fault == 0 ? UINT64_MAX
                      : std::uint64_t{Rule::is_shuffled ? ~shuffle(id) : id} << 32 | fault;
  }

  template <class Rule>
  THRONG_FUNCTION bool includes([[maybe_unused]] Id id) const {
    if constexpr (Rule::is_of_subset) {
      const auto size = static_cast<Index>(members.size());
      const Index place = lower_bound(members, 0, size, id);
      return place < size && members(place) == id;
    } else {
      return true;
    }
  }
};

/// The part of a py::Call that only the library uses.
struct CallCore {
  Simulation& simulation;
  SequentialPass& turns;
  /// In the order of the pass's types.
  std::span<ColumnStore* const> stores;
  std::span<UntypedArray* const> arrays;
  /// Copies by rising id, of the kinds that the pass reads as Rows.
  std::span<const std::pair<ColumnBlock, Lookup>> copies;
  void* values;
  /// For turns that wait to be committed.
  Storage& spare;
  Vec3d sides;
  bool is_torus;
  /// In cells, in hops or as a distance.
  double reach;
  bool is_unlimited;
  Index births;
  /// Null unless turns on links are to be taken side by side.
  const Graph* graph;
  TurnSetting setting;
  /// The lowest code of a pass that returns although a turn has raised.
  std::uint64_t raised = UINT64_MAX;
};

/// The host keeps the agents without knowing their types, and lends them to a pass.
template <class... Agents>
class Borrower {
 public:
  explicit Borrower([[maybe_unused]] Simulation& simulation)
      : populations_(std::make_unique<Population<Agents>>(simulation)...) {
    (std::get<std::unique_ptr<Population<Agents>>>(populations_)->withdraw(), ...);
  }

  /// Calls work(populations...).
  template <class Work>
  void with_agents(const CallCore& call, const Work& work) {
    exchange(call);
    try {
      work(*std::get<std::unique_ptr<Population<Agents>>>(populations_)...);
    } catch (...) {
      exchange(call);
      throw;
    }
    exchange(call);
  }

 private:
  void exchange([[maybe_unused]] const CallCore& call) {
    [[maybe_unused]] std::size_t i = 0;
    (std::swap(std::get<std::unique_ptr<Population<Agents>>>(populations_)->store(),
               *call.stores[i++]),
     ...);
  }

  std::tuple<std::unique_ptr<Population<Agents>>...> populations_;
};

}  // namespace detail

namespace py {

/// One call of a pass, from which its rule takes what it reads.
struct Call : detail::CallCore {
  /// The model's grid, if it has one.
  Grid grid;

  /// The model's parameters and variables. What a pass leaves in them goes back to Python.
  template <class Values>
  Values& model() const {
    return *static_cast<Values*>(values);
  }

  /// One of the arrays that the pass has asked for.
  template <class T>
  View<T> array(std::size_t i) const {
    return detail::view_of(static_cast<T*>(arrays[i]->data()), arrays[i]->size());
  }

  /// The same as a list.
  template <class T>
  List<T> list(std::size_t i) const {
    return {static_cast<T*>(arrays[i]->data()), arrays[i]->size()};
  }

  /// One of the copies that the pass has asked for.
  template <class B>
  Rows<B> rows(std::size_t i) const {
    return {{copies[i].first}, copies[i].second};
  }

  /// The model's space.
  template <class V>
  Space<V> space() const {
    using Real = detail::ScalarOf<V>;
    const V own =
        make_vec<detail::dimensions<V>>([&](int axis) { return static_cast<Real>(sides[axis]); });
    const auto longest = static_cast<Real>(max(sides.x, max(sides.y, sides.z)));
    return {own, is_torus ? own : V{}, detail::FixedPoint<Real>(longest, "the space")};
  }
};

/// A compiled pass. Its plugin has `extern "C" Pass* throng_pass(Simulation&)`, which makes one.
class Pass {
 public:
  virtual ~Pass() = default;
  /// Gives every agent its turn. The next stream decides their order, and the one after it their
  /// draws.
  virtual void run(Call& call) = 0;
};

}  // namespace py
}  // namespace throng
