"""Networks with gains, and a check of outcomes that uses the definitions alone."""

import csv
import random
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise
from math import inf, prod
from pathlib import Path

import networkx as nx

import flowmodels as fm
from combinatorial import Graph
from tests.algorithms.networks import awkward, named

_GAINS = [Fraction(1, 2), Fraction(2, 3), Fraction(9, 10), 1, 1, 1, Fraction(3, 2), 2]


def with_gains(arcs):
    """A graph from (tail, head, capacity, gain)."""
    return replace(named([arc[:3] for arc in arcs]), gain=[Fraction(arc[3]) for arc in arcs])


def case(name):
    with (Path(__file__).parents[1] / "cases" / name).open(encoding="utf-8", newline="") as file:
        rows = list(csv.reader(file))[1:]
    return with_gains([(*row[:2], inf if row[2] == "inf" else Fraction(row[2]), row[3]) for row in rows])


def awkward_with_gains(seed):
    """Loops, parallel arcs, huge and unlimited capacities, cycles of every gain, and initial excesses."""
    graph, rng = awkward(seed), random.Random(-seed)
    supply = [rng.choice([0, 0, 3, Fraction(7, 2)]) * (seed % 2) for _ in range(graph.node_count)]
    gain = [rng.choice(_GAINS) for _ in graph.tails]
    return replace(graph, lower=(), gain=gain, supply=supply, source=graph.source if seed % 5 else None)


def tangled(seed, size=12):
    """Bounded, with many cycles. Few distinct gains make ties, and so cycles of gain exactly 1."""
    rng = random.Random(seed)
    gains = [_GAINS, _GAINS[:5], [Fraction(1, 2), 1, 2]][seed % 3]
    arcs = range(4 * size)
    tails, heads = ([rng.randrange(size) for _ in arcs] for _ in range(2))
    capacity, gain = [rng.randint(1, 20) for _ in arcs], [rng.choice(gains) for _ in arcs]
    return Graph(size, tails, heads, capacity, 0, size - 1, gain=gain)


def with_lower_bounds(seed):
    return replace(awkward_with_gains(seed), lower=[Fraction(low, 4) for low in awkward(seed).lower])


def tangled_with_lower_bounds(seed):
    graph, rng = tangled(seed), random.Random(-seed)
    return replace(graph, lower=[rng.choice([0, 0, Fraction(limit, 3)]) for limit in graph.capacity])


def to_network(graph):
    columns = zip(graph.tails, graph.heads, graph.capacity, graph.lower, graph.gain, graph.cost, strict=True)
    arcs = [fm.Arc(*ends, high, lower=low, gain=gain, cost=cost) for *ends, high, low, gain, cost in columns]
    supply = dict(enumerate(graph.supply))
    return fm.Network(
        arcs, nodes=range(graph.node_count), supply=supply, source=graph.source, sink=graph.sink
    )


def useless_flow(graph, flows):
    """The nodes whose flow never reaches the sink, and the cycles of flow that generate nothing."""
    arcs = sorted(zip(graph.gain, graph.tails, graph.heads, flows, strict=True), reverse=True)
    # Of parallel arcs, the one with the lowest gain is added last.
    used = nx.DiGraph([(tail, head, {"gain": gain}) for gain, tail, head, flow in arcs if flow])
    used.add_node(graph.sink)
    return [node for node in used if not nx.has_path(used, node, graph.sink)] + [
        cycle
        for cycle in nx.simple_cycles(used)
        if prod(used.edges[arc]["gain"] for arc in pairwise(cycle + cycle[:1])) <= 1
    ]


def arrivals(graph, flows):
    """What arrives at each node, less what leaves it."""
    net = [0] * graph.node_count
    for tail, head, gain, flow in zip(graph.tails, graph.heads, graph.gain, flows, strict=True):
        net[tail] -= flow
        net[head] += gain * flow
    return net


def inner_nodes(graph):
    return [node for node in range(graph.node_count) if node not in (graph.source, graph.sink)]


def require_bounds(graph, flows):
    assert all(isinstance(flow, int | Fraction) for flow in flows)
    assert all(
        low <= flow <= high for low, flow, high in zip(graph.lower, flows, graph.capacity, strict=True)
    )


def dual_bound(graph, prices, costs):
    """The most that arcs earn at these prices."""
    columns = zip(graph.tails, graph.heads, graph.gain, graph.lower, graph.capacity, costs, strict=True)
    margins = [
        (gain * prices[head] - prices[tail] - cost, low, high)
        for tail, head, gain, low, high, cost in columns
    ]
    return sum(margin * (high if margin > 0 else low) for margin, low, high in margins)


def require_witness(graph, prices):
    """At these prices every flow is worth less than 0, which a balanced one cannot be."""
    assert not any(prices[node] for node in (graph.source, graph.sink) if node is not None)
    supplied = sum(graph.supply[node] * max(prices[node], 0) for node in inner_nodes(graph))
    assert supplied + dual_bound(graph, prices, graph.cost) < 0


def ray_of(graph, outcome):
    assert all(graph.capacity[arc] == inf and amount > 0 for arc, amount in outcome.ray.items())
    return [outcome.ray.get(arc, 0) for arc in range(graph.arc_count)]


def proved_bound(graph, outcome):
    """Check that the flow is proper, and return what the evidence says that no flow exceeds."""
    require_bounds(graph, outcome.flows)
    net = arrivals(graph, outcome.flows)
    assert all(0 <= -net[node] <= graph.supply[node] for node in inner_nodes(graph))
    if outcome.status == "unbounded":
        along_ray = arrivals(graph, ray_of(graph, outcome))
        assert along_ray[graph.sink] > 0 and not any(along_ray[node] for node in inner_nodes(graph))
        return inf
    prices = outcome.prices
    assert outcome.value == net[graph.sink]
    assert prices[graph.sink] == 1 and (graph.source is None or prices[graph.source] == 0)
    supplied = sum(graph.supply[node] * max(prices[node], 0) for node in inner_nodes(graph))
    return supplied + dual_bound(graph, prices, graph.cost)


def replay(graph, steps):
    """Each step, with the flows and the labels after it. Checks the excesses that the steps report."""
    flows, labels, excesses = [0] * graph.arc_count, {}, {}
    for step in steps:
        flows = [step.flows.get(arc, flow) for arc, flow in enumerate(flows)]
        labels = {name: label for name, label in {**labels, **step.labels}.items() if label != ""}
        excesses.update(step.excesses)
        net = arrivals(graph, flows)
        for node in inner_nodes(graph):
            assert excesses.get(graph.names[node], 0) == graph.supply[node] + net[node]
        require_bounds(graph, flows)
        yield step, flows, labels
