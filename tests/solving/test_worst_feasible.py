"""The worst feasible scenario, against trying every scenario."""

import itertools
import json
import math
import random

import pytest
from scipy.optimize import linprog

import flowmodels as fm

PARTLY = fm.Network([("s", "a", (2, 4, 10)), fm.Arc("a", "t", 8, lower=5)])


def optimum(ends, bounds, through_a, sign):
    """By SciPy. It is None if no flow exists."""
    balance = [[(head == node) - (tail == node) for tail, head in ends] for node in "abt"]
    limit = {"A_ub": [[head == "a" for _, head in ends]], "b_ub": [through_a]} if through_a < math.inf else {}
    if any(low > high for low, high in bounds):
        return None
    found = linprog([-sign * x for x in balance[2]], A_eq=balance[:2], b_eq=[0, 0], bounds=bounds, **limit)
    return {0: found.fun and round(-sign * found.fun), 2: None, 3: sign * math.inf}[found.status]


def random_case(rng):
    ends = [("s", "a"), ("a", "b"), ("b", "t"), *rng.sample(list(itertools.permutations("sabt", 2)), 2)]
    lowers = [[low := rng.choice([0, 0, 1, 3]), low] for _ in ends]
    capacities = [[high := rng.choice([low + 1, low + 3, low + 4, math.inf]), high] for low, _ in lowers]
    lowers[rng.randrange(5)][1] += rng.randint(0, 2)
    for capacity in rng.sample(capacities, 2):
        capacity[0] = capacity[0] if capacity[0] == math.inf else max(capacity[0] - rng.randint(1, 3), 0)
    return ends, lowers, capacities, rng.choice([[math.inf, math.inf], [math.inf, math.inf], [2, 4]])


def choices(low, high):
    return [low] if low == high else range(low, high + 1)


@pytest.mark.parametrize(("problem", "sign"), [("max-flow", 1), ("min-flow", -1)])
def test_it_is_the_worst_of_all_feasible_scenarios(problem, sign):
    rng, compared = random.Random(problem), 0
    for _ in range(70):
        ends, lowers, capacities, node = random_case(rng)
        arcs = [fm.Arc(*e, u, lower=low) for e, low, u in zip(ends, lowers, capacities, strict=True)]
        result = fm.solve(fm.Network(arcs, node_capacity={"a": node}), "s", "t", problem=problem)
        if result.worst_search is None:
            continue
        # With whole numbers, some worst scenario is whole too.
        pairs = [itertools.product(choices(*x), choices(*u)) for x, u in zip(lowers, capacities, strict=True)]
        scenarios = itertools.product(itertools.product(*pairs), choices(*node))
        values = {optimum(ends, bounds, through, sign) for bounds, through in scenarios} - {None}
        worst = min(values, key=lambda value: sign * value)
        assert result.worst_feasible == (None if abs(worst) == math.inf else worst)
        compared += 1
    assert compared > 12


def test_it_is_told_at_the_level_shown():
    result = fm.max_flow(PARTLY, alpha=0)
    assert (result.value, result.worst_feasible) == ((None, 8), 5)
    assert result.worst_scenario.network.capacity == [5, 8]
    assert "Every feasible scenario at α = 0 gives at least 5" in str(result)
    assert "no low end" not in str(fm.max_flow(PARTLY))
    assert fm.max_flow(fm.Network([("s", "t", [1, 2])])).worst_feasible is None


def test_where_it_is_not_computed_the_text_says_so():
    result = fm.max_flow(fm.Network([fm.Arc("s", "a", [2, 20], gain=0.5), fm.Arc("a", "t", 8, lower=5)]))
    assert fm.to_dict(result)["worst_feasible"] is None and "was not computed" in " ".join(
        str(result).split()
    )


def test_a_false_one_does_not_pass(tmp_path):
    data = fm.to_dict(fm.max_flow(PARTLY, alpha=0))
    assert fm.check(PARTLY, None, None, json.loads(json.dumps(data)))
    with pytest.raises(fm.InputError, match="worst_feasible"):
        fm.check(PARTLY, None, None, data | {"worst_feasible": {"value": 4, "exact": "4"}})


def test_an_unbounded_end_is_not_an_infeasible_one(tmp_path):
    def passes(network, text):
        (answer := tmp_path / "answer.txt").write_text(text)
        return bool(fm.check(network, None, None, answer, alpha=0))

    open_ended = fm.Network([("s", "t", [3, math.inf])])
    assert passes(open_ended, "[3, unbounded]") and not passes(open_ended, "[3, infeasible]")
    assert passes(PARTLY, "[infeasible, 8]") and not passes(PARTLY, "[unbounded, 8]")
