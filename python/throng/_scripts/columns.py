"""The arrays that a set of agents hands out. Changing one in place changes the agents."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

_WRITERS = (np.copyto, np.put, np.place, np.putmask, np.put_along_axis, np.fill_diagonal)


def _plain(value: Any) -> Any:
    return value.view(np.ndarray) if isinstance(value, Column) else value


class Column(np.ndarray[Any, Any]):
    """A copy of a field, which is written back after each change."""

    _save: Callable[[], None] | None = None
    # For an enum: which items are a given member. Comparing objects would be slow.
    _matches: Callable[[object], NDArray[np.bool_] | None] | None = None

    @staticmethod
    def of(
        values: NDArray[Any],
        save: Callable[[], None],
        matches: Callable[[object], NDArray[np.bool_] | None] | None,
    ) -> "Column":
        column = values.view(Column)
        column._save, column._matches = save, matches
        return column

    def __array_finalize__(self, parent: Any) -> None:
        if isinstance(parent, Column) and np.may_share_memory(_plain(self), _plain(parent)):
            self._save = parent._save

    def _changed(self) -> None:
        if self._save is not None:
            self._save()

    def __setitem__(self, where: Any, value: Any) -> None:
        plain = _plain(self)
        # NumPy would drop the fractions.
        is_float = self.dtype.kind in "iu" and np.asarray(value).dtype.kind == "f"
        if self._save and is_float and np.any(value != np.rint(value)):
            raise TypeError("this column holds ints; round the values, or declare it as a float")
        plain[where] = value
        self._changed()

    def fill(self, value: Any) -> None:
        self[...] = value

    def sort(self, *arguments: Any, **options: Any) -> None:
        _plain(self).sort(*arguments, **options)
        self._changed()

    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any, **options: Any) -> Any:
        if ufunc in (np.equal, np.not_equal) and method == "__call__" and not options:
            other = inputs[1] if inputs[0] is self else inputs[0]
            if self._matches and (found := self._matches(other)) is not None:
                return found if ufunc is np.equal else ~found
        written = inputs[:1] if method == "at" else options.get("out", ())
        options = {name: _plain(value) for name, value in options.items()}
        if "out" in options:
            options["out"] = tuple(map(_plain, options["out"]))
        result = getattr(ufunc, method)(*map(_plain, inputs), **options)
        for each in written:
            if isinstance(each, Column):
                each._changed()
        return written[0] if len(written) == 1 and method != "at" else result

    def __array_function__(self, function: Any, types: Any, arguments: Any, options: Any) -> Any:
        result = super().__array_function__(function, types, arguments, options)
        if function in _WRITERS and arguments and isinstance(arguments[0], Column):
            arguments[0]._changed()
        return result

    def __reduce_ex__(self, protocol: Any) -> Any:
        return _plain(self).__reduce_ex__(protocol)

    def __repr__(self) -> str:
        return repr(_plain(self))

    @property
    def x(self) -> Any:
        """The first component of each vector or cell."""
        return self[..., 0]

    @property
    def y(self) -> Any:
        """The second."""
        return self[..., 1]
