"""Tells what kind of data a Python value is."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ._cells import Cells, cells_of
from ._errors import InputError
from ._given import Column, Given
from ._graphs import graph_of
from ._table import Table


def _is_pandas(value: Any) -> bool:
    return hasattr(value, "reset_index") and hasattr(value, "iloc")


def _index_columns(index: Any, taken: list[str]) -> list[Column]:
    """The levels that have names, and the labels of the rows unless those count from 0."""
    names = [str(name) if name and str(name) not in taken else "" for name in index.names]
    if index.nlevels > 1:
        zeros = np.zeros(len(index), np.int32)
        levels = [
            Column(n, cells_of(index.get_level_values(i)), "level")
            for i, n in enumerate(names)
            if n
        ]
        return [*levels, Column("", Cells(zeros, zeros, ["several levels"]), "index")]
    labels = cells_of(index.to_series())
    if labels.codes is not None or not np.array_equal(labels.numbers, np.arange(len(index))):
        return [Column(names[0], labels, "index")]
    return [Column(names[0], labels, "level")] if names[0] else []


def _named_values(value: Any) -> list[tuple[Any, Any]] | None:
    if isinstance(value, Table | Mapping):
        return [(name, value[name]) for name in value]
    if isinstance(value, np.ndarray):
        return [(name, value[name]) for name in value.dtype.names] if value.dtype.names else None
    if _is_pandas(value):
        return list(value.items()) if value.ndim == 2 else [(value.name, value)]
    if isinstance(value, list | tuple) and value and all(isinstance(r, Mapping) for r in value):
        names = {name: None for record in value for name in record}
        return [(name, [record.get(name) for record in value]) for name in names]
    if not hasattr(value, "__arrow_c_stream__"):
        return None
    try:
        import pyarrow
    except ImportError:
        if hasattr(value, "columns"):
            return [(name, value[name]) for name in value.columns]
        raise InputError("reading an Arrow stream needs pyarrow; pip install it") from None
    table = pyarrow.table(value)
    if (table.schema.pandas_metadata or {}).get("index_columns"):
        # So that an index is one again.
        return _named_values(table.to_pandas())
    return list(zip(table.column_names, table.columns, strict=True))


def table_of(name: str, value: Any) -> Given | None:
    """None if it has no named columns."""
    named = _named_values(value)
    if named is None:
        return None
    if not named:
        raise InputError(f"{name}: a table needs columns")
    if all(isinstance(values, Mapping) for _, values in named):
        import pandas

        return table_of(name, pandas.DataFrame(dict(named)))
    columns = [Column(str(heading), cells_of(values)) for heading, values in named]
    for column in columns:
        if column.cells.numbers.ndim not in (1, 2) or 0 in column.cells.numbers.shape[1:]:
            raise InputError(
                f"{name}: column {column.heading!r} has the shape {column.cells.numbers.shape}; it "
                "needs a number or a vector for each row"
            )
    if len({len(column.cells.numbers) for column in columns}) > 1:
        lengths = ", ".join(f"{each.heading} has {len(each.cells.numbers)}" for each in columns)
        raise InputError(f"{name}: columns need one length, but {lengths}")
    indexes = [values.index for _, values in named if _is_pandas(values)]
    if not all(index.equals(indexes[0]) for index in indexes):
        raise InputError(f"{name}: its Series have different indexes; put them into a DataFrame")
    labels = _index_columns(indexes[0], [each.heading for each in columns]) if indexes else []
    return Given("table", [*labels, *columns])


def array_of(name: str, value: Any) -> Cells:
    """The cells of a raster, or of a list of edges."""
    if isinstance(value, Iterable) and not hasattr(value, "__array__"):
        value = list(value)
        if value and all(isinstance(row, tuple) and len(row) == 3 for row in value):
            # As NetworkX lists edges with their data.
            value = [
                (a, b, c.get("weight", 1) if isinstance(c, Mapping) else c) for a, b, c in value
            ]
        if len({len(row) for row in value if isinstance(row, list | tuple)}) > 1:
            raise InputError(f"{name}: its rows have different lengths")
    cells = cells_of(value)
    if cells.numbers.ndim == 3 and cells.numbers.shape[0] == 1:
        cells = cells.arranged(lambda bands: bands[0])
    if cells.numbers.ndim != 2 or cells.numbers.shape[1] == 0:
        raise InputError(
            f"{name} is no table, graph, list of edges or 2-D array, but a "
            f"{type(value).__name__} of the shape {cells.numbers.shape}"
        )
    return cells


def _is_table(value: Any) -> bool:
    """As opposed to one column of a table."""
    if isinstance(value, Mapping):
        return bool(value) and all(isinstance(key, str) for key in value)
    if isinstance(value, list | tuple):
        return bool(value) and isinstance(value[0], Mapping)
    fields = getattr(getattr(value, "dtype", None), "names", None)
    is_stream = hasattr(value, "__arrow_c_stream__") and not hasattr(value, "dtype")
    return bool(fields) or hasattr(value, "columns") or (is_stream and not hasattr(value, "type"))


def data_of(name: str, value: Any) -> list[Given]:
    """One, or for the agents to load perhaps a table for each population."""
    if name != "load" or not isinstance(value, Mapping):
        given = graph_of(name, value) or table_of(name, value)
        return [given or Given("array", [Column("", array_of(name, value))])]
    tables = value if value and all(map(_is_table, value.values())) else {"": value}
    made = {str(key): table_of(f"{name}[{key!r}]" if key else name, t) for key, t in tables.items()}
    return [replace(table, key=key) for key, table in made.items() if table is not None]
