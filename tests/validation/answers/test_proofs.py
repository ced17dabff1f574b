"""The parts of an answer beyond its flow: prices, both sides of a cut, and keys that are not known."""

import json
import math

import pytest

import flowmodels as fm

TRAP = fm.read("example:greedy-trap")
THIRDS = fm.Network([fm.Arc("s", "a", 9), fm.Arc("a", "t", math.inf, gain="1/3")])


@pytest.mark.parametrize("name", ["pipes", "canals", "drought", "roads", "relief", "power", "bakeries"])
def test_the_prices_of_a_solved_example_are_checked_and_hold(name):
    network = fm.read(f"example:{name}")
    result = fm.min_cost_flow(network) if name == "bakeries" else fm.max_flow(network)
    verdict = fm.check(network, None, None, json.loads(json.dumps(fm.to_dict(result))))
    assert verdict.findings == () and "prices" in verdict.checked


@pytest.mark.parametrize(
    ("prices", "finding"),
    [
        ({"s": 0, "a": 0, "b": 0, "t": 1}, "the prices prove only the bound 7, but the optimum is 5"),
        ({"s": 0, "a": 1, "b": 1, "t": 2}, "the sink t is priced 2, not 1"),
        ({"s": 0, "a": 1, "t": 1}, "node b has no price"),
    ],
)
def test_false_prices_fail_a_right_flow(prices, finding):
    answer = fm.to_dict(fm.max_flow(TRAP)) | {"prices": prices}
    assert fm.check(TRAP, "s", "t", answer).findings == (finding,)


def test_prices_may_be_rounded_like_other_numbers():
    def passes(price, **options):
        return bool(fm.check(THIRDS, "s", "t", {"prices": {"s": 0, "a": price, "t": 1}}, **options))

    assert passes("1/3") and passes(1 / 3) and passes(0.333, tolerance=0.001)
    assert not passes(0.333) and not passes(0.35, tolerance=0.001)


def test_prices_must_prove_a_claim_of_infeasibility():
    network = fm.Network([fm.Arc("s", "a", 5, lower=4), ("a", "t", 3)])
    answer = {"status": "infeasible", "prices": dict.fromkeys("sat", 0)}
    assert fm.check(network, "s", "t", answer).findings == ("the prices do not prove that no flow exists",)


@pytest.mark.parametrize(("other", "where"), [("bt", "a is on neither side"), ("sabt", "s is on both sides")])
def test_two_sides_must_share_out_the_nodes(tmp_path, other, where):
    for number, text in enumerate(("S = {{s}}\nT = {{{}}}", "({{s}}, {{{}}})")):
        (path := tmp_path / f"{number}.txt").write_text(text.format(", ".join(other)))
        assert where in fm.check(TRAP, "s", "t", path).findings[0]
    assert where in fm.check(TRAP, "s", "t", ({"s"}, set(other))).findings[0]


@pytest.mark.parametrize(
    "text",
    [
        "S = {s}\nT = {a, b, t}",
        "({s}, {a, b, t})",
        "max flow: 5 units",
        "f(s,a) = 3\nf(s, b) = 2\nf(a,t)=3\nf(b,t)=2",
        "Path 1: s-a-t, flow 3\nPath 2: s-b-t, bottleneck = 2",
        "s,a,3/3\ns,b,2/2\na,b,0/5\na,t,3/4\nb,t,2/3",
    ],
)
def test_the_notations_of_textbooks_are_read(tmp_path, text):
    (path := tmp_path / "answer.txt").write_text(text)
    assert fm.check(TRAP, "s", "t", path).value == 5
    assert fm.check(TRAP, "s", "t", path)


def test_a_third_on_an_arc_of_capacity_three_is_still_a_third(tmp_path):
    (path := tmp_path / "answer.csv").write_text("s,a,1/3\na,t,1/3")
    assert fm.check(fm.Network([("s", "a", 3), ("a", "t", "1/3")]), "s", "t", path)


def test_a_misspelt_key_is_named():
    with pytest.raises(fm.InputError, match="the key 'flws' cannot be checked"):
        fm.check(TRAP, "s", "t", {"value": 5, "flws": [9] * 5})


def test_a_long_decimal_is_not_excused_as_noise():
    network = fm.Network([("s", "t", "12345678901.25")])
    assert not fm.check(network, "s", "t", "12345678909.25")
    assert fm.check(network, "s", "t", math.nextafter(12345678901.25, 0))


def test_a_data_frame_of_flows_is_an_answer():
    assert fm.check(TRAP, "s", "t", fm.to_pandas(fm.max_flow(TRAP)))


def test_parallel_arcs_that_differ_in_gain_keep_their_order():
    arcs = [fm.Arc("s", "t", 4, gain=2, cost=3), fm.Arc("s", "t", 4, cost=1), fm.Arc("t", "s", 0)]
    network = fm.Network(arcs, supply={"s": 1, "t": -2}, problem="min-cost")
    assert fm.check(network, None, None, [("s", "t", 1), ("s", "t", 0)])


def test_a_cost_may_come_with_the_amount_carried(tmp_path):
    def findings(answer):
        if isinstance(text := answer, str):
            (answer := tmp_path / "answer.txt").write_text(text)
        return fm.check(network, "s", "t", answer, problem="min-cost").findings

    network = fm.Network([fm.Arc("s", "t", 5, cost=2)])
    assert findings("max flow: 5\ncost: 10") == findings("min cost = 10\nflow = 5") == ()
    assert findings("flow: 4\ncost: 10") == ("the total amount to send is 5, not 4",)
    assert "11 is 1 too high" in findings({"cost": 11, "flows": [5]})[0]
