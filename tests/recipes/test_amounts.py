import math
import random
from collections import Counter
from fractions import Fraction
from itertools import pairwise, permutations, product

import numpy as np
import pytest
from scipy.optimize import linprog

from flowmodels import recipes


@pytest.mark.parametrize("seed", range(15))
def test_pipes_agree_with_a_plain_lp(seed):
    rng = random.Random(seed)
    ends = [(0, 2), (1, 3), (2, 4), (3, 5), *rng.sample(list(permutations(range(6), 2)), 8)]
    pipes = [(*pair, rng.randint(1, 9), rng.choice((0, 0.1, 0.25))) for pair in ends]
    found = recipes.pipe_capacity(pipes, {0: 7, 1: math.inf}, {4: 6, 5: 9})
    arrivals = np.array(
        [[(b == node) * (1 - leak) - (a == node) for a, b, _, leak in pipes] for node in range(6)]
    )
    rows = np.hstack([arrivals, np.eye(6)[:, [0, 1]], -np.eye(6)[:, [4, 5]]])
    bounds = [(0, most) for most in (*(pipe[2] for pipe in pipes), 7, None, 6, 9)]
    best = linprog([0] * (len(pipes) + 2) + [-1, -1], A_eq=rows, b_eq=np.zeros(6), bounds=bounds)
    assert found.total == pytest.approx(-best.fun)
    assert found.total == sum(found.delivered.values()) == sum(found.drawn.values()) - found.leaked
    wider = [(a, b, size if (a, b) in found.bottleneck else 99, leak) for a, b, size, leak in pipes]
    assert recipes.pipe_capacity(wider, {0: 7, 1: math.inf}, {4: 6, 5: 9}).total == found.total


@pytest.mark.parametrize("seed", range(15))
def test_trades_agree_with_a_plain_lp(seed):
    rng = random.Random(seed)
    offers = [(*pair, rng.randint(5, 13) / 10, rng.randint(10, 90)) for pair in permutations(range(4), 2)]
    held = [100, 20, 0, 5]
    found = recipes.currency_conversion(held, offers, 3)
    spent = np.array([[(a == kind) - (b == kind) * rate for a, b, rate, _ in offers] for kind in range(4)])
    best = linprog(spent[3], spent, held, bounds=[(0, offer[3]) for offer in offers])
    assert found.amount == pytest.approx(5 - best.fun)
    purse = list(held)
    for trade in found.trades:
        purse[trade.sell] -= trade.sold
        purse[trade.buy] += trade.bought
    assert min(purse) >= 0 and purse[3] == found.amount
    rates = {(a, b): rate for a, b, rate, _ in offers}
    assert all(math.prod(map(rates.get, pairwise(cycle))) > 1 for cycle in found.arbitrage)


def test_arbitrage_is_named():
    limited = recipes.currency_conversion({}, [("A", "B", 2, 10), ("B", "A", 0.6)], "A")
    assert limited.amount == 2 and set(limited.arbitrage[0]) == {"A", "B"}
    endless = recipes.currency_conversion({"A": 1}, [("A", "B", 2), ("B", "A", 0.6)], "B")
    assert endless.amount == math.inf and set(endless.arbitrage[0]) == {"A", "B"} and not endless.trades


def split_makespan(times, longest):
    """The least time for split jobs, on machines that need at most `longest` for the whole job."""
    cells = [cell for cell in times if times[cell] <= longest]
    done = [[job == cell[0] for cell in cells] + [0] for job in range(5)]
    loads = [[times[cell] * (machine == cell[1]) for cell in cells] + [-1] for machine in range(3)]
    best = linprog([0] * len(cells) + [1], loads, [0] * 3, done, [1] * 5)
    return best.fun if best.status == 0 else math.inf


@pytest.mark.parametrize("seed", range(15))
def test_a_schedule_keeps_its_bound(seed):
    rng = random.Random(seed)
    cells = [
        (job, machine)
        for job, machine in product(range(5), range(3))
        if job % 3 == machine or rng.random() < 0.8
    ]
    times = {cell: rng.randint(1, rng.choice((6, 30))) for cell in cells}

    def makespan(machines):
        loads = Counter()
        for job, machine in enumerate(machines):
            loads[machine] += times.get((job, machine), math.inf)
        return max(loads.values())

    found = recipes.scheduling(times)
    assert found.makespan == makespan(found.machine_of[job] for job in range(5))
    assert found.lower_bound <= min(map(makespan, product(range(3), repeat=5)))
    assert (
        found.makespan
        <= found.lower_bound + max(times[cell] for cell in found.shares)
        <= 2 * found.lower_bound
    )
    least = min(max(longest, split_makespan(times, longest)) for longest in set(times.values()))
    assert found.lower_bound == pytest.approx(least)


def test_a_schedule_says_when_the_lp_splits_jobs():
    found = recipes.scheduling({job: {"x": 1, "y": 1} for job in "abc"})
    assert (found.lower_bound, found.makespan) == (Fraction(3, 2), 2) and "splitting" in str(found)
    assert "splits no job" in str(recipes.scheduling({"a": {"x": 2, "y": 9}}))


@pytest.mark.parametrize("seed", range(20))
def test_transportation_agrees_with_a_plain_lp(seed):
    rng = random.Random(seed)
    have, need = [rng.randint(3, 12) for _ in range(3)], [rng.randint(0, 7) for _ in range(4)]
    costs = {route: rng.randint(-1, 9) for route in product(range(3), range(4)) if rng.random() < 0.8}
    limits = {route: rng.randint(1, 4) for route in costs if rng.random() < 0.3}
    sent, taken = ([[route[side] == name for route in costs] for name in range(3 + side)] for side in (0, 1))
    best = linprog(list(costs.values()), sent, have, taken, need, [(0, limits.get(route)) for route in costs])
    found = recipes.transportation(have, need, costs, capacities=limits)
    assert found.cost == (pytest.approx(best.fun) if best.status == 0 else None)
    if found.cost is None:
        assert "cannot be met" in str(found) and not found.shipments
    else:
        amounts = [found.shipments.get(route, 0) for route in costs]
        assert list(np.dot(taken, amounts)) == need and np.dot(list(costs.values()), amounts) == found.cost
        assert list(np.dot(sent, amounts)) == [
            most - found.unused.get(name, 0) for name, most in enumerate(have)
        ]


def test_nothing_is_shipped_where_nothing_is_needed():
    for stock in (0, 5):
        found = recipes.transportation({"mill": stock}, {"shop": 0}, {("mill", "shop"): -3})
        assert (found.cost, found.shipments) == (0, {})
