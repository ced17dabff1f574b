"""Curves and sensitivity by walks from one optimum, beside fresh solves of the LP."""

import math
import pickle
import random
from collections import Counter
from fractions import Fraction

import numpy as np
import pytest

import flowmodels as fm
from combinatorial.kernels import jit
from combinatorial.kernels.parametric import driver as parametric_flow
from flowmodels.core import rationals
from flowmodels.solving.job import reporting_progress
from flowmodels.solving.uncertain import ends
from flowmodels.solving.uncertain.single_walk import Walked
from tests.benchmarks import shapes
from tests.solving.networks import SOLVERS, cases


def network(shape):
    return fm.Network.from_arrays(shape.tails, shape.heads, capacity=shape.capacity, gain=shape.gain)


def max_flow(shape, **options):
    return fm.max_flow(network(shape), shape.source, shape.sink, **options)


def walked_and_solved(monkeypatch, solve):
    monkeypatch.setattr(Walked, "_has_few_bends", lambda *_: False)
    results = []
    for arcs in (0, math.inf):
        monkeypatch.setattr(ends, "WALKED_FROM_ARCS", arcs)
        results.append(solve())
    return results


def assert_same_curve(walked, solved):
    assert (walked.status, walked.value, walked.notes) == (solved.status, solved.value, solved.notes)
    assert walked.unbounded_at == solved.unbounded_at
    # Backwards, since the result of a stretch is made from that of the one asked for before.
    for mine, theirs in zip(walked.stretches[::-1], solved.stretches[::-1], strict=True):
        assert (mine.end, mine.start, mine.stop) == (theirs.end, theirs.start, theirs.stop)
        assert (mine.cut and mine.cut.source_side) == (theirs.cut and theirs.cut.source_side)
        assert mine.proof.value == getattr(walked.value.cut(mine.proof.instance.chosen.alpha), mine.end)


@pytest.mark.parametrize("problem", SOLVERS)
@pytest.mark.parametrize("features", [{}, {"sizes": "fractions"}, {"gains": True}])
def test_a_walk_gives_the_curve_that_solves_give(monkeypatch, problem, features):
    seen = Counter()
    for _, net in cases(30 if problem == "min-cost" else 12, problem, uncertain=4, **features):
        walked, solved = walked_and_solved(monkeypatch, lambda net=net: SOLVERS[problem](net))
        assert_same_curve(walked, solved)
        seen.update(type(stretch).__name__ for stretch in walked.stretches)
    assert seen["_WalkedStretch"] >= 10


@pytest.mark.parametrize("way", ["python", "compiled"])
def test_a_curve_with_many_bends_is_the_same_whatever_the_slices(monkeypatch, way):
    monkeypatch.setattr(jit, "SLICE", 7)
    monkeypatch.setattr(parametric_flow, "_FEW_NODES", 0)
    shape = shapes.with_fuzzy(shapes.scattered(400))
    with jit.running(way):
        walked, solved = walked_and_solved(monkeypatch, lambda: max_flow(shape))
    assert_same_curve(walked, solved)
    assert len(walked.value.alpha) > 8
    assert pickle.loads(pickle.dumps(walked)).stretches[3].cut == walked.stretches[3].cut


def test_long_numbers_are_walked_in_fractions(monkeypatch):
    shape = shapes.with_fuzzy(shapes.scattered(300))
    shape = shape._replace(capacity=shape.capacity * np.random.default_rng(1).uniform(0.5, 1, (300, 1)))
    walked, solved = walked_and_solved(monkeypatch, lambda: max_flow(shape))
    assert_same_curve(walked, solved)
    assert "_WalkedStretch" in {type(stretch).__name__ for stretch in walked.stretches}


def test_gains_that_form_cycles_need_no_gmp(monkeypatch):
    monkeypatch.setattr(rationals, "_arithmetic", lambda: rationals._Arithmetic(Fraction, math.gcd))
    monkeypatch.setattr(parametric_flow, "_EXACT_SLICE", 7)
    shape = shapes.with_fuzzy(shapes.with_gains(shapes.scattered(60), high=1.3))
    walked, solved = walked_and_solved(monkeypatch, lambda: max_flow(shape))
    assert_same_curve(walked, solved)
    assert len(walked.value.alpha) > 8


def test_fuzzy_supplies_and_demands_are_walked(monkeypatch):
    for seed in range(6):
        rng = random.Random(seed)
        arcs = [fm.Arc(a, b, rng.randint(2, 9), cost=rng.randint(0, 9)) for a in "abc" for b in "xy"]
        supply, demand = (
            {node: tuple(sorted(rng.sample(range(12), 3))) for node in nodes} for nodes in ("abc", "xy")
        )
        for options in ({"problem": "max-flow"}, {"problem": "min-cost", "allow": "surplus"}):
            net = fm.Network(arcs, supply=supply, demand=demand, **options)
            assert_same_curve(*walked_and_solved(monkeypatch, lambda net=net: fm.solve(net)))


def test_levels_that_floats_cannot_tell_apart_are_both_found(monkeypatch):
    """Each pair of arcs in series swaps its narrower one near α = 1/2, and the pairs differ by 1e-25."""
    arcs = []
    for node, size in enumerate((10**12 + 3, 10**12 + 1, 10**12 + 2, 10**12)):
        arcs += [("s", node, (0, 2 * size + 1, 2 * size + 1)), (node, "t", size)]
    walked, solved = walked_and_solved(monkeypatch, lambda: fm.max_flow(fm.Network(arcs)))
    assert_same_curve(walked, solved)
    assert len(walked.value.alpha) == 6


@pytest.mark.parametrize("gains", [False, True])
def test_losses_and_curves_on_a_degenerate_grid_match_fresh_solves(gains):
    shape = shapes.unit_grid(7)
    shape = shapes.with_gains(shape, digits=1) if gains else shape
    result = max_flow(shape)
    analysis = fm.sensitivity(result)
    used = np.flatnonzero(result.flows > 0).tolist()
    for arc in random.Random(1).sample(used, 12):
        for capacity in (0, Fraction(1, 3), 5):
            fresh = fm.max_flow(network(shape).replace(capacity={arc: capacity}), shape.source, shape.sink)
            assert analysis.curve(arc).at(capacity) == fresh.value
        assert analysis.loss(arc) == result.value - analysis.curve(arc).at(0)


def priced_result(problem, shape):
    extras = {"min-cost": {"cost": shape.cost}, "gains": {"gain": shapes.with_gains(shape).gain}}
    net = fm.Network.from_arrays(shape.tails, shape.heads, shape.capacity, **extras.get(problem, {}))
    return SOLVERS.get(problem, fm.max_flow)(net, shape.source, shape.sink)


@pytest.fixture
def walks(monkeypatch):
    seen, walk = [], parametric_flow.ParametricFlow.walk
    monkeypatch.setattr(parametric_flow.ParametricFlow, "walk", lambda *given: seen.append(1) or walk(*given))
    return seen


@pytest.mark.parametrize("problem", ["max-flow", "min-cost", "gains"])
def test_figures_that_share_walks_are_those_found_one_by_one(problem, walks):
    result = priced_result(problem, shapes.layered(5, 4))
    figures = ["capacity", "curve", "loss", *(["cost"] if problem == "min-cost" else [])]
    asked = [(figure, arc) for figure in figures for arc in range(len(result.flows))]
    alone = {(figure, arc): getattr(fm.sensitivity(result), figure)(arc) for figure, arc in asked}
    walks_alone = len(walks)
    for order in (asked, asked[::-1]):
        walks.clear()
        analysis = fm.sensitivity(result)
        assert {(figure, arc): getattr(analysis, figure)(arc) for figure, arc in order} == alone
        assert len(walks) < walks_alone


@pytest.mark.parametrize("problem", ["max-flow", "min-cost", "gains"])
def test_the_most_vital_arcs_are_found_without_trying_every_arc(problem, walks):
    result = priced_result(problem, shapes.scattered(150))
    found, walks_made, analysis = fm.sensitivity(result).most_vital(3), len(walks), fm.sensitivity(result)
    losses = [(arc, analysis.loss(arc)) for arc in range(len(analysis))]
    assert found == sorted(losses, key=lambda pair: -math.inf if pair[1] is None else -pair[1])[:3]
    assert walks_made < (len(walks) - walks_made) / 2


def test_an_analysis_shows_progress_and_goes_on_rightly_after_an_interruption(monkeypatch):
    monkeypatch.setattr(jit, "SLICE", 5)
    shape = shapes.scattered(60)
    net = fm.Network.from_arrays(shape.tails, shape.heads, capacity=shape.capacity, cost=shape.cost)
    result, shown = fm.min_cost_flow(net, shape.source, shape.sink), []

    def interrupt_at_times(doing):
        shown.append(doing)
        if len(shown) % 50 == 0 and len(shown) < 1000:
            raise KeyboardInterrupt

    with reporting_progress(interrupt_at_times):
        analysis = fm.sensitivity(result)
    rates, interruptions = None, 0
    while rates is None:
        try:
            rates = analysis.rates()
        except KeyboardInterrupt:
            interruptions += 1
    assert rates == fm.sensitivity(result).rates() and interruptions > 5
    assert "changes followed" in shown[-1]


def test_a_curve_shows_progress_while_it_is_traced_and_checked():
    shown = []
    with reporting_progress(shown.append):
        max_flow(shapes.with_fuzzy(shapes.scattered(400)))
    assert "tracing the low end of the α-cuts" in shown
    assert any(doing.startswith("checking the curve: 1 of") for doing in shown)


def test_arcs_that_need_no_walk_count_as_progress_and_heed_the_time_limit():
    result, shown = fm.max_flow(fm.Network([("s", "a", 5), ("b", "t", 2)]), "s", "t"), []
    with reporting_progress(shown.append):
        list(fm.sensitivity(result))
    assert shown[-1].endswith("2 changes followed")
    with pytest.raises(fm.TimeLimitError, match="sensitivity"):
        fm.sensitivity(result, time_limit=0).curve(0)


def test_an_analysis_heeds_its_time_limit():
    analysis = fm.sensitivity(max_flow(shapes.scattered(60)), time_limit=0)
    with pytest.raises(fm.TimeLimitError, match="sensitivity"):
        list(analysis)
