"""Graphs, which go into a model as a table of links."""

import numbers
from collections.abc import Hashable, Iterable, Mapping, Sized
from typing import Any

import numpy as np

from ._cells import cells_of
from ._errors import InputError
from ._given import Column, Given

_HIGHEST_ID = 2**32 - 2


def _number_of(node: object) -> int | None:
    """NetworkX reads the vertices of a file as text."""
    if isinstance(node, str):
        return int(node) if node.isascii() and node.isdigit() and len(node) < 30 else None
    value: Any = node
    return int(value) if isinstance(node, numbers.Real) and float(value).is_integer() else None


def _links(nodes: Iterable[Hashable], edges: list[tuple[Any, Any, Any]]) -> Given:
    """Nodes keep their numbers if those can all be ids, and are else numbered in order."""
    own = {node: _number_of(node) for node in nodes}
    usable = {
        number for number in own.values() if number is not None and 0 <= number <= _HIGHEST_ID
    }
    keeps = len(usable) == len(own)
    ids = own if keeps else {node: place for place, node in enumerate(own)}
    linked = {node for edge in edges for node in edge[:2]}
    # A link to itself lists a node that has no other.
    edges = [*edges, *((node, node, None) for node in own if node not in linked)]
    ends = np.array([(ids[a], ids[b]) for a, b, _ in edges], np.int64).reshape(-1, 2)
    columns = [Column("source", cells_of(ends[:, 0])), Column("target", cells_of(ends[:, 1]))]
    if any(weight is not None for _, _, weight in edges):
        columns.append(Column("weight", cells_of([1 if w is None else w for _, _, w in edges])))
    return Given("links", columns, [] if keeps else [str(node) for node in own])


def _is_adjacency(name: str, value: Mapping[Any, Any]) -> bool:
    lists = list(value.values())
    if not all(isinstance(each, Sized) and not isinstance(each, str) for each in lists):
        return False
    if not lists or any(hasattr(each, "columns") or getattr(each, "ndim", 1) > 1 for each in lists):
        return False
    is_ragged = len({len(each) for each in lists}) > 1
    if all(isinstance(key, str) for key in value):
        are_keys = (isinstance(node, str) and node in value for each in lists for node in each)
        return any(are_keys) if is_ragged else len(lists[0]) > 0 and all(are_keys)
    if is_ragged or len(lists) > 3 or list(value) != list(range(len(lists))):
        return True
    if all(isinstance(node, Hashable) and node in value for each in lists for node in each):
        return True
    raise InputError(
        f"{name}: this dict may have the neighbours of each vertex, or numbered columns; pass a "
        "NetworkX graph, or name the columns 'source' and 'target'"
    )


def graph_of(name: str, value: Any) -> Given | None:
    """From NetworkX, a sparse matrix, or a dict of each vertex's neighbours; else None."""
    if hasattr(value, "edges") and hasattr(value, "degree"):
        if hasattr(value, "adj"):
            return _links(value, list(value.edges(data="weight")))
        return _links(value, [(a, b, None) for a, b in value.edges()])
    if hasattr(value, "tocoo"):
        matrix = value.tocoo()
        if matrix.shape[0] != matrix.shape[1]:
            raise InputError(f"{name}: the matrix of a graph must be square")
        entries = zip(matrix.row.tolist(), matrix.col.tolist(), matrix.data.tolist(), strict=True)
        return _links(range(matrix.shape[0]), [entry for entry in entries if entry[2] != 0])
    if not isinstance(value, Mapping) or not _is_adjacency(name, value):
        return None

    def weight_of(others: Any, other: Any) -> Any:
        note = others[other] if isinstance(others, Mapping) else None
        return note.get("weight") if isinstance(note, Mapping) else note

    edges = [
        (node, other, weight_of(some, other)) for node, some in value.items() for other in some
    ]
    return _links([*value, *(other for _, other, _ in edges)], edges)
