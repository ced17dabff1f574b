"""Supplies and demands that the optimiser chooses, which any model may have.

    Σ[a ∈ out(v)] f_a − Σ[a ∈ in(v)] g_a f_a ≤ s_v    at each node v with an upper limit on what it sends
    Σ[a ∈ out(v)] f_a − Σ[a ∈ in(v)] g_a f_a ≥ r_v    at each node v with a lower limit

These rows stand in place of the node's balance. A demand is a negative supply, so "a demand of at least 4"
is s_v = −4. A free node has neither row.

    a stated range              r_v and s_v are its ends
    a supply b, with a surplus  r_v = 0 and s_v = b
    a demand d, with a shortage r_v = −d and s_v = 0, and v is a sink; so too in a maximum flow
    a supply b at a source      s_v = b, and the source may take in any amount
"""

import math

import numpy as np

from flowmodels.core.network import Network
from flowmodels.core.numbers import show
from flowmodels.core.problem import NodeRanges, Problem
from flowmodels.core.uncertain import as_bounds
from flowmodels.core.vector import Array, Vector
from flowmodels.lp.expressions import Dual, Expression
from flowmodels.lp.indexing import Parameter, Subset
from flowmodels.lp.program import Program
from flowmodels.models.notation import Notation

MOST_SENT = "the most that a node may send; if it is negative, the least that it must take"
LEAST_SENT = "the least that a node must send; if it is negative, the most that it may take"
AT_MOST = "Some nodes have an upper limit on what they send."
AT_LEAST = "Some nodes have a lower limit on what they send."


def limit_supplies(lp: Program, net: Notation, f: Expression) -> None:
    if not len(net.ranged):
        return
    network, (nodes, least, most) = net.network, net.ranges
    # A limit of 0 says nothing where the arcs' directions say it already.
    is_kept = net.every_limit or (network.lower.crisp < 0).any()
    has_most = ~most.is_unlimited() & (most.differs(0) | is_kept | np.isin(nodes, network.tails))
    has_least = ~least.is_unlimited() & (least.differs(0) | is_kept | np.isin(nodes, network.heads))
    own, size, noun = net.outflow(f) - net.inflow(f), network.node_count, "supply or demand"
    if has_most.any():
        meaning = "the set of nodes with an upper limit on what they send"
        over = Subset(net.nodes, "with_most", "M", meaning, nodes[has_most])
        limit = Parameter("most_sent", "s", MOST_SENT, noun, over, most.finite().placed(nodes, size))
        dual = Dual("q", "`q_v` is the worth of letting node `v` send one more unit.")
        lp.rows("at_most", over, own <= limit, meaning=AT_MOST, dual=dual)
    if has_least.any():
        meaning = "the set of nodes with a lower limit on what they send"
        over = Subset(net.nodes, "with_least", "L", meaning, nodes[has_least])
        limit = Parameter("least_sent", "r", LEAST_SENT, noun, over, least.finite().placed(nodes, size))
        dual = Dual("h", "`h_v` is the worth of letting node `v` send one unit less.")
        lp.rows("at_least", over, own >= limit, meaning=AT_LEAST, dual=dual)


def node_ranges(problem: Problem, net: Network) -> NodeRanges:
    """The table above. An amount that is still uncertain counts at its largest."""
    stated, correction = net.ranges, problem.supply_correction
    supply = largest_amounts(net) if correction is None else net.supply + correction
    if not net.has_supplies:
        return NodeRanges(np.zeros(0, np.intp), supply[:0], supply[:0])
    may_keep = problem.is_source | (problem.meets_supplies and net.allow is not None)
    implied = np.flatnonzero(((supply > 0) & may_keep & ~problem.is_sink) | ((supply < 0) & problem.is_sink))
    own = supply[implied]
    least = Vector.where(own < 0, own, Vector.where(problem.is_source[implied], math.inf, 0))
    most = Vector.where(own > 0, own, 0)
    nodes = np.concatenate([implied, np.array([net.index(node) for node in stated], dtype=np.intp)])
    order = np.argsort(nodes)
    lows = Vector.of(math.inf if limits.low == -math.inf else limits.low for limits in stated.values())
    highs = Vector.of(limits.high for limits in stated.values())
    return NodeRanges(nodes[order], Vector.join([least, lows])[order], Vector.join([most, highs])[order])


def largest_amounts(net: Network) -> Vector:
    """The supplies, with each uncertain supply or demand as large as it may be."""
    supply = as_bounds(net.supply)
    return net.supply if supply.widths is None else Vector.where(net.supply < 0, supply.low(), supply.high())


def demand_nodes(problem: Problem) -> Array:
    """Those that can only take in."""
    net = problem.stated
    ranged = [net.index(node) for node, limits in net.ranges.items() if limits.low < 0 >= limits.high]
    return np.union1d(np.flatnonzero(net.supply < 0), np.array(ranged, dtype=np.intp))


def unequal_totals(problem: Problem) -> str:
    """A sentence, if the totals alone rule out every flow."""
    if "supply" in problem.network.uncertain_columns:
        return ""
    net, (nodes, least, most) = problem.network, problem.ranges
    if net.has_gains or not problem.meets_supplies or problem.sources or problem.sinks:
        return ""
    fixed = Vector.where(problem.is_ranged, 0, net.supply)
    at_most, at_least = (" at most", " at least") if len(nodes) else ("", "")
    low, high = Vector.join([fixed, least]), Vector.join([fixed, most])
    if low.unlimited is None and low.total() > 0:
        sent, used = low[low > 0].total(), -low[low < 0].total()
        totals = f"The supplies add up to{at_least} {show(sent)}, but the demands to{at_most} {show(used)}."
        can_help = net.allow is None and bool((fixed > 0).any())
        return f"{totals} To leave the rest unsent, use {_option('surplus')}." if can_help else totals
    if high.total() < 0:
        sent, used = high[high > 0].total(), -high[high < 0].total()
        totals = f"The demands add up to{at_least} {show(used)}, but the supplies to{at_most} {show(sent)}."
        can_help = bool((fixed < 0).any()) and not problem.stated.has_uncertain_bounds
        return f"{totals} To deliver as much as possible, use {_option('shortage')}." if can_help else totals
    return ""


def _option(allowance: str) -> str:
    return f'--allow {allowance} (in Python, allow="{allowance}")'
