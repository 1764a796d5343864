"""Python's operators on numbers and vectors."""

import ast
import operator
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from . import conversions as to
from . import ir, sequences
from .builder import Builder
from .ir import Expr, code
from .types import (
    BOOL,
    FLOAT,
    INT,
    NUMBER,
    ZERO,
    Everybody,
    TupleOf,
    VectorOf,
    is_number,
    is_whole,
    item_of,
    words,
)

SIGNS: dict[type, str] = {
    ast.Add: "+",
    ast.Sub: "-",
    ast.Mult: "*",
    ast.Div: "/",
    ast.FloorDiv: "//",
    ast.Mod: "%",
    ast.Pow: "**",
    ast.LShift: "<<",
    ast.RShift: ">>",
    ast.BitAnd: "&",
    ast.BitOr: "|",
    ast.BitXor: "^",
    ast.MatMult: "@",
}
_CHECKED = {
    "+": "add",
    "-": "subtract",
    "*": "multiply",
    "/": "divide",
    "//": "floor_divide",
    "%": "modulo",
    "**": "power",
    "<<": "shift_left",
    ">>": "shift_right",
}
_FOLDED: dict[str, Callable[[Any, Any], Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
}


def _is_divisor(value: Expr) -> bool:
    return value.op == "const" and value.data not in (0, -1)


def _on_ints(b: Builder, sign: str, x: Expr, y: Expr) -> Expr:
    if (
        sign in _FOLDED
        and x.op == y.op == "const"
        and abs(folded := _FOLDED[sign](x.data, y.data)) < 2**63
    ):
        return ir.whole(folded, INT)
    if sign in "&|^":
        return code(INT, f"{{0}} {sign} {{1}}", x, y, bits=min(63, max(x.bits, y.bits) + 1))
    bits = x.bits + y.bits if sign == "*" else max(x.bits, y.bits) + 1
    if sign in _FOLDED and bits < 63:
        return code(INT, f"{{0}} {sign} {{1}}", x, y, bits=bits, op=sign)
    if sign == "/" and max(x.bits, y.bits) <= 53:
        return _on_floats(b, sign, to.as_float(b, x), to.as_float(b, y))
    if sign == "**" and not (y.op == "const" and y.data >= 0):
        return b.checked(
            NUMBER, "py::power", to.converted(b, x, NUMBER), to.converted(b, y, NUMBER)
        )
    result = b.checked(FLOAT if sign == "/" else INT, f"py::{_CHECKED[sign]}", x, y)
    if sign in ("/", "//", "%") and _is_divisor(y):
        return replace(result, raises=False, bits=y.bits if sign == "%" else x.bits, op=sign)
    return replace(result, op=sign)


def _on_floats(b: Builder, sign: str, x: Expr, y: Expr) -> Expr:
    if sign in _FOLDED or sign == "/" and _is_divisor(y):
        return code(FLOAT, f"{{0}} {sign} {{1}}", x, y, op=sign)
    result = b.checked(FLOAT, f"py::{_CHECKED[sign]}", x, y)
    return replace(result, raises=sign == "**" or not _is_divisor(y))


def by_type(
    b: Builder, on_ints: Callable[..., Expr], on_floats: Callable[..., Expr], *values: Expr
) -> Expr:
    """One operation if all values are ints, and the other if any is a float."""
    values = tuple(to.as_number(b, value) for value in values)
    if all(is_whole(value.type) for value in values):
        return on_ints(*(to.as_int(b, value) for value in values))
    if any(value.type == FLOAT for value in values):
        return on_floats(*(to.as_float(b, value) for value in values))
    kept = [b.keep(value) for value in values]
    return to.chosen(
        b,
        to.both(*(code(BOOL, "{0}.is_int", value) for value in kept if value.type == NUMBER)),
        lambda: on_ints(
            *(
                code(INT, "{0}.whole", v, op="part") if v.type == NUMBER else to.as_int(b, v)
                for v in kept
            )
        ),
        lambda: on_floats(*(to.as_float(b, value) for value in kept)),
    )


def same_vectors(b: Builder, x: Expr, y: Expr) -> tuple[Expr, Expr]:
    """One is a vector. The other may also be a tuple or 0."""
    of = x.type if isinstance(x.type, VectorOf) else y.type
    assert isinstance(of, VectorOf)
    if isinstance(x.type, VectorOf) and isinstance(y.type, VectorOf) and x.type != y.type:
        b.refuse(
            f"{words(x.type)} does not go with {words(y.type)}; write tg.{of.cls.__name__}(*other)"
        )
    return to.as_vector(b, x, of), to.as_vector(b, y, of)


def _on_vectors(b: Builder, sign: str, x: Expr, y: Expr) -> Expr:
    if sign in ("+", "-"):
        x, y = same_vectors(b, x, y)
        return code(x.type, f"{{0}} {sign} {{1}}", x, y)
    if sign == "*" and isinstance(y.type, VectorOf) and is_number(x.type):
        return code(y.type, f"{y.type.real}({{0}}) * {{1}}", to.as_float(b, x), y)
    if sign not in ("*", "/") or not isinstance(x.type, VectorOf) or not is_number(y.type):
        b.refuse(
            "vectors have +, -, and * or / with a number; also dot(), length() and normalized()"
        )
    factor = code(FLOAT, f"{x.type.real}({{0}})", to.as_float(b, y))
    if sign == "*" or _is_divisor(y) and abs(y.data) > 1e-30:
        return code(x.type, f"{{0}} {sign} {{1}}", x, factor)
    return b.checked(x.type, "py::divide", x, factor)


def binary(b: Builder, sign: str, x: Expr, y: Expr) -> Expr:
    x, y = b.ordered([lambda: x, lambda: to.used(b, y)])
    x = to.used(b, x)
    if isinstance(x.type, VectorOf) or isinstance(y.type, VectorOf):
        return _on_vectors(b, sign, x, y)
    if sign == "+" and all(
        item_of(v.type) or isinstance(v.type, Everybody | TupleOf) for v in (x, y)
    ):
        return sequences.joined(b, [x, y])
    if sign == "|" and all(
        isinstance(getattr(v.type, "value", 0), type) or v.op == "tuple" for v in (x, y)
    ):
        # The classes for isinstance().
        return to.tuple_of([x, y])
    if sign == "@" or not (is_number(x.type) and is_number(y.type)):
        b.refuse(f"a rule has no {sign} for {words(x.type)} and {words(y.type)}")
    if sign in "&|^" and x.type == y.type == BOOL:
        return code(BOOL, f"(Int({{0}}) {sign} Int({{1}})) != 0", x, y)
    if sign in ("&", "|", "^", "<<", ">>"):
        return _on_ints(b, sign, *b.ordered([lambda: to.as_int(b, x), lambda: to.as_int(b, y)]))
    if sign == "+" and x.type == ZERO and is_whole(y.type):
        return to.as_int(b, y)
    return by_type(
        b, lambda i, j: _on_ints(b, sign, i, j), lambda f, g: _on_floats(b, sign, f, g), x, y
    )


def _unchecked(b: Builder, call: str, x: Expr) -> Expr:
    return replace(b.checked(INT, call, x), raises=x.bits >= 63, bits=x.bits)


def negative(b: Builder, x: Expr) -> Expr:
    x = to.used(b, x)
    if isinstance(x.type, VectorOf):
        return code(x.type, "-{0}", x)
    return by_type(
        b,
        lambda i: (
            ir.whole(-i.data)
            if i.op == "const" and i.data != -(2**63)
            else _unchecked(b, "py::negate", i)
        ),
        lambda f: ir.real(-f.data) if f.op == "const" else code(FLOAT, "-{0}", f),
        x,
    )


def positive(b: Builder, x: Expr) -> Expr:
    x = to.used(b, x)
    return x if isinstance(x.type, VectorOf) else by_type(b, lambda i: i, lambda f: f, x)


def absolute(b: Builder, x: Expr, /) -> Expr:
    if isinstance(x.type, VectorOf):
        b.refuse("the length of a vector is v.length()")
    return by_type(
        b, lambda i: _unchecked(b, "py::absolute", i), lambda f: code(FLOAT, "math::abs({0})", f), x
    )


def to_whole(b: Builder, x: Expr, rounding: str) -> Expr:
    """`rounding` is C++ that makes a float whole."""
    return by_type(
        b, lambda i: i, lambda f: b.checked(INT, "py::truncate", code(FLOAT, rounding, f)), x
    )


def rounded(b: Builder, number: Expr, ndigits: Expr | None = None) -> Expr:
    if ndigits is None or ndigits is ir.NOTHING:
        return to_whole(b, number, "py::nearest({0})")
    number, digits = b.keep(number), b.keep(to.as_int(b, ndigits))
    limit = "round() of a float in a rule takes -22 to 22 digits"
    return by_type(
        b,
        lambda i: b.checked(INT, "py::round", i, digits),
        lambda f: b.checked(FLOAT, "py::round", f, digits, message=limit),
        number,
    )
