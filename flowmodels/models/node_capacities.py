"""Node capacities and zones, which any model may have.

    Σ[a ∈ in(v)] g_a f_a ≤ k_v    at each node v with a capacity
    Σ[a ∈ out(v)] f_a ≤ k_v       instead, if v is a source

The dual of such a row is the node's toll. A zone carries no through traffic: unless it is a terminal, its
capacity is what it demands, which is usually 0. As a source with a supply, it sends no more than that.
"""

import numpy as np

from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.core.problem import Problem
from flowmodels.core.uncertain import Bounds
from flowmodels.core.vector import Vector
from flowmodels.lp.expressions import Dual, Expression
from flowmodels.lp.indexing import Parameter, Subset
from flowmodels.lp.program import Program
from flowmodels.models.notation import Notation
from flowmodels.models.supplies import largest_amounts


def limit_nodes(lp: Program, net: Notation, f: Expression, symbol: str = "k") -> None:
    limits = net.network.node_capacity.crisp
    if limits.is_unlimited().all():
        return
    positions = np.flatnonzero(~limits.is_unlimited())
    limited = Subset(net.nodes, "limited", symbol.upper(), "the set of nodes with a capacity", positions)
    meaning = "the most that may arrive at a node, or leave a source"
    capacity = Parameter("node_capacity", symbol, meaning, "capacity", limited, limits)
    load = net.inflow(f)
    if (limited.mask & net.sources.mask).any():
        load = load.only(net.sources, inside=False) + net.outflow(f).only(net.sources)
    toll = Dual("p", "`p_v` is a toll: the worth of a unit of the capacity of node `v`.")
    lp.rows("limit", limited, load <= capacity, meaning="Some nodes have a capacity.", dual=toll)


def require_no_signed_arcs_at_limits(problem: Problem) -> None:
    """What passes through a node is not a linear sum where flow may arrive over an arc that leaves."""
    net = problem.network
    if net.lower.is_all(0) or not len(problem.limited_nodes):
        return
    touches = np.isin(net.tails, problem.limited_nodes) | np.isin(net.heads, problem.limited_nodes)
    if (signed := touches & (net.lower.low() < 0)).any():
        raise InputError(
            f"arc {net.arc_name(int(np.argmax(signed)))} has a negative lower bound, which is not supported "
            "at a zone or at a node with a capacity; give it as two opposite arcs"
        )


def with_zones_closed(net: Network, problem: Problem) -> Network:
    is_zone = np.zeros(net.node_count, dtype=bool)
    is_zone[list(net.indices(list(net.zones)))] = True
    nodes, least, _ = problem.ranges
    # What such a node receives is not known beforehand, so no capacity can close it.
    may_take = is_zone & np.isin(np.arange(net.node_count), nodes[(least < 0) | least.is_unlimited()])
    is_passed = np.isin(np.arange(net.node_count), np.intersect1d(net.tails, net.heads))
    is_supplied_source = may_take & problem.is_source & (net.supply > 0)
    if (unclosed := may_take & is_passed & ~is_supplied_source).any():
        raise InputError(
            f"zone {net.nodes[int(np.argmax(unclosed))]} has arcs both in and out, so what it takes in "
            "cannot be a range or a limit; split it into a node that only sends and one that only receives"
        )
    closed = (is_zone & problem.is_inner & ~may_take) | is_supplied_source
    # The amount of a zone is crisp.
    own = largest_amounts(net)
    demand = Vector.where(is_supplied_source, own, Vector.where(own < 0, -own, 0))
    limits = net.node_capacity
    for left, right in (limits.corners[:2], limits.corners[2:]):
        # Cut off at the demand, such a side would bend, and a fuzzy number's sides are straight.
        if (bent := closed & (left < demand) & (right > demand)).any():
            zone = net.nodes[int(np.argmax(bent))]
            raise InputError(f"zone {zone} cannot have a fuzzy capacity that only partly covers its demand")
    corners = [Vector.where(closed & (corner > demand), demand, corner) for corner in limits.corners]
    return net.altered(node_capacity=Bounds(corners, limits.widths))
