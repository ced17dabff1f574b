"""The output of every algorithm: a status and the evidence for it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from combinatorial.numbers import Number


@dataclass(frozen=True)
class Route:
    """A path that an algorithm used. An arc that does not run from one node to the next was undone.

    It runs from the source to the sink and adds `amount` to the value, so a decreasing path's is negative.
    """

    nodes: tuple[int, ...]
    arcs: tuple[int, ...]
    amount: Number


@dataclass(frozen=True)
class Outcome:
    """What an algorithm found.

    `optimal` has `flows` and `prices`, the worth of a unit at each node. For maximum and minimum
    flow the source is priced 0 and the sink 1, so that without gains the nodes priced 0 are the source
    side of a cut. For minimum cost an arc's reduced cost is `cost + prices[tail] - prices[head]`.

    `infeasible` has `prices` alone, 0 at the terminals: 1 on a node set that must send more than it
    can get, or -1 on a set that must take in more than it can pass on.

    `unbounded` has feasible `flows`, and a `ray`: arc to a positive amount, all on unlimited arcs, any
    multiple of which can be added to the flows and improves the value.

    `feasible` has `flows` that the algorithm does not claim to be optimal. `estimate` has a value alone.

    A path algorithm has `distances` in place of prices, and for each node the arc that it is `reached_by`.
    Where there is no label, these are `inf` and -1. Its `flows` count the routes on each arc.
    """

    status: Literal["optimal", "infeasible", "unbounded", "feasible", "estimate"]
    value: Number | None = None
    flows: Sequence[Number] = ()
    prices: Sequence[Number] = ()
    ray: Mapping[int, Number] = field(default_factory=dict)
    routes: Sequence[Route] = ()
    notes: Sequence[str] = ()
    distances: Sequence[Number] = field(default=(), repr=False)
    reached_by: Sequence[int] = field(default=(), repr=False)
