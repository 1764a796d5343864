"""Checks that see() can compute all of a turn's reductions before the turn begins."""

import collections
from dataclasses import dataclass, replace
from typing import Any

from .builder import Builder, NotForSee
from .ir import Assign, Expr, For, Function, Gathered, Loop, Note, Stmt, Var, effects_of, walk
from .spaces import LOOKS
from .types import ListOf, MatrixOf


@dataclass
class Fused:
    """What see() needs."""

    terms: list[list[Stmt]]
    """Each sets some terms for one neighbour."""
    radii: list[Expr]


class _Fuser:
    def __init__(self, b: Builder, entry: Function):
        self.line, self.terms = entry.line, list[list[Stmt]]()
        self.written: set[Any] = set()
        self.position = "field", b.request.actor, "pos"
        # Variables whose values the agent had before its turn, in the order of their assignments.
        self.early: dict[Var, Assign] = {}
        everything = walk(*(each for function in b.functions.values() for each in function.body))
        self.assignments = collections.Counter(n.var for n in everything if isinstance(n, Assign))

    def is_early(self, *nodes: Stmt | Expr) -> bool:
        effects = effects_of(*nodes)
        free = {each for each in effects.reads - effects.writes if isinstance(each, Var)}
        return not (
            effects.changes_state
            or effects.reads & self.written
            or effects.ops & {"gathered", "append"}
            or free - set(self.early)
            or any(isinstance(n, Expr) and n.data == "total" for n in walk(*nodes))
        )

    def with_its_variables(self, statements: tuple[Stmt, ...]) -> list[Stmt]:
        needed, first = effects_of(*statements).reads, list[Stmt]()
        for var, assignment in reversed(self.early.items()):
            if var in needed:
                needed |= effects_of(assignment).reads
                first.insert(0, assignment)
        return [*first, *statements]

    def inlined(self, value: Expr) -> Expr:
        if value.op == "var" and value.data in self.early:
            return self.inlined(self.early[value.data].value)
        return replace(value, args=tuple(map(self.inlined, value.args)))

    def visit(self, statements: list[Stmt]) -> None:
        for statement in statements:
            expressions, blocks = statement.parts()
            if isinstance(statement, Note):
                self.line = statement.line
            elif isinstance(statement, Gathered):
                if self.position in self.written or not self.is_early(*statement.terms):
                    raise NotForSee(self.line, "what it adds up depends on the turn so far")
                self.terms.append(self.with_its_variables(statement.terms))
            elif isinstance(statement, Assign) and self.assignments[statement.var] == 1:
                # Out of its place, an index would lack its check.
                indexes = any(
                    isinstance(getattr(n, "type", 0), ListOf | MatrixOf) for n in walk(statement)
                )
                if not (indexes or statement.var.is_mutable) and self.is_early(statement.value):
                    self.early[statement.var] = statement
            if isinstance(statement, For | Loop):
                self.written |= {w for w in effects_of(statement).writes if not isinstance(w, Var)}
            for node in walk(*expressions):
                if isinstance(node, Expr) and node.op == "call":
                    self.visit(node.data.body)
                self.written.update(getattr(node, "writes", ()))
            for block in blocks:
                self.visit(block)


def fused(b: Builder, entry: Function) -> Fused:
    """It raises NotForSee if there is no such way."""
    assert entry.effects is not None
    for fact, line in b.facts.marks.items():
        if fact[0] in ("mortal", "fertile", "assigned", "added"):
            raise NotForSee(line, "agents are born or die in it, or it changes the model")
    if entry.effects.ops & (LOOKS | {"append"}):
        raise NotForSee(entry.line, "it also makes lists, or looks at agents in other ways")
    fuser = _Fuser(b, entry)
    fuser.visit(entry.body)
    radii = [fuser.inlined(radius) for radius in b.radii]
    effects = effects_of(*radii)
    if effects.reads or effects.raises or effects.ops & {"call", "me"} or not fuser.terms:
        raise NotForSee(entry.line, "its radius is not the same for all")
    return Fused(fuser.terms, radii)
