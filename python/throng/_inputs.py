"""Turns Python's values into the texts of flags, and the data that stand in for files."""

import numbers
import os
import re
import shutil
import tempfile
import weakref
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from . import _cache, _core
from ._errors import Error, InputError, ParameterError, unknown
from ._given import Given, packed, write_file
from ._program import Program
from ._shapes import data_of

# What every model takes, unless it has a flag of that name itself.
OPTIONS = ("seed", "backend", "threads", "load", "load_type", "columns", "origin")


def check_names(program: Program, names: Iterable[str], also: Iterable[str] = OPTIONS) -> None:
    known = [*program.parameters, *also]
    for name in names:
        if name.replace("-", "_") in known:
            continue
        if name == "steps":
            raise ParameterError("`steps` is no parameter; call run(steps) on the model")
        raise ParameterError(f"{program.name}: {unknown('parameter', name, known)}")


def plain_text(value: object) -> str | None:
    """The text of a number, a word, a path or a list of those; None for anything else."""
    if isinstance(value, np.ndarray) and value.ndim <= 1 and value.dtype.names is None:
        value = value.tolist()
    if isinstance(value, bool | np.bool_):
        return "true" if value else "false"
    if isinstance(value, numbers.Integral):
        return str(int(value))
    if isinstance(value, numbers.Real):
        # So that 1e6 can count agents.
        return f"{float(value):.0f}" if float(value).is_integer() else repr(float(value))
    if isinstance(value, str | os.PathLike):
        text = os.fsdecode(value)
        if "\0" in text or not text.isascii() and re.search("[\ud800-\udfff]", text):
            raise InputError(f"{text!r} is not text that a flag or a file name can hold")
        return text
    if isinstance(value, list | tuple) and all(map(np.isscalar, value)):
        return ",".join(plain_text(each) or "" for each in value)
    return None


@dataclass(frozen=True)
class Data:
    """What a keyword has in place of a file. A sweep makes it once for all its runs."""

    tables: list[Given]
    packed: bytes


class DataName(str):
    """What a run has as the value of a parameter with data. It passes them on to another run."""

    run: _core.Run

    def __reduce__(self) -> tuple[type[str], tuple[str]]:
        return str, (str(self),)


def converted(name: str, value: object) -> object:
    """The text of a keyword's value, or else its Data."""
    if (
        value is None
        or isinstance(value, Data)
        or (name == "columns" and isinstance(value, Mapping))
    ):
        return value
    if isinstance(value, DataName) and (held := value.run.given(value)):
        return Data([], held)
    if (text := plain_text(value)) is not None:
        return text
    try:
        tables = data_of(name, value)
    except (TypeError, OverflowError, ValueError) as error:
        if isinstance(error, InputError):
            raise
        raise InputError(f"{name} cannot be a {type(value).__name__}: {error}") from None
    return Data(tables, packed(tables))


class Inputs:
    """The texts of a run's flags and options, and the data behind them."""

    def __init__(self, program: Program, given: Mapping[str, object]):
        check_names(program, given)
        self.flags: dict[str, str] = {}
        self.options: dict[str, str] = {}
        self._program = program
        self._columns: list[str] = []
        self._data: dict[str, Data] = {}
        self._files: dict[str, str] = {}
        for keyword, value in given.items():
            name = keyword.replace("-", "_")
            made = converted(name, value)
            if isinstance(made, Mapping):
                renames = [f"{old}={new or ''}" for old, new in made.items()]
                if name not in program.parameters:
                    self._columns = renames
                    continue
                made = ",".join(renames)
            if isinstance(made, Data):
                self._check_takes_data(name, value)
                self._data[name] = made
            if made is not None:
                self._texts_for(name)[name] = f"<{name}>" if name in self._data else str(made)

    def _texts_for(self, name: str) -> dict[str, str]:
        return self.flags if name in self._program.parameters else self.options

    def _check_takes_data(self, name: str, value: object) -> None:
        own = self._program.parameters.get(name)
        if not (own.accepts.startswith("TEXT") if own else name == "load"):
            raise InputError(f"{name} takes one value, and not a {type(value).__name__} of data")

    def start(self, checkpoint: str | None) -> tuple[_core.Run, list[str]]:
        """The run, and what its readers have warned of."""
        while True:
            options = self.options | ({"resume": checkpoint} if checkpoint else {})
            unread = {f"<{name}>": data.packed for name, data in self._data.items()}
            try:
                started = _core.start(
                    self._program.plugin, self.flags, options, self._columns, unread
                )
            except Error as error:
                # A bad flag has nothing to do with files.
                if not str(error).startswith("--") and self._write_files(unread):
                    continue
                raise type(error)(self.in_python_words(str(error))) from None
            if not self._write_files(unread):
                self._data = {}
                return started

    def _write_files(self, unread: Iterable[str]) -> bool:
        """A model that has not asked for its data may open the file by itself."""
        names = [
            name
            for name, data in self._data.items()
            if f"<{name}>" in unread and len(data.tables) == 1
        ]
        for name in names:
            folder = Path(tempfile.mkdtemp(prefix="throng-"))
            weakref.finalize(self, shutil.rmtree, folder, ignore_errors=True)
            path = write_file(self._data.pop(name).tables[0], folder / name)
            if name != "load":
                # A resumed run reads it again, perhaps in another process.
                path = _cache.store("inputs", path.read_bytes(), path.suffix)
            self._texts_for(name)[name] = str(path)
            self._files[str(path)] = name
        return bool(names)

    def in_python_words(self, message: str) -> str:
        """With keywords for flags and for data."""
        message = message.replace("--columns OLD=NEW", "columns={OLD: NEW}")
        message = message.replace("--columns OLD=", "columns={OLD: None}")
        message = message.replace(
            "the file's name comes first, as in fx=vx", "its own name is the key"
        )
        for path, name in self._files.items():
            message = message.replace(path, name)
        for name in [*self._program.parameters, *OPTIONS, "table", "ids"]:
            message = re.sub(rf"--{re.escape(name.replace('_', '-'))}(?![\w-])", name, message)
            message = message.replace(f"<{name}>", name)
        return message.replace("load load:", "load:")
