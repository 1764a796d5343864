"""Python's built-in functions, and those of `math`."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from . import arithmetic, attributes, ir, reductions, sequences, spaces
from . import conversions as to
from .builder import Builder
from .inputs import hash_of
from .ir import Block, Do, Expr, Lazy, Visit, code
from .types import (
    BOOL,
    FLOAT,
    INT,
    NONE,
    RANGE,
    TEXT,
    AgentOf,
    CellOf,
    EnumOf,
    VectorOf,
    required,
    words,
)

# Those that the library computes, with the same bits everywhere.
OF_ONE = "exp log2 log10 expm1 log1p sin cos tan asin acos atan sinh cosh tanh erf".split()  # noqa: SIM905
OF_TWO = ["pow", "atan2"]
_NEVER_RAISE = ("atan", "atan2", "tanh", "erf", "hypot")


def range_of(b: Builder, *ends: Expr) -> Expr:
    if not 1 <= len(ends) <= 3:
        b.refuse("range() takes one to three ints")
    given = [b.keep(to.as_int(b, end)) for end in ends]
    start, stop, step = ([ir.whole(0, INT)] * (len(given) == 1) + given + [ir.whole(1)])[:3]
    made = b.checked(
        RANGE, "py::range", start, stop, step, message="the step of a range is 0, or it is too long"
    )
    is_safe = step.op == "const" and step.data != 0 and max(start.bits, stop.bits) < 62
    return replace(made, raises=not is_safe, op="range")


def _stream(b: Builder, go_through: Callable[[Visit], object]) -> Expr:
    def each(visit: Visit, any_order: bool) -> None:
        go_through(visit)

    return sequences.lazy(b, each, "generator", is_generator=True)


def _enumerate(b: Builder, iterable: Expr, start: Expr | None = None) -> Expr:
    items, first = b.keep(iterable), b.keep(to.as_int(b, start or ir.whole(0)))

    def go_through(visit: Visit) -> None:
        count = b.variable("count", ir.whole(0, INT))

        def number(item: Expr) -> None:
            own = b.copy(arithmetic.binary(b, "+", first, replace(ir.read(count), bits=52)))
            b.emit(Do(code(NONE, "++{0}", ir.read(count)), count))
            visit(to.tuple_of([own, sequences.in_memory(b, item)]))

        sequences.each(b, items, number)

    return _stream(b, go_through)


def _zip(b: Builder, first: Expr, /, *others: Expr, strict: Expr | None = None) -> Expr:
    if any(isinstance(each, Lazy) and each.key is None for each in (first, *others)):
        b.refuse("zip() takes lists, tuples and ranges; put a generator in [brackets]")
    parts = [sequences.indexed(b, each) for each in (first, *others)]
    size = parts[0][0]
    for other, _ in parts[1:]:
        if strict:
            differ = to.both(to.truth(b, strict), code(BOOL, "{0} != {1}", size, other))
            b.fail_if(differ, ValueError, "the arguments of zip() differ in length")
        size = b.copy(code(INT, "min<Int>({0}, {1})", size, other))
    return _stream(
        b,
        lambda visit: b.loop(
            size, INT, lambda i: visit(to.tuple_of([at(i) for _, at in parts])), "i"
        ),
    )


def _reversed(b: Builder, sequence: Expr, /) -> Expr:
    size, item_at = sequences.indexed(b, sequence)
    return _stream(
        b,
        lambda visit: b.loop(
            size, INT, lambda i: visit(item_at(code(INT, "{0} - 1 - {1}", size, i))), "i"
        ),
    )


def _next(b: Builder, iterator: Expr, default: Expr | None = None, /) -> Expr:
    if not isinstance(iterator, Lazy) or iterator.key is not None:
        b.refuse("next() takes a generator, as in next((a for a in mates if a.rich), None)")
    default, first = default and b.keep(default), reductions.Accumulator(b, "first", b.key("next"))

    def search(block: Block) -> None:
        def take(item: Expr) -> None:
            first.set(item)
            b.leave(block)

        sequences.each(b, iterator, take)
        first.set(default) if default else b.fail(
            RuntimeError, "next() has found nothing, and has no default"
        )

    b.block(search)
    return first.get()


def _isinstance(b: Builder, value: Expr, classes: Expr, /) -> Expr:
    wanted, of = spaces.class_of(b, classes), required(value.type)
    value = b.keep(value)
    if isinstance(of, AgentOf):
        kinds = [kind for kind in of.kinds if issubclass(kind.cls, wanted)]
        if len(kinds) < len(of.kinds):
            return to.either(
                *(code(BOOL, "{0} != nullptr", to.pointer_to(value, kind)) for kind in kinds)
            )
        own: type = kinds[0].cls
    elif isinstance(of, CellOf) and b.world.cells:
        own = b.world.cells.cls
    elif isinstance(of, EnumOf | VectorOf) or of == NONE:
        own = getattr(of, "cls", type(None))
    else:
        b.refuse(f"isinstance() in a rule is for agents, cells and enums, and this is {words(of)}")
    return to.negated(to.is_none(b, value)) if issubclass(own, wanted) else ir.boolean(False)


def _float(b: Builder, x: Expr | None = None, /) -> Expr:
    for word in ("inf", "-inf", "+inf", "nan", "infinity", "-infinity"):
        if x and x.type == TEXT and x.op == "const" and x.data == hash_of(word):
            return ir.real(float(word))
    return to.as_float(b, x or ir.whole(0))


def _divmod(b: Builder, x: Expr, y: Expr, /) -> Expr:
    x, y = b.keep(x), b.keep(y)
    return to.tuple_of([b.keep(arithmetic.binary(b, sign, x, y)) for sign in ("//", "%")])


def _library(name: str, b: Builder, *args: Expr) -> Expr:
    given = [b.keep(to.as_float(b, arg)) if len(args) > 1 else to.as_float(b, arg) for arg in args]
    return replace(b.checked(FLOAT, f"py::{name}", *given), raises=name not in _NEVER_RAISE)


def _log(b: Builder, x: Expr, base: Expr | None = None, /) -> Expr:
    if base is None:
        return _library("log", b, x)
    return arithmetic.binary(b, "/", b.keep(_library("log", b, x)), _library("log", b, base))


def _hypot(b: Builder, x: Expr, y: Expr, z: Expr | None = None, /) -> Expr:
    flat = _library("hypot", b, x, y)
    return _library("hypot", b, flat, z) if z else flat


def _dist(b: Builder, p: Expr, q: Expr, /) -> Expr:
    if not all(hasattr(v.type, "items") or isinstance(v.type, VectorOf) for v in (p, q)):
        b.refuse("dist() takes two vectors, or two tuples")
    ps, qs = to.items_of(b, p), to.items_of(b, q)
    if len(ps) != len(qs) or len(ps) not in (2, 3):
        b.refuse("dist() takes two points with two or three numbers each")
    return _hypot(
        b,
        *(
            code(FLOAT, "{0} - {1}", to.as_float(b, i), to.as_float(b, j))
            for i, j in zip(ps, qs, strict=True)
        ),
    )


def _isclose(
    b: Builder, x: Expr, y: Expr, /, *, rel_tol: Expr | None = None, abs_tol: Expr | None = None
) -> Expr:
    given = [
        b.keep(to.as_float(b, v)) for v in (x, y, rel_tol or ir.real(1e-9), abs_tol or ir.real(0.0))
    ]
    b.fail_if(
        code(BOOL, "{0} < 0 || {1} < 0", *given[2:]), ValueError, "a tolerance cannot be negative"
    )
    near = "math::abs({0} - {1}) <= max({2} * max(math::abs({0}), math::abs({1})), {3})"
    return code(
        BOOL,
        f"{{0}} == {{1}} || (math::is_finite({{0}}) && math::is_finite({{1}}) && {near})",
        *given,
    )


def _on_float(of: Any, form: str) -> Callable[..., Expr]:
    return lambda b, x, /: code(of, form, b.keep(to.as_float(b, x)))


def _product(b: Builder, iterable: Expr, /, *, start: Expr | None = None) -> Expr:
    product = reductions.Accumulator(b, "product", b.key("product"))
    product.set(start or ir.whole(1))
    sequences.each(
        b, iterable, lambda item: product.set(arithmetic.binary(b, "*", product.get(), item))
    )
    return product.get()


HANDLERS: dict[Any, Callable[..., Expr]] = {
    abs: lambda b, x, /: arithmetic.absolute(b, x),
    all: lambda b, items, /: to.negated(
        sequences.has_any(b, items, lambda v: to.negated(to.truth(b, v)))
    ),
    any: lambda b, items, /: sequences.has_any(b, items, lambda v: to.truth(b, v)),
    bool: lambda b, x, /: to.truth(b, x),
    divmod: _divmod,
    enumerate: _enumerate,
    float: _float,
    int: lambda b, x, /: arithmetic.to_whole(b, x, "{0}"),
    isinstance: _isinstance,
    len: lambda b, items, /: sequences.length(b, items),
    list: lambda b, items, /: sequences.snapshot(b, items),
    max: lambda b, *args, key=None, default=None: reductions.extreme(
        b, ">", *args, key=key, default=default
    ),
    min: lambda b, *args, key=None, default=None: reductions.extreme(
        b, "<", *args, key=key, default=default
    ),
    next: _next,
    pow: lambda b, base, exp: arithmetic.binary(b, "**", base, exp),
    range: range_of,
    reversed: _reversed,
    round: lambda b, number, ndigits=None: arithmetic.rounded(b, number, ndigits),
    sorted: lambda b, items, /, *, key=None, reverse=None: reductions.in_order(
        b, items, key=key, reverse=reverse
    ),
    sum: lambda b, items, /, start=None: reductions.total_of(b, items, start),
    tuple: lambda b, items, /: sequences.snapshot(b, items),
    type: lambda b, value, /: attributes.attribute(b, value, "__class__"),
    zip: _zip,
    math.ceil: lambda b, x, /: arithmetic.to_whole(b, x, "math::ceil({0})"),
    math.copysign: lambda b, x, y, /: code(
        FLOAT, "math::copysign({0}, {1})", to.as_float(b, x), to.as_float(b, y)
    ),
    math.degrees: _on_float(FLOAT, f"{{0}} * {180 / math.pi!r}"),
    math.dist: _dist,
    math.fabs: _on_float(FLOAT, "math::abs({0})"),
    math.floor: lambda b, x, /: arithmetic.to_whole(b, x, "math::floor({0})"),
    math.fmod: lambda b, x, y, /: _library("fmod", b, x, y),
    math.gcd: lambda b, x, y, /: b.checked(INT, "py::gcd", to.as_int(b, x), to.as_int(b, y)),
    math.hypot: _hypot,
    math.isclose: _isclose,
    math.isfinite: _on_float(BOOL, "math::is_finite({0})"),
    math.isinf: _on_float(BOOL, "math::abs({0}) == py::inf()"),
    math.isnan: _on_float(BOOL, "{0} != {0}"),
    math.log: _log,
    math.prod: _product,
    math.radians: _on_float(FLOAT, f"{{0}} * {math.pi / 180!r}"),
    math.sqrt: lambda b, x, /: _library("sqrt", b, x),
    math.trunc: lambda b, x, /: arithmetic.to_whole(b, x, "{0}"),
    **{getattr(math, name): (lambda n: lambda b, x, /: _library(n, b, x))(name) for name in OF_ONE},
    **{
        getattr(math, name): (lambda n: lambda b, x, y, /: _library(n, b, x, y))(name)
        for name in OF_TWO
    },
}


def advice_for(function: Any) -> str:
    """What to write in place of a function that rules do not have."""
    name = str(getattr(function, "__name__", type(function).__name__))
    owner = getattr(function, "__self__", None)
    module = str(getattr(function, "__module__", None) or type(owner or function).__module__)
    if name in ("print", "breakpoint", "set_trace", "input"):
        return (
            f"a compiled rule cannot call {name}(); make the model with interpret=True to debug it"
        )
    if module.startswith(("random", "_random", "numpy.random")):
        return "the random numbers of a rule come from self.random, as in self.random.random()"
    if module.startswith("numpy"):
        other = {
            "clip": "min(max(x, low), high)",
            "mean": "sum(xs) / len(xs)",
            "array": "tg.Vec2(x, y)",
            "norm": "v.length()",
        }.get(name)
        usual = f"math.{name}()" if hasattr(math, name) else "it with `math` and comprehensions"
        return f"a rule cannot call NumPy; write {other or usual}"
    if name in ("getattr", "hasattr", "setattr"):
        return f"a rule has no {name}(); ask for the class with isinstance(), and name the field"
    if name in ("map", "filter", "set", "dict", "frozenset"):
        return f"a rule has no {name}(); write a comprehension in [brackets]"
    return f"a rule cannot call {name}(); write a helper function of your own, or do this in step()"
