"""The checker's own reading of a problem, and its words for a shortfall."""

import math
from dataclasses import replace
from fractions import Fraction

import pytest

import flowmodels as fm
from flowmodels.core.certificate import Certificate, Status
from flowmodels.core.problem import Scenario
from flowmodels.core.vector import Vector
from flowmodels.models.max_flow import MaxFlow
from flowmodels.models.min_cost import Circulation, MinCost
from flowmodels.models.min_flow import MinFlow
from flowmodels.proof.checker import faults
from flowmodels.proof.flows import flow_faults, ray_faults
from flowmodels.proof.parts import verify_amount
from flowmodels.proof.prices import dual_bound, supply_weights, terms
from flowmodels.proof.statement import statement_of
from flowmodels.proof.witness import witness

INF, HALF = math.inf, Fraction(1, 2)
ROUTE = [("s", "z", 9), ("z", "t", 9)]


@pytest.mark.parametrize(
    ("supply", "terminals", "limit"),
    [
        (0, (), 0),
        (3, (), 0),
        (-3, (), 3),
        (fm.AtMost(3), (), 0),
        (fm.Between(HALF, 3), (), 0),
        (fm.FREE, (), INF),
        (0, ((1,), (2,)), INF),
        (HALF, ((1,), (2,)), HALF),
        (fm.AtMost(3), ((1,), (2,)), INF),
        (0, ((0,), (1,)), INF),
        (fm.Between(-3, 0), (), None),
        (fm.Between(-3, -1), (), None),
        (fm.Between(-INF, 2), (), None),
    ],
)
def test_a_zone_receives_only_what_it_demands(supply, terminals, limit):
    def read(arcs):
        net = fm.Network(arcs, supply={"z": supply}, zones=["z"])
        return statement_of((MaxFlow if terminals else MinCost)(net, *terminals)).node_capacity[1]

    if limit is not None:
        assert read(ROUTE) == limit
        return
    assert read(ROUTE[:1]) == INF
    with pytest.raises(fm.ProofError, match="through traffic"):
        read(ROUTE)


def broken(problem, *flows):
    return [fault.text for fault in flow_faults(problem, Vector.of(flows))]


def test_each_node_keeps_to_its_own_limits():
    def cost(**data):
        return MinCost(fm.Network([fm.Arc("a", "b", 9, lower=-9)], **data))

    ranged = cost(supply={"a": fm.Between(2, 4), "b": fm.Between(-INF, -1)})
    assert [len(broken(ranged, flow)) for flow in (0, 1, 2, 4, 5)] == [2, 1, 0, 0, 1]
    assert broken(cost(supply=1), 0) == [
        f"node {node} loses 1: it receives 0 and sends 0, with a supply of 1" for node in "ab"
    ]
    assert broken(cost(), 1)[0] == "node a creates 1: it receives 0 and sends 1"
    short = MaxFlow(cost(supply={"a": fm.FREE, "b": -4}).stated, (), (1,))
    assert [len(broken(short, flow)) for flow in (-1, 0, 4, 5)] == [1, 0, 0, 1]
    assert broken(Circulation(cost(supply={"a": 4, "b": fm.FREE}).stated), 3)


def test_a_correction_of_the_supplies_is_added():
    dust = Fraction(1, 10**15)
    net = fm.Network([("a", "b", 9)], supply={"a": 1 + dust, "b": -1})
    assert not broken(MinCost(net, supply_correction=Vector.of([-dust, 0])), 1)


def test_the_amount_is_the_one_that_was_asked_for():
    net = fm.Network(ROUTE, amount=3)
    assert not broken(MinCost(net, (0,), (2,), 3), 3, 3) and not broken(MaxFlow(net, (0,), (2,)), 9, 9)
    with pytest.raises(fm.ProofError, match="not the one that was asked for"):
        statement_of(MinCost(net, (0,), (2,), 4))


def test_an_amount_is_proved_only_by_an_exact_maximum_of_the_same_problem():
    net, flows = fm.Network(ROUTE), Vector.of([9, 9])
    cheapest, maximum = MinCost(net, (0,), (2,), 9), MaxFlow(net, (0,), (2,))
    proof = Certificate(Status.OPTIMAL, 9, flows)
    verify_amount(cheapest, maximum, proof)
    for other, evidence in (
        (MinFlow(net, (0,), (2,)), proof),
        (replace(maximum, chosen=Scenario("low", 0)), proof),
        (replace(maximum, amount=9), proof),
        (maximum, replace(proof, status=Status.FEASIBLE)),
        (maximum, replace(proof, flows=Vector(flows.floats()))),
    ):
        with pytest.raises(fm.ProofError):
            verify_amount(cheapest, other, evidence)


def test_a_ray_passes_no_node_with_a_capacity_and_owes_no_minimum():
    arcs = [fm.Arc("s", "z", INF, min_if_used=5), ("z", "t", INF)]

    def stops(**data):
        return list(ray_faults(MaxFlow(fm.Network(arcs, **data), (0,), (2,)), Vector.of([1, 1])))

    assert not stops() and stops(node_capacity={"z": 7})


def test_a_fixed_cost_counts_however_small_and_only_where_costs_do():
    net = fm.Network([fm.Arc("s", "t", 3, fixed_cost=1)])
    assert statement_of(MinCost(net)).has_charges
    assert not statement_of(MinCost(fm.Network(ROUTE))).has_charges
    assert not statement_of(MaxFlow(net, (0,), (1,))).has_charges


@pytest.mark.parametrize("price", [1, 127, 128, 200, 256, HALF, 2**70])
def test_prices_of_any_size_give_their_bound(price):
    problem = MaxFlow(fm.Network([("s", "a", 2), ("a", "t", 3), ("a", "b", 5), ("b", "a", 7)]), (0,), (2,))
    proof = Certificate(Status.OPTIMAL, prices=Vector.of([0, price, 1, -price]))
    assert dual_bound(problem, proof) == 2 * price + 3 * max(1 - price, 0) + 7 * 2 * price


def test_the_terms_of_a_bound_name_what_binds():
    arcs = [("s", "a", 0), fm.Arc("a", "s", 9, lower=1), ("a", "s", 9), ("a", "t", 4), ("s", "t", 2)]
    problem = MaxFlow(fm.Network(arcs, supply={"t": -5}), (0,), (2,))
    proof = Certificate(Status.OPTIMAL, prices=Vector.of([0, HALF, HALF]))
    for prices in (proof.prices, Vector(proof.prices.floats() * [1, 1, 1 + 1e-15])):
        found = terms(problem, replace(proof, prices=prices))
        assert found.arcs.tolist() == [0, 1, 2, 4]
        assert found.at_capacity.tolist() == [True, False, False, True]
        assert found.binding.tolist() == [True, True, False, True]
    assert supply_weights(problem, proof) == [0, HALF, -HALF]


def test_only_the_arcs_that_are_off_their_bounds_are_blamed():
    arcs = [fm.Arc("a", "b", 9, cost=HALF), fm.Arc("a", "b", 2, cost=-1), fm.Arc("b", "a", 9)]
    claim = Certificate(Status.OPTIMAL, -Fraction(3, 2), Vector.of([1, 2, 3]), Vector.of([0, 0]))
    _, *blamed = faults(Circulation(fm.Network(arcs)), claim)
    assert [fault.text for fault in blamed] == [
        "at these prices arc a → b must be at its lower bound 0, but carries 1"
    ]


def forced(tail, head, amount):
    return fm.Arc(tail, head, 9, lower=amount)


NARROW = [("s", "a", HALF), forced("a", "t", Fraction(3, 4))]
INTO, ONWARD = [forced("s", "a", 5), ("a", "t", 2)], [("s", "a", 1), forced("a", "t", 5)]
WIDE_INTO, WIDE_ONWARD = [INTO[0], ("a", "t", 9)], [("s", "a", 9), ONWARD[1]]
SENDS, RECEIVES = "must send {} but can receive at most {}", "must receive {} but can send at most {}"
WEIGHED = "must move {} but can move at most {}, counting each unit at its node's price"
SHORTFALLS = [
    (MaxFlow, NARROW, {}, [0, 1, 0], {}, "{a} " + SENDS.format(0.75, 0.5)),
    (MinCost, NARROW, {}, [0, 1, 0], {}, "{a} " + SENDS.format(0.75, 0.5)),
    (MaxFlow, INTO, {}, [0, -1, 0], {}, "{a} " + RECEIVES.format(5, 2)),
    (MaxFlow, ONWARD, {"a": 2}, [0, 1, 0], {}, "{a} must send 5 but can supply or receive at most 3"),
    (MinCost, ONWARD, {"a": -2}, [0, 1, 0], {}, "{a} must use or send 7 but can supply or receive at most 1"),
    (MinCost, INTO, {"a": 2}, [0, -1, 0], {}, "{a} must supply or receive 7 but can use or send at most 2"),
    (MinCost, NARROW, {}, [0, 1, -1], {}, "{a, t} " + WEIGHED.format(1.5, 0.5)),
    (MaxFlow, [fm.Arc("s", "a", 2, gain=HALF), ONWARD[1]], {}, [0, 1, 0], {}, "{a} " + WEIGHED.format(5, 1)),
    (MaxFlow, WIDE_INTO, {}, [0, 0, 0], {"s": 2}, "{s} " + SENDS.format(5, 2)),
    (MaxFlow, WIDE_INTO, {}, [0, 0, 0], {"a": 2}, "{a} " + RECEIVES.format(5, 2)),
    (MaxFlow, WIDE_ONWARD, {}, [0, 1, 0], {"a": 2}, "{a} " + SENDS.format(5, 2)),
    (MaxFlow, ONWARD, {}, [0, 1, 0], {"t": 2}, "{a, t} " + WEIGHED.format(10, 3)),
]


@pytest.mark.parametrize(("model", "arcs", "supply", "prices", "limits", "text"), SHORTFALLS)
def test_a_witness_says_what_its_prices_prove(model, arcs, supply, prices, limits, text):
    net = fm.Network(arcs, supply=supply, node_capacity=limits)
    problem = model(net, *(((0,), (2,)) if model is MaxFlow else ()))
    tolls = Vector.of([int(node in limits) for node in net.nodes]) if limits else None
    proof = Certificate(Status.INFEASIBLE, prices=Vector.of(prices), tolls=tolls)
    assert not list(faults(problem, proof))
    assert str(witness(problem, proof)) == text


def test_a_fixed_cost_proves_no_infeasibility():
    net = fm.Network([fm.Arc("a", "b", 9, fixed_cost=50)], supply={"a": 3, "b": -3})
    assert list(faults(MinCost(net), Certificate(Status.INFEASIBLE, prices=Vector.of([0, 1]))))


def test_a_minimum_flow_is_minimised_and_its_supplies_may_stay_unsent():
    problem = MinFlow(fm.Network(ROUTE, supply=1), (0,), (2,))
    assert not list(faults(problem, Certificate(Status.OPTIMAL, 0, Vector.of([0, 0]), Vector.of([0, 0, 1]))))
