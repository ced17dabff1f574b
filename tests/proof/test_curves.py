"""The evidence for a fuzzy value, corrupted: the checker must reject it."""

import math
from dataclasses import replace
from fractions import Fraction

import pytest

import flowmodels as fm
from flowmodels.core.certificate import Status
from flowmodels.core.curve import FuzzyValue
from flowmodels.core.vector import Vector
from flowmodels.proof.curves import CurveProof, curve_faults
from flowmodels.solving.uncertain import ends
from tests.solving.networks import SOLVERS, cases

TINY = Fraction(1, 10**20)
BENT = fm.Network([("s", "m", (2, 6, 7)), ("m", "t", (4, 5, 9))])
# With the tightest bounds, a flow exists only from α = 1/2.
PARTLY_FEASIBLE = fm.Network([fm.Arc("s", "m", 9, lower=(1, 2, 4)), ("m", "t", (2, 4, 5))])
NEVER_FEASIBLE = fm.Network([fm.Arc("s", "m", 9, lower=(6, 7, 8)), ("m", "t", (2, 4, 5))])
UNBOUNDED = fm.Network([("s", "t", math.inf), ("s", "t", (2, 4, 5))])


@pytest.fixture
def evidence(monkeypatch):
    """The problem, the value and the proofs that a solve hands to the checker."""

    def of(net, problem="max-flow"):
        seen = []
        monkeypatch.setattr(ends, "verify_curve", lambda *arguments: seen.append(arguments[:3]))
        SOLVERS[problem](net)
        assert not (seen and list(curve_faults(*seen[0])))
        return seen[0] if seen else None

    return of


def rejected(found, value=None, end="low", **changes):
    problem, true_value, proofs = found
    proofs = {**proofs, end: proofs[end]._replace(**changes)}
    return " ".join(map(str, curve_faults(problem, value or true_value, proofs)))


def with_entry(entries, place, entry):
    return (*entries[:place], entry, *entries[place + 1 :])


@pytest.mark.parametrize("problem", SOLVERS)
def test_no_changed_or_missing_point_passes(evidence, problem):
    changed = dropped = 0
    for _, net in cases(25, problem, uncertain=4):
        if (found := evidence(net, problem)) is None:
            continue
        value = found[1]
        for end in ("low", "high"):
            for place, point in enumerate(points := getattr(value, end)):
                for other in (0,) if point is None else (point + TINY, point - TINY, None):
                    assert rejected(found, replace(value, **{end: with_entry(points, place, other)}))
                    changed += 1
        for place in range(1, len(value.alpha) - 1):
            fewer = (part[:place] + part[place + 1 :] for part in (value.alpha, value.low, value.high))
            assert rejected(found, FuzzyValue(*fewer))
            dropped += 1
    assert changed > 100 and dropped >= 1


@pytest.mark.parametrize("levels", [(0, 2), (TINY, 1), (0, 0, 1), (0, 1, 1), (1, 0), ()])
def test_the_levels_must_rise_from_0_to_1(evidence, levels):
    assert "do not rise" in rejected(evidence(BENT), FuzzyValue(levels, levels, levels))


def test_each_stretch_needs_its_flows_and_its_prices(evidence):
    found = evidence(BENT)
    levels, flows, prices, _ = found[2]["low"]
    assert list(levels) == [0, Fraction(2, 3), 1]
    for changes in (
        {"levels": levels[::-1]},
        {"levels": [-1, *levels[1:]]},
        {"levels": [*levels[:2], 2]},
        {"flows": flows[1:]},
        {"flows": [*flows, flows[0]]},
        {"prices": prices[1:]},
        {"prices": [*prices, prices[0]]},
        {"levels": [0], "flows": flows[:1], "prices": []},
    ):
        assert "each stretch needs prices" in rejected(found, **changes)
    for place, flow in enumerate(flows):
        assert "over its capacity" in rejected(found, flows=with_entry(flows, place, flow + TINY))
        assert "bound the value by" in rejected(found, flows=with_entry(flows, place, flow * 0))
    assert "exact flows" in rejected(found, flows=[Vector(flows[0].floats()), *flows[1:]])
    for place, proof in enumerate(prices):
        for other, text in (
            (prices[1 - place], "bound the value by"),
            (replace(proof, status=Status.FEASIBLE), "prices of an optimum"),
            (replace(proof, prices=Vector(proof.prices.floats())), "exact prices"),
            (replace(proof, prices=proof.prices + 1), "is priced"),
        ):
            assert text in rejected(found, prices=with_entry(prices, place, other))


def test_levels_without_a_stretch_need_a_proof_that_they_have_no_optimum(evidence):
    found = evidence(PARTLY_FEASIBLE)
    levels, flows, prices, (alpha, witness) = found[2]["low"]
    assert (list(levels), found[1].low) == ([Fraction(1, 2), 1], (None, 3, 4))
    assert "nothing shows why" in rejected(found, no_optimum=None)
    assert "nothing shows why" in rejected(found, no_optimum=(alpha, prices[0]))
    assert "no shortfall" in rejected(found, no_optimum=(alpha, replace(witness, prices=witness.prices * 0)))

    # The stretch is cut short, so that the levels just below it are wrongly said to have no flow.
    start, value = Fraction(3, 4), Fraction(7, 2)
    shorter = FuzzyValue((0, start, 1), (None, value, 4), (5, Fraction(17, 4), 4))
    text = rejected(found, shorter, levels=[start, 1], flows=[Vector.full(2, value), flows[1]])
    assert "next to α = 0.75" in text
    shorter = FuzzyValue((0, levels[0], start, 1), (None, 3, value, None), (5, 4.5, 4.25, 4))
    assert rejected(found, shorter, levels=[levels[0], start], flows=[flows[0], Vector.full(2, value)])


@pytest.mark.parametrize("net", [NEVER_FEASIBLE, UNBOUNDED])
def test_a_value_that_exists_is_not_proved_absent(evidence, net):
    found = evidence(net)
    _, proof = found[2]["high"].no_optimum
    problem = evidence(fm.Network([(arc.tail, arc.head, (7, 8, 9)) for arc in net.arcs]))[0]
    assert list(curve_faults(problem, found[1], found[2]))
    emptied = replace(proof, prices=proof.prices and proof.prices * 0, ray=proof.ray and proof.ray * 0)
    assert rejected(found, end="high", no_optimum=(0, emptied))


def test_infeasibility_at_one_level_does_not_stand_for_all(evidence):
    problem, value, proofs = evidence(PARTLY_FEASIBLE)
    absent = CurveProof([], [], [], proofs["low"].no_optimum)
    assert list(curve_faults(problem, replace(value, low=(None,) * 3), {**proofs, "low": absent}))


def test_a_bound_that_bends_proves_no_straight_stretch(evidence):
    """The zone's limit is the smaller of its supply and its capacity, and these cross."""
    net = fm.Network([("s", "t", 9)], supply={"s": 4}, node_capacity={"s": (2, 6, 7)}, source="s")
    problem, value, proofs = evidence(net)
    problem = replace(problem, stated=net.altered(zones=("s",)))
    assert value.low == (2, 4, 4)
    flows = proofs["low"].flows
    tolled = replace(proofs["low"].prices[0], prices=Vector.of([0, 1]), tolls=Vector.of([1, 0]))
    straight = FuzzyValue((0, 1), (2, 4), (4, 4))
    lines = CurveProof([0, 1], [flows[0], flows[-1]], [tolled], None)
    assert "bends between" in " ".join(map(str, curve_faults(problem, straight, {**proofs, "low": lines})))


def test_the_levels_of_a_value_need_not_be_those_of_its_proof(evidence):
    """Each end has a level of the other's inside a later stretch, and one of its own where it is straight."""
    found = evidence(
        fm.Network(
            [("s", "m", (1, 6, 6, 8)), ("m", "t", (2, 4, 5, 11))], zones=["s"], supply={"s": 20}, source="s"
        )
    )
    value, (levels, flows, prices, _) = found[1], found[2]["low"]
    assert value.alpha == (0, Fraction(1, 3), Fraction(3, 4), 1)
    middle = (levels[1] + levels[2]) / 2
    assert not rejected(
        found,
        levels=[*levels[:2], middle, levels[2]],
        flows=[*flows[:2], (flows[1] + flows[2]) * Fraction(1, 2), flows[2]],
        prices=[*prices, prices[1]],
    )


@pytest.mark.parametrize(("lower", "end"), [((1, 2, 4), "low"), ((5, 6, 8), "high")])
def test_a_witness_for_no_level_at_all_must_hold_at_both_ends(evidence, lower, end):
    problem, value, proofs = evidence(NEVER_FEASIBLE)
    arcs = [fm.Arc("s", "m", 9, lower=lower), ("m", "t", (2, 4, 5))]
    assert f"{end} end" in str(next(curve_faults(replace(problem, stated=fm.Network(arcs)), value, proofs)))
