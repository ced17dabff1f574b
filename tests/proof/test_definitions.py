"""The checker against the definitions, written out arc by arc, on evidence that no solver would give."""

import math
import random
from collections import Counter
from dataclasses import replace
from fractions import Fraction
from functools import cache

import pytest

import flowmodels as fm
from flowmodels.core.certificate import Status
from flowmodels.core.vector import Vector
from flowmodels.models.fixed_charges import linking_bounds
from flowmodels.models.table import state_problem
from flowmodels.proof.charges import most_earned, needed_at_most
from flowmodels.proof.checker import faults
from flowmodels.proof.flows import flow_faults, value_of
from flowmodels.proof.prices import dual_bound
from flowmodels.proof.statement import statement_of
from tests.models.definitions import own_limits, problems

each_kind = pytest.mark.parametrize(
    ("gains", "charges"), [(False, False), (True, False), (False, True), (True, True)]
)


@cache
def solved(gains, charges):
    found = []
    for arcs, data, question in problems(60, gains=gains, charges=charges):
        try:
            result = fm.solve(fm.Network(arcs, **data), **question)
        except fm.InputError:
            continue
        if result.status == "optimal":
            found.append((result, arcs, data, question))
    assert len(found) >= 20
    return found


def metered(arc):
    return arc.gain if arc.bounds_at == "head" else 1


def sent_and_received(arcs, flows, node):
    pairs = list(zip(arcs, flows, strict=True))
    return sum(f for arc, f in pairs if arc.tail == node), sum(
        arc.gain * f for arc, f in pairs if arc.head == node
    )


def broken_rules(result, arcs, data, question, flows):
    """Each rule that is broken, with its place and the amount."""
    for place, (arc, flow) in enumerate(zip(arcs, flows, strict=True)):
        share = Fraction(1) / metered(arc)
        if flow > arc.capacity * share:
            yield "capacity", place, None, flow - arc.capacity * share
        if flow < arc.lower * share:
            yield "lower", place, None, arc.lower * share - flow
        if 0 < flow < arc.min_if_used * share:
            yield "lower", place, None, arc.min_if_used * share - flow
    limits, sinks = own_limits(data, question)
    delivered = 0
    for node, (least, most) in limits.items():
        sent, received = sent_and_received(arcs, flows, node)
        if not least <= sent - received <= most:
            yield "conservation", None, node, max(least - sent + received, sent - received - most)
        load = sent if node == data.get("source") else received
        if load > (limit := data.get("node_capacity", {}).get(node, math.inf)):
            yield "node-capacity", None, node, load - limit
        delivered += received - sent if node in sinks else 0
    if result.instance.amount not in (None, delivered):
        yield "value", None, None, abs(delivered - result.instance.amount)


@each_kind
def test_the_faults_of_any_flow_are_those_of_the_definitions(gains, charges):
    rng, seen = random.Random(0), Counter()
    for result, arcs, data, question in solved(gains, charges):
        for _ in range(5):
            flows = [flow + rng.choice((0, 0, 0, 0, 1, -1, 5, Fraction(1, 2))) for flow in result.flows]
            found = [
                (f.rule, f.arc, f.node, f.amount) for f in flow_faults(result.instance, Vector.of(flows))
            ]
            assert Counter(found) == Counter(broken_rules(result, arcs, data, question, flows))
            seen.update(rule for rule, *_ in found)
            if question["problem"] == "min-cost":
                sign = -1 if question["maximize"] else 1
                assert value_of(result.instance, Vector.of(flows)) == sum(
                    arc.cost * metered(arc) * flow + (sign * arc.fixed_cost if flow > 0 else 0)
                    for arc, flow in zip(arcs, flows, strict=True)
                )
    assert len(seen) == 5


def best_of(weight, least, most):
    return 0 if weight == 0 else weight * (most if weight > 0 else least)


@pytest.mark.parametrize("gains", [False, True])
def test_the_bound_of_any_prices_is_the_lagrangian(gains):
    rng, finite = random.Random(0), 0
    for result, arcs, data, question in solved(gains, False):
        problem, proof, caps = result.instance, result.certificate, data.get("node_capacity", {})
        limits, sinks = own_limits(data, question)
        is_cost, source = question["problem"] == "min-cost", data.get("source")
        sign = 1 if problem.maximises else -1
        for _ in range(4):
            shifts = [
                0 if ends == (-math.inf, math.inf) else rng.choice((0, 1, -1)) for ends in limits.values()
            ]
            prices = proof.prices + Vector.of(shifts) * Fraction(1, 4)
            tolls = [rng.randint(0, 2) if node in caps else 0 for node in limits]
            y = list(prices if is_cost else prices * sign)
            worth = 0 if is_cost else sign
            if problem.amount is not None:
                worth = y[sinks[0]] if proof.amount_price is None else proof.amount_price
            bound = sum(tolls[node] * most for node, most in caps.items()) - worth * (problem.amount or 0)
            bound += sum(best_of(y[node] - worth * (node in sinks), *ends) for node, ends in limits.items())
            for arc in arcs:
                earned = arc.gain * (y[arc.head] - tolls[arc.head] * (arc.head != source))
                earned += (
                    sign * arc.cost * metered(arc) * is_cost
                    - y[arc.tail]
                    - tolls[arc.tail] * (arc.tail == source)
                )
                bound += best_of(Fraction(earned) / metered(arc), arc.lower, arc.capacity)
            assert dual_bound(problem, replace(proof, prices=prices, tolls=Vector.of(tolls))) == sign * bound
            finite += bound < math.inf
    assert finite > 40


@pytest.mark.parametrize("gains", [False, True])
def test_no_prices_bound_a_choice_of_arcs_below_its_optimum(gains):
    rng, closed = random.Random(0), 0
    for result, *_ in solved(gains, True):
        problem, proof = result.instance, result.certificate
        if not problem.has_charges:
            continue
        is_free = statement_of(problem).is_free
        start = proof.prices or Vector.of([int(sink and not problem.has_costs) for sink in problem.is_sink])
        for size in (0, 1, 1, 4):
            shifts = Vector.of([0 if free else rng.randint(-size, size) for free in is_free])
            bound = dual_bound(problem, replace(proof, prices=start + shifts))
            assert bound >= result.value if problem.maximises else bound <= result.value
            closed += bound == result.value
    assert closed >= 10


@pytest.mark.parametrize("gains", [False, True])
def test_a_search_is_believed_only_within_the_linking_bounds_that_the_checker_derives(gains):
    searched = 0
    for result, *_ in solved(gains, True):
        problem, proof = result.instance, result.certificate
        if not proof.rests_on_search:
            continue
        searched += 1
        net, bounds = problem.network, proof.linking_bounds
        for arc in range(net.arc_count):
            smaller = bounds - Vector.of(
                [Fraction(int(other == arc), 10**9) for other in range(net.arc_count)]
            )
            is_charged = net.min_if_used[arc] > 0 or (net.fixed_cost[arc] > 0 and problem.has_costs)
            found = [fault.arc for fault in faults(problem, replace(proof, linking_bounds=smaller))]
            assert found == ([arc] if is_charged else [])
        for changes in (
            {"linking_bounds": None},
            {"linking_bounds": bounds[1:]},
            {"linking_bounds": Vector.join([bounds, bounds])},
            {"linking_bounds": None, "status": Status.INFEASIBLE},
            {"value": proof.value - 1},
            {"flows": proof.flows - 10**6},
            {"flows": Vector(proof.flows.floats())},
            {"status": Status.UNBOUNDED},
            {"rests_on_search": False},
        ):
            assert list(faults(problem, replace(proof, **changes))), changes
    assert searched >= 4


def test_a_search_stands_in_for_prices_only_where_arcs_are_chosen():
    result = fm.max_flow(fm.Network([("s", "t", 3)]))
    claim = replace(result.certificate, flows=Vector.of([1]), value=1, rests_on_search=True)
    assert list(faults(result.instance, replace(claim, linking_bounds=Vector.of([3]))))


def in_tenths(arcs, data):
    def tenth(amount):
        is_range = isinstance(amount, fm.Between)
        return fm.Between(tenth(amount.low), tenth(amount.high)) if is_range else amount * Fraction(1, 10)

    fields = ("capacity", "lower", "cost", "min_if_used")
    arcs = [replace(arc, **{field: tenth(getattr(arc, field)) for field in fields}) for arc in arcs]
    at_nodes = data.keys() & {"supply", "demand", "node_capacity"}
    return fm.Network(
        arcs, **data | {key: {node: tenth(x) for node, x in data[key].items()} for key in at_nodes}
    )


@pytest.mark.parametrize("gains", [False, True])
def test_the_model_and_the_checker_derive_the_same_linking_bounds_and_an_arc_earns_its_best(gains):
    rng, compared = random.Random(0), 0
    for arcs, data, question in problems(150, gains=gains, charges=True):
        arcs = [replace(arc, cost=abs(arc.cost), capacity=rng.choice((arc.capacity, 500))) for arc in arcs]
        name, net = question.pop("problem"), in_tenths(arcs, data)
        try:
            problem = state_problem(net, name=name, **question)
            bounds = linking_bounds(problem)
        except fm.InputError:
            continue
        assert needed_at_most(statement_of(problem)) == bounds
        compared += 1
        earnings = [Fraction(rng.randint(-40, 40), rng.choice((1, 20))) for _ in arcs]
        for arc, found in enumerate(most_earned(statement_of(problem), Vector.of(earnings))):
            charge, lower = net.fixed_cost[arc] * problem.has_costs, net.lower[arc]
            if charge or net.min_if_used[arc]:
                least, most = max(lower, net.min_if_used[arc]), bounds[arc]
                choices = [best_of(earnings[arc], least, most) - charge] * (least <= most) + [0] * (
                    lower == 0
                )
                assert not choices or found == max(choices)
    assert compared > 100


def test_a_minimum_of_1_is_a_minimum():
    problem = state_problem(fm.Network([fm.Arc("s", "t", 3, min_if_used=1)]))
    assert list(flow_faults(problem, Vector.of([Fraction(1, 2)])))
    assert not list(flow_faults(problem, Vector.of([Fraction(9, 10)]), Vector.of([Fraction(1, 5)])))
