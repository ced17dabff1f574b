"""Is a cut the smallest of all?

Put the nodes in any order. Every cut separates some node from all the nodes before it: the first one that is
not on the side of the very first. So no cut is smaller than λ if, for each node, λ can flow to it from the
nodes before it, and λ can flow from it to them.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from flowmodels.core.numbers import Number, show
from flowmodels.core.vector import Array, Mask, Vector
from flowmodels.proof.faults import Fault


class CutProof(NamedTuple):
    """For each node of `order` after the first, a flow `to` it and one `away`: by arc, times `scale`."""

    value: Number
    inside: Mask
    order: Sequence[int]
    to: Sequence[Mapping[int, Number]]
    away: Sequence[Mapping[int, Number]]
    scale: int


def cut_faults(
    node_count: int, tails: Array, heads: Array, capacity: Vector, proof: CutProof
) -> Iterator[Fault]:
    inside, order = proof.inside, proof.order
    if not 0 < inside.sum() < len(inside) or sorted(order) != list(range(node_count)):
        yield Fault("shape", "a cut needs a node on each side, and its proof an order of all the nodes")
        return
    if (size := capacity[inside[tails] & ~inside[heads]].total()) != proof.value:
        yield Fault("value", f"the cut's capacity is {show(size)}, but {show(proof.value)} is claimed")
    if proof.value == 0:
        return
    # A flow above the sum of all finite capacities crosses no cut that has a limit.
    finite = capacity.finite().total() * proof.scale
    limits, rank = (capacity * proof.scale).tolist(), {node: place for place, node in enumerate(order)}
    for flows, starts, ends in ((proof.to, tails, heads), (proof.away, heads, tails)):
        if len(flows) != node_count - 1:
            yield Fault("shape", "each node but the first needs a flow to it, and one from it")
        for place, flow in enumerate(flows, start=1):
            arriving: dict[int, Number] = defaultdict(int)
            for arc, amount in flow.items():
                arriving[rank[ends[arc]]] += amount
                arriving[rank[starts[arc]]] -= amount
                if not 0 <= amount <= limits[arc]:
                    yield Fault("bound", f"the flow for node {order[place]} breaks a capacity", arc=arc)
            if any(amount for other, amount in arriving.items() if other > place):
                yield Fault("bound", f"the flow for node {order[place]} is not conserved")
            value = arriving[place]
            if value <= finite if proof.value == math.inf else value < proof.value * proof.scale:
                yield Fault("bound", f"the flow for node {order[place]} is smaller than the cut")
