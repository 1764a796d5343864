"""A user's function with the same lines, whose arithmetic has the limits and the bits of a pass."""

import ast
import copy
import types
import weakref
from collections.abc import Callable, Iterable
from typing import Any

from .. import _core
from .._scripts.agents import Agent
from .._translator.expressions import gives_offsets
from .._translator.source import codes_in, is_users, source_of
from . import arithmetic

_OF_VECTORS = ("x", "y", "z", "length", "normalized", "dot")
_OPERATORS: dict[type, str] = {ast.Pow: "power", ast.LShift: "shift_left"}


def _call(helper: str, *args: ast.expr) -> ast.Call:
    return ast.copy_location(
        ast.Call(ast.Name(f"throng_{helper}", ast.Load()), list(args), []), args[0]
    )


def _thunk(names: list[str], body: ast.expr) -> ast.Lambda:
    return ast.Lambda(
        ast.arguments([], [ast.arg(name) for name in names], None, [], [], None, []), body
    )


class _Rewriter(ast.NodeTransformer):
    def visit_BinOp(self, node: ast.BinOp) -> ast.expr:
        self.generic_visit(node)
        if type(node.op) in _OPERATORS:
            return _call(_OPERATORS[type(node.op)], node.left, node.right)
        return _call("fit", node)

    def visit_UnaryOp(self, node: ast.UnaryOp) -> ast.expr:
        self.generic_visit(node)
        return _call("fit", node) if isinstance(node.op, ast.USub) else node

    def visit_AugAssign(self, node: ast.AugAssign) -> ast.stmt | list[ast.stmt]:
        target: Any = node.target
        if not isinstance(target, ast.Name) and type(node.op) not in _OPERATORS:
            self.generic_visit(node)
            return node
        first: list[ast.stmt] = []
        if isinstance(target, ast.Attribute):
            first = [ast.Assign([ast.Name("throng_owner", ast.Store())], self.visit(target.value))]
            target = ast.Attribute(ast.Name("throng_owner", ast.Load()), target.attr, ast.Store())
        old = copy.copy(target)
        old.ctx = ast.Load()
        value = self.visit(
            ast.copy_location(ast.BinOp(ast.copy_location(old, node), node.op, node.value), node)
        )
        return [ast.copy_location(each, node) for each in (*first, ast.Assign([target], value))]

    def visit_Attribute(self, node: ast.Attribute) -> ast.expr:
        self.generic_visit(node)
        is_of_self = getattr(node.value, "id", "") == "self"
        if node.attr in _OF_VECTORS and isinstance(node.ctx, ast.Load) and not is_of_self:
            node.value = _call("vector", node.value)
        return node

    def visit_Call(self, node: ast.Call) -> ast.expr:
        terms = node.args[0] if len(node.args) == 1 and not node.keywords else None
        is_over_one = (
            isinstance(terms, ast.ListComp | ast.GeneratorExp) and len(terms.generators) == 1
        )
        are_offsets = isinstance(terms, ast.ListComp | ast.GeneratorExp) and gives_offsets(terms)
        self.generic_visit(node)
        if getattr(node.func, "id", "") in ("super", "breakpoint"):
            return node
        if is_over_one and isinstance(terms, ast.ListComp | ast.GeneratorExp):
            items, terms.generators[0].iter = (
                terms.generators[0].iter,
                ast.Name("throng_items", ast.Load()),
            )
            over = _call(
                "over", node.func, items, _thunk(["throng_items"], terms), ast.Constant(are_offsets)
            )
            return _call("fit", over)
        node.func = _call("callee", node.func)
        return _call("fit", node)


def _over(
    function: Any, items: Any, terms_of: Callable[[Any], Iterable[Any]], are_offsets: bool
) -> Any:
    """`function(term for item in items)`. A sum over agents in space takes any order."""
    if function is sum:
        items = list(items) if hasattr(items, "__len__") else items
        first = next(filter(None, items), None) if isinstance(items, list) else None
        if isinstance(first, Agent) and (side := first._stage.space.longest_side(first)):
            return arithmetic.sum_in_any_order(terms_of(items), side if are_offsets else None)
    return callee(function)(terms_of(items))


_codes: "weakref.WeakKeyDictionary[types.FunctionType, tuple[types.CodeType, types.CodeType]]" = (
    weakref.WeakKeyDictionary()
)
_rewritten: set[types.CodeType] = set()


def is_rewritten(code: types.CodeType) -> bool:
    return code in _rewritten


def _code_of(function: types.FunctionType) -> types.CodeType:
    source, own = source_of(function), function.__code__
    tree: Any = copy.deepcopy(source.tree)
    tree.decorator_list, tree.args.defaults = [], []
    tree.args.kw_defaults = [None] * len(tree.args.kwonlyargs)
    tree = _Rewriter().visit(tree)
    # An outer function makes the closure's names and the helpers free variables.
    outer: Any = ast.parse(f"def outer({', '.join([*own.co_freevars, *_HELPERS])}): pass")
    if isinstance(tree, ast.FunctionDef):
        tree.name = "throng_rule"
    outer.body[0].body = [
        tree if isinstance(tree, ast.stmt) else ast.copy_location(ast.Expr(tree), tree)
    ]
    module = compile(ast.fix_missing_locations(outer), source.path, "exec", dont_inherit=True)
    found = (each for each in codes_in(module) if each.co_name in ("throng_rule", "<lambda>"))
    code = next(found).replace(co_name=own.co_name)
    _rewritten.update(codes_in(code))
    return code


def callee(function: Any) -> Any:
    """What a rule calls in place of a function."""
    if isinstance(function, types.MethodType):
        return types.MethodType(callee(function.__func__), function.__self__)
    if isinstance(function, types.BuiltinFunctionType):
        return arithmetic.REPLACED.get(function, function)
    if not is_users(function) or function.__code__ in _rewritten:
        return function
    if _codes.get(function, (None,))[0] is not function.__code__:
        _codes[function] = function.__code__, _code_of(function)
    code = _codes[function][1]
    cells = _HELPERS | dict(
        zip(function.__code__.co_freevars, function.__closure__ or (), strict=True)
    )
    made = types.FunctionType(
        code,
        function.__globals__,
        None,
        function.__defaults__,
        tuple(cells[n] for n in code.co_freevars),
    )
    made.__kwdefaults__ = function.__kwdefaults__
    return made


def _callee(function: Any) -> Any:
    """The same, also for the function that a built-in one takes as its `key`."""
    if function in (min, max, sorted):
        return lambda *args, key=None, **more: function(*args, key=key and callee(key), **more)
    return callee(function)


_HELPERS = {
    f"throng_{name}": types.CellType(helper)
    for name, helper in {
        "fit": _core.within_64_bits,
        "power": arithmetic.power,
        "shift_left": arithmetic.shift_left,
        "vector": lambda value: (
            arithmetic.ZeroVector() if type(value) in (int, float) and value == 0 else value
        ),
        "callee": _callee,
        "over": _over,
    }.items()
}
