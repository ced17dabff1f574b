"""The paper's worked figure."""

from dataclasses import replace
from fractions import Fraction
from math import inf

import pytest

from combinatorial import Graph, Trace, gain_path_sum, gain_paths
from tests.gains.networks import case, tangled, with_gains


def test_the_papers_terms():
    trace = Trace(steps=True)
    outcome = gain_path_sum(case("gain-example.csv"), trace=trace)
    assert (outcome.status, outcome.value) == ("estimate", Fraction(57, 8))
    assert [("".join(step.nodes), str(step.details["gain"])) for step in trace.steps[:-1]] == [
        ("sAEt", "1/10"),
        ("sADt", "1/10"),
        ("sAFt", "1/5"),
        ("sBCGt", "5/48"),
        ("sBCt", "5/24"),
        ("sBCt", "5/24"),
        ("sBt", "1/3"),
    ]


@pytest.mark.parametrize(
    ("arcs", "estimate", "optimum"),
    [
        ([("s", "a", 1, 1), ("a", "t", 1, 1), ("a", "t", 1, 1)], 2, 1),
        ([("s", "a", 2, 1), ("a", "t", 1, 1)], 2, 1),
    ],
)
def test_the_smallest_counterexamples(arcs, estimate, optimum):
    assert (gain_path_sum(with_gains(arcs)).value, gain_paths(with_gains(arcs)).value) == (estimate, optimum)


def test_it_is_the_sum_of_its_steps_and_never_below_the_optimum():
    for seed in range(30):
        graph = tangled(seed, size=6)
        ends = [
            sorted((tail, head if head != tail else (tail + 1) % 6))
            for tail, head in zip(graph.tails, graph.heads, strict=True)
        ]
        tails, heads = zip(*ends, strict=True)
        graph, trace = (
            replace(graph, tails=tails, heads=heads, supply=[0, 0, seed % 3, 0, 0, 0]),
            Trace(steps=True),
        )
        value = gain_path_sum(graph, trace=trace).value
        assert value >= gain_paths(graph).value
        assert "listed" in trace.steps[-1].text or value == sum(step.amount for step in trace.steps[:-1])


def test_countless_paths_are_summed_without_being_listed():
    tails = [node for node in range(400) for _ in range(2)]
    trace = Trace(steps=True)
    graph = Graph(401, tails, [tail + 1 for tail in tails], [1] * 800, 0, 400)
    assert gain_path_sum(graph, trace=trace).value == 2**400
    assert len(trace.steps) == 101 and "only the first 100" in trace.steps[-1].text


def test_a_cycle_is_refused_by_name():
    with pytest.raises(ValueError, match=r"acyclic.*x → y → z → x"):
        gain_path_sum(with_gains([("x", "y", 1, 1), ("y", "z", 1, 1), ("z", "x", 1, 1)]))


def test_an_unlimited_first_arc_is_refused():
    with pytest.raises(ValueError, match="limit"):
        gain_path_sum(with_gains([("s", "a", inf, 1), ("a", "t", 1, 1)]))
