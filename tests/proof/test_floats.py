"""A proof in floats never accepts a false optimum: its bound holds for the exact problem."""

import math
import random
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise, product

import numpy as np
import pytest

import flowmodels as fm
from flowmodels.core.certificate import Certificate, Status
from flowmodels.core.vector import Vector
from flowmodels.models.min_cost import MinCost
from flowmodels.models.table import state_problem
from flowmodels.proof.checker import faults
from flowmodels.proof.float_bound import _implied_capacities, _most_earned
from flowmodels.proof.prices import dual_bound
from flowmodels.proof.rounding import allowed_error, fits_floats
from flowmodels.proof.statement import statement_of
from flowmodels.solving import precision
from tests.models.definitions import problems
from tests.solving.networks import SOLVERS, cases, rebuilt

each_method = pytest.mark.parametrize("method", ["lp", "gain-simplex"])


@pytest.fixture(autouse=True)
def every_network_is_large(monkeypatch):
    monkeypatch.setattr(precision, "EXACT_GAINS_UP_TO_ARCS", 0)


@each_method
@pytest.mark.parametrize("slight", [Fraction(1, 10**power) for power in (8, 9, 10, 12, 20)])
def test_a_slight_gain_or_loss_hides_nothing(method, slight):
    ring = [
        fm.Arc("c", "c", 7, gain=1 - slight, cost=-3),
        fm.Arc("c", "a", 9, cost=-3),
        fm.Arc("a", "c", 4, cost=2),
    ]
    assert fm.min_cost_flow(fm.Network(ring, supply={}), method=method).value == pytest.approx(-4, rel=1e-9)
    spring = [
        ("s", "t", 10**6),
        ("a", "t", math.inf),
        fm.Arc("a", "b", math.inf, gain=1 + slight),
        ("b", "a", math.inf),
    ]
    assert fm.max_flow(fm.Network(spring), "s", "t", method=method).status == "unbounded"
    share = [("s", "t", 1000), fm.Arc("s", "a", 4, gain=slight, cost=7), ("a", "t", math.inf)]
    assert fm.min_cost_flow(fm.Network(share), "s", "t", method=method).value == 28
    leak = fm.Network([fm.Arc("a", "b", 9, gain=1 - slight)], supply={"a": 5, "b": -5})
    assert fm.min_cost_flow(leak, method=method).status == "infeasible"


@each_method
def test_a_cycle_whose_gains_only_nearly_cancel_hides_nothing(method):
    there, back = (
        fm.Arc("a", "b", math.inf, gain=3),
        fm.Arc("b", "a", math.inf, gain=Fraction(1, 3) + Fraction(1, 10**25)),
    )
    net = fm.Network([("s", "t", 10**6), ("a", "t", math.inf), there, back])
    assert fm.max_flow(net, "s", "t", method=method).status == "unbounded"


@each_method
@pytest.mark.parametrize("problem", SOLVERS)
def test_floats_agree_with_fractions_near_the_edge(method, problem):
    in_floats = 0
    for rng, net in cases(80, problem, gains=True):
        nudge = [1, 1, 1, *(1 + Fraction(sign, 10**power) for sign in (1, -1) for power in (8, 10, 14))]
        arcs = [replace(arc, gain=arc.gain * rng.choice(nudge)) if arc.gain != 1 else arc for arc in net.arcs]
        rough, exact = (
            SOLVERS[problem](rebuilt(net, arcs), method=method, exact=flag) for flag in (False, True)
        )
        assert rough.status == exact.status
        assert rough.value == (exact.value and pytest.approx(exact.value, rel=1e-8))
        in_floats += rough.tolerance is not None
    assert in_floats >= 8


@pytest.mark.parametrize("problem", SOLVERS)
def test_the_bound_of_any_prices_in_floats_is_no_better_than_the_optimum(problem):
    finite = 0
    for rng, net in cases(120, problem, gains=True, sizes="fractions"):
        result = SOLVERS[problem](net, exact=True)
        if result.status == "optimal":
            proof = result.certificate
            noise = np.where(
                result.instance.is_inner, [1 + rng.randint(-2, 2) * 2.0**-52 for _ in net.nodes], 1
            )
            prices, tolls = (
                Vector(proof.prices.floats() * noise),
                proof.tolls and Vector(proof.tolls.floats()),
            )
            bound = dual_bound(result.instance, replace(proof, prices=prices, tolls=tolls))
            assert bound >= result.value if problem == "max-flow" else bound <= result.value
            finite += bound == pytest.approx(float(result.value), rel=1e-9, abs=1e-9)
    assert finite > 20


@each_method
def test_unlimited_arcs_do_not_keep_a_proof_from_closing(method):
    chain = [
        fm.Arc(node, node + 1, math.inf if node else 10, gain=Fraction(91 + node, 97)) for node in range(6)
    ]
    assert fm.max_flow(fm.Network(chain), 0, 6, method=method).tolerance == 1e-9


def exactly(floats):
    return Vector.of([Fraction(number) for number in floats.tolist()])


def test_no_arc_earns_more_than_the_floats_allow_it():
    """The prices nearly cancel, so that all of each reduced cost is in their last digits."""
    rng = random.Random(0)
    sizes = (0, 1, 1e9 / 3, 1e17)
    for gain, cost, *tolls, _ in product(
        (1, Fraction(7, 3)), (0, 1, Fraction(10**9, 7)), sizes, sizes, range(8)
    ):
        problem = MinCost(fm.Network([fm.Arc("s", "a", 1, gain=gain, cost=cost)]), sources=(0,))
        tolls, prices = np.array(tolls, float), np.array([rng.random() * rng.choice((0.01, -1e9)), 0])
        prices[1] = (prices[0] + tolls[0] + float(cost)) / float(gain) + tolls[1]
        if rng.random() < 0.5:
            prices[1] = rng.random() / 100
            prices[0] = (prices[1] - tolls[1]) * float(gain) - tolls[0] - float(cost)
        (most,), (doubt,) = _most_earned(
            statement_of(problem), Vector(prices), Vector(tolls), Vector.of([cost])
        )
        (at_tail, at_head), (on_leaving, on_arriving) = exactly(prices), exactly(tolls)
        true = gain * (at_head - on_arriving) - at_tail - on_leaving - cost
        assert Fraction(most) - 2 * Fraction(doubt) <= true <= Fraction(most)


def test_the_bound_in_floats_is_that_of_the_same_prices_in_fractions_or_just_above():
    rng, compared = random.Random(0), 0
    for arcs, data, question in problems(60, gains=True):
        limited = [replace(arc, capacity=min(arc.capacity, 15)) for arc in arcs]
        problem = state_problem(fm.Network(limited, **data), name=question["problem"])
        prices = np.array([rng.choice((0, rng.uniform(-3, 3))) for _ in data["nodes"]])
        tolls = np.array([rng.random() * (node in data.get("node_capacity", ())) for node in data["nodes"]])
        rough, true = (
            dual_bound(problem, Certificate(Status.OPTIMAL, prices=form(prices), tolls=form(tolls)))
            for form in (Vector, exactly)
        )
        if abs(true) < math.inf:
            assert 0 <= (Fraction(rough) - true) * (1 if problem.maximises else -1) < 1e-11
            compared += 1
    assert compared > 20


def test_no_flow_exceeds_the_implied_capacities():
    """An arc's own capacity is its nearest float. The bound's last margin pays for that rounding."""
    tight = 0
    for arcs, data, _ in problems(40, gains=True):
        arcs = [
            replace(arc, capacity=math.inf if place % 2 else arc.capacity) for place, arc in enumerate(arcs)
        ]
        net = fm.Network(arcs, **data)
        implied = _implied_capacities(statement_of(MinCost(net)))
        for arc in range(0 if net.sources or net.node_count > 4 else net.arc_count):
            worth = Vector.of([int(other == arc) for other in range(net.arc_count)])
            most = fm.min_cost_flow(net.altered(cost=worth), maximize=True, exact=True)
            assert most.status == "infeasible" or np.nextafter(implied[arc], math.inf) >= (
                math.inf if most.value is None else most.value
            )
            tight += most.value is not None and implied[arc] == pytest.approx(float(most.value))
    assert tight >= 10


@pytest.mark.parametrize("is_signed", [False, True])
@pytest.mark.parametrize(
    "supply", [{"a": Fraction(1, 3), "e": fm.FREE}, {"a": fm.FREE, "e": -Fraction(1, 3)}]
)
def test_implied_capacities_carry_a_limit_along_a_path(supply, is_signed):
    arcs = [fm.Arc(*ends, math.inf, gain=Fraction(7, 3)) for ends in pairwise("abcde")]
    if is_signed:
        arcs += [fm.Arc("b", "x", 0, lower=-1), fm.Arc("x", "d", 0, lower=-1, gain=3)]
    net = fm.Network(arcs, supply={**supply, **({"x": fm.FREE} if is_signed else {})})
    implied = _implied_capacities(statement_of(MinCost(net)))
    for arc in range(4):
        worth = Vector.of([int(other == arc) for other in range(net.arc_count)])
        most = fm.min_cost_flow(net.altered(cost=worth), maximize=True, exact=True).value
        assert 0 <= Fraction(implied[arc]) - most < 1e-12


def test_the_error_of_a_flow_in_floats_counts_in_its_favour_and_no_further():
    net = fm.Network([fm.Arc("s", "a", 9, lower=3, gain=2), ("a", "t", 9)], node_capacity={"a": 6})
    problem = state_problem(net, "s", "t")

    def rules(share, **changes):
        claim = Certificate(Status.OPTIMAL, 6.0, Vector(np.array([3.0, 6.0]) * share))
        return {fault.rule for fault in faults(problem, replace(claim, **changes))} - {"shape"}

    assert rules(1 - 1e-12) == rules(1 + 1e-12) == set()
    assert (rules(1 - 1e-7), rules(1 + 1e-7)) == ({"lower"}, {"node-capacity"})
    claim = Certificate(Status.FEASIBLE, 6.0, Vector(np.array([3.0, 6.0])))
    assert "only the optimum" in next(faults(problem, claim)).text
    assert allowed_error(problem, Vector(np.zeros(2))).is_all(0)
    assert list(allowed_error(problem, Vector(np.full(2, 1e20)))) == pytest.approx([0.0015, 0.003])


@pytest.mark.parametrize("size", [Fraction(1, 10**200), 10**200])
def test_numbers_near_the_ends_of_the_floats_are_not_checked_in_them(size):
    assert not fits_floats(state_problem(fm.Network([("s", "t", size)])))
