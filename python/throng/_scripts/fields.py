"""The fields of a class of agents or cells, from its annotations."""

import enum
import functools
import types
import typing
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np

from .._errors import InputError
from .agents import Agent, Cell, Links
from .declaring import annotations_of, evaluated, lookup
from .vectors import Vector

NO_ID = 2**32 - 1
MISSING: Any = object()
Sort = Literal["bool", "int", "float", "enum", "vector", "cell", "agent", "links"]

# Narrower fields. A rule reads them as ints and floats.
int8 = typing.Annotated[int, np.int8]
int16 = typing.Annotated[int, np.int16]
int32 = typing.Annotated[int, np.int32]
float32 = typing.Annotated[float, np.float32]

_NUMBERS = (np.int8, np.int16, np.int32, np.int64, np.uint8, np.uint16, np.uint32)
# A set of agents has these besides its columns.
_OF_SETS = ("id", "do", "shuffle_do", "select", "remove", "to_pandas")
_ALLOWED = (
    "A field is a bool, an int, a float, a narrower number such as tg.int32, an Enum, a tg.Vec2, a "
    'tg.Cell, an agent such as "Firm | None", or tg.Links["Firm"]'
)


@dataclass(frozen=True)
class Field:
    """One annotation."""

    name: str
    sort: Sort
    dtype: np.dtype[Any]
    """That of each number which stores it."""
    width: int = 1
    of: Any = None
    """The class of an enum or a vector, or the classes of the agents that it refers to."""
    default: Any = MISSING

    @property
    def blank(self) -> int:
        """What is stored until it has a value."""
        if self.sort == "enum":
            return next(iter(codes_of(self.of).values()))
        return {"agent": NO_ID, "cell": -1}.get(self.sort, 0)


@functools.cache
def codes_of(cls: type[enum.Enum]) -> dict[Any, int]:
    """The number for each member: its value if all are small ints, or else its place."""
    are_small = all(type(each.value) is int and -16 <= each.value <= 1007 for each in cls)
    return {each: each.value if are_small else place for place, each in enumerate(cls)}


@functools.cache
def members_of(cls: type[enum.Enum]) -> dict[int, Any]:
    """The member for each of those numbers."""
    return {code: member for member, code in codes_of(cls).items()}


def _is(hint: Any, base: type) -> bool:
    return isinstance(hint, type) and typing.get_origin(hint) is None and issubclass(hint, base)


def _alternatives(hint: Any, owner: type) -> list[Any]:
    hint = evaluated(hint, owner)
    if typing.get_origin(hint) is typing.Annotated:
        first, *notes = typing.get_args(hint)
        return _alternatives(next((n for n in notes if _is(n, np.number)), first), owner)
    if typing.get_origin(hint) in (typing.Union, types.UnionType):
        return [each for part in typing.get_args(hint) for each in _alternatives(part, owner)]
    return [hint]


def _field_of(name: str, hint: Any, owner: type) -> Field | None:
    given = _alternatives(hint, owner)
    some = [each for each in given if each is not type(None)]
    if some and all(_is(each, Agent) for each in some):
        return Field(name, "agent", np.dtype(np.uint32), of=tuple(some))
    if len(some) == 1 and _is(some[0], Cell):
        return Field(name, "cell", np.dtype(np.int32), 2)
    hint = given[0] if len(given) == 1 else None
    if typing.get_origin(hint) is Links:
        linked = _alternatives(typing.get_args(hint)[0], owner)
        fits = issubclass(owner, Agent) and len(linked) == 1 and _is(linked[0], Agent)
        return Field(name, "links", np.dtype(np.uint32), 0, tuple(linked)) if fits else None
    if _is(hint, enum.Enum) and not _is(hint, enum.Flag) and 0 < len(hint) <= 1000:
        is_small = max(codes_of(hint).values()) < 128
        return Field(name, "enum", np.dtype(np.int8 if is_small else np.int32), of=hint)
    if _is(hint, Vector):
        return Field(name, "vector", np.dtype("f4" if hint.is_narrow else "f8"), hint.size, hint)
    if hint in (bool, np.bool_):
        return Field(name, "bool", np.dtype(bool))
    if hint in (int, *_NUMBERS):
        return Field(name, "int", np.dtype(np.int64 if hint is int else hint))
    return Field(name, "float", np.dtype(hint)) if hint in (float, np.float32, np.float64) else None


def _declared(cls: type) -> dict[str, Field]:
    base = Agent if issubclass(cls, Agent) else Cell
    if lookup(cls, "__init__") is not lookup(base, "__init__"):
        raise InputError(
            f"{cls.__name__} has an __init__, which no pass would call. Declare its fields as "
            "`energy: float = 1`, and give their values to create_agents()"
        )
    for special in ("__eq__", "__bool__", "__len__", "__getattr__", "__setattr__"):
        if lookup(cls, special) is not lookup(base, special):
            raise InputError(f"{cls.__name__} has {special}, which no pass would call; rename it")
    fields = {}
    for name, (hint, owner) in annotations_of(cls).items():
        try:
            field = _field_of(name, hint, owner)
        except (NameError, TypeError, SyntaxError, AttributeError) as error:
            raise InputError(f"the type of {owner.__name__}.{name} is unknown: {error}") from None
        if field is None:
            shown = getattr(hint, "__name__", hint) if typing.get_origin(hint) is None else hint
            raise InputError(f"{owner.__name__}.{name} cannot have the type {shown}. {_ALLOWED}")
        is_taken = name in ("model", "random", "unique_id", "_stage", "_number", *_OF_SETS)
        if is_taken or (base is Cell and hasattr(Cell, name)):
            raise InputError(f"{owner.__name__}.{name} is a name of Throng's own; rename the field")
        default = lookup(cls, name, MISSING)
        if hasattr(default, "__get__") or field.sort in ("agent", "links"):
            default = None if field.sort in ("agent", "links") else MISSING
        fields[name] = replace(field, default=default)
    return fields


def fields_of(cls: type) -> dict[str, Field]:
    """By name, in the order of their annotations."""
    if "_throng_fields" not in vars(cls):
        type.__setattr__(cls, "_throng_fields", _declared(cls))
    fields: dict[str, Field] = vars(cls)["_throng_fields"]
    return fields
