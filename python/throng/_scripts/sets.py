"""Sets of agents or cells, with their columns and their passes."""

import enum
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NoReturn

import numpy as np
from numpy.typing import NDArray

from .._errors import InputError, unknown
from .columns import Column
from .fields import Field, codes_of
from .links import edges_from, set_links
from .stores import Array, CellStore, Kind, Store
from .values import shown, stored

if TYPE_CHECKING:
    import pandas


class Headcount(int):
    """A model's `agents`: their number and, if all have one class, their set as in Mesa."""

    _kinds: list[Kind]

    @staticmethod
    def of(kinds: list[Kind]) -> "Headcount":
        made = Headcount(sum(map(len, kinds)))
        vars(made)["_kinds"] = kinds
        return made

    def _set(self) -> "AgentSet":
        if len(self._kinds) != 1:
            raise InputError(
                f"a set has agents of one class, and this model has {len(self._kinds)} classes; "
                "keep what create_agents() returns, as in self.sheep"
            )
        return AgentSet(self._kinds[0])

    def __len__(self) -> int:
        return int(self)

    def __reduce__(self) -> tuple[type[int], tuple[int]]:
        return int, (int(self),)

    def __getattr__(self, name: str) -> Any:
        if (
            name.startswith("_")
            or not hasattr(AgentSet, name)
            and not any(name in k.fields for k in self._kinds)
        ):
            raise AttributeError(name)
        return getattr(self._set(), name)

    def __setattr__(self, name: str, value: object) -> None:
        setattr(self._set(), name, value)


class AgentSet:
    """Agents of one class, or cells, by rising id. Each field is a column to read or to assign."""

    _store: Store
    _ids: Array | None
    """None for all that there are at any time."""

    def __init__(self, store: Store, ids: Array | None = None):
        vars(self).update(_store=store, _ids=ids)

    def _rows(self) -> Array | slice:
        if self._ids is None:
            return slice(None)
        return np.flatnonzero(np.isin(self._store.ids(), self._ids, assume_unique=True))

    def _shape(self) -> tuple[int, ...]:
        grid = self._store.world.grid
        if grid and self._ids is None and isinstance(self._store, CellStore):
            return grid.height, grid.width
        return (len(self),)

    def _living(self) -> Array:
        return self._store.ids()[self._rows()]

    def _sites(self) -> Array:
        """For `cell=grid.cells`."""
        grid = self._store.world.grid
        if not (grid and isinstance(self._store, CellStore)):
            raise ValueError("these are agents, and not cells; pass their column `cell`")
        return np.stack(np.divmod(self._living().astype(np.int64), grid.width)[::-1], axis=1)

    def __len__(self) -> int:
        return len(self._store if self._ids is None else self._living())

    def __repr__(self) -> str:
        return f"<throng.AgentSet of {len(self):,} {self._store.name}>"

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self._store.fields]

    def __iter__(self) -> NoReturn:
        raise TypeError(
            "outside a rule, agents are columns: read one as `agents.energy`, call do() with a "
            "method, or go through the rows of to_pandas()"
        )

    def _field(self, name: str) -> Field:
        if name not in self._store.fields:
            raise AttributeError(
                f"{self._store.name}: {unknown('field', name, self._store.fields)}"
            )
        return self._store.fields[name]

    def __getattr__(self, name: str) -> Any:
        if name.startswith("__") or name in ("_store", "_ids"):
            raise AttributeError(name)
        store = self._store
        if name in ("unique_id", "id") or name in ("x", "y") and isinstance(store, CellStore):
            fixed = self._sites()[:, "xy".index(name)] if len(name) == 1 else self._living()
            fixed = fixed.astype(np.int64).reshape(self._shape())
            fixed.flags.writeable = False
            return fixed
        field = self._field(name)
        if isinstance(store, Kind) and field.sort == "links":
            return edges_from(store, field, self._living())
        if isinstance(store, Kind) and name in store.unset:
            raise InputError(f"{store.name}.{name} has no default, and has not been given a value")
        return self._column(field)

    def _column(self, field: Field) -> Column:
        store = self._store
        raw = store.read(field)[self._rows()]
        raw = raw.reshape(self._shape() + raw.shape[1:])
        values = shown(store, field, raw)

        def version() -> tuple[int, int, int]:
            return store.world.passes_run, store.versions[""], store.versions[field.name]

        known, is_changed = version(), False

        def save() -> None:
            nonlocal known, is_changed
            if known != version():
                raise InputError(
                    f"this array is {store.name}.{field.name} as it was earlier. To change the "
                    "agents, read the column again. To change only the array, take its copy()"
                )
            is_changed = True
            self._assign(field, values)
            known = version()

        def matches(member: object) -> NDArray[np.bool_] | None:
            if is_changed or not isinstance(member, enum.Enum) or type(member) is not field.of:
                return None
            return np.asarray(raw == codes_of(field.of)[member])

        return Column.of(values, save, matches if field.sort == "enum" else None)

    def __setattr__(self, name: str, value: object) -> None:
        self._assign(self._field(name), value)

    def _assign(self, field: Field, value: object) -> None:
        store = self._store
        if isinstance(store, Kind) and field.sort == "links":
            return set_links(store, field, self._living(), value)
        values = stored(store, field, value, self._shape())
        if self._ids is not None:
            values, own = store.read(field), values
            values[self._rows()] = own
        if field is store.place and field.sort == "cell" and store.world.grid:
            store.world.grid._check_room(values, without=store)
        store.write(field, values)

    def do(
        self, method: Callable[..., object] | str, /, *args: object, **kwargs: object
    ) -> "AgentSet":
        """Lets all act at once. Each sees the others as they were, and changes only itself."""
        self._store.world.run_pass(self, method, False, args, kwargs)
        return self

    def shuffle_do(
        self, method: Callable[..., object] | str, /, *args: object, **kwargs: object
    ) -> "AgentSet":
        """Lets them act one by one in a random order. Each sees what the earlier ones did."""
        self._store.world.run_pass(self, method, True, args, kwargs)
        return self

    def _mask(self, mask: object) -> Array:
        given = np.asarray(mask)
        if given.shape != self._shape() or (given.dtype != bool and given.size > 0):
            raise InputError(
                f"a mask is an array of bools with the shape {self._shape()}, such as "
                f"`agents.energy > 0`, and this is {given.dtype} with the shape {given.shape}"
            )
        return given.reshape(-1).astype(bool)

    def select(self, mask: object) -> "AgentSet":
        """Those for which the mask is true now. Their children do not join the new set."""
        return AgentSet(self._store, self._living()[self._mask(mask)])

    def remove(self, mask: object) -> None:
        """Takes those for which the mask is true out of the model."""
        if not isinstance(self._store, Kind):
            raise InputError("cells cannot be removed")
        doomed = np.zeros(len(self._store), bool)
        doomed[self._rows()] = self._mask(mask)
        if doomed.any():
            self._store.keep(~doomed)

    def to_pandas(self) -> "pandas.DataFrame":
        """A row for each. An enum is a Categorical of its names, and None is NA."""
        import pandas

        store, rows = self._store, self._rows()
        table: dict[str, Any] = {"id": self._living().astype(np.int64)}
        if isinstance(store, CellStore):
            table = dict(zip("xy", self._sites().T, strict=True))
        for field in store.columns:
            values = store.read(field)[rows]
            if field.sort == "enum":
                places = np.zeros(1024, np.int32)
                places[list(codes_of(field.of).values())] = range(len(field.of))
                names = pandas.Index([member.name for member in field.of])
                table[field.name] = pandas.Categorical.from_codes(places[values], names)
            elif field.sort == "agent":
                ids = shown(store, field, values)
                table[field.name] = pandas.arrays.IntegerArray(ids, ids < 0)
            else:
                parts = values.reshape(len(values), field.width).T
                table.update(zip(store.names_of(field), parts, strict=True))
        return pandas.DataFrame(table)
