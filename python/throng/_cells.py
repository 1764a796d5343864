"""The cells of one column, from whatever holds them, with no digit lost."""

import enum
import numbers
import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

_VECTOR_TEXT = re.compile(r"\s*[(\[].*[)\]]\s*", re.S)
_NUMPY_CALL = re.compile(r"np\.\w+\((.*?)\)")


@dataclass(frozen=True)
class Cells:
    """Numbers along one axis, or along two if each row has a vector.

    Where a cell's code is not -1, it has the word at that place instead. The empty word is a
    missing value. Only the library's reader knows what a word means, or whether it is of any use.
    """

    numbers: NDArray[Any]
    codes: NDArray[np.int32] | None = None
    words: list[str] = field(default_factory=list)

    def without(self, missing: Any) -> "Cells":
        """The same, with no value where `missing` is true."""
        if not np.any(missing):
            return self
        codes = np.where(missing, len(self.words), -1 if self.codes is None else self.codes)
        return Cells(self.numbers, codes.astype(np.int32), [*self.words, ""])

    def arranged(self, arrange: Any) -> "Cells":
        """With a function of arrays applied to the numbers and the codes alike."""
        codes = None if self.codes is None else arrange(self.codes)
        return replace(self, numbers=arrange(self.numbers), codes=codes)

    def texts(self) -> NDArray[Any]:
        values = self.numbers.astype(np.uint8) if self.numbers.dtype == bool else self.numbers
        texts = values.astype(str).astype(object)
        if self.codes is not None:
            words = np.array([word or "nan" for word in self.words], object)
            texts[self.codes >= 0] = words[self.codes[self.codes >= 0]]
        return texts


def _is_missing(value: object) -> bool:
    return value is None or value is np.ma.masked or type(value).__name__ in ("NAType", "NaTType")


def _components(value: object) -> Sequence[Any] | None:
    """Of a tuple, a list or an array, or of the text that a CSV file has for one."""
    if isinstance(value, str) and _VECTOR_TEXT.fullmatch(value):
        return _NUMPY_CALL.sub(r"\1", value.strip()[1:-1]).replace(",", " ").split()
    if isinstance(value, np.ndarray):
        return list(value) if value.ndim > 0 else None
    return value if isinstance(value, list | tuple) else None


def _of_scalars(values: Sequence[Any]) -> Cells:
    reals, codes = np.zeros(len(values)), np.full(len(values), -1, np.int32)
    words: dict[str, int] = {}
    for place, value in enumerate(values):
        if isinstance(value, str):
            word = value
        elif isinstance(value, np.timedelta64 | np.datetime64):
            word = "" if np.isnat(value) else str(value)
        elif isinstance(value, numbers.Integral) and abs(int(value)) > 2**53:
            word = str(int(value))
        elif isinstance(value, numbers.Real | np.bool_):
            reals[place] = float(value)
            continue
        else:
            # A Decimal's text is rounded once, to the type that the model has.
            word = value.name if isinstance(value, enum.Enum) else str(value)
            word = "" if _is_missing(value) else word
        codes[place] = words.setdefault(word, len(words))
    return Cells(reals, codes if words else None, list(words))


def _of_objects(values: Sequence[Any]) -> Cells:
    def is_absent(value: object) -> bool:
        return _is_missing(value) or (isinstance(value, float) and value != value)

    first = _components(next((value for value in values if not is_absent(value)), None))
    if not first:
        return _of_scalars(values)
    width = len(first)
    flat: list[Any] = []
    for value in values:
        parts = _components(value)
        if parts is None or len(parts) != width:
            parts = [
                None if is_absent(value) else f"{value!r}, which is no vector of {width}"
            ] * width
        flat.extend(parts)
    return _of_scalars(flat).arranged(lambda cells: cells.reshape(-1, width))


def _of_array(values: NDArray[Any]) -> Cells:
    kind = values.dtype.kind
    if kind == "f":
        return Cells(values.astype("<f4" if values.itemsize <= 4 else "<f8", copy=False))
    if kind in "biu":
        return Cells(values.astype(values.dtype.newbyteorder("<"), copy=False))
    if kind in "mM":
        word = "a duration" if kind == "m" else "a date"
        zeros = np.zeros(values.shape, np.int32)
        return Cells(zeros, zeros, [word]).without(np.isnat(values))
    if values.ndim == 1:
        return _of_objects((values.astype(str) if kind == "S" else values).tolist())
    return _of_scalars(values.ravel().tolist()).arranged(lambda cells: cells.reshape(values.shape))


def _of_arrow(values: Any) -> Cells:
    import pyarrow

    kinds = pyarrow.types
    if kinds.is_dictionary(values.type):
        values = values.cast(values.type.value_type)
    if not any(
        test(values.type) for test in (kinds.is_integer, kinds.is_floating, kinds.is_boolean)
    ):
        return _of_objects(values.to_pylist())
    if values.null_count == 0:
        return _of_array(np.asarray(values))
    filled = values.fill_null(False if kinds.is_boolean(values.type) else 0)
    return _of_array(np.asarray(filled)).without(np.asarray(values.is_null()))


def cells_of(values: Any) -> Cells:
    """From a list, or from an array of NumPy, pandas or Arrow."""
    if hasattr(values, "null_count") and hasattr(values, "type"):
        return _of_arrow(values)
    dtype = getattr(values, "dtype", None)
    if hasattr(dtype, "categories"):
        held = getattr(values, "array", values)
        if len(held.categories) == 0:
            return Cells(np.zeros(len(held))).without(np.ones(len(held), bool))
        picked = cells_of(held.categories).arranged(lambda cells: cells[held.codes])
        return picked.without(
            (held.codes < 0).reshape(-1, *[1] * (picked.numbers.ndim - 1))
            & np.ones(picked.numbers.shape, bool)
        )
    if (plain := getattr(dtype, "numpy_dtype", None)) is not None and plain.kind in "biuf":
        return _of_array(values.to_numpy(plain, na_value=plain.type(0))).without(
            np.asarray(values.isna())
        )
    if np.ma.isMaskedArray(values):
        return _of_array(values.data).without(np.ma.getmaskarray(values))
    if isinstance(values, list | tuple):
        # NumPy would turn numbers into text beside text, and round large integers beside floats.
        try:
            whole = np.asarray(values)
        except (ValueError, OverflowError):
            return _of_objects(values)
        is_exact = whole.dtype.kind in "biu" or (
            whole.dtype.kind == "f" and not (abs(whole) > 2**53).any()
        )
        return _of_array(whole) if is_exact else _of_objects(values)
    return _of_array(np.asarray(values))
