"""Columns of numbers that have left a model."""

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ._errors import unknown

if TYPE_CHECKING:
    import pandas
    import pyarrow

_NO_ID = 2**32 - 1


class Table:
    """A copy of some agents or links. `table["x"]` is a NumPy array, which outlives the model."""

    # For a table that an earlier release has pickled.
    _enums: Mapping[str, list[tuple[str, int]]] = {}

    def __init__(
        self,
        columns: dict[str, NDArray[Any]],
        enums: Mapping[str, list[tuple[str, int]]] | None = None,
    ):
        self._columns = columns
        self._enums = dict(enums or {})

    @property
    def columns(self) -> list[str]:
        """The names of the columns."""
        return list(self._columns)

    def keys(self) -> list[str]:
        """The same, which lets `dict(table)` work."""
        return self.columns

    def __len__(self) -> int:
        return len(next(iter(self._columns.values()), ()))

    def __iter__(self) -> Iterator[str]:
        return iter(self._columns)

    def __getitem__(self, name: str) -> NDArray[Any]:
        if name not in self._columns:
            raise KeyError(unknown("column", name, self._columns))
        return self._columns[name]

    def __repr__(self) -> str:
        return f"<throng.Table of {len(self):,} rows: {', '.join(self._columns)}>"

    def to_numpy(self) -> dict[str, NDArray[Any]]:
        """An array for each column. They share this table's memory."""
        return dict(self._columns)

    def _categories(self, name: str) -> tuple[NDArray[Any], list[str]] | None:
        """The codes and the names of an enum's column. A value without a name keeps its number."""
        values = self._columns[name]
        if name not in self._enums or values.dtype.kind not in "iu":
            return None
        names = {int(n): str(n) for n in np.unique(values)} | {n: w for w, n in self._enums[name]}
        ordered = sorted(names)
        codes = np.searchsorted(np.array(ordered, values.dtype), values).astype(np.int32)
        return codes, [names[number] for number in ordered]

    def _holds_ids(self, name: str) -> bool:
        return name != "id" and self._columns[name].dtype == np.uint32

    def to_pandas(self, *, labels: bool = False) -> "pandas.DataFrame":
        """A DataFrame that shares this table's memory.

        With `labels`, enums are Categoricals of their names, and `no_id` is NA.
        """
        import pandas

        columns: dict[str, Any] = dict(self._columns)
        for name, values in self._columns.items() if labels else ():
            if named := self._categories(name):
                columns[name] = pandas.Categorical.from_codes(named[0], pandas.Index(named[1]))
            elif self._holds_ids(name):
                columns[name] = pandas.arrays.IntegerArray(values, values == _NO_ID)
        return pandas.DataFrame(columns, copy=False)

    def to_arrow(self, *, labels: bool = False) -> "pyarrow.Table":
        """An Arrow table that shares this table's memory. It needs pyarrow.

        With `labels`, enums are dictionaries of their names, and `no_id` is null.
        """
        import pyarrow

        columns: dict[str, Any] = dict(self._columns)
        for name, values in self._columns.items() if labels else ():
            if named := self._categories(name):
                columns[name] = pyarrow.DictionaryArray.from_arrays(*named)
            elif self._holds_ids(name):
                columns[name] = pyarrow.array(values, mask=values == _NO_ID)
        return pyarrow.table(columns)

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        return self.to_arrow().__arrow_c_stream__(requested_schema)
