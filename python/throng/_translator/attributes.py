"""What follows a dot: fields, methods, properties and constants."""

import enum
import functools
import types
from collections.abc import Callable
from typing import Any

from .._errors import unknown
from .._scripts.declaring import lookup
from .._scripts.fields import MISSING
from .._scripts.stores import Kind
from . import arithmetic, calls, constants, draws, fields, ir, lives, sequences, spaces
from . import conversions as to
from .builder import Builder
from .ir import Expr, Visit, code
from .source import is_users
from .types import (
    BOOL,
    CALLABLE,
    FLOAT,
    GRID,
    INT,
    MODEL,
    RANDOM,
    SPACE,
    AgentOf,
    CellOf,
    DictOf,
    EnumOf,
    Everybody,
    Static,
    VectorOf,
    item_of,
    words,
)

Handler = Callable[..., Expr]
_CHANGERS = (
    "append",
    "extend",
    "insert",
    "pop",
    "remove",
    "sort",
    "reverse",
    "clear",
    "add",
    "update",
)


def me(b: Builder) -> Expr:
    actor = b.request.actor
    return ir.implied(AgentOf((actor,), "self") if isinstance(actor, Kind) else CellOf("self"))


def method(handler: Handler) -> Expr:
    """It takes the builder, and then the arguments of a call."""
    return code(CALLABLE, "", op="callable", data=handler)


def by_kind(b: Builder, agent: Expr, work: Callable[[Expr, Kind], Expr]) -> Expr:
    """Some work for whichever kind an agent is of. The agent is not None."""
    assert isinstance(agent.type, AgentOf)
    kinds = agent.type.kinds
    if len(kinds) == 1:
        return work(agent, kinds[0])
    agent = b.keep(agent)

    def from_place(i: int) -> Expr:
        pointer = to.unwrapped(to.pointer_to(agent, kinds[i]))
        if i + 1 == len(kinds):
            return work(pointer, kinds[i])
        return to.chosen(
            b,
            code(BOOL, "{0} != nullptr", pointer),
            lambda: work(pointer, kinds[i]),
            lambda: from_place(i + 1),
        )

    return from_place(0)


def of_class(b: Builder, cls: type, name: str) -> Any:
    return b.inputs.guard((cls, name), lambda: lookup(cls, name, MISSING))


def is_own(found: Any) -> bool:
    """Whether an attribute of a class is a user's, and not one of Throng's."""
    function = getattr(found, "fget", None) or getattr(found, "__func__", found)
    return found is not MISSING and (is_users(function) or not hasattr(found, "__get__"))


def bound(b: Builder, found: Any, receiver: Expr, cls: type) -> Expr:
    """An attribute of a user's class, as an instance has it."""
    if isinstance(found, property):
        return calls.call(b, ir.static(found.fget), [receiver], {})
    if isinstance(found, staticmethod):
        return ir.static(found.__func__)
    if not isinstance(found, types.FunctionType | classmethod):
        return constants.constant(b, found)
    first = ir.static(cls) if isinstance(found, classmethod) else b.keep(receiver)
    function = ir.static(getattr(found, "__func__", found))
    return method(lambda b, /, *args, **kwargs: calls.call(b, function, [first, *args], kwargs))


def _no_such(b: Builder, owner: str, name: str, known: list[str]) -> Expr:
    b.refuse(f"{owner}: {unknown('attribute', name, sorted({n for n in known if n[0] != '_'}))}")


def _of_kind(b: Builder, agent: Expr, kind: Kind, name: str) -> Expr:
    if name in kind.fields:
        return fields.read_field(b, agent, kind, kind.fields[name])
    if name == "__class__":
        return ir.static(kind.cls)
    if is_own(found := of_class(b, kind.cls, name)):
        return bound(b, found, agent, kind.cls)
    return builtin_of_agent(b, agent, kind, name)


def builtin_of_agent(b: Builder, agent: Expr, kind: Kind, name: str) -> Expr:
    if name in ("model", "random"):
        b.drop(agent)
        return ir.implied(MODEL if name == "model" else RANDOM)
    if name == "unique_id":
        return lives.unique_id(b, agent, kind)
    agent = b.keep(agent)
    handlers: dict[str, Handler] = {
        "remove": lambda b: lives.remove(b, agent, kind),
        "hatch": lambda b, /, **given: lives.bear(b, kind, agent, given),
        "move_to": lambda b, cell: assign(b, agent, "cell", cell),
        "neighbors": lambda b, radius: spaces.neighbors(b, agent, radius),
        "offset_to": lambda b, other: spaces.offset_to(b, agent, other),
        "distance_to": lambda b, other: spaces.length_of(b, spaces.offset_to(b, agent, other)),
    }
    if name in ("create_agents", "from_dataframe"):
        b.refuse(f"in a rule, write self.hatch() or {kind.name}(self.model, field=value)")
    if name not in handlers:
        b.fail(AttributeError, f"'{kind.name}' object has no attribute '{name}'")
    return method(handlers[name])


def _of_agent(b: Builder, agent: Expr, name: str) -> Expr:
    assert isinstance(agent.type, AgentOf)
    kinds = agent.type.kinds
    found = [MISSING if name in kind.fields else of_class(b, kind.cls, name) for kind in kinds]
    if name != "__class__" and all(
        f is MISSING and name not in k.fields for f, k in zip(found, kinds, strict=True)
    ):
        return _no_such(
            b, words(agent.type)[2:], name, [n for k in kinds for n in (*k.fields, *dir(k.cls))]
        )
    if len(kinds) > 1 and any(
        isinstance(each, types.FunctionType | classmethod | staticmethod) for each in found
    ):
        kept = b.keep(agent)

        def dispatch(b: Builder, /, *args: Expr, **kwargs: Expr) -> Expr:
            given, named = [b.keep(a) for a in args], {n: b.keep(a) for n, a in kwargs.items()}
            return by_kind(
                b, kept, lambda one, kind: calls.call(b, _of_kind(b, one, kind, name), given, named)
            )

        return method(dispatch)
    if name == "__class__" and len(kinds) > 1:
        b.refuse("this agent may be of several classes; ask with isinstance()")
    return by_kind(b, agent, lambda one, kind: _of_kind(b, one, kind, name))


def _of_cell(b: Builder, cell: Expr, name: str) -> Expr:
    store = b.world.cells
    assert store is not None
    if name in store.fields:
        return fields.read_cell(b, cell, store.fields[name])
    if is_own(found := of_class(b, store.cls, name)):
        return bound(b, found, cell, store.cls)
    if name in ("x", "y"):
        return code(INT, f"Int({{0}}.{name})", cell, bits=31)
    if name == "neighborhood":
        return spaces.around(b, cell)
    cell = b.keep(cell, "cell")
    values: dict[str, Callable[[], Expr]] = {
        "model": lambda: ir.implied(MODEL),
        "random": lambda: ir.implied(RANDOM),
        "__class__": lambda: ir.static(store.cls),
        "coordinate": lambda: to.tuple_of([_of_cell(b, cell, axis) for axis in "xy"]),
        "agents": lambda: spaces.agents_on(b, cell),
        "agents_of": lambda: method(
            lambda b, cls: spaces.agents_on(b, cell, spaces.class_of(b, cls))
        ),
        "is_empty": lambda: to.negated(to.truth(b, spaces.agents_on(b, cell))),
        "is_full": lambda: spaces.is_full(b, cell),
        "get_neighborhood": lambda: method(
            lambda b, radius=None, include_center=None: spaces.around(
                b, cell, radius, include_center
            )
        ),
    }
    return (
        values[name]()
        if name in values
        else _no_such(b, store.name, name, [*store.fields, *dir(store.cls)])
    )


def _selected(b: Builder, cells: Expr, test: Expr) -> Expr:
    def go_through(visit: Visit, any_order: bool) -> None:
        def offer(cell: Expr) -> None:
            cell = b.keep(cell)
            b.branch(to.truth(b, calls.call(b, test, [cell], {})), lambda: visit(cell))

        sequences.each(b, cells, offer, any_order)

    return sequences.lazy(b, go_through, "select")


def _of_sequence(b: Builder, items: Expr, name: str) -> Expr:
    items = b.keep(items)
    values: dict[str, Callable[[], Expr]] = {
        "cells": lambda: items,
        "agents": lambda: spaces.agents_on(b, items),
        "agents_of": lambda: method(
            lambda b, cls: spaces.agents_on(b, items, spaces.class_of(b, cls))
        ),
        "select": lambda: method(lambda b, filter_func: _selected(b, items, filter_func)),
        "select_random_cell": lambda: method(lambda b: draws.choice(b, items)),
        "select_random_agent": lambda: method(
            lambda b: draws.choice(b, spaces.agents_on(b, items))
        ),
    }
    if name in values and isinstance(item_of(items.type), CellOf):
        return values[name]()
    if name in _CHANGERS:
        b.refuse(
            f"a list in a rule cannot change, so it has no {name}(); make it with a "
            "comprehension, + or sorted()"
        )
    b.refuse(
        f"{words(items.type)} in a rule has no `{name}`; go through it, as in sum(a.energy for a "
        "in agents)"
    )


def _of_vector(b: Builder, vector: Expr, name: str) -> Expr:
    assert isinstance(vector.type, VectorOf)
    axes, vector = list("xyz"[: vector.type.cls.size]), b.keep(vector)
    if name in axes:
        return to.items_of(b, vector)[axes.index(name)]
    handlers: dict[str, Handler] = {
        "length": lambda b: spaces.length_of(b, vector),
        "normalized": lambda b: code(vector.type, "normalised({0})", vector),
        "dot": lambda b, other: code(
            FLOAT, "double(dot({0}, {1}))", *arithmetic.same_vectors(b, vector, to.used(b, other))
        ),
    }
    return (
        method(handlers[name])
        if name in handlers
        else _no_such(b, words(vector.type), name, [*axes, *handlers])
    )


def _of_dict(b: Builder, table: Expr, name: str) -> Expr:
    assert isinstance(table.type, DictOf)
    keys, values = [constants.constant(b, key) for key in table.type.keys], to.items_of(b, table)
    handlers: dict[str, Handler] = {
        "get": lambda b, key, default=None, /: constants.looked_up(
            b, table, key, default or ir.NOTHING
        ),
        "keys": lambda b: to.tuple_of(keys),
        "values": lambda b: to.tuple_of(values),
        "items": lambda b: to.tuple_of(
            [to.tuple_of(list(pair)) for pair in zip(keys, values, strict=True)]
        ),
    }
    return (
        method(handlers[name])
        if name in handlers
        else _no_such(b, "a dict in a rule", name, list(handlers))
    )


def _of_model(b: Builder, name: str) -> Expr:
    model = b.inputs.model
    if name == "random":
        return ir.implied(RANDOM)
    if name == "rng":
        b.refuse("self.model.rng is for setup() and step(); a rule draws from self.random")
    if name == "agents" and name not in vars(model):
        b.refuse(
            "keep the set that create_agents() returns, as self.people, and use self.model.people"
        )
    found = lookup(type(model), name, MISSING)
    if name not in vars(model) and is_own(found) and hasattr(found, "__get__"):
        return bound(b, of_class(b, type(model), name), ir.implied(MODEL), type(model))
    if not hasattr(model, name):
        return _no_such(b, type(model).__name__, name, [*vars(model), "steps"])
    return fields.read_variable(b, name)


def _of_place(b: Builder, is_grid: bool, name: str) -> Expr:
    place: Any = b.world.grid if is_grid else b.world.space
    if is_grid and name in ("cells", "all_cells") and b.world.cells:
        return spaces.set_of(b, b.world.cells, None)
    if is_grid and name == "select_random_empty_cell":
        return method(spaces.random_empty_cell)
    numbers = ["width", "height", "torus", "capacity" if is_grid else "size"]
    if name not in numbers:
        return _no_such(
            b,
            f"the {'grid' if is_grid else 'space'} in a rule",
            name,
            numbers + ["cells", "select_random_empty_cell"] * is_grid,
        )
    return constants.given(b, (place, name), name, lambda model, arguments: getattr(place, name))


def _of_enum(b: Builder, member: Expr, cls: type[enum.Enum], name: str) -> Expr:
    if name not in ("name", "value") and is_own(found := of_class(b, cls, name)):
        return bound(b, found, member, cls)
    if not all(hasattr(each, name) for each in cls):
        return _no_such(b, cls.__name__, name, ["name", "value"])
    return constants.enum_attribute(b, member, name)


def _of_static(b: Builder, owner: Any, name: str) -> Expr:
    if isinstance(owner, type) and not issubclass(owner, enum.Enum):
        found = of_class(b, owner, name)
        if isinstance(found, classmethod) and name in ("create_agents", "from_dataframe"):
            b.refuse(
                f"in a rule, write {owner.__name__}(self.model, field=value) for each new agent"
            )
        if isinstance(found, classmethod | staticmethod) and is_own(found):
            return bound(b, found, ir.NOTHING, owner)
    value = getattr(owner, name, MISSING)
    if value is MISSING:
        return _no_such(b, words(ir.static(owner).type), name, dir(owner))
    if isinstance(value, types.MethodType) and is_users(value.__func__):
        return bound(b, value.__func__, ir.static(owner), type(owner))
    if not isinstance(value, types.MethodType | types.BuiltinMethodType) or isinstance(
        owner, types.ModuleType
    ):
        b.inputs.guard((id(owner), name), functools.partial(getattr, owner, name, MISSING))
    return constants.constant(b, value)


def attribute(b: Builder, value: Expr, name: str) -> Expr:
    value = to.used(b, value, AttributeError, f"'NoneType' object has no attribute '{name}'")
    of = value.type
    match of:
        case AgentOf():
            return _of_agent(b, value, name)
        case CellOf():
            return _of_cell(b, value, name)
        case VectorOf():
            return _of_vector(b, value, name)
        case EnumOf():
            return _of_enum(b, value, of.cls, name)
        case DictOf():
            return _of_dict(b, value, name)
        case Static():
            return _of_static(b, of.value, name)
    if of == MODEL:
        return _of_model(b, name)
    if of in (GRID, SPACE):
        return _of_place(b, of == GRID, name)
    if of == RANDOM:
        if name == "shuffle":
            b.refuse("a list in a rule cannot change; write self.random.sample(items, len(items))")
        return (
            method(draws.METHODS[name])
            if name in draws.METHODS
            else _no_such(b, "self.random", name, list(draws.METHODS))
        )
    if item_of(of) or isinstance(of, Everybody):
        return _of_sequence(b, value, name)
    b.refuse(f"{words(of)} in a rule has no `{name}`")


def _assign_in_class(b: Builder, target: Expr, cls: type, name: str, value: Expr) -> bool:
    """Whether a property of the user's has taken the value."""
    found = of_class(b, cls, name)
    if isinstance(found, property) and is_users(found.fset):
        calls.call(b, ir.static(found.fset), [target, value], {})
        return True
    if isinstance(found, property):
        b.refuse(f"`{name}` can only be read")
    return False


def assign(b: Builder, target: Expr, name: str, value: Expr) -> Expr:
    """`target.name = value`, which gives None."""
    value, target = b.ordered(
        [
            lambda: sequences.in_memory(b, value),
            lambda: to.used(
                b, target, AttributeError, f"'NoneType' object has no attribute '{name}'"
            ),
        ]
    )
    of, cells = target.type, b.world.cells
    if isinstance(of, AgentOf):
        if not any(
            name in kind.fields or isinstance(lookup(kind.cls, name), property) for kind in of.kinds
        ):
            b.refuse(
                f"{of.kinds[0].name} has no field `{name}`; declare it in the class, as in "
                f"`{name}: float = 0`"
            )
        value = b.keep(value) if len(of.kinds) > 1 else value

        def write(agent: Expr, kind: Kind) -> Expr:
            if name in kind.fields:
                fields.write_field(b, agent, kind, kind.fields[name], value)
            elif not _assign_in_class(b, agent, kind.cls, name, value):
                b.fail(AttributeError, f"{kind.name} has no field '{name}'")
            return ir.NOTHING

        by_kind(b, target, write)
    elif isinstance(of, CellOf) and cells:
        if name in cells.fields:
            fields.write_cell(b, target, cells.fields[name], value)
        elif not _assign_in_class(b, target, cells.cls, name, value):
            b.refuse(
                f"{cells.name} has no field `{name}`; declare it in a subclass of tg.Cell, as in "
                f"`{name}: float = 0`"
            )
    elif of == MODEL:
        if not _assign_in_class(b, target, type(b.inputs.model), name, value):
            check_is_variable(b, name)
            fields.write_variable(b, name, value)
    elif isinstance(of, VectorOf):
        b.refuse(f"a vector cannot change; make a new one, as in tg.{of.cls.__name__}(x, old.y)")
    else:
        b.refuse(
            f"a rule cannot change {words(of)}; keep the value in an agent, a cell or the model"
        )
    return ir.NOTHING


def check_is_variable(b: Builder, name: str) -> None:
    if not hasattr(b.inputs.model, name):
        b.refuse(
            f"the model has no `{name}`; declare it in the model's class, as in `{name}: int = 0`"
        )
