"""One run of a model."""

import functools
import os
import random
import sys
import tempfile
import webbrowser
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from . import _core
from ._errors import InputError, unknown, warn
from ._given import packed
from ._inputs import DataName, Inputs, check_names, plain_text
from ._numbers import FOREVER, count_of
from ._picture import Picture
from ._program import Program, Source, keyword_of, loaded, models, program, value_of
from ._scripts.declaring import classes, note_class
from ._scripts.script import Script
from ._scripts.sets import AgentSet, Headcount
from ._scripts.stores import ascii_name
from ._shapes import array_of, table_of
from ._table import Table
from ._view import View

if TYPE_CHECKING:
    import pandas

FilePath = str | os.PathLike[str]
_M = TypeVar("_M", bound="Model")
_Edit = Callable[[str, bytes], tuple[list[int], list[str]]]


def _file_name(path: FilePath) -> str:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"{path!r} is no file name")
    return plain_text(path) or ""


def _stepping(step: Callable[..., None]) -> Callable[..., None]:
    """A `step` that, called from outside as in Mesa, also advances the clock."""

    @functools.wraps(step)
    def take_step(self: "Model", *args: object, **kwargs: object) -> None:
        if self._script is None or self._script.is_stepping:
            return step(self, *args, **kwargs)
        if args or kwargs:
            raise InputError("step() takes no arguments; set() the model's parameters before")
        self.run(1)

    return take_step


class Model:
    """A run, as model() and resume() make it. All that it hands out is a copy.

    A subclass is a model in Python. Its annotations are its parameters, and it has setup(), step()
    and report(). Calling it, with parameters and `seed`, `backend`, `threads` or `interpret` as
    keywords, makes a run.
    """

    program: Program
    """What it is a run of."""
    rng: np.random.Generator
    """For the setup() and step() of a model in Python. It follows from the seed."""
    random: random.Random
    """The same as a generator of Python's own."""
    running: bool = True
    """A model in Python finishes by setting it to False."""
    _script: Script | None = None
    _run: _core.Run
    _history: dict[int, dict[str, Any]]

    def __init__(self, /, *args: Any, **keywords: Any):
        if args or type(self) is Model or isinstance(keywords.get("of"), Program):
            if args and not isinstance(args[0], Program):
                raise InputError(f"{type(self).__name__} takes its parameters by their names")
            self._start(*args, **keywords)
        else:
            self._start(program(type(self)), keywords)

    def _start(
        self, of: Program, parameters: dict[str, object], checkpoint: str | None = None
    ) -> None:
        own = vars(self)
        own.update(program=of, _history={})
        if of.definition is not None:
            own["_script"] = script = Script(self, parameters)
            own["_inputs"] = Inputs(of, {})
            own["_run"] = script.start(checkpoint, of.description)
        else:
            self._inputs = Inputs(of, parameters)
            self._run, doubts = self._inputs.start(checkpoint)
            self._warn(doubts)

    def __init_subclass__(cls, **options: Any):
        super().__init_subclass__(**options)
        note_class(cls)
        if "step" in vars(cls):
            type.__setattr__(cls, "step", _stepping(vars(cls)["step"]))

    def __setattr__(self, name: str, value: object) -> None:
        if self._script is not None:
            self._script.assign(name, value)
            if name == "agents":
                return vars(self).update(agents=value)
        super().__setattr__(name, value)

    def setup(self) -> None:
        """A model in Python makes its grid or its space here, and its agents."""

    def step(self) -> None:
        """A model in Python runs the passes of one step here."""
        if self._script is None or not self._script.is_stepping:
            self.run(1)

    def report(self) -> Mapping[str, Any]:
        """A model in Python returns its figures here."""
        return {}

    def explain(self, *, code: bool = False) -> str:
        """For each pass of a model in Python: how it runs, its reach, and the line that decides.

        With `code`, the C++ of each follows. It compiles nothing.
        """
        if self._script is None or self._script.world is None:
            raise InputError("only a model that is written in Python can explain its passes")
        return self._script.world.passes.explain(code)

    def _warn(self, doubts: list[str]) -> None:
        for doubt in dict.fromkeys(doubts):
            warn(self._inputs.in_python_words(doubt))

    def run(self: _M, steps: int | None = None, *, record: bool | int = False) -> _M:
        """Takes so many more steps, or fewer if the model finishes, and returns the model.

        Without `steps` it runs as long as the program does. With `record`, the figures of every
        step, or of every so many, go into history(). Ctrl-C stops it after a whole step.
        """
        if self._script is None:
            self._advance(steps, record)
        else:
            with self._script.whole_steps():
                self._advance(steps, record)
        return self

    def _advance(self, steps: int | None, record: bool | int) -> None:
        if type(steps) is int and 0 <= steps <= FOREVER and record is False:
            return self._run.advance(steps)
        every = count_of("record", record)
        count = None if steps is None else count_of("steps", steps)
        end = self._run.last_step() if count is None else min(self.steps + count, FOREVER)
        while every > 0 and self._record() < end and not self.finished:
            self._run.advance(min(every - self.steps % every, end - self.steps))
        self._run.advance(max(0, end - self.steps))
        if steps is None:
            self._run.finish()

    def _record(self) -> int:
        step = self.steps
        self._history[step] = {"agents": self._run.agents()} | self.figures
        return step

    def set(self, /, **parameters: object) -> None:
        """Changes adjustable parameters from the next step on: all of them, or none."""
        if self._script is not None:
            return self._script.change(parameters)
        check_names(self.program, parameters, also=())
        inputs = Inputs(self.program, parameters)
        try:
            self._run.set(inputs.flags)
        except InputError as error:
            raise InputError(inputs.in_python_words(str(error))) from None

    def _clock(self) -> _core.Run | _core.State:
        """During setup() there is no run yet."""
        return self._script.world.state if self._script and self._script.world else self._run

    @property
    def steps(self) -> int:
        """The steps that it has taken."""
        return self._clock().steps()

    @property
    def finished(self) -> bool:
        """Whether the model has come to its own end."""
        return self._run.finished()

    @property
    def agents(self) -> int:
        """How many there are."""
        if self._script and self._script.world:
            count: int = vars(self).get("agents", Headcount.of(self._script.world.kinds))
            return count
        return self._run.agents()

    @property
    def state_hash(self) -> str:
        """The 16 hex digits that the program prints for the same state."""
        return f"{self._run.state_hash():016x}"

    @property
    def seed(self) -> int:
        """The seed of the run."""
        return self._clock().seed()

    @property
    def backend(self) -> str:
        """Where it runs."""
        return self._run.backend()

    @property
    def threads(self) -> int:
        """The threads that it may use."""
        return self._run.threads()

    @property
    def parameters(self) -> dict[str, Any]:
        """The present values of the model's parameters."""
        if self._script is not None:
            return self._script.parameters()
        values = {keyword_of(flag): value_of(flag) for flag in self._run.flags()}
        for name in [name for name, value in values.items() if value == f"<{name}>"]:
            values[name] = named = DataName(values[name])
            named.run = self._run
        return values

    @property
    def figures(self) -> dict[str, int | float]:
        """What the model reports of its present state. NaN stands for "there is none"."""
        return self._script.report() if self._script else dict(self._run.figures())

    def history(self) -> "pandas.DataFrame":
        """The agents and figures that run(record=True) has kept, with the step as the index."""
        import pandas

        if not self._history:
            raise InputError("no figures have been recorded; call run(steps, record=True)")
        index = pandas.Index(list(self._history), name="step")
        return pandas.DataFrame(list(self._history.values()), index).sort_index()

    def _listed(self, kind: str, name: str | None) -> str:
        names = self._run.names(kind)
        if self._script is not None and name is not None:
            own = vars(self).get(name)
            name = ascii_name(own._store.name if isinstance(own, AgentSet) else name)
        if name is None and len(names) == 1:
            return names[0]
        if name is None or name not in names:
            raise InputError(unknown(kind, name, names))
        return name

    def table(self, population: str | None = None) -> Table:
        """The agents by rising id: all that `--save` writes, or one population of list_state."""
        name = "" if population is None else self._listed("population", population)
        return Table(self._run.table(name), self._run.value_names(name))

    def _edit(self, edit: _Edit, population: str | None, name: str, table: object) -> list[int]:
        names = self._run.names("population")
        if population is None and len(names) != 1:
            raise InputError(
                f"name the population: {', '.join(names)}"
                if names
                else "this model lists no population"
            )
        given = table_of(name, table)
        if given is None:
            raise InputError(f"{name} needs named columns, as in a DataFrame or a dict of arrays")
        try:
            ids, doubts = edit(self._listed("population", population), packed([given]))
        except InputError as error:
            raise InputError(self._inputs.in_python_words(str(error))) from None
        self._warn(doubts)
        return ids

    def set_columns(self, table: object, population: str | None = None) -> None:
        """Writes a table's columns into the agents with its `id`s, and leaves the rest alone.

        Without an `id`, it has a row for each agent, in the order of table().
        """
        self._edit(self._run.set_columns, population, "table", table)

    def add_agents(self, table: object, population: str | None = None) -> NDArray[np.uint32]:
        """Adds an agent for each row, with defaults for missing columns, and returns their ids."""
        return np.array(self._edit(self._run.add, population, "table", table), np.uint32)

    def remove_agents(self, ids: ArrayLike, population: str | None = None) -> None:
        """Removes the agents with these ids, and their links."""
        listed = np.atleast_1d(list(ids) if isinstance(ids, set | frozenset) else ids)
        if listed.dtype == bool:
            raise InputError('ids are numbers, and not a mask; pass table()["id"][mask]')
        self._edit(self._run.remove, population, "ids", {"id": listed})

    def links(self, graph: str | None = None) -> Table:
        """The links of a DynamicGraph in list_state."""
        return Table(self._run.links(self._listed("graph", graph)))

    def field(self, name: str | None = None, dtype: DTypeLike | None = None) -> NDArray[Any]:
        """A field of list_state, indexed [y, x] or [z, y, x]; or one of its arrays or numbers.

        A struct comes as its bytes, along one more axis, unless `dtype` describes it.
        """
        data, kind, shape = self._run.array(self._listed("field", name))
        values = data.view(kind if dtype is None else dtype)
        return values.reshape(shape if values.size == np.prod(shape) else (*shape, -1))

    def set_field(self, name: str, cells: ArrayLike) -> None:
        """Replaces a field of numbers by an array of its size, indexed [y, x] or [z, y, x]."""
        shape = tuple(self._run.array(self._listed("field", name))[2])
        if len(shape) == 3:
            if np.shape(cells) != shape:
                raise InputError(f"{name} has the shape {shape}, and not {np.shape(cells)}")
            cells = np.reshape(cells, (-1, shape[2]))
        given = array_of(name, cells)
        if words := [word for word in given.words if word]:
            raise InputError(
                f"{name}: a raster is a 2-D array of numbers, and this has {words[0]!r}"
            )
        values = (
            given.numbers
            if given.codes is None
            else np.where(given.codes < 0, given.numbers, np.nan)
        )
        try:
            self._run.set_field(self._listed("field", name), np.ascontiguousarray(values, float))
        except InputError as error:
            raise InputError(str(error).replace(f"<{name}>", name)) from None
        if self._script and self._script.world and self._script.world.cells:
            self._script.world.cells.note_changes()

    def picture(self, size: int = 640) -> Picture:
        """What the live view shows, with `size` pixels along the longer side."""
        png, pixels, height, width = self._run.picture(count_of("size", size, 16, 4096))
        return Picture(png, pixels.reshape(height, width, 3))

    def save(self, path: FilePath) -> None:
        """Writes the present state as `--save` does, in the format of the extension."""
        self._warn(self._run.save(_file_name(path))[1])

    def checkpoint(self, path: FilePath) -> None:
        """Writes a .h5 file for resume(), or for the program's `--resume`."""
        if self._script is not None:
            self._run.keep(self._script.saved())
        self._run.checkpoint(_file_name(path))

    def view(
        self,
        *,
        port: int = 0,
        paused: bool = False,
        block: bool | None = None,
        browser: bool = True,
    ) -> View:
        """Runs the model under the live view, and opens that in a browser if there is one.

        In a script it returns after the page's Stop button, and in a notebook or at the prompt
        at once. `block` decides otherwise.
        """
        if self._script is not None:
            self._script.check_is_whole()
            self._run.set(self._script.slider_values())
        view = View(self._run, count_of("port", port, 0, 65535), bool(paused), self)
        print(f"{self.program.name}: view it at {view.url}", file=sys.stderr)
        # Without a display, a browser for the terminal would take it over.
        if browser and {"DISPLAY", "WAYLAND_DISPLAY", "BROWSER"} & os.environ.keys():
            webbrowser.open(view.url)
        interactive = hasattr(sys, "ps1") or "ipykernel" in sys.modules
        if not interactive if block is None else block:
            view.wait()
        return view

    def __reduce__(self) -> tuple[Callable[..., "Model"], tuple[object, ...]]:
        with tempfile.TemporaryDirectory(prefix="throng-") as folder:
            self.checkpoint(f"{folder}/state.h5")
            with open(f"{folder}/state.h5", "rb") as file:
                options = {"interpret": self._script.interprets} if self._script else {}
                return _unpickled, (self.program, file.read(), self._history, options)

    def __repr__(self) -> str:
        count = self._run.agents() if "_run" in vars(self) else 0
        return f"<throng.Model {self.program.name}: {count:,} agents at step {self.steps:,}>"


def started(of: Program, parameters: dict[str, object], checkpoint: str | None = None) -> Model:
    """A run of any program. That of a model in Python has the model's class."""
    if of.definition is None:
        return Model(of, parameters, checkpoint)
    if checkpoint is None:
        return of.definition(**parameters)
    run = object.__new__(of.definition)
    run._start(of, parameters, checkpoint)
    return run


def _unpickled(
    of: Program,
    state: bytes,
    history: dict[int, dict[str, Any]],
    options: dict[str, object] | None = None,
) -> Model:
    with tempfile.TemporaryDirectory(prefix="throng-") as folder:
        with open(f"{folder}/state.h5", "wb") as file:
            file.write(state)
        run = started(of, options or {}, f"{folder}/state.h5")
    run._history.update(history)
    return run


def backends() -> list[str]:
    """The back ends that this installation can use, the fastest first."""
    return _core.backends()


def model(source: Source, /, **parameters: object) -> Model:
    """Sets up a run of the model with this name, in this C++ file, or in this C++ text.

    The keywords are the model's flags, with `_` for `-`, and `seed`, `backend`, `threads`,
    `load`, `load_type`, `columns` and `origin`. In place of a file's name they take a
    table, a 2-D array, a list of edges or a graph. `load` also takes a dict with a table for
    each population.
    """
    return started(program(source), parameters)


def resume(path: FilePath, source: Source | None = None, /, **parameters: object) -> Model:
    """Goes on from a checkpoint, with its parameters. A model of your own needs its `source`."""
    file = _file_name(path)
    name = _core.checkpoint_model(file)
    if source is not None:
        return started(program(source), parameters, file)
    own = [each for each in reversed(loaded.values()) if each.name == name]
    defined = [cls for cls in classes.values() if issubclass(cls, Model) and cls.__name__ == name]
    own += [program(cls) for cls in defined[-1:]]
    candidates = own + ([program(name)] if name in models() else [])
    if not candidates:
        raise InputError(f"{file} is of the model {name!r}; give its source: resume(path, source)")
    failures = []
    for candidate in candidates:
        try:
            return started(candidate, parameters, file)
        except InputError as error:
            failures.append(error)
    raise failures[0]
