"""Finds the lazy lists that would give other items than the list which Python makes."""

from typing import Any

from .ir import For, Lazy, Loop, Made, Stmt, Using, effects_of


def stale_lists(body: list[Stmt]) -> set[Any]:
    """The keys of those for which something that they read changes before their last use ends."""
    fresh: dict[Lazy, bool] = {}
    found = set()

    def visit(statements: list[Stmt]) -> None:
        for statement in statements:
            expressions, blocks = statement.parts()
            if isinstance(statement, Made):
                fresh[statement.lazy] = True
            writes = effects_of(*expressions).writes if blocks else effects_of(statement).writes
            # A second round meets what the first has changed.
            for _ in range(2 if isinstance(statement, For | Loop) else 1):
                changed = writes | ({statement.var} if isinstance(statement, For) else set())
                fresh.update({lazy: False for lazy in fresh if lazy.depends & changed})
                for block in blocks:
                    visit(block)
            if isinstance(statement, Using) and not fresh.get(statement.lazy, True):
                found.add(statement.lazy.key)

    visit(body)
    return found
