"""Going through sequences, which are made in memory only where that cannot be helped."""

import enum
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from . import constants, ir, reductions, spaces
from . import conversions as to
from .builder import Builder, NotForSee, Unreachable
from .ir import Assign, Block, Do, Each, Expr, Indexed, Lazy, Made, Using, Var, Visit, code
from .types import (
    BOOL,
    INT,
    NEIGHBORHOOD,
    NONE,
    RANGE,
    CellOf,
    DictOf,
    Everybody,
    ListOf,
    Static,
    TupleOf,
    Type,
    VectorOf,
    cpp,
    is_implied,
    item_of,
    words,
)


def lazy(b: Builder, each: Each, what: str, is_generator: bool = False, **more: Any) -> Expr:
    """A list that Python would make now, or a generator.

    The list stays lazy if making it later gives the same.
    """
    key, types = b.key(what), list[Type]()
    was_gathering, b.is_gathering = b.is_gathering, b.is_gathering or more.get("neighbors", 0) > 0
    try:
        trial = ir.effects_of(*b.lowered(lambda: each(lambda item: _try(b, item, types), False))[0])
    finally:
        b.is_gathering = was_gathering
    made = Lazy(ListOf(to.common_type(b, types) or NONE), "", each=each, **more)
    if is_generator:
        return made
    if trial.changes_state or trial.raises and not made.neighbors or b.has("in memory", key):
        return in_memory(b, made)
    made.key, made.depends = key, frozenset(trial.reads - trial.writes)
    b.emit(Made(made))
    if trial.raises:
        # Python would raise even if the list went unused.
        reductions.count(b, made)
    return made


def _try(b: Builder, item: Expr, types: list[Type]) -> None:
    types.append(item.type)
    b.emit(Do(item))


def listed(b: Builder, fill: Callable[[Visit], object], item: Type | None = None) -> Expr:
    """A list in memory of all that `fill` adds."""
    var, start = Var("items", NONE, True), len(b.statements)
    adds: list[tuple[list[ir.Stmt], Expr]] = []

    def add(value: Expr) -> None:
        value = in_memory(b, value)
        b.emit(later := Block([]))
        adds.append((later.body, value))

    try:
        fill(add)
    finally:
        # Only now is the type of all items known.
        var.type = ListOf(item := item or to.common_type(b, [v.type for _, v in adds]) or NONE)
        b.statements.insert(start, Assign(var, code(var.type, f"{cpp(var.type)}()")))
        place = b.place_of_list()
        for statements, value in adds:
            with b.into(statements):
                own = ir.NOTHING if is_implied(item) else to.converted(b, value, item)
                append = f"{{0}}.append(scratch, {{1}}, at({place}))"
                b.emit(Do(code(NONE, append, ir.read(var), own, op="append"), var))
    var.is_mutable = False
    return ir.read(var)


def in_memory(b: Builder, value: Expr) -> Expr:
    if not isinstance(value, Lazy):
        return value
    return listed(b, lambda add: each(b, value, add))


def _as_sequence(b: Builder, value: Expr) -> Expr:
    value = to.used(b, value, TypeError, "None is no sequence")
    if isinstance(value.type, Static) and isinstance(value.type.value, enum.EnumMeta):
        return constants.constant(b, tuple(value.type.value))
    return spaces.everybody(b, value.type.kind) if isinstance(value.type, Everybody) else value


def each(b: Builder, sequence: Expr, visit: Visit, any_order: bool = False) -> None:
    """Lowers a loop, with `visit` for its body."""
    sequence = _as_sequence(b, sequence)
    if isinstance(sequence, Lazy):
        if sequence.neighbors and not b.is_gathering:
            raise NotForSee(
                b.line, "it uses the neighbours for more than a sum, a count or an extreme"
            )
        go_through = sequence.each
        assert go_through is not None
        body, ends = b.lowered(lambda: go_through(visit, any_order))
        b.emit(Using(sequence, body))
        if not ends:
            raise Unreachable
    elif sequence.type == NEIGHBORHOOD:
        sequence = b.keep(sequence, "around")
        b.loop(sequence, _cell_in(sequence), visit, "cell")
    elif sequence.type != TupleOf(()):
        size, item_at = indexed(b, sequence)
        b.loop(size, INT, lambda place: visit(item_at(replace(place, bits=size.bits))), "i")


def _cell_in(neighborhood: Expr) -> CellOf:
    return CellOf("other" if neighborhood.is_frozen else "any")


def indexed(b: Builder, sequence: Expr) -> Indexed:
    """Its size, and what gives the item at a place that exists."""
    sequence = _as_sequence(b, sequence)
    if isinstance(sequence, Lazy) and sequence.indexed:
        b.emit(Using(sequence, []))
        return sequence.indexed
    kept = b.keep(in_memory(b, sequence))
    if isinstance(kept.type, TupleOf | VectorOf):
        items = to.items_of(b, kept)
        return ir.whole(len(items), INT), lambda place: _among(b, items, place)
    if (item := _cell_in(kept) if kept.type == NEIGHBORHOOD else item_of(kept.type)) is None:
        advice = (
            "; go through its .keys(), .values() or .items()"
            if isinstance(kept.type, DictOf)
            else ""
        )
        b.refuse(f"a rule cannot go through {words(kept.type)}{advice}")
    size = code(INT, "Int({0}.size)", kept, bits=63 if kept.type == RANGE else 31, op="part")
    return (
        size,
        lambda place: ir.implied(item) if is_implied(item) else code(item, "{0}[{1}]", kept, place),
    )


def _among(b: Builder, items: list[Expr], place: Expr) -> Expr:
    if not items:
        raise Unreachable
    if place.op == "const":
        return items[int(place.data)]
    of, place = to.common_type(b, [item.type for item in items]), b.keep(place)
    assert of is not None
    *first, result = (to.converted(b, item, of) for item in items)
    for number, item in reversed(list(enumerate(first))):
        result = to.select(code(BOOL, f"{{0}} == {number}", place), item, result)
    return ir.implied(of) if is_implied(of) else result


def length(b: Builder, sequence: Expr, /) -> Expr:
    if isinstance(sequence.type, Everybody):
        return spaces.living(b, sequence.type.kind)
    if isinstance(sequence.type, DictOf):
        return ir.whole(len(sequence.type.keys))
    if isinstance(sequence, Lazy) and not sequence.indexed:
        if sequence.key is None:
            b.refuse("a generator has no length; write sum(1 for ...), or a list in [brackets]")
        return reductions.count(b, sequence)
    return indexed(b, sequence)[0]


def has_any(b: Builder, sequence: Expr, test: Callable[[Expr], Expr] | None = None) -> Expr:
    """Whether an item passes a test. It stops at the first."""
    if isinstance(sequence, Lazy) and sequence.neighbors:
        return code(BOOL, "{0} > 0", reductions.count(b, sequence, test))
    found = b.variable("found", ir.boolean(False))

    def search(block: Block) -> None:
        def stop() -> None:
            b.emit(Assign(found, ir.boolean(True)))
            b.leave(block)

        each(
            b, sequence, lambda item: b.branch(test(item) if test else ir.boolean(True), stop), True
        )

    b.block(search)
    return ir.read(found)


def item(b: Builder, sequence: Expr, place: Expr) -> Expr:
    """`sequence[place]`."""
    size, item_at = indexed(b, sequence)
    place = b.keep(to.as_int(b, place))
    if size.op == place.op == "const":
        if not -size.data <= place.data < size.data:
            b.fail(IndexError, "the index is out of range")
        return item_at(ir.whole(place.data % size.data, INT))
    place = b.copy(code(INT, "{0} < 0 ? {0} + {1} : {0}", place, size, op="select"), "place")
    b.fail_if(
        code(BOOL, "{0} < 0 || {0} >= {1}", place, size), IndexError, "the index is out of range"
    )
    return item_at(place)


def sliced(b: Builder, sequence: Expr, start: Expr | None, stop: Expr | None) -> Expr:
    if isinstance(sequence.type, TupleOf) and all(
        end is None or end.op == "const" for end in (start, stop)
    ):
        first, end = (None if each is None else int(each.data) for each in (start, stop))
        return to.tuple_of(to.items_of(b, sequence)[first:end])
    whole = (
        sequence
        if isinstance(sequence.type, ListOf)
        else listed(b, lambda add: each(b, sequence, add))
    )
    whole = in_memory(b, whole)
    ends = [
        ir.whole(other, INT) if end is None else to.as_int(b, end)
        for end, other in ((start, 0), (stop, 2**31))
    ]
    return code(whole.type, "{0}.slice({1}, {2})", whole, *ends)


def joined(b: Builder, parts: list[Expr]) -> Expr:
    """`a + b`."""
    if all(isinstance(part.type, TupleOf) for part in parts):
        return to.tuple_of([item for part in parts for item in to.items_of(b, part)])
    kept = [b.keep(snapshot(b, part)) for part in parts]

    def go_through(visit: Visit, any_order: bool) -> None:
        for part in kept:
            each(b, part, visit, any_order)

    return lazy(b, go_through, "joined")


def snapshot(b: Builder, sequence: Expr, /) -> Expr:
    """`list(sequence)`."""
    sequence = _as_sequence(b, sequence)
    if isinstance(sequence, Lazy) and sequence.key is None:
        return lazy(
            b,
            lambda visit, any_order: each(b, sequence, visit, any_order),
            "list",
            neighbors=sequence.neighbors,
        )
    if isinstance(sequence.type, VectorOf):
        return to.tuple_of(to.items_of(b, sequence))
    return sequence
