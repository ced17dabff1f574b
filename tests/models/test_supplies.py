"""Ranges, allowances, amounts, profits, signed arcs and bounds on arrival."""

import math
from collections import Counter
from dataclasses import replace
from fractions import Fraction
from functools import cache

import pytest

import flowmodels as fm
from flowmodels.solving import engines
from tests.models.definitions import defined_optimum, is_close, problems

ROADS = [
    fm.Arc("p", "x", 20, cost=2),
    fm.Arc("p", "y", 20, cost=6),
    fm.Arc("q", "x", 20, cost=5),
    fm.Arc("q", "y", 20, cost=3),
]


@cache
def known(gains):
    return [
        (fm.Network(arcs, **data), question, *defined_optimum(arcs, data, question))
        for arcs, data, question in problems(120, gains=gains)
    ]


@pytest.mark.parametrize("gains", [False, True])
def test_the_lp_agrees_with_the_definitions(gains):
    for net, question, status, value in known(gains):
        result = fm.solve(net, method="lp", **question)
        assert (result.status, result.proof) == (status, "exact") and is_close(result.value, value)
    seen = Counter(status for _, _, status, _ in known(gains))
    assert seen["optimal"] > 50 and seen["infeasible"] > 10 and seen["unbounded"] > 1


@pytest.mark.parametrize("compiled", [False, True])
@pytest.mark.parametrize(
    ("method", "gains"),
    [
        *((name, False) for name in ("dinic", "preflow-fifo", "network-simplex", "successive-shortest-path")),
        ("gain-simplex", True),
    ],
)
def test_the_algorithms_agree_with_the_definitions(method, gains, compiled, monkeypatch):
    monkeypatch.setattr(engines, "COMPILED_FROM_ARCS", 0 if compiled else math.inf)
    solved = 0
    for net, question, status, value in known(gains):
        try:
            result = fm.solve(net, method=method, **question)
        except fm.MethodError:
            continue
        assert result.status == status and is_close(result.value, value)
        solved += 1
    assert solved >= 10


@pytest.mark.parametrize("method", ["gain-paths", "gain-preflow", "gain-simplex", "lp"])
def test_the_most_that_can_be_delivered_with_losses(method):
    net = fm.Network(
        [replace(arc, gain=0.5) for arc in ROADS[:3]], supply={"p": 6, "q": 30}, demand={"x": 4, "y": 9}
    )
    assert fm.max_flow(net, method=method).value == 4 + 3


def test_unequal_totals_are_said_first_and_the_advice_works():
    spare = fm.Network(ROADS, supply={"p": 9, "q": 9}, demand={"x": 10, "y": 4})
    refused = fm.min_cost_flow(spare)
    assert refused.status == "infeasible" and "add up to 18, but the demands to 14" in refused.notes[0]
    assert 'allow="surplus"' in refused.notes[0]
    result = fm.min_cost_flow(spare, allow="surplus")
    assert (result.value, dict(result.sent)) == (35, {"p": 9, "x": -10, "y": -4, "q": 5})

    scarce = fm.Network(ROADS, supply={"p": 3, "q": 3}, demand={"x": 10, "y": 4})
    assert 'allow="shortage"' in fm.min_cost_flow(scarce, allow="surplus").notes[0]
    assert fm.min_cost_flow(scarce, allow="shortage").value == 15
    assert fm.max_flow(scarce).value == 6


def test_costs_may_be_profits_and_an_amount_may_be_stated():
    net = fm.Network(ROADS, supply={"p": fm.AtMost(9), "q": fm.AtMost(9)}, demand={"x": 10, "y": 4})
    assert fm.min_cost_flow(net, maximize=True).value == 9 * 5 + 2 + 4 * 6
    assert fm.min_cost_flow(fm.Network(ROADS), ["p", "q"], "x", amount=25).value == 65
    assert fm.min_cost_flow(fm.Network(ROADS), ["p", "q"], "x", amount=41).status == "infeasible"


@pytest.mark.parametrize("method", ["lp", "edmonds-karp"])
def test_a_negative_lower_bound_lets_flow_run_against_the_arrow(method):
    result = fm.max_flow(fm.Network([("s", "a", 9), fm.Arc("t", "a", 2, lower=-4)]), "s", "t", method=method)
    assert (result.value, result.flow("t", "a")) == (4, -4)
    assert [(path.nodes, path.flow) for path in result.paths] == [(("s", "a", "t"), 4)]


def test_bounds_and_costs_may_apply_to_what_arrives():
    arc = fm.Arc("s", "t", 8, gain=0.8, cost=3, bounds_at="head")
    result = fm.min_cost_flow(net := fm.Network([arc]), "s", "t")
    assert (result.max_flow.value, result.value, result.flows[0]) == (8, 24, 10)
    assert (net.arcs[0].capacity, net.arcs[0].cost, net.arcs[0].bounds_at) == (8, 3, "head")


def test_ranges_go_with_interval_and_fuzzy_bounds():
    def cost(capacity):
        net = fm.Network(
            [fm.Arc("p", "x", capacity, cost=2), *ROADS[1:]], supply={"p": 9, "q": 9}, demand={"x": 10}
        )
        return fm.min_cost_flow(net, allow="surplus").value

    assert cost([4, 12]) == fm.Interval(23, 38)
    assert cost((4, 6, 12)).cut(Fraction(3, 4)) == fm.Interval(cost(7.5), cost(5.5))


@pytest.mark.parametrize(
    ("attempt", "text"),
    [
        (lambda: fm.Between(5, 2), "empty"),
        (lambda: fm.AtMost(-1), "negative|empty"),
        (lambda: fm.Network(ROADS, demand={"z": 1}), "'z' is not in the network"),
        (lambda: fm.Network(ROADS, demand={"x": -1}), "give it as a supply"),
        (lambda: fm.solve(fm.Network(ROADS), allow="more"), "'surplus' or 'shortage'"),
        (
            lambda: fm.solve(fm.Network(ROADS), "p", "x", problem="max-flow", amount=3),
            "needs --problem min-cost",
        ),
        (lambda: fm.solve(fm.Network(ROADS, supply={"p": 1, "x": -1}), amount=3), "--allow shortage"),
        (lambda: fm.solve(fm.Network(ROADS), "p", "x", problem="circulation"), "cannot have a source"),
    ],
)
def test_bad_input_gets_one_sentence(attempt, text):
    with pytest.raises(fm.InputError, match=text):
        attempt()
