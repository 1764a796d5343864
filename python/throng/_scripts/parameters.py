"""The parameters of a model's class, from its annotations."""

import enum
import numbers
from typing import Any

import numpy as np

from .._errors import InputError, ParameterError, unknown
from .declaring import annotations_of, evaluated, lookup
from .fields import MISSING

OPTIONS = ("seed", "backend", "threads", "interpret")
RESERVED = frozenset(
    (*OPTIONS, "steps", "finished", "figures", "parameters", "program", "state_hash", "run")
    + ("checkpoint", "_run", "_script", "_history", "_inputs")
)


def declared(cls: type) -> dict[str, tuple[Any, Any]]:
    """The type of each, or None if that is unknown, and its default."""
    found = {}
    for name, (hint, owner) in annotations_of(cls).items():
        if name in RESERVED:
            raise InputError(
                f"{cls.__name__}.{name} is a name of Throng's own; rename the parameter"
            )
        try:
            hint = evaluated(hint, owner)
        except (NameError, TypeError, AttributeError):
            hint = None
        default = lookup(cls, name, MISSING)
        found[name] = hint, MISSING if isinstance(default, property) else default
    return found


def _as_declared(name: str, hint: Any, value: Any) -> Any:
    if isinstance(hint, type) and issubclass(hint, enum.Enum) and not isinstance(value, hint):
        if isinstance(value, str) and value in hint.__members__:
            return hint[value]
        raise InputError(f"{name} is {value!r}; it must be one of {', '.join(hint.__members__)}")
    if hint not in (bool, int, float) or value is None:
        return value
    number: Any = value.item() if isinstance(value, np.generic) else value
    if isinstance(number, numbers.Real):
        fits = hint is float or float(number).is_integer() and (hint is int or number in (0, 1))
        if fits:
            return hint(number)
    wanted = {bool: "True or False", int: "a whole number", float: "a number"}[hint]
    raise InputError(f"{name} is {value!r}; it must be {wanted}")


def checked(cls: type, given: dict[str, Any]) -> dict[str, Any]:
    """The values with the types that their parameters have."""
    known = declared(cls)
    for name in given:
        if name == "steps":
            raise ParameterError("`steps` is no parameter; call run(steps) on the model")
        if name not in known:
            raise ParameterError(
                f"{cls.__name__}: {unknown('parameter', name, [*known, *OPTIONS])}"
            )
    return {name: _as_declared(name, known[name][0], value) for name, value in given.items()}


def defaults_of(cls: type) -> dict[str, Any]:
    return checked(
        cls, {n: value for n, (_, value) in declared(cls).items() if value is not MISSING}
    )
