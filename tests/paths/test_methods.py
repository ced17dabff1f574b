"""Every method against NetworkX, the rule that makes each itself, and the checker."""

import math
import random
from collections import Counter
from dataclasses import replace
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

import flowmodels as fm
from flowmodels.core.vector import Vector
from flowmodels.models.shortest_path import RouteModel
from flowmodels.proof.routes import route_faults

COST_METHODS = ["lp", "successive-shortest-path", "network-simplex", "cycle-cancelling"]


def drawn(seed, least):
    rng = random.Random(seed)
    size = rng.randint(2, 7)
    ends = [(rng.randrange(size), rng.randrange(size)) for _ in range(rng.randint(1, 14))]
    arcs = [(tail, head, Fraction(rng.randint(least, 8), rng.choice([1, 1, 2]))) for tail, head in ends]
    return arcs, fm.Network([fm.Arc(t, h, math.inf, cost=d) for t, h, d in arcs], nodes=range(size))


def reference(arcs, size, sink, sign):
    graph = nx.MultiDiGraph()
    graph.add_nodes_from(range(size))
    graph.add_weighted_edges_from((tail, head, sign * length) for tail, head, length in arcs)
    way = nx.descendants(graph, 0) | {0}
    if sink is not None and sink not in way:
        return "infeasible", {}
    graph = graph.subgraph(way if sink is None else way & (nx.ancestors(graph, sink) | {sink})).copy()
    if nx.negative_edge_cycle(graph):
        return "unbounded", {}
    return "optimal", {n: sign * d for n, d in nx.single_source_bellman_ford_path_length(graph, 0).items()}


@pytest.mark.parametrize(("problem", "sign"), [("shortest-path", 1), ("longest-path", -1)])
def test_every_method_agrees_with_networkx(problem, sign):
    seen = Counter()
    for seed in range(120):
        arcs, net = drawn(seed, [0, -2, -6][seed % 3])
        sink = None if seed % 4 == 0 else net.node_count - 1
        status, distances = reference(arcs, net.node_count, sink, sign)
        for method in (*COST_METHODS, "dijkstra", "bellman-ford", "critical-path"):
            try:
                result = fm.solve(net, 0, sink, problem=problem, method=method, steps=seed % 2 == 0)
            except fm.MethodError:
                assert method not in COST_METHODS
                continue
            seen.update([method, status])
            assert result.status == status, (seed, method)
            assert {node: result.distances[node] for node in distances} == distances
            if distances:
                assert result.value == (sum(distances.values()) if sink is None else distances[sink])
            assert all(sum(arcs[arc][2] for arc in tie.arcs) == result.value for tie in result.ties)
        assert fm.check(net, 0, sink, result, problem=problem)
        assert str(result) and fm.to_dict(result)["status"] == status
    assert min(seen.values()) > 15 and len(seen) >= 8


def test_dijkstra_makes_the_least_temporary_label_permanent():
    for seed in range(60):
        arcs, net = drawn(seed, 0)
        temporary, permanent = {0: 0}, set()
        for step in fm.shortest_path(net, 0, method="dijkstra", steps=True).steps[1:-1]:
            assert step.amount == min(temporary.values()) == temporary.pop(step.nodes[0])
            permanent.add(step.nodes[0])
            for tail, head, length in arcs:
                if tail == step.nodes[0] and head not in permanent:
                    temporary[head] = min(temporary.get(head, math.inf), step.amount + length)
            assert {n for n, cell in enumerate(step.table.rows[0][1:]) if "*" in cell} == permanent
        assert not temporary


def test_pass_k_gives_the_shortest_routes_of_at_most_k_arcs():
    for seed in range(60):
        arcs, net = drawn(seed, -3)
        best = [0] + [math.inf] * (net.node_count - 1)
        for step in fm.shortest_path(net, 0, method="bellman-ford", steps=True).steps:
            if step.kind == "label":
                best = [min([d, *(best[t] + c for t, h, c in arcs if h == n)]) for n, d in enumerate(best)]
                cells = [cell.split()[0] for cell in step.table.rows[0][1:]]
                assert [math.inf if cell == "∞" else Fraction(cell) for cell in cells] == best
            elif step.kind == "cycle":
                assert sum(arcs[arc][2] for arc in step.arcs) == step.amount < 0


def test_floats_are_how_far_an_activity_can_slip():
    def starts(rows, late=None, by=0):
        start, finish = {}, {}
        for name, duration, before in rows:
            start[name] = max((finish[each] for each in before), default=0)
            finish[name] = start[name] + duration + (by if name == late else 0)
        return start | {"end": max(finish.values())}

    for seed in range(30):
        rng, names = random.Random(seed), "ABCDEFG"
        rows = [
            (x, rng.randint(0, 5), rng.sample(names[:n], min(n, rng.randint(0, 2))))
            for n, x in enumerate(names)
        ]
        result = fm.solve(fm.from_activities(rows), method="critical-path", steps=True)
        plan, (floats,) = starts(rows), [step.table for step in result.steps if step.table]
        assert "(start)" not in str(result) + str(fm.to_dict(replace(result, steps=())))
        for (name, times), row in zip(result.schedule.items(), floats.rows, strict=True):
            assert times.early_start == plan[name]
            assert times.total_float == max(
                k for k in range(40) if starts(rows, name, k)["end"] == plan["end"]
            )
            assert times.free_float == max(k for k in range(40) if starts(rows, name, k) == plan)
            assert [int(cell.split()[-1]) for cell in row[1:]] == [times.total_float, times.free_float]


def test_the_checker_rejects_any_changed_label_or_predecessor():
    for name, part in (("courier", "from_source"), ("clinic", "from_source"), ("clinic", "to_sink")):
        routes = fm.solve(fm.read(f"example:{name}")).labelled
        labels = getattr(routes, part)
        assert not list(route_faults(routes))
        for node in range(len(labels.arc)):
            is_node = np.arange(len(labels.arc)) == node
            changed = [labels._replace(arc=np.where(is_node, labels.arc + 1, labels.arc))]
            for wrong in (labels.distance[node] + 1, labels.distance[node] - 1, math.inf):
                changed.append(labels._replace(distance=Vector.where(is_node, wrong, labels.distance)))
            assert all(list(route_faults(replace(routes, **{part: each}))) for each in changed)


def test_zones_and_closed_arcs_are_avoided_and_the_checker_knows_it(monkeypatch):
    arcs = [fm.Arc("s", "z", 5, cost=1), fm.Arc("z", "t", 5, cost=1), fm.Arc("s", "t", 0, cost=1)]
    net = fm.Network([*arcs, fm.Arc("s", "t", 0.5, cost=9)], zones=["z"])
    assert fm.shortest_path(net).value == 9
    monkeypatch.setattr(RouteModel, "is_open", np.ones(4, bool))
    with pytest.raises(fm.ProofError):
        fm.shortest_path(net)


@pytest.mark.parametrize("data", [{"lower": 1}, {"gain": 2}, {"fixed_cost": 1}])
def test_data_of_flows_is_refused(data):
    with pytest.raises(fm.InputError, match="cannot use"):
        fm.shortest_path([fm.Arc("s", "t", 5, cost=1, **data)])
