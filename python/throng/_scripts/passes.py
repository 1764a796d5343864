"""Finds or translates the pass that a model asks for, and runs it."""

import contextlib
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TYPE_CHECKING, Any

from .. import _core
from .._errors import CompileError, Error
from .._translator.builder import Request
from .._translator.plan import plan_of
from .compiled import Compiled
from .explaining import explanation
from .foresight import calls_of
from .sets import AgentSet
from .stores import Array
from .world import function_of

if TYPE_CHECKING:
    from .world import World

Arguments = dict[int | str, Any]
_MOST_VERSIONS = 8


def _key_of(function: Any) -> Any:
    """A lambda that is made anew in each step is the same pass, if it holds the same objects."""
    if "<locals>" not in getattr(function, "__qualname__", "") or function.__name__ != "<lambda>":
        return function
    held = [cell.cell_contents for cell in function.__closure__ or ()]
    return function.__code__, *map(id, held), *map(id, function.__defaults__ or ())


class Passes:
    """Those of one run."""

    def __init__(self, world: "World"):
        self._world = world
        self._known: dict[Any, list[Compiled]] = {}
        self._asked: dict[Any, tuple[Compiled, list[Any]]] = {}
        self.graph_version: object = None
        """Of the links that the library has been given."""

    def _find(
        self,
        agents: AgentSet,
        function: Any,
        is_shuffled: bool,
        arguments: Arguments,
        may_see: bool = True,
    ) -> tuple[Compiled, list[Any], list[Array]]:
        world, store, is_of_subset = self._world, agents._store, agents._ids is not None
        key = store, _key_of(function), is_shuffled, is_of_subset, tuple(arguments), may_see
        versions = self._known.setdefault(key, [])
        for compiled in versions:
            if compiled.layout == world.layout and (
                given := compiled.inputs.gather(world.model, arguments)
            ):
                return compiled, *given
        compiled = Compiled(
            plan_of(Request(store, function, is_shuffled, is_of_subset), arguments, may_see)
        )
        versions[:] = [compiled, *versions[: _MOST_VERSIONS - 1]]
        if not (given := compiled.inputs.gather(world.model, arguments)):
            line = compiled.plan.entry.line
            raise CompileError(
                f"{line}: this rule reads something that is new at each look; keep it in an "
                "attribute of the model",
                line.path,
                line.number,
            )
        return compiled, *given

    def _foreseen(self) -> list[Callable[[], tuple[Compiled, list[Any], list[Array]]]]:
        def finder(agents: AgentSet, method: Any, is_shuffled: bool, arguments: Arguments) -> Any:
            return lambda: self._find(
                agents, function_of(agents._store, method), is_shuffled, arguments
            )

        return [finder(*call) for call in calls_of(self._world.model)]

    def _compile_with_others(self, first: Compiled) -> None:
        wanted = {first: None}
        for find in self._foreseen():
            # One that is refused now may be fine by the time that it is called.
            with contextlib.suppress(Error):
                wanted[find()[0]] = None
        # The longest first, so that the cores finish together.
        order = sorted(wanted, key=lambda each: (each.plan.form == "alone", -len(each.text)))
        with ThreadPoolExecutor(_core.cores()) as pool:
            jobs = {each: pool.submit(each.compile) for each in order}
        jobs[first].result()

    def run(
        self,
        agents: AgentSet,
        function: Any,
        is_shuffled: bool,
        args: tuple[object, ...],
        kwargs: dict[str, object],
        stream: int,
    ) -> None:
        arguments: Arguments = dict([*enumerate(args), *kwargs.items()])
        if self._world.interprets:
            from .._interpreter.stage import Stage

            def sums() -> set[str]:
                with contextlib.suppress(CompileError):
                    return self._find(agents, function, is_shuffled, arguments)[0].plan.sums
                return set()

            return Stage(agents, is_shuffled, stream, sums).run(function, args, kwargs)
        compiled, numbers, arrays = self._find(agents, function, is_shuffled, arguments)
        self._asked[agents._store, compiled.plan.entry.line, is_shuffled] = compiled, numbers
        if compiled.plugin is None:
            self._compile_with_others(compiled)
        try:
            return compiled.run(self._world.model, numbers, arrays, agents._ids, stream)
        except Error:
            if compiled.plan.form != "see":
                raise
        # see() has given up, and changed nothing. The general form knows whether Python raises.
        compiled, numbers, arrays = self._find(
            agents, function, is_shuffled, arguments, may_see=False
        )
        compiled.run(self._world.model, numbers, arrays, agents._ids, stream)

    def translated(self) -> list[tuple[Compiled, list[Any]]]:
        """Those that have run, and those that step() names, each with its numbers."""
        found = {}
        for find in self._foreseen():
            compiled, numbers, _ = find()
            request = compiled.plan.builder.request
            found[request.actor, compiled.plan.entry.line, request.is_shuffled] = compiled, numbers
        return list((found | self._asked | found).values())

    def explain(self, with_code: bool) -> str:
        passes = self.translated()
        texts = [explanation(*each) + f"\n\n{each[0].text}" * with_code for each in passes]
        return "\n".join(texts) or "No pass has run yet."
