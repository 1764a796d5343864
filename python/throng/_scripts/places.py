"""The grid and the space, as `setup` and `step` see them."""

import numbers
from typing import TYPE_CHECKING, Any

import numpy as np

from .._errors import InputError
from .._numbers import count_of
from .agents import Cell
from .sets import AgentSet
from .stores import Array, Store

if TYPE_CHECKING:
    from .world import World


class Grid:
    """Square cells, on which agents with a field `cell` stand. Assign it to the model first."""

    def __init__(
        self,
        width: int,
        height: int,
        *,
        torus: bool = False,
        capacity: int | None = None,
        cell: type[Cell] = Cell,
    ):
        """`capacity` is the most agents on one cell, and `cell` the class of the cells."""
        if not (isinstance(cell, type) and issubclass(cell, Cell)):
            raise InputError(f"`cell` is a subclass of tg.Cell, and not {cell!r}")
        self._shape = count_of("width", width, 1), count_of("height", height, 1)
        count_of("the number of cells", self.width * self.height, 1, 2**31 - 2048)
        self._capacity = None if capacity is None else count_of("capacity", capacity, 1, 2**31 - 1)
        self._torus, self._class = bool(torus), cell
        self._world: World | None = None

    @property
    def width(self) -> int:
        """The cells along x."""
        return self._shape[0]

    @property
    def height(self) -> int:
        """The cells along y."""
        return self._shape[1]

    @property
    def torus(self) -> bool:
        """Whether it wraps round."""
        return self._torus

    @property
    def capacity(self) -> int | None:
        """The most agents on one cell, if there is a limit."""
        return self._capacity

    def _bound(self) -> "World":
        if self._world is None:
            raise InputError("assign the grid to the model first, as in self.grid = tg.Grid(...)")
        return self._world

    @property
    def cells(self) -> AgentSet:
        """All cells. Their columns are arrays indexed [y, x]."""
        store = self._bound().cells
        assert store is not None
        return AgentSet(store)

    all_cells = cells

    def _counts(self, without: Store | None = None) -> Array:
        counts = np.zeros(self.width * self.height, np.int64)
        for kind in self._bound().kinds_in("cell"):
            if kind is not without:
                counts += self._tally(kind.read(kind.fields["cell"]))
        return counts

    def _tally(self, sites: Array) -> Array:
        return np.bincount(sites[:, 1] * self.width + sites[:, 0], None, self.width * self.height)

    def _check_room(self, sites: Array, without: Store | None = None) -> None:
        if self.capacity is None:
            return
        counts = self._counts(without) + self._tally(sites)
        if counts.max() > self.capacity:
            y, x = divmod(int(counts.argmax()), self.width)
            raise InputError(
                f"the cell ({x}, {y}) would have {counts.max()} agents, and the grid's capacity is "
                f"{self.capacity}; random_cells(n) gives cells that have room"
            )

    def random_cells(self, n: int, distinct: bool = False) -> Array:
        """An array with the x and y of `n` random cells. With `distinct`, none comes twice.

        On a grid with a capacity, it gives no more of a cell than that has room for.
        """
        count, rng, cells = count_of("n", n), self._bound().model.rng, self.width * self.height
        if self.capacity is None and not distinct:
            numbers = rng.integers(0, cells, count)
        else:
            room = (
                np.ones(cells, np.int64)
                if self.capacity is None
                else self.capacity - self._counts()
            )
            ends = np.cumsum(np.minimum(room, 1) if distinct else room)
            if count > ends[-1]:
                raise InputError(f"{count} cells are wanted, and the grid has room for {ends[-1]}")
            numbers = np.searchsorted(ends, rng.choice(ends[-1], count, replace=False), "right")
        return np.stack(np.divmod(numbers, self.width)[::-1], axis=1)

    def select_random_empty_cell(self) -> Any:
        """A cell without agents. Outside a rule, it is that cell's x and y."""
        empty = np.flatnonzero(self._counts() == 0)
        if len(empty) == 0:
            raise IndexError("no cell is empty")
        return divmod(int(self._bound().model.rng.choice(empty)), self.width)[::-1]


class Space:
    """A rectangle or a box from 0 on, in which agents with a field `pos` stand."""

    def __init__(
        self, width: float, height: float, depth: float | None = None, *, torus: bool = False
    ):
        sides = (width, height) if depth is None else (width, height, depth)
        for side in sides:
            if not (isinstance(side, numbers.Real) and 1e-9 <= float(side) <= 1e15):
                raise InputError(f"a side of a space is from 1e-9 to 1e15, and not {side!r}")
        self._size, self._torus = tuple(map(float, sides)), bool(torus)

    @property
    def size(self) -> tuple[float, ...]:
        """Its sides."""
        return self._size

    @property
    def width(self) -> float:
        """The side along x."""
        return self._size[0]

    @property
    def height(self) -> float:
        """The side along y."""
        return self._size[1]

    @property
    def torus(self) -> bool:
        """Whether it wraps round."""
        return self._torus

    def placed(self, positions: Array) -> Array:
        """Positions as agents take them. It raises ValueError on one that is outside."""
        sides = np.array(self.size, positions.dtype)
        is_outside = ~((positions >= 0) & (positions < sides))
        if not is_outside.any():
            return positions
        if self.torus and np.isfinite(positions).all():
            # As the library's wrap(), to the bit.
            rest = positions - sides * np.floor(positions / sides)
            rest = np.where(rest < 0, rest + sides, rest)
            return np.where(is_outside, np.where(rest >= sides, 0, np.maximum(rest, 0)), positions)
        if np.any(wrong := (is_outside & (positions != sides)).any(axis=-1)):
            raise ValueError(f"{tuple(positions[wrong][0].tolist())} is outside the space")
        return positions
