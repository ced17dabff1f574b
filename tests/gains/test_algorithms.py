"""The readable algorithms for gains: their proofs, and the invariants that their steps show."""

from collections import Counter
from dataclasses import replace
from fractions import Fraction
from math import inf

import pytest

from combinatorial import Graph, StepKind, Trace, gain_paths, gain_preflow
from tests.gains.networks import (
    awkward_with_gains,
    case,
    proved_bound,
    replay,
    require_witness,
    tangled,
    tangled_with_lower_bounds,
    useless_flow,
    with_gains,
    with_lower_bounds,
)
from tests.papers.graphs import replayed_flows

both = pytest.mark.parametrize("algorithm", [gain_paths, gain_preflow])


@both
@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("gain-chain.csv", 30),
        ("gain-example.csv", Fraction(271, 120)),
        ("gain-cycle.csv", 5),
        ("gain-cycle-alone.csv", 4),
        ("gain-huge-beside-small.csv", Fraction(27, 10)),
        ("gain-tiny.csv", 100),
    ],
)
def test_known_answers(algorithm, name, value):
    outcome = algorithm(case(name))
    assert (outcome.status, outcome.value, proved_bound(case(name), outcome)) == ("optimal", value, value)


@both
def test_every_outcome_is_proved_and_its_steps_lead_to_it(algorithm):
    statuses = set()
    for graph in [*map(awkward_with_gains, range(300)), *map(tangled, range(12))]:
        trace = Trace(steps=True)
        outcome = algorithm(graph, trace=trace)
        assert proved_bound(graph, outcome) == (inf if outcome.status == "unbounded" else outcome.value)
        *_, (last, flows, _) = replay(graph, trace.steps)
        assert (last.kind, flows) == (StepKind.RESULT, outcome.flows)
        statuses.add(outcome.status)
    assert statuses == {"optimal", "unbounded"}


@both
def test_no_flow_is_needless(algorithm):
    for graph in [*map(awkward_with_gains, range(200)), *map(tangled, range(30))]:
        assert not useless_flow(graph, algorithm(graph).flows)


@both
def test_labels_are_the_highest_gains_and_never_rise(algorithm):
    compared = 0
    for graph in map(tangled, range(12)):
        trace, earlier = Trace(steps=True), None
        algorithm(graph, trace=trace)
        for step, flows, labels in replay(graph, trace.steps):
            if step.kind == StepKind.LABEL:
                assert labels == _one_more_step(graph, flows, labels)
                assert earlier is None or all(label <= earlier[node] for node, label in labels.items())
                compared += earlier is not None
                earlier = labels
    assert compared >= 20


def _one_more_step(graph, flows, labels):
    best = {graph.sink: 1}
    for tail, head, gain, capacity, flow in zip(
        graph.tails, graph.heads, graph.gain, graph.capacity, flows, strict=True
    ):
        for start, end, factor, room in (
            (tail, head, gain, capacity - flow),
            (head, tail, 1 / Fraction(gain), flow),
        ):
            if room and end in labels and end != graph.source:
                best[start] = max(best.get(start, 0), factor * labels[end])
    return best


def test_paths_come_in_order_of_gain_and_then_of_length():
    counts = Counter()
    for graph in map(tangled, range(20)):
        trace = Trace(steps=True)
        gain_paths(graph, trace=trace)
        ranks = [
            (-step.details["gain"], len(step.arcs)) for step in trace.steps if step.kind == StepKind.PATH
        ]
        assert ranks == sorted(ranks) and len(ranks) == trace.counts["augmentations"]
        assert all(step.details["gain"] > 1 for step in trace.steps if step.kind == StepKind.CYCLE)
        counts += trace.counts
    assert min(counts["augmentations"], counts["cycles"]) >= 50


def test_preflow_fills_all_paths_of_one_gain_in_one_round():
    graph = with_gains([arc for v in "abc" for arc in (("s", v, 4, "1/2"), (v, "t", 1, 3))])
    trace = Trace(steps=True)
    assert gain_preflow(graph, trace=trace).value == 9
    assert [step.amount for step in trace.steps if "round" in step.details] == [9]
    pushes = [step for step in trace.steps if step.kind == StepKind.PUSH and step.flows]
    assert [("".join(step.nodes), step.amount) for step in pushes if "a" in step.nodes] == [
        ("sa", 4),
        ("at", 1),
        ("as", 1),
    ]
    assert all(len(step.flows) == 1 for step in pushes)
    assert any("Relabel a: d(a) rises from 1 to 7" in step.text for step in trace.steps)


@both
def test_lower_bounds_are_met_or_refuted(algorithm):
    endings = Counter()
    for graph in [*map(with_lower_bounds, range(300)), *map(tangled_with_lower_bounds, range(20))]:
        trace = Trace(steps=True)
        outcome = algorithm(graph, trace=trace)
        if outcome.status == "infeasible":
            require_witness(graph, outcome.prices)
            endings["shortage" if max(outcome.prices) > 0 else "surplus"] += 1
            continue
        assert proved_bound(graph, outcome) == (inf if outcome.status == "unbounded" else outcome.value)
        assert replayed_flows(graph, trace.steps) == outcome.flows
        restarted = algorithm(graph, start=outcome.flows)
        assert (restarted.status, restarted.value) == (outcome.status, outcome.value)
        endings[outcome.status] += any(graph.lower)
    assert min(endings[name] for name in ("shortage", "surplus", "optimal", "unbounded")) >= 5, endings


@both
def test_a_start_with_lower_bounds_is_checked_and_improved(algorithm):
    graph = replace(with_gains([("s", "a", 9, "1/2"), ("a", "t", 4, 2), ("t", "s", 9, 1)]), lower=[2, 0, 3])
    outcome = algorithm(graph, start=[2, 1, 9])
    assert (outcome.value, outcome.flows) == (5, [8, 4, 3])
    with pytest.raises(ValueError, match="outside"):
        algorithm(graph, start=[0, 0, 3])


def test_a_generalized_augmenting_path_is_a_cycle_and_then_a_path():
    trace = Trace(steps=True)
    assert gain_paths(case("gain-cycle-alone.csv"), trace=trace).routes == ()
    assert [step.text for step in trace.steps if step.kind in (StepKind.CYCLE, StepKind.PATH)] == [
        "Flow-generating cycle b → a → b, gain 3: send 5, and 15 arrives",
        "Highest-gain path b → t, gain 0.5: send 8, and 4 arrives",
    ]


@both
def test_an_unlimited_cycle_behind_a_limited_arc_is_bounded(algorithm):
    graph = with_gains([("a", "b", inf, 2), ("b", "a", inf, 1), ("b", "t", 6, "1/2")])
    outcome = algorithm(graph)
    assert (outcome.value, outcome.flows) == (3, [6, 6, 6])


@pytest.mark.parametrize("tolerance", [Fraction(1, 2), 0.1])
def test_a_tolerance_stops_early_with_a_proved_bound(tolerance):
    early = 0
    for graph in [
        *map(awkward_with_gains, range(100)),
        *map(tangled_with_lower_bounds, range(10)),
        *map(tangled, range(20)),
    ]:
        outcome = gain_preflow(graph, tolerance=tolerance)
        if outcome.status == "infeasible":
            continue
        bound = proved_bound(graph, outcome)
        if outcome.status != "unbounded":
            assert outcome.value >= min(bound, (1 - Fraction(str(tolerance))) * bound)
            assert (outcome.status == "optimal") == (outcome.value == bound)
            early += outcome.status == "feasible"
    assert early >= 3


@pytest.mark.parametrize("tolerance", [-1, 1, float("nan")])
def test_a_tolerance_out_of_range_is_refused(tolerance):
    with pytest.raises(ValueError, match="tolerance"):
        gain_preflow(case("gain-chain.csv"), tolerance=tolerance)


@both
@pytest.mark.parametrize(
    ("change", "cause"),
    [({"supply": [0, -1, 0]}, "demands"), ({"sink": None}, "sink")],
)
def test_other_problems_are_refused(algorithm, change, cause):
    with pytest.raises(ValueError, match=cause):
        algorithm(replace(case("gain-chain.csv"), **change))


@both
def test_a_long_path_needs_no_recursion(algorithm):
    size = 2000
    gain = [2, Fraction(1, 2)] * (size // 2)
    graph = Graph(size + 1, range(size), range(1, size + 1), [6] * size, 0, size, gain=gain)
    assert algorithm(graph).value == 3


@both
def test_the_time_limit_holds(algorithm):
    with pytest.raises(TimeoutError):
        algorithm(tangled(1), trace=Trace(time_limit=-1))
