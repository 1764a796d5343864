"""How `setup` and `step` add agents."""

from typing import Any

import numpy as np

from .._errors import InputError, ParameterError, unknown, warn
from .._numbers import count_of
from .agents import Agent
from .fields import MISSING
from .links import links_among, replace_links
from .sets import AgentSet
from .stores import Kind
from .values import stored


def _kind_in(model: Any, cls: type[Agent]) -> Kind:
    world = getattr(getattr(model, "_script", None), "world", None)
    if world is None:
        raise InputError(
            f"{cls.__name__}.create_agents() takes the model first, and is for setup() and step(). "
            f"In a rule, write self.hatch() or {cls.__name__}(self.model, field=value)"
        )
    kind: Kind = world.kind_of(cls)
    return kind


def create_agents(cls: type[Agent], model: Any, n: object, given: dict[str, object]) -> AgentSet:
    kind = _kind_in(model, cls)
    count = count_of("the number of agents", n, 0, 2**31 - 2048 - len(kind))
    for name in given:
        if name not in kind.fields:
            raise ParameterError(f"{kind.name}: {unknown('field', name, kind.fields)}")
    place, grid = kind.place, kind.world.grid
    if place and place.name not in given and place.default in (MISSING, None) and count > 0:
        example = "self.grid.random_cells(n)" if place.sort == "cell" else "an array of positions"
        raise InputError(f"{kind.name}.create_agents() needs {place.name}={example}")
    ids = np.arange(count) + kind.state.next_id()
    values = {
        field.name: stored(kind, field, given[field.name], (count,), ids)
        if field.name in given
        else kind.default_of(field, count)
        for field in kind.columns
    }
    links = {n: links_among(kind, kind.fields[n], ids, given[n]) for n in kind.links if n in given}
    if place and place.sort == "cell" and grid:
        grid._check_room(values["cell"])

    kind.state.take_ids(count)
    kind.put(ids, values, replaces=False)
    for name, own in links.items():
        replace_links(kind, kind.fields[name], ids, own)
    if count > 0:
        kind.unset |= {f.name for f in kind.columns if f.default is MISSING} - set(given)
    was_created, kind.has_been_created = kind.has_been_created, True
    made = AgentSet(kind, ids.astype(np.uint32) if was_created else None)
    kind.world.created.append(made)
    return made


def from_dataframe(cls: type[Agent], model: Any, table: Any, more: dict[str, object]) -> AgentSet:
    kind = _kind_in(model, cls)
    if not hasattr(table, "keys"):
        raise InputError(f"from_dataframe() takes a DataFrame, and not a {type(table).__name__}")
    # A spreadsheet may leave spaces or a byte order mark in a name.
    names = [(str(name).strip("\ufeff \t"), name) for name in table.keys()]  # noqa: SIM118
    left = {name: table[key] for name, key in names}
    if len(left) < len(names):
        raise InputError(f"the table has a name twice: {[name for name, _ in names]}")
    count = len(next(iter(left.values()))) if left else len(table)
    given: dict[str, object] = {}
    for field in kind.columns:
        long = [f"{field.name}_{axis}" for axis in "xyz"[: field.width]]
        parts = next(
            (p for p in ([field.name], kind.names_of(field), long) if set(p) <= set(left)), []
        )
        columns = [left.pop(name) for name in parts]
        if columns and field.name not in more:
            given[field.name] = columns[0] if len(parts) == 1 else np.stack(columns, axis=1)
            if field.sort not in ("agent", "cell") and _has_gaps(columns):
                raise InputError(f"{kind.name}.{field.name}: the table has a row without a value")
    new_ids = np.arange(count) + kind.state.next_id()
    for name, values in left.items():
        if name not in ("id", "unique_id"):
            warn(f"{kind.name}: {unknown('field', name, kind.fields)}")
        elif not np.array_equal(values, new_ids):
            message = f"{kind.name}: the column {name!r} is left out, since agents get the next ids"
            warn(message)
    return create_agents(cls, model, count, given | more)


def _has_gaps(columns: list[Any]) -> bool:
    return any(hasattr(column, "isna") and column.isna().any() for column in columns)
