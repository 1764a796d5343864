"""What a pass takes from Python on each call, and what it assumes not to change."""

import enum
import hashlib
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .._scripts.fields import codes_of
from .._scripts.places import Grid, Space
from .._scripts.sets import AgentSet
from .._scripts.stores import Kind
from .._scripts.vectors import Vector

# All that the C++ depends on of a value: a word for its sort, and what that sort needs.
Shape = tuple[Any, ...]
# It takes the model, and the arguments of the pass by their places and names.
Getter = Callable[[Any, dict[int | str, Any]], Any]
_SIMPLE = {bool: ("bool",), int: ("int",), float: ("float",)}
LONGEST_TUPLE = 32


def hash_of(text: str) -> int:
    """0 for the empty text, which is false."""
    digest = hashlib.sha256(text.encode(errors="replace")).digest()
    return int.from_bytes(digest[:8], "little", signed=True) if text else 0


def table_of(value: Any) -> Any:
    """A list or an array of numbers with one or two axes, in the types of a rule; else None."""
    if not isinstance(value, list | tuple | np.ndarray):
        return None
    try:
        given = np.asarray(value)
    except (ValueError, TypeError):
        return None
    if given.ndim not in (1, 2) or given.dtype.kind not in "biuf":
        return None
    if not isinstance(value, np.ndarray) and isinstance(
        value[0] if value else 0, enum.Enum | Vector
    ):
        return None
    return np.ascontiguousarray(given, {"b": bool, "f": float}.get(given.dtype.kind, np.int64))


def taken_apart(value: Any, numbers: list[Any], arrays: list[Any]) -> Shape:
    """Adds a value's numbers and arrays to those lists."""
    if isinstance(value, np.generic) or isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if (shape := _SIMPLE.get(type(value))) is not None:
        numbers.append(value)
        return shape
    if isinstance(value, enum.Enum):
        numbers.append(codes_of(type(value))[value])
        return "enum", type(value)
    if isinstance(value, str):
        numbers.append(hash_of(value))
        return ("str",)
    if isinstance(value, Vector):
        numbers.extend(value)
        return "vector", type(value)
    if isinstance(value, AgentSet):
        if value._ids is not None:
            arrays.append(value._living())
        return "set", value._store, value._ids is not None
    if value is None or isinstance(value, Grid | Space):
        return ("none" if value is None else "grid" if isinstance(value, Grid) else "space",)
    is_short = isinstance(value, tuple) and len(value) <= LONGEST_TUPLE
    if not is_short and (table := table_of(value)) is not None:
        arrays.append(table)
        numbers += table.shape if table.ndim == 2 else ()
        return "table", table.dtype.kind, table.ndim
    if type(value) in (tuple, list) and len(value) <= LONGEST_TUPLE:
        return "tuple", *(taken_apart(item, numbers, arrays) for item in value)
    if isinstance(value, dict) and len(value) <= LONGEST_TUPLE:
        return "dict", tuple(value), taken_apart(tuple(value.values()), numbers, arrays)
    return "object", _Identity(value)


@dataclass(frozen=True, eq=False)
class _Identity:
    value: Any

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Identity) and other.value is self.value


@dataclass
class Input:
    """One attribute of the model, one argument of the pass, or one large constant."""

    get: Getter
    shape: Shape
    first_number: int
    first_array: int


@dataclass
class Inputs:
    """Those of one pass."""

    model: Any
    arguments: dict[int | str, Any]
    taken: dict[Any, Input] = field(default_factory=dict)
    numbers: list[tuple[str, str]] = field(default_factory=list)
    """The name and the C++ type of each member of the struct Values."""
    tables: int = 0
    arrays: list[tuple[Any, ...]] = field(default_factory=list)
    """What the pass asks its call for."""
    copied_kinds: list[Kind] = field(default_factory=list)
    members: dict[str, tuple[str, str]] = field(default_factory=dict)
    """The type and the first value of each member of the struct Given."""
    guards: dict[Any, tuple[Callable[[], Any], Any, str | None]] = field(default_factory=dict)

    def guard(self, key: Any, get: Callable[[], Any]) -> Any:
        """A value from outside, which must be the same at each later call."""
        value = get()
        is_mutable = isinstance(value, list | dict | set | tuple) and len(value) <= LONGEST_TUPLE
        self.guards[key] = get, value, repr(value) if is_mutable or isinstance(value, set) else None
        return value

    def member(self, name: str, of: str, first: str) -> str:
        self.members[name] = of, first
        return f"given.{name}"

    def array(self, *what: Any) -> int:
        if what not in self.arrays:
            self.arrays.append(what)
        return self.arrays.index(what)

    def gather(
        self, model: Any, arguments: dict[int | str, Any]
    ) -> tuple[list[Any], list[Any]] | None:
        """The numbers and the arrays for a call, or None if the pass must be translated again."""
        for get, value, text in self.guards.values():
            if (now := get()) is not value or text is not None and repr(now) != text:
                return None
        numbers: list[Any] = []
        arrays: list[Any] = []
        for each in self.taken.values():
            if taken_apart(each.get(model, arguments), numbers, arrays) != each.shape:
                return None
        return numbers, arrays
