"""Between this package's arrays and names, and the plain numbers of `combinatorial`."""

import numpy as np

from combinatorial.graph import Graph
from combinatorial.outcome import Outcome, Route
from flowmodels.core.certificate import Certificate, Status
from flowmodels.core.decomposition import decompose
from flowmodels.core.evidence import Path
from flowmodels.core.numbers import ratio
from flowmodels.core.problem import Problem
from flowmodels.core.vector import Array, Vector
from flowmodels.solving.reduction import Reduction


def to_graph(reduced: Problem) -> Graph:
    """Of a reduced, crisp problem."""
    net = reduced.network
    return Graph(
        net.node_count,
        net.tails.tolist(),
        net.heads.tolist(),
        net.capacity.crisp.tolist(),
        source=next(iter(reduced.sources), None),
        sink=next(iter(reduced.sinks), None),
        lower=net.lower.crisp.tolist(),
        gain=net.gain.tolist(),
        cost=reduced.unit_values.tolist() if reduced.has_costs else (),
        supply=net.supply.tolist(),
        names=net.nodes,
    )


def to_certificate(outcome: Outcome, arc_count: int) -> Certificate:
    status = Status(outcome.status)
    ray = Vector.of(outcome.ray.values()).placed(np.array(list(outcome.ray), dtype=np.intp), arc_count)
    return Certificate(
        status,
        value=None if status in (Status.INFEASIBLE, Status.UNBOUNDED) else outcome.value,
        flows=None if status in (Status.INFEASIBLE, Status.ESTIMATE) else Vector.of(outcome.flows),
        prices=Vector.of(outcome.prices) if len(outcome.prices) else None,
        ray=ray if status == Status.UNBOUNDED else None,
    )


def to_paths(reduction: Reduction, outcome: Outcome, *, is_started: bool = False) -> tuple[Path, ...]:
    """A method's routes, after the paths of the first feasible flow, which they changed."""
    problem, user_arcs = reduction.original, reduction.user_arcs
    found = tuple(filter(None, (_to_path(reduction, user_arcs, route) for route in outcome.routes)))
    if is_started and problem.network.has_gains:
        return ()
    if not found or (problem.network.lower.is_all(0) and not is_started):
        return found
    first, tails = list(outcome.flows), reduction.problem.network.tails
    for route in outcome.routes:
        for arc, node in zip(route.arcs, route.nodes, strict=False):
            first[arc] -= route.amount if tails[arc] == node else -route.amount
    return (*decompose(problem, reduction.user_flows(Vector.of(first))), *found)


def _to_path(reduction: Reduction, user_arcs: Array, route: Route) -> Path | None:
    """The route over the user's own arcs, if it uses any."""
    net, reduced = reduction.original.network, reduction.problem.network
    # An added arc that stands for one of the user's is its reverse.
    hops = [
        (int(user_arcs[arc]), (reduced.tails[arc] == node) == (arc < net.arc_count))
        for arc, node in zip(route.arcs, route.nodes, strict=False)
        if user_arcs[arc] >= 0
    ]
    if not hops:
        return None
    nodes = [(net.tails if forward else net.heads)[arc] for arc, forward in hops]
    nodes.append((net.heads if hops[-1][1] else net.tails)[hops[-1][0]])
    delivered = route.amount
    for arc, forward in hops if net.has_gains else ():
        delivered = ratio(delivered * net.gain[arc], 1) if forward else ratio(delivered, net.gain[arc])
    return Path(reduction.original.names(nodes), tuple(arc for arc, _ in hops), route.amount, delivered)
