"""Node capacities and zones, which any model may have.

    Σ[a ∈ in(v)] g_a f_a ≤ k_v    at each node v with a capacity
    Σ[a ∈ out(v)] f_a ≤ k_v       instead, if v is a source

The dual of such a row is the node's toll. A zone carries no through traffic: unless it is a terminal, its
capacity is what it demands, which is usually 0.
"""

import numpy as np

from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.core.uncertain import Bounds
from flowmodels.core.vector import Mask, Vector
from flowmodels.lp.expressions import Dual, Expression
from flowmodels.lp.indexing import Parameter, Subset
from flowmodels.lp.program import Program
from flowmodels.models.notation import Notation


def limit_nodes(lp: Program, net: Notation, f: Expression) -> None:
    limits = net.network.node_capacity.crisp
    if limits.is_unlimited().all():
        return
    positions = np.flatnonzero(~limits.is_unlimited())
    limited = Subset(net.nodes, "limited", "K", "the set of nodes with a capacity", positions)
    meaning = "the most that may arrive at a node, or leave a source"
    capacity = Parameter("node_capacity", "k", meaning, "capacity", limited, limits)
    load = net.inflow(f)
    if (limited.mask & net.sources.mask).any():
        load = load.only(net.sources, inside=False) + net.outflow(f).only(net.sources)
    toll = Dual("p", "`p_v` is a toll: the worth of a unit of the capacity of node `v`.")
    lp.rows("limit", limited, load <= capacity, meaning="Some nodes have a capacity.", dual=toll)


def with_zones_closed(net: Network, is_inner: Mask) -> Network:
    closed = np.zeros(net.node_count, dtype=bool)
    closed[list(net.indices(list(net.zones)))] = True
    closed &= is_inner
    demand = Vector.where(net.supply < 0, -net.supply, 0)
    limits = net.node_capacity
    for left, right in (limits.corners[:2], limits.corners[2:]):
        # Cut off at the demand, such a side would bend, and a fuzzy number's sides are straight.
        if (bent := closed & (left < demand) & (right > demand)).any():
            zone = net.nodes[int(np.argmax(bent))]
            raise InputError(f"zone {zone} cannot have a fuzzy capacity that only partly covers its demand")
    corners = [Vector.where(closed & (corner > demand), demand, corner) for corner in limits.corners]
    return net.altered(node_capacity=Bounds(corners, limits.widths))
