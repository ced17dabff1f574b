"""Runs the maximum-flow kernels on a `Graph`, and judges what they return."""

from graphlib import TopologicalSorter
from math import inf

import numpy as np

from combinatorial import dinic
from combinatorial.kernels.max_flow.driver import solve
from combinatorial.kernels.max_flow.pseudoflow import pseudoflow
from combinatorial.kernels.max_flow.push_relabel import push_relabel
from tests.algorithms.test_against_cuts import assert_witness, value_of

ENGINES = [pseudoflow, push_relabel]


def _column(amounts):
    return np.array(amounts, np.int64 if max(amounts, default=0) < 2**63 else object)


def run(engine, graph, **options):
    return solve(
        engine,
        graph.node_count,
        np.array(graph.tails, np.int32),
        np.array(graph.heads, np.int32),
        _column([-1 if capacity == inf else capacity for capacity in graph.capacity]),
        *graph.terminals,
        lower=_column(graph.lower),
        unlimited=np.array([capacity == inf for capacity in graph.capacity], bool),
        **options,
    )


def assert_right(engine, graph, minimise=False, **options):
    """Status, value and cut are those of Dinic's algorithm, and the evidence holds. Returns the status."""
    outcome, expected = run(engine, graph, minimise=minimise, **options), dinic(graph, minimise=minimise)
    assert (outcome.status, outcome.value) == (expected.status, expected.value)
    if outcome.status == "infeasible":
        assert_witness(graph, outcome.prices.tolist())
        return outcome.status
    flows, senders = outcome.flows.tolist(), TopologicalSorter()
    for arc, flow in zip(range(graph.arc_count), flows, strict=True):
        assert graph.lower[arc] <= flow <= graph.capacity[arc]
        if flow > graph.lower[arc]:
            senders.add(graph.heads[arc], graph.tails[arc])
    senders.prepare()  # raises on a needless cycle
    value = value_of(graph, enumerate(flows))
    if outcome.status == "optimal":
        assert (value, outcome.prices.tolist()) == (expected.value, expected.prices)
    else:
        assert all(graph.capacity[arc] == inf for arc in outcome.ray)
        assert value_of(graph, [(arc, 1) for arc in outcome.ray]) == (-1 if minimise else 1)
    return outcome.status
