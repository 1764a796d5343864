"""`self.model` in an interpreted rule."""

import enum
import math
import types
from collections.abc import Iterator
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np

from .. import _core
from .._scripts.declaring import lookup
from .._scripts.places import Grid
from .._scripts.sets import AgentSet
from .._scripts.stores import Kind
from .._translator.inputs import table_of
from .._translator.source import is_users
from .rewriting import callee

if TYPE_CHECKING:
    from .stage import Stage


class Everybody:
    """The agents of a class, as they are at any time."""

    def __init__(self, stage: "Stage", kind: Kind):
        self._stage, self._kind, self._places = stage, kind, stage.agents(kind)

    def __len__(self) -> int:
        return len(self._stage.living(self._kind))

    def __iter__(self) -> Iterator[Any]:
        return iter(self._stage.living(self._kind))

    def __getitem__(self, place: Any) -> Any:
        return self._stage.living(self._kind)[place]

    def __add__(self, other: Any) -> list[Any]:
        return [*self, *other]

    def __radd__(self, other: Any) -> list[Any]:
        return [*other, *self]


class _Matrix(list[Any]):
    def __getitem__(self, place: Any) -> Any:
        return self[place[0]][place[1]] if isinstance(place, tuple) else super().__getitem__(place)


class _Sum(float):
    """A float that turns only add to. It is rounded once, as a SharedSum is."""

    exact: Fraction

    @staticmethod
    def of(exact: Fraction) -> "_Sum":
        made = _Sum(exact)
        made.exact = exact
        return made

    def __iadd__(self, term: float) -> "_Sum":
        if not math.isfinite(term):
            raise ValueError("a term of a sum of the model is NaN or infinite")
        return _Sum.of(self.exact + Fraction(float(term)))

    def __isub__(self, term: float) -> "_Sum":
        return self.__iadd__(-term)


def as_in_rule(stage: "Stage", value: Any) -> Any:
    """An attribute of the model or an argument of a pass, with the types that a rule has."""
    if isinstance(value, np.generic) or isinstance(value, np.ndarray) and value.ndim == 0:
        return value.item()
    if isinstance(value, Grid):
        return stage.grid
    if isinstance(value, AgentSet):
        store = value._store
        if not isinstance(store, Kind):
            return (
                stage.grid.cells
                if value._ids is None
                else stage.grid.listed([stage.cell(n) for n in value._ids.tolist()])
            )
        return (
            Everybody(stage, store)
            if value._ids is None
            else stage.among(value._ids.tolist(), [store])
        )
    if isinstance(value, np.ndarray) and (table := table_of(value)) is not None:
        return _Matrix(table.tolist()) if table.ndim == 2 else table.tolist()
    is_mixed = isinstance(value, list) and set(map(type, value)) == {int, float}
    return [float(item) for item in value] if is_mixed else value


class ModelOnStage:
    """It keeps what turns assign until the pass has ended well."""

    _stage: "Stage"
    _model: Any
    _changed: dict[str, Any]
    _tables: dict[str, Any]

    def __init__(self, stage: "Stage"):
        vars(self).update(_stage=stage, _model=stage.world.model, _changed={}, _tables={})

    @property  # type: ignore[misc]
    def __class__(self) -> type:
        """For super() and isinstance()."""
        return type(self._model)

    def __getattr__(self, name: str) -> Any:
        if name in self._changed or name in self._tables:
            return (self._changed if name in self._changed else self._tables)[name]
        if name == "random":
            return self._stage.draws
        found = None if name in vars(self._model) else lookup(type(self._model), name)
        if isinstance(found, property) and is_users(found.fget):
            return callee(found.fget)(self)
        if found and is_users(found):
            return types.MethodType(found, self)
        given = getattr(self._model, name)
        value = as_in_rule(self._stage, given)
        if isinstance(given, np.ndarray):
            self._tables[name] = value
        value = (
            float(value) if name in self._model._script.floats and isinstance(value, int) else value
        )
        if type(value) is float and math.isfinite(value) and name in self._stage.sums:
            return _Sum.of(Fraction(value))
        return value

    def __setattr__(self, name: str, value: Any) -> None:
        found = lookup(type(self._model), name)
        if isinstance(found, property) and is_users(found.fset):
            callee(found.fset)(self, value)
            return
        old = getattr(self, name, None)
        if value is None and isinstance(old, int | float | enum.Enum):
            raise TypeError(f"the model's `{name}` cannot be None")
        if isinstance(value, int) and type(old) in (int, float):
            value = (float if type(old) is float else int)(_core.within_64_bits(value))
        self._changed[name] = value

    def commit(self) -> None:
        for name, value in self._changed.items():
            setattr(self._model, name, float(value) if isinstance(value, _Sum) else value)
