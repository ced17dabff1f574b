"""Every exact method in the table of methods, against the LP, on seeded awkward networks."""

from collections import Counter
from functools import cache

import pytest

import flowmodels as fm
from tests.algorithms.networks import awkward

SEEDS = range(60)
SOLVERS = {"max-flow": fm.max_flow, "min-flow": fm.min_flow}
# A method with both a readable and a compiled form runs in each.
RUNS = [
    pytest.param(method, problem, compiled, id=f"{method.name}-{problem}{'-compiled' if compiled else ''}")
    for method in fm.methods()
    if method.guarantee == "exact" and method.name != "lp"
    for problem in SOLVERS
    if problem in method.problems
    for compiled in ([False, True] if method.kernel and method.readable else [False])
]


@cache
def by_lp(seed, problem, lower_bounds):
    graph = awkward(seed, huge=10**30)
    columns = zip(graph.tails, graph.heads, graph.capacity, graph.lower, strict=True)
    arcs = [fm.Arc(tail, head, top, lower=low if lower_bounds else 0) for tail, head, top, low in columns]
    # A loop makes a terminal a node of the network even when no other arc touches it.
    network = fm.Network([*arcs, *(fm.Arc(node, node, 1) for node in graph.terminals)])
    return network, graph.terminals, SOLVERS[problem](network, *graph.terminals, method="lp")


@pytest.mark.parametrize(("method", "problem", "compiled"), RUNS)
def test_agrees_with_the_lp(method, problem, compiled, monkeypatch):
    if compiled:
        monkeypatch.setattr("flowmodels.solving.engines.COMPILED_FROM_ARCS", 0)
    statuses = Counter()
    for seed in SEEDS:
        network, terminals, expected = by_lp(seed, problem, method.lower_bounds)
        result = SOLVERS[problem](network, *terminals, method=method.name)
        assert (result.method, result.status, result.value) == (
            method.name,
            expected.status,
            expected.value,
        ), seed
        if expected.status == "optimal":
            assert result.cut.source_side == expected.cut.source_side, seed
        statuses[result.status] += 1
    assert statuses["optimal"] >= len(SEEDS) / 3 and statuses["unbounded"]
    assert bool(statuses["infeasible"]) == method.lower_bounds
