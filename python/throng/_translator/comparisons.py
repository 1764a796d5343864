"""Python's comparisons."""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np

from . import arithmetic, constants, ir, sequences
from . import conversions as to
from .builder import Builder
from .ir import Expr, code
from .types import (
    BOOL,
    FLOAT,
    NONE,
    NUMBER,
    TEXT,
    AgentOf,
    CellOf,
    DictOf,
    EnumOf,
    Maybe,
    Static,
    TupleOf,
    VectorOf,
    is_number,
    is_whole,
    words,
)

_FOLDED: dict[str, Callable[[Any, Any], bool]] = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "==": operator.eq,
}


def _by_its_square(sign: str, distance: Expr, limit: float) -> Expr:
    """The same test without the root. That never falls, so some least square reaches the limit."""
    real = np.float32 if distance.data == "float" else np.float64
    is_strict = sign in (">", "<=")

    def reaches(square: Any) -> bool:
        return float(np.sqrt(square)) > limit if is_strict else float(np.sqrt(square)) >= limit

    least = real(limit * limit)
    while reaches(least):
        least = np.nextafter(least, real(0))
    while not reaches(least):
        least = np.nextafter(least, real(np.inf))
    bound = f"{distance.data}({float(least)!r})"
    return code(BOOL, f"{{0}} {'<' if '<' in sign else '>='} {bound}", *distance.args)


def _on_numbers(b: Builder, sign: str, x: Expr, y: Expr) -> Expr:
    x, y = (to.as_int(b, v) if is_whole(v.type) else v for v in (x, y))
    if x.op == y.op == "const":
        return ir.boolean(_FOLDED[sign](x.data, y.data))
    if x.op == "distance" and y.op == "const" and sign != "==" and 1e-15 < y.data < 1e15:
        return _by_its_square(sign, x, y.data)
    if is_whole(x.type) and is_whole(y.type):
        return code(BOOL, f"{{0}} {sign} {{1}}", x, y)
    # A float holds every int up to 2^53, and a larger int cannot be rounded down to a smaller one.
    is_small = any(
        abs(v.data) < 2**53 if v.op == "const" else is_whole(v.type) and v.bits < 53 for v in (x, y)
    )
    if is_small or x.type == y.type == FLOAT:
        return code(BOOL, f"{{0}} {sign} {{1}}", to.as_float(b, x), to.as_float(b, y))
    return code(
        BOOL,
        f"py::order({{0}}, {{1}}) {sign} 0",
        to.converted(b, x, NUMBER),
        to.converted(b, y, NUMBER),
    )


def ordering(b: Builder, sign: str, x: Expr, y: Expr) -> Expr:
    """For <, <=, > and >=."""
    x, y = b.ordered([lambda: x, lambda: to.used(b, y)])
    x = to.used(b, x)
    if is_number(x.type) and is_number(y.type):
        return _on_numbers(b, sign, x, y)
    if not (isinstance(x.type, TupleOf) and isinstance(y.type, TupleOf)):
        b.refuse(
            f"{words(x.type)} and {words(y.type)} have no order; compare numbers, or give a key="
        )
    xs, ys = to.items_of(b, x), to.items_of(b, y)

    def from_place(i: int) -> Expr:
        if i == min(len(xs), len(ys)):
            return ir.boolean(_FOLDED[sign](len(xs), len(ys)))
        same = equality(b, xs[i], ys[i])
        return to.chosen(
            b, same, lambda: from_place(i + 1), lambda: ordering(b, sign, xs[i], ys[i])
        )

    return from_place(0)


def _same_agents(b: Builder, x: Expr, y: Expr) -> Expr:
    assert isinstance(x.type, AgentOf) and isinstance(y.type, AgentOf)
    is_mixed = (x.type.role == "row") != (y.type.role == "row")
    if (
        is_mixed
        and {x.type.role, y.type.role} == {"row", "self"}
        and not (x.type.is_optional or y.type.is_optional)
    ):
        b.drop(x if x.type.role == "row" else y)
        return ir.boolean(False)
    if x.type.kinds == y.type.kinds and len(x.type.kinds) == 1 and not is_mixed:
        return code(BOOL, "{0} == {1}", x, y)
    of = to.common_type(b, [x.type, y.type])
    assert isinstance(of, AgentOf)
    x, y = b.keep(to.converted(b, x, of)), b.keep(to.converted(b, y, of))
    return to.both(
        *(code(BOOL, "{0} == {1}", to.pointer_to(x, k), to.pointer_to(y, k)) for k in of.kinds)
    )


def equality(b: Builder, x: Expr, y: Expr) -> Expr:
    x, y = sequences.in_memory(b, x), sequences.in_memory(b, y)
    s, t = x.type, y.type
    if NONE in (s, t):
        return to.is_none(b, y if s == NONE else x)
    if isinstance(s, Maybe) or isinstance(t, Maybe):
        x, y = b.keep(x), b.keep(y)
        nones = to.is_none(b, x), to.is_none(b, y)
        return to.chosen(
            b,
            to.either(*nones),
            lambda: to.both(*nones),
            lambda: equality(b, to.unwrapped(x), to.unwrapped(y)),
        )
    if isinstance(s, EnumOf) and s == t or s == t == TEXT:
        return (
            ir.boolean(x.data == y.data)
            if x.op == y.op == "const"
            else code(BOOL, "{0} == {1}", x, y)
        )
    if is_number(s) and is_number(t):
        return _on_numbers(b, "==", x, y)
    if isinstance(s, AgentOf) and isinstance(t, AgentOf):
        return _same_agents(b, x, y)
    if isinstance(s, CellOf) and isinstance(t, CellOf):
        form = "max({0}.number, none) == max({1}.number, none)"
        return code(
            BOOL, form if s.is_optional and t.is_optional else "{0}.number == {1}.number", x, y
        )
    if isinstance(s, TupleOf) and isinstance(t, TupleOf):
        xs, ys = to.items_of(b, x), to.items_of(b, y)
        return to.both(
            ir.boolean(len(xs) == len(ys)),
            *(equality(b, p, q) for p, q in zip(xs, ys, strict=False)),
        )
    if all(isinstance(each, VectorOf | TupleOf) for each in (s, t)):
        return code(BOOL, "{0} == {1}", *arithmetic.same_vectors(b, x, y))
    if isinstance(s, Static) and isinstance(t, Static):
        return ir.boolean(s == t)
    advice = "; compare it with a member of the enum" if EnumOf in (type(s), type(t)) else ""
    b.refuse(f"a rule cannot compare {words(s)} with {words(t)}{advice}")


def identity(b: Builder, x: Expr, y: Expr) -> Expr:
    is_fit = NONE in (x.type, y.type) or all(
        isinstance(of, AgentOf | CellOf | EnumOf | Static) or of == BOOL
        for of in (to.unwrapped(x).type, to.unwrapped(y).type)
    )
    if not is_fit:
        b.refuse("`is` is for agents, cells, enums, bools and None; write ==")
    return equality(b, x, y)


def membership(b: Builder, x: Expr, among: Expr) -> Expr:
    x = b.keep(sequences.in_memory(b, x))
    if isinstance(among.type, Static) and isinstance(among.type.value, set | frozenset):
        among = to.tuple_of(
            [constants.constant(b, each) for each in sorted(among.type.value, key=repr)]
        )
    if isinstance(among.type, DictOf):
        among = to.tuple_of([constants.constant(b, key) for key in among.type.keys])
    if isinstance(among.type, TupleOf):
        return to.either(*(equality(b, x, item) for item in to.items_of(b, among)))
    return sequences.has_any(b, among, lambda item: equality(b, x, item))
