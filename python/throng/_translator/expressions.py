"""Lowers the expressions of Python's syntax tree."""

import ast
import builtins
import functools
from typing import Any

from .._errors import unknown
from .._scripts.fields import MISSING
from . import (
    arithmetic,
    attributes,
    calls,
    comparisons,
    constants,
    ir,
    sequences,
    spaces,
    statements,
)
from . import conversions as to
from .builder import Builder
from .ir import Expr, Lazy, Visit, code
from .scopes import parameters_of
from .types import (
    GRID,
    INT,
    AgentOf,
    DictOf,
    MatrixOf,
    Static,
    TupleOf,
    VectorOf,
    is_optional,
    item_of,
    words,
)

_ORDERINGS: dict[type, str] = {ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">="}
_ADVICE: dict[type, str] = {
    ast.Dict: "a rule cannot make a dict; make it a constant of the module, or use tuples",
    ast.DictComp: "a rule cannot make a dict; use a list of tuples",
    ast.SetComp: "a rule cannot make a set; use a list in [brackets]",
    ast.Set: "a rule cannot make a set; use a tuple in (parentheses)",
    ast.JoinedStr: "a rule cannot make text; use an Enum, or interpret=True to print",
    ast.Starred: "a * is only for the arguments of a call and the items of a list; name each part",
}


def lower(b: Builder, node: ast.expr) -> Expr:
    """The result may be a lazy list."""
    with b.within(b.scope, node):
        match node:
            case ast.Constant():
                if isinstance(node.value, bytes | complex) or node.value is ...:
                    b.refuse(
                        f"a rule has no {type(node.value).__name__}; use ints, floats and enums"
                    )
                return constants.constant(b, node.value)
            case ast.Name():
                return _name(b, node)
            case ast.Attribute():
                return _attribute(b, node)
            case ast.Call():
                return _call(b, node)
            case ast.BinOp():
                return arithmetic.binary(
                    b, arithmetic.SIGNS[type(node.op)], *in_order(b, [node.left, node.right])
                )
            case ast.UnaryOp():
                return _unary(b, node)
            case ast.BoolOp():
                return _short_circuit(b, node, node.values)
            case ast.Compare():
                return _comparison(b, lower(b, node.left), node.ops, node.comparators)
            case ast.IfExp():
                return to.chosen(
                    b,
                    condition(b, node.test),
                    lambda: lower(b, node.body),
                    lambda: lower(b, node.orelse),
                )
            case ast.Tuple() | ast.List():
                return _display(b, node.elts)
            case ast.Subscript():
                return _subscript(b, node)
            case ast.ListComp() | ast.GeneratorExp():
                return _comprehension(b, node)
            case ast.Lambda():
                return _lambda(b, node)
            case ast.NamedExpr():
                if node.target not in b.frame.scopes.written:
                    b.refuse(
                        "a rule has no := in a comprehension or a lambda; write a helper function"
                    )
                return statements.assign_name(b, node.target, lower(b, node.value))
        b.refuse(
            _ADVICE.get(
                type(node), "a rule is no generator or coroutine; return a list in [brackets]"
            )
        )


def in_order(b: Builder, nodes: list[ast.expr]) -> list[Expr]:
    values = b.ordered([functools.partial(lower, b, node) for node in nodes])
    # A test for None comes after all operands.
    return (
        [b.keep(value) for value in values] if any(is_optional(v.type) for v in values) else values
    )


def condition(b: Builder, node: ast.expr) -> Expr:
    """Only its truth, for which the operands of `and` and `or` need no common type."""
    with b.within(b.scope, node):
        if isinstance(node, ast.BoolOp):
            return _all_or_any(b, isinstance(node.op, ast.And), node.values)
        return to.truth(b, lower(b, node))


def _then(b: Builder, first: Expr, is_and: bool, rest: Any) -> Expr:
    stop = functools.partial(ir.boolean, not is_and)
    result = to.chosen(b, first, *((rest, stop) if is_and else (stop, rest)))
    if result.op != "select" or result.args[0] is not first:
        return result
    return to.both(first, result.args[1]) if is_and else to.either(first, result.args[2])


def _all_or_any(b: Builder, is_and: bool, nodes: list[ast.expr]) -> Expr:
    first = condition(b, nodes[0])
    return (
        _then(b, first, is_and, lambda: _all_or_any(b, is_and, nodes[1:])) if nodes[1:] else first
    )


def _short_circuit(b: Builder, node: ast.BoolOp, nodes: list[ast.expr]) -> Expr:
    first = sequences.in_memory(b, lower(b, nodes[0]))
    if not nodes[1:]:
        return first
    first, rest = b.keep(first), functools.partial(_short_circuit, b, node, nodes[1:])
    if isinstance(node.op, ast.Or):
        return to.chosen(b, to.truth(b, first), lambda: to.unwrapped(first), rest)
    # An agent or a cell that is false is None.
    is_object = hasattr(first.type, "role")
    return to.chosen(b, to.truth(b, first), rest, lambda: ir.NOTHING if is_object else first)


def _unary(b: Builder, node: ast.UnaryOp) -> Expr:
    if isinstance(node.op, ast.Not):
        return to.negated(condition(b, node.operand))
    if isinstance(node.op, ast.USub) and getattr(node.operand, "value", None) == 2**63:
        return constants.constant(b, -node.operand.value)  # type: ignore[attr-defined]
    value = lower(b, node.operand)
    if isinstance(node.op, ast.Invert):
        return code(INT, "~{0}", to.as_int(b, value))
    return (
        arithmetic.negative(b, value)
        if isinstance(node.op, ast.USub)
        else arithmetic.positive(b, value)
    )


def _comparison(b: Builder, left: Expr, ops: list[ast.cmpop], nodes: list[ast.expr]) -> Expr:
    op, node = ops[0], nodes[0]
    if isinstance(node, ast.Set) and isinstance(op, ast.In | ast.NotIn):
        node = ast.copy_location(ast.Tuple(node.elts, ast.Load()), node)
    left, right = b.ordered([lambda: left, lambda: lower(b, node)])
    if ops[1:] or type(op) in _ORDERINGS and (is_optional(left.type) or is_optional(right.type)):
        left, right = b.keep(left), b.keep(right)
    if type(op) in _ORDERINGS:
        test = comparisons.ordering(b, _ORDERINGS[type(op)], left, right)
    elif isinstance(op, ast.In | ast.NotIn):
        test = comparisons.membership(b, left, right)
    else:
        test = (
            comparisons.identity if isinstance(op, ast.Is | ast.IsNot) else comparisons.equality
        )(b, left, right)
    test = to.negated(test) if isinstance(op, ast.NotIn | ast.IsNot | ast.NotEq) else test
    return (
        _then(b, test, True, lambda: _comparison(b, right, ops[1:], nodes[1:])) if ops[1:] else test
    )


def outer_value(b: Builder, name: str) -> Any:
    """That of a name of the closure, the module or Python itself; else MISSING."""
    function = b.frame.function
    if name in function.__code__.co_freevars and function.__closure__:
        cell = function.__closure__[function.__code__.co_freevars.index(name)]

        def contents() -> Any:
            try:
                return cell.cell_contents
            except ValueError:
                return MISSING

        return b.inputs.guard(id(cell), contents)
    get = functools.partial(function.__globals__.get, name, vars(builtins).get(name, MISSING))
    return b.inputs.guard((id(function.__globals__), name), get)


def _name(b: Builder, node: ast.Name) -> Expr:
    if node.id in b.scope:
        return b.scope[node.id]
    if node.id in b.frame.scopes.names:
        return statements.read_name(b, node)
    if (value := outer_value(b, node.id)) is MISSING:
        known = [*b.frame.scopes.names, *b.frame.function.__globals__]
        b.refuse(unknown("name", node.id, known).partition(" There are:")[0])
    return constants.constant(b, value)


def _attribute(b: Builder, node: ast.Attribute) -> Expr:
    is_super = isinstance(node.value, ast.Call) and getattr(node.value.func, "id", "") == "super"
    if not is_super:
        return attributes.attribute(b, lower(b, node.value), node.attr)
    owner, first = outer_value(b, "__class__"), parameters_of(b.frame.source.tree)[:1]
    if getattr(node.value, "args", None) or not isinstance(owner, type) or not first:
        b.refuse("write super().method(), without arguments for super(), in a method")
    receiver = statements.read_web(b, b.frame.scopes.written[first[0]], False)
    kinds = getattr(receiver.type, "kinds", None)
    cls = (
        kinds[0].cls
        if kinds
        else b.world.cells.cls
        if b.world.cells and hasattr(receiver.type, "role")
        else type(b.inputs.model)
    )
    later = cls.__mro__[cls.__mro__.index(owner) + 1 :] if owner in cls.__mro__ else ()
    found = b.inputs.guard(
        (cls, owner, node.attr),
        lambda: next((vars(c)[node.attr] for c in later if node.attr in vars(c)), MISSING),
    )
    if attributes.is_own(found) and not isinstance(found, property):
        return attributes.bound(b, found, receiver, cls)
    if found is MISSING or isinstance(found, property) or not kinds:
        b.refuse(f"super() has no method `{node.attr}` of your own")
    return attributes.builtin_of_agent(b, receiver, kinds[0], node.attr)


def _call(b: Builder, node: ast.Call) -> Expr:
    if any(keyword.arg is None for keyword in node.keywords):
        b.refuse("a rule has no ** in a call; name each argument")
    callee = lower(b, node.func)
    if (
        getattr(callee.type, "value", None) in (print, breakpoint)
        and b.inputs.model._script.interprets
    ):
        return ir.NOTHING
    if isinstance(callee.type, Static):
        calls.check_is_known(b, callee.type.value)
    nodes = [arg.value if isinstance(arg, ast.Starred) else arg for arg in node.args]
    values = in_order(b, [*nodes, *(keyword.value for keyword in node.keywords)])
    values = [b.keep(value) if ir.effects_of(value).raises else value for value in values]
    args: list[Expr] = []
    for arg, value in zip(node.args, values, strict=False):
        if isinstance(arg, ast.Starred) and not isinstance(value.type, TupleOf | VectorOf):
            b.refuse(f"a * in a call is for a tuple or a vector, and this is {words(value.type)}")
        args += to.items_of(b, value) if isinstance(arg, ast.Starred) else [value]
    names = [keyword.arg or "" for keyword in node.keywords]
    return calls.call(b, callee, args, dict(zip(names, values[len(nodes) :], strict=True)))


def _display(b: Builder, nodes: list[ast.expr]) -> Expr:
    def part(node: ast.expr) -> Expr:
        if isinstance(node, ast.Starred):
            return sequences.snapshot(b, lower(b, node.value))
        return statements.storable(b, lower(b, node))

    values = b.ordered([functools.partial(part, node) for node in nodes])
    if not any(isinstance(node, ast.Starred) for node in nodes):
        return to.tuple_of(values)
    pairs = zip(nodes, values, strict=True)
    return sequences.joined(
        b, [v if isinstance(n, ast.Starred) else to.tuple_of([v]) for n, v in pairs]
    )


def _subscript(b: Builder, node: ast.Subscript) -> Expr:
    if isinstance(ends := node.slice, ast.Slice):
        if ends.step:
            b.refuse("a slice in a rule has no step; use reversed(), or a range()")
        whole, *given = in_order(b, [node.value, *filter(None, (ends.lower, ends.upper))])
        return sequences.sliced(
            b,
            to.used(b, whole),
            given[0] if ends.lower else None,
            given[-1] if ends.upper else None,
        )
    whole, key = in_order(b, [node.value, node.slice])
    whole = to.used(b, whole, TypeError, "'NoneType' object is not subscriptable")
    if isinstance(whole.type, DictOf):
        return constants.looked_up(b, whole, key, None)
    if whole.type == GRID or isinstance(whole.type, MatrixOf) and isinstance(key.type, TupleOf):
        if not isinstance(key.type, TupleOf) or len(key.type.items) != 2:
            b.refuse("this takes two ints, as in [x, y]")
        first, second = to.items_of(b, key)
        return (
            spaces.cell_at(b, first, second)
            if whole.type == GRID
            else sequences.item(b, sequences.item(b, whole, first), second)
        )
    if isinstance(whole, Lazy) and whole.key is None:
        b.refuse("a generator has no items by their places; put it in [brackets], or use next()")
    return sequences.item(b, whole, key)


def _bound_to(b: Builder, target: ast.expr, value: Expr) -> dict[str, Expr]:
    if isinstance(target, ast.Name):
        return {target.id: b.keep(value, target.id)}
    if not isinstance(target, ast.Tuple | ast.List):
        b.refuse("a comprehension goes through names, as in `for a in agents`")
    parts = zip(target.elts, statements.unpacked(b, value, len(target.elts)), strict=True)
    return {name: own for part, item in parts for name, own in _bound_to(b, part, item).items()}


def _comprehension(b: Builder, node: ast.ListComp | ast.GeneratorExp) -> Expr:
    scope, generators = b.scope, node.generators
    first = lower(b, generators[0].iter)
    first = b.keep(first if isinstance(first, Lazy) else sequences.snapshot(b, first))

    def go_through(visit: Visit, any_order: bool) -> None:
        caller = b.scope, b.node

        def level(depth: int, inner: dict[str, Expr], tests: list[ast.expr]) -> None:
            with b.within(inner, node):
                if tests:
                    return b.branch(condition(b, tests[0]), lambda: level(depth, inner, tests[1:]))
                if depth < len(generators):
                    each = generators[depth]
                    items = lower(b, each.iter) if depth else first
                    return sequences.each(
                        b,
                        items,
                        lambda item: level(
                            depth + 1, inner | _bound_to(b, each.target, item), each.ifs
                        ),
                        any_order,
                    )
                value = statements.storable(b, lower(b, node.elt))
            with b.within(*caller):
                visit(value)

        level(0, scope, [])

    is_fused = isinstance(first, Lazy) and first.neighbors > 0 and len(generators) == 1
    is_generator = isinstance(node, ast.GeneratorExp)
    is_filter = len(generators) == 1 and ast.unparse(node.elt) == ast.unparse(generators[0].target)
    made = sequences.lazy(
        b,
        go_through,
        "comprehension",
        is_generator,
        is_by_age=is_filter and isinstance(first, Lazy) and first.is_by_age,
        neighbors=(2 if generators[0].ifs else getattr(first, "neighbors", 0)) * is_fused,
    )
    of = item_of(first.type)
    is_in_space = isinstance(of, AgentOf) and set(of.kinds) <= set(b.world.kinds_in("vector"))
    is_streamed = isinstance(first, Lazy) and first.key is None
    if is_in_space and len(generators) == 1 and not is_streamed:
        b.over_space[node] = gives_offsets(node)
    return made


def gives_offsets(node: ast.ListComp | ast.GeneratorExp) -> bool:
    """Whether it reads `x.offset_to(b) for b in ...`."""
    match node.elt, node.generators:
        case ast.Call(ast.Attribute(attr="offset_to"), [ast.Name(name)]), [
            ast.comprehension(ast.Name(own))
        ]:
            return bool(name == own)
    return False


def _lambda(b: Builder, node: ast.Lambda) -> Expr:
    names, scope, frame = [parameter.arg for parameter in parameters_of(node)], b.scope, b.frame
    if node.args.defaults or node.args.kwonlyargs or node.args.vararg or node.args.kwarg:
        b.refuse("a lambda in a rule has plain parameters; write a helper function for more")

    def call(b: Builder, /, *args: Expr) -> Expr:
        if len(args) != len(names) or b.frame is not frame:
            b.refuse(f"this lambda takes {len(names)} arguments, and is given {len(args)}")
        given = {name: b.keep(arg, name) for name, arg in zip(names, args, strict=True)}
        with b.within(scope | given, node):
            return sequences.in_memory(b, lower(b, node.body))

    return attributes.method(call)
