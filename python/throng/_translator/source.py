"""The syntax tree of a user's function."""

import ast
import copy
import dis
import functools
import linecache
import sys
import types
from collections.abc import Iterator
from dataclasses import dataclass

from .._errors import CompileError
from .._scripts.declaring import texts

Definition = ast.FunctionDef | ast.Lambda
_LIBRARIES = {"numpy", "scipy", "pandas", "networkx", "throng", *sys.stdlib_module_names}


@dataclass(frozen=True)
class Line:
    """A place in a user's file."""

    path: str
    number: int
    function: str
    text: str

    def __str__(self) -> str:
        return f"{self.path}, line {self.number}"


@dataclass(frozen=True, eq=False)
class Source:
    """One function."""

    tree: Definition
    path: str
    name: str
    lines: list[str]

    def line_of(self, node: ast.AST) -> Line:
        number = getattr(node, "lineno", self.tree.lineno)
        return Line(self.path, number, self.name, self.lines[number - 1].strip())


def refusal(line: Line, message: str) -> CompileError:
    return CompileError(f"{line}: {message}\n    {line.text}", line.path, line.number)


def is_users(function: object) -> bool:
    """Whether it is written in Python, and is not a library's."""
    if not isinstance(function, types.FunctionType):
        return False
    module = str(function.__globals__.get("__name__"))
    package = module.partition(".")[0]
    # A user's file may have the name of a module of Python's, such as `code` or `test`.
    is_beside = package in sys.stdlib_module_names and not function.__code__.co_filename.startswith(
        ("<frozen", sys.base_prefix + "/lib")
    )
    return package not in _LIBRARIES or is_beside or module.startswith("throng.examples")


def codes_in(code: types.CodeType) -> Iterator[types.CodeType]:
    yield code
    for inner in code.co_consts:
        if isinstance(inner, types.CodeType):
            yield from codes_in(inner)


def _outline(code: types.CodeType) -> list[tuple[str, ...]]:
    """Enough of its instructions to tell an edit. The rest depends on how it was compiled."""
    return [
        (step.opname, step.argrepr)
        if step.opname in ("BINARY_OP", "COMPARE_OP", "IS_OP")
        else (step.opname.replace("LOAD_METHOD", "LOAD_ATTR"), repr(step.argval))
        for each in codes_in(code)
        for step in dis.get_instructions(each)
        if step.opname.startswith(("LOAD_", "STORE_", "BINARY_", "COMPARE_", "IS_", "INPLACE_"))
        and not isinstance(step.argval, types.CodeType | frozenset)
    ]


@functools.lru_cache(16)
def _parsed(text: str, path: str) -> tuple[list[Definition], list[types.CodeType]]:
    flags = ast.PyCF_ALLOW_TOP_LEVEL_AWAIT
    tree = compile(text, path, "exec", flags | ast.PyCF_ONLY_AST, dont_inherit=True)
    definitions = [node for node in ast.walk(tree) if isinstance(node, Definition)]
    return definitions, list(codes_in(compile(tree, path, "exec", flags, dont_inherit=True)))


def _find(code: types.CodeType, text: str) -> Definition | None:
    try:
        definitions, codes = _parsed(text, code.co_filename)
    except (SyntaxError, ValueError):
        return None
    start = code.co_name, code.co_firstlineno
    nodes = [
        node
        for node in definitions
        if getattr(node, "name", "<lambda>") == code.co_name
        and min(n.lineno for n in (node, *getattr(node, "decorator_list", ()))) == start[1]
    ]
    twins = [each for each in codes if (each.co_name, each.co_firstlineno) == start]
    # pytest rewrites the assertions of its own modules.
    is_rewritten = any("@py" in name for name in code.co_names + code.co_varnames)
    nodes.sort(key=lambda node: node.col_offset)
    for node, twin in zip(nodes, twins, strict=False):
        if is_rewritten or _outline(twin) == _outline(code):
            return node
    return None


def _with_private_names(tree: Definition, qualified: str) -> Definition:
    """In a class, Python reads `self.__x` as `self._Class__x`."""
    owner = ([""] + qualified.split("."))[-2].lstrip("_")
    tree = copy.deepcopy(tree)
    for node in ast.walk(tree):
        is_private = isinstance(node, ast.Attribute) and owner.isidentifier()
        if (
            is_private
            and isinstance(node, ast.Attribute)
            and node.attr[:2] == "__" != node.attr[-2:]
        ):
            node.attr = f"_{owner}{node.attr}"
    return tree


_known: dict[tuple[types.CodeType, str], Source] = {}


def source_of(function: types.FunctionType) -> Source:
    """It raises CompileError if the text is gone, or is no longer that of the function."""
    code, name = function.__code__, function.__qualname__.rpartition("<locals>.")[2]
    path = code.co_filename
    if (code, path) in _known:
        return _known[code, path]
    text = texts.get(path, "")
    if (tree := _find(code, text)) is None:
        linecache.checkcache(path)
        text = "".join(linecache.getlines(path, function.__globals__))
        tree = _find(code, text)
    if tree is None:
        cause = (
            "its file has changed since it was loaded; load it again"
            if text
            else "Python has not kept it; put the model into a file or a notebook"
        )
        raise CompileError(
            f"cannot read the text of {name}, since {cause}", path, code.co_firstlineno
        )
    _known[code, path] = Source(_with_private_names(tree, name), path, name, text.split("\n"))
    return _known[code, path]
