"""Write agent-based models in Python or C++, and run and analyse them."""

from typing import Any

from ._errors import CompileError, Error, InputError, ParameterError
from ._loader import check_libraries

check_libraries()

from ._core import version as __version__  # noqa: E402
from ._model import Model, backends, model, resume  # noqa: E402
from ._picture import Picture  # noqa: E402
from ._program import Parameter, Program, models, program  # noqa: E402
from ._scripts.agents import Agent, Cell, Links  # noqa: E402
from ._scripts.fields import float32, int8, int16, int32  # noqa: E402
from ._scripts.places import Grid, Space  # noqa: E402
from ._scripts.sets import AgentSet  # noqa: E402
from ._scripts.vectors import Vec2, Vec2f, Vec3, Vec3f  # noqa: E402
from ._sweep import sweep  # noqa: E402
from ._table import Table  # noqa: E402
from ._view import View  # noqa: E402

__all__ = [
    "Agent",
    "AgentSet",
    "Cell",
    "CompileError",
    "Error",
    "Grid",
    "InputError",
    "Links",
    "Model",
    "Parameter",
    "ParameterError",
    "Picture",
    "Program",
    "Space",
    "Table",
    "Vec2",
    "Vec2f",
    "Vec3",
    "Vec3f",
    "View",
    "__version__",
    "backends",
    "float32",
    "int8",
    "int16",
    "int32",
    "model",
    "models",
    "program",
    "resume",
    "sweep",
]


def load_ipython_extension(shell: Any) -> None:
    """After `%load_ext throng`, a cell of C++ under `%%throng NAME` becomes the Program NAME."""

    def compile_cell(line: str, cell: str) -> None:
        name = line.strip()
        if not name.isidentifier():
            raise InputError("name the variable for the model, as in `%%throng fire`")
        # The blank line stands for the magic's own, so that errors have the cell's line numbers.
        shell.user_ns[name] = program("\n" + cell)

    shell.register_magic_function(compile_cell, "cell", "throng")
