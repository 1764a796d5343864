"""What a rule calls in place of Python's own functions, where those differ between machines."""

import math
from collections.abc import Callable, Iterable
from typing import Any

from .. import _core
from .._scripts.raising import CAUSES
from .._scripts.vectors import Vector
from .._translator.functions import OF_ONE, OF_TWO


def result_of(outcome: tuple[float, int], message: str | None = None) -> float:
    if outcome[1]:
        error, usual = CAUSES[outcome[1]]
        raise error(message or usual)
    return outcome[0]


def _library(name: str) -> Callable[..., float]:
    return lambda x, y=0.0: result_of(_core.call_function(name, x * 1.0, y * 1.0))


_log, _hypot, _power = _library("log"), _library("hypot"), _library("power")


def power(base: Any, exp: Any) -> Any:
    if not (isinstance(base, int | float) and isinstance(exp, int | float)):
        return base**exp
    if isinstance(base, float) or isinstance(exp, float) or exp < 0:
        return _power(base, exp)
    # So that a huge one is refused before it is computed.
    return _core.within_64_bits(base ** min(exp, 64 + exp % 2))


def shift_left(number: Any, bits: Any) -> Any:
    return _core.within_64_bits(number << (min(bits, 65) if isinstance(bits, int) else bits))


def _round(number: Any, ndigits: Any = None) -> Any:
    if isinstance(number, float) and isinstance(ndigits, int):
        return result_of(
            _core.call_function("round", number, float(ndigits)),
            "round() of a float in a rule takes -22 to 22 digits",
        )
    return round(number, max(ndigits, -20) if isinstance(ndigits, int) else ndigits)


def _sum(items: Iterable[Any], /, start: Any = 0) -> Any:
    """From left to right, which Python's own is not from 3.12 on."""
    for item in items:
        start = _core.within_64_bits(start + item)
    return start


def _product(items: Iterable[Any], /, *, start: Any = 1) -> Any:
    for item in items:
        start = _core.within_64_bits(start * item)
    return start


def sum_in_any_order(items: Iterable[Any], longest_side: float | None) -> Any:
    """As py::Total, or for offsets in a space with that longest side as py::OffsetTotal."""
    terms, whole = [], 0
    for item in items:
        if not all(map(math.isfinite, item if isinstance(item, Vector) else [item])):
            raise ValueError("a sum over agents in space has a term that is NaN or infinite")
        whole = _core.within_64_bits(whole + item) if isinstance(item, int) else whole
        terms.append(item)
    cls = next((type(term) for term in terms if isinstance(term, Vector)), None)
    if cls is None:
        return (
            whole
            if all(isinstance(t, int) for t in terms)
            else _core.total_of([t * 1.0 for t in terms], False)
        )
    axes = zip(*(term for term in terms if isinstance(term, Vector)), strict=True)
    if longest_side is None:
        return cls(*(_core.total_of(axis, cls.is_narrow) for axis in axes))
    fraction, exponent = math.frexp(cls.rounded(longest_side))
    unit = math.ldexp(1, exponent - (fraction == 0.5) - (22 if cls.is_narrow else 51))
    return cls(*(float(sum(round(part / unit) for part in axis)) * unit for axis in axes))


def _hypot_of(x: float, y: float, z: float | None = None) -> float:
    return _hypot(x, y) if z is None else _hypot(_hypot(x, y), z)


class ZeroVector:
    """An empty sum of vectors is the number 0, which stands for this."""

    x = y = z = 0.0

    def length(self) -> float:
        return 0.0

    normalized = length

    def dot(self, other: Any) -> float:
        return other.dot(0) if isinstance(other, Vector) else 0.0


REPLACED: dict[Any, Callable[..., Any]] = {
    pow: power,
    round: _round,
    sum: _sum,
    math.dist: lambda p, q: _hypot_of(*(a * 1.0 - b * 1.0 for a, b in zip(p, q, strict=True))),
    math.hypot: _hypot_of,
    math.log: lambda x, base=None: _log(x) if base is None else _log(x) / _log(base),
    math.prod: _product,
    **{getattr(math, name): _library(name) for name in (*OF_ONE, *OF_TWO)},
}
