"""What all of lowering shares: the statements so far, the variables, and what is known."""

import ast
import contextlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from types import FunctionType
from typing import Any, NoReturn

from .._errors import CompileError
from .._scripts.stores import Kind, Store
from . import ir
from .inputs import Inputs
from .ir import Assign, Block, Do, Exit, Expr, For, Function, If, Lazy, Raise, Stmt, Var
from .scopes import Scopes, Web
from .source import Line, Source, refusal
from .types import INT, Type, is_implied, join, words


class Unreachable(Exception):
    """What has been lowered last never goes on, since it returns, jumps or raises."""


class NotForSee(Exception):
    """The neighbours are used for something that is no reduction."""

    def __init__(self, line: Line, why: str):
        self.line, self.why = line, why


@dataclass(frozen=True)
class Request:
    """A pass, as a model asks for it."""

    actor: Store
    function: FunctionType
    is_shuffled: bool
    is_of_subset: bool


@dataclass(frozen=True)
class Place:
    """Where an exception may arise. What it lacks follows from the exception's cause."""

    line: Line
    error: type[BaseException] | None = None
    message: str | None = None


@dataclass
class Facts:
    """What one round of lowering leaves for the next. It only grows."""

    types: dict[Any, Type] = field(default_factory=dict)
    marks: dict[tuple[Any, ...], Line] = field(default_factory=dict)
    has_grown: bool = False


@dataclass(frozen=True)
class Term:
    """One reduction of see()."""

    reduction: str
    term: str
    neutral: str
    total: str
    is_of_all: bool = False
    """Whether it counts every neighbour, which need be done only once."""


@dataclass(eq=False)
class Frame:
    """The function that is being lowered."""

    key: Any
    function: FunctionType
    source: Source
    scopes: Scopes
    lowered: Function
    variables: dict[Web, Var] = field(default_factory=dict)
    flags: dict[Web, Var] = field(default_factory=dict)
    aliases: dict[Web, Expr] = field(default_factory=dict)
    """Names that stand for a lazy list or a lambda."""
    loops: list[tuple[Block, Block]] = field(default_factory=list)
    """Where `break` and `continue` go."""


class Builder:
    """One round of lowering."""

    frame: Frame
    node: ast.AST = ast.Pass()

    def __init__(self, request: Request, inputs: Inputs, facts: Facts, is_for_see: bool):
        self.request, self.inputs, self.facts = request, inputs, facts
        self.world, self.is_at_once = request.actor.world, not request.is_shuffled
        self.statements: list[Stmt] = []
        self.scope: dict[str, Expr] = {}
        """The names of comprehensions and lambdas."""
        self.functions: dict[Any, Function] = {}
        self.places: dict[Place, int] = {}
        self.kinds: set[Kind] = set()
        """Those that the pass needs."""
        self.refusals: list[CompileError] = []
        self.is_for_see, self.is_gathering, self.is_meeting = is_for_see, False, False
        self.terms: list[Term] = []
        self.radii: list[Expr] = []
        self.first_look: Line | None = None
        self.over_space: dict[ast.AST, bool] = {}
        """The comprehensions over agents in the space, and whether each gives their offsets."""

    @property
    def line(self) -> Line:
        return self.frame.source.line_of(self.node)

    def refuse(self, message: str) -> NoReturn:
        raise refusal(self.line, message)

    def mark(self, *fact: Any) -> None:
        if fact not in self.facts.marks:
            self.facts.marks[fact], self.facts.has_grown = self.line, True

    def has(self, *fact: Any) -> bool:
        return fact in self.facts.marks

    def key(self, *more: Any) -> tuple[Any, ...]:
        """The same in each round, for the present node."""
        return self.frame.key, self.node, *more

    def widened(self, key: Any, of: Type, what: str = "this") -> Type:
        """The type that takes in all values which something has had."""
        known = self.facts.types.get(key)
        if (common := of if known is None else join(known, of)) is None:
            assert known is not None
            self.refuse(f"{what} may be {words(known)} or {words(of)}; give it one type")
        if common != known:
            self.facts.types[key], self.facts.has_grown = common, True
        return common

    def place(self, error: type[BaseException] | None = None, message: str | None = None) -> int:
        return self.places.setdefault(Place(self.line, error, message), len(self.places) + 1)

    def place_of_list(self) -> int:
        return self.place(MemoryError, "the lists of this turn do not fit its memory")

    def checked(self, of: Type, call: str, *args: Expr, message: str | None = None) -> Expr:
        """A call of a function that may note an exception. Its last argument is the place."""
        listed = "".join(f"{{{i}}}, " for i in range(len(args)))
        return Expr(of, f"{call}({listed}at({self.place(None, message)}))", args, raises=True)

    def emit(self, statement: Stmt) -> None:
        self.statements.append(statement)

    def fail(self, error: type[BaseException], message: str) -> NoReturn:
        self.emit(Raise(self.place(error, message)))
        raise Unreachable

    def fail_if(self, test: Expr, error: type[BaseException], message: str) -> None:
        self.branch(test, lambda: self.fail(error, message))

    def leave(self, block: Block) -> NoReturn:
        block.is_left = True
        self.emit(Exit(block))
        raise Unreachable

    def copy(self, value: Expr, name: str = "") -> Expr:
        var = Var(name, value.type)
        self.emit(Assign(var, value))
        return replace(ir.read(var), bits=value.bits)

    def keep(self, value: Expr, name: str = "") -> Expr:
        """The value as it is now, in a form that can be used several times."""
        if isinstance(value, Lazy) or _is_settled(value):
            return value
        if is_implied(value.type):
            self.drop(value)
            return ir.implied(value.type)
        if value.op == "tuple":
            return replace(value, args=tuple(self.keep(item) for item in value.args))
        return self.copy(value, name)

    def drop(self, value: Expr) -> None:
        if not isinstance(value, Lazy) and ir.effects_of(value).raises:
            self.emit(Do(ir.code(value.type, "static_cast<void>({0})", value)))

    def variable(self, name: str, first: Expr) -> Var:
        var = Var(name, INT if first.op == "const" and is_implied(first.type) else first.type, True)
        self.emit(Assign(var, first))
        return var

    @contextlib.contextmanager
    def into(self, statements: list[Stmt]) -> Iterator[None]:
        outer, self.statements = self.statements, statements
        try:
            yield
        finally:
            self.statements = outer

    @contextlib.contextmanager
    def within(self, scope: dict[str, Expr], node: ast.AST) -> Iterator[None]:
        outer, self.scope, self.node = (self.scope, self.node), scope, node
        try:
            yield
        finally:
            self.scope, self.node = outer

    def lowered(self, work: Callable[[], object] | None) -> tuple[list[Stmt], bool]:
        """The statements of some work, and whether they may come to their end."""
        statements: list[Stmt] = []
        with self.into(statements):
            try:
                if work:
                    work()
            except Unreachable:
                return statements, False
        return statements, True

    def branch(
        self,
        test: Expr,
        then: Callable[[], object] | None,
        otherwise: Callable[[], object] | None = None,
    ) -> None:
        if test.op == "const":
            if chosen := then if test.data else otherwise:
                chosen()
            return
        (one, one_ends), (other, other_ends) = self.lowered(then), self.lowered(otherwise)
        self.emit(If(test, one, other))
        if not (one_ends or other_ends):
            raise Unreachable

    def block(self, work: Callable[[Block], object]) -> None:
        block = Block([])
        block.body, ends = self.lowered(lambda: work(block))
        self.emit(block)
        if not (ends or block.is_left):
            raise Unreachable

    def loop(self, over: Expr, item: Type, visit: ir.Visit, name: str = "") -> For:
        var = Var(name, item)
        self.emit(loop := For(var, over, self.lowered(lambda: visit(ir.read(var)))[0]))
        return loop

    def ordered(self, works: Sequence[Callable[[], Expr]]) -> list[Expr]:
        """Operands from left to right. One is computed early if a later one could tell."""
        values: list[Expr] = []
        for work in works:
            statements: list[Stmt] = []
            value = None
            try:
                with self.into(statements):
                    value = work()
                values.append(value)
            finally:
                later = ir.effects_of(*statements, *([value] if value else []))
                for place, earlier in enumerate(values[: -1 if value else None]):
                    own = ir.effects_of(earlier)
                    if own.reads & later.writes or own.raises and (later.raises or later.writes):
                        values[place] = self.keep(earlier)
                self.statements += statements
        return values


def _is_settled(value: Expr) -> bool:
    if value.op == "var":
        return not value.data.is_mutable
    is_part = value.op in ("part", "tuple") and all(map(_is_settled, value.args))
    return is_part or value.op in ("const", "me", "implied", "input", "callable")
