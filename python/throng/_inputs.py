"""Turns Python's values into the texts of flags.

Tables, rasters and graphs go through files, so they get the same readers and checks as a
program's own.
"""

import numbers
import os
import re
import shutil
import tempfile
import weakref
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _cache, _core
from ._errors import InputError, ParameterError, unknown
from ._program import Program
from ._table import Table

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


def raster_of(name: str, value: object) -> NDArray[Any]:
    """Masked cells have no data."""
    cells = np.asanyarray(value)
    if cells.ndim == 3 and cells.shape[0] == 1:
        cells = cells[0]
    if cells.ndim != 2 or cells.dtype.kind not in "biuf":
        raise InputError(
            f"{name}: a raster is a 2-D array of numbers, and this has the shape {cells.shape} "
            f"and the type {cells.dtype}"
        )
    if np.ma.isMaskedArray(cells) or cells.dtype.kind == "f":
        return np.ma.filled(cells.astype(np.float64), np.nan)
    return cells


def _columns_of(value: Any) -> list[tuple[str, Any]] | None:
    if isinstance(value, Table | Mapping):
        return [(str(name), value[name]) for name in value]
    if isinstance(value, np.ndarray):
        return [(name, value[name]) for name in value.dtype.names] if value.dtype.names else None
    if hasattr(value, "reset_index") and hasattr(value, "columns"):
        levels = [name for name in value.index.names if name and name not in value.columns]
        frame = value.reset_index(levels) if levels else value
        return [(str(name), column) for name, column in frame.items()]
    if hasattr(value, "__arrow_c_stream__") and hasattr(value, "schema"):
        return [(name, value[name]) for name in getattr(value, "column_names", value.columns)]
    return None


def _numbers_of(name: str, column: Any) -> NDArray[Any]:
    """What is no number becomes NaN, which a model refuses if it reads the column."""
    values = np.asarray(column)
    if values.ndim != 1:
        raise InputError(f"column {name!r} has the shape {values.shape}; it must have one axis")
    if np.ma.isMaskedArray(column) and np.ma.is_masked(column):
        return np.where(column.mask, np.nan, _numbers_of(name, values))
    if values.dtype.kind in "bi":
        return np.ascontiguousarray(values, np.int64)
    if values.dtype.kind == "u":
        return np.ascontiguousarray(values, np.uint64)
    if values.dtype.kind == "f":
        return np.ascontiguousarray(values, np.float32 if values.itemsize <= 4 else np.float64)
    # NumPy has turned the numbers of a list with text in it into text too.
    given = column if isinstance(column, list | tuple) else values
    return np.array([v if isinstance(v, numbers.Real) else np.nan for v in given], np.float64)


def _edges_of(graph: Any) -> list[tuple[str, Any]]:
    """Nodes keep their numbers if all have one, and are else numbered in the graph's order."""
    numbered = all(isinstance(node, numbers.Integral) and int(node) >= 0 for node in graph)
    ids = {node: int(node) if numbered else place for place, node in enumerate(graph)}
    # A link to itself lists a node that has no other.
    pairs = [*graph.edges(), *((node, node) for node, degree in graph.degree() if degree == 0)]
    ends = np.array([(ids[a], ids[b]) for a, b in pairs], np.int64).reshape(-1, 2)
    return [("source", ends[:, 0]), ("target", ends[:, 1])]


def _write(name: str, value: Any, folder: Path) -> Path:
    is_graph = hasattr(value, "edges") and hasattr(value, "degree")
    columns = _edges_of(value) if is_graph else _columns_of(value)
    if columns is None:
        np.save(folder / f"{name}.npy", raster_of(name, value))
        return folder / f"{name}.npy"
    arrays = [(heading, _numbers_of(heading, column)) for heading, column in columns]
    if not arrays or any(re.search(r"[\0\r\n]", heading) for heading, _ in arrays):
        raise InputError(f"{name}: a table needs columns, each with a name of one line")
    if len({len(array) for _, array in arrays}) > 1 or len(dict(arrays)) < len(arrays):
        shapes = ", ".join(f"{heading} has {len(array)}" for heading, array in arrays)
        raise InputError(f"{name}: columns need different names and one length, but {shapes}")
    _core.write_table(str(folder / f"{name}.csv"), arrays)
    return folder / f"{name}.csv"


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


class _Written(str):
    """The path of a file made from a Python value, which a sweep hands on to its runs."""


class Inputs:
    """The texts of a run's flags and options, and the files behind them."""

    def __init__(self, program: Program, given: Mapping[str, object]):
        check_names(program, given)
        self.flags: dict[str, str] = {}
        self.options: dict[str, str] = {}
        self._names = [*program.parameters, *OPTIONS]
        self._shown: dict[str, str] = {}
        self._folder: Path | None = None
        for keyword, value in given.items():
            name = keyword.replace("-", "_")
            if value is not None:
                texts = self.flags if name in program.parameters else self.options
                texts[name] = self._text_of(name, value)

    def _text_of(self, name: str, value: object) -> str:
        if name == "columns" and isinstance(value, Mapping):
            return ",".join(f"{old}={new or ''}" for old, new in value.items())
        if isinstance(value, _Written):
            self._shown[value] = name
        text = plain_text(value)
        if text is not None:
            return text
        if self._folder is None:
            self._folder = Path(tempfile.mkdtemp(prefix="throng-"))
            weakref.finalize(self, shutil.rmtree, self._folder, ignore_errors=True)
        try:
            path = _write(name, value, self._folder)
        except (TypeError, OverflowError, ValueError) as error:
            if isinstance(error, InputError):
                raise
            raise InputError(f"{name} cannot be a {type(value).__name__}: {error}") from None
        if name != "load":
            # A resumed run reads it again, perhaps in another process.
            path = _cache.store("inputs", path.read_bytes(), path.suffix)
        self._shown[str(path)] = name
        return _Written(path)

    def explained(self, error: InputError) -> InputError:
        if re.search(r"load\.npy: the extension gives the format", str(error)):
            return InputError(
                "load: this model starts from a table, and an array has no names for its columns; "
                "pass a DataFrame, or a dict of arrays"
            )
        return InputError(self.in_python_words(str(error)))

    def in_python_words(self, message: str) -> str:
        """With keywords for flags, and rows for the lines of a file."""
        message = message.replace("--columns OLD=NEW", "columns={OLD: NEW}")
        message = message.replace("--columns OLD=", "columns={OLD: None}")
        for path, name in self._shown.items():
            line = re.compile(re.escape(path) + r", line (\d+)")
            while place := line.search(message):
                row = int(place[1]) - 2
                message = message.replace(place[0], f"{name}, row {row}" if row >= 0 else name, 1)
            message = message.replace(path, name)
            if path.endswith(".csv"):
                message = message.replace("has nan;", "has NaN, nothing or text;")
        for name in self._names:
            message = re.sub(rf"--{re.escape(name.replace('_', '-'))}(?![\w-])", name, message)
        return message
