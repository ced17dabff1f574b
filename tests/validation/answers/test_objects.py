from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import flowmodels as fm
from flowmodels.testing import arbitrary_networks, assert_optimal, networks
from tests.conftest import CASES

TRAP = fm.Network([("s", "a", 3), ("s", "b", 2), ("a", "b", 5), ("a", "t", 4), ("b", "t", 3)])
THIRDS = fm.Network([("s", "a", "1/3"), ("s", "a", "1/3"), ("a", "t", 1)])
INTERVAL = fm.Network([("s", "a", [2, 6]), ("a", "t", [4, 5]), ("s", "t", 1)])
BEND = fm.Network([("s", "a", (2, 6, 7)), ("a", "t", (3, 5, 9)), ("s", "t", 0)])
QUICK = settings(max_examples=20, deadline=None, derandomize=True, database=None)


def findings(network, answer, **options):
    return " | ".join(fm.check(network, "s", "t", answer, **options).findings)


@pytest.mark.parametrize(
    "answer",
    [
        5,
        "5",
        5.0,
        np.int64(5),
        [3, 2, 0, 3, 2],
        (3, 2, 1, 2, 3),
        np.array([3.0, 2, 1, 2, 3]),
        [("b", "t", 2), ("s", "a", 3), ("a", "t", 3), ("s", "b", 2)],
        {("s", "a"): 3, ("s", "b"): 2, ("a", "t"): 3, ("b", "t"): 2, ("t", "s"): 0},
        (5, {"s": {"a": 3, "b": 2}, "a": {"t": 3, "b": 0}, "b": {"t": 2}, "t": {}}),
        [(["s", "a", "b", "t"], 3), (["s", "b", "a", "t"], 2)],
        {"s"},
        {"a", "b", "t"},
        (5, ({"s"}, {"a", "b", "t"})),
        {("s", "a"), ("s", "b")},
        {"value": 5, "cut": ["s"], "flows": [3, 2, 0, 3, 2]},
        fm.max_flow(TRAP),
        fm.max_flow(TRAP).cut,
        fm.max_flow(TRAP).flows,
        fm.max_flow(TRAP, method="path-reduction-repaired").paths,
    ],
    ids=lambda answer: type(answer).__name__,
)
def test_any_optimal_answer_passes_in_any_form(answer):
    verdict = fm.check(TRAP, "s", "t", answer)
    assert verdict and (verdict.status, verdict.value, verdict.findings) == ("correct", 5, ())


@pytest.mark.parametrize(
    ("answer", "status", "words"),
    [
        ([5, 0, 1, 4, 1], "invalid", "arc s → a carries 5, which is over its capacity 3 by 2"),
        ([3, 2, 0, 2, 2], "invalid", "node a loses 1"),
        ([3, 2, -1, 4, 1], "invalid", "arc a → b carries -1"),
        ([3, 2], "invalid", "there are 2 flows for 5 arcs"),
        ([3, 0, 3, 0, 3], "suboptimal", "2 short of the maximum 5: send 2 more along s → b ← a → t"),
        ([("t", "a", 1)], "invalid", "there is no arc t → a, only a → t"),
        ([("s", "aa", 1)], "invalid", "did you mean 'a'"),
        ([("s", "a", 1), ("s", "a", 2)], "invalid", "s → a is listed 2 times"),
        ([(["s", "t"], 5)], "invalid", "there is no arc s → t"),
        ({"s", "a"}, "suboptimal", "the cut weighs 11 where the least is 5"),
        ({"a"}, "invalid", "must contain the source s"),
        ({("s", "a"), ("a", "t")}, "invalid", "not a cut: the path s → b → t uses none of them"),
        ({("s", "a"), ("s", "b"), ("a", "t")}, "suboptimal", "the cut weighs 9"),
        ({"cut": {"source_side": ["s"], "arcs": [0]}}, "invalid", "should also have s → b"),
        (6, "wrong", "the value 6 is 1 too high: the maximum is 5"),
        ((4, [3, 2, 0, 3, 2]), "wrong", "as the flow itself shows"),
        ((5, [3, 0, 3, 0, 3]), "suboptimal", "2 short"),
        ("infeasible", "wrong", "not infeasible"),
        (float("inf"), "wrong", "not unbounded"),
    ],
)
def test_it_says_what_is_wrong(answer, status, words):
    verdict = fm.check(TRAP, "s", "t", answer)
    assert not verdict and verdict.status == status
    assert words in " ".join(verdict.findings) and status in str(verdict)


@pytest.mark.parametrize("answer", [None, float("nan"), [1, "x"], {"worth": 5}, [("s", "a")], True, object()])
def test_what_is_no_answer_is_refused(answer):
    with pytest.raises(fm.InputError):
        fm.check(TRAP, "s", "t", answer)


def test_rounded_numbers_need_a_tolerance_and_floats_do_not():
    rounded = [0.333, 0.333, 0.667]
    strict = fm.check(THIRDS, "s", "t", rounded)
    assert not strict and "tolerance of 0.001" in strict.notes[0]
    assert fm.check(THIRDS, "s", "t", rounded, tolerance=0.001)
    assert not fm.check(THIRDS, "s", "t", [0.33, 0.33, 0.66], tolerance=0.001)
    assert fm.check(THIRDS, "s", "t", [1 / 3, 1 / 3, 2 / 3]) and fm.check(THIRDS, "s", "t", 2 / 3)
    assert not fm.check(THIRDS, "s", "t", 2 / 3 + 1e-7)


def test_a_huge_number_hides_no_small_error():
    network = fm.Network([("s", "t", 10**17), ("s", "t", 7)])
    assert not fm.check(network, "s", "t", 1e17)
    assert "7 short" in findings(network, [1e17, 0.0])
    assert not fm.check(network, "s", "t", [10**17, 20 / 3])


def test_parallel_arcs_are_told_apart_or_taken_together():
    network = fm.Network([("s", "a", 2), ("s", "a", 5), ("a", "t", 9)])
    assert fm.check(network, "s", "t", [("a", "t", 7), ("s", "a", 5), ("s", "a", 2)])
    assert fm.check(network, "s", "t", [("s", "a", 7), ("a", "t", 7)])
    assert fm.check(network, "s", "t", [(["s", "a", "t"], 7)])
    assert "by 1" in findings(network, [("s", "a", 8), ("a", "t", 8)])
    assert "by 3" in findings(network, [("s", "a", 5), ("s", "a", 2), ("a", "t", 7)])


def test_parallel_arcs_with_other_gains_are_never_guessed():
    network = fm.Network([fm.Arc("s", "t", 2, gain=0.5), fm.Arc("s", "t", 2)])
    with pytest.raises(fm.InputError, match="differ in gain"):
        fm.check(network, "s", "t", [("s", "t", 4)])


def test_a_two_way_arc_takes_either_spelling():
    network = fm.Network([("s", "a", 4), fm.Arc("t", "a", 3, two_way=True)])
    assert fm.check(network, "s", "t", [("s", "a", 3), ("a", "t", 3)])
    assert fm.check(network, "s", "t", [("s", "a", 3), ("t", "a", -3)])


def test_a_path_may_undo_flow_beside_an_opposite_arc():
    network = fm.Network([*TRAP.arcs, ("b", "a", 1)])
    assert fm.check(network, "s", "t", [(["s", "a", "b", "t"], 3), (["s", "b", "a", "t"], 2)])


def test_gains_change_an_amount_along_its_path():
    network = fm.Network([fm.Arc("s", "a", 10, gain=0.5), fm.Arc("a", "t", 4, gain=0.5)])
    assert fm.check(network, "s", "t", [(["s", "a", "t"], 8)]).value == 2
    assert "1 short of the maximum 2: send 4 more along s → a → t" in findings(network, [4, 2])
    with pytest.raises(fm.InputError, match="a cut cannot prove the optimum"):
        fm.check(network, "s", "t", {"s"})


def test_an_unused_generating_cycle_is_spelt_out():
    network = fm.Network([fm.Arc("a", "a", 3, gain=2), ("a", "t", 9), ("t", "s", 0)])
    assert "raise a → a by 3, raise a → t by 3" in findings(network, [0, 0, 0])


def test_minimum_flows_and_costs_get_their_own_advice():
    forced = fm.Network([fm.Arc("s", "a", 5, lower=2), ("a", "t", 5)])
    assert "3 above the minimum 2: send 3 back along t ← a ← s" in findings(
        forced, [5, 5], problem="min-flow"
    )
    assert "weighs 0 where the greatest is 2" in findings(forced, {"s", "a"}, problem="min-flow")
    priced = fm.Network(
        [("s", "a", 2), fm.Arc("a", "t", 2, cost=5), fm.Arc("a", "b", 2, cost=1), ("b", "t", 2)]
    )
    assert "8 above the least cost 2: save 8 by sending 2 around" in findings(
        priced, [2, 2, 0, 0], problem="min-cost"
    )
    assert "1 short of the maximum 2: send 1 more" in findings(priced, [1, 0, 1, 1], problem="min-cost")


def test_a_cut_may_run_through_a_node():
    network = fm.Network([("s", "a", 9), ("a", "t", 9), ("s", "t", 1)], node_capacity={"a": 4})
    assert fm.check(network, "s", "t", {"cut": ["a", ("s", "t")]})
    assert "node a receives 9" in findings(network, [9, 9, 1])


def test_no_optimum_must_be_claimed():
    infeasible, unbounded = (fm.read(CASES / name) for name in ("lower-infeasible.csv", "unbounded.csv"))
    assert fm.check(infeasible, "s", "t", "infeasible") and fm.check(unbounded, "s", "t", "Unbounded")
    assert "{a} must send 5 but can receive at most 3" in findings(infeasible, 3)
    assert "nothing limits the flow along s → a → t" in findings(unbounded, "infeasible")


def test_an_interval_is_checked_whole_or_at_one_end():
    assert fm.check(INTERVAL, "s", "t", [3, 6]) and fm.check(INTERVAL, "s", "t", 3, end="low")
    assert findings(INTERVAL, fm.Interval(3, 7)) == "at the high end, the value is 6, not 7"
    assert "the interval [3, 6]" in findings(INTERVAL, 6)
    assert fm.check(INTERVAL, "s", "t", [2, 2, 1], end="low")
    assert "at the low end, arc s → a carries 5" in findings(INTERVAL, [5, 5, 1], end="low")
    assert "checked at the high end" in fm.check(INTERVAL, "s", "t", [5, 5, 1]).notes[0]


def test_a_fuzzy_value_is_checked_at_every_bend():
    assert fm.check(BEND, "s", "t", fm.max_flow(BEND).value)
    assert "at the low end for α = 0.5, the value is 4, not 3.5" in findings(BEND, fm.Fuzzy(2, 5, 7))
    assert fm.check(BEND, "s", "t", [4, 6.5], alpha=0.5)
    assert fm.check(BEND, "s", "t", [4, 4, 0], alpha=0.5, end="low")
    assert not fm.check(BEND, "s", "t", [4, 4, 0], alpha=0.25, end="low")
    rounded = {"value": {"alpha": [0, 0.5, 0.667, 1], "low": [2, 4, 4.333, 5], "high": [7, 6.5, 6.333, 5]}}
    assert fm.check(BEND, "s", "t", rounded, tolerance=0.001) and not fm.check(BEND, "s", "t", rounded)


@QUICK
@given(arbitrary_networks(lower_bounds=True, gains=True, supplies=True, decimals=True))
def test_our_own_results_pass(network):
    assert_optimal(network, "s", "t", fm.to_dict(fm.max_flow(network, "s", "t")))


@QUICK
@given(networks(lower_bounds=True), st.sampled_from([fm.max_flow, fm.min_flow]), st.data())
def test_a_cut_passes_just_when_it_is_optimal(network, solve, data):
    best = solve(network)
    inner = sorted(set(network.nodes) - {"s", "t"})
    flipped = data.draw(st.sets(st.sampled_from(inner), max_size=2)) if inner else set()
    side = set(best.cut.source_side) ^ flipped
    out, back = ("capacity", "lower") if solve is fm.max_flow else ("lower", "capacity")
    leaving = [n for n, arc in enumerate(network.arcs) if arc.tail in side and arc.head not in side]
    weight = sum(getattr(network.arcs[n], out) for n in leaving)
    weight -= sum(getattr(arc, back) for arc in network.arcs if arc.head in side and arc.tail not in side)
    verdict = fm.check(network, "s", "t", side, problem=best.problem)
    assert (verdict.value, verdict.correct) == (weight, weight == best.value)
    if verdict:
        assert_optimal(network, "s", "t", {"cut": {"arcs": leaving}}, problem=best.problem)


@QUICK
@given(networks(decimals=True), st.randoms())
def test_shuffled_rows_pass_and_one_change_fails(network, random):
    best = fm.max_flow(network)
    rows = [(arc.tail, arc.head, flow) for arc, flow in zip(network.arcs, best.flows, strict=True) if flow]
    assert_optimal(network, "s", "t", {"flows": random.sample(rows, len(rows))} if rows else {"paths": []})
    if rows:
        tail, head, flow = rows.pop(random.randrange(len(rows)))
        assert not fm.check(network, "s", "t", [*rows, (tail, head, flow - Fraction(1, 10**6))])


def test_the_assertion_shows_the_fault_and_the_network():
    with pytest.raises(AssertionError, match=r"(?s)2 short of the maximum 5.*a +b +5"):
        assert_optimal(TRAP, "s", "t", [3, 0, 3, 0, 3])
