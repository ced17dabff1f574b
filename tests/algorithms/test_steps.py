"""Steps replay to the answer, read as a student would write them, and cost nothing unasked."""

from dataclasses import replace
from fractions import Fraction
from math import inf

import pytest

import combinatorial as c
from combinatorial.numbers import number_text
from combinatorial.residual import excesses
from tests.algorithms.networks import METHODS, PREFLOW_METHODS, awkward, busy, case, named
from tests.algorithms.replay import Replay


def traced(method, graph, **options):
    trace = c.Trace(steps=True)
    return method(graph, trace=trace, **options), trace


@pytest.mark.parametrize("minimise", [False, True])
@pytest.mark.parametrize("method", [*METHODS, c.maxmin])
def test_steps_replay_to_the_final_flow(method, minimise):
    for graph in [busy(1), *(awkward(seed, huge=10**30) for seed in range(40))]:
        graph = replace(graph, names=[f"n{node}" for node in range(graph.node_count)])
        outcome, trace = traced(method, graph, minimise=minimise)
        state = Replay(graph)
        for step in trace.steps:
            state.apply(step)
            assert {*step.nodes, *step.labels, *step.excesses} <= set(graph.names)
            assert {*step.arcs, *step.flows} <= set(range(graph.arc_count))
            for lower, flow, capacity in zip(graph.lower, state.flows, graph.capacity, strict=True):
                assert lower <= flow <= capacity or step.details.get("phase") == "reversal"
            for node, excess in enumerate(excesses(graph, state.flows)):
                assert state.excesses[graph.names[node]] == (0 if node in graph.terminals else excess)
        assert (trace.steps[-1].kind, trace.steps[-1].amount) == ("result", outcome.value)
        assert outcome.status == "infeasible" or state.flows == outcome.flows


@pytest.mark.parametrize("method", [*METHODS, c.maxmin])
def test_asking_for_steps_changes_neither_outcome_nor_counts(method, monkeypatch):
    outcome, told = traced(method, busy(1))
    monkeypatch.delattr("combinatorial.narrator.Step")
    silent = c.Trace()
    assert method(busy(1), trace=silent) == outcome
    assert silent.counts == told.counts and silent.steps == []
    kinds = [step.kind for step in told.steps]
    assert (
        silent.counts["augmentations"] + silent.counts["pushes"]
        == kinds.count("path") + kinds.count("push")
        > 0
    )


@pytest.mark.parametrize("method", PREFLOW_METHODS)
def test_an_unlimited_arc_out_of_the_source_carries_just_what_is_passed_on(method):
    graph = named([("s", "a", inf), ("a", "b", inf), ("a", "t", 2), ("b", "c", 5), ("c", "t", 3)])
    outcome, trace = traced(method, graph)
    assert outcome.flows == [5, 3, 2, 3, 3]
    assert [step.amount for step in trace.steps if step.kind == "push"][:4] == [7, 2, 5, 5]


def test_a_path_shows_its_rooms_and_the_arcs_it_undoes():
    arcs = [
        ("s", "a", Fraction(1, 2)),
        ("a", "b", inf),
        ("b", "t", Fraction(1, 3)),
        ("s", "b", 1),
        ("a", "t", 1),
    ]
    _, trace = traced(c.augmenting_path, named(arcs))
    assert [step.text for step in trace.steps if step.kind == "path"] == [
        "Augmenting path s → a → b → t: bottleneck min(0.5, ∞, 1/3) = 1/3, value 1/3",
        "Augmenting path s → a → t: bottleneck min(1/6, 1) = 1/6, value 0.5",
        "Augmenting path s → b ← a → t: bottleneck min(1, 1/3, 5/6) = 1/3, value 5/6",
    ]


def test_a_minimum_flow_is_told_as_decreasing_paths_and_deficits():
    graph = named([("s", "a", 5, 1), ("a", "t", 5, 2)])
    _, paths = traced(c.edmonds_karp, graph, minimise=True, start=[5, 5])
    assert [step.text for step in paths.steps] == [
        "Start from the given flow",
        "Decrease the feasible flow from s to t, of value 5",
        "Decreasing path s → a → t: bottleneck min(4, 3) = 3, value 2",
        "Maximum cut S = {s, a}: l(S,T) - c(T,S) = 2 - 0 = 2",
        "Minimum flow from s to t: 2",
    ]
    _, pulls = traced(c.preflow_fifo, graph, minimise=True, start=[5, 5])
    assert [step.text for step in pulls.steps if step.kind == "push"] == [
        "Pull 3 along t ← a: deficit(a) = -3",
        "Pull 3 along a ← s: deficit(a) = 0",
    ]


@pytest.mark.parametrize(
    ("graph", "text"),
    [
        (case("lower-infeasible.csv"), "Infeasible: {a} must send 5 but can receive at most 3"),
        (named([("s", "a", 9, 4), ("a", "t", 1)]), "Infeasible: {a} must receive 4 but can send at most 1"),
        (named([("s", "a", inf), ("a", "t", inf)]), "Unbounded: no arc of s → a → t has a limit"),
    ],
)
def test_the_last_step_says_why_there_is_no_optimum(graph, text):
    assert traced(c.dinic, graph)[1].steps[-1].text == text


@pytest.mark.parametrize(
    ("number", "text"),
    [
        (0, "0"),
        (100, "100"),
        (Fraction(-1, 20), "-0.05"),
        (Fraction(201, 2), "100.5"),
        (Fraction(1, 3), "1/3"),
        (Fraction(1, 10**7), "1/10000000"),
        (-inf, "-∞"),
        pytest.param(10**5000, "1" + "0" * 5000, id="5001 digits"),
    ],
)
def test_number_text(number, text):
    assert number_text(number) == text


@pytest.mark.parametrize(
    ("arcs", "weight"),
    [
        ([("s", "t", 4), ("s", "t", 6)], "capacity 4 + 6 = 10"),
        ([("s", "t", 4)], "capacity 4"),
        ([("t", "s", 4)], "capacity 0"),
        ([("s", "t", 1)] * 13, "capacity 13"),
    ],
)
def test_without_lower_bounds_the_steps_do_not_mention_them(arcs, weight):
    _, trace = traced(c.edmonds_karp, named(arcs))
    assert trace.steps[0].text == "Start with no flow from s to t"
    assert trace.steps[-2].text == f"Minimum cut S = {{s}}: {weight}"
