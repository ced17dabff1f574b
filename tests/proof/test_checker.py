"""Good evidence, corrupted: the checker must reject it, and say which rule fails where."""

import math
import random
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

import flowmodels as fm
from flowmodels.core.certificate import Certificate, Status
from flowmodels.core.vector import Vector
from flowmodels.models.table import state_problem
from flowmodels.proof.checker import faults
from tests.solving.networks import SOLVERS, cases

NET = fm.Network(
    [("s", "a", 5), ("s", "b", 2), fm.Arc("a", "b", 3, lower=1), ("a", "t", 2), ("b", "t", 9)],
    node_capacity={"b": 4},
)


def found(result, **changes):
    vectors = {name: Vector.of(part) if isinstance(part, list) else part for name, part in changes.items()}
    return list(faults(result.instance, replace(result.certificate, **vectors)))


@pytest.mark.parametrize(
    ("changes", "rule", "text"),
    [
        ({"flows": [4, 4, 2, 2, 6]}, "capacity", "arc s → b carries 4, which is over its capacity 2 by 2"),
        ({"flows": [2, 2, 0, 2, 2]}, "lower", "arc a → b carries 0, which is under its lower bound 1 by 1"),
        ({"flows": [5, 2, 2, 2, 4]}, "conservation", "node a loses 1: it receives 5 and sends 4"),
        ({"flows": [3, 2, 2, 2, 4]}, "conservation", "node a creates 1: it receives 3 and sends 4"),
        ({"flows": [5, 2, 3, 2, 5]}, "node-capacity", "node b receives 5, which is over its capacity 4 by 1"),
        ({"flows": [4, 2, 2, 2]}, "shape", "there are 4 flows for 5 arcs"),
        ({"flows": [math.inf, 2, 2, 2, 4]}, "shape", "arc s → a carries an infinite flow"),
        ({"flows": None}, "shape", "there is no flow"),
        ({"value": 7}, "value", "the flow's value is 6, but 7 is claimed"),
        ({"flows": [3, 2, 1, 2, 3], "value": 5}, "bound", "the prices bound the value by 6, not by 5"),
        (
            {"flows": [4, 2, 2, 2, 4], "prices": [0, 1, 1, 1], "tolls": None},
            "bound",
            "arc s → a must be at its capacity 5, but carries",
        ),
        ({"prices": [0, 0, 0, 0]}, "price", "the sink t is priced 0, not 1"),
        ({"prices": [1, 0, 1, 1]}, "price", "the source s is priced 1, not 0"),
        ({"prices": [0, 0, 1]}, "shape", "each of the 4 nodes needs one finite price"),
        ({"tolls": [0, 0, -1, 0]}, "price", "node b has the negative toll -1"),
        ({"tolls": [0, 1, 1, 0]}, "bound", "the prices bound the value by inf"),
        ({"status": Status.INFEASIBLE, "prices": [0, 1, 0, 0]}, "bound", "the prices prove no shortfall"),
        ({"status": Status.INFEASIBLE, "crossed_arc": 2}, "bound", "arc a → b do leave room"),
        ({"status": Status.UNBOUNDED, "ray": [1, 0, 0, 1, 0]}, "ray", "arc s → a carries 1"),
        ({"status": Status.UNBOUNDED, "ray": [0] * 5}, "ray", "no improvement"),
        ({"status": Status.UNBOUNDED}, "shape", "no path or cycle"),
    ],
)
def test_each_rule_is_named_with_its_place(changes, rule, text):
    result = fm.max_flow(NET)
    assert not found(result)
    assert any(fault.rule == rule and text in fault.text for fault in found(result, **changes))


@pytest.mark.parametrize("problem", SOLVERS)
@pytest.mark.parametrize("gains", [False, True])
def test_no_evidence_proves_anything_false(problem, gains):
    optima = 0
    for rng, net in cases(40, problem, gains=gains):
        result = SOLVERS[problem](net)
        if result.max_flow is not None and result.max_flow.value is None:
            continue
        optima += result.status == "optimal"
        for _ in range(4):
            prices = [Fraction(rng.randint(-2, 3), 2) if inner else 0 for inner in result.instance.is_inner]
            if result.status != "infeasible":
                assert found(result, status=Status.INFEASIBLE, prices=prices, tolls=None)
            if result.status == "optimal":
                assert found(result, status=Status.UNBOUNDED, ray=[rng.randint(0, 1) for _ in net.arcs])
                assert found(result, value=result.value + Fraction(1, 10**30))
    assert optima >= 10


def test_an_arc_whose_bounds_meet_proves_no_infeasibility():
    result = fm.max_flow(fm.Network([fm.Arc("s", "t", 3, lower=3)]))
    assert "do leave room" in found(result, status=Status.INFEASIBLE, crossed_arc=0)[0].text


def test_a_cheapest_maximum_flow_must_carry_the_maximum():
    result = fm.min_cost_flow(fm.Network([fm.Arc("s", "t", 3, cost=2)]), "s", "t")
    (fault,) = found(result, flows=[0], value=0, prices=[0, 0])
    assert (fault.text, fault.amount) == ("the flow carries 0, not the maximum 3", 3)


@pytest.mark.parametrize("terminal", ["r", "s", "t", "u"])
def test_the_price_of_every_terminal_is_checked(terminal):
    net = fm.Network([("r", "t", 2), ("s", "u", 3)], source=["r", "s"], sink=["t", "u"])
    prices = [int((node in net.sinks) != (node == terminal)) for node in net.nodes]
    assert [(fault.rule, fault.node) for fault in found(fm.max_flow(net), prices=prices)] == [
        ("price", net.index(terminal))
    ]


def test_a_supply_may_not_be_left_unsent():
    net = fm.Network(
        [fm.Arc("a", "b", 9, gain=2, cost=1), fm.Arc("a", "b", 9, cost=1)], supply={"a": 4, "b": -4}
    )
    (fault,) = found(fm.min_cost_flow(net), flows=[2, 0], value=2, prices=[0, Fraction(1, 2)])
    assert fault.text == "node a loses 2: it receives 0 and sends 2, with a supply of 4"


def test_the_smallest_change_to_a_flow_is_caught():
    changed = 0
    for rng, net in cases(60, gains=True, sizes="extreme", extras=False):
        result = fm.max_flow(net)
        inner = [k for k, arc in enumerate(net.arcs) if arc.tail != arc.head and max(arc.tail, arc.head) > 1]
        if result.status == "optimal" and inner:
            flows = list(result.flows)
            flows[rng.choice(inner)] += Fraction(rng.choice((-1, 1)), 10**60)
            assert found(result, flows=flows)
            changed += 1
    assert changed >= 20


def test_evidence_in_floats_is_held_to_the_tolerance():
    result = fm.max_flow(fm.Network([fm.Arc("s", "a", 10**13, gain=0.9), fm.Arc("a", "t", 3, gain=0.7)]))

    def rejected(error, price=0.0):
        flows = Vector(np.array([3 / 0.9 * (1 + error), 3.0]))
        claim = Certificate(Status.OPTIMAL, 2.1, flows, Vector(np.array([0.0, price, 1.0])))
        return bool(list(faults(result.instance, claim)))

    assert not rejected(1e-12)
    assert rejected(1e-7) and rejected(math.nan) and rejected(0, price=1e-15) and rejected(0, price=math.nan)


@pytest.mark.parametrize("method", ["lp", "dinic"])
def test_a_witness_names_only_the_nodes_that_fall_short(method):
    arcs = [("s", "a", 9), fm.Arc("a", "b", 9, lower=5), ("b", "t", 2), ("s", "x", 0), ("y", "y", 1)]
    random.Random(1).shuffle(arcs)
    witness = fm.max_flow(fm.Network(arcs), "s", "t", method=method).witness
    assert (str(witness), witness.shortfall) == ("{b} must receive 5 but can send at most 2", 3)


@pytest.mark.parametrize(
    ("arcs", "value", "flows", "prices"),
    [
        ([("s", "t", 1), fm.Arc("s", "a", 1, gain=10**400), ("a", "t", 5)], 1.0, [1, 0, 0], [0, 1, 1]),
        ([fm.Arc("s", "a", 0, gain=10**400), ("a", "t", 5)], 5.0, [0, 5], [0, 0, 1]),
        ([fm.Arc("s", "t", 10**300, gain=10**300)], math.inf, [1e300], [0, 1]),
        ([fm.Arc("s", "t", 10**500, gain=Fraction(1, 10**400))], 0.0, [0], [0, 1]),
        ([("s", "a", 1), ("a", "t", 5), ("x", "x", math.inf)], 5.0, [1, 5, 1e15], [0, 0, 1, 0]),
        ([("s", "a", 1), ("a", "t", 5), ("a", "a", math.inf)], 5.0, [1, 5, 1e15], [0, 0, 1]),
        ([fm.Arc("s", "a", 0, gain=10**15), ("a", "t", 5)], 5.0, [0, 5], [0, 0, 1]),
        ([("s", "a", 5), ("a", "t", 5)], 5.0, [5, 5, 5], [0, 0, 1]),
    ],
)
def test_no_vast_or_tiny_number_hides_a_fault_in_floats(arcs, value, flows, prices):
    claim = Certificate(Status.OPTIMAL, value, *(Vector(np.array(part, float)) for part in (flows, prices)))
    assert list(faults(state_problem(fm.Network(arcs), "s", "t"), claim))
