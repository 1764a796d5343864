// Passes whose agents only add up something about their neighbours in space, which see() does.
#pragma once

#include <throng/neighbours/see.hpp>
#include <throng/python/alone.hpp>

namespace throng {
namespace py {

/// An OffsetSum that rounds as an OffsetTotal does.
struct Offsets {
  /// That of the space's rounding.
  double longest;
};

/// A term for Min or Max. Among zeros of both signs the order would count, so it raises on -0.0.
THRONG_FUNCTION double unsigned_zero(double term, At at) {
  at.raise_if(term == 0 && math::copysign(1.0, term) < 0, Cause::value);
  return term;
}

}  // namespace py

namespace detail {

/// The reducer of py::Offsets.
template <class V>
struct Reducer<py::Offsets, V> : Reducer<Bounded<OffsetSum>, V> {
  Reducer(py::Offsets sum, PassFacts pass)
      : Reducer<Bounded<OffsetSum>, V>({}, (pass.reach = sum.longest, pass)) {}
};

/// A translated rule as one for see(). An exception makes that fail before anybody has changed.
template <class Rule, class A, class B, class... Totals>
struct SeeAndTake {
  typename Rule::Given given;

  auto reductions() const { return Rule::reductions(given); }

  THRONG_FUNCTION auto see(const Agent<A>& me, const Agent<B>& other,
                           decltype(A::pos) offset) const {
    Agent<A> own = me;
    Agent<B> seen = other;
    Step unused({{}, 0}, me.id);
    const ScratchPool pool;
    Scratch scratch(pool);
    Rule rule{{{}, given, &own, unused, scratch}};
    return rule.terms_of(&seen, offset);
  }

  THRONG_FUNCTION void apply(Agent<A>& me, Totals... totals, Step& step) const {
    const ScratchPool pool;
    Scratch scratch(pool);
    Rule rule{{{}, given, &me, step, scratch}};
    rule.take(totals...);
    const auto spoilt = not_a_number<ScalarOf<decltype(A::pos)>>;
    me.pos.x = rule.fault != 0 ? spoilt : me.pos.x;
  }
};

}  // namespace detail

namespace py {

/// Such a pass of the A over the B. It throws Error if a turn raises, and does not tell which.
template <class Rule, class A, class B, class... Totals>
class Seeing : public Pass {
  using V = decltype(A::pos);

 public:
  /// It has no space yet.
  explicit Seeing(Simulation& simulation) : borrower_(simulation) {}

  void run(Call& call) override {
    const detail::SeeAndTake<Rule, A, B, Totals...> rule{Rule::Given::of(call)};
    if (!space_) space_.emplace(call.simulation, call.space<V>().periods);
    const Sphere range{static_cast<detail::ScalarOf<V>>(Rule::radius(rule.given))};
    call.simulation.next_stream();
    borrower_.with_agents(call, [&](Population<A>& seers, auto&... seen) {
      see(seers, seen..., *space_, range, rule);
    });
  }

 private:
  std::conditional_t<std::is_same_v<A, B>, detail::Borrower<A>, detail::Borrower<A, B>> borrower_;
  std::optional<throng::Space<V>> space_;
};

}  // namespace py
}  // namespace throng
