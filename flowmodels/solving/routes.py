"""How a path problem is solved. Whichever method finds the route, the answer gets checked distances too."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

import combinatorial as algorithms
from combinatorial.graph import Graph
from combinatorial.outcome import Outcome
from flowmodels.core.certificate import Certificate, Status
from flowmodels.core.errors import ProofError
from flowmodels.core.evidence import Witness
from flowmodels.core.problem import Problem
from flowmodels.core.result import Result
from flowmodels.core.routes import Labels, Routes, activity_keys, added_events, arc_names
from flowmodels.core.text import node_set
from flowmodels.core.vector import Mask, Vector
from flowmodels.models.shortest_path import RouteModel
from flowmodels.proof.checker import reject, verify
from flowmodels.proof.routes import route_faults
from flowmodels.solving.canonical import canonical
from flowmodels.solving.conversion import to_certificate
from flowmodels.solving.engines import by_lp
from flowmodels.solving.job import Job
from flowmodels.solving.methods import METHODS
from flowmodels.solving.pipeline import checked, solve_crisp
from flowmodels.solving.reduction import Reduction


def solve_routes(problem: Problem, job: Job) -> Result:
    assert isinstance(problem, RouteModel)
    method, labels = METHODS[job.method.name], None
    if method.finds_routes:
        assert method.algorithm is not None
        options: dict[str, Any] = {} if problem.durations is None else {"on_nodes": True}
        if problem.maximises and (arc_names(problem.stated) or added_events(problem)):
            keys = activity_keys(problem).items() if method.name == "critical-path" else ()
            names = {arc: key if isinstance(key, str) else problem.stated.arc_name(arc) for arc, key in keys}
            options |= {"activities": names} if names else {}
        outcome = method.algorithm()(_graph(problem, problem.is_open), trace=job.trace, **options)
        found = to_certificate(outcome, problem.stated.arc_count)
        if found.status == Status.OPTIMAL:
            labels = _labels(outcome)
            found = replace(found, prices=labels.distance.finite() * (-1 if problem.maximises else 1))
    elif method.algorithm is None and method.kernel is None:
        verify(problem.as_flow, found := by_lp(problem, job), method.name)
        found = canonical(Reduction(problem), found, acyclic=True)
    else:
        found = solve_crisp(problem.as_flow, job).certificate or Certificate(Status.ESTIMATE)
    result = checked(problem, job, found)
    if job.trace.steps and not method.finds_routes:
        costs = "minus the lengths" if problem.maximises else "the lengths"
        result = replace(
            result, notes=(f"In the steps, a route is one unit of flow, and the costs are {costs}.",)
        )
    if result.status == Status.INFEASIBLE:
        nodes = problem.names(np.flatnonzero(problem.is_reached).tolist())
        return replace(
            result, witness=Witness(nodes, (), 1, 0, f"no open arc leads out of {node_set(nodes)}")
        )
    if result.status != Status.OPTIMAL:
        return result
    assert found.flows is not None
    labels = labels or _along(problem, found.flows, _distances(problem, job))
    to_sink = _distances(problem, job, backwards=True) if problem.maximises and problem.sinks else None
    routes = Routes(problem, problem.is_open, problem.is_reached, labels, to_sink)
    reject(route_faults(routes), f"the distances of {method.name}")
    return replace(result, labelled=routes)


def _graph(problem: RouteModel, is_open: Mask) -> Graph:
    net = problem.network
    return Graph(
        net.node_count,
        net.tails.tolist(),
        net.heads.tolist(),
        is_open.astype(int).tolist(),
        source=problem.sources[0],
        sink=next(iter(problem.sinks), None),
        cost=net.cost.tolist(),
        names=net.nodes,
    )


def _labels(outcome: Outcome, sign: int = 1) -> Labels:
    if outcome.status != "optimal":
        raise ProofError(f"the checker rejects the distances: their problem is {outcome.status}")
    distances = (each if each == math.inf else sign * each for each in outcome.distances)
    return Labels(Vector.of(distances), np.array(outcome.reached_by))


def _distances(problem: RouteModel, job: Job, *, backwards: bool = False) -> Labels:
    """An optimal flow's prices are distances only along its own route."""
    net, trace, is_open = problem.network, job.subproblem(problem).trace, problem.is_open
    if backwards:
        is_open = is_open & problem.is_on_the_way[net.tails] & problem.is_on_the_way[net.heads]
    graph = _graph(problem, is_open)
    if backwards:
        graph = replace(graph, tails=graph.heads, heads=graph.tails, source=graph.sink, sink=None)
    if not problem.maximises:
        algorithm = algorithms.bellman_ford if problem.has_shortcuts else algorithms.dijkstra
        return _labels(algorithm(graph, trace=trace))
    if not problem.has_cycle:
        return _labels(algorithms.critical_path(graph, trace=trace))
    return _labels(algorithms.bellman_ford(replace(graph, cost=(-net.cost).tolist()), trace=trace), -1)


def _along(problem: RouteModel, flows: Vector, labels: Labels) -> Labels:
    """Among equal routes, the predecessors follow the one that the method found. It has no cycle."""
    arcs, used = labels.arc.copy(), np.flatnonzero(flows > 0)
    arcs[problem.stated.heads[used]] = used
    return labels._replace(arc=arcs)
