"""Verdicts on seeded random networks, beside `solve` and beside trying every case."""

import json
import math
import random
from collections import Counter
from itertools import combinations, combinations_with_replacement, pairwise, permutations, product

import pytest

import flowmodels as fm
from flowmodels import Arc
from flowmodels.core.vector import Vector
from flowmodels.report.text import result_text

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


def richer_network(seed):
    """With ranges, signed arcs, bounds on arrival or fixed charges. The options are the question."""
    draw = random.Random(seed)
    names = draw.choice(NAMES)
    first, second, middle, fourth, last = names
    exact = {
        "supply": {first: draw.randint(3, 9), second: 3},
        "demand": {fourth: 2, last: draw.randint(1, 9)},
    }
    ranged = {
        "supply": {first: fm.AtMost(9), second: draw.choice([fm.Between(1, 4), fm.FREE, 2])},
        "demand": {fourth: draw.choice([fm.AtMost(3), 1]), last: fm.AtLeast(2)},
    }
    terminals = {"source": first, "sink": last}
    data, question = [
        (exact, {"problem": "min-cost", "allow": "surplus"}),
        (exact, {"problem": "min-cost", "allow": "shortage"}),
        (exact, {"problem": "min-cost", "allow": "shortage", "amount": 4}),
        (exact, {"problem": "max-flow"}),
        (ranged, {"problem": "min-cost"}),
        (ranged, {"maximize": True}),
        (terminals, {"amount": draw.randint(1, 5)}),
        (terminals, {"maximize": True}),
        (terminals, {"problem": "max-flow"}),
        (terminals, {"problem": "min-flow"}),
        ({}, {"problem": "circulation"}),
    ][seed % 11]
    extras = draw.choice(
        [
            [{}],
            [{}, {"lower": -3}, {"lower": 1}],
            [{}, {"gain": 0.5, "bounds_at": "head"}, {"gain": 2}],
            [{}, {"fixed_cost": 4}, {"fixed_cost": 9}],
            [{}, {}, {"min_if_used": 3}, {"fixed_cost": 5, "min_if_used": 2}],
        ]
    )
    ends = [*pairwise(names), *(draw.sample(names, 2) for _ in range(4))]
    arcs = [Arc(*pair, draw.randint(3, 9), cost=draw.randint(-1, 6), **draw.choice(extras)) for pair in ends]
    limits = {middle: 5} if seed % 4 == 0 and all(arc.lower >= 0 for arc in arcs) else {}
    return fm.Network(arcs, node_capacity=limits, **data), question


def plain_network(seed):
    return any_network(seed), {}


@pytest.mark.parametrize(
    ("make", "seed"), [*product([plain_network], range(36)), *product([richer_network], range(55))]
)
def test_whatever_solve_writes_is_correct(tmp_path, make, seed):
    network, question = make(seed)
    result = fm.solve(network, **question)
    written = {
        "answer.json": json.dumps(fm.to_dict(result, paths=True)),
        "answer.txt": result_text(result, paths=True),
    }
    for name, text in written.items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    answers = [result, *(tmp_path / name for name in written)]
    if result.status == "optimal":
        rows = [(arc.tail, arc.head, flow) for arc, flow in zip(network.arcs, result.flows, strict=True)]
        answers += [list(result.flows), rows, *filter(None, [result.paths])]
    if result.cut is not None:
        answers.append(set(result.cut.source_side) if not result.cut.nodes else result.cut)
    for answer in answers:
        assert fm.check(network, None, None, answer, **question).findings == ()


def true_cost(network, flows, *, maximize):
    total = 0
    for arc, flow in zip(network.arcs, flows, strict=True):
        total += arc.cost * flow * (arc.gain if arc.bounds_at == "head" else 1)
        if flow > 0:
            total += -arc.fixed_cost if maximize else arc.fixed_cost
    return total


def test_the_best_flow_at_other_costs_is_judged_by_its_true_cost():
    verdicts = Counter()
    for seed in range(55):
        (network, question), draw = richer_network(seed), random.Random(seed)
        costs = Vector.of(draw.randint(-2, 9) for _ in network.arcs)
        best, other = fm.solve(network, **question), fm.solve(network.altered(cost=costs), **question)
        if other.status == "optimal" and best.instance.has_costs:
            verdict = fm.check(network, None, None, list(other.flows), **question)
            assert verdict.value == true_cost(network, other.flows, maximize=question.get("maximize")), seed
            assert verdict.status == ("correct" if verdict.value == best.value else "suboptimal"), seed
            verdicts[verdict.status] += 1
    assert min(verdicts["correct"], verdicts["suboptimal"]) >= 10, verdicts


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
