"""One pass in Python. Its agents are objects, which are stored again if it ends well."""

import functools
import sys
from collections.abc import Callable
from typing import Any

import numpy as np

from .. import _core
from .._errors import CompileError, unknown
from .._scripts.agents import Actor, Agent, Cell
from .._scripts.compiled import name_of
from .._scripts.declaring import lookup
from .._scripts.fields import MISSING, Field
from .._scripts.raising import with_context
from .._scripts.sets import AgentSet
from .._scripts.stores import Kind, Store
from . import records
from .draws import Draws
from .model import ModelOnStage, as_in_rule
from .places import GridOnStage, SpaceOnStage
from .rewriting import callee, is_rewritten


def _mixed(bits: Any) -> Any:
    bits = (bits ^ bits >> 16) * np.uint32(0x7FEB352D)
    bits = (bits ^ bits >> 15) * np.uint32(0x846CA68B)
    return bits ^ bits >> 16


def _users_line(frame: Any) -> tuple[str, int]:
    while frame.f_back and not is_rewritten(frame.f_code):
        frame = frame.f_back
    return frame.f_code.co_filename, frame.f_lineno


class Stage:
    """What the objects call."""

    draws: Draws

    def __init__(
        self, agents: AgentSet, is_shuffled: bool, stream: int, sums: Callable[[], set[str]]
    ):
        self._set, self._is_at_once, self._stream, self._sums = (
            agents,
            not is_shuffled,
            stream,
            sums,
        )
        self.world = agents._store.world
        self._first_id = self.world.state.next_id()
        self._agents: dict[Kind, list[Any]] = {}
        self._living: dict[Kind, list[Any]] = {}
        self._by_id: dict[Kind, dict[int, Any]] = {}
        self._born: dict[Kind, list[Any]] = {}
        self._cells: dict[int, Cell] = {}
        self._links: dict[tuple[Kind, str], tuple[list[int], list[int]]] = {}
        # Under do(): what the present turn may change, and its agent as it was.
        self._own: set[Actor] = set()
        self._before: dict[Actor, dict[str, Any]] = {}
        self._leaving: list[Agent] = []
        self.model, self.space = ModelOnStage(self), SpaceOnStage(self)

    @functools.cached_property
    def grid(self) -> GridOnStage:
        return GridOnStage(self)

    @functools.cached_property
    def sums(self) -> set[str]:
        """The variables that turns only add to, which the translation decides."""
        return self._sums()

    @functools.cached_property
    def _cell_values(self) -> dict[str, list[Any]]:
        store = self.world.cells
        assert store is not None
        records.prepare(store)
        return {
            field.name: records.loaded(store, field, store.read(field)) for field in store.columns
        }

    def _made(self, actor: Any, number: int, values: dict[str, Any]) -> Any:
        vars(actor).update(values, _stage=self, _number=number, _is_alive=True)
        return actor

    def cell(self, number: int) -> Cell:
        if number not in self._cells:
            assert self.world.cells is not None
            values = {name: column[number] for name, column in self._cell_values.items()}
            self._cells[number] = self._made(object.__new__(self.world.cells.cls), number, values)
        return self._cells[number]

    def agents(self, kind: Kind) -> list[Any]:
        """All that have lived in this pass. Under do(), that is without the children."""
        if kind not in self._agents:
            records.prepare(kind)
            columns = {
                field.name: records.loaded(kind, field, kind.read(field)) for field in kind.columns
            }
            self._by_id[kind] = {
                number: self._made(
                    object.__new__(kind.cls), number, {n: c[row] for n, c in columns.items()}
                )
                for row, number in enumerate(kind.ids().tolist())
            }
            self._agents[kind] = list(self._by_id[kind].values())
        return self._agents[kind]

    def living(self, kind: Kind) -> list[Any]:
        if kind not in self._living:
            self._living[kind] = [agent for agent in self.agents(kind) if agent._is_alive]
        return self._living[kind]

    def among(self, ids: list[int], kinds: list[Kind]) -> list[Any]:
        """The living agents with these ids, which they had when the pass began."""
        known = [self._by_id[kind] for kind in kinds if self.agents(kind)]
        return [own[n] for n in ids for own in known if n in own and own[n]._is_alive]

    def linked(self, agent: Actor, field: Field) -> list[Any]:
        key = self.world.kind_of(type(agent)), field.name
        if key not in self._links:
            starts, others = (
                self.world.state.read_array(array) for array in key[0].links[field.name]
            )
            self._links[key] = starts.view(np.int32).tolist(), others.view(np.uint32).tolist()
        ends, ids = self._links[key][0][agent._number : agent._number + 2], self._links[key][1]
        return self.among(
            ids[ends[0] : ends[1]] if len(ends) == 2 else [], self.world.kinds_of(field.of)
        )

    def place_of(self, agent: Agent) -> Cell:
        """The cell on which the others see it."""
        return self.cell(self._before.get(agent, vars(agent))["cell"])

    def _check_may_change(self, is_own: bool, what: str) -> None:
        if self._is_at_once and not is_own:
            path, number = _users_line(sys._getframe())
            raise CompileError(
                f"{path}, line {number}: under do(), all act at once and each changes only itself, "
                f"so this cannot {what}. Run the method with shuffle_do()",
                path,
                number,
            )

    def _check_room(self, number: int) -> None:
        if self.grid.capacity is not None:
            self._check_may_change(False, "take a cell of a grid with a capacity")
            if len(self.grid.on(self.cell(number))) >= self.grid.capacity:
                raise ValueError("the cell is full")

    def store(self, actor: Any, name: str, value: object) -> None:
        store: Store | None = (
            self.world.cells if isinstance(actor, Cell) else self.world.kind_of(type(actor))
        )
        assert store is not None
        if name not in store.fields:
            if not (isinstance(found := lookup(store.cls, name), property) and found.fset):
                raise AttributeError(f"{store.name}: {unknown('field', name, store.fields)}")
            callee(found.fset)(actor, value)
            return
        self._check_may_change(actor in self._own, f"change another one's `{name}`")
        field = store.fields[name]
        held = records.checked(self, store, field, value)
        if field is store.place and field.sort == "cell" and held != vars(actor)[name]:
            self._check_room(held)
            if actor._is_alive and not self._is_at_once:
                self.grid.on(actor.cell).remove(actor)
                self.grid.on(self.cell(held)).append(actor)
        vars(actor)[name] = held

    def remove(self, agent: Any) -> None:
        self._check_may_change(agent in self._before, "remove another agent")
        kind = self.world.kind_of(type(agent))
        if self._is_at_once:
            self._leaving.append(agent)
        elif agent._is_alive:
            if kind.place and kind.place.sort == "cell":
                self.grid.on(agent.cell).remove(agent)
            vars(agent)["_is_alive"] = False
            self._living.pop(kind, None)

    def bear(self, child: Agent, parent: Agent | None, given: dict[str, object]) -> None:
        kind = self.world.kind_of(type(child))
        everybody, values = self.agents(kind), {}
        for name in given.keys() - kind.fields.keys():
            raise TypeError(f"{kind.name}: {unknown('field', name, kind.fields)}")
        for field in [field for field in kind.columns if field.name not in given]:
            if parent is None and field.default is MISSING and field.sort != "agent":
                raise TypeError(
                    f"{kind.name}.{field.name} has no default, so this needs {field.name}="
                )
            values[field.name] = (
                vars(parent)[field.name]
                if parent
                else records.loaded(kind, field, kind.default_of(field, 1))[0]
            )
        values |= {
            n: records.checked(self, kind, kind.fields[n], value) for n, value in given.items()
        }
        if is_on_grid := bool(kind.place and kind.place.sort == "cell"):
            self._check_room(values["cell"])
        siblings = self._born.setdefault(kind, [])
        siblings.append(self._made(child, self._first_id + len(siblings), values))
        self._own.add(child)
        if not self._is_at_once:
            if is_on_grid:
                self.grid.on(self.cell(values["cell"])).append(child)
            everybody.append(child)
            self._living.pop(kind, None)

    def _order(self) -> list[Any]:
        ids, store = self._set._living(), self._set._store
        if not self._is_at_once:
            state = self.world.state
            key = _core.Draws(state.seed(), state.steps(), self._stream, 0).bits()
            ids = ids[
                np.argsort(~_mixed(_mixed(ids ^ np.uint32(key >> 32)) + np.uint32(key % 2**32)))
            ]
        return (
            self.among(ids.tolist(), [store])
            if isinstance(store, Kind)
            else [self.cell(n) for n in ids.tolist()]
        )

    def _blame(self, error: Exception, actor: Actor) -> None:
        line, trace = "", error.__traceback__
        while trace:
            if is_rewritten(trace.tb_frame.f_code):
                line = f"{trace.tb_frame.f_code.co_filename}, line {trace.tb_lineno}"
            trace = trace.tb_next
        if len(error.args) < 2 and not isinstance(error, CompileError):
            who = name_of(self._set._store, actor._number)
            error.args = (
                with_context("".join(map(str, error.args)), who, self.world.state.steps(), line),
            )

    def run(self, function: Any, args: tuple[object, ...], kwargs: dict[str, object]) -> None:
        seed, step, rule = self.world.state.seed(), self.world.state.steps(), callee(function)
        given = [as_in_rule(self, value) for value in args]
        named = {name: as_in_rule(self, value) for name, value in kwargs.items()}
        results = []
        for actor in self._order():
            if not actor._is_alive:
                continue
            self.draws = Draws(_core.Draws(seed, step, self._stream + 1, actor._number))
            if self._is_at_once:
                self._own, self._before = {actor}, {actor: dict(vars(actor))}
            try:
                rule(actor, *given, **named)
            except Exception as error:
                self._blame(error, actor)
                raise
            if self._is_at_once:
                results.append((actor, dict(vars(actor))))
                vars(actor).update(self._before[actor])
        for actor, values in results:
            vars(actor).update(values)
        for agent in self._leaving:
            vars(agent)["_is_alive"] = False
        self._commit()

    def _commit(self) -> None:
        # The children of those who act get their ids first.
        for kind in sorted(self._born, key=lambda each: (each is not self._set._store, each.name)):
            first = self.world.state.take_ids(len(self._born[kind]))
            for number, child in enumerate(self._born[kind], first):
                vars(child)["_number"] = number
        for kind, agents in self._agents.items():
            kept = [
                a
                for a in (*agents, *(self._born.get(kind, ()) if self._is_at_once else ()))
                if a._is_alive
            ]
            values = {
                f.name: records.saved(kind, f, [vars(a)[f.name] for a in kept])
                for f in kind.columns
            }
            kind.put(np.array([agent._number for agent in kept], np.uint32), values, replaces=True)
        cells = self.world.cells
        for field in cells.columns if cells and self._cells else ():
            assert cells is not None
            column = self._cell_values[field.name]
            for number, cell in self._cells.items():
                column[number] = vars(cell)[field.name]
            cells.write(field, records.saved(cells, field, column))
        self.model.commit()
