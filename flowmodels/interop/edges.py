"""A NetworkX graph's edges as arrays, read with no Python step for each edge."""

from collections.abc import Hashable, Iterable, Mapping
from itertools import chain, compress
from operator import methodcaller
from typing import Any, NamedTuple

import numpy as np

from flowmodels.core.vector import Array


class EdgeList(NamedTuple):
    """`tails` and `heads` are positions among `nodes`. Only a multigraph has `keys`."""

    nodes: list[Hashable]
    tails: Array
    heads: Array
    attributes: list[Mapping[Hashable, Any]]
    keys: list[Hashable] | None

    def ends(self, edge: int) -> tuple[Hashable, Hashable]:
        return self.nodes[self.tails[edge]], self.nodes[self.heads[edge]]

    def in_order(self, order: list[int]) -> "EdgeList":
        attributes = list(map(self.attributes.__getitem__, order))
        keys = self.keys and list(map(self.keys.__getitem__, order))
        return EdgeList(self.nodes, self.tails[order], self.heads[order], attributes, keys)


def edge_list(graph: Any, *, both_ways: bool = False) -> EdgeList:
    """In the order of `graph.edges`. With `both_ways`, an undirected edge is listed at each of its ends."""
    adjacency = dict(graph.adjacency())
    position = dict(zip(adjacency, range(len(adjacency)), strict=True))
    tails = np.repeat(np.arange(len(adjacency), dtype=np.int32), list(map(len, adjacency.values())))
    neighbours = chain.from_iterable(adjacency.values())
    are_numbered = set(map(type, adjacency)) == {int} and list(adjacency) == list(position.values())
    heads = np.fromiter(
        neighbours if are_numbered else map(position.__getitem__, neighbours), np.int32, len(tails)
    )
    entries, keys = _values(adjacency.values()), None
    if not (both_ways or graph.is_directed()):
        is_first = tails <= heads
        tails, heads, entries = tails[is_first], heads[is_first], list(compress(entries, is_first.tolist()))
    if graph.is_multigraph():
        counts = list(map(len, entries))
        tails, heads = np.repeat(tails, counts), np.repeat(heads, counts)
        keys, entries = list(chain.from_iterable(entries)), _values(entries)
    return EdgeList(list(adjacency), tails, heads, entries, keys)


def _values(mappings: Iterable[Mapping[Any, Any]]) -> list[Any]:
    return list(chain.from_iterable(map(methodcaller("values"), mappings)))
