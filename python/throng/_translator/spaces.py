"""Looks: at the grid, at the space, along links and at whole sets of agents."""

from collections.abc import Sequence
from dataclasses import replace

from .._scripts.agents import Agent
from .._scripts.fields import Field
from .._scripts.stores import CellStore, Kind, Store, ascii_name
from . import attributes, fields, ir, sequences
from . import conversions as to
from .builder import Builder, NotForSee
from .ir import Expr, Visit, code
from .types import (
    BOOL,
    FLOAT,
    ID,
    INT,
    NEIGHBORHOOD,
    NONE,
    AgentOf,
    CellOf,
    Everybody,
    ListOf,
    Role,
    Simple,
    VectorOf,
    cpp,
    struct_of,
    words,
)

LOOKS = frozenset(["on cell", "neighbors", "find", "member", "empty cell"])


def grid(b: Builder) -> str:
    return b.inputs.member("grid", "py::Grid", "call.grid")


def position_type(b: Builder) -> VectorOf:
    return VectorOf(b.world.kinds_in("vector")[0].fields["pos"].of)


def space(b: Builder) -> Expr:
    own = cpp(position_type(b))
    return code(NONE, b.inputs.member("space", f"py::Space<{own}>", f"call.space<{own}>()"))


def _flags(b: Builder, kind: Kind, role: Role) -> str:
    """Whether an agent that is looked for may have died in this pass, and whether been born."""
    return f"{b.has('mortal', kind)}, {b.has('fertile', kind) and role == 'any'}".lower()


def _check_is_on_grid(b: Builder) -> None:
    actor = b.request.actor
    if not isinstance(actor, CellStore) and not (actor.place and actor.place.sort == "cell"):
        b.refuse(
            f"only cells, and agents on the grid, can see who is on it; give {actor.name} a field "
            "`cell`"
        )


def around(
    b: Builder, cell: Expr, radius: Expr | None = None, include_center: Expr | None = None
) -> Expr:
    """`cell.get_neighborhood()`."""
    cell, reach = b.keep(cell), b.keep(to.as_int(b, radius) if radius else ir.whole(1))
    with_centre = to.truth(b, include_center) if include_center else ir.boolean(False)
    if reach.op != "const" or reach.data < 0:
        b.fail_if(code(BOOL, "{0} < 0", reach), ValueError, "a radius cannot be negative")
    form = f"{grid(b)}.around({{0}}, {{1}}, {{2}})"
    made = b.copy(code(NEIGHBORHOOD, form, cell, reach, with_centre, op="around"), "around")
    # For a neighbourhood, this says that the cell whose turn it is is not in it.
    return replace(
        made, is_frozen=cell.op == "me" and with_centre.op == "const" and not with_centre.data
    )


def agents_on(b: Builder, cells: Expr, cls: type | tuple[type, ...] = Agent) -> Expr:
    """Those on one cell, or on each of some."""
    _check_is_on_grid(b)
    kinds, cells = (
        [k for k in b.world.kinds_in("cell") if issubclass(k.cls, cls)],
        b.keep(cells, "cell"),
    )
    b.kinds.update(kinds)
    of = AgentOf(tuple(kinds))

    def on_cell(cell: Expr, visit: Visit, any_order: bool) -> None:
        cell = b.keep(cell, "cell")
        for kind in kinds:
            form = f"agents_on<{struct_of(kind)}>({{0}})"
            over = code(
                ListOf(of),
                form,
                cell,
                op="on cell",
                reads=(("lists", kind),),
                is_frozen=b.is_at_once,
            )
            loop = b.loop(
                over, AgentOf((kind,)), lambda agent: visit(to.converted(b, agent, of)), "agent"
            )
            body = ir.effects_of(*loop.body)
            if any_order and not (body.raises or body.changes_state or body.ops & LOOKS):
                over.code = form.replace(">(", ", false>(")

    def go_through(visit: Visit, any_order: bool) -> None:
        if isinstance(cells.type, CellOf):
            return on_cell(cells, visit, any_order)
        sequences.each(
            b, cells, lambda cell: on_cell(to.used(b, cell), visit, any_order), any_order
        )

    is_by_age = len(kinds) == 1 and isinstance(cells.type, CellOf)
    return sequences.lazy(b, go_through, "on cell", is_by_age=is_by_age)


def is_full(b: Builder, cell: Expr) -> Expr:
    assert b.world.grid is not None
    if b.world.grid.capacity is None:
        return ir.boolean(False)
    return code(BOOL, f"{{0}} >= {grid(b)}.capacity", sequences.length(b, agents_on(b, cell)))


def cell_at(b: Builder, x: Expr, y: Expr) -> Expr:
    """`grid[x, y]`."""
    cell = code(
        CellOf("any", True),
        f"{grid(b)}.find({{0}}, {{1}})",
        to.as_int(b, x),
        to.as_int(b, y),
        op="anywhere",
    )
    return to.used(b, cell, KeyError, "the grid has no such cell")


def random_empty_cell(b: Builder) -> Expr:
    _check_is_on_grid(b)
    kinds = b.world.kinds_in("cell")
    b.kinds.update(kinds)
    site = b.copy(code(Simple("a site", "Vec2i"), "source.random_free_site()", op="draw"), "site")
    anywhere, reads = code(ID, "{0}", site, op="anywhere"), tuple(("lists", kind) for kind in kinds)
    b.fail_if(
        code(BOOL, "!source.is_free({0})", anywhere, op="empty cell", reads=reads),
        IndexError,
        "no cell is empty",
    )
    return code(CellOf(), f"{grid(b)}.cell({{0}})", site, op="anywhere")


def _position_of(b: Builder, thing: Expr) -> Expr:
    thing = to.used(b, thing, AttributeError, "None has no position")
    if not isinstance(thing.type, AgentOf):
        return to.as_vector(b, thing, position_type(b))
    for kind in thing.type.kinds:
        if kind not in b.world.kinds_in("vector"):
            b.refuse(
                f"a {kind.name} is in no space; that takes a field `pos: tg.Vec2` and a tg.Space"
            )
    return attributes.by_kind(
        b, thing, lambda one, kind: fields.read_field(b, one, kind, kind.fields["pos"])
    )


def offset_to(b: Builder, agent: Expr, other: Expr) -> Expr:
    start = _position_of(b, agent)
    if agent.op == "me" and other.data == "seen":
        return code(start.type, "offset", op="input")
    return code(
        start.type,
        f"{space(b).code}.offset({{0}}, {{1}})",
        *b.ordered([lambda: start, lambda: _position_of(b, other)]),
    )


def length_of(b: Builder, vector: Expr) -> Expr:
    assert isinstance(vector.type, VectorOf)
    square = code(FLOAT, "dot({0}, {0})", b.keep(vector))
    return code(FLOAT, "double(math::sqrt({0}))", square, op="distance", data=vector.type.real)


def neighbors(b: Builder, agent: Expr, radius: Expr) -> Expr:
    if agent.op != "me":
        b.refuse("only the agent whose turn it is can ask for its neighbours; use self.neighbors()")
    centre, radius, kinds = (
        _position_of(b, agent),
        to.as_float(b, radius),
        b.world.kinds_in("vector"),
    )
    b.kinds.update(kinds)
    if b.is_for_see:
        if len(kinds) > 1:
            raise NotForSee(b.line, "the space has agents of several classes")
        b.radii.append(radius)
        b.first_look = b.first_look or b.line
        b.drop(radius)
        seen = code(AgentOf(tuple(kinds), "other"), "seen", op="input", data="seen")

        def meet(visit: Visit, any_order: bool) -> None:
            if b.is_meeting:
                raise NotForSee(b.line, "it goes through the neighbours for each neighbour")
            b.is_meeting = True
            try:
                visit(seen)
            finally:
                b.is_meeting = False

        return sequences.lazy(b, meet, "neighbors", neighbors=1)
    role: Role = (
        "other" if b.is_at_once or not any(b.has("fertile", kind) for kind in kinds) else "any"
    )
    centre, radius = b.keep(centre), b.keep(radius)
    at = f"at({b.place_of_list()})"
    lists = [
        b.copy(
            code(
                ListOf(AgentOf((kind,), role)),
                f"neighbors<{struct_of(kind)}>({{1}}, {{2}}, {at})",
                agent,
                centre,
                radius,
                op="neighbors",
                reads=(("lists", kind),),
            ),
            "near",
        )
        for kind in kinds
    ]
    if len(lists) == 1:
        return lists[0]
    return sequences.in_memory(b, sequences.joined(b, lists))


def found(b: Builder, number: Expr, kinds: Sequence[Kind], role: Role) -> Expr:
    """The living agent with an id, or None."""
    if not kinds:
        return ir.NOTHING
    kind = kinds[0]
    is_stranger = role == "other" or kind is not b.request.actor and not b.has("fertile", kind)
    if b.is_at_once and len(kinds) == 1 and is_stranger and not b.has("no rows", kind):
        copied = b.inputs.copied_kinds
        copied += [kind] * (kind not in copied)
        first = f"call.rows<{struct_of(kind)}>({copied.index(kind)})"
        rows = b.inputs.member(
            ascii_name(f"all_{kind.name}"), f"py::Rows<{struct_of(kind)}>", first
        )
        return code(AgentOf((kind,), "row", True), f"{rows}.find({{0}})", number)
    b.kinds.update(kinds)
    number = b.keep(number, "id") if len(kinds) > 1 else number
    pointers = [
        code(
            AgentOf((kind,), role, True),
            f"find<{struct_of(kind)}, {_flags(b, kind, role)}>({{0}})",
            number,
            op="find",
            reads=(("alive", kind),),
            is_frozen=b.is_at_once,
        )
        for kind in kinds
    ]
    return (
        pointers[0]
        if len(kinds) == 1
        else replace(to.tuple_of(pointers), type=AgentOf(tuple(kinds), role, True), op="")
    )


def _living_among(b: Builder, ids: Expr, kinds: Sequence[Kind], role: Role) -> ir.Each:
    def go_through(visit: Visit, any_order: bool) -> None:
        def meet(number: Expr) -> None:
            other = b.keep(found(b, number, kinds, role), "other")
            b.branch(to.negated(to.is_none(b, other)), lambda: visit(to.unwrapped(other)))

        sequences.each(b, ids, meet)

    return go_through


def linked(b: Builder, agent: Expr, kind: Kind, field: Field) -> Expr:
    starts, others = (b.inputs.array("links", kind, field.name, part) for part in range(2))
    first = f"{{call.array<const Index>({starts}), call.array<Id>({others})}}"
    links = b.inputs.member(ascii_name(f"links_{kind.name}_{field.name}"), "py::Links", first)
    kinds = b.world.kinds_of(field.of)
    ids = b.copy(
        code(ListOf(ID), f"{links}.of({{0}}->id)", agent, op="linked", data=(kind, kinds)), "ids"
    )
    return sequences.lazy(
        b,
        _living_among(b, ids, kinds, "other" if agent.op == "me" else "any"),
        f"links of {kind.name}",
    )


def _anybody(b: Builder, kind: Kind, of: Simple | AgentOf, form: str, *args: Expr) -> Expr:
    b.kinds.add(kind)
    return code(
        of,
        form,
        code(ID, "", op="anywhere"),
        *args,
        op="member",
        reads=(("alive", kind),),
        is_frozen=b.is_at_once,
        bits=31,
    )


def living(b: Builder, kind: Kind) -> Expr:
    return _anybody(b, kind, INT, f"Int(living<{struct_of(kind)}>())")


def places(b: Builder, kind: Kind) -> Expr:
    """How many there have been in this pass, the dead included."""
    return b.copy(_anybody(b, kind, INT, f"Int(places<{struct_of(kind)}>())"), "count")


def member(b: Builder, kind: Kind, place: Expr) -> Expr:
    is_mortal = b.has("mortal", kind) and not b.is_at_once
    form = f"member<{struct_of(kind)}, {str(is_mortal).lower()}>({{1}})"
    return _anybody(b, kind, AgentOf((kind,), "any", is_mortal), form, place)


def everybody(b: Builder, kind: Kind) -> Expr:
    """The agents of a class as they are now."""
    count, is_mortal = places(b, kind), b.has("mortal", kind) and not b.is_at_once

    def go_through(visit: Visit, any_order: bool) -> None:
        def meet(place: Expr) -> None:
            other = b.keep(member(b, kind, place), "other")
            b.branch(to.negated(to.is_none(b, other)), lambda: visit(to.unwrapped(other)))

        b.loop(count, INT, meet, "i")

    indexed = None if is_mortal else (count, lambda place: member(b, kind, place))
    return sequences.lazy(b, go_through, f"all {kind.name}", indexed=indexed)


def set_of(b: Builder, store: Store, table: str | None) -> Expr:
    """A set that the model holds. `table` has the ids of its members, unless it has all."""
    if store.world is not b.world:
        b.refuse(f"these {store.name} belong to another model")
    if isinstance(store, Kind) and table is None:
        return ir.implied(Everybody(store))
    ids = code(ID, "", op="anywhere")
    size = code(
        INT,
        f"Int({table}.size)" if table else f"Int({grid(b)}.sides.x * {grid(b)}.sides.y)",
        op="part",
        bits=31,
    )

    def item_at(place: Expr) -> Expr:
        number = code(ID, f"{table}[{{1}}]" if table else "{1}", ids, place)
        if isinstance(store, Kind):
            return to.unwrapped(found(b, number, [store], "any"))
        return code(CellOf(), f"{grid(b)}.numbered({{0}})", number)

    if isinstance(store, Kind) and b.has("mortal", store) and not b.is_at_once:
        listed = code(ListOf(ID), str(table), ids, op="part")
        return sequences.lazy(b, _living_among(b, listed, [store], "any"), "set")

    def go_through(visit: Visit, any_order: bool) -> None:
        b.loop(size, INT, lambda place: visit(item_at(place)), "i")

    return sequences.lazy(b, go_through, "set", indexed=(size, item_at))


def class_of(b: Builder, given: Expr) -> type | tuple[type, ...]:
    """The class or the classes that isinstance() or agents_of() is given."""
    value = getattr(given.type, "value", None)
    if given.op == "tuple":
        return tuple(
            cls
            for item in given.args
            for own in [class_of(b, item)]
            for cls in (own if isinstance(own, tuple) else [own])
        )
    if not isinstance(value, type):
        b.refuse(f"this needs a class, or a tuple of classes, and has {words(given.type)}")
    return value
