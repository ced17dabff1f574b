"""Commodities by column generation, against their definitions and the model's own LP."""

import math
import random
from collections import Counter
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

import flowmodels as fm
from combinatorial import Trace
from flowmodels.core.vector import Vector
from flowmodels.lp.matrix import Entries
from flowmodels.lp.refinement import solve_exactly
from flowmodels.solving.commodities import aggregation, path_generation
from tests.benchmarks import models
from tests.models.commodity_definitions import problems
from tests.models.test_commodities import solved


@pytest.fixture
def both_ways(monkeypatch):
    """Solves by paths and by the model's LP. The first answer is `None` if paths gave way to the LP."""
    by_origin = aggregation._by_origin

    def solve(arcs, data, question):
        fell_back = []
        monkeypatch.setattr(path_generation, "PATHS_FROM_PAIRS", math.inf)
        expected = solved(arcs, data, question)
        monkeypatch.setattr(path_generation, "PATHS_FROM_PAIRS", 0)
        with monkeypatch.context() as patch:
            patch.setattr(aggregation, "_by_origin", lambda *given: fell_back.append(1) or by_origin(*given))
            found = solved(arcs, data, question)
        assert found is expected is None or (found.status, found.value) == (expected.status, expected.value)
        return None if fell_back else found, expected

    return solve


def test_paths_give_the_optimum_of_the_lp_with_as_little_flow(both_ways):
    seen = Counter()
    for seed, (arcs, data, question) in enumerate(problems(300)):
        if seed % 8:
            arcs = [replace(arc, lower=0, cost=_not_negative(arc.cost)) for arc in arcs]
            arcs += [arcs[0], replace(arcs[1], head=arcs[1].tail)]
        found, expected = both_ways(arcs, data, question)
        if found is not None:
            assert found.status != "optimal" or found.flows.total() == expected.flows.total()
            assert str(found) and fm.to_dict(found, paths=True)
            seen.update([found.status, question["problem"], question.get("allow"), *data])
    assert all(seen[name] > 8 for name in (*models.PROBLEMS, "zones", "node_capacity", "shortage", "surplus"))
    assert seen["infeasible"]


def _not_negative(cost):
    return {name: abs(own) for name, own in cost.items()} if isinstance(cost, dict) else abs(cost)


SIZES = {
    "floats": lambda rng: rng.uniform(0.5, 1),
    "thirds": lambda rng: Fraction(rng.randint(1, 9), 3),
    "huge": lambda rng: 10**400,
    "tiny": lambda rng: Fraction(1, 10**400),
    "far apart": lambda rng: rng.choice((1, 1, 1, 10**25, 10**400)),
    "near ties": lambda rng: 1 + Fraction(rng.randint(0, 3), 10**15),
}


@pytest.mark.parametrize("sizes", SIZES)
@pytest.mark.parametrize("problem", models.PROBLEMS)
def test_any_numbers_stay_exact(both_ways, problem, sizes):
    net, rng, size = models.ring_with_chords(8), random.Random(0), SIZES[sizes]
    rows = zip(*(column.tolist() for column in (net.tails, net.heads, net.capacity, net.cost)), strict=True)
    arcs = [fm.Arc(tail, head, most * size(rng), cost=cost * size(rng)) for tail, head, most, cost in rows]
    trips = zip(*(column.tolist() for column in models.seeded_trips(net, 3, 3)), strict=True)
    goods = {trip: {a: (sent := amount * size(rng)), b: -sent} for trip, (a, b, amount) in enumerate(trips)}
    found, _ = both_ways(arcs, {"commodities": goods}, {"problem": problem})
    assert found is not None or sizes in ("far apart", "near ties")


@pytest.mark.parametrize("seed", range(4))
def test_savings_that_floats_cannot_see_are_found(both_ways, seed):
    net, rng = models.ring_with_chords(14, seed), random.Random(seed)
    ends = zip(net.tails.tolist(), net.heads.tolist(), strict=True)
    tiny = [Fraction(1, 10**power) for power in (10, 17, 40)]
    arcs = [fm.Arc(tail, head, 45, cost=1 + rng.choice(tiny) * rng.randint(0, 9)) for tail, head in ends]
    trips = zip(*(column.tolist() for column in models.seeded_trips(net, 6, 4, seed)), strict=True)
    goods = {trip: {start: amount, end: -amount} for trip, (start, end, amount) in enumerate(trips)}
    found, _ = both_ways(arcs, {"commodities": goods}, {"problem": "min-cost"})
    assert found.status == "optimal"


def test_a_time_limit_stops_the_search_for_paths():
    net = models.ring_with_chords(600)
    trips = zip(*(column.tolist() for column in models.seeded_trips(net, 100, 20)), strict=True)
    goods = {trip: {start: amount, end: -amount} for trip, (start, end, amount) in enumerate(trips)}
    network = fm.Network.from_arrays(net.tails, net.heads, net.capacity, commodities=goods)
    with pytest.raises(fm.TimeLimitError):
        fm.solve(network, problem="max-concurrent", time_limit=0.2)


def test_floats_are_refined_into_fractions_of_any_length():
    rng = np.random.default_rng(0)
    matrix, side = rng.integers(-99, 99, (40, 40)), Vector.of(Fraction(k, 7) for k in range(40))
    rows, columns = np.indices(matrix.shape).reshape(2, -1)
    entries = Entries(rows, columns, Vector(matrix.ravel()))
    x = solve_exactly(entries, side, lambda wrong: np.linalg.solve(matrix, wrong), Trace())
    assert x.scale > 10**80 and (x[columns] * entries.values).sum_by(rows, 40) == side
    assert solve_exactly(entries, side, lambda wrong: wrong, Trace()) is None


@pytest.mark.parametrize("problem", models.PROBLEMS)
def test_no_demand_can_be_reached(both_ways, problem):
    arcs, goods = [fm.Arc("b", "a", 3, cost=1)], {"coal": {"a": 2, "b": -2}}
    _, found = both_ways(arcs, {"commodities": goods}, {"problem": problem})
    assert found.value == (None if problem == "min-cost" else 0)
