"""The run of a model whose class is written in Python."""

import contextlib
import copy
import math
import numbers
import random
import signal
import threading
import weakref
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from .. import _core
from .._errors import Error, InputError, warn
from .._inputs import plain_text
from . import parameters, saving
from .places import Grid, Space
from .sets import AgentSet
from .world import World


class _Hooks:
    """What the library calls. It would keep a script that it held from ever being freed."""

    def __init__(self, script: "Script"):
        self._script = weakref.ref(script)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._script(), name)


class Script:
    """It calls the model's `setup`, `step` and `report` for the library."""

    def __init__(self, model: Any, given: Mapping[str, Any]):
        self._model, self._class = weakref.ref(model), type(model)
        self.interprets = bool(given.get("interpret", False))
        self._options = {
            name: plain_text(given[name]) or repr(given[name])
            for name in parameters.OPTIONS
            if name != "interpret" and given.get(name) is not None
        }
        self._asked = parameters.checked(
            self._class, {n: v for n, v in given.items() if n not in parameters.OPTIONS}
        )
        # What a restart begins with.
        self._given = copy.deepcopy(parameters.defaults_of(self._class)) | self._asked
        self._first: dict[str, Any] | None = None
        self.floats = {
            n for n, (hint, _) in parameters.declared(self._class).items() if hint is float
        }
        self.world: World | None = None
        self.is_stepping = self.is_interrupted = False
        self._run: _core.Run | None = None
        self._failure: str | None = None

    def _sliders(self) -> list[tuple[str, float, float, float]]:
        defaults, sliders = parameters.defaults_of(self._class), []
        for name in [name for name in defaults if name in self.floats and name.isascii()]:
            if defaults[name] and math.isfinite(defaults[name]):
                value = self._given[name] if _is_finite(self._given[name]) else defaults[name]
                ends = 0, 2 * value, 2 * defaults[name]
                sliders.append((name, value, min(ends), max(ends)))
        return sliders

    def start(self, checkpoint: str | None, description: str) -> _core.Run:
        options = self._options | ({"resume": checkpoint} if checkpoint else {})
        try:
            run = _core.start_script(
                self._class.__name__, description, self._sliders(), _Hooks(self), options
            )
        except InputError as error:
            if not str(error).startswith("--"):
                raise
            raise InputError(str(error)[2:]) from None
        assert self.world is not None
        self._run = self.world.run = run
        return run

    def set_up(self, state: _core.State, kept: bytes | None) -> None:
        model: Any = self._model()
        if self._first is None:
            self._first = dict(vars(model))
        own = {name: value for name, value in vars(model).items() if name in parameters.RESERVED}
        vars(model).clear()
        vars(model).update(self._first | own)
        self.world = world = World(state, model, self.interprets)
        world.run, self._failure = self._run, None
        if kept is not None:
            attributes, self._given = saving.restored(world, kept)
            vars(model).update(attributes)
            return self.change(self._asked)
        seed = state.seed()
        vars(model).update(rng=np.random.default_rng(seed), random=random.Random(seed))
        for name, value in self._given.items():
            setattr(model, name, value)
        model.setup()
        self._warn_of_overlap(model, world)
        world.check_values()

    @staticmethod
    def _warn_of_overlap(model: Any, world: World) -> None:
        first: dict[object, str] = {}
        for name, value in vars(model).items():
            if isinstance(value, AgentSet) and any(value is each for each in world.created):
                if value._ids is None:
                    first[value._store] = name
                elif value._store in first:
                    warn(
                        f"self.{first[value._store]} has every {value._store.name}, and so also "
                        f"those of self.{name}. For two groups, use two classes or select()"
                    )

    def assign(self, name: str, value: object) -> None:
        """For the model's `__setattr__`."""
        if name in parameters.RESERVED:
            raise InputError(f"`{name}` is a name of Throng's own; give the attribute another")
        if isinstance(value, Grid) and self.world:
            self.world.set_grid(value)
        elif isinstance(value, Space) and self.world:
            self.world.set_space(value)

    def check_is_whole(self) -> None:
        if self._failure is not None:
            raise Error(f"this run cannot go on, since a step has failed: {self._failure}")
        if self.is_stepping:
            raise InputError("this cannot be done in the middle of a step")

    def step(self) -> None:
        model: Any = self._model()
        assert self.world is not None
        self.check_is_whole()
        self.world.passes_in_step, self.is_stepping = 0, True
        try:
            self.world.spoilt_by = None
            model.step()
            if self.world.spoilt_by:
                raise Error(
                    f"step() has caught the {self.world.spoilt_by} of a pass, which is half done"
                )
            self.world.check_values()
        except BaseException as error:
            self._failure = f"{type(error).__name__}: {error}"
            raise
        finally:
            self.is_stepping = False

    def finished(self) -> bool:
        return self.is_interrupted or not getattr(self._model(), "running", True)

    def report(self) -> dict[str, Any]:
        model: Any = self._model()
        given = model.report()
        if not isinstance(given, Mapping):
            raise InputError(f"report() returns a dict of figures, and not {given!r}")
        return {n: v.item() if isinstance(v, np.generic) else v for n, v in given.items()}

    def figures(self) -> list[tuple[str, float]]:
        """Those that the live view can plot."""
        return [(str(n), float(v)) for n, v in self.report().items() if isinstance(v, int | float)]

    def agents_edited(self) -> None:
        assert self.world is not None
        self.world.check_edit()

    def adjust(self, name: str, value: float) -> None:
        # A resumed run goes through its earlier changes, which its attributes have already.
        if self._run is not None:
            self.change({name: value})

    def change(self, given: dict[str, Any]) -> None:
        values = parameters.checked(self._class, given)
        self._given |= values
        for name, value in values.items():
            setattr(self._model(), name, value)

    def parameters(self) -> dict[str, Any]:
        own = vars(self._model())
        return {name: own[name] for name in parameters.declared(self._class) if name in own}

    def slider_values(self) -> dict[str, str]:
        now = self.parameters()
        return {n: repr(float(now[n])) for n, *_ in self._sliders() if _is_finite(now[n])}

    def saved(self) -> bytes:
        assert self.world is not None
        self.check_is_whole()
        own = {n: v for n, v in vars(self._model()).items() if n not in parameters.RESERVED}
        return saving.saved(self.world, own, self._given)

    @contextlib.contextmanager
    def whole_steps(self) -> Iterator[None]:
        """Puts the first Ctrl-C off until the step has ended."""
        self.check_is_whole()
        is_main = threading.current_thread() is threading.main_thread()
        if (
            self.interprets
            or not is_main
            or signal.getsignal(signal.SIGINT) is not signal.default_int_handler
        ):
            yield
            return

        def interrupt(number: int, frame: Any) -> None:
            if self.is_interrupted:
                raise KeyboardInterrupt
            self.is_interrupted = True

        signal.signal(signal.SIGINT, interrupt)
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, signal.default_int_handler)
            was_interrupted, self.is_interrupted = self.is_interrupted, False
        if was_interrupted:
            raise KeyboardInterrupt


def _is_finite(value: object) -> bool:
    return isinstance(value, numbers.Real) and math.isfinite(value)
