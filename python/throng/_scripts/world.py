"""The agents, the cells and the space of one run."""

import weakref
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from .. import _core
from .._errors import CompileError, Error, InputError, unknown
from .agents import Actor
from .declaring import lookup
from .places import Grid, Space
from .sets import AgentSet
from .stores import CellStore, Kind, Store
from .values import stored

if TYPE_CHECKING:
    from .passes import Passes

# A pass takes one random stream for its order, one for its draws, and one more.
STREAMS_OF_PASS = 3


def function_of(store: Store, method: Callable[..., object] | str) -> Any:
    """What do() was given, as a function that takes an agent."""
    if isinstance(method, str):
        if not callable(found := lookup(store.cls, method)):
            known = [name for name in dir(store.cls) if not hasattr(store.cls.__mro__[-3], name)]
            raise InputError(f"{store.name}: {unknown('method', method, known)}")
        return found
    if not callable(method):
        raise InputError(f"a pass takes a method, such as {store.name}.step, and not {method!r}")
    return method


class World:
    """All of a run that the library holds. A restart makes a new one."""

    def __init__(self, state: _core.State, model: Any, interprets: bool):
        self.state, self.interprets, self._model = state, interprets, weakref.ref(model)
        # It keeps the state alive for sets that outlast the model.
        self.run: _core.Run | None = None
        self.grid: Grid | None = None
        self.space: Space | None = None
        self.cells: CellStore | None = None
        self.kinds: list[Kind] = []
        """In the order of their names."""
        self.layout = 0
        """It rises when any of those four changes."""
        self.created: list[AgentSet] = []
        self.passes_run = self.passes_in_step = 0
        self.spoilt_by: str | None = None
        """The exception of a pass in this step, which has then done some of its turns."""
        self._passes: Passes | None = None
        self._is_in_pass = False

    @property
    def model(self) -> Any:
        if (model := self._model()) is None:
            raise Error("the model of these agents is gone; keep it in a variable")
        return model

    @property
    def passes(self) -> "Passes":
        if self._passes is None:
            from .passes import Passes

            self._passes = Passes(self)
        return self._passes

    def set_grid(self, grid: Grid, is_resuming: bool = False) -> None:
        if grid is self.grid:
            return
        if self.grid is not None or grid._world is not None:
            raise InputError("a model has one grid, which it makes in setup()")
        self.state.set_grid(grid.width, grid.height, grid.torus, grid.capacity or 0)
        self.grid, grid._world = grid, self
        self.cells = CellStore(self, grid._class, grid.width * grid.height)
        for field in () if is_resuming else self.cells.columns:
            self.cells.write(field, self.cells.default_of(field, len(self.cells)))
        self.layout += 1

    def set_space(self, space: Space) -> None:
        if space is self.space:
            return
        if self.space is not None or any("pos" in k.fields and not k.place for k in self.kinds):
            raise InputError("a model has one space, which it makes before the agents in it")
        self.state.set_space(space.size, space.torus)
        self.space = space
        self.layout += 1

    def kind_of(self, cls: type) -> Kind:
        """It is made if it is new."""
        for kind in self.kinds:
            if kind.cls is cls:
                return kind
            if kind.name == cls.__name__:
                raise InputError(
                    f"this model has another class with the name {kind.name}. If you have defined "
                    "it anew, make a new model"
                )
        kind = Kind(self, cls)
        self.kinds = sorted([*self.kinds, kind], key=lambda each: each.name)
        self.layout += 1
        return kind

    def kinds_of(self, classes: type | tuple[type, ...]) -> list[Kind]:
        return [kind for kind in self.kinds if issubclass(kind.cls, classes)]

    def kinds_in(self, sort: str) -> list[Kind]:
        """Those whose place is a "cell" or a "vector"."""
        return [kind for kind in self.kinds if kind.place and kind.place.sort == sort]

    def check_values(self) -> None:
        """After `setup` and each `step`."""
        self.created.clear()
        for kind in self.kinds:
            for name in sorted(kind.unset):
                raise InputError(
                    f"{kind.name}.{name} has no value; give it a default, or pass {name}= to "
                    "create_agents()"
                )

    def check_edit(self) -> None:
        """After agents were changed through the Model's tables, which know nothing of places."""
        for kind in self.kinds:
            kind.note_changes()
            for field in kind.columns:
                if field is kind.place or field.sort == "cell":
                    kind.write(field, stored(kind, field, kind.read(field), (len(kind),)))
        if self.grid:
            self.grid._check_room(np.empty((0, 2), np.int64))

    def run_pass(
        self,
        agents: AgentSet,
        method: Callable[..., object] | str,
        is_shuffled: bool,
        args: tuple[object, ...],
        kwargs: dict[str, object],
    ) -> None:
        if self._is_in_pass or any(isinstance(each, Actor) for each in args):
            raise InputError("a rule cannot start a pass; write a `for` loop over the agents")
        function, stream = function_of(agents._store, method), STREAMS_OF_PASS * self.passes_in_step
        self.passes_in_step += 1
        self.passes_run += 1
        self._is_in_pass = True
        try:
            self.passes.run(agents, function, is_shuffled, args, kwargs, stream)
        except CompileError as error:
            # The translator's frames would tell the user nothing.
            raise error if self.interprets else error.with_traceback(None) from None
        except Exception as error:
            self.spoilt_by = error.__class__.__name__
            raise
        finally:
            self._is_in_pass = False
        if isinstance(agents._store, Kind):
            agents._store.unset.clear()
