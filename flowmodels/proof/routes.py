"""What a path problem means, and whether labels are the true distances."""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from flowmodels.core.errors import ProofError
from flowmodels.core.network import Network
from flowmodels.core.problem import Problem
from flowmodels.core.uncertain import Bounds
from flowmodels.core.vector import Array, Mask, Vector
from flowmodels.proof.faults import Fault
from flowmodels.proof.rules import RULES
from flowmodels.proof.statement import scenario_network

if TYPE_CHECKING:
    from flowmodels.core.routes import Labels, Routes


def unit_flow_network(problem: Problem, net: Network) -> Network:
    """A route is one unit of flow, on the open arcs that are on the way. With no sink, each node gets one."""
    if len(problem.sources) != 1 or len(problem.sinks) > 1 or problem.amount != (len(problem.sinks) or None):
        raise ProofError("the checker rejects the question: a route has one source, and carries one unit")
    is_open, _, on_the_way = _ways(problem)
    is_wanted = on_the_way & (np.arange(net.node_count) != problem.sources[0]) & (not problem.sinks)
    is_usable = is_open & on_the_way[net.tails] & on_the_way[net.heads]
    capacity = Bounds.from_points(Vector.where(is_usable, math.inf, 0))
    return net.altered(capacity=capacity, supply=Vector(-is_wanted.astype(np.int64)), zones=())


def route_faults(routes: "Routes") -> Iterator[Fault]:
    """Nothing, if each label is the length of a route, and no route is better."""
    problem, net = routes.problem, routes.problem.stated
    is_open, reached, on_the_way = _ways(problem)
    has_label = ~routes.from_source.distance.is_unlimited()
    if not (np.array_equal(is_open, routes.is_open) and np.array_equal(reached, routes.is_reached)):
        yield Fault("shape", "these are not the open arcs, and the nodes that the source reaches")
    elif not (np.array_equal(has_label, reached) or np.array_equal(has_label, on_the_way)):
        yield Fault("shape", "the nodes with labels are not those that the source reaches")
    else:
        yield from _label_faults(
            problem, routes.from_source, problem.sources[0], net.tails, net.heads, is_open
        )
    if routes.to_sink is not None and not np.array_equal(~routes.to_sink.distance.is_unlimited(), on_the_way):
        yield Fault("shape", "the nodes with late times are not those on the way")
    elif routes.to_sink is not None:
        yield from _label_faults(problem, routes.to_sink, problem.sinks[0], net.heads, net.tails, is_open)


def _label_faults(
    problem: Problem, labels: "Labels", root: int, starts: Array, ends: Array, is_open: Mask
) -> Iterator[Fault]:
    net = scenario_network(problem)
    has_label, distance = ~labels.distance.is_unlimited(), labels.distance.finite()
    if labels.distance[root] != 0:
        yield Fault("price", f"the label of {net.nodes[root]} is not 0", node=root)
    counts = is_open & has_label[starts] & has_label[ends]
    spare = (distance[starts] + net.cost - distance[ends]) * (-1 if RULES[problem.name].maximises else 1)
    for arc in np.flatnonzero(counts & (spare < 0)).tolist():
        yield Fault("bound", f"arc {net.arc_name(arc)} gives a better label", arc=arc)
    in_tree = counts & ~spare.differs(0) & (labels.arc[ends] == np.arange(net.arc_count)) & (ends != root)
    is_rooted = _reached(net.node_count, root, starts[in_tree], ends[in_tree])
    needs_arc = has_label & (np.arange(net.node_count) != root)
    for node in np.flatnonzero((is_rooted != has_label) | (needs_arc != (labels.arc >= 0))).tolist():
        yield Fault("value", f"the predecessors of {net.nodes[node]} are no route of its length", node=node)


def _ways(problem: Problem) -> tuple[Mask, Mask, Mask]:
    """The open arcs, the nodes that the source reaches, and those of them that reach the sink."""
    net, source = problem.stated, problem.sources[0]
    zones = [zone for zone in map(net.index, net.zones) if zone != source]
    is_open = net.capacity.crisp.differs(0) & ~np.isin(net.tails, zones)
    tails, heads = net.tails[is_open], net.heads[is_open]
    reached = _reached(net.node_count, source, tails, heads)
    leading = _reached(net.node_count, problem.sinks[0], heads, tails) if problem.sinks else reached
    return is_open, reached, reached & leading


def _reached(size: int, root: int, starts: Array, ends: Array) -> Mask:
    unexplored = defaultdict(list)
    for start, end in zip(starts.tolist(), ends.tolist(), strict=True):
        unexplored[start].append(end)
    met = [root]
    for node in met:
        met += unexplored.pop(node, ())
    return np.bincount(met, minlength=size) > 0
