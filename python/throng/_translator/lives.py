"""Moves, births and deaths, and the ids of agents."""

from dataclasses import replace

from .._errors import unknown
from .._scripts.fields import MISSING, Field, members_of
from .._scripts.stores import Kind
from . import attributes, constants, fields, ir, spaces
from . import conversions as to
from .builder import Builder
from .ir import Do, Expr, code
from .types import BOOL, ID, INT, NONE, AgentOf, CellOf, Simple, struct_of


class NoRoomForChild(Exception):
    """A turn has had more children than its pass has room for. The pass is run again with more."""


def id_of(b: Builder, agent: Expr, kind: Kind) -> Expr:
    assert isinstance(agent.type, AgentOf)
    if agent.type.role in ("self", "other", "row") or not b.has("fertile", kind):
        return code(ID, "{0}->id", agent, op="id")
    b.mark("ids of children")
    if sum(fact[0] == "fertile" for fact in b.facts.marks) > 1:
        b.refuse(
            f"this may be a {kind.name} that was born in this pass, which has no id yet, since "
            "agents of several classes are born in it. Let the child refer to its parent"
        )
    return code(ID, "id_of({0})", agent, op="id")


def id_for(b: Builder, agent: Expr, field: Field, name: str) -> Expr:
    """What a field stores that refers to an agent."""

    def own_id(pointer: Expr, kind: Kind) -> Expr:
        if not issubclass(kind.cls, field.of):
            b.fail(TypeError, f"{name} cannot be a {kind.name}")
        return id_of(b, pointer, kind)

    agent = b.keep(agent)
    some = to.unwrapped(agent)
    return to.chosen(
        b,
        to.is_none(b, agent),
        lambda: code(ID, "Id(no_id)"),
        lambda: attributes.by_kind(b, some, own_id),
    )


def _check_room(b: Builder, cell: Expr, unless: Expr) -> None:
    assert b.world.grid is not None
    if b.world.grid.capacity is None:
        return
    if b.is_at_once:
        b.refuse(
            "under do(), two agents could take one cell of a grid with a capacity; use shuffle_do()"
        )
    b.branch(
        to.negated(unless),
        lambda: b.fail_if(spaces.is_full(b, cell), ValueError, "the cell is full"),
    )


def move(b: Builder, agent: Expr, kind: Kind, target: Expr) -> None:
    field = kind.place
    assert field is not None
    agent, target = b.keep(agent), b.keep(target)
    place = (
        b.keep(fields.stored(b, kind, field, target))
        if field.sort == "vector"
        else fields.stored(b, kind, field, target)
    )
    if field.sort == "cell":
        _check_room(b, to.unwrapped(target), code(BOOL, "{0} == {1}->pos", place, agent))
    writes = ("field", kind, field.name), ("lists", kind)
    b.emit(
        Do(code(NONE, "move({0}, {1})", agent, place, op="move", data=field.sort, writes=writes))
    )


def remove(b: Builder, agent: Expr, kind: Kind) -> Expr:
    assert isinstance(agent.type, AgentOf)
    fields.check_may_change(
        b,
        replace(agent, type=replace(agent.type, role="any"))
        if agent.type.role == "child"
        else agent,
        "remove another agent",
    )
    b.mark("mortal", kind)
    b.emit(
        Do(code(NONE, "remove({0})", agent, op="remove", writes=(("alive", kind), ("lists", kind))))
    )
    return ir.NOTHING


def _first_values(b: Builder, kind: Kind, given: dict[str, Expr]) -> dict[str, Expr]:
    """For the fields that a constructor is not given."""
    values = {}
    for field in [field for field in kind.columns if field.name not in given]:
        if field.default is MISSING or field is kind.place and field.default is None:
            b.refuse(f"{kind.name}.{field.name} has no default, so this needs {field.name}=")
        default = field.default
        if field.sort in ("enum", "bool", "int"):
            raw = kind.default_of(field, 1)[0].item()
            default = members_of(field.of)[raw] if field.sort == "enum" else raw
        values[field.name] = constants.constant(b, default)
    return values


def bear(b: Builder, kind: Kind, parent: Expr | None, given: dict[str, Expr]) -> Expr:
    """A new agent, which is a copy of its parent or has its class's defaults."""
    b.mark("fertile", kind)
    b.kinds.add(kind)
    for name in given:
        if name not in kind.fields:
            b.refuse(f"{kind.name}: {unknown('field', name, kind.fields)}")
    values = {name: b.keep(value) for name, value in given.items()}
    record = Simple("an agent", struct_of(kind))
    if parent is None:
        values |= _first_values(b, kind, values)
        child = b.variable("child", code(record, f"{record.cpp}()"))
    else:
        parent = b.keep(parent)
        reads = tuple(("field", kind, field.name) for field in kind.columns)
        child = b.variable("child", code(record, "*{0}", parent, reads=reads))
    for name, value in values.items():
        field = kind.fields[name]
        b.mark("given at birth", kind, name)
        own = fields.stored(b, kind, field, value)
        b.emit(
            Do(
                code(NONE, f"{{0}}.{fields.member_of(kind, field)} = {{1}}", ir.read(child), own),
                child,
            )
        )
    where = attributes.me(b)
    if kind.place and kind.place.name in values:
        is_cell = kind.place.sort == "cell"
        where = to.unwrapped(values["cell"]) if is_cell else code(ID, "", op="anywhere")
    elif kind.place and parent:
        where = (
            fields.read_field(b, parent, kind, kind.place) if kind.place.sort == "cell" else parent
        )
    if kind.place and kind.place.sort == "cell":
        assert isinstance(where.type, CellOf)
        _check_room(b, where, ir.boolean(False))
    b.fail_if(code(BOOL, "!has_room()"), NoRoomForChild, "")
    writes = ("alive", kind), ("lists", kind)
    born = b.copy(
        code(AgentOf((kind,), "child"), "add({1})", where, ir.read(child), op="add", writes=writes),
        "born",
    )
    b.fail_if(code(BOOL, "{0} == nullptr", born), RuntimeError, "the child has no place")
    return born


def unique_id(b: Builder, agent: Expr, kind: Kind) -> Expr:
    return code(INT, "Int({0})", id_of(b, agent, kind), bits=32)
