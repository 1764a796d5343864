"""One translated pass, and the calls of its plugin."""

import struct
from pathlib import Path
from typing import Any

import numpy as np

from .. import _compiler, _core
from .._errors import CompileError, Error
from .._translator.lives import NoRoomForChild
from .._translator.plan import Plan
from .._translator.reach import UNBOUNDED, Symbol
from .._translator.unit import has_lists, text_of
from .fields import members_of
from .links import all_links
from .raising import exception_for
from .stores import WORKING, Array, Kind, Store, as_bytes

MOST_HOPS = 3


def name_of(store: Store, number: int) -> str:
    """That of an agent or a cell, for messages."""
    if isinstance(store, Kind) or store.world.grid is None:
        return f"{store.name} {number}"
    return f"{store.name} at {divmod(number, store.world.grid.width)[::-1]}"


class Compiled:
    """It is compiled and loaded when it is first called."""

    def __init__(self, plan: Plan):
        b = plan.builder
        self.plan, self.text, self.inputs, self.layout = (
            plan,
            text_of(plan),
            b.inputs,
            b.world.layout,
        )
        # So that a model is freed as soon as its last name goes.
        b.inputs.model, b.inputs.arguments = None, {}
        self.plugin: Path | None = None
        self._world, self._actor = b.world, b.request.actor
        self._format = struct.Struct(
            "".join("d" if of == "double" else "q" for _, of in self.inputs.numbers)
        )
        self._request: _core.PassRequest | None = None
        self._tables: dict[int, int] = {}
        self._sent: dict[int, Array] = {}
        self._backups: list[tuple[int, int]] = []
        writes = [each for each in plan.effects.writes if isinstance(each, tuple)]
        self._variables = [
            (w[1], self.inputs.taken["model", w[1]]) for w in writes if w[0] in ("model", "sum")
        ]
        self._changes = [(w[1], w[2]) for w in writes if w[0] == "field"]
        self._changes += [(self._world.cells, w[1]) for w in writes if w[0] == "cell"]
        self._changes += [(w[1], "") for w in writes if w[0] == "alive"]
        # A child may have any value that it was not left to inherit.
        self._changes += [(f[1], f[2]) for f in b.facts.marks if f[0] == "given at birth"]

    def compile(self) -> None:
        if self.plugin is not None:
            return
        try:
            self.plugin = _compiler.compile_text(self.text, debug=False)
        except CompileError as error:
            if error.lineno is None or "libfmt-dev" in str(error):
                raise
            line, kept = self.plan.entry.line, _compiler.kept_report(self.text, str(error))
            raise CompileError(
                f"{line}: Throng has failed to translate {line.function}, which is a fault of its "
                f"own. Please report it with {kept}. Meanwhile, interpret=True runs the model",
                line.path,
                line.number,
            ) from None

    def _working(self, dtype: Any) -> int:
        return self._world.state.add_array("working", np.dtype(dtype).str[1:], WORKING)

    def _array_for(self, what: tuple[Any, ...], arrays: list[Array], copies: list[int]) -> int:
        if what[0] == "links":
            return int(what[1].links[what[2]][what[3]])
        if what[0] == "table":
            return self._tables.setdefault(what[1], self._working(arrays[what[1]].dtype))
        cells = self._world.cells
        assert cells is not None
        own: int = cells.arrays[what[1]][what[2]]
        dtype = cells.fields[what[1]].dtype
        # A pass that is run again with more room for children starts from the same cells.
        is_kept = self.plan.reach.births is None and (cells, what[1]) in self._changes
        if what[0] == "before" or is_kept:
            copies += [own, copy := self._working(dtype)]
            self._backups += [(copy, own)] if what[0] == "cells" else []
            return copy if what[0] == "before" else own
        return own

    def _load(self, arrays: list[Array]) -> _core.PassRequest:
        self.compile()
        plan, request, copies = self.plan, _core.PassRequest(), list[int]()
        request.number = self._world.state.load_pass(str(self.plugin))
        request.kinds = [kind.number for kind in plan.kinds]
        request.arrays = [self._array_for(what, arrays, copies) for what in self.inputs.arrays]
        request.copies = copies
        request.copied_kinds = [kind.number for kind in self.inputs.copied_kinds]
        request.members = self._working(np.uint32) if plan.builder.request.is_of_subset else -1
        request.is_loop, request.is_shuffled = (
            plan.loop is not None,
            plan.builder.request.is_shuffled,
        )
        request.has_lists = has_lists(plan)
        request.births = 2 if plan.reach.births is None else plan.reach.births
        request.is_unlimited = True
        return request

    def _send(self, array: int, values: Array) -> None:
        data = as_bytes(values)
        if array not in self._sent or not np.array_equal(self._sent[array], data):
            self._world.state.write_array(array, data)
            self._sent[array] = data.copy()

    def reach(self, numbers: list[Any]) -> tuple[float, Any]:
        """How far its turns go with these values, and the line that goes furthest."""

        def value_of(symbol: Symbol) -> float:
            value = numbers[symbol[1]] if symbol[0] == "input" else symbol[1].largest(symbol[2])
            return min(value, 1e18) if value > 0 else 0

        touches = self.plan.reach.touches
        if self.plan.form != "in turn" or self.plan.loop:
            touches = dict.fromkeys(self.plan.reach.radii, self.plan.entry.line)
        found = [
            (bound.value(value_of), line) for bound, line in touches.items() if bound != UNBOUNDED
        ]
        return max(found, key=lambda each: each[0], default=(0, None))

    def _set_reach(self, request: _core.PassRequest, numbers: list[Any]) -> None:
        plan, world = self.plan, self._world
        is_limited = plan.form == "in turn" and not plan.loop
        if not is_limited and plan.metric != "space":
            return
        reach = self.reach(numbers)[0]
        if plan.metric == "space" and world.space:
            # Without a known radius, cells with a few agents each do well.
            usual = 2 * max(world.space.size) / (1 + len(self._actor)) ** 0.5
            reach = min(
                max(reach or usual, 1e-6 * max(world.space.size)), 2 * max(world.space.size)
            )
        elif plan.metric == "links":
            is_limited = request.is_on_links = reach <= MOST_HOPS and world.state.wants_graph()
            if is_limited:
                self._share_graph()
        request.reach, request.is_unlimited = reach, not is_limited

    def _share_graph(self) -> None:
        """All links among those who act, so that the library can tell which turns may meet."""
        kind, passes = self._actor, self._world.passes
        assert isinstance(kind, Kind)
        version = kind, [kind.versions[name] for name in ("", *kind.links)]
        if passes.graph_version == version:
            return
        ids, ends = kind.ids(), [np.empty((0, 2), np.int64)]
        for name in kind.links:
            pairs = np.stack(all_links(kind, name), axis=1)
            ends.append(np.searchsorted(ids, pairs[np.isin(pairs, ids).all(axis=1)]))
        self._world.state.set_graph(len(ids), as_bytes(np.concatenate(ends).astype(np.int32)))
        passes.graph_version = version

    def run(
        self,
        model: Any,
        numbers: list[Any],
        arrays: list[Array],
        members: Array | None,
        stream: int,
    ) -> None:
        state = self._world.state
        request = self._request = self._request or self._load(arrays)
        for which, array in self._tables.items():
            self._send(array, arrays[which])
        if members is not None:
            self._send(request.members, members)
        self._set_reach(request, numbers)
        request.stream = stream
        try:
            values = self._format.pack(*numbers)
        except struct.error:
            raise OverflowError("a rule reads an int of the model that has over 64 bits") from None
        while True:
            try:
                raised, results = state.run(request, values)
            except Error as error:
                if "SharedSum has overflowed" not in str(error):
                    raise
                raise OverflowError(
                    f"{self.plan.entry.line}: a sum of the model is too large"
                ) from None
            if not raised:
                break
            place = list(self.plan.builder.places)[(raised & 0xFFFFFFFF) // 8 - 1]
            if place.error is not NoRoomForChild:
                who = name_of(self._actor, raised >> 32)
                raise exception_for(place, raised % 8, who, state.steps())
            request.births *= 4
            for copy, own in self._backups:
                state.copy_array(copy, own)
        for store, name in self._changes:
            store.versions[name] += 1
        if self._variables:
            self._take_back(model, self._format.unpack(results))

    def _take_back(self, model: Any, numbers: tuple[Any, ...]) -> None:
        for name, taken in self._variables:
            value = numbers[taken.first_number]
            if taken.shape[0] == "enum":
                value = members_of(taken.shape[1])[value]
            setattr(model, name, bool(value) if taken.shape[0] == "bool" else value)
