"""Vectors of two or three floats."""

import math
from collections.abc import Iterable, Iterator
from ctypes import c_float
from typing import Any, ClassVar, TypeVar

_V = TypeVar("_V", bound="Vector")


class Vector:
    """What Vec2, Vec3, Vec2f and Vec3f share. A vector never changes."""

    __slots__ = ("_parts",)
    size: ClassVar[int]
    is_narrow: ClassVar[bool] = False
    """Whether it computes with floats of 32 bits."""
    # So that a NumPy number leaves a product to the vector.
    __array_priority__ = 1

    def __init__(self, *parts: float):
        if len(parts) != self.size:
            raise TypeError(f"a {type(self).__name__} has {self.size} numbers, not {len(parts)}")
        self._parts = tuple(self.rounded(part) for part in parts)

    @classmethod
    def rounded(cls, number: float) -> float:
        """A number as a component holds it."""
        return c_float(number * 1.0).value if cls.is_narrow else float(number * 1.0)

    @property
    def x(self) -> float:
        """The first component."""
        return self._parts[0]

    @property
    def y(self) -> float:
        """The second."""
        return self._parts[1]

    def __len__(self) -> int:
        return self.size

    def __getitem__(self, axis: int) -> float:
        return self._parts[axis]

    def __iter__(self) -> Iterator[float]:
        return iter(self._parts)

    def __bool__(self) -> bool:
        return any(self._parts)

    def __repr__(self) -> str:
        return f"{type(self).__name__}{self._parts}"

    def __reduce__(self) -> tuple[type["Vector"], tuple[float, ...]]:
        return type(self), self._parts

    def __hash__(self) -> int:
        return hash(self._parts)

    def __eq__(self, other: Any) -> bool:
        if not isinstance(other, Vector | tuple | list) or len(other) != self.size:
            return False
        return all(a == b for a, b in self._pairs(other))

    def _pairs(self, other: Any) -> Iterable[tuple[float, float]]:
        # An empty sum of vectors is the number 0.
        if isinstance(other, int | float) and (other == 0 or other != other):
            other = [other] * self.size
        if not isinstance(other, type(self) | tuple | list):
            raise TypeError(f"a {type(self).__name__} does not go with {other!r}")
        return zip(self._parts, type(self)(*other), strict=True)

    def __add__(self: _V, other: Any) -> _V:
        return type(self)(*(a + b for a, b in self._pairs(other)))

    def __sub__(self: _V, other: Any) -> _V:
        return type(self)(*(a - b for a, b in self._pairs(other)))

    def __rsub__(self: _V, other: Any) -> _V:
        return type(self)(*(b - a for a, b in self._pairs(other)))

    def __mul__(self: _V, factor: float) -> _V:
        return type(self)(*(part * self.rounded(factor) for part in self._parts))

    def __truediv__(self: _V, divisor: float) -> _V:
        return type(self)(*(part / self.rounded(divisor) for part in self._parts))

    def __neg__(self: _V) -> _V:
        return type(self)(*(-part for part in self._parts))

    def __pos__(self: _V) -> _V:
        return self

    __radd__ = __add__
    __rmul__ = __mul__

    def dot(self, other: Any) -> float:
        """The dot product."""
        total, *rest = (self.rounded(a * b) for a, b in self._pairs(other))
        for product in rest:
            total = self.rounded(total + product)
        return total

    def length(self) -> float:
        """The Euclidean length."""
        return self.rounded(math.sqrt(self.dot(self)))

    def normalized(self: _V) -> _V:
        """The same direction with the length 1. Zero stays zero."""
        return self / (self.length() or 1)


class Vec2(Vector):
    """Two floats."""

    __slots__ = ()
    size = 2


class Vec2f(Vector):
    """Two floats of 32 bits."""

    __slots__ = ()
    size = 2
    is_narrow = True


class _InThree(Vector):
    __slots__ = ()
    size = 3

    @property
    def z(self) -> float:
        """The third component."""
        return self._parts[2]


class Vec3(_InThree):
    """Three floats."""

    __slots__ = ()


class Vec3f(_InThree):
    """Three floats of 32 bits."""

    __slots__ = ()
    is_narrow = True


# So that pickles have their public names.
for _each in (Vec2, Vec2f, Vec3, Vec3f):
    _each.__module__ = "throng"
