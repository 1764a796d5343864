"""Between the values of a field as a user has them, and as they are stored."""

import enum
import numbers
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from .._errors import InputError
from .fields import NO_ID, Field, codes_of

if TYPE_CHECKING:
    from .stores import Store

Array = NDArray[Any]


def _array_of(value: Any) -> Array:
    if hasattr(value, "isna") and hasattr(value, "to_numpy") and np.any(value.isna()):
        return np.asarray(value.astype(object).to_numpy(na_value=None))
    if np.ma.is_masked(value) if hasattr(value, "mask") and hasattr(value, "fill_value") else False:
        raise ValueError("some values are masked")
    given = np.asarray(value)
    # A column of tuples or vectors.
    if given.dtype == object and given.size > 0 and hasattr(given.flat[0], "__len__"):
        return given if isinstance(given.flat[0], str) else np.asarray(given.tolist())
    return given


def _numbers(given: Array) -> Array:
    if given.dtype.kind in "biuf":
        return given
    for each in given.flat:
        if not isinstance(each, numbers.Number | np.bool_) or isinstance(each, complex):
            raise ValueError(
                f"{each.item() if isinstance(each, np.generic) else each!r} is no number"
            )
    are_whole = all(isinstance(each, numbers.Integral) for each in given.flat)
    return given.astype(np.int64 if are_whole else float)


def _whole(given: Array, dtype: np.dtype[Any]) -> Array:
    given = _numbers(given)
    if given.dtype == dtype or given.size == 0:
        return given.astype(dtype, copy=False)
    if given.dtype.kind == "f" and np.any(
        wrong := ~(np.isfinite(given) & (given == np.rint(given)))
    ):
        raise ValueError(f"{given[wrong].flat[0]} is no whole number")
    low, high = (0, 1) if dtype.kind == "b" else (np.iinfo(dtype).min, np.iinfo(dtype).max)
    for end in (int(given.min()), int(given.max())):
        if not low <= end <= high:
            raise ValueError(f"{end} is not from {low} to {high}")
    return given.astype(dtype)


def _codes(value: Any, field: Field) -> Array:
    codes = codes_of(field.of)
    # A name counts before a value that is the same word.
    known: dict[Any, int] = {
        each.value: code for each, code in codes.items() if isinstance(each.value, int | str)
    }
    known |= {each.name: code for each, code in codes.items()}
    by_identity = {id(each): code for each, code in codes.items()}

    def code_of(each: Any) -> int:
        if id(each) in by_identity:
            return by_identity[id(each)]
        if (
            isinstance(each, enum.Enum)
            or not isinstance(each, int | float | str)
            or each not in known
        ):
            raise ValueError(f"{each!r} is none of {', '.join(each.name for each in codes)}")
        return known[each]

    given = np.asarray(value, object)
    return np.array([code_of(each) for each in given.ravel().tolist()], field.dtype).reshape(
        given.shape
    )


def _ids(store: "Store", field: Field, given: Array, new_ids: Array | None) -> Array:
    if given.dtype.kind in "Of":
        is_none = [each is None or each != each for each in given.ravel().tolist()]
        given = np.where(np.reshape(is_none, given.shape), -1, given)
    ids = _whole(given, np.dtype(np.int64))
    living = [kind.ids() for kind in store.world.kinds_of(field.of)]
    living += [new_ids] if new_ids is not None and issubclass(store.cls, field.of) else []
    if np.any(wrong := ~np.isin(ids, np.concatenate([[-1, NO_ID], *living]))):
        names = " or ".join(cls.__name__ for cls in field.of)
        raise ValueError(
            f"no {names} has the id {ids[wrong].flat[0]}; take ids from a set's `unique_id`"
        )
    return ids.astype(np.uint32)


def _sites(store: "Store", field: Field, value: Any) -> Array:
    grid = store.world.grid
    assert grid is not None
    if hasattr(value, "_sites"):
        value = value._sites()
    sites = _whole(_array_of((-1, -1) if value is None else value), field.dtype)
    if sites.shape[-1:] == (2,):
        is_none = (sites == -1).all(axis=-1) & (field is not store.place)
        if np.any(
            wrong := ((sites < 0) | (sites >= (grid.width, grid.height))).any(axis=-1) & ~is_none
        ):
            raise ValueError(f"{tuple(sites[wrong][0].tolist())} is not on the grid")
    return sites


def _converted(store: "Store", field: Field, value: Any, new_ids: Array | None) -> Array:
    if field.sort == "enum":
        return _codes(value, field)
    if field.sort == "cell":
        return _sites(store, field, value)
    if field.sort == "agent":
        return _ids(store, field, _array_of(getattr(value, "unique_id", value)), new_ids)
    if field.sort in ("int", "bool"):
        return _whole(_array_of(value), field.dtype)
    with np.errstate(over="ignore"):
        reals = _numbers(_array_of(value)).astype(field.dtype)
    return reals + field.dtype.type(0) if field.sort == "vector" else reals


def stored(
    store: "Store", field: Field, value: Any, shape: tuple[int, ...], new_ids: Array | None = None
) -> Array:
    """One value for all, or an array of this shape, with a row for each agent or cell."""
    own = () if field.width == 1 else (field.width,)
    try:
        given = _converted(store, field, value, new_ids)
        if given.size == 0 and 0 in shape:
            given = given.reshape(shape + own)
        if given.shape not in (own, shape + own) and (field.sort != "vector" or given.any()):
            raise ValueError(f"it needs one value or the shape {shape + own}, not {given.shape}")
        rows = np.broadcast_to(given, shape + own).reshape(-1, *own)
        space = store.world.space
        if field is store.place and field.sort == "vector" and space:
            return space.placed(rows)
        return rows
    except (ValueError, OverflowError, TypeError) as error:
        raise InputError(f"{store.name}.{field.name}: {error}") from None


def shown(store: "Store", field: Field, values: Array) -> Array:
    """A column as a user reads it: with an enum's members, and with -1 for None."""
    if field.sort == "enum":
        codes = codes_of(field.of)
        members = np.empty(max(codes.values()) + 17, object)
        for member, code in codes.items():
            members[code] = member
        return members[values]
    if field.sort == "agent":
        living = [kind.ids() for kind in store.world.kinds_of(field.of)]
        is_there = np.isin(values, np.concatenate([np.empty(0, np.uint32), *living]))
        return np.where(is_there, values.astype(np.int64), -1)
    return values
