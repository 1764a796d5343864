"""The form of a rule between Python and C++.

An expression has no effect, apart from noting an exception. All else is a statement, so that C++
keeps Python's order.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

from .source import Line
from .types import BOOL, FLOAT, INT, NONE, ZERO, AgentOf, CellOf, Static, Type

# ("field", kind, name), ("cell", name) or ("model", name); ("lists", kind) for who is on which cell
# or near what; ("alive", kind) for who exists.
Location = tuple[Any, ...]


@dataclass(eq=False)
class Var:
    name: str
    type: Type
    is_mutable: bool = False
    lasts: bool = False
    """Whether it must keep its value from one round of a loop to the next."""


@dataclass(eq=False)
class Expr:
    type: Type
    code: str
    """C++, with {0}, {1} and so on for the arguments."""
    args: tuple["Expr", ...] = ()
    op: str = ""
    """What later stages need to know of it, with `data`."""
    data: Any = None
    bits: int = 63
    """An int is at most 2 to this power in size."""
    raises: bool = False
    reads: tuple[Location, ...] = ()
    writes: tuple[Location, ...] = ()
    """Only as a whole statement. Both are reached through the first argument."""
    is_frozen: bool = False
    """Whether what it reads stays as it was before the pass."""


Visit = Callable[[Expr], object]
# It lowers a loop over a sequence. The flag says that the order does not matter.
Each = Callable[[Visit, bool], None]
# The size of a sequence, and what gives the item at a place that exists.
Indexed = tuple[Expr, Callable[[Expr], Expr]]


@dataclass(eq=False)
class Lazy(Expr):
    """A sequence that is no list in memory. Each use of it is a loop that makes its items."""

    each: Each | None = None
    key: Any = None
    """That of the fact which makes it a list after all. A generator has none."""
    depends: frozenset[Any] = frozenset()
    indexed: Indexed | None = None
    """If each item can be had without the others."""
    neighbors: int = 0
    """1 if it has an item for each neighbour that see() finds, and 2 if for some of them."""
    is_by_age: bool = False
    """Whether its items are agents of one kind on one cell, whose order their ids tell."""


@dataclass(eq=False)
class Stmt:
    def parts(self) -> "tuple[tuple[Expr, ...], tuple[list[Stmt], ...]]":
        """Its expressions, and its blocks."""
        own = vars(self).values()
        return (
            tuple(each for each in own if isinstance(each, Expr) and not isinstance(each, Lazy)),
            tuple(each for each in own if isinstance(each, list)),
        )


@dataclass(eq=False)
class Assign(Stmt):
    var: Var
    value: Expr


@dataclass(eq=False)
class Do(Stmt):
    effect: Expr
    changes: Var | None = None


@dataclass(eq=False)
class If(Stmt):
    test: Expr
    then: list[Stmt]
    otherwise: list[Stmt]


@dataclass(eq=False)
class For(Stmt):
    """Over a range of C++'s, or from 0 up to an int."""

    var: Var
    over: Expr
    body: list[Stmt]


@dataclass(eq=False)
class Loop(Stmt):
    body: list[Stmt]


@dataclass(eq=False)
class Block(Stmt):
    body: list[Stmt]
    is_left: bool = False


@dataclass(eq=False)
class Exit(Stmt):
    """It goes to the end of a block."""

    block: Block


@dataclass(eq=False)
class Return(Stmt):
    value: Expr


@dataclass(eq=False)
class Raise(Stmt):
    """It leaves the function. Without a place, that is only if a call before it has raised."""

    place: int | None


@dataclass(eq=False)
class Note(Stmt):
    """What follows comes from this line."""

    line: Line
    text: str


@dataclass(eq=False)
class Made(Stmt):
    """Here Python would make the list."""

    lazy: Lazy


@dataclass(eq=False)
class Using(Stmt):
    lazy: Lazy
    body: list[Stmt]


@dataclass(eq=False)
class Gathered(Stmt):
    """Here Python would go through the neighbours. see() runs `terms` for each beforehand."""

    terms: tuple[Stmt, ...]


@dataclass
class Effects:
    reads: set[Any] = field(default_factory=set)
    writes: set[Any] = field(default_factory=set)
    """Both hold locations and variables."""
    ops: set[str] = field(default_factory=set)
    raises: bool = False
    leaves: bool = False

    @property
    def changes_state(self) -> bool:
        return "draw" in self.ops or any(not isinstance(each, Var) for each in self.writes)


@dataclass(eq=False)
class Function:
    name: str
    line: Line
    parameters: list[Var] = field(default_factory=list)
    result: Type | None = None
    """None if it never returns."""
    body: list[Stmt] = field(default_factory=list)
    effects: Effects | None = None
    """None while it is being lowered."""


def walk(*nodes: Stmt | Expr) -> Iterator[Stmt | Expr]:
    """These and all inside them, without the bodies of called functions."""
    pending = list(reversed(nodes))
    while pending:
        yield (node := pending.pop())
        if isinstance(node, Expr):
            pending += reversed(node.args)
        else:
            expressions, blocks = node.parts()
            pending += reversed([*expressions, *(each for block in blocks for each in block)])


def called_by(*statements: Stmt) -> list[Function]:
    """Also through other functions."""
    found = [
        node.data for node in walk(*statements) if isinstance(node, Expr) and node.op == "call"
    ]
    return list(
        dict.fromkeys(each for f in dict.fromkeys(found) for each in (f, *called_by(*f.body)))
    )


def effects_of(*nodes: Stmt | Expr) -> Effects:
    found = Effects()
    for node in walk(*nodes):
        if isinstance(node, Assign | For):
            found.writes.add(node.var)
        elif isinstance(node, Do) and node.changes:
            found.writes.add(node.changes)
        elif isinstance(node, Raise):
            found.raises = found.leaves = True
        elif isinstance(node, Gathered):
            found.ops.add("gathered")
        elif isinstance(node, Expr):
            found.ops.add(node.op)
            found.raises |= node.raises
            found.reads.update(
                [node.data] if node.op == "var" else () if node.is_frozen else node.reads
            )
            found.writes.update(node.writes)
            if node.op == "call":
                inner: Effects = node.data.effects
                found.reads.update(each for each in inner.reads if not isinstance(each, Var))
                found.writes.update(each for each in inner.writes if not isinstance(each, Var))
                found.ops |= inner.ops
    return found


def code(of: Type, text: str, *args: Expr, **more: Any) -> Expr:
    return Expr(of, text, args, **more)


def read(var: Var) -> Expr:
    return Expr(var.type, "", op="var", data=var)


def whole(value: int, of: Type | None = None) -> Expr:
    text = "INT64_MIN" if value == -(2**63) else str(value)
    of = of or (INT if value else ZERO)
    return Expr(of, text, op="const", data=value, bits=min(abs(value).bit_length(), 63))


def real(value: float) -> Expr:
    text = repr(value) if math.isfinite(value) else f"py::{repr(value).lstrip('-')}()"
    return Expr(FLOAT, f"-{text}" if value == -math.inf else text, op="const", data=value)


def boolean(value: bool) -> Expr:
    return Expr(BOOL, str(value).lower(), op="const", data=value, bits=1)


def static(value: object) -> Expr:
    return implied(Static(value, id(value)))


def implied(of: Type) -> Expr:
    """The one value of such a type."""
    if isinstance(of, AgentOf | CellOf):
        return Expr(of, "me", op="me")
    return whole(0) if of == ZERO else Expr(of, "py::Nothing()", op="implied")


NOTHING = implied(NONE)
