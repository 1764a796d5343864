"""How far from where it starts a turn may touch what other turns change.

Each cell and agent in a rule has a distance from that start, and each number an upper bound. Both
are sums of constants and of symbols, which get their values when the pass is called.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

from .._scripts.stores import Store
from .ir import (
    Assign,
    Block,
    Do,
    Exit,
    Expr,
    For,
    Function,
    If,
    Location,
    Loop,
    Note,
    Raise,
    Return,
    Stmt,
    Var,
    called_by,
    walk,
)
from .source import Line
from .types import ID, NEIGHBORHOOD, AgentOf, CellOf, ListOf, Maybe, TupleOf, Type, is_number

# What a distance counts.
Metric = Literal["cells", "space", "links"]
# ("input", its number), or ("largest", a store, a field's name).
Symbol = tuple[Any, ...]


@dataclass(frozen=True)
class Bound:
    """The largest of some sums, each of symbols and a constant. With none, there is no bound."""

    sums: frozenset[tuple[tuple[Symbol, ...], float]]

    @staticmethod
    def of(sums: list[tuple[tuple[Symbol, ...], float]]) -> "Bound":
        largest: dict[tuple[Symbol, ...], float] = {}
        for symbols, constant in sums:
            key = tuple(sorted(symbols, key=repr))
            largest[key] = max(largest.get(key, 0), constant)
        return Bound(frozenset(largest.items())) if len(largest) < 64 else UNBOUNDED

    def __or__(self, other: "Bound") -> "Bound":
        return Bound.of([*self.sums, *other.sums]) if self.sums and other.sums else UNBOUNDED

    def __add__(self, other: "Bound") -> "Bound":
        return Bound.of([(s + t, c + d) for s, c in self.sums for t, d in other.sums])

    def value(self, of: Callable[[Symbol], float]) -> float:
        return max(constant + sum(map(of, symbols)) for symbols, constant in self.sums)


UNBOUNDED = Bound(frozenset())
_NEAR = Bound.of([((), 0)])


def _has_distance(of: Type) -> bool:
    if isinstance(of, TupleOf):
        return any(map(_has_distance, of.items))
    if isinstance(of, ListOf | Maybe):
        return _has_distance(of.item if isinstance(of, ListOf) else of.inner)
    return isinstance(of, AgentOf | CellOf) or of in (ID, NEIGHBORHOOD)


def _merged(one: Bound | None, other: Bound | None) -> Bound | None:
    return one | other if one and other else one or other


class Reach:
    """It follows a turn from its first statement on."""

    def __init__(self, entry: Function, actor: Store, metric: Metric):
        assert entry.effects is not None
        self._actor, self._metric, self._written = actor, metric, entry.effects.writes
        # A child's field is not yet that of anybody who acts.
        self._changed = {
            where
            for node in walk(*(each for f in (entry, *called_by(*entry.body)) for each in f.body))
            if isinstance(node, Expr)
            and node.args
            and getattr(node.args[0].type, "role", "") != "child"
            for where in node.writes
        }
        self._line = entry.line
        self._values: dict[Var | Function, Bound] = {}
        # How far the agent may be by now, or None where no turn gets; and the same for any child.
        self._here: Bound | None = _NEAR
        self._children = _NEAR
        self._jumps: dict[Block | Function, Bound | None] = {}
        self._functions: list[Function] = []
        self._loops = 0
        self.touches: dict[Bound, Line] = {}
        """Each with the first line that goes so far."""
        self.radii: set[Bound] = set()
        self.interaction: Line | None = None
        """The first line at which a turn may meet another."""
        self.births: int | None = 0
        """The most of one turn, if that is known."""
        self.first_draw: Expr | None = None
        self._call(entry, [])

    def _raise_to(self, name: Var | Function, bound: Bound) -> None:
        self._values[name] = self._values.get(name, bound) | bound

    def _call(self, function: Function, args: list[Bound]) -> Bound:
        line = self._line
        for parameter, bound in zip(function.parameters, args, strict=True):
            self._raise_to(parameter, bound)
        self._functions.append(function)
        self._visit(function.body)
        self._functions.pop()
        self._here, self._line = _merged(self._here, self._jumps.pop(function, None)), line
        return self._values.get(function, _NEAR)

    def _touch(self, value: Expr, where: Location, distance: Bound) -> None:
        if where[0] in ("model", "sum"):
            return
        # Going through a list may put it in order, which is a change.
        if where in self._written or where[0] == "lists":
            self.touches.setdefault(distance, self._line)
        role = getattr(value.args[0].type, "role", None)
        is_own = (
            role == "self" and value.op != "neighbors" or role == "child" and value.op != "remove"
        )
        if where in self._written and not (is_own and value.op != "on cell" or value.op == "add"):
            self.interaction = self.interaction or self._line

    def _number(self, value: Expr, args: list[Bound]) -> Bound:
        if value.op == "const":
            return Bound.of([((), max(value.data, 0))]) if value.data < 1e18 else UNBOUNDED
        if value.op == "input" and isinstance(value.data, int):
            return Bound.of([((("input", value.data),), 0)])
        if value.op == "field" and value.args[0].op == "me" and value.reads[0] not in self._changed:
            return Bound.of([((("largest", *value.data),), 0)])
        constants = [arg.data for arg in value.args if arg.op == "const"]
        if value.op == "+":
            return args[0] + args[1]
        if value.op == "*" and len(constants) == 1 and 0 <= constants[0] <= 8:
            other = args[value.args[0].op == "const"]
            return sum([other] * int(-(-constants[0] // 1)), _NEAR)
        is_less = (
            value.op in ("-", "/", "//") and value.args[1].op == "const" and value.args[1].data >= 1
        )
        if is_less or value.op in ("real", "widened"):
            return args[0]
        return args[1] | args[2] if value.op == "select" and len(args) == 3 else UNBOUNDED

    def _move(self, value: Expr, args: list[Bound]) -> None:
        role = getattr(value.args[0].type, "role", None)
        own = {"cell": "cells", "vector": "space"}[value.data] == self._metric
        to = (
            _NEAR
            if not own
            else args[1]
            if value.data == "cell" and role in ("self", "child")
            else UNBOUNDED
        )
        self.touches.setdefault(to, self._line)
        if role == "child":
            self._children |= to
        else:
            self._here = _merged(self._here, to)

    def _value(self, value: Expr) -> Bound:
        args = [self._value(arg) for arg in value.args]
        here = self._here or _NEAR
        if value.op == "neighbors":
            self.radii.add(args[2])
            args[0] = here + args[2]
        elif (
            value.args
            and isinstance(value.args[0].type, AgentOf)
            and value.args[0].type.role != "other"
        ):
            # It may be the agent itself or a child, and have moved since it was found.
            args[0] |= here | self._children if value.args[0].type.role != "self" else here
        for where in (*value.reads, *value.writes):
            self._touch(value, where, args[0] if args else _NEAR)
        match value.op:
            case "var":
                return self._values.get(value.data, _NEAR)
            case "me":
                return here
            case "anywhere":
                return UNBOUNDED
            case "call":
                return self._call(value.data, args)
            case "around":
                return args[0] + args[1] if self._metric == "cells" else UNBOUNDED
            case "linked":
                is_own = self._metric == "links" and value.data == (self._actor, [self._actor])
                return args[0] + Bound.of([((), 1)]) if is_own else UNBOUNDED
            case "move":
                self._move(value, args)
            case "draw":
                self.first_draw = self.first_draw or value
            case "add":
                self.births = None if self._loops or self.births is None else self.births + 1
                return args[0]
            case "neighbors":
                return args[0]
            case "place" if self._metric != "cells":
                return UNBOUNDED
        if is_number(value.type):
            return self._number(value, args)
        bound = _NEAR
        for arg, own in zip(value.args, args, strict=True):
            bound |= own if _has_distance(arg.type) else _NEAR
        return bound

    def _loop(self, body: list[Stmt]) -> None:
        """What grows in a second round may grow for ever."""
        self._loops += 1
        head = self._here
        for repeat in range(64):
            before = dict(self._values), head, self._children
            self._here = head
            self._visit(body)
            head = _merged(head, self._here)
            if before == (self._values, head, self._children):
                break
            if repeat > 0:
                self._values.update(
                    {n: UNBOUNDED for n, old in before[0].items() if old != self._values[n]}
                )
                head = head if head == before[1] else UNBOUNDED
                self._children = self._children if self._children == before[2] else UNBOUNDED
        self._here = head
        self._loops -= 1

    def _visit(self, statements: list[Stmt]) -> None:
        for statement in statements:
            match statement:
                case Note():
                    self._line = statement.line
                case Assign():
                    self._raise_to(statement.var, self._value(statement.value))
                case Do(changes=var):
                    bound = self._value(statement.effect)
                    if var:
                        self._raise_to(var, UNBOUNDED if is_number(var.type) else bound)
                case If():
                    self._value(statement.test)
                    before = self._here
                    self._visit(statement.then)
                    after, self._here = self._here, before
                    self._visit(statement.otherwise)
                    self._here = _merged(after, self._here)
                case For():
                    self._raise_to(statement.var, self._value(statement.over))
                    self._loop(statement.body)
                case Loop():
                    self._loop(statement.body)
                case Return() | Exit():
                    goal = statement.block if isinstance(statement, Exit) else self._functions[-1]
                    if isinstance(statement, Return):
                        self._raise_to(self._functions[-1], self._value(statement.value))
                    self._jumps[goal], self._here = _merged(self._jumps.get(goal), self._here), None
                case Raise() if statement.place is not None:
                    self._here = None
                case _:
                    for block in statement.parts()[1]:
                        self._visit(block)
                    if isinstance(statement, Block):
                        self._here = _merged(self._here, self._jumps.pop(statement, None))
