"""The Python exception for a fault of a compiled turn."""

import ast
import contextlib
from types import TracebackType

from .._translator.builder import Place
from .._translator.source import Line

# In the order of py::Cause.
CAUSES: list[tuple[type[BaseException], str]] = [
    (RuntimeError, ""),
    (ZeroDivisionError, "division by zero"),
    (OverflowError, "the result is too large; an int in a rule has at most 64 bits"),
    (ValueError, "math domain error"),
    (TypeError, ""),
    (IndexError, ""),
    (MemoryError, ""),
]


def with_context(message: str, who: str, step: int, line: Line | str) -> str:
    return f"{message}{' ' * bool(message)}({who}, step {step}, {line})"


def _traceback_at(line: Line) -> TracebackType | None:
    """One frame, which shows the user's line."""
    tree = ast.parse("raise StopIteration")
    for node in ast.walk(tree):
        node.lineno = node.end_lineno = line.number  # type: ignore[attr-defined]
        node.col_offset, node.end_col_offset = 0, 999  # type: ignore[attr-defined]
    try:
        exec(compile(tree, line.path, "exec").replace(co_name=line.function.rpartition(".")[2]), {})
    except StopIteration as stop:
        return stop.__traceback__ and stop.__traceback__.tb_next
    return None


def exception_for(place: Place, cause: int, who: str, step: int) -> BaseException:
    error, usual = CAUSES[cause]
    text = with_context(usual if place.message is None else place.message, who, step, place.line)
    made: BaseException = RuntimeError(f"{(place.error or error).__name__}: {text}")
    # A user's class may want other arguments.
    with contextlib.suppress(TypeError):
        made = (place.error or error)(text)
    return made.with_traceback(_traceback_at(place.line))
