"""Fixed charges and minimum loads."""

import math
import random
from collections import Counter
from dataclasses import replace

import pytest

import flowmodels as fm
from flowmodels.lp.highs import Highs
from tests.models.definitions import defined_optimum, is_close, problems


def depots(size, seed=0):
    rng = random.Random(seed)
    arcs = [
        fm.Arc(f"d{i}", f"c{j}", math.inf, cost=rng.randint(1, 9), fixed_cost=rng.randint(40, 90))
        for i in range(size)
        for j in range(size)
    ]
    return fm.Network(
        arcs,
        supply={f"d{i}": fm.AtMost(rng.randint(15, 25)) for i in range(size)},
        demand={f"c{j}": rng.randint(8, 22) for j in range(size)},
    )


@pytest.mark.parametrize("gains", [False, True])
def test_the_optimum_agrees_with_the_definitions(gains):
    seen = Counter()
    for arcs, data, question in problems(70, gains=gains, charges=True):
        try:
            result = fm.solve(fm.Network(arcs, **data), **question)
        except fm.InputError as error:
            assert gains and "needs a capacity" in str(error)
            continue
        status, value = defined_optimum(arcs, data, question)
        assert result.status == status and is_close(result.value, value)
        seen[status, result.proof] += 1
    assert min(seen["optimal", "exact"], seen["optimal", "solver"], seen["infeasible", "exact"]) >= 4


def test_the_proof_is_exact_only_where_the_relaxation_gives_it():
    def solved(demand):
        arcs = [fm.Arc("a", "b", 10, cost=1, fixed_cost=20), fm.Arc("a", "b", 4, cost=2, fixed_cost=5)]
        result = fm.min_cost_flow(fm.Network(arcs, supply={"a": demand, "b": -demand}))
        return result.value, result.open_arcs, result.proof, "branch and bound" in str(result)

    assert solved(10) == (30, (0,), "exact", False)
    assert solved(7) == (27, (0,), "solver", True)


def test_a_minimum_load_may_rule_out_every_flow():
    net = fm.Network([fm.Arc("a", "b", 10, min_if_used=5)], supply={"a": 3, "b": -3})
    result = fm.min_cost_flow(net)
    assert (result.status, result.proof, result.witness) == ("infeasible", "solver", None)
    assert fm.max_flow(net).value == 0


@pytest.mark.parametrize("unit", [10**-6, 1, 10**9])
def test_the_unit_of_flow_does_not_matter(unit):
    arcs = [fm.Arc("a", "b", math.inf, fixed_cost=20), fm.Arc("a", "b", 4 * unit, fixed_cost=5)]
    for amount, cost in ((3, 5), (5, 20)):
        assert fm.min_cost_flow(fm.Network(arcs), "a", "b", amount=amount * unit).value == cost


@pytest.mark.parametrize("power", [6, 8, 10, 12, 15, 40])
def test_many_large_penalties_do_not_hide_the_ordinary_costs(power):
    refused = 0
    for seed in range(6):
        plain = depots(2, seed)
        supply = {"x": fm.FREE} | {"d0": fm.AtMost(10), "d1": fm.AtMost(15)}
        unmet = [fm.Arc("x", node, math.inf, cost=10**power) for node in ("c0", "c1")] * 9

        def cost(arcs, supply=supply):
            net = fm.Network(arcs, nodes=["x"], supply=supply, demand={"c0": 7, "c1": 12})
            return fm.min_cost_flow(net).value

        try:
            assert cost([*plain.arcs, *unmet]) == cost(plain.arcs)
        except fm.InputError as error:
            refused += 1
            assert "too far apart" in str(error)
    assert bool(refused) == (power == 40)


def test_a_search_that_is_cut_short_gives_its_flow_its_bound_and_the_gap(monkeypatch):
    best, search = fm.min_cost_flow(depots(5)), Highs.search

    def cut_short(self, program, **options):
        """The worst choice of arcs stands in for the first that HiGHS finds."""
        found = search(self, replace(program, objective=-program.objective), **options)
        return found._replace(is_finished=False, bound=-math.inf)

    monkeypatch.setattr(Highs, "search", cut_short)
    result = fm.min_cost_flow(depots(5), time_limit=60)
    assert (result.status, result.proof) == ("feasible", "solver")
    assert result.bound < best.value < result.value == result.bound + result.gap


def test_what_cannot_choose_arcs_is_refused_by_name():
    with pytest.raises(fm.MethodError, match="fixed costs or minimum loads"):
        fm.min_cost_flow(depots(2), method="network-simplex")
    fuzzy = fm.Network([fm.Arc("s", "t", (2, 4, 6), min_if_used=3)])
    with pytest.raises(fm.InputError, match="--alpha"):
        fm.max_flow(fuzzy)
    assert fm.max_flow(fuzzy, alpha=0.25).value == fm.Interval(0, 5.5)
