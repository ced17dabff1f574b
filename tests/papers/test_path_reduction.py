import random
from collections import Counter
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise
from math import inf

import pytest

from combinatorial import Trace, dinic, path_reduction, path_reduction_repaired, path_reduction_replay
from tests.algorithms.networks import named
from tests.papers.graphs import (
    assert_proved,
    awkward,
    case,
    flow_value,
    replayed_flows,
    spelled,
    uncertain,
)


def steps_of(graph, kind, method=path_reduction):
    trace = Trace(steps=True)
    method(graph, trace=trace)
    return [step for step in trace.steps if step.kind == kind]


def paths_of(graph):
    return [(spelled(graph, route.nodes), route.amount) for route in path_reduction(graph).routes]


def cells(step):
    return [" ".join(line).strip() for line in (step.table.header, *step.table.rows)]


def arcs_of(graph, step):
    return {spelled(graph, (graph.tails[arc], graph.heads[arc])) for arc in step.arcs}


def test_matrix_of_example_3_1():
    first = steps_of(case("kalidasan-3-1")[0], "matrix")[0]
    assert cells(first) == ["a b c t", "s 5 0 8 0", "a 0 7 0 0", "b 0 0 0 10", "c 6 0 0 9"]


def test_example_4_1():
    graph, _ = case("kalidasan-4-1")
    assert paths_of(graph) == [("s-b-d-t", 4), ("s-b-e-t", 3), ("s-b-f-t", 2), ("s-c-f-t", 3), ("s-a-e-t", 2)]
    matrices = steps_of(graph, "matrix")
    assert [len(step.table.rows) for step in matrices] == [7, 6, 6, 5, 3, 1]
    # The paper prints 9 for (e, t), though 3 of it are used by then.
    after_iteration_1 = [
        "a c e f t",
        "s 2 8 0 0 0",
        "a 0 0 6 0 0",
        "c 0 0 0 3 0",
        "e 0 0 0 0 6",
        "f 0 0 0 0 8",
    ]
    assert cells(matrices[3]) == after_iteration_1
    assert arcs_of(graph, *steps_of(graph, "cut")) == {"d-t", "b-e", "b-f", "c-f", "s-a"}
    assert not path_reduction(graph).notes


def test_example_5_1():
    graph, capacities = case("kalidasan-5-1")
    replay = path_reduction_replay(graph, capacities)
    assert [spelled(graph, path) for path in replay.low.paths] == ["s-b-t", "s-b-c-t", "s-a-t", "s-c-t"]
    assert [route.amount for route in replay.low.at(0).routes] == [10, 5, 10, 5]
    assert [route.amount for route in replay.high.at(0).routes] == [20, 10, 20, 10]
    (cut,) = steps_of(graph, "cut")
    assert arcs_of(graph, cut) == {"s-a", "b-c", "s-c", "b-t"}
    assert "so is {(s, a), (s, b), (s, c)}" in cut.text


def test_example_6_1():
    replay = path_reduction_replay(*case("kalidasan-6-1"))
    assert list(map(str, replay.low.amounts)) == ["10 + 10α", "5 + 5α", "10 + 10α", "5 + 5α"]
    assert list(map(str, replay.high.amounts)) == ["30 - 10α", "15 - 5α", "30 - 10α", "15 - 5α"]
    assert (str(replay.low.total), str(replay.high.total)) == ("30 + 30α", "90 - 30α")


def test_greedy_trap_is_missed_and_repaired():
    graph, _ = case("greedy-trap")
    outcome, repaired = path_reduction(graph), path_reduction_repaired(graph)
    assert (outcome.status, outcome.value, repaired.value) == ("feasible", 3, 5)
    assert "not a maximum" in outcome.notes[0]
    assert steps_of(graph, "cut")[0].details == {"minimum": False}
    assert [step.nodes for step in steps_of(graph, "path", path_reduction_repaired)] == [
        ("s", "a", "b", "t"),
        ("s", "b", "a", "t"),
    ]


@pytest.mark.parametrize("name", ["replay-trap", "nested-intervals"])
def test_remark_5_1_takes_the_lower_value_of_the_inner_interval(name):
    replay = path_reduction_replay(*case(name))
    assert (replay.low.total(0), replay.high.total(0), replay.low.at(0).status) == (4, 10, "estimate")
    assert "put 4 on a → t, whose lower capacity is 0" in replay.notes[0]


@pytest.mark.parametrize(
    ("first", "second", "low"),
    [((4, 10), (5, 12), "4"), ((4, 10), (1, 10), "1"), ((4, 5, 6), (1, 5, 9), "4 + α")],
)
def test_remark_5_1_on_two_arcs_in_either_order(first, second, low):
    for one, other in ((first, second), (second, first)):
        assert str(path_reduction_replay(*uncertain([("s", "a", one), ("a", "t", other)])).low.total) == low


def test_an_overfilled_entry_gives_a_later_path_nothing():
    arcs = [("s", "a", (0, 12)), ("a", "t", (4, 10)), ("a", "b", (3, 5)), ("b", "t", (3, 5))]
    assert list(map(str, path_reduction_replay(*uncertain(arcs)).low.amounts)) == ["4", "0"]


def test_a_path_flow_bends_where_its_bottleneck_changes():
    replay = path_reduction_replay(*case("fuzzy-bend"))
    assert replay.low.total.corners == ((0, 2), (Fraction(2, 3), Fraction(14, 3)), (1, 5))
    assert str(replay.high.amounts[0]) == "7 - α up to α = 2/3 and then 9 - 4α"


def test_replay_can_put_the_ends_in_the_wrong_order():
    arcs = [
        ("s", "a", (4,)),
        ("s", "b", (4,)),
        ("a", "x", (9,)),
        ("x", "b", (0, 3)),
        ("a", "t", (4,)),
        ("b", "t", (4,)),
    ]
    replay = path_reduction_replay(*uncertain(arcs))
    assert (replay.low.total(0), replay.high.total(0)) == (8, 5)
    assert "not even an interval" in replay.notes[-1]


def test_replay_with_an_unlimited_upper_end():
    replay = path_reduction_replay(
        *uncertain([("s", "a", (3, inf)), ("a", "t", (inf,))]), trace=Trace(steps=True)
    )
    assert (replay.low.total(0), replay.high.total, replay.high.at(0).status) == (3, None, "unbounded")


@pytest.mark.parametrize("points", [(), (2, 1), (-1, 1), (1, 2, inf), (0.5, 1), (1, 2, 3, 4, 5)])
def test_replay_refuses_bad_capacities(points):
    with pytest.raises(ValueError, match="arc 0"):
        path_reduction_replay(named([("s", "t", 1)]), [points])


def test_ties_go_by_input_order():
    arcs = [("a", "t", 1), ("b", "t", 1), ("s", "b", 1), ("s", "a", 1)]
    assert paths_of(named(arcs)) == [("s-b-t", 1), ("s-a-t", 1)]


def test_a_walk_steps_back_out_of_a_cycle_and_keeps_its_node():
    graph = named([("s", "p", 5), ("p", "q", 9), ("q", "p", 9), ("s", "q", 3), ("p", "t", 8)])
    assert [step.nodes for step in steps_of(graph, "retreat")] == [("s", "p", "q")]
    assert paths_of(graph) == [("s-p-t", 5), ("s-q-p-t", 3)]


def test_step_7_removes_a_dead_end():
    graph = named([("s", "a", 5), ("a", "x", 9), ("a", "t", 2)])
    assert [step.nodes for step in steps_of(graph, "retreat")] == [("s", "a", "x")]
    assert cells(steps_of(graph, "matrix")[1]) == ["a t", "s 5 0", "a 0 2"]


SEEDS = range(300)


def test_the_seeds_are_mostly_bounded_and_cover_every_ending():
    outcomes = [path_reduction(awkward(seed)) for seed in SEEDS]
    endings = Counter((outcome.status, bool(outcome.notes)) for outcome in outcomes)
    assert endings["feasible", False] >= 250 and endings["feasible", True] and endings["unbounded", False]


@pytest.mark.parametrize("seed", SEEDS)
def test_feasible_and_honest_and_repaired_exactly(seed):
    graph, trace, repair = awkward(seed), Trace(steps=True), Trace(steps=True)
    outcome, repaired = path_reduction(graph, trace=trace), path_reduction_repaired(graph, trace=repair)
    assert_proved(graph, repaired)
    assert replayed_flows(graph, trace.steps) == outcome.flows
    assert replayed_flows(graph, repair.steps) == repaired.flows
    assert (outcome.status == "unbounded") == (repaired.status == "unbounded")
    if outcome.status == "unbounded":
        return
    assert outcome.value == flow_value(graph, outcome.flows) <= repaired.value
    is_open = [int(flow < limit) for flow, limit in zip(outcome.flows, graph.capacity, strict=True)]
    assert dinic(replace(graph, capacity=is_open)).value == 0
    assert bool(outcome.notes) == (outcome.value < repaired.value)
    assert sum(route.amount for route in repaired.routes) == repaired.value
    if not outcome.notes:
        assert sum(graph.capacity[arc] for arc in trace.steps[-1].arcs) == outcome.value


def random_arcs(seed, points):
    rng = random.Random(seed)
    pairs = rng.sample([(tail, head) for tail in "sabc" for head in "abct" if tail != head], 9)
    return [(*pair, tuple(sorted(rng.randint(0, 20) for _ in range(points)))) for pair in pairs]


def test_interval_replay_is_the_remark_word_for_word():
    endings = Counter()
    for seed in range(150):
        arcs = random_arcs(seed, 2)
        graph, capacities = uncertain(arcs)
        replay, left = path_reduction_replay(graph, capacities), {arc[:2]: arc[2] for arc in arcs}
        for path, least, most in zip(replay.low.paths, replay.low.amounts, replay.high.amounts, strict=True):
            used = list(pairwise(graph.names[node] for node in path))
            low, high = min((left[pair] for pair in used), key=lambda interval: interval[::-1])
            assert (least(0), most(0)) == (max(low, 0), high)
            left |= {pair: (left[pair][0] - least(0), left[pair][1] - high) for pair in used}
        status = replay.low.at(0).status
        assert (status == "estimate") == any(low < 0 for low, _ in left.values())
        endings[status] += 1
    assert min(endings["estimate"], endings["feasible"]) >= 30


@pytest.mark.parametrize("seed", range(60))
def test_fuzzy_replay_at_every_level(seed):
    arcs = random_arcs(seed, 3 + seed % 2)
    graph, capacities = uncertain(arcs)
    replay = path_reduction_replay(graph, capacities)
    assert replay.high.at(0).flows == path_reduction(graph).flows
    assert seed % 2 or replay.low.total(1) == replay.high.total(1)
    for end, foot, shoulder in ((replay.low, 0, 1), (replay.high, -1, -2)):
        for alpha in (Fraction(step, 7) for step in range(8)):
            cut = [(*arc[:2], arc[2][foot] + (arc[2][shoulder] - arc[2][foot]) * alpha) for arc in arcs]
            left = {(tail, head): limit for tail, head, limit in cut}
            for path, amount in zip(end.paths, end.amounts, strict=True):
                used = list(pairwise(graph.names[node] for node in path))
                limits = [max(left[pair], 0) for pair in used]
                assert amount(alpha) in (limits if end is replay.low else [min(limits)])
                left |= {pair: left[pair] - amount(alpha) for pair in used}
            outcome = end.at(alpha)
            assert (outcome.status == "estimate") == (min(left.values()) < 0)
            if outcome.status != "estimate":
                assert flow_value(named(cut), outcome.flows) == outcome.value <= dinic(named(cut)).value
                assert end.at(alpha, with_routes=False).flows == outcome.flows
