"""The types of a rule's values, what each is in C++, and what two have in common."""

import enum
import re
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from .._scripts.stores import Kind, ascii_name
from .._scripts.vectors import Vector

# Which agent or cell a value is: the one whose turn it is, a child of this turn, one that is surely
# neither, or any. A "row" is an "other" that is read from a copy of the columns.
Role = Literal["self", "child", "other", "row", "any"]


@dataclass(frozen=True)
class Simple:
    """A type without parts."""

    words: str
    cpp: str


NONE = Simple("None", "py::Nothing")
BOOL = Simple("a bool", "bool")
# The literal 0, which may also start a sum of vectors.
ZERO = Simple("an int", "py::Nothing")
INT = Simple("an int", "Int")
FLOAT = Simple("a float", "double")
NUMBER = Simple("a number that may be a float", "py::Number")
# Its hash, so that it can be compared.
TEXT = Simple("a str", "Int")
ID = Simple("an id", "Id")
RANGE = Simple("a range", "py::Range")
NEIGHBORHOOD = Simple("a neighborhood", "py::Neighborhood")
MODEL = Simple("the model", "py::Nothing")
RANDOM = Simple("self.random", "py::Nothing")
GRID = Simple("the grid", "py::Nothing")
SPACE = Simple("the space", "py::Nothing")
# A lambda or a bound method. Its Expr has what lowers a call of it.
CALLABLE = Simple("a function", "py::Nothing")


@dataclass(frozen=True)
class EnumOf:
    cls: type[enum.Enum]


@dataclass(frozen=True)
class VectorOf:
    cls: type[Vector]

    @property
    def real(self) -> str:
        return "float" if self.cls.is_narrow else "double"


@dataclass(frozen=True)
class AgentOf:
    kinds: tuple[Kind, ...]
    role: Role = "any"
    is_optional: bool = False


@dataclass(frozen=True)
class CellOf:
    role: Role = "any"
    is_optional: bool = False


@dataclass(frozen=True)
class Maybe:
    inner: "Type"


@dataclass(frozen=True)
class TupleOf:
    """Also a list whose length is known."""

    items: tuple["Type", ...]


@dataclass(frozen=True)
class ListOf:
    item: "Type"


@dataclass(frozen=True)
class MatrixOf:
    item: "Type"


@dataclass(frozen=True)
class DictOf:
    """Its keys are constants, and its Expr is a tuple of the values."""

    keys: tuple[Any, ...]
    values: TupleOf


@dataclass(frozen=True)
class Everybody:
    """The set of all agents of a class."""

    kind: Kind


@dataclass(frozen=True)
class Static:
    """A module, a class, a function or another object that is known when translating."""

    value: Any = field(compare=False)
    identity: int


Type = (
    Simple
    | EnumOf
    | VectorOf
    | AgentOf
    | CellOf
    | Maybe
    | TupleOf
    | ListOf
    | MatrixOf
    | DictOf
    | Everybody
    | Static
)

_RESERVED = frozenset(
    """
    alignas alignof and and_eq asm auto bitand bitor bool break case catch char class compl
    concept const consteval constexpr constinit const_cast continue co_await co_return co_yield
    decltype default delete do double dynamic_cast else enum explicit export extern false float
    for friend goto if inline int long mutable namespace new noexcept not not_eq nullptr operator
    or or_eq private protected public register reinterpret_cast requires return short signed
    sizeof static static_assert static_cast struct switch template this thread_local throw true
    try typedef typeid typename typeof union unsigned using virtual void volatile while xor xor_eq
    errno linux unix stdin stdout stderr assert math_errhandling id pos colour half_size given me
    source scratch fault at raise add move remove find member places living neighbors expect dot
    length normalised offset seen terms take agents_on has_room id_of margin oldest_but gather min
    max none no_id
    """.split()  # noqa: SIM905
)


def cpp_name(name: str) -> str:
    """A user's name as one that is no keyword, no macro and nothing that a rule calls."""
    plain = ascii_name(name)
    is_risky = plain in _RESERVED or re.match(
        r"[A-Z_]|(s[ait]|sigev|sched|throng|my|h|d)_|\w*_t$|i386|(term|total)\d", plain
    )
    return f"my_{plain}" if is_risky else plain


def struct_of(kind: Kind) -> str:
    name = ascii_name(kind.name)
    is_risky = not re.fullmatch(r"[A-Z][a-z][A-Za-z0-9]*", name)
    return f"agents::my_{name}" if is_risky else f"agents::{name}"


def is_implied(of: Type) -> bool:
    """Whether the type has only one value, which then needs no variable."""
    return cpp(of) == NONE.cpp


def cpp(of: Type) -> str:
    match of:
        case Simple():
            return of.cpp
        case EnumOf():
            return "Int"
        case VectorOf():
            return f"Vec{of.cls.size}{of.real[0]}"
        case AgentOf(role="row"):
            return f"py::Row<{struct_of(of.kinds[0])}>"
        case AgentOf() if of.role != "self":
            pointers = [f"Agent<{struct_of(kind)}>*" for kind in of.kinds]
            return pointers[0] if len(pointers) == 1 else f"py::Tuple<{', '.join(pointers)}>"
        case CellOf() if of.role != "self":
            return "py::Cell"
        case Maybe():
            return f"py::Maybe<{cpp(of.inner)}>"
        case TupleOf():
            return f"py::Tuple<{', '.join(map(cpp, of.items))}>"
        case DictOf():
            return cpp(of.values)
        case ListOf():
            return f"py::List<{cpp(of.item)}>"
        case MatrixOf():
            return f"py::Matrix<{cpp(of.item)}>"
    return NONE.cpp


def words(of: Type) -> str:
    """For messages."""
    match of:
        case Simple():
            return of.words
        case EnumOf() | VectorOf():
            return f"a {of.cls.__name__}"
        case AgentOf():
            return "a " + " or ".join(kind.name for kind in of.kinds)
        case Maybe():
            return f"{words(of.inner)} or None"
        case Static():
            return str(getattr(of.value, "__name__", f"a {type(of.value).__name__}"))
    names = {CellOf: "a cell", TupleOf: "a tuple", DictOf: "a dict", Everybody: "a set of agents"}
    return names.get(type(of), "a list")


def is_optional(of: Type) -> bool:
    return of == NONE or isinstance(of, Maybe) or getattr(of, "is_optional", False)


def required(of: Type) -> Type:
    """Without None."""
    if isinstance(of, AgentOf | CellOf):
        return replace(of, is_optional=False)
    return of.inner if isinstance(of, Maybe) else of


def optional(of: Type) -> Type:
    if isinstance(of, AgentOf | CellOf):
        return replace(of, is_optional=True, role="any" if of.role == "self" else of.role)
    return of if is_optional(of) else Maybe(of)


def is_whole(of: Type) -> bool:
    return of in (BOOL, ZERO, INT) or isinstance(of, EnumOf) and issubclass(of.cls, int)


def is_number(of: Type) -> bool:
    return is_whole(of) or of in (FLOAT, NUMBER)


def item_of(of: Type) -> Type | None:
    """What the items of a sequence have in common. An empty one has Nones."""
    if isinstance(of, TupleOf):
        common: Type | None = of.items[0] if of.items else NONE
        for each in of.items:
            common = common and join(common, each)
        return common
    if isinstance(of, ListOf | MatrixOf):
        return of.item if isinstance(of, ListOf) else ListOf(of.item)
    return INT if of == RANGE else CellOf() if of == NEIGHBORHOOD else None


def join(a: Type, b: Type) -> Type | None:
    """The type of a value that may be either, if there is one."""
    if a == b:
        return a
    if NONE in (a, b):
        return optional(b if a == NONE else a)
    if is_optional(a) or is_optional(b):
        inner = join(required(a), required(b))
        return inner and optional(inner)
    if is_number(a) and is_number(b):
        return INT if is_whole(a) and is_whole(b) else NUMBER
    if ZERO in (a, b) and isinstance(other := b if a == ZERO else a, VectorOf):
        return other
    if isinstance(a, AgentOf) and isinstance(b, AgentOf):
        kinds = tuple(sorted({*a.kinds, *b.kinds}, key=lambda kind: kind.name))
        return AgentOf(kinds, a.role if a.role == b.role else "any")
    if isinstance(a, CellOf) and isinstance(b, CellOf):
        return CellOf()
    if isinstance(a, TupleOf) and isinstance(b, TupleOf) and len(a.items) == len(b.items):
        items = [join(one, other) for one, other in zip(a.items, b.items, strict=True)]
        return None if None in items else TupleOf(tuple(filter(None, items)))
    found = [item_of(each) for each in (a, b) if each != TupleOf(())]
    common = found[0] and found[-1] and join(found[0], found[-1])
    return common and ListOf(common)
