"""The compiled network simplex method, and cost scaling."""

import random
from dataclasses import replace
from math import inf

import networkx as nx
import numpy as np
import pytest

from combinatorial import Graph, Outcome, Trace
from combinatorial.kernels import jit
from combinatorial.kernels.min_cost import driver as min_cost
from combinatorial.kernels.min_cost import network_simplex
from tests.benchmarks import shapes
from tests.costs.networks import awkward_with_costs, congested, require_proof


def _solve(graph, trace=None, **options):
    unlimited = np.array([capacity == inf for capacity in graph.capacity], dtype=bool)
    capacity = [0 if capacity == inf else capacity for capacity in graph.capacity]
    columns = (graph.tails, graph.heads, capacity, graph.cost, graph.supply, graph.lower)
    *arrays, lower = (np.array(column, dtype=np.int64) for column in columns)
    found = min_cost.solve(*arrays, lower=lower, unlimited=unlimited, trace=trace or Trace(), **options)
    flows = found.flows.tolist()
    value = sum(cost * flow for cost, flow in zip(graph.cost, flows, strict=False))
    return Outcome(found.status, value, flows, found.prices.tolist(), dict.fromkeys(found.ray, 1))


def _in_integers(graph):
    def whole(numbers):
        return [number if number == inf else int(min(max(number, -(10**12)), 10**12)) for number in numbers]

    return replace(
        graph, **{name: whole(getattr(graph, name)) for name in ("capacity", "lower", "cost", "supply")}
    )


def _graph(net):
    """With a source and a sink, a fifth of what could leave the source is to be sent."""
    supply = net.supply
    if supply is None:
        supply, amount = np.zeros(net.node_count, int), net.capacity[net.tails == net.source].sum() // 5
        supply[[net.source, net.sink]] = amount, -amount
    arcs = (column.tolist() for column in (net.tails, net.heads, net.capacity))
    return Graph(net.node_count, *arcs, cost=net.cost.tolist(), supply=supply.tolist())


@pytest.fixture(params=["simplex", "sifting", "scaling", "taking turns"])
def way(request, monkeypatch):
    """Options and settings that send even a small network this way."""
    if request.param == "sifting":
        monkeypatch.setattr(network_simplex, "DENSE", 0)
        monkeypatch.setattr(min_cost, "DENSE", 0)
    if request.param == "taking turns":
        monkeypatch.setattr(min_cost, "_MILESTONES", ())
        monkeypatch.setattr(min_cost, "_PATIENCE", 1)
        monkeypatch.setattr(min_cost, "_RELABEL", 1)
        monkeypatch.setattr(min_cost, "_FEW_ARCS", 0)
    return {"by_scaling": request.param == "scaling"}


def test_every_outcome_is_proved(way):
    statuses = set()
    for seed in range(300):
        graph = _in_integers(awkward_with_costs(seed))
        outcome = _solve(graph, **way)
        require_proof(graph, outcome)
        statuses.add(outcome.status)
    assert statuses == {"optimal", "infeasible", "unbounded"}


def test_any_hint_leads_to_a_proved_outcome(way):
    for seed in range(200):
        graph = _in_integers(awkward_with_costs(seed)) if seed % 4 else congested(seed)
        rng, top = np.random.default_rng(seed), 2**63 - 1 if seed % 7 == 0 else 9
        hints = {
            "start": rng.integers(-top // 3, top, len(graph.tails)) if seed % 3 else None,
            "prices": rng.integers(-top, top, len(graph.supply)) if seed % 5 else None,
        }
        require_proof(graph, _solve(graph, **hints, **way))


@pytest.mark.parametrize(
    "net",
    [shapes.netgen(500, 8), shapes.road_cost(40), shapes.transportation(80), shapes.time_expanded(20, 20)],
)
def test_an_earlier_solution_saves_nearly_all_the_pivots(net):
    graph, fresh, again = _graph(net), Trace(), Trace()
    earlier = _solve(graph, fresh)
    hints = {"start": np.array(earlier.flows), "prices": np.array(earlier.prices)}
    assert _solve(graph, again, **hints).flows == earlier.flows and again.counts["pivots"] == 0
    for arc in random.Random(1).sample(np.flatnonzero(earlier.flows).tolist(), 3):
        capacity, cost, supply = list(graph.capacity), list(graph.cost), list(graph.supply)
        capacity[arc], cost[arc] = earlier.flows[arc] - 1, 2 * cost[arc]
        supply[graph.tails[arc]] -= 1
        supply[graph.heads[arc]] += 1
        for change in ({"capacity": capacity}, {"cost": cost}, {"supply": supply}):
            require_proof(changed := replace(graph, **change), _solve(changed, again, **hints))
    assert again.counts["pivots"] / 9 < fresh.counts["pivots"] / 20


def test_cost_scaling_takes_over_only_where_pivots_are_slow():
    slow, quick = Trace(), Trace()
    require_proof(graph := _graph(shapes.layered(70, 100)), _solve(graph, slow))
    _solve(_graph(shapes.netgen(3000, 8)), quick)
    assert slow.counts["refinements"] and slow.counts["pivots"] < 3 * len(graph.supply)
    assert not quick.counts["refinements"]


@pytest.mark.parametrize(("cost", "amount", "status"), [(0, 1, "optimal"), (1, 5, "infeasible")])
def test_cost_scaling_leaves_few_pivots_without_costs_or_without_a_flow(cost, amount, status):
    graph, trace = _graph(shapes.layered(40, 40)), Trace()
    graph = replace(graph, cost=[cost * c for c in graph.cost], supply=[amount * b for b in graph.supply])
    require_proof(graph, found := _solve(graph, trace, by_scaling=True))
    assert found.status == status and trace.counts["pivots"] < len(graph.supply)


def test_a_dense_table_in_which_all_rows_want_the_same_columns():
    size, trace = 150, Trace()
    ranks = np.arange(1, size + 1)
    found = _solve(_graph(shapes.assignment(size)._replace(cost=np.outer(ranks, ranks).ravel())), trace)
    assert found.value == ranks @ ranks[::-1] and trace.counts["pivots"] < 40 * size


@pytest.mark.parametrize(("by_scaling", "doing"), [(False, "network simplex"), (True, "cost scaling")])
def test_small_slices_give_the_same_answer_and_report_progress(by_scaling, doing, monkeypatch):
    graphs = [congested(seed, size=150) for seed in range(6)]
    whole = [_solve(graph, by_scaling=by_scaling) for graph in graphs]
    monkeypatch.setattr(jit, "SLICE", 50)
    for graph, expected in zip(graphs, whole, strict=True):
        reports = []
        assert _solve(graph, Trace(progress=reports.append), by_scaling=by_scaling) == expected
        assert reports.count(doing) > 100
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


def test_no_cycle_of_flow_costs_nothing(way):
    for seed in range(0, 40, 2):
        graph = congested(seed)
        graph = replace(graph, cost=[cost // 4 for cost in graph.cost])
        arcs = zip(graph.tails, graph.heads, _solve(graph, **way).flows, strict=True)
        assert nx.is_directed_acyclic_graph(nx.DiGraph([(tail, head) for tail, head, flow in arcs if flow]))


def test_huge_limits_that_cannot_bind_are_no_obstacle():
    graph = Graph(2, [0] * 9, [1] * 9, [2**63 - 1] * 9, cost=range(1, 10), supply=[7, -7])
    assert _solve(graph).value == 7


def test_numbers_just_within_the_limit_do_not_wrap(way):
    for seed in range(20):
        graph = congested(seed, size=8)
        graph = replace(
            graph,
            capacity=[capacity << 50 for capacity in graph.capacity],
            supply=[supply << 50 for supply in graph.supply],
            cost=[cost * (2**57 - 1) // max(map(abs, graph.cost)) for cost in graph.cost],
        )
        require_proof(graph, found := _solve(graph, **way))
        require_proof(graph, _solve(graph, prices=-np.array(found.prices), **way))


def test_a_few_costs_may_be_far_above_the_rest(way):
    graph = congested(1, size=60)
    graph = replace(graph, cost=[2**58, -(2**58), *graph.cost[2:]])
    require_proof(graph, _solve(graph, **way))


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
