"""The classes that a user's agents and cells derive from.

A compiled pass has no such objects, and translates these names. An interpreted one makes an object
for each agent, which leaves all work to its stage.
"""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from .._errors import InputError
from .declaring import note_class

if TYPE_CHECKING:
    from .._interpreter.draws import Draws
    from .._interpreter.places import Cells
    from .._interpreter.stage import Stage
    from .sets import AgentSet

_A = TypeVar("_A", bound="Agent")


class Links(Generic[_A]):
    """The type of a field with an agent's links. In a rule, it is a list of the others."""

    if TYPE_CHECKING:

        def __iter__(self) -> Iterator[_A]: ...
        def __len__(self) -> int: ...
        def __getitem__(self, place: int) -> _A: ...
        def __add__(self, other: "Links[_A] | Sequence[_A]") -> list[_A]: ...


class Actor:
    """What agents and cells share."""

    _stage: "Stage"
    _number: int
    """The id of an agent, or the number of a cell."""

    def __init_subclass__(cls, **options: Any):
        super().__init_subclass__(**options)
        note_class(cls)

    def __setattr__(self, name: str, value: object) -> None:
        self._stage.store(self, name, value)

    @property
    def model(self) -> Any:
        """The model, with its parameters and variables."""
        return self._stage.model

    @property
    def random(self) -> "Draws":
        """The random numbers of the present turn."""
        return self._stage.draws


class Agent(Actor):
    """An agent. A subclass declares its fields by annotations, and its rules as methods."""

    def __init__(self, model: Any, /, **fields: object):
        """In a rule, makes a new agent."""
        stage = getattr(model, "_stage", None)
        if stage is None:
            name = type(self).__name__
            raise InputError(f"outside a rule, write {name}.create_agents(model, n, field=values)")
        stage.bear(self, None, fields)

    def __repr__(self) -> str:
        shown = (f"{name}={value!r}" for name, value in vars(self).items() if name[0] != "_")
        return f"<{type(self).__name__} {self._number}: {', '.join(shown)}>"

    @classmethod
    def create_agents(cls, model: Any, n: int | None = None, /, **fields: object) -> "AgentSet":
        """Adds `n` agents. A keyword gives one value of a field for all, or one for each.

        The first call for a class returns the set of all its agents, later ones included. A
        further call returns only those that it has added.
        """
        from .creating import create_agents

        return create_agents(cls, model, fields.pop("n", None) if n is None else n, fields)

    @classmethod
    def from_dataframe(cls, model: Any, table: Any, /, **fields: object) -> "AgentSet":
        """The same with an agent for each row of a table, whose columns are named as the fields."""
        from .creating import from_dataframe

        return from_dataframe(cls, model, table, fields)

    @property
    def unique_id(self) -> int:
        """A number that no other agent of the model has had."""
        return self._number

    def remove(self) -> None:
        """Takes the agent out of the model."""
        self._stage.remove(self)

    def hatch(self: _A, **fields: object) -> _A:
        """Adds a copy of the agent, with these fields changed and without links."""
        child = object.__new__(type(self))
        self._stage.bear(child, self, fields)
        return child

    def move_to(self, cell: "Cell") -> None:
        """The same as setting `cell`."""
        self._stage.store(self, "cell", cell)

    def neighbors(self, radius: float) -> list[Any]:
        """The other agents in the space that are nearer than `radius`."""
        return self._stage.space.neighbors(self, radius)

    def offset_to(self, other: Any) -> Any:
        """The shortest way to an agent or a position."""
        return self._stage.space.offset(self, other)

    def distance_to(self, other: Any) -> float:
        """The length of that way."""
        return float(self.offset_to(other).length())


class Cell(Actor):
    """A cell of a Grid. A subclass declares fields and rules as one of Agent does."""

    def __repr__(self) -> str:
        return f"<{type(self).__name__} at {self.coordinate}>"

    @property
    def x(self) -> int:
        """Its column."""
        return self._number % self._stage.grid.width

    @property
    def y(self) -> int:
        """Its row."""
        return self._number // self._stage.grid.width

    @property
    def coordinate(self) -> tuple[int, int]:
        """Both."""
        return self.x, self.y

    @property
    def agents(self) -> list[Any]:
        """Those on it: class by class in the order of the alphabet, and the oldest first."""
        return self.agents_of(Agent)

    def agents_of(self, cls: type[_A]) -> list[_A]:
        """Those of a class and its subclasses."""
        return self._stage.grid.agents_on(self, cls)

    @property
    def is_empty(self) -> bool:
        """Whether no agent is on it."""
        return not self.agents

    @property
    def is_full(self) -> bool:
        """Whether it has as many agents as the grid's capacity."""
        return len(self.agents) == self._stage.grid.capacity

    @property
    def neighborhood(self) -> "Cells":
        """The eight cells around it, row by row."""
        return self._stage.grid.around(self, 1, False)

    def get_neighborhood(self, radius: int = 1, include_center: bool = False) -> "Cells":
        """The cells that are at most `radius` away along each axis."""
        return self._stage.grid.around(self, radius, include_center)
