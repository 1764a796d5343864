"""Which assignments each use of a local name may mean.

Python's scope is the whole function. Assignments that reach a common use make one web, which
becomes one variable. So a name that is used for one thing and later for another is two variables.
"""

import ast
import functools
from dataclasses import dataclass

from .source import Definition

# For each name, the nodes that may have set it last. None stands for "not yet".
_Reaching = dict[str, frozenset[ast.AST | None]]
_UNSET: frozenset[ast.AST | None] = frozenset([None])
COMPREHENSIONS = (ast.ListComp, ast.GeneratorExp, ast.SetComp, ast.DictComp)


@dataclass(eq=False)
class Web:
    """Assignments to one name, and the uses that they reach."""

    name: str
    assignments: int = 0
    may_be_unbound: bool = False


def parameters_of(tree: Definition) -> list[ast.arg]:
    return [*tree.args.posonlyargs, *tree.args.args, *tree.args.kwonlyargs]


def _assigned_in(node: ast.AST) -> list[ast.Name]:
    if isinstance(node, ast.Name):
        return [node] if isinstance(node.ctx, ast.Store) else []
    if isinstance(node, (*COMPREHENSIONS, ast.Lambda)):
        return []
    return [name for child in ast.iter_child_nodes(node) for name in _assigned_in(child)]


def _merged(*ways: _Reaching | None) -> _Reaching | None:
    live = [way for way in ways if way is not None]
    return {n: frozenset().union(*(way[n] for way in live)) for n in live[0]} if live else None


class Scopes:
    """The webs of one function."""

    def __init__(self, tree: Definition):
        body: list[ast.AST] = [*tree.body] if isinstance(tree.body, list) else [tree.body]
        self._assignments: list[tuple[str, ast.AST]] = [(p.arg, p) for p in parameters_of(tree)]
        self._assignments += [(name.id, name) for node in body for name in _assigned_in(node)]
        self._parents: dict[ast.AST, ast.AST] = {node: node for _, node in self._assignments}
        self._uses: dict[ast.Name, frozenset[ast.AST | None]] = {}
        self._jumps: list[tuple[list[_Reaching], list[_Reaching]]] = []
        self._now: _Reaching | None = {name: _UNSET for name, _ in self._assignments}
        self.names = set(self._now)
        for parameter in parameters_of(tree):
            self._set(parameter.arg, parameter)
        self._walk(*body)

        webs = {self._root(node): Web(name) for name, node in self._assignments}
        self.written = {node: webs[self._root(node)] for _, node in self._assignments}
        for web in self.written.values():
            web.assignments += 1
        self.read: dict[ast.AST, tuple[Web, bool]] = {}
        """With whether the name may have no value there. A use that nothing reaches is left out."""
        for use, reaching in self._uses.items():
            for node in filter(None, reaching):
                self.read[use] = self.written[node], None in reaching
                self.written[node].may_be_unbound |= None in reaching

    def _root(self, node: ast.AST) -> ast.AST:
        while self._parents[node] is not node:
            node = self._parents[node]
        return node

    def _set(self, name: str, node: ast.AST) -> None:
        if self._now is not None:
            self._now = self._now | {name: frozenset([node])}

    def _use(self, use: ast.Name, is_later: bool) -> None:
        if self._now is None or use.id not in self._now:
            return
        reaching = self._now[use.id] | self._uses.get(use, frozenset())
        if is_later:
            reaching |= {node for name, node in self._assignments if name == use.id}
        self._uses[use] = reaching
        roots = [self._root(node) for node in reaching if node is not None]
        for root in roots:
            self._parents[root] = roots[0]

    def _inner(self, node: ast.AST, hidden: set[str], is_later: bool = False) -> None:
        """In a lambda or a comprehension, which only reads the function's names."""
        if isinstance(node, ast.Name) and node.id not in hidden:
            self._use(node, is_later)
        elif isinstance(node, ast.Lambda):
            self._inner(node.body, hidden | {p.arg for p in parameters_of(node)}, is_later)
        elif isinstance(node, COMPREHENSIONS):
            self._inner(node.generators[0].iter, hidden, is_later)
            own = hidden | {n.id for each in node.generators for n in _assigned_in(each.target)}
            for child in ast.iter_child_nodes(node):
                self._inner(child, own, is_later)
        else:
            for child in ast.iter_child_nodes(node):
                self._inner(child, hidden, is_later)

    def _either(
        self, one: list[ast.stmt] | list[ast.expr], other: list[ast.stmt] | list[ast.expr]
    ) -> None:
        before = self._now
        self._walk(*one)
        after, self._now = self._now, before
        self._walk(*other)
        self._now = _merged(after, self._now)

    def _loop(self, node: ast.For | ast.While) -> None:
        if isinstance(node, ast.For):
            self._walk(node.iter)
        head, ended = self._now, None
        breaks: list[_Reaching] = []
        for _ in range(2):
            self._now, continues = head, list[_Reaching]()
            if isinstance(node, ast.While):
                self._walk(node.test)
            ended = self._now
            self._jumps.append((breaks, continues))
            self._walk(*([node.target] if isinstance(node, ast.For) else []), *node.body)
            self._jumps.pop()
            head = _merged(head, self._now, *continues)
        is_endless = isinstance(node, ast.While) and getattr(node.test, "value", None) is True
        self._now = None if is_endless else ended
        self._walk(*node.orelse)
        self._now = _merged(self._now, *breaks)

    def _walk(self, *nodes: ast.AST | None) -> None:
        for node in filter(None, nodes):
            if isinstance(node, ast.Name):
                is_set = isinstance(node.ctx, ast.Store)
                self._set(node.id, node) if is_set else self._use(node, False)
            elif isinstance(node, ast.Assign) and isinstance(node.value, ast.Lambda):
                self._inner(node.value, set(), is_later=True)
                self._walk(*node.targets)
            elif isinstance(node, ast.Assign):
                self._walk(node.value, *node.targets)
            elif isinstance(node, ast.NamedExpr | ast.AnnAssign):
                self._walk(node.value, node.value and node.target)
            elif isinstance(node, ast.AugAssign):
                if isinstance(node.target, ast.Name):
                    self._use(node.target, False)
                self._walk(node.value, node.target)
            elif isinstance(node, ast.If):
                self._walk(node.test)
                self._either(node.body, node.orelse)
            elif isinstance(node, ast.IfExp):
                self._walk(node.test)
                self._either([node.body], [node.orelse])
            elif isinstance(node, ast.BoolOp | ast.Compare):
                parts = node.values if isinstance(node, ast.BoolOp) else node.comparators
                self._walk(getattr(node, "left", None))
                ways = []
                for part in parts:
                    self._walk(part)
                    ways.append(self._now)
                self._now = _merged(*ways)
            elif isinstance(node, ast.For | ast.While):
                self._loop(node)
            elif isinstance(node, ast.Break | ast.Continue):
                if self._now is not None:
                    self._jumps[-1][isinstance(node, ast.Continue)].append(self._now)
                self._now = None
            elif isinstance(node, (*COMPREHENSIONS, ast.Lambda)):
                self._inner(node, set())
            else:
                self._walk(*ast.iter_child_nodes(node))
                if isinstance(node, ast.Return | ast.Raise):
                    self._now = None


@functools.lru_cache(1024)
def scopes_of(tree: Definition) -> Scopes:
    return Scopes(tree)
