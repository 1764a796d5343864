"""Lowers the statements of Python's syntax tree, and its local variables."""

import ast
import functools

from .._errors import CompileError
from .._scripts.declaring import lookup
from . import arithmetic, attributes, expressions, fields, ir, sequences
from . import conversions as to
from .builder import Builder, Unreachable
from .ir import Assign, Block, Expr, Lazy, Loop, Note, Raise, Return, Var, code
from .scopes import Web
from .source import refusal
from .types import (
    BOOL,
    CALLABLE,
    MODEL,
    ListOf,
    TupleOf,
    VectorOf,
    is_implied,
)

_ADVICE = {
    "Global": (
        "a rule cannot change a name of the module; make it a variable of the model, as in "
        "self.model.count += 1"
    ),
    "Nonlocal": "a rule cannot change a name of an outer function; make it a variable of the model",
    "Try": "a rule has no `try`; test for the case before, with `if`",
    "With": "a rule has no `with`; do this in step()",
    "Match": "a rule has no `match`; write `if` and `elif`",
    "FunctionDef": (
        "a rule has no inner function; write a lambda, a method, or a function of the module"
    ),
    "ClassDef": "a rule cannot define a class; define it in the module",
    "Import": "a rule cannot import; do that at the top of the module",
    "ImportFrom": "a rule cannot import; do that at the top of the module",
    "Delete": "a rule has no `del`; to take an agent out of the model, call its remove()",
}


def storable(b: Builder, value: Expr) -> Expr:
    """A value as a variable, a tuple or a list can hold it."""
    if value.type == CALLABLE:
        b.refuse("call this method or lambda, with (), or give it a name that is set only once")
    if isinstance(value, Lazy) and value.key is None:
        b.refuse(
            "a generator in a rule goes straight into a call or a loop; to keep it, put it in "
            "[brackets]"
        )
    return sequences.in_memory(b, value)


def _variable(b: Builder, web: Web) -> Var:
    if web not in b.frame.variables:
        of = b.facts.types[b.frame.key, web]
        b.frame.variables[web] = Var(
            web.name, of, web.assignments > 1 or web.may_be_unbound, web.may_be_unbound
        )
    return b.frame.variables[web]


def _flag(b: Builder, web: Web) -> Var:
    return b.frame.flags.setdefault(web, Var(f"has_{web.name}", BOOL, True, True))


def read_web(b: Builder, web: Web | None, may_be_unbound: bool, name: str = "") -> Expr:
    if web in b.frame.aliases:
        return b.frame.aliases[web]
    unbound = f"the variable '{name}' has not been given a value"
    if web is None or (b.frame.key, web) not in b.facts.types:
        b.fail(UnboundLocalError, unbound)
    if may_be_unbound:
        b.fail_if(to.negated(ir.read(_flag(b, web))), UnboundLocalError, unbound)
    var = _variable(b, web)
    return ir.implied(var.type) if is_implied(var.type) else ir.read(var)


def read_name(b: Builder, node: ast.Name) -> Expr:
    web, may_be_unbound = b.frame.scopes.read.get(node, (None, True))
    return read_web(b, web, may_be_unbound, node.id)


def assign_name(b: Builder, node: ast.AST, value: Expr) -> Expr:
    """Returns the name's new value."""
    web = b.frame.scopes.written[node]
    is_lazy = isinstance(value, Lazy) and value.key is not None
    is_plain = (
        value.op in ("const", "input", "callable")
        or value.op == "var"
        and not value.data.is_mutable
    )
    if web.assignments == 1 and not web.may_be_unbound and (is_lazy or is_plain):
        if value.op == "var" and value.data.name in (
            "",
            "items",
            "drawn",
            "around",
            "near",
            "agent",
            "born",
        ):
            value.data.name = web.name
        b.frame.aliases[web] = value
        return value
    value = storable(b, value)
    of = b.widened((b.frame.key, web), value.type, f"`{web.name}`")
    var = _variable(b, web)
    var.type = of
    b.emit(Assign(var, to.converted(b, value, of)))
    if web.may_be_unbound:
        b.emit(Assign(_flag(b, web), ir.boolean(True)))
    return read_web(b, web, False)


def unpacked(b: Builder, value: Expr, count: int) -> list[Expr]:
    value = to.used(b, value, TypeError, "None cannot be unpacked")
    if isinstance(value.type, TupleOf | VectorOf):
        if len(items := to.items_of(b, value)) != count:
            b.refuse(f"this has {len(items)} values, and there are {count} names for them")
        return items
    size, item_at = sequences.indexed(b, value)
    b.fail_if(
        code(BOOL, f"{{0}} != {count}", size), ValueError, f"there must be {count} values to unpack"
    )
    return [b.keep(item_at(ir.whole(place))) for place in range(count)]


def _are_pairs(targets: list[ast.expr], values: list[ast.expr]) -> bool:
    has_star = any(isinstance(node, ast.Starred) for node in (*targets, *values))
    return len(targets) == len(values) and not has_star


def _assign_all(b: Builder, targets: list[ast.expr], values: list[Expr]) -> None:
    # A target may be one of the values.
    for target, value in zip(targets, [b.keep(value) for value in values], strict=True):
        _assign(b, target, value)


def _assign(b: Builder, target: ast.expr, value: Expr) -> None:
    with b.within(b.scope, target):
        match target:
            case ast.Name():
                assign_name(b, target, value)
            case ast.Attribute():
                value, owner = b.ordered(
                    [lambda: storable(b, value), lambda: expressions.lower(b, target.value)]
                )
                attributes.assign(b, owner, target.attr, value)
            case ast.Tuple() | ast.List() if not any(
                isinstance(t, ast.Starred) for t in target.elts
            ):
                _assign_all(b, target.elts, unpacked(b, value, len(target.elts)))
            case ast.Subscript():
                b.refuse(
                    "lists, arrays and dicts in a rule cannot change; keep the value in a field "
                    "of an agent or a cell, or in a variable of the model"
                )
            case _:
                b.refuse("a rule has no * among the names that it assigns; use a slice")


def _augmented(b: Builder, node: ast.AugAssign) -> None:
    sign, target = arithmetic.SIGNS[type(node.op)], node.target
    term = functools.partial(expressions.lower, b, node.value)
    if isinstance(target, ast.Name):
        old, more = b.ordered([lambda: read_name(b, target), term])
        if (
            isinstance(old.type, ListOf)
            or isinstance(more.type, ListOf)
            or isinstance(node.value, ast.List)
        ):
            b.refuse(f"a list in a rule cannot change; write {target.id} = {target.id} {sign} ...")
        assign_name(b, target, arithmetic.binary(b, sign, old, more))
    elif isinstance(target, ast.Attribute):
        owner, name = b.keep(expressions.lower(b, target.value)), target.attr
        if (
            owner.type == MODEL
            and sign in ("+", "-")
            and not isinstance(lookup(type(b.inputs.model), name), property)
        ):
            attributes.check_is_variable(b, name)
            return fields.add_to_variable(b, name, sign, term)
        old, more = b.ordered([lambda: attributes.attribute(b, owner, name), term])
        attributes.assign(b, to.unwrapped(owner), name, arithmetic.binary(b, sign, old, more))
    else:
        _assign(b, target, ir.NOTHING)


def _loop(b: Builder, node: ast.For | ast.While) -> None:
    def whole(done: Block) -> None:
        def body(next_round: Block) -> None:
            b.frame.loops.append((done, next_round))
            try:
                lower_all(b, node.body)
            finally:
                b.frame.loops.pop()

        def take(item: Expr) -> None:
            assert isinstance(node, ast.For)
            _assign(b, node.target, item)
            b.block(body)

        def repeat(ended: Block) -> None:
            assert isinstance(node, ast.While)
            # After an exception the test is on harmless values, and might hold for ever.
            b.emit(Raise(None))
            b.branch(to.negated(expressions.condition(b, node.test)), lambda: b.leave(ended))
            b.block(body)

        def endlessly(ended: Block) -> None:
            b.emit(Loop(b.lowered(lambda: repeat(ended))[0]))
            raise Unreachable

        if isinstance(node, ast.For):
            sequences.each(
                b,
                expressions.lower(b, node.iter),
                take,
            )
        else:
            b.block(endlessly)
        lower_all(b, node.orelse)

    b.block(whole)


def _return(b: Builder, value: Expr) -> None:
    value = storable(b, value)
    of = b.widened((b.frame.key, "result"), value.type, "what this function returns")
    if is_implied(of):
        b.drop(value)
    b.emit(Return(ir.NOTHING if is_implied(of) else to.converted(b, value, of)))
    raise Unreachable


def _text_of(node: ast.expr | None) -> str:
    return (
        ""
        if node is None
        else str(node.value)
        if isinstance(node, ast.Constant)
        else ast.unparse(node)
    )


def _raise(b: Builder, node: ast.Raise) -> None:
    made = node.exc.func if isinstance(node.exc, ast.Call) else node.exc
    error = getattr(made and expressions.lower(b, made).type, "value", None)
    if not (isinstance(error, type) and issubclass(error, BaseException)):
        b.refuse('write a class and a message, as in raise ValueError("no room")')
    b.fail(error, _text_of(next(iter(getattr(node.exc, "args", ())), None)))


def _statement(b: Builder, node: ast.stmt) -> None:
    match node:
        case ast.Expr():
            b.drop(expressions.lower(b, node.value))
        case ast.Assign([ast.Tuple(targets)], ast.Tuple(values)) if _are_pairs(targets, values):
            _assign_all(b, targets, expressions.in_order(b, values))
        case ast.Assign():
            value = expressions.lower(b, node.value)
            value = b.keep(storable(b, value)) if node.targets[1:] else value
            for target in node.targets:
                _assign(b, target, value)
        case ast.AnnAssign():
            if node.value:
                _assign(b, node.target, expressions.lower(b, node.value))
        case ast.AugAssign():
            _augmented(b, node)
        case ast.If():
            test = expressions.condition(b, node.test)
            b.branch(test, lambda: lower_all(b, node.body), lambda: lower_all(b, node.orelse))
        case ast.For() | ast.While():
            _loop(b, node)
        case ast.Break() | ast.Continue():
            b.leave(b.frame.loops[-1][isinstance(node, ast.Continue)])
        case ast.Return():
            _return(b, expressions.lower(b, node.value) if node.value else ir.NOTHING)
        case ast.Raise():
            _raise(b, node)
        case ast.Assert():
            b.fail_if(
                to.negated(expressions.condition(b, node.test)),
                AssertionError,
                _text_of(node.msg or node.test),
            )
        case ast.Pass():
            pass
        case _:
            b.refuse(
                _ADVICE.get(
                    type(node).__name__, "a rule does not have this statement; do it in step()"
                )
            )


def lower_all(b: Builder, nodes: list[ast.stmt]) -> None:
    for node in nodes:
        if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):
            continue
        with b.within({}, node):
            b.emit(Note(b.line, ast.unparse(node).partition("\n")[0]))
            try:
                _statement(b, node)
            except CompileError as error:
                # A later statement may yet widen a type that this one has stumbled on.
                b.refusals.append(error)
            except (
                AssertionError,
                AttributeError,
                LookupError,
                TypeError,
                RecursionError,
            ) as error:
                cause = (
                    f"Throng cannot translate this ({error!r}); split it into simpler statements"
                )
                b.refusals.append(refusal(b.line, cause))


def lower_function(b: Builder, parameters: list[tuple[ast.arg, Expr]]) -> None:
    tree = b.frame.source.tree
    for parameter, value in parameters:
        assign_name(b, parameter, value)
    if isinstance(tree, ast.Lambda):
        b.emit(Note(b.line, ast.unparse(tree.body)))
        _return(b, expressions.lower(b, tree.body))
    else:
        lower_all(b, tree.body)
        _return(b, ir.NOTHING)
