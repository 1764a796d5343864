"""The exceptions, and the help that their messages give."""

import difflib
import sys
import warnings
from collections.abc import Iterable


class Error(RuntimeError):
    """A run that cannot go on."""


class InputError(Error, ValueError):
    """A value or a file that cannot be used."""


class ParameterError(InputError, TypeError):
    """A keyword that the model does not have."""


class CompileError(Error):
    """Code that cannot be compiled. `filename` and `lineno` point at the user's line, if known."""

    def __init__(self, message: str, filename: str | None = None, lineno: int | None = None):
        super().__init__(message)
        self.filename = filename
        self.lineno = lineno


def unknown(kind: str, name: object, known: Iterable[str]) -> str:
    """Says that there is no such thing, and names the nearest one."""
    names = list(known)
    nearest = difflib.get_close_matches(str(name).lower(), names, n=1, cutoff=0.5)
    hint = f"; did you mean {nearest[0]!r}?" if nearest else "."
    return f"there is no {kind} {name!r}{hint} There are: {', '.join(names) or 'none'}"


def warn(message: str) -> None:
    """Warns at the line that has called the package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and str(frame.f_globals.get("__name__")).startswith("throng._"):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)
