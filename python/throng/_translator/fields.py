"""Reading and writing the fields of agents and cells, and the variables of the model."""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from .._scripts.fields import Field
from .._scripts.stores import Kind, Store, ascii_name
from . import arithmetic, constants, lives, spaces
from . import conversions as to
from .builder import Builder
from .ir import Do, Expr, code
from .types import (
    BOOL,
    FLOAT,
    ID,
    INT,
    NONE,
    NUMBER,
    AgentOf,
    CellOf,
    EnumOf,
    Type,
    VectorOf,
    cpp,
    cpp_name,
    is_optional,
    is_whole,
    required,
    words,
)


def number_type(dtype: np.dtype[Any]) -> str:
    named = {"bool": "bool", "float32": "float", "float64": "double", "int64": "Int"}
    return named.get(dtype.name, f"std::{dtype.name}_t")


def stored_type(field: Field) -> str:
    if field.sort in ("vector", "cell"):
        return "Vec2i" if field.sort == "cell" else cpp(VectorOf(field.of))
    return "Id" if field.sort == "agent" else number_type(field.dtype)


def member_of(kind: Store, field: Field) -> str:
    if field is kind.place:
        return "pos"
    # The library names a vector's columns x, vx or goal_x, and wants no name twice.
    is_taken = re.fullmatch(r"(.|.*_)?[xyz]", field.name) and any(f.width > 1 for f in kind.columns)
    return cpp_name(field.name) + ("_own" if is_taken else "")


def _loaded(b: Builder, store: Store, field: Field, raw: Expr) -> Expr:
    """A stored value as a rule has it."""
    match field.sort:
        case "cell" if field is store.place:
            return code(
                CellOf(), f"{spaces.grid(b)}.cell({{0}})", replace(raw, type=ID), op="place"
            )
        case "cell":
            return code(CellOf("any", True), f"{spaces.grid(b)}.cell({{0}})", raw, op="anywhere")
        case "agent":
            return spaces.found(
                b, code(ID, "{0}", raw, op="anywhere"), b.world.kinds_of(field.of), "any"
            )
        case "vector":
            return replace(raw, type=VectorOf(field.of))
        case "bool":
            return replace(raw, type=BOOL, bits=1)
    of: Type = EnumOf(field.of) if field.sort == "enum" else INT if field.sort == "int" else FLOAT
    if number_type(field.dtype) == cpp(of):
        return replace(raw, type=of)
    bits = 8 * field.dtype.itemsize - (field.dtype.kind == "i")
    return code(of, f"{cpp(of)}({{0}})", raw, bits=bits, op="widened")


def stored(b: Builder, store: Store, field: Field, value: Expr) -> Expr:
    """A rule's value as a field holds it."""
    name, of, own = f"{store.name}.{field.name}", required(value.type), stored_type(field)
    if field.sort == "links":
        b.refuse(f"a rule cannot change links; assign {field.name} to the set of agents in step()")
    if field.sort == "agent":
        fits = isinstance(of, AgentOf) and any(issubclass(kind.cls, field.of) for kind in of.kinds)
        if not fits and of != NONE:
            b.refuse(f"{name} refers to a {field.of[0].__name__}, and this is {words(of)}")
        return lives.id_for(b, value, field, name)
    if field.sort == "cell":
        if not isinstance(of, CellOf) and (of != NONE or field is store.place):
            b.refuse(f"{name} is a cell, and this is {words(of)}; self.model.grid[x, y] gives one")
        value = (
            to.used(b, value, TypeError, f"{name} cannot be None")
            if field is store.place
            else value
        )
        return code(
            ID, "{0}.site()", to.converted(b, value, CellOf("any", is_optional(value.type)))
        )
    value = to.used(b, value, TypeError, f"{name} cannot be None")
    if field.sort == "vector":
        vector = to.as_vector(b, value, VectorOf(field.of))
        if field is not store.place:
            return code(vector.type, "py::stored({0})", vector)
        why = "the position is outside the space, or is not finite"
        return b.checked(vector.type, f"{spaces.space(b).code}.placed", vector, message=why)
    if field.sort == "float":
        return code(FLOAT, "{0}" if own == "double" else "float({0})", to.as_float(b, value))
    if field.sort == "int":
        if of == FLOAT:
            b.refuse(
                f"{name} is an int, and this is a float; declare the field as a float, or use "
                "int(), round() or //"
            )
        whole, limits = to.as_int(b, value), np.iinfo(field.dtype)
        if own == "Int" or whole.op == "const" and limits.min <= whole.data <= limits.max:
            return whole
        return b.checked(
            INT, f"py::narrowed<{own}>", whole, message=f"the value does not fit {name}"
        )
    if of != (BOOL if field.sort == "bool" else EnumOf(field.of)):
        wanted = (
            "a bool; use bool() or a comparison"
            if field.sort == "bool"
            else f"a {field.of.__name__}"
        )
        b.refuse(f"this is {words(of)}, and {name} is {wanted}")
    return value


def check_may_change(b: Builder, target: Expr, what: str) -> None:
    if b.is_at_once and getattr(target.type, "role", None) not in ("self", "child"):
        b.refuse(
            f"under do(), all act at once and each changes only itself, so this cannot {what}. "
            "Run the method with shuffle_do(), or let the other one read what it needs"
        )


def read_field(b: Builder, agent: Expr, kind: Kind, field: Field) -> Expr:
    assert isinstance(agent.type, AgentOf)
    if field.sort == "links":
        return spaces.linked(b, agent, kind, field)
    raw = code(NONE, f"{{0}}->{member_of(kind, field)}", agent, op="field", data=(kind, field.name))
    raw.reads, raw.is_frozen = (
        (("field", kind, field.name),),
        b.is_at_once and agent.type.role in ("other", "row"),
    )
    return _loaded(b, kind, field, raw)


def write_field(b: Builder, agent: Expr, kind: Kind, field: Field, value: Expr) -> None:
    check_may_change(b, agent, f"change another agent's `{field.name}`")
    if field is kind.place:
        return lives.move(b, agent, kind, value)
    form = f"{{0}}->{member_of(kind, field)} = {{1}}"
    b.emit(
        Do(
            code(
                NONE,
                form,
                agent,
                stored(b, kind, field, value),
                writes=(("field", kind, field.name),),
            )
        )
    )


def _cells(b: Builder, field: Field, axis: int, when: str = "cells") -> str:
    name = f"{when}_{ascii_name(field.name)}" + (f"_{'xyz'[axis]}_" if field.width > 1 else "")
    # g++ does not vectorise a loop that loads bools.
    number = "std::uint8_t" if field.sort == "bool" else number_type(field.dtype)
    return b.inputs.member(
        name, f"View<{number}>", f"call.array<{number}>({b.inputs.array(when, field.name, axis)})"
    )


def read_cell(b: Builder, cell: Expr, field: Field) -> Expr:
    assert isinstance(cell.type, CellOf) and b.world.cells is not None
    is_old = b.is_at_once and b.has("written", field.name) and cell.type.role != "self"

    def part(axis: int) -> str:
        now = f"{_cells(b, field, axis)}({{0}}.number)"
        old = f"{_cells(b, field, axis, 'before')}({{0}}.number)" if is_old else now
        return (
            f"({{0}}.number == me.number ? {now} : {old})"
            if is_old and cell.type == CellOf()
            else old
        )

    cell = b.keep(cell) if is_old or field.width > 1 else cell
    parts = ", ".join(part(axis) for axis in range(field.width))
    form = parts if field.width == 1 else f"py::vector<{number_type(field.dtype)}>({parts})"
    form += " != 0" if field.sort == "bool" else ""
    raw = code(
        NONE,
        form,
        cell,
        op="field",
        data=(b.world.cells, field.name),
        reads=(("cell", field.name),),
    )
    return _loaded(b, b.world.cells, field, raw)


def write_cell(b: Builder, cell: Expr, field: Field, value: Expr) -> None:
    assert b.world.cells is not None
    check_may_change(b, cell, f"change a cell's `{field.name}`")
    b.mark("written", field.name)
    value = stored(b, b.world.cells, field, value)
    if field.width > 1:
        cell, value = b.keep(cell), b.copy(replace(value, type=replace(ID, cpp=stored_type(field))))
    for axis in range(field.width):
        form = f"{_cells(b, field, axis)}({{0}}.number) = {{1}}" + (
            f".{'xyz'[axis]}" if field.width > 1 else ""
        )
        b.emit(Do(code(NONE, form, cell, value, writes=(("cell", field.name),))))


def is_shared(b: Builder, name: str) -> bool:
    """Whether a turn may see what an earlier one has left in a variable of the model."""
    return b.has("assigned", name) or b.has("added", name) and b.has("read", name)


def _variable(b: Builder, name: str) -> Expr:
    floats = b.inputs.model._script.floats

    def get(model: Any, arguments: object) -> Any:
        value = getattr(model, name)
        return float(value) if name in floats and isinstance(value, int | np.integer) else value

    return constants.given(b, ("model", name), name, get)


def _handle(b: Builder, name: str, kind: str) -> tuple[Expr, str]:
    value = _variable(b, name)
    if value.op != "input" or not (
        value.type in (BOOL, INT, FLOAT) or isinstance(value.type, EnumOf)
    ):
        b.refuse(
            f"a rule can change a number, a bool or an enum of the model, and `{name}` is "
            f"{words(value.type)}"
        )
    member, number = b.inputs.numbers[value.data]
    first = f"call.model<Values>().{member}"
    return value, b.inputs.member(f"{kind.lower()}_{member}", f"Shared{kind}<{number}>", first)


def read_variable(b: Builder, name: str) -> Expr:
    b.mark("read", name)
    if not is_shared(b, name):
        return _variable(b, name)
    value, handle = _handle(b, name, "Variable")
    return code(
        value.type,
        f"{cpp(value.type)}(source.shared({handle}))",
        reads=(("model", name),),
        bits=value.bits,
    )


def _as_variable(b: Builder, name: str, of: Type, value: Expr) -> Expr:
    value = to.used(b, value, TypeError, f"the model's `{name}` cannot be None")
    if of == FLOAT:
        return to.as_float(b, value)
    if of == INT and is_whole(value.type):
        return to.as_int(b, value)
    if of != value.type:
        advice = (
            f"; declare it in the model's class as `{name}: float = 0`"
            if value.type in (FLOAT, NUMBER)
            else ""
        )
        b.refuse(f"the model's `{name}` is {words(of)}, and this is {words(value.type)}{advice}")
    return value


def write_variable(b: Builder, name: str, value: Expr) -> None:
    b.mark("assigned", name)
    old, handle = _handle(b, name, "Variable")
    value = _as_variable(b, name, old.type, value)
    b.emit(Do(code(NONE, f"source.shared({handle}) = {{0}}", value, writes=(("model", name),))))


def add_to_variable(b: Builder, name: str, sign: str, term: Callable[[], Expr]) -> None:
    """`model.name += term`, or with -=. If no turn reads the variable, it is a sum."""
    b.mark("added", name)
    if is_shared(b, name):
        return write_variable(
            b, name, arithmetic.binary(b, sign, *b.ordered([lambda: read_variable(b, name), term]))
        )
    old, handle = _handle(b, name, "Sum")
    if old.type not in (INT, FLOAT):
        b.refuse(f"the model's `{name}` is {words(old.type)}, to which nothing can be added")
    value = _as_variable(b, name, old.type, term())
    value = b.keep(arithmetic.negative(b, value) if sign == "-" else value)
    if old.type == FLOAT:
        b.fail_if(
            code(BOOL, "!math::is_finite({0})", value),
            ValueError,
            f"a term of the model's `{name}` is NaN or infinite",
        )
    b.emit(Do(code(NONE, f"source.add({handle}, {{0}})", value, op="sum", writes=(("sum", name),))))
