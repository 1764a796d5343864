"""Finds a model by its name, its file or its text."""

import inspect
import os
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from . import _compiler, _core
from ._errors import InputError, unknown
from ._loader import HOME
from ._scripts.fields import MISSING
from ._scripts.parameters import declared

if TYPE_CHECKING:
    from ._model import Model

Value = bool | int | float | str


@dataclass(frozen=True)
class Parameter:
    """One of a model's flags."""

    default: Value
    help: str
    adjustable: bool
    """Whether Model.set() takes it."""
    accepts: str = "TEXT"
    """As --help shows it, such as `1..8` or `global|local`."""


@dataclass(frozen=True)
class Program:
    """A compiled model, from which any number of runs can be made."""

    name: str
    description: str
    parameters: dict[str, Parameter]
    plugin: str
    definition: "type[Model] | None" = None
    """The class of a model in Python, which has no plugin."""


Source = str | os.PathLike[str] | Program | type

# The users' own that this process has loaded, from the oldest on.
loaded: dict[str, Program] = {}


def keyword_of(flag: _core.Flag) -> str:
    return flag.name.replace("-", "_")


def value_of(flag: _core.Flag) -> Value:
    if flag.accepts == "false|true":
        return flag.value == "true"
    if flag.accepts == "N" or flag.accepts == "X" or ".." in flag.accepts.removesuffix("..."):
        return int(flag.value) if flag.value.lstrip("-").isdigit() else float(flag.value)
    return flag.value


def models() -> list[str]:
    """The names of the models that come with Throng."""
    return sorted(path.stem for path in (HOME / "models").glob("*.so"))


def _described(plugin: Path) -> Program:
    about = _core.describe(str(plugin))
    parameters = {
        keyword_of(flag): Parameter(value_of(flag), flag.help, flag.is_adjustable, flag.accepts)
        for flag in about.flags
    }
    return Program(about.name, about.text, parameters, str(plugin))


def _defined(cls: "type[Model]") -> Program:
    parameters = {
        name: Parameter(None if default is MISSING else default, "", True, "VALUE")  # type: ignore[arg-type]
        for name, (_, default) in declared(cls).items()
    }
    summary = inspect.cleandoc(vars(cls).get("__doc__") or "").partition("\n")[0]
    return Program(cls.__name__, summary, parameters, "", cls)


def program(source: Source, *, debug: bool = False) -> Program:
    """The model with this name, in this C++ file or this C++ text, or of this class.

    C++ is compiled once and cached. With `debug`, it checks every index of a View.
    """
    if isinstance(source, Program):
        return source
    if isinstance(source, type) and hasattr(source, "_script"):
        return _defined(source)
    if not isinstance(source, str | os.PathLike):
        raise InputError(
            f"a model is a name, a C++ file or C++ text, or a subclass of Model, and not {source!r}"
        )
    if isinstance(source, str) and source in models():
        return _described(HOME / "models" / f"{source}.so")
    if isinstance(source, str) and ("\n" in source or "{" in source) and not os.path.isfile(source):
        plugin = _compiler.compile_text(source, debug)
    elif os.path.splitext(source)[1] not in (".cpp", ".cc", ".cxx", ".c++", ".C"):
        raise InputError(unknown("model", os.fspath(source), models()) + ", or your own FILE.cpp")
    elif os.path.isfile(source):
        plugin = _compiler.compile_file(Path(source).absolute(), debug)
    else:
        raise InputError(f"cannot read the model {os.fspath(source)!r}")
    loaded.pop(str(plugin), None)
    return loaded.setdefault(str(plugin), _described(plugin))
