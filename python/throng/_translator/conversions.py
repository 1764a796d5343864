"""From one type to a wider one, between None and a value, and to truth."""

from collections.abc import Callable
from dataclasses import replace

from .._scripts.stores import Kind
from . import constants, ir, sequences
from .builder import Builder, Unreachable
from .ir import Assign, Expr, Lazy, Stmt, Var, code
from .types import (
    BOOL,
    CALLABLE,
    FLOAT,
    INT,
    NONE,
    NUMBER,
    TEXT,
    ZERO,
    AgentOf,
    CellOf,
    DictOf,
    EnumOf,
    Everybody,
    ListOf,
    Maybe,
    TupleOf,
    Type,
    VectorOf,
    cpp,
    is_implied,
    is_number,
    is_optional,
    is_whole,
    item_of,
    required,
    struct_of,
    words,
)


def negated(test: Expr) -> Expr:
    if test.op == "const":
        return ir.boolean(not test.data)
    return test.args[0] if test.op == "not" else code(BOOL, "!{0}", test, op="not")


def _chained(joint: str, tests: tuple[Expr, ...], decisive: bool) -> Expr:
    kept = []
    for test in tests:
        if test.op != "const" or test.data == decisive:
            kept.append(test)
        if test.op == "const" and test.data == decisive:
            break
    if len(kept) < 2:
        return kept[0] if kept else ir.boolean(not decisive)
    return code(BOOL, joint.join(f"{{{i}}}" for i in range(len(kept))), *kept)


def both(*tests: Expr) -> Expr:
    return _chained(" && ", tests, False)


def either(*tests: Expr) -> Expr:
    return _chained(" || ", tests, True)


def select(test: Expr, one: Expr, other: Expr) -> Expr:
    """Both have one type."""
    if test.op == "const":
        return one if test.data else other
    bits = max(one.bits, other.bits)
    return code(one.type, "{0} ? {1} : {2}", test, one, other, op="select", bits=bits)


def tuple_of(items: list[Expr]) -> Expr:
    of = TupleOf(tuple(item.type for item in items))
    listed = ", ".join(
        NONE.cpp + "()" if is_implied(t) else f"{{{i}}}" for i, t in enumerate(of.items)
    )
    return code(of, f"py::tuple({listed})" if items else "py::Tuple<>()", *items, op="tuple")


def items_of(b: Builder, value: Expr) -> list[Expr]:
    """Those of a tuple, of a dict's values or of a vector."""
    value = b.keep(value)
    if isinstance(value.type, VectorOf):
        form = "double({{0}}.{})" if value.type.cls.is_narrow else "{{0}}.{}"
        return [
            code(FLOAT, form.format(axis), value, op="part")
            for axis in "xyz"[: value.type.cls.size]
        ]
    of = value.type.values if isinstance(value.type, DictOf) else value.type
    assert isinstance(of, TupleOf)
    if value.op == "tuple":
        return list(value.args)
    return [
        ir.implied(item)
        if is_implied(item)
        else code(item, f"py::item<{i}>({{0}})", value, op="part")
        for i, item in enumerate(of.items)
    ]


def pointer_to(agent: Expr, kind: Kind) -> Expr:
    """Null unless the agent is of that kind, which is one of its type's."""
    assert isinstance(agent.type, AgentOf)
    if len(agent.type.kinds) == 1:
        return agent
    own = AgentOf((kind,), agent.type.role, True)
    return code(own, f"py::item<{agent.type.kinds.index(kind)}>({{0}})", agent, op="part")


def is_none(b: Builder, value: Expr) -> Expr:
    of = value.type
    if of == NONE or not is_optional(of):
        b.drop(value)
        return ir.boolean(of == NONE)
    if isinstance(of, AgentOf):
        value = b.keep(value) if len(of.kinds) > 1 else value
        return both(*(code(BOOL, "{0} == nullptr", pointer_to(value, kind)) for kind in of.kinds))
    return code(BOOL, "{0}.number < 0" if isinstance(of, CellOf) else "!{0}.exists", value)


def unwrapped(value: Expr) -> Expr:
    """A value that is known not to be None."""
    of = required(value.type)
    if isinstance(value.type, Maybe):
        return ir.implied(of) if is_implied(of) else code(of, "{0}.value", value, op="part")
    return replace(value, type=of)


def used(b: Builder, value: Expr, error: type[Exception] = TypeError, why: str = "") -> Expr:
    """It raises on None."""
    if not is_optional(value.type):
        return value
    value = b.keep(value)
    b.fail_if(is_none(b, value), error, why or "None is used where a value is needed")
    return unwrapped(value)


def as_number(b: Builder, value: Expr) -> Expr:
    value = used(b, value)
    if not is_number(value.type):
        b.refuse(f"this needs a number, and has {words(value.type)}")
    return value


def as_int(b: Builder, value: Expr) -> Expr:
    value = as_number(b, value)
    if value.type == FLOAT:
        b.refuse("this needs an int, and has a float; use int(), round() or //")
    if value.type == NUMBER:
        return b.checked(INT, "py::index", value, message="this needs an int, and has a float")
    if isinstance(value.type, EnumOf):
        return as_int(b, constants.enum_attribute(b, value, "value"))
    if value.op == "const":
        return ir.whole(int(value.data), INT)
    return code(INT, "Int({0})", value, bits=1) if value.type == BOOL else value


def as_float(b: Builder, value: Expr) -> Expr:
    value = as_number(b, value)
    if value.type in (FLOAT, NUMBER):
        if value.op == "number":
            return as_float(b, value.args[0])
        return value if value.type == FLOAT else code(FLOAT, "{0}.real", value, op="part")
    value = as_int(b, value)
    return (
        ir.real(float(value.data))
        if value.op == "const"
        else code(FLOAT, "py::real({0})", value, op="real")
    )


def as_vector(b: Builder, value: Expr, of: VectorOf) -> Expr:
    """From a vector of any precision, from a tuple, or from 0."""
    value = used(b, value)
    if value.type == of:
        return value
    if value.type == ZERO:
        return code(of, f"{cpp(of)}()")
    if isinstance(value.type, VectorOf) and value.type.cls.size == of.cls.size:
        return code(of, f"py::converted<{of.real}>({{0}})", value)
    if not isinstance(value.type, TupleOf) or len(value.type.items) != of.cls.size:
        b.refuse(f"this needs {words(of)} or {of.cls.size} numbers, and has {words(value.type)}")
    parts = [as_float(b, item) for item in items_of(b, value)]
    return code(
        of, f"py::vector<{of.real}>({', '.join(f'{{{i}}}' for i in range(len(parts)))})", *parts
    )


def converted(b: Builder, value: Expr, to: Type) -> Expr:
    """`to` is the join of the value's type and another."""
    of = (value := sequences.in_memory(b, value)).type
    if of == to:
        return value
    if of == NONE:
        is_pointer = isinstance(to, AgentOf) and len(to.kinds) == 1 and to.role != "row"
        return code(to, f"static_cast<{cpp(to)}>(nullptr)" if is_pointer else f"{cpp(to)}()")
    if isinstance(to, Maybe):
        if not is_optional(of):
            inner = converted(b, value, to.inner)
            return code(to, "py::some({0})", ir.NOTHING if is_implied(to.inner) else inner)
        value = b.keep(value)
        return chosen(b, is_none(b, value), lambda: ir.NOTHING, lambda: unwrapped(value), to)
    if isinstance(to, AgentOf) and isinstance(of, AgentOf) and of.role == "row" != to.role:
        # Only pointers have a type in common with all agents.
        b.mark("no rows", of.kinds[0])
    if isinstance(to, AgentOf) and isinstance(of, AgentOf) and to.kinds != of.kinds:
        value = b.keep(value)
        null = "static_cast<Agent<{}>*>(nullptr)"
        parts = [
            pointer_to(value, k) if k in of.kinds else code(NONE, null.format(struct_of(k)))
            for k in to.kinds
        ]
        return code(to, f"py::tuple({', '.join(f'{{{i}}}' for i in range(len(parts)))})", *parts)
    if isinstance(to, AgentOf | CellOf):
        return replace(value, type=to)
    if isinstance(to, VectorOf):
        return as_vector(b, value, to)
    if isinstance(to, TupleOf):
        pairs = zip(items_of(b, value), to.items, strict=True)
        return tuple_of([converted(b, item, own) for item, own in pairs])
    if isinstance(to, ListOf):
        if isinstance(of, ListOf) and cpp(of) == cpp(to) and isinstance(to.item, AgentOf | CellOf):
            return replace(value, type=to)
        return sequences.listed(b, lambda add: sequences.each(b, value, add), to.item)
    if to == INT:
        return as_int(b, value)
    assert to == NUMBER, (of, to)
    return code(NUMBER, "py::number({0})", value if of == FLOAT else as_int(b, value), op="number")


def chosen(
    b: Builder,
    test: Expr,
    one: Callable[[], Expr],
    other: Callable[[], Expr],
    to: Type | None = None,
) -> Expr:
    """`one() if test else other()`. Without a type, it is their join."""
    if test.op == "const":
        value = one() if test.data else other()
        return value if to is None else converted(b, value, to)
    arms: list[tuple[list[Stmt], Expr | None]] = []
    for work in (one, other):
        statements: list[Stmt] = []
        with b.into(statements):
            try:
                arms.append((statements, sequences.in_memory(b, work())))
            except Unreachable:
                arms.append((statements, None))
    of = to or common_type(b, [value.type for _, value in arms if value])
    values = []
    for statements, given in arms:
        with b.into(statements):
            values.append(converted(b, given, of) if given and of else None)
    if of and not is_implied(of) and values[0] and values[1] and not (arms[0][0] or arms[1][0]):
        return select(test, values[0], values[1])
    var = Var("", of or NONE)
    for (statements, _), result in zip(arms, values, strict=True):
        statements += [Assign(var, result)] if result else []
    b.emit(ir.If(test, arms[0][0], arms[1][0]))
    if of is None:
        raise Unreachable
    return ir.implied(of) if is_implied(of) else ir.read(var)


def common_type(b: Builder, types: list[Type]) -> Type | None:
    if not types:
        return None
    common = item_of(TupleOf(tuple(types)))
    if common is None or CALLABLE in types:
        b.refuse(f"this may be {' or '.join(dict.fromkeys(map(words, types)))}; give it one type")
    return common


def truth(b: Builder, value: Expr) -> Expr:
    of = value.type
    if value.op == "const" and not isinstance(of, EnumOf):
        return ir.boolean(bool(value.data))
    if isinstance(value, Lazy) and not value.indexed:
        if value.key is None:
            b.refuse("a generator is always true; write any(...), or a list in [brackets]")
        return sequences.has_any(b, value)
    if isinstance(of, Maybe):
        value = b.keep(value)
        return chosen(
            b, is_none(b, value), lambda: ir.boolean(False), lambda: truth(b, unwrapped(value))
        )
    if of == BOOL:
        return value
    if of in (FLOAT, NUMBER):
        return code(BOOL, "{0} != 0", as_float(b, value))
    if is_whole(of) or of == TEXT:
        return code(BOOL, "{0} != 0", value if of == TEXT else as_int(b, value))
    if isinstance(of, VectorOf):
        return code(BOOL, f"!({{0}} == {cpp(of)}())", value)
    if isinstance(of, TupleOf | DictOf):
        return ir.boolean(bool(items_of(b, value)))
    if item_of(of) or isinstance(of, Everybody):
        return code(BOOL, "{0} > 0", sequences.length(b, value))
    return negated(is_none(b, value))
