"""Columns of numbers that have left a model."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from numpy.typing import NDArray

from ._errors import unknown

if TYPE_CHECKING:
    import pandas
    import pyarrow


class Table:
    """A copy of some agents or links. `table["x"]` is a NumPy array, which outlives the model."""

    def __init__(self, columns: dict[str, NDArray[Any]]):
        self._columns = columns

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

    def to_pandas(self) -> "pandas.DataFrame":
        """A DataFrame that shares this table's memory."""
        import pandas

        return pandas.DataFrame(self._columns, copy=False)

    def to_arrow(self) -> "pyarrow.Table":
        """An Arrow table that shares this table's memory. It needs pyarrow."""
        import pyarrow

        return pyarrow.table(self._columns)

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        return self.to_arrow().__arrow_c_stream__(requested_schema)
