"""Verdicts on seeded random networks, beside `solve` and beside trying every case."""

import math
import random
from collections import Counter
from itertools import combinations, combinations_with_replacement, pairwise, permutations

import pytest

import flowmodels as fm
from flowmodels import Arc

NAMES = (list("sabct"), [1, 2, 3, 4, 5], ["Old Mill", "New Mill", "x 1", "Depot", "Łódź"])


def any_network(seed):
    draw = random.Random(seed)
    names = draw.choice(NAMES)
    first, middle, last = names[::2]
    supply = {node: draw.randint(1, 7) for node in names[:3] if draw.random() < 0.6}
    terminals = {"source": draw.choice([first, names[:2]]), "sink": last}
    question = [
        {"problem": "max-flow", "supply": supply, **terminals},
        {"problem": "min-flow", "supply": supply, **terminals},
        {"problem": "max-flow", "supply": supply, **terminals},
        {"problem": "min-cost", **terminals},
        {"problem": "circulation"},
        {"problem": "min-cost", "supply": {first: 0.1 + 0.2, middle: -0.1, last: -0.2}},
    ][seed % 6]
    gains = [1, 0.5, 2] if draw.random() < 0.2 else [1]
    ends = [*pairwise(names), *(draw.choices(names, k=2) for _ in range(4))]
    arcs = [
        Arc(
            *pair,
            draw.choice([*range(2, 9), math.inf]),
            lower=draw.choice([0] * 9 + [2]),
            gain=draw.choice(gains),
            cost=draw.randint(-3, 6),
        )
        for pair in ends
    ]
    return fm.Network(arcs, node_capacity={draw.choice(names): 5} if seed % 5 == 0 else {}, **question)


@pytest.mark.parametrize("seed", range(36))
def test_whatever_solve_writes_is_correct(flowmodels, tmp_path, seed):
    fm.write(any_network(seed), network := tmp_path / "network.json")
    for answer in (tmp_path / "answer.json", tmp_path / "answer.txt"):
        flowmodels("solve", network, "--paths", "-o", answer)
        run = flowmodels("check", network, answer)
        assert run.status == 0, run.out


def test_rows_for_parallel_arcs_pass_just_if_some_order_of_them_is_optimal():
    verdicts = Counter()
    for seed in range(25):
        draw = random.Random(seed)
        lanes = [
            Arc("s", "a", draw.randint(1, 4), lower=draw.choice([0, 0, 1]), cost=draw.randint(0, 2))
            for _ in range(3)
        ]
        network = fm.Network([*lanes, ("a", "t", draw.randint(3, 9))])
        best = fm.min_cost_flow(network, "s", "t")
        amount = best.max_flow.value
        for rows in (rows for rows in combinations_with_replacement(range(5), 3) if sum(rows) == amount):
            is_right = any(
                all(arc.lower <= flow <= arc.capacity for arc, flow in zip(lanes, order, strict=True))
                and sum(arc.cost * flow for arc, flow in zip(lanes, order, strict=True)) == best.value
                for order in permutations(rows)
            )
            answer = [("a", "t", amount), *(("s", "a", flow) for flow in rows)]
            assert fm.check(network, "s", "t", answer, problem="min-cost").correct == is_right
            verdicts[is_right] += 1
    assert min(verdicts[True], verdicts[False]) >= 25


def test_a_supply_outside_the_source_side_counts_in_the_cut():
    without_source = 0
    for seed in range(15):
        draw = random.Random(seed)
        arcs = [(*pair, draw.randint(1, 5)) for pair in ("sa", "ab", "bt", "sb", "at")]
        supply = {"s": draw.randint(1, 5), "a": draw.randint(1, 2)}
        network = fm.Network(arcs, supply=supply)
        weights = {
            side: sum(capacity for tail, head, capacity in arcs if tail in side and head not in side)
            + sum(amount for node, amount in supply.items() if node not in side)
            for size in range(4)
            for side in combinations("sab", size)
        }
        for side, weight in weights.items():
            verdict = fm.check(network, "s", "t", set(side))
            assert (verdict.value, verdict.correct) == (weight, weight == min(weights.values()))
            without_source += verdict.correct and "s" not in side
    assert without_source >= 5


def test_many_parallel_arcs_are_told_apart_by_their_capacity():
    network = fm.Network([("s", "t", size) for size in range(1, 1001)])
    rows = [{"from": "s", "to": "t", "flow": size, "capacity": size} for size in range(1000, 0, -1)]
    assert fm.check(network, "s", "t", rows)
    assert not fm.check(network, "s", "t", [row | {"capacity": 500500} for row in rows])
    rows[0]["flow"], rows[1]["flow"] = 999, 1000
    assert fm.check(network, "s", "t", rows).status == "invalid"
