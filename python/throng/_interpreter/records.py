"""Between the stored fields and the attributes of the objects that stand for agents and cells."""

from ctypes import c_float
from typing import TYPE_CHECKING, Any

import numpy as np

from .._scripts.agents import Actor, Cell
from .._scripts.fields import NO_ID, Field, codes_of, members_of
from .._scripts.stores import Array, Store
from .._scripts.vectors import Vector
from .._translator.source import is_users
from .rewriting import callee

if TYPE_CHECKING:
    from .stage import Stage


class _Followed:
    """A field that holds an id, a site or links, and gives what they lead to."""

    def __init__(self, field: Field):
        self._field = field

    def __get__(self, actor: Actor | None, owner: type) -> Any:
        if actor is None:
            return self
        stage, field = actor._stage, self._field
        if field.sort == "links":
            return stage.linked(actor, field)
        held = vars(actor)[field.name]
        if field.sort == "cell":
            return None if held is None else stage.cell(held)
        found = (
            stage.among([held], stage.world.kinds_of(field.of)) if isinstance(held, int) else [held]
        )
        return found[0] if found and found[0]._is_alive else None

    def __set__(self, actor: Actor, value: object) -> None:
        actor._stage.store(actor, self._field.name, value)


class _InRule(property):
    """A user's property, whose getter is rewritten as a method is."""

    def __get__(self, actor: Any, owner: type | None = None) -> Any:
        return self if actor is None else callee(self.fget)(actor)


def prepare(store: Store) -> None:
    for field in store.fields.values():
        if field.sort in ("agent", "links", "cell"):
            type.__setattr__(store.cls, field.name, _Followed(field))
    for owner in store.cls.__mro__:
        for name, found in list(vars(owner).items()):
            if type(found) is property and is_users(found.fget):
                type.__setattr__(owner, name, _InRule(found.fget, found.fset, found.fdel))


def loaded(store: Store, field: Field, values: Array) -> list[Any]:
    """What the objects hold."""
    if field.sort == "enum":
        members = members_of(field.of)
        return [members[code] for code in values.tolist()]
    if field.sort == "cell" and store.world.grid:
        return [None if x < 0 else y * store.world.grid.width + x for x, y in values.tolist()]
    return (
        [field.of(*each) for each in values.tolist()]
        if field.sort == "vector"
        else list(values.tolist())
    )


def saved(store: Store, field: Field, held: list[Any]) -> Array:
    if field.sort == "enum":
        held = [codes_of(field.of)[member] for member in held]
    elif field.sort == "agent":
        held = [each if isinstance(each, int) else each._number for each in held]
    elif field.sort == "cell" and store.world.grid:
        held = [(-1, -1) if n is None else divmod(n, store.world.grid.width)[::-1] for n in held]
    elif field.sort == "vector":
        held = [tuple(each) for each in held]
    return np.array(held, field.dtype).reshape((len(held), field.width)[: min(field.width, 2)])


def checked(stage: "Stage", store: Store, field: Field, value: Any) -> Any:
    """What an object holds after a rule has assigned a value."""
    name = f"{store.name}.{field.name}"
    value = value.item() if isinstance(value, np.generic) else value
    if value is None and (
        field.sort == "agent" or field.sort == "cell" and field is not store.place
    ):
        return NO_ID if field.sort == "agent" else None
    wanted = {
        "bool": bool,
        "int": int,
        "float": int | float,
        "cell": Cell,
        "vector": Vector | tuple | list,
    }
    if field.sort == "vector" and type(value) in (int, float) and (value == 0 or value != value):
        value = [value] * field.width
    if field.sort == "links" or not isinstance(value, wanted.get(field.sort, field.of)):
        raise TypeError(f"{name} cannot be {value!r}")
    if field.sort == "int" and not np.iinfo(field.dtype).min <= value <= np.iinfo(field.dtype).max:
        raise OverflowError(f"the value does not fit {name}")
    match field.sort:
        case "int":
            return int(value)
        case "float":
            return c_float(float(value)).value if field.dtype.itemsize == 4 else float(value)
        case "cell":
            return value._number
        case "vector":
            vector = field.of(*value)
            return stage.space.placed(vector) if field is store.place else vector + 0
    return value
