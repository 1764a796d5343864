"""The links of a field, which are stored as a sorted row of ids for each id."""

from typing import Any

import numpy as np

from .._errors import InputError
from .fields import Field
from .stores import Array, Kind, as_bytes

_ENDS = [("source", "target"), ("from", "to"), ("src", "dst"), ("p1", "p2"), ("u", "v")]


def _graph_edges(graph: Any, count: int) -> Array:
    """Nodes that are not the numbers of the agents are numbered in their order."""
    nodes = list(graph)
    if all(isinstance(node, int | np.integer) and 0 <= node < count for node in nodes):
        return np.array(list(graph.edges()), np.int64).reshape(-1, 2)
    if len(nodes) != count:
        raise ValueError(f"the graph has {len(nodes)} nodes, and there are {count} agents")
    places = {node: place for place, node in enumerate(nodes)}
    return np.array([(places[a], places[b]) for a, b in graph.edges()], np.int64).reshape(-1, 2)


def _table_edges(table: Any) -> Array:
    names = {str(name).strip().lower(): name for name in table.keys()}  # noqa: SIM118
    pairs = [pair for pair in _ENDS if set(pair) <= set(names)]
    if not pairs and len(names) != 2:
        raise ValueError(f"name two of the columns {list(names)} 'source' and 'target'")
    ends = pairs[0] if pairs else tuple(names)
    return np.stack([np.asarray(table[names[end]]) for end in ends], axis=1)


def _edges_in(value: Any, count: int, other_count: int) -> tuple[Array, bool]:
    """The places of both ends of each, and whether they have a direction."""
    is_directed = False
    if hasattr(value, "edges") and hasattr(value, "is_directed"):
        edges, is_directed = _graph_edges(value, count), value.is_directed()
    elif hasattr(value, "tocoo"):
        edges, is_directed = np.stack(value.nonzero(), axis=1), True
    elif hasattr(value, "keys"):
        edges = _table_edges(value)
    else:
        edges = np.asarray(
            [] if value is None else value if hasattr(value, "shape") else list(value)
        )
    if edges.size == 0:
        return np.empty((0, 2), np.int64), is_directed
    if edges.ndim != 2 or edges.shape[1] != 2 or edges.dtype.kind not in "iuf":
        raise ValueError(
            "links are a NetworkX graph, or a table or an array with two numbers in each row; "
            f"this is {edges.dtype} with the shape {edges.shape}"
        )
    wrong = ~((edges >= 0) & (edges < (count, other_count)) & (edges == np.rint(edges)))
    if wrong.any():
        row, end = np.argwhere(wrong)[0]
        raise ValueError(
            f"link {row} has the end {edges[row, end]}, and the agents are numbered from 0 to "
            f"{(count, other_count)[end] - 1}"
        )
    return edges.astype(np.int64), is_directed


def all_links(kind: Kind, name: str) -> tuple[Array, Array]:
    """The ids at both ends of each, in order. Some may be of agents that are gone."""
    starts, others = (kind.state.read_array(array) for array in kind.links[name])
    lengths: Array = np.diff(starts.view(np.int32))
    return np.repeat(np.arange(len(lengths)), lengths), others.view(np.uint32).astype(np.int64)


def _targets_of(kind: Kind, field: Field, ids: Array) -> Array:
    if issubclass(kind.cls, field.of):
        return ids
    living = [each.ids() for each in kind.world.kinds_of(field.of)]
    return np.sort(np.concatenate([np.empty(0, np.uint32), *living]))


def links_among(kind: Kind, field: Field, ids: Array, value: Any) -> Array:
    """Each link of the agents with these ids, as one id times 2^32 plus the other."""
    targets = _targets_of(kind, field, ids)
    try:
        edges, is_directed = _edges_in(value, len(ids), len(targets))
    except (ValueError, TypeError) as error:
        raise InputError(f"{kind.name}.{field.name}: {error}") from None
    one, other = ids[edges[:, 0]].astype(np.uint64), targets[edges[:, 1]].astype(np.uint64)
    if targets is ids and not is_directed:
        one, other = np.concatenate([one, other]), np.concatenate([other, one])
    return np.asarray((one << np.uint64(32) | other)[one != other])


def replace_links(kind: Kind, field: Field, ids: Array, links: Array) -> None:
    one, other = all_links(kind, field.name)
    kept = (one.astype(np.uint64) << np.uint64(32) | other.astype(np.uint64))[~np.isin(one, ids)]
    both = np.sort(np.concatenate([kept, links]))
    both = both[np.append(True, both[1:] != both[:-1])[: len(both)]]
    ends = np.cumsum(np.bincount((both >> np.uint64(32)).astype(np.int64)))
    starts, others = kind.links[field.name]
    kind.state.write_array(others, as_bytes(both.astype(np.uint32)))
    kind.state.write_array(starts, as_bytes(np.append([0][: len(both)], ends).astype(np.int32)))
    kind.versions[field.name] += 1


def set_links(kind: Kind, field: Field, ids: Array, value: Any) -> None:
    replace_links(kind, field, ids, links_among(kind, field, ids, value))


def edges_from(kind: Kind, field: Field, ids: Array) -> Array:
    """A row for each link of these agents, in the form that set_links() takes."""
    targets = _targets_of(kind, field, ids)
    one, other = all_links(kind, field.name)
    is_there = np.isin(one, ids) & np.isin(other, targets)
    ends = np.searchsorted(ids, one[is_there]), np.searchsorted(targets, other[is_there])
    edges = np.stack(ends, axis=1)
    edges.flags.writeable = False
    return edges
