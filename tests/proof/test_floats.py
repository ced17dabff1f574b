"""A proof in floats never accepts a false optimum: its bound holds for the exact problem."""

import math
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

import flowmodels as fm
from flowmodels.core.vector import Vector
from flowmodels.proof.prices import dual_bound
from flowmodels.solving import engines
from tests.solving.networks import SOLVERS, cases, rebuilt

each_method = pytest.mark.parametrize("method", ["lp", "gain-simplex"])


@pytest.fixture(autouse=True)
def every_network_is_large(monkeypatch):
    monkeypatch.setattr(engines, "EXACT_GAINS_UP_TO_ARCS", 0)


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
