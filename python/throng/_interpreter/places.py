"""The grid and the space, as an interpreted rule sees them."""

import functools
import math
import operator
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from .._scripts.agents import Agent, Cell
from .._scripts.vectors import Vector

if TYPE_CHECKING:
    from .stage import Stage


class Cells(list[Any]):
    """Some cells, such as a neighbourhood."""

    _stage: "Stage"

    @property
    def cells(self) -> "Cells":
        """The same."""
        return self

    @property
    def agents(self) -> list[Any]:
        """Those on them, cell by cell."""
        return self.agents_of(Agent)

    def agents_of(self, cls: type[Agent]) -> list[Any]:
        """Those of a class and its subclasses."""
        return [agent for cell in self for agent in cell.agents_of(cls)]

    def select(self, filter_func: Callable[[Any], object]) -> "Cells":
        """Those that pass a test."""
        return self._stage.grid.listed([cell for cell in self if filter_func(cell)])

    def select_random_cell(self) -> Any:
        """One of them."""
        return self._stage.draws.choice(self)

    def select_random_agent(self) -> Any:
        """One of their agents."""
        return self._stage.draws.choice(self.agents)


class GridOnStage:
    """`self.model.grid`."""

    def __init__(self, stage: "Stage"):
        grid = stage.world.grid
        assert grid is not None
        self._stage = stage
        self.width, self.height, self.torus, self.capacity = (
            grid.width,
            grid.height,
            grid.torus,
            grid.capacity,
        )
        self._lists: dict[Cell, list[Agent]] | None = None

    def listed(self, cells: list[Any]) -> Cells:
        made = Cells(cells)
        made._stage = self._stage
        return made

    @functools.cached_property
    def cells(self) -> Cells:
        return self.listed([self._stage.cell(number) for number in range(self.width * self.height)])

    @property
    def all_cells(self) -> Cells:
        return self.cells

    def __getitem__(self, site: tuple[int, int]) -> Cell:
        x, y = map(operator.index, site)
        if not (self.torus or 0 <= x < self.width and 0 <= y < self.height):
            raise KeyError("the grid has no such cell")
        return self._stage.cell(y % self.height * self.width + x % self.width)

    def on(self, cell: Cell) -> list[Agent]:
        """The list itself, in any order."""
        if self._lists is None:
            self._lists = {}
            for kind in self._stage.world.kinds_in("cell"):
                for agent in self._stage.living(kind):
                    self._lists.setdefault(self._stage.place_of(agent), []).append(agent)
        return self._lists.setdefault(cell, [])

    def agents_on(self, cell: Cell, cls: Any) -> list[Any]:
        found = [agent for agent in self.on(cell) if isinstance(agent, cls)]
        return sorted(found, key=lambda agent: (type(agent).__name__, agent._number))

    def _span(self, own: int, radius: int, side: int) -> range:
        if self.torus:
            return range(own - min(radius, side // 2), own + min(radius, (side - 1) // 2) + 1)
        return range(max(own - radius, 0), min(own + radius + 1, side))

    def around(self, centre: Cell, radius: int, with_centre: bool) -> Cells:
        if operator.index(radius) < 0:
            raise ValueError("a radius cannot be negative")
        rows, columns = (
            self._span(centre.y, radius, self.height),
            self._span(centre.x, radius, self.width),
        )
        cells = (self[x, y] for y in rows for x in columns)
        return self.listed([cell for cell in cells if with_centre or cell is not centre])

    def select_random_empty_cell(self) -> Cell:
        count = self.width * self.height
        for tries in range(2**62):
            if not self.on(cell := self._stage.cell(self._stage.draws.randrange(count))):
                return cell
            if tries == count and all(self.on(each) for each in self.cells):
                break
        raise IndexError("no cell is empty")


class SpaceOnStage:
    """What agents ask of the space."""

    def __init__(self, stage: "Stage"):
        self._stage, self._space = stage, stage.world.space

    def longest_side(self, agent: Agent) -> float | None:
        """None unless the agent is in the space."""
        place = self._stage.world.kind_of(type(agent)).place
        return max(self._space.size) if self._space and place and place.sort == "vector" else None

    def placed(self, pos: Vector) -> Vector:
        assert self._space is not None
        parts = np.array([tuple(pos)], "f4" if pos.is_narrow else "f8")
        return type(pos)(*(self._space.placed(parts)[0] + 0).tolist())

    def _between(self, start: Vector, end: Any) -> Vector:
        assert self._space is not None
        direct = type(start)(*end) - start
        if not self._space.torus:
            return direct
        pairs = zip(direct, type(start)(*self._space.size), strict=True)
        return type(start)(
            *(d - math.copysign(side, d) if abs(d) > side / 2 else d for d, side in pairs)
        )

    def _position(self, agent: Any) -> Vector:
        if not isinstance(agent, Agent):
            raise AttributeError(f"{agent!r} has no position")
        if self.longest_side(agent) is None:
            raise AttributeError(f"a {type(agent).__name__} is in no space")
        pos: Vector = vars(agent)["pos"]
        return pos

    def offset(self, agent: Agent, other: Any) -> Vector:
        start = self._position(agent)
        end = other if isinstance(other, Vector | tuple | list) else self._position(other)
        return self._between(start, end)

    def neighbors(self, agent: Agent, radius: float) -> list[Any]:
        centre, found = self._position(agent), []
        reach = centre.rounded(radius)
        for kind in self._stage.world.kinds_in("vector") if reach > 0 else ():
            for other in self._stage.living(kind):
                # A quick test along one axis spares most of the exact ones.
                apart = abs(vars(other)["pos"].x - centre.x)
                assert self._space is not None
                if (
                    other is not agent
                    and min(apart, self._space.width - apart)
                    < 1.01 * reach + 1e-6 * self._space.width
                ):
                    offset = self._between(centre, vars(other)["pos"])
                    found += [other] if offset.dot(offset) < centre.rounded(reach * reach) else []
        return found
