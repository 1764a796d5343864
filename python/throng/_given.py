"""Data on their way into a model, in the format of src/io/tables/given_table.hpp."""

import csv
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

import numpy as np

from ._cells import Cells

Role = Literal["data", "level", "index"]
_Pieces = list[bytes | memoryview]


@dataclass(frozen=True)
class Column:
    heading: str
    cells: Cells
    role: Role = "data"


@dataclass(frozen=True)
class Given:
    """One table, array or graph."""

    form: Literal["table", "array", "links"]
    columns: list[Column]
    vertex_names: list[str] = field(default_factory=list)
    key: str = ""
    """Its name in a dict of tables."""


def _listed(items: Iterable[str | int | _Pieces]) -> _Pieces:
    """In pieces, so that large arrays are copied only once."""
    pieces: _Pieces = []
    for item in items:
        own: _Pieces = item if isinstance(item, list) else [str(item).encode(errors="replace")]
        pieces += [sum(map(len, own)).to_bytes(8, "little"), *own]
    return pieces


def _packed_column(column: Column) -> _Pieces:
    numbers, codes = column.cells.numbers, column.cells.codes
    arrays = [numbers, np.empty(0, "<i4") if codes is None else codes.astype("<i4", copy=False)]
    raw: list[_Pieces] = [[np.ascontiguousarray(a).reshape(-1).view(np.uint8).data] for a in arrays]
    width = numbers.shape[1] if numbers.ndim > 1 else 0
    kind = f"{numbers.dtype.kind}{numbers.itemsize}"
    return _listed([column.heading, column.role, kind, width, *raw, *column.cells.words])


def packed(tables: Iterable[Given]) -> bytes:
    def one(table: Given) -> _Pieces:
        head = [table.key, table.form, str(len(table.columns[0].cells.numbers))]
        return _listed([*head, _listed(table.vertex_names), *map(_packed_column, table.columns)])

    return b"".join(_listed(map(one, tables)))


def write_file(table: Given, stem: Path) -> Path:
    """For a model that opens a file by itself, and not through one of Throng's readers."""
    if table.form == "array":
        cells = table.columns[0].cells
        values = (
            cells.numbers
            if cells.codes is None
            else np.where(cells.codes < 0, cells.numbers, np.nan)
        )
        np.save(
            stem.with_suffix(".npy"), values.astype(float) if values.dtype.kind == "f" else values
        )
        return stem.with_suffix(".npy")
    columns = [each for each in table.columns if each.heading and each.cells.numbers.ndim == 1]
    with open(
        stem.with_suffix(".csv"), "w", newline="", encoding="utf-8", errors="replace"
    ) as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(each.heading for each in columns)
        writer.writerows(zip(*(each.cells.texts() for each in columns), strict=True))
    return stem.with_suffix(".csv")
