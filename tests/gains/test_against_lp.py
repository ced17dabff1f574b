"""Every exact method for gains, through the public interface, beside the LP."""

import random
from dataclasses import replace
from fractions import Fraction
from math import inf

import numpy as np
import pytest

import flowmodels as fm
from combinatorial import Trace, gain_paths, gain_preflow
from combinatorial.kernels import jit
from flowmodels.models.table import state_problem
from flowmodels.proof.checker import faults
from flowmodels.solving.kernels.gains import in_floats
from flowmodels.solving.reduction import Reduction
from flowmodels.solving.run import solve
from tests.costs.networks import awkward_with_costs
from tests.gains.networks import (
    arrivals,
    awkward_with_gains,
    tangled,
    tangled_with_lower_bounds,
    to_network,
    useless_flow,
    with_lower_bounds,
)


def _with_costs(seed):
    graph = replace(awkward_with_costs(seed, huge=10**6), gain=awkward_with_gains(seed).gain)
    flows = [min(low + 1, high) for low, high in zip(graph.lower, graph.capacity, strict=True)]
    return replace(graph, supply=[-net for net in arrivals(graph, flows)]) if seed % 4 else graph


def _has_flow_to_send(graph):
    supplies = (supply for node, supply in enumerate(graph.supply) if node != graph.sink)
    return graph.source is not None or any(supplies)


def _agree(solve, graphs, method):
    graphs, statuses = list(graphs), set()
    kept = [graph for graph in graphs if _has_flow_to_send(graph)]
    assert len(kept) >= 0.7 * len(graphs)
    for graph in kept:
        ours, lp = (solve(to_network(graph), method=name) for name in (method, "lp"))
        assert (ours.status, ours.value) == (lp.status, lp.value), graph
        statuses.add(ours.status)
    return statuses


@pytest.mark.parametrize("method", ["gain-paths", "gain-preflow", "gain-simplex"])
def test_maximum_flow(method):
    assert _agree(fm.max_flow, map(awkward_with_gains, range(50)), method) == {"optimal", "unbounded"}


@pytest.mark.parametrize(
    ("solve", "family", "runs"),
    [
        (fm.max_flow, with_lower_bounds, 40),
        (fm.min_flow, with_lower_bounds, 40),
        (fm.min_cost_flow, _with_costs, 75),
    ],
)
def test_the_simplex_method_on_the_other_problems(solve, family, runs):
    assert _agree(solve, map(family, range(runs)), "gain-simplex") == {"optimal", "infeasible", "unbounded"}


def test_the_readable_algorithms_with_lower_bounds():
    graphs = [*map(with_lower_bounds, range(80)), *map(tangled_with_lower_bounds, range(10))]
    statuses = set()
    for graph in filter(_has_flow_to_send, graphs):
        # In a network a supply at the source is a limit, which a graph's source does not have.
        supply = [0 if node == graph.source else amount for node, amount in enumerate(graph.supply)]
        lp = fm.max_flow(to_network(replace(graph, supply=supply)), method="lp")
        for outcome in (gain_paths(graph), gain_preflow(graph)):
            assert (outcome.status, outcome.value) == (lp.status, lp.value), graph
        statuses.add(lp.status)
    assert statuses == {"optimal", "infeasible", "unbounded"}


def test_the_cheapest_maximum_flow():
    graphs = [replace(tangled(seed), cost=[arc % 7 for arc in range(48)]) for seed in range(5)]
    assert _agree(fm.min_cost_flow, graphs, "gain-simplex") == {"optimal"}


def _in_floats(graph, kind, trace=None):
    """The kernel's own answer, checked in floats, with no exact solver to mend it."""
    reduction = Reduction(state_problem(to_network(graph), name=kind))
    found = reduction.lift(in_floats(reduction.problem, trace or Trace()))
    broken = [fault.rule for fault in faults(reduction.original, found)]
    if broken and found.value == 0:
        # A bound that is rounded outward is never within a relative tolerance of 0. Fractions take over.
        assert broken == ["bound"] and solve(reduction.original).value == 0
    else:
        assert broken == []
    return found


def _bounded_around_a_flow(seed, kind):
    """Lower bounds under a known flow, on a network full of ties."""
    graph, rng = tangled(seed, size=25), random.Random(seed)
    flows = fm.max_flow(to_network(graph), method="gain-preflow").flows
    graph = replace(graph, lower=[rng.choice([0, 0, Fraction(flow, 2), flow]) for flow in flows])
    if kind != "min-cost":
        return graph
    supply, cost = [-net for net in arrivals(graph, flows)], [rng.randint(-2, 9) for _ in flows]
    return replace(graph, source=None, sink=None, supply=supply, cost=cost)


@pytest.mark.parametrize("kind", ["max-flow", "min-flow", "min-cost"])
def test_the_kernel_alone_passes_the_check_with_lower_bounds(kind):
    for seed in range(15):
        assert _in_floats(_bounded_around_a_flow(seed, kind), kind).status == "optimal"


def test_the_kernel_alone_passes_the_check_and_leaves_no_needless_flow():
    for seed in range(60):
        graph = tangled(seed, size=30)
        graph = replace(
            graph,
            capacity=[
                inf if limit > 18 and seed % 3 == 1 and tail else limit
                for limit, tail in zip(graph.capacity, graph.tails, strict=True)
            ],
        )
        assert not useless_flow(graph, _in_floats(graph, "max-flow").flows.tolist())


def test_small_slices_give_the_same_answer_and_report_progress(monkeypatch):
    graph, reports = tangled(0, size=300), []
    whole = _in_floats(graph, "max-flow")
    monkeypatch.setattr(jit, "SLICE", 1)
    trace = Trace(progress=reports.append)
    assert _in_floats(graph, "max-flow", trace).flows == whole.flows
    assert len(reports) > trace.counts["pivots"] > 20


def test_a_long_path_takes_few_pivots():
    net = fm.Network.from_arrays(np.arange(30_000), np.arange(1, 30_001), 5, gain=0.9999)
    result = fm.max_flow(net, 0, 30_000)
    assert result.value == pytest.approx(5 * 0.9999**30_000, rel=1e-9) and result.counts["pivots"] < 10


def test_a_large_network_is_answered_in_floats():
    rng = np.random.default_rng(1)
    ends = np.minimum(rng.integers(0, 8000, (2, 21_000)), 7800)
    ends[ends < 200] = 0
    net = fm.Network.from_arrays(
        *ends, rng.integers(1, 100, 21_000), gain=rng.integers(70, 111, 21_000) / 100
    )
    result = fm.max_flow(net, 0, 7800)
    assert (result.method, result.status, result.tolerance) == ("gain-simplex", "optimal", 1e-9)
    assert "iterations" not in result.counts
    assert result.value == pytest.approx(fm.max_flow(net, 0, 7800, method="lp").value, rel=1e-9)
