"""The agents of one class, or the cells, as the library stores them."""

import collections
import re
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from .._errors import InputError
from .fields import MISSING, Field, codes_of, fields_of
from .values import stored

if TYPE_CHECKING:
    from .world import World

Array = NDArray[Any]
# As ScriptState::Role numbers them.
WORKING, LISTED, CELLS, ENUM_CELLS = range(4)


def as_bytes(values: Array) -> NDArray[np.uint8]:
    return np.ascontiguousarray(values).reshape(-1).view(np.uint8)


def ascii_name(name: str) -> str:
    return re.sub(r"[^A-Za-z0-9_]", lambda letter: f"u{ord(letter[0]):04x}", name)


class Store:
    """What the two share. Values are as they are stored, with a row for each by rising id."""

    place: Field | None = None
    """The field that puts agents on the grid or in the space."""

    def __init__(self, world: "World", cls: type):
        self.world, self.state, self.cls, self.name = world, world.state, cls, cls.__name__
        self.fields = fields_of(cls)
        self.columns = [field for field in self.fields.values() if field.width > 0]
        # How often each field has been written. Under "", how often agents have come or gone.
        self.versions: collections.Counter[str] = collections.Counter()
        self._largest: dict[str, tuple[int, float]] = {}

    def __len__(self) -> int:
        raise NotImplementedError

    def __bool__(self) -> bool:
        return True

    def ids(self) -> NDArray[np.uint32]:
        raise NotImplementedError

    def _read(self, field: Field, axis: int) -> NDArray[np.uint8]:
        raise NotImplementedError

    def _write(self, field: Field, axis: int, data: NDArray[np.uint8]) -> None:
        raise NotImplementedError

    def read(self, field: Field) -> Array:
        parts = [self._read(field, axis).view(field.dtype) for axis in range(field.width)]
        return parts[0] if field.width == 1 else np.stack(parts, axis=1)

    def write(self, field: Field, values: Array) -> None:
        for axis in range(field.width):
            self._write(field, axis, as_bytes(values if field.width == 1 else values[:, axis]))
        self.versions[field.name] += 1

    def note_changes(self) -> None:
        for name in ("", *self.fields):
            self.versions[name] += 1

    def largest(self, name: str) -> float:
        """At least the largest value of a field. It is read again only after it has changed."""
        if self._largest.get(name, (-1,))[0] != self.versions[name]:
            values = self.read(self.fields[name])
            self._largest[name] = self.versions[name], float(np.fmax.reduce(values, initial=0))
        return self._largest[name][1]

    def default_of(self, field: Field, count: int) -> Array:
        if field.default is MISSING or field.default is None and field.sort in ("agent", "cell"):
            return np.full((count, field.width)[: min(field.width, 2)], field.blank, field.dtype)
        return stored(self, field, field.default, (count,))

    def names_of(self, field: Field) -> list[str]:
        """Those of its columns in tables."""
        axes = "xyz"[: field.width]
        if field.width == 1:
            return [field.name]
        joint = "" if len(field.name) == 1 else "_"
        short = list(axes) if field is self.place else [field.name + joint + a for a in axes]
        is_taken = any(name in self.fields for name in short)
        return [f"{field.name}_{axis}_" for axis in axes] if is_taken else short


class CellStore(Store):
    """An array for each number of a cell."""

    def __init__(self, world: "World", cls: type, count: int):
        super().__init__(world, cls)
        self._count = count
        self.arrays = {
            field.name: [
                self.state.add_array(
                    ascii_name(name),
                    field.dtype.str[1:],
                    ENUM_CELLS if field.sort == "enum" else CELLS,
                )
                for name in self.names_of(field)
            ]
            for field in self.columns
        }

    def __len__(self) -> int:
        return self._count

    def ids(self) -> NDArray[np.uint32]:
        return np.arange(self._count, dtype=np.uint32)

    def _read(self, field: Field, axis: int) -> NDArray[np.uint8]:
        return self.state.read_array(self.arrays[field.name][axis])

    def _write(self, field: Field, axis: int, data: NDArray[np.uint8]) -> None:
        self.state.write_array(self.arrays[field.name][axis], data)


class Kind(Store):
    """The agents of one class, without those of its subclasses."""

    def __init__(self, world: "World", cls: type):
        super().__init__(world, cls)
        self.place = self._place()
        # Fields that agents were made without, and that nothing has set since.
        self.unset: set[str] = set()
        self.has_been_created = False
        self._first: dict[str, int] = {}
        described: list[tuple[str, str, str, int, dict[int, str]]] = []
        for field in self.columns:
            self._first[field.name] = len(described) + 1
            described += self._described(field)
        # A struct needs a member.
        self._spare = [] if described else [("unused_", "unused_", "i1", 0, {0: "none"})]
        painted = [f for sort in ("enum", "bool") for f in self.columns if f.sort == sort]
        self.number = self.state.add_kind(
            ascii_name(self.name),
            described or self._spare,
            self._first[painted[0].name] if painted else 0,
        )
        self.links = {
            name: (
                self.state.add_array(ascii_name(f"{self.name}_{name}_starts"), "i4", LISTED),
                self.state.add_array(ascii_name(f"{self.name}_{name}_links"), "u4", LISTED),
            )
            for name, field in self.fields.items()
            if field.sort == "links"
        }

    def _place(self) -> Field | None:
        cell, pos, space = self.fields.get("cell"), self.fields.get("pos"), self.world.space
        if self.world.grid is None and any(field.sort == "cell" for field in self.columns):
            raise InputError(f"{self.name} has a cell, so set self.grid = tg.Grid(...) before")
        if cell and cell.sort == "cell":
            return cell
        if not (pos and pos.sort == "vector" and space):
            return None
        if pos.width != len(space.size):
            raise InputError(f"{self.name}.pos does not fit a space of {len(space.size)} axes")
        for other in self.world.kinds_in("vector"):
            if other.fields["pos"].of is not pos.of:
                raise InputError(f"{self.name}.pos and {other.name}.pos must have the same type")
        return pos

    def _described(self, field: Field) -> list[tuple[str, str, str, int, dict[int, str]]]:
        # The library gives `pos` and names that end in _ a meaning of its own.
        is_special = field.name == "pos" or field.name.endswith("_")
        inner = "pos" if field is self.place else field.name + ("1" if is_special else "")
        codes = codes_of(field.of) if field.sort == "enum" else {}
        labels = {code: re.sub(r"\W|^(?=\d)", "_", each.name) for each, code in codes.items()}
        bits = self.default_of(field, 1).reshape(-1).view(f"u{field.dtype.itemsize}").tolist()
        return [
            (inner, name, field.dtype.str[1:], own, labels)
            for name, own in zip(self.names_of(field), bits, strict=True)
        ]

    def __len__(self) -> int:
        return self.state.size(self.number)

    def ids(self) -> NDArray[np.uint32]:
        return self.state.read(self.number, 0).view(np.uint32)

    def _read(self, field: Field, axis: int) -> NDArray[np.uint8]:
        return self.state.read(self.number, self._first[field.name] + axis)

    def _write(self, field: Field, axis: int, data: NDArray[np.uint8]) -> None:
        self.state.write(self.number, self._first[field.name] + axis, data)
        self.unset.discard(field.name)

    def put(self, ids: Array, values: dict[str, Array], replaces: bool) -> None:
        """Adds agents with the highest ids, or has only these."""
        data = [as_bytes(ids.astype(np.uint32))]
        for field in self.columns:
            own = values[field.name].reshape(len(ids), field.width)
            data += [as_bytes(own[:, axis]) for axis in range(field.width)]
        data += [np.zeros(len(ids), np.uint8) for _ in self._spare]
        self.state.put(self.number, data, replaces)
        self.note_changes()

    def keep(self, mask: Array) -> None:
        values = {field.name: self.read(field)[mask] for field in self.columns}
        self.put(self.ids()[mask], values, replaces=True)
