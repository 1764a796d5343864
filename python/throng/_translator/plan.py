"""Lowers a pass until nothing more is learnt, and decides how it runs."""

from dataclasses import dataclass
from typing import Any, Literal

from .._errors import CompileError
from .._scripts.stores import Kind
from . import attributes, calls, constants, fields, ir
from .builder import Builder, Facts, Frame, NotForSee, Request
from .fusion import Fused, fused
from .inputs import Inputs
from .ir import Function
from .laziness import stale_lists
from .reach import UNBOUNDED, Metric, Reach
from .scopes import scopes_of
from .source import Line, is_users, source_of
from .spaces import LOOKS

Form = Literal["alone", "see", "at once", "in turn"]
_MOST_ROUNDS = 100


@dataclass
class Plan:
    """One pass, before it is written as C++."""

    builder: Builder
    entry: Function
    form: Form
    metric: Metric
    reach: Reach
    fused: Fused | None
    loop: tuple[Line, str] | None
    """Why it runs on one thread, if it does."""
    not_for_see: tuple[Line, str] | None

    @property
    def kinds(self) -> list[Kind]:
        """The one that acts comes first."""
        b = self.builder
        others = [kind for kind in b.world.kinds if kind in b.kinds and kind is not b.request.actor]
        return [b.request.actor, *others] if isinstance(b.request.actor, Kind) else others

    @property
    def effects(self) -> ir.Effects:
        assert self.entry.effects is not None
        return self.entry.effects

    @property
    def sums(self) -> set[str]:
        """The variables of the model that turns only add to."""
        b = self.builder
        return {f[1] for f in b.facts.marks if f[0] == "added" and not fields.is_shared(b, f[1])}


def _round(
    request: Request, inputs: Inputs, facts: Facts, is_for_see: bool
) -> tuple[Builder, Function]:
    b, source = Builder(request, inputs, facts, is_for_see), source_of(request.function)
    entry = Function("take", source.line_of(source.tree))
    b.frame, b.node = (
        Frame(None, request.function, source, scopes_of(source.tree), entry),
        source.tree,
    )

    def take() -> None:
        given = {
            name: constants.given(b, ("argument", name), f"argument_{name}", _getter(name))
            for name in inputs.arguments
        }
        args = [
            attributes.me(b),
            *(value for name, value in given.items() if isinstance(name, int)),
        ]
        named = {name: value for name, value in given.items() if isinstance(name, str)}
        b.drop(calls.call_function(b, request.function, args, named))

    entry.body = b.lowered(take)[0]
    entry.effects = ir.effects_of(*entry.body)
    return b, entry


def _getter(name: int | str) -> Any:
    return lambda model, arguments: arguments[name]


def _lowered(
    request: Request, arguments: dict[int | str, Any], is_for_see: bool
) -> tuple[Builder, Function]:
    facts, world = Facts(), request.actor.world
    for _ in range(_MOST_ROUNDS):
        facts.has_grown, layout, marks = False, world.layout, set(facts.marks)
        b, entry = _round(request, Inputs(world.model, arguments), facts, is_for_see)
        for function in b.functions.values():
            for key in stale_lists(function.body):
                b.mark("in memory", key)
        # These change the types of agents, and so those that are known are too wide.
        if any(fact[0] in ("no rows", "fertile") for fact in facts.marks.keys() - marks):
            facts.types.clear()
        if not facts.has_grown and layout == world.layout:
            if b.refusals:
                raise b.refusals[0]
            return b, entry
    raise (
        b.refusals[0]
        if b.refusals
        else b.refuse("a variable's type keeps growing; give each one type")
    )


def _metric_of(b: Builder, effects: ir.Effects) -> Metric:
    actor = b.request.actor
    if not isinstance(actor, Kind) or effects.ops & {"on cell", "empty cell"}:
        return "cells"
    if "neighbors" in effects.ops:
        return "space"
    writes_cells = any(fact[0] == "written" for fact in b.facts.marks)
    return "cells" if writes_cells and actor.place and actor.place.sort == "cell" else "links"


def _why_a_loop(b: Builder) -> tuple[Line, str] | None:
    for fact, line in b.facts.marks.items():
        if fact[0] == "assigned":
            return line, f"a turn sets the model's `{fact[1]}`"
        if fact[0] == "added" and fields.is_shared(b, fact[1]):
            return line, f"turns both read and change the model's `{fact[1]}`"
        if fact[0] == "ids of children":
            return line, "a turn may need the id of an agent that is born in the pass"
    return None


def plan_of(request: Request, arguments: dict[int | str, Any], may_see: bool = True) -> Plan:
    """It raises CompileError on what a rule cannot have."""
    if not is_users(request.function):
        name = getattr(request.function, "__name__", repr(request.function))
        raise CompileError(f"a pass takes a method that you have written, and not {name}")
    terms, not_for_see, place = None, None, request.actor.place
    b = entry = None
    if may_see and not request.is_shuffled and place and place.sort == "vector":
        try:
            b, entry = _lowered(request, arguments, True)
            terms = fused(b, entry) if b.radii else None
            if terms and len({repr(_outline(radius)) for radius in terms.radii}) > 1:
                raise NotForSee(entry.line, "it looks within several radii")
        except NotForSee as cause:
            b, terms, not_for_see = None, None, (cause.line, cause.why)
    if b is None or entry is None:
        b, entry = _lowered(request, arguments, False)
    assert entry.effects is not None
    metric, loop = _metric_of(b, entry.effects), _why_a_loop(b)
    reach = Reach(entry, request.actor, metric)
    needs_turns = entry.effects.ops & (LOOKS | {"add", "remove", "sum"}) or loop
    form: Form = "see" if terms else "at once" if needs_turns else "alone"
    if request.is_shuffled and (loop or reach.interaction):
        form = "in turn"
        if not loop and UNBOUNDED in reach.touches:
            loop = reach.touches[UNBOUNDED], "what a turn touches here may be anywhere"
    return Plan(b, entry, form, metric, reach, terms, loop, not_for_see)


def _outline(value: ir.Expr) -> object:
    return value.code, [_outline(arg) for arg in value.args]
