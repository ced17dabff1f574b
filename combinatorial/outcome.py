"""The output of every algorithm: a status and the evidence for it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from combinatorial.numbers import Number


@dataclass(frozen=True)
class Route:
    """A path that an algorithm used, from the source to the sink.

    Attributes
    ----------
    nodes
        The nodes in order.
    arcs
        The positions of the arcs between them. If an arc points backwards, the path undid flow on it.
    amount
        What the path added to the value. It is negative for a path that decreases a flow.
    """

    nodes: tuple[int, ...]
    arcs: tuple[int, ...]
    amount: Number


@dataclass(frozen=True)
class Outcome:
    """What an algorithm found, with its evidence.

    Attributes
    ----------
    status
        "optimal", "infeasible" or "unbounded". It is "feasible" for flows that may not be optimal, and
        "estimate" for a value without flows.
    value
        The value of the flow, its cost, or the length of the route.
    flows
        What enters each arc. For a path problem, it counts the routes on each arc.
    prices
        The worth of one unit at each node. In a maximum or minimum flow, the source has 0 and the sink has 1.
        Without gains, the nodes with 0 are then the source side of a cut. With costs, the reduced cost of an
        arc is `cost + prices[tail] - prices[head]`. If the problem is infeasible, the terminals have 0. A set
        of nodes then has 1 if it must send more than it can get, or -1 if it must take in more than it can
        pass on.
    ray
        If the problem is unbounded, it maps unlimited arcs to positive amounts. Adding any multiple of them
        to the flows improves the value.
    routes
        Each `Route` that the algorithm used, in the order found.
    distances, reached_by
        For a path problem, the distance of each node, and the arc by which it is reached. A node without a
        label has `math.inf` and -1.
    notes
        Remarks on the answer.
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
