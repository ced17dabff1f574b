"""Graphs for these tests, and checks that share no code with the methods."""

import csv
import random
from fractions import Fraction
from math import inf
from pathlib import Path

from combinatorial import Graph
from tests.algorithms.networks import named

CASES = Path(__file__).parents[1] / "cases"


def uncertain(arcs, source="s", sink="t"):
    """The graph of the largest capacities, and each capacity's points."""
    return named([(*arc[:2], arc[2][-1]) for arc in arcs], source, sink), [arc[2] for arc in arcs]


def case_arcs(name):
    rows = list(csv.reader((CASES / f"{name}.csv").read_text(encoding="utf-8").splitlines()))[1:]
    return [(tail, head, tuple(map(int, cell.strip("[]()").split(",")))) for tail, head, cell in rows]


def case(name, source="s", sink="t"):
    return uncertain(case_arcs(name), source, sink)


def awkward(seed):
    """Loops, parallel and opposite arcs, and zero, fractional, huge and unlimited capacities."""
    rng = random.Random(seed)
    nodes = rng.randint(2, 9)
    arcs = rng.randint(0, 3 * nodes)
    odd = [0, Fraction(7, 3), Fraction(1, 2), 10**400, inf]
    capacity = [rng.choice(odd) if rng.random() < 0.25 else rng.randint(1, 9) for _ in range(arcs)]
    tails, heads = ([rng.randrange(nodes) for _ in range(arcs)] for _ in range(2))
    return Graph(nodes, tails, heads, capacity, 0, nodes - 1)


def chain(length):
    return Graph(length + 1, range(length), range(1, length + 1), [3] * length, 0, length)


def spelled(graph, nodes):
    return "-".join(str(graph.names[node]) for node in nodes)


def flow_value(graph, flows):
    """Fails unless the flow is exact and feasible."""
    excess = [0] * graph.node_count
    for tail, head, capacity, flow in zip(graph.tails, graph.heads, graph.capacity, flows, strict=True):
        assert isinstance(flow, int | Fraction)
        assert 0 <= flow <= capacity
        excess[tail] -= flow
        excess[head] += flow
    assert not any(amount for node, amount in enumerate(excess) if node not in graph.terminals)
    return excess[graph.sink]


def assert_proved(graph, outcome):
    """A cut of the flow's own value, or an unlimited path."""
    value = flow_value(graph, outcome.flows)
    if outcome.status == "unbounded":
        assert all(graph.capacity[arc] == inf for arc in outcome.ray)
        assert flow_value(graph, [outcome.ray.get(arc, 0) for arc in range(graph.arc_count)]) > 0
        return
    prices = outcome.prices
    assert (outcome.status, prices[graph.source], prices[graph.sink]) == ("optimal", 0, 1)
    arcs = zip(graph.tails, graph.heads, graph.capacity, strict=True)
    assert outcome.value == value == sum(limit for tail, head, limit in arcs if prices[tail] < prices[head])


def replayed_flows(graph, steps):
    flows = {arc: flow for step in steps for arc, flow in step.flows.items()}
    return [flows.get(arc, 0) for arc in range(graph.arc_count)]
