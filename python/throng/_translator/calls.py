"""Calls. A user's function is lowered once for each set of its arguments' types."""

import ast
import enum
import functools
import inspect
from types import FunctionType
from typing import Any

from .._errors import InputError
from .._scripts.agents import Agent
from .._scripts.stores import ascii_name
from .._scripts.vectors import Vector
from . import constants, functions, ir, lives, sequences, statements
from . import conversions as to
from .builder import Builder, Frame, Unreachable
from .ir import Do, Expr, Function, Lazy, Raise, Var, code
from .scopes import parameters_of, scopes_of
from .source import is_users, source_of
from .types import CALLABLE, MODEL, NONE, DictOf, Static, TupleOf, VectorOf, is_implied, words


def _bind(
    b: Builder, name: str, function: Any, args: list[Any], kwargs: dict[str, Expr]
) -> inspect.BoundArguments:
    try:
        return inspect.signature(function, follow_wrapped=False).bind(*args, **kwargs)
    except TypeError as error:
        b.refuse(f"{name}: {error}")


def _instance(b: Builder, function: FunctionType, values: dict[str, Expr]) -> Function:
    key = function, tuple(value.type for value in values.values())
    if key in b.functions:
        return b.functions[key]
    source = source_of(function)
    name = ascii_name(source.name.replace(".", "_").strip("<>")).strip("_")
    lowered = b.functions[key] = Function(name, source.line_of(source.tree))
    outer, b.frame = (
        getattr(b, "frame", None),
        Frame(key, function, source, scopes_of(source.tree), lowered),
    )
    b.inputs.guard((function, "code"), lambda: function.__code__)
    try:
        with b.within({}, source.tree):
            if source.tree.args.vararg or source.tree.args.kwarg:
                b.refuse("a function in a rule has no *args or **kwargs; name each parameter")
            given = []
            for parameter in parameters_of(source.tree):
                var = Var(parameter.arg, values[parameter.arg].type)
                lowered.parameters += [] if is_implied(var.type) else [var]
                given.append(
                    (parameter, ir.implied(var.type) if is_implied(var.type) else ir.read(var))
                )
            lowered.body = b.lowered(lambda: statements.lower_function(b, given))[0]
    except BaseException:
        del b.functions[key]
        raise
    finally:
        b.frame = outer or b.frame
    lowered.result, lowered.effects = (
        b.facts.types.get((key, "result")),
        ir.effects_of(*lowered.body),
    )
    return lowered


def call_function(
    b: Builder, function: FunctionType, args: list[Expr], kwargs: dict[str, Expr]
) -> Expr:
    given = _bind(b, f"{function.__name__}()", function, args, kwargs)
    given.apply_defaults()
    values = {
        n: v if isinstance(v, Expr) else constants.constant(b, v)
        for n, v in given.arguments.items()
        if not isinstance(v, tuple | dict) or given.signature.parameters[n].default is v
    }
    for value in values.values():
        if value.type == CALLABLE:
            b.refuse(
                "a lambda or a method cannot be handed to a function of your own; hand it a "
                "function of the module, or the values"
            )
        if isinstance(value, Lazy) and value.key is None:
            b.refuse("a generator cannot be handed to a function of your own; put it in [brackets]")
    passed = b.ordered(
        [functools.partial(sequences.in_memory, b, value) for value in values.values()]
    )
    lowered = _instance(b, function, dict(zip(values, passed, strict=True)))
    if (effects := lowered.effects) is None:
        b.refuse(f"{function.__name__}() calls itself, which a rule cannot; write a loop")
    for value in passed:
        b.drop(value) if is_implied(value.type) else None
    kept = [value for value in passed if not is_implied(value.type)]
    of = lowered.result or NONE
    made = code(of, "", *kept, op="call", data=lowered, raises=effects.raises)
    if not (effects.changes_state or effects.leaves or is_implied(of) or "gathered" in effects.ops):
        return made
    if is_implied(of):
        b.emit(Do(made))
    result = ir.implied(of) if is_implied(of) else b.copy(made)
    if effects.leaves:
        b.emit(Raise(None))
    if lowered.result is None:
        raise Unreachable
    return result


def _construct(b: Builder, cls: type, args: list[Expr], kwargs: dict[str, Expr]) -> Expr:
    if issubclass(cls, Agent):
        if [value.type for value in args] != [MODEL]:
            b.refuse(f"write {cls.__name__}(self.model, field=value), with each field by its name")
        try:
            kind = b.world.kind_of(cls)
        except InputError as error:
            b.refuse(str(error))
        return lives.bear(b, kind, None, kwargs)
    if kwargs or issubclass(cls, enum.Enum) and len(args) != 1:
        b.refuse(f"{cls.__name__}() takes no names here")
    if issubclass(cls, Vector):
        return to.as_vector(b, to.tuple_of(args), VectorOf(cls))
    assert issubclass(cls, enum.Enum)
    members = to.tuple_of([constants.constant(b, each) for each in cls])
    assert isinstance(members.type, TupleOf)
    table = code(
        DictOf(tuple(each.value for each in cls), members.type),
        members.code,
        *members.args,
        op="tuple",
    )
    found = constants.looked_up(b, table, args[0], ir.NOTHING)
    return to.used(b, found, ValueError, f"this is no value of {cls.__name__}")


def _handler_of(function: object) -> Any:
    return next(
        (handler for known, handler in functions.HANDLERS.items() if known is function), None
    )


def check_is_known(b: Builder, function: object) -> None:
    is_class = isinstance(function, type) and issubclass(function, Agent | Vector | enum.Enum)
    if not (is_class or is_users(function) or _handler_of(function)):
        b.refuse(functions.advice_for(function))


def call(b: Builder, callee: Expr, args: list[Expr], kwargs: dict[str, Expr]) -> Expr:
    callee = to.used(b, callee, TypeError, "'NoneType' object is not callable")
    name = ast.unparse(b.node.func) + "()" if isinstance(b.node, ast.Call) else "this call"
    if callee.type == CALLABLE:
        handler = callee.data
    elif not isinstance(callee.type, Static):
        b.refuse(f"{words(callee.type)} cannot be called; leave the parentheses out")
    elif is_users(function := callee.type.value):
        return call_function(b, function, args, kwargs)
    elif isinstance(function, type) and issubclass(function, Agent | Vector | enum.Enum):
        return _construct(b, function, args, kwargs)
    else:
        check_is_known(b, function)
        handler = _handler_of(function)
    _bind(b, name, handler, [b, *args], kwargs)
    result: Expr = handler(b, *args, **kwargs)
    return result
