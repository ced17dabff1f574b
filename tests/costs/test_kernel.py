"""The compiled network simplex method."""

import random
from dataclasses import replace
from math import inf

import networkx as nx
import numpy as np
import pytest

from combinatorial import Graph, Outcome, Trace
from combinatorial.kernels import jit, min_cost
from tests.costs.networks import awkward_with_costs, congested, require_proof


def _solve(graph, trace=None):
    unlimited = np.array([capacity == inf for capacity in graph.capacity], dtype=bool)
    capacity = [0 if capacity == inf else capacity for capacity in graph.capacity]
    columns = (graph.tails, graph.heads, capacity, graph.cost, graph.supply, graph.lower)
    *arrays, lower = (np.array(column, dtype=np.int64) for column in columns)
    found = min_cost.solve(*arrays, lower=lower, unlimited=unlimited, trace=trace or Trace())
    flows = found.flows.tolist()
    value = sum(cost * flow for cost, flow in zip(graph.cost, flows, strict=False))
    return Outcome(found.status, value, flows, found.prices.tolist(), dict.fromkeys(found.ray, 1))


def _in_integers(graph):
    def whole(numbers):
        return [number if number == inf else int(min(max(number, -(10**12)), 10**12)) for number in numbers]

    return replace(
        graph, **{name: whole(getattr(graph, name)) for name in ("capacity", "lower", "cost", "supply")}
    )


def test_every_outcome_is_proved():
    statuses = set()
    for seed in range(500):
        graph = _in_integers(awkward_with_costs(seed))
        outcome = _solve(graph)
        require_proof(graph, outcome)
        statuses.add(outcome.status)
    assert statuses == {"optimal", "infeasible", "unbounded"}


def test_small_slices_give_the_same_answer_and_report_progress(monkeypatch):
    graphs = [congested(seed, size=150) for seed in range(6)]
    whole = list(map(_solve, graphs))
    monkeypatch.setattr(jit, "SLICE", 50)
    for graph, expected in zip(graphs, whole, strict=True):
        reports = []
        assert _solve(graph, Trace(progress=reports.append)) == expected
        assert reports.count("network simplex") > 100
        require_proof(graph, expected)


def test_long_networks_start_from_a_deep_tree():
    for seed in range(30):
        rng, size, trace = random.Random(seed), 400, Trace()
        shortcuts = [rng.randrange(size - 4) for _ in range(30)]
        tails = [*range(size - 1), *shortcuts, *(node + 3 for node in shortcuts)]
        heads = [*range(1, size), *(node + 2 for node in shortcuts), *shortcuts]
        capacity, cost = ([rng.randint(low, 9) for _ in tails] for low in (4, -2))
        graph = Graph(size, tails, heads, capacity, cost=cost, supply=[4, *[0] * (size - 2), -4])
        require_proof(graph, _solve(graph, trace))
        assert trace.counts["pivots"] < size / 2


def test_no_cycle_of_flow_costs_nothing():
    for seed in range(0, 40, 2):
        graph = congested(seed)
        graph = replace(graph, cost=[cost // 4 for cost in graph.cost])
        arcs = zip(graph.tails, graph.heads, _solve(graph).flows, strict=True)
        assert nx.is_directed_acyclic_graph(nx.DiGraph([(tail, head) for tail, head, flow in arcs if flow]))


def test_huge_limits_that_cannot_bind_are_no_obstacle():
    graph = Graph(2, [0] * 9, [1] * 9, [2**63 - 1] * 9, cost=range(1, 10), supply=[7, -7])
    assert _solve(graph).value == 7


def test_numbers_just_within_the_limit_do_not_wrap():
    for seed in range(20):
        graph = congested(seed, size=8)
        graph = replace(
            graph,
            capacity=[capacity << 50 for capacity in graph.capacity],
            supply=[supply << 50 for supply in graph.supply],
            cost=[cost << 52 for cost in graph.cost],
        )
        require_proof(graph, _solve(graph))


@pytest.mark.parametrize(
    "change",
    [
        {"cost": [2**62, 1]},
        {"cost": [-(2**63), 1]},
        {"supply": [2**62, -(2**62)]},
        {"cost": [-1, -1]},
        {"lower": [2**62, 2**62]},
    ],
)
def test_what_might_overflow_is_refused(change):
    with pytest.raises(OverflowError):
        _solve(replace(Graph(2, [0, 1], [1, 0], [2**62, 2**62], cost=[1, 1]), **change))


@pytest.mark.parametrize(("head", "capacity", "cause"), [(2, 1, "numbered"), (1, -(2**63), "capacity")])
def test_invalid_arrays_never_reach_compiled_code(head, capacity, cause):
    arrays = map(np.array, ([0], [head], [capacity], [1], [0, 0]))
    with pytest.raises(ValueError, match=cause):
        min_cost.solve(*arrays, lower=np.array([1]), unlimited=np.array([False]), trace=Trace())


@pytest.mark.parametrize("size", [0, 2])
def test_a_graph_without_arcs_costs_nothing(size):
    assert _solve(Graph(size, [], [], [])).status == "optimal"
