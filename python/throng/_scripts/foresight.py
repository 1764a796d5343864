"""The passes that a model's methods name, so that they can be compiled side by side."""

import ast
import contextlib
import inspect
from collections.abc import Iterator
from typing import Any

from .._errors import CompileError
from .._translator.source import is_users, source_of
from .sets import AgentSet

# The agents, the method, whether they are shuffled, and the arguments.
Call = tuple[AgentSet, Any, bool, dict[int | str, Any]]


def _value_of(node: ast.expr, names: dict[str, Any]) -> Any:
    """That of a literal, or of names and dots that run no code of the user's."""
    if isinstance(node, ast.Name):
        return names[node.id]
    if not isinstance(node, ast.Attribute):
        return ast.literal_eval(node)
    owner = _value_of(node.value, names)
    if is_users(getattr(inspect.getattr_static(owner, node.attr), "fget", None)):
        raise LookupError(node.attr)
    return getattr(owner, node.attr)


def _calls_in(function: Any, model: Any) -> Iterator[Call]:
    tree = source_of(function).tree
    names = function.__globals__ | {parameter.arg: model for parameter in tree.args.args[:1]}
    with contextlib.suppress(ValueError):
        names |= inspect.getclosurevars(function).nonlocals
    nodes = [node for node in ast.walk(tree) if isinstance(node, ast.Call) and node.args]
    for node in sorted(nodes, key=lambda node: (node.lineno, node.col_offset)):
        if isinstance(node.func, ast.Attribute) and node.func.attr in ("do", "shuffle_do"):
            with contextlib.suppress(LookupError, AttributeError, ValueError, TypeError):
                agents, method, *args = (
                    _value_of(each, names) for each in (node.func.value, *node.args)
                )
                named = {str(each.arg): _value_of(each.value, names) for each in node.keywords}
                if isinstance(agents, AgentSet):
                    yield (
                        agents,
                        method,
                        node.func.attr == "shuffle_do",
                        dict([*enumerate(args), *named.items()]),
                    )


def calls_of(model: Any) -> list[Call]:
    """Those of step() and of the methods that it names. It misses any whose set it cannot know."""
    found: list[Call] = []
    pending, seen = ["step"], {"step"}
    for name in pending:
        for owner in type(model).__mro__:
            function = inspect.unwrap(vars(owner).get(name))  # type: ignore[arg-type]
            if is_users(function):
                with contextlib.suppress(CompileError):
                    found += _calls_in(function, model)
                pending += [each for each in function.__code__.co_names if each not in seen]
                seen.update(pending)
    return found
