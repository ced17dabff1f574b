"""Sensitivity figures, tested by solving again."""

import math
from dataclasses import replace
from fractions import Fraction
from itertools import combinations

import pytest

import flowmodels as fm
from tests.solving.networks import SOLVERS, cases, rebuilt


def optimal_cases(count, problem, **features):
    for rng, net in cases(count, problem, **features):
        result = SOLVERS[problem](net)
        if result.status == "optimal" and result.max_flow is None:
            yield rng, net, result


def optimum_with(net, problem, arc, **changes):
    arcs = list(net.arcs)
    arcs[arc] = replace(arcs[arc], **changes)
    if arcs[arc].capacity < arcs[arc].lower:
        return None
    return SOLVERS[problem](rebuilt(net, arcs)).value


@pytest.mark.parametrize("problem", SOLVERS)
@pytest.mark.parametrize("gains", [False, True])
def test_each_worth_holds_to_the_end_of_its_range_and_no_further(problem, gains):
    sign, past, checked = (1 if problem == "max-flow" else -1), Fraction(1, 1000), 0
    for rng, net, result in optimal_cases(60 if problem == "min-cost" else 25, problem, gains=gains):
        analysis = fm.sensitivity(result)
        arc = max(
            range(net.arc_count), key=lambda arc: (result.flows[arc] == net.capacity[arc], rng.random())
        )
        worth, capacity = analysis[arc], net.capacity[arc]
        if capacity == math.inf:
            continue
        for direction, rate, reach in ((1, worth.more, worth.more_range), (-1, worth.less, worth.less_range)):
            step = direction * min(reach, 1000)
            predicted = result.value + sign * (rate or 0) * step
            assert optimum_with(net, problem, arc, capacity=capacity + step) == predicted
            if reach != math.inf:
                beyond = optimum_with(net, problem, arc, capacity=capacity + step + direction * past)
                assert beyond != predicted + sign * (rate or 0) * direction * past
        elsewhere = Fraction(rng.randint(0, 200), 7)
        assert analysis.curve(arc).at(elsewhere) == optimum_with(net, problem, arc, capacity=elsewhere)
        checked += 1
    assert checked >= 3


@pytest.mark.parametrize("gains", [False, True])
def test_the_most_vital_arcs_are_those_whose_removal_costs_most(gains):
    for _, net, result in optimal_cases(12, "max-flow", gains=gains):
        without = [optimum_with(net, "max-flow", arc, capacity=0, lower=0) for arc in range(net.arc_count)]
        losses = [math.inf if value is None else result.value - value for value in without]
        found = [math.inf if loss is None else loss for _, loss in fm.sensitivity(result).most_vital(2)]
        assert found == sorted((loss for loss in losses if loss > 0), reverse=True)[:2]


@pytest.mark.parametrize("problem", ["max-flow", "min-flow"])
def test_arcs_in_every_and_in_some_cut_match_an_enumeration(problem):
    for _, net, result in optimal_cases(100, problem, extras=False):
        arcs, best = list(net.arcs), []
        for size in range(net.node_count - 1):
            for others in combinations(range(2, net.node_count), size):
                side = {0, *others}
                out = {k for k, arc in enumerate(arcs) if arc.tail in side and arc.head not in side}
                back = {k for k, arc in enumerate(arcs) if arc.head in side and arc.tail not in side}
                full, least = (out, back) if problem == "max-flow" else (back, out)
                weight = sum(arcs[k].capacity for k in full) - sum(arcs[k].lower for k in least)
                best += [out] * (weight == result.value * (1 if problem == "max-flow" else -1))
        analysis = fm.sensitivity(result)
        assert set(analysis.in_every_cut) == set.intersection(*best)
        assert set(analysis.in_some_cut) == set.union(*best)


def test_one_more_and_one_less_differ_under_degeneracy():
    analysis = fm.sensitivity(fm.max_flow(fm.Network([("s", "a", 2), ("a", "t", 2), ("s", "t", 1)])))
    assert [(w.more, w.more_range, w.less, w.less_range) for w in analysis] == [
        (0, math.inf, 1, 2),
        (0, math.inf, 1, 2),
        (1, math.inf, 1, 1),
    ]
    assert (analysis.in_every_cut, analysis.in_some_cut) == ((2,), (0, 1, 2))
    assert "Every minimum cut contains s → t." in str(analysis)


def test_a_result_with_no_optimum_is_refused():
    with pytest.raises(fm.InputError, match="unbounded"):
        fm.sensitivity(fm.max_flow(fm.Network([("s", "t", math.inf)])))


@pytest.mark.parametrize("limit", ["soon", -1])
def test_a_bad_time_limit_is_refused(limit):
    with pytest.raises(fm.InputError, match="time_limit"):
        fm.sensitivity(fm.max_flow(fm.Network([("s", "t", 1)])), time_limit=limit)
