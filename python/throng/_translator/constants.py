"""Values from outside a rule. A constant goes into its C++, and an input is handed to each call."""

import enum
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from .._scripts.fields import codes_of
from .._scripts.sets import AgentSet
from .._scripts.stores import ascii_name
from .._scripts.vectors import Vector
from . import comparisons, ir, spaces
from . import conversions as to
from .builder import Builder
from .inputs import LONGEST_TUPLE, Getter, Input, Shape, hash_of, table_of, taken_apart
from .ir import Expr, code
from .types import (
    BOOL,
    FLOAT,
    GRID,
    INT,
    MODEL,
    RANGE,
    SPACE,
    TEXT,
    DictOf,
    EnumOf,
    ListOf,
    MatrixOf,
    TupleOf,
    Type,
    VectorOf,
    cpp_name,
)


def _dict_of(keys: tuple[Any, ...], values: Expr) -> Expr:
    assert isinstance(values.type, TupleOf)
    return replace(values, type=DictOf(keys, values.type))


def constant(b: Builder, value: Any) -> Expr:
    if isinstance(value, enum.Enum):
        if isinstance(value, enum.Flag):
            b.refuse("a rule has no Flag; use an Enum, or the bits of an int")
        member = ir.whole(codes_of(type(value))[value], EnumOf(type(value)))
        return replace(member, code=f"{member.code} /* {ascii_name(value.name)} */")
    value = value.item() if isinstance(value, np.generic) else value
    if value is None or isinstance(value, bool):
        return ir.NOTHING if value is None else ir.boolean(value)
    if isinstance(value, int):
        if not -(2**63) <= value < 2**63:
            b.refuse(f"an int in a rule has at most 64 bits; write {value} as a float")
        return ir.whole(value)
    if isinstance(value, float | str):
        return ir.real(float(value)) if isinstance(value, float) else ir.whole(hash_of(value), TEXT)
    if isinstance(value, Vector):
        return to.as_vector(b, constant(b, tuple(value)), VectorOf(type(value)))
    if isinstance(value, range):
        ends = (to.as_int(b, constant(b, end)) for end in (value.start, value.stop, value.step))
        return b.checked(RANGE, "py::range", *ends)
    if value is b.inputs.model:
        return ir.implied(MODEL)
    is_long = isinstance(value, list | tuple) and len(value) > LONGEST_TUPLE
    if isinstance(value, np.ndarray | AgentSet) or is_long and table_of(value) is not None:
        return given(b, id(value), "table", lambda model, arguments: value)
    if type(value) in (tuple, list, dict):
        if len(value) > LONGEST_TUPLE:
            b.refuse(f"a table of over {LONGEST_TUPLE} items must be a list or an array of numbers")
        items = to.tuple_of(
            [constant(b, v) for v in (value.values() if type(value) is dict else value)]
        )
        return _dict_of(tuple(value), items) if type(value) is dict else items
    return ir.static(value)


def given(b: Builder, key: Any, name: str, get: Getter) -> Expr:
    """An input. Another value of the same shape compiles nothing."""
    inputs = b.inputs
    if key not in inputs.taken:
        numbers: list[Any] = []
        arrays: list[Any] = []
        shape = taken_apart(get(inputs.model, inputs.arguments), numbers, arrays)
        inputs.taken[key] = Input(get, shape, len(inputs.numbers), inputs.tables)
        inputs.tables += len(arrays)
        for number in numbers:
            own = cpp_name(name)
            while any(own == known for known, _ in inputs.numbers):
                own = (
                    f"{cpp_name(name)}_{len(inputs.numbers)}"
                    if own == cpp_name(name)
                    else own + "x"
                )
            inputs.numbers.append((own, "double" if isinstance(number, float) else "Int"))
    taken = inputs.taken[key]
    slots = iter(range(taken.first_number, len(inputs.numbers)))
    return _assembled(b, taken.shape, slots, iter(range(taken.first_array, inputs.tables)))


def _assembled(b: Builder, shape: Shape, slots: Iterator[int], tables: Iterator[int]) -> Expr:
    def number(of: Type) -> Expr:
        slot = next(slots)
        text = f"given.model.{b.inputs.numbers[slot][0]}"
        return code(
            of,
            f"bool({text})" if of == BOOL else text,
            op="input",
            data=slot,
            bits=1 if of == BOOL else 63,
        )

    def table(item: str) -> str:
        which = next(tables)
        first = f"call.list<{item}>({b.inputs.array('table', which)})"
        return b.inputs.member(f"table{which}", f"py::List<{item}>", first)

    sort, *more = shape
    if sort in (simple := {"bool": BOOL, "int": INT, "float": FLOAT, "str": TEXT}):
        return number(simple[sort])
    if sort in ("none", "grid", "space"):
        return ir.NOTHING if sort == "none" else ir.implied(GRID if sort == "grid" else SPACE)
    if sort == "enum":
        return number(EnumOf(more[0]))
    if sort == "vector":
        return to.as_vector(
            b, to.tuple_of([number(FLOAT) for _ in range(more[0].size)]), VectorOf(more[0])
        )
    if sort == "tuple":
        return to.tuple_of([_assembled(b, item, slots, tables) for item in more])
    if sort == "dict":
        return _dict_of(more[0], _assembled(b, more[1], slots, tables))
    if sort == "set":
        return spaces.set_of(b, more[0], table("Id") if more[1] else None)
    if sort == "table":
        item = {"b": BOOL, "i": INT, "f": FLOAT}[more[0]]
        if more[1] == 1:
            return code(ListOf(item), table(item.cpp), op="input")
        form = f"py::matrix({table(item.cpp)}, {{0}}, {{1}})"
        return code(MatrixOf(item), form, number(INT), number(INT), op="part")
    value = more[0].value
    if isinstance(value, list | dict | set | np.ndarray):
        b.refuse(
            f"a rule cannot read this {type(value).__name__}. A large one must have numbers alone, "
            "along one or two axes"
        )
    return constant(b, value)


def looked_up(b: Builder, table: Expr, key: Expr, default: Expr | None) -> Expr:
    """`table[key]` for a dict, or with a default `table.get(key, default)`."""
    assert isinstance(table.type, DictOf)
    keys, values, key = table.type.keys, to.items_of(b, table), b.keep(key)
    tests = [comparisons.equality(b, key, constant(b, each)) for each in keys]
    if default is None:
        b.fail_if(to.negated(to.either(*tests)), KeyError, "the dict does not have this key")
    return _first_of(b, tests, values, default or values[-1])


def _first_of(b: Builder, tests: list[Expr], values: list[Expr], otherwise: Expr) -> Expr:
    if not tests:
        return otherwise
    return to.chosen(
        b, tests[0], lambda: values[0], lambda: _first_of(b, tests[1:], values[1:], otherwise)
    )


def enum_attribute(b: Builder, member: Expr, name: str) -> Expr:
    """Its `value`, its `name`, or another attribute that all members have."""
    assert isinstance(member.type, EnumOf)
    codes = codes_of(member.type.cls)
    if name == "value" and all(
        type(each.value) is int and each.value == own for each, own in codes.items()
    ):
        return replace(member, type=INT, bits=10)
    member = b.keep(member)
    tests = [comparisons.equality(b, member, constant(b, each)) for each in codes]
    values = [constant(b, getattr(each, name)) for each in codes]
    return _first_of(b, tests[:-1], values[:-1], values[-1])
