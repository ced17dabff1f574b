"""Every method against the LP and SciPy, and the rule that makes each one itself."""

import math
import random

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment, linprog

import flowmodels as fm


def tableau(rng, is_assignment):
    m, n = rng.randint(1, 4), rng.randint(1, 4)
    costs = [[rng.randint(-2, 9) if rng.random() < 0.7 else math.inf for _ in range(n)] for _ in range(m)]
    margins = [] if is_assignment else [[rng.randint(0, 4) for _ in range(k)] for k in (m, n)]
    return fm.from_tableau(costs, *margins, maximize=rng.random() < 0.3), np.array(costs), margins


def by_scipy(costs, margins, sign):
    signed = np.where(np.isinf(costs), math.inf, costs * sign)
    if not margins:
        try:
            return costs[linear_sum_assignment(signed)].sum()
        except ValueError:
            return None
    m, n = costs.shape
    sums = [(np.kron(np.eye(m), np.ones(n)), margins[0]), (np.kron(np.ones(m), np.eye(n)), margins[1])]
    less, more = sorted(sums, key=lambda side: sum(side[1]))
    bounds = [(0, 0 if cost == math.inf else None) for cost in costs.flat]
    found = linprog(np.where(np.isinf(costs), 0, signed).ravel(), *more, *less, bounds)
    return round(found.fun) * sign if found.status == 0 else None


@pytest.mark.parametrize("is_assignment", [False, True])
def test_exact_methods_agree(is_assignment):
    rng, statuses = random.Random(1), []
    for _ in range(30):
        net, costs, margins = tableau(rng, is_assignment)
        best = by_scipy(costs, margins, -1 if net.maximize else 1)
        ways = [{"inner": name} for name in ("north-west", "least-cost", "vogel")]
        ways += [{"method": name} for name in ["lp", "network-simplex", "hungarian"][: 2 + is_assignment]]
        for way in ways:
            result = fm.solve(net, steps=True, **way)
            assert (result.value, result.status) == (best, "infeasible" if best is None else "optimal")
        assert str(result)
        assert fm.solve(net, allow="shortage", method="modi").value == fm.solve(net, allow="shortage").value
        statuses.append(result.status)
    assert statuses.count("optimal") > 12 and "infeasible" in statuses


@pytest.mark.parametrize("seed", range(6))
def test_each_rule_shows_in_the_steps(seed):
    net = fm.generate("exercise", problem="transportation", seed=seed)
    costs, *margins = fm.to_tableau(net)[:3]
    for method in ("north-west", "least-cost", "vogel"):
        have, need = map(list, margins)
        for step in fm.solve(net, method=method, steps=True).steps[1:-1]:
            (i, j), (rows, columns) = step.details["cell"], (np.flatnonzero(side) for side in (have, need))
            left = np.array(costs)[np.ix_(rows, columns)]
            if method == "north-west":
                assert not any(have[:i] + need[:j])
            elif method == "least-cost" or 1 in left.shape:
                assert costs[i][j] == left.min()
            else:
                lines = [sorted(line) for line in (*left, *left.T)]
                own = lines[list(rows).index(i)], lines[len(rows) + list(columns).index(j)]
                assert (max(b - a for a, b, *_ in lines), costs[i][j]) in [(b - a, a) for a, b, *_ in own]
            assert step.amount == min(have[i], need[j])
            have[i], need[j] = have[i] - step.amount, need[j] - step.amount
    steps = fm.solve(net, steps=True).steps
    pivots = [at for at, step in enumerate(steps) if step.kind == "pivot"]
    assert pivots
    for at in pivots:
        cells, ((i, j), *corners) = steps[at - 1].table.entries, steps[at].details["loop"]
        assert int(cells[i][j].improvement) == min(int(c.improvement or 0) for row in cells for c in row) < 0
        assert steps[at].amount == min(int(cells[i][j].amount) for i, j in corners[::2])
        assert sum(bool(cell.amount) for row in cells for cell in row) == 3 + 4 - 1


def test_hungarian_covers_the_zeros_with_the_fewest_lines():
    covers = 0
    for seed in range(8):
        steps = fm.solve(fm.generate("exercise", problem="assignment", arcs=25, seed=seed), steps=True).steps
        for step in (step for step in steps if step.kind == "cut"):
            zeros = np.array([[cell.cost == "0" for cell in row] for row in step.table.entries])
            assert all(cell.lines for row in step.table.entries for cell in row if cell.cost == "0")
            fewest = zeros[linear_sum_assignment(zeros, maximize=True)].sum()
            assert len(step.details["rows"] + step.details["columns"]) == fewest
            covers += 1
    assert covers > 10


def test_modi_takes_a_start_that_is_not_basic_and_outlasts_degeneracy():
    net = fm.from_tableau([[4, 6], [5, 3]], [30, 25], [20, 30])
    result = fm.solve(net, start=[[10, 15], [10, 15]], steps=True)
    assert result.value == 185 and "cycle" in [step.kind for step in result.steps]
    for seed in range(5):
        square = fm.generate("exercise", problem="assignment", arcs=100, seed=seed)
        assert fm.solve(square, method="modi", time_limit=20).value == fm.solve(square).value


def test_after_stalling_the_first_negative_cell_enters(monkeypatch):
    monkeypatch.setattr("combinatorial.transportation.modi._STALLS_PER_LINE", 0)
    net = fm.generate("exercise", problem="assignment", arcs=36)
    result = fm.solve(net, method="modi", steps=True)
    assert result.value == fm.solve(net).value and result.counts["degenerate pivots"]
    for step in (step for step in result.steps if step.kind == "label"):
        negative = [cell for row in step.table.entries for cell in row if cell.improvement.startswith("-")]
        assert not negative or negative[0].is_chosen
