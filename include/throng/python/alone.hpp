// Passes in which nobody looks at an agent, or is born or dies. Each is one loop over columns.
#pragma once

#include <throng/python/pass.hpp>

/// Writes out so many rounds of the next loop on a CPU, so that the loop around it can vectorise.
#if defined(THRONG_DETAIL_DEVICE_PASS) || defined(__NVCC__)
#define THRONG_PY_UNROLL(rounds)
#else
#define THRONG_PY_UNROLL(rounds) THRONG_PY_PRAGMA(GCC unroll rounds)
#define THRONG_PY_PRAGMA(words) _Pragma(#words)
#endif

namespace throng {
namespace py {

/// What a rule derives from, if its turn touches only `Me`: a pointer to an agent, or a Cell.
template <class Values, class Me>
struct Alone : Raising {
  /// A struct with `static Given of(const Call&)`.
  using Given = Values;

  /// What the model has given.
  const Given& given;
  /// Whose turn it is.
  Me me;
  /// Its random numbers.
  Step& source;
  /// The memory of its lists.
  detail::Scratch& scratch;

  /// Puts the agent in a place.
  template <class Position>
  THRONG_FUNCTION static void move(Me agent, Position to) {
    agent->pos = to;
  }
};

}  // namespace py

namespace detail {

/// The lowest code of any turn.
struct FirstRaised {
  std::uint64_t code = UINT64_MAX;
  THRONG_FUNCTION void join(const FirstRaised& other) { code = min(code, other.code); }
};

/// One turn in a kernel, which returns its fault.
template <class Rule>
struct TakeAlone {
  typename Rule::Given given;
  TurnSetting setting;
  PassClock clock;

  template <class Me>
  THRONG_FUNCTION std::uint32_t take(Me me, Id id, FirstRaised& first) const {
    if (!setting.includes<Rule>(id)) return 0;
    Step step(clock, id);
    Scratch scratch(setting.pool);
    Rule rule{{{}, given, me, step, scratch}};
    rule.take();
    first.code = min(first.code, setting.code<Rule>(id, rule.fault));
    return rule.fault;
  }
};

/// That of an agent.
template <class Rule, class A>
struct AgentAlone : TakeAlone<Rule> {
  Columns<A> agents;

  THRONG_FUNCTION void operator()(Index row, FirstRaised& first) const {
    Agent<A> me = agents.load(row), before;
    note_before<A>(before, me);
    if (this->take(&me, me.id, first) == 0) agents.update(row, before, me);
  }
};

/// That of a cell.
template <class Rule>
struct CellAlone : TakeAlone<Rule> {
  Lattice lattice;

  THRONG_FUNCTION void operator()(Index cell, FirstRaised& first) const {
    const Vec2i site = lattice.site(cell);
    this->take(py::Cell{site.x, site.y, cell}, cell, first);
  }

  /// Row by row, so that the loop over the cells far from the edges has no tests, and vectorises.
  THRONG_FUNCTION void take_rows(Chunk chunk, FirstRaised& first) const {
    constexpr Index margin = Rule::margin;
    const Index width = lattice.width();
    FirstRaised own = first;
    for (Index cell = chunk.begin; cell < chunk.end;) {
      const Vec2i site = lattice.site(cell);
      const Index start = cell - site.x, end = min(chunk.end - start, width - margin);
      if (min(site.x, min(site.y, lattice.height() - 1 - site.y)) < margin || site.x >= end) {
        (*this)(cell++, own);
        continue;
      }
      THRONG_VECTORISE
      for (Index x = site.x; x < end; ++x)
        this->take(py::Cell{x, site.y, start + x, margin}, start + x, own);
      cell = start + end;
    }
    first = own;
  }
};

/// Calls a body for each element. With lists it makes no promise to the vectoriser, since all turns
/// of a thread use the same memory.
template <class Rule, class Body>
struct OneByOne {
  Body body;

  template <class Traits>
  THRONG_FUNCTION void operator()(Traits traits, Chunk chunk, FirstRaised& first) const {
    if constexpr (Rule::has_lists) {
      for (Index i = chunk.begin; i < chunk.end; ++i) body(i, first);
    } else if constexpr (Rule::margin > 0 && Traits::lanes > 1) {
      body.take_rows(chunk, first);
    } else {
      EachElement<Body>{body}(traits, chunk, first);
    }
  }
};

template <class Rule, class Body, class Over>
void run_alone(py::Call& call, Index size, const Over& over) {
  call.simulation.next_stream();
  const Executor& executor = call.simulation.executor();
  const Body body{{Rule::Given::of(call), call.setting, PassClock(call.simulation)}, over};
  call.raised = reduce_chunks<FirstRaised>(executor, "throng::python::alone",
                                           chunks_of(executor, size), OneByOne<Rule, Body>{body})
                    .code;
}

}  // namespace detail

namespace py {

/// Such a pass over agents of the type A.
template <class Rule, class A>
class AgentsAlone : public Pass {
 public:
  /// It needs nothing of its own.
  explicit AgentsAlone(Simulation& /*simulation*/) {}

  void run(Call& call) override {
    const detail::ColumnStore& store = *call.stores[0];
    detail::run_alone<Rule, detail::AgentAlone<Rule, A>>(call, store.size(),
                                                         detail::Columns<A>{store.front()});
  }
};

/// Such a pass over the cells.
template <class Rule>
class CellsAlone : public Pass {
 public:
  /// It needs nothing of its own.
  explicit CellsAlone(Simulation& /*simulation*/) {}

  void run(Call& call) override {
    const Lattice lattice = Lattice::bounded(call.grid.sides.x, call.grid.sides.y);
    detail::run_alone<Rule, detail::CellAlone<Rule>>(call, lattice.cells(), lattice);
  }
};

}  // namespace py
}  // namespace throng
