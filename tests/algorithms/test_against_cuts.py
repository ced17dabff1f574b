"""Every outcome is judged by trying all node sets, with no flow algorithm involved."""

from collections import Counter
from fractions import Fraction
from functools import cache, partial
from itertools import combinations
from math import inf

import pytest

from combinatorial import Trace, maxmin, preflow_highest
from tests.algorithms.networks import METHODS, PATH_METHODS, awkward

SEEDS = range(250)
EVERY_METHOD = [*METHODS, maxmin, pytest.param(partial(maxmin, inner=preflow_highest), id="maxmin-preflow")]


def most_out_of(graph, nodes):
    """The greatest net amount that the bounds let a node set send."""
    ends = list(zip(graph.tails, graph.heads, graph.lower, graph.capacity, strict=True))
    leaving = [capacity for tail, head, _, capacity in ends if tail in nodes and head not in nodes]
    entering = [lower for tail, head, lower, _ in ends if tail not in nodes and head in nodes]
    return inf if inf in leaving else sum(leaving) - sum(entering)


@cache
def by_cuts(seed, minimise):
    """The graph, its status and value, and the smallest source side of an optimal cut."""
    graph = awkward(seed, huge=10**400 if seed % 5 == 0 else 10**30)
    nodes = set(range(graph.node_count))
    inner = nodes - set(graph.terminals)
    subsets = [set(chosen) for size in range(len(inner) + 1) for chosen in combinations(inner, size)]
    if any(most_out_of(graph, side) < 0 for subset in subsets for side in (subset, nodes - subset)):
        return graph, "infeasible", None, None
    sides = [subset | {graph.source} for subset in subsets]
    weights = [most_out_of(graph, nodes - side if minimise else side) for side in sides]
    if (least := min(weights)) == inf:
        return graph, "unbounded", None, None
    return graph, "optimal", -least if minimise else least, sides[weights.index(least)]


def arrivals(graph, amounts):
    net = [0] * graph.node_count
    for arc, amount in amounts:
        net[graph.tails[arc]] -= amount
        net[graph.heads[arc]] += amount
    return net


def value_of(graph, amounts):
    net = arrivals(graph, amounts)
    assert not any(net[node] for node in range(graph.node_count) if node not in graph.terminals)
    return net[graph.sink]


def assert_witness(graph, prices):
    (price,) = set(prices) - {0}
    stuck = {node for node in range(graph.node_count) if prices[node]}
    assert stuck.isdisjoint(graph.terminals)
    assert most_out_of(graph, {-1: stuck, 1: set(range(graph.node_count)) - stuck}[price]) < 0


def test_the_seeds_cover_every_status_and_negative_values():
    for minimise in (False, True):
        answers = [by_cuts(seed, minimise) for seed in SEEDS]
        assert min(Counter(status for _, status, _, _ in answers).values()) >= 15
        assert len({status for _, status, _, _ in answers}) == 3
        assert any(value and value < 0 for _, _, value, _ in answers)


@pytest.mark.parametrize("minimise", [False, True])
@pytest.mark.parametrize("method", EVERY_METHOD)
def test_status_value_and_evidence(method, minimise):
    for seed in SEEDS:
        graph, status, value, source_side = by_cuts(seed, minimise)
        outcome = method(graph, minimise=minimise)
        assert (outcome.status, outcome.value) == (status, value), seed
        if status == "infeasible":
            assert_witness(graph, outcome.prices)
            continue
        for lower, flow, capacity in zip(graph.lower, outcome.flows, graph.capacity, strict=True):
            assert lower <= flow <= capacity and type(flow) in (int, Fraction), seed
        flow_value = value_of(graph, enumerate(outcome.flows))
        if status == "optimal":
            assert flow_value == value, seed
            assert outcome.prices == [node not in source_side for node in range(graph.node_count)], seed
        else:
            assert all(graph.capacity[arc] == inf and amount > 0 for arc, amount in outcome.ray.items())
            assert value_of(graph, outcome.ray.items()) * (-1 if minimise else 1) > 0, seed


def with_an_optimum(minimise):
    seeds = [seed for seed in SEEDS[:100] if by_cuts(seed, minimise)[1] == "optimal"]
    assert len(seeds) >= 50
    return seeds


@pytest.mark.parametrize("minimise", [False, True])
@pytest.mark.parametrize("method", METHODS)
def test_going_on_from_the_opposite_optimum(method, minimise):
    for seed in with_an_optimum(minimise):
        graph, _, value, _ = by_cuts(seed, minimise)
        start = method(graph, minimise=not minimise).flows
        assert method(graph, minimise=minimise, start=start).value == value, seed


@pytest.mark.parametrize("minimise", [False, True])
@pytest.mark.parametrize("method", PATH_METHODS)
def test_routes_lead_from_the_starting_flow_to_the_last(method, minimise):
    for seed in with_an_optimum(minimise):
        graph = by_cuts(seed, minimise)[0]
        flows, trace = list(method(graph, minimise=not minimise).flows), Trace()
        outcome = method(graph, minimise=minimise, start=flows, trace=trace)
        for route in outcome.routes:
            assert (route.nodes[0], route.nodes[-1]) == graph.terminals
            assert (route.amount < 0) == minimise
            for node, arc in zip(route.nodes, route.arcs, strict=False):
                flows[arc] += route.amount if graph.tails[arc] == node else -route.amount
        assert flows == outcome.flows, seed
        assert trace.counts["augmentations"] == len(outcome.routes)
