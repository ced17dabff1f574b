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
