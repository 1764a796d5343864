"""What a checkpoint holds besides the agents and the cells: the model's attributes, as a pickle."""

import io
import pickle
import sys
from typing import TYPE_CHECKING, Any

import numpy as np

from .._errors import InputError
from .agents import Actor, Cell
from .declaring import classes
from .places import Grid, Space
from .sets import AgentSet
from .stores import CellStore

if TYPE_CHECKING:
    from .world import World

_VERSION = 1


def _name_of(cls: type, model: Any) -> tuple[str, str]:
    """The model's own module has no name, since a script may be resumed as a module."""
    return "" if cls.__module__ == type(model).__module__ else cls.__module__, cls.__qualname__


def _class_named(name: tuple[str, str], model: Any) -> Any:
    found = classes.get((name[0] or type(model).__module__, name[1]))
    if found is None:
        raise InputError(
            f"this checkpoint has agents or cells of {name[1]}; define that class first"
        )
    return found


def _names_beside(model: Any) -> dict[str, Any]:
    return (
        vars(sys.modules[type(model).__module__]) if type(model).__module__ in sys.modules else {}
    )


class _Writer(pickle.Pickler):
    def __init__(self, file: io.BytesIO, world: "World"):
        super().__init__(file, 4)
        self._world, self._model = world, world.model

    def persistent_id(self, value: Any) -> Any:
        world = self._world
        if isinstance(value, AgentSet) and value._store.world is world:
            return (
                "set",
                None if isinstance(value._store, CellStore) else value._store.cls,
                value._ids,
            )
        if value is Cell:
            return ("cell",)
        if isinstance(value, type) and issubclass(value, Actor):
            return "class", _name_of(value, self._model)
        if isinstance(value, type) and not _name_of(value, self._model)[0]:
            name = value.__name__
            return ("name", name) if _names_beside(self._model).get(name) == value else None
        # NumPy's own pickle of it names modules that differ between its versions.
        if value is vars(self._model).get("rng") and isinstance(
            getattr(value, "bit_generator", 0), np.random.PCG64
        ):
            return "rng", value.bit_generator.state
        for name, own in (("model", self._model), ("grid", world.grid), ("space", world.space)):
            if value is own and own is not None:
                return (name,)
        return None


class _Reader(pickle.Unpickler):
    def __init__(self, file: io.BytesIO, world: "World"):
        super().__init__(file)
        self._world, self._rng = world, np.random.default_rng(0)

    def persistent_load(self, name: Any) -> Any:
        world = self._world
        if name[0] == "cell":
            return Cell
        if name[0] == "rng":
            self._rng.bit_generator.state = name[1]
            return self._rng
        if name[0] == "name":
            if name[1] not in _names_beside(world.model):
                raise InputError(f"this checkpoint holds a {name[1]}; define that class first")
            return _names_beside(world.model)[name[1]]
        if name[0] == "set":
            store = world.cells if name[1] is None else world.kind_of(name[1])
            assert store is not None
            return AgentSet(store, name[2])
        return _class_named(name[1], world.model) if name[0] == "class" else getattr(world, name[0])


def saved(world: "World", attributes: dict[str, Any], given: dict[str, Any]) -> bytes:
    file, grid, space = io.BytesIO(), world.grid, world.space
    layout = {
        "grid": grid and (grid.width, grid.height, grid.torus, grid.capacity, grid._class),
        "space": space and (space.size, space.torus),
        "kinds": [(kind.cls, kind.has_been_created) for kind in world.kinds],
        "passes": world.passes_in_step,
    }
    _Writer(file, world).dump((_VERSION, layout))
    try:
        _Writer(file, world).dump((attributes, given))
    except (pickle.PicklingError, TypeError, AttributeError):
        for name, value in attributes.items():
            try:
                _Writer(io.BytesIO(), world).dump(value)
            except (pickle.PicklingError, TypeError, AttributeError) as error:
                raise InputError(
                    f"a checkpoint cannot hold the model's `{name}`: {error}"
                ) from None
        raise
    return file.getvalue()


def restored(world: "World", data: bytes) -> tuple[dict[str, Any], dict[str, Any]]:
    """Makes the world's parts, without their contents. Returns the two dicts of saved()."""
    file = io.BytesIO(data)
    version, layout = _Reader(file, world).load()
    if version > _VERSION:
        raise InputError("this checkpoint was made by a later version of Throng")
    if layout["grid"]:
        width, height, torus, capacity, cell = layout["grid"]
        world.set_grid(Grid(width, height, torus=torus, capacity=capacity, cell=cell), True)
    if layout["space"]:
        world.set_space(Space(*layout["space"][0], torus=layout["space"][1]))
    for cls, has_been_created in layout["kinds"]:
        world.kind_of(cls).has_been_created = has_been_created
    world.passes_in_step = layout["passes"]
    attributes, given = _Reader(file, world).load()
    return attributes, given
